"""Numbers as spreadsheets show them: 1,200.5 or 1.200,5, with a currency or per cent sign."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping

from .errors import FormatError, shown

_MARK_NAMES = {".": "point", ",": "comma"}
_CURRENCY = re.compile(r"^([-+(]?)\s?[$€£¥\\]\s?|\s?[$€£¥円](?=\)?$)")  # Shift-JIS has its yen at "\"
_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"})
_PATTERNS = {
    mark: re.compile(
        rf"([-+]?)([0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)"
        rf"(?:[{mark}]([0-9]*))?(?:[eE]([-+]?[0-9]{{1,4}}))?( ?%)?"
    )
    for mark, group in (".,", ",.")
}


def cell_number(cell: str, mark: str) -> float | None:
    """The cell's value where `mark` is the decimal mark, or None."""
    if not cell.isascii():
        if any(unicodedata.category(c) == "No" for c in cell):  # normalising would turn 10² into 102
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    cell, currencies = _CURRENCY.subn(r"\1", cell)
    if currencies and cell.strip() == "-":  # an accountant's zero
        return 0.0
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
        cell = "-" + cell[1:-1]
    elif cell.endswith("-"):
        cell = "-" + cell[:-1]
    match = _PATTERNS[mark].fullmatch(cell)
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, fraction, exponent, percent = match.groups("")
    power = int(exponent or 0) - (2 if percent else 0)
    value = float(f"{sign}{''.join(filter(str.isdigit, whole))}.{fraction}e{power}")
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return cell_number(cell, ".") is not None or cell_number(cell, ",") is not None


def decimal_mark(cells: Mapping[str, int], delimiter: str) -> str:
    """The mark that these cells, each given with its line, agree on."""
    proof: dict[str, str] = {}
    doubtful = []
    usual = {",": ".", ";": ","}.get(delimiter)
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if cell_number(cell, mark) is not None]
            if len(marks) == 1:
                proof.setdefault(marks[0], cell)
            elif marks and not (usual and usual in cell):
                doubtful.append(cell)
    if len(proof) == 2:
        (first, earlier), (second, later) = proof.items()
        raise FormatError(
            f"{shown(later)} has a decimal {_MARK_NAMES[second]}, but {shown(earlier)} on line "
            f"{cells[earlier]} has a decimal {_MARK_NAMES[first]}; use one of them throughout",
            cells[later],
        )
    if doubtful and not proof:
        cell = doubtful[0]
        raise FormatError(
            f"{shown(cell)} may be {cell_number(cell, '.'):.15g} or {cell_number(cell, ','):.15g}; "
            "set the decimal option to '.' or ','",
            cells[cell],
        )
    return next(iter(proof), usual or ".")
