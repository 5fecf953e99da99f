"""Keeps names as text when a spreadsheet opens a CSV file."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

# What starts with a letter and is still converted: truth values, "Mar-1" and Japanese era dates.
_CONVERTED = re.compile(
    r"(true|false|wahr|falsch|vrai|faux|inf|infinity|nan)$"
    r"|(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"
    r"(uary|ruary|ch|z|il|e|y|ust|t|tember|ober|ember)?[-/., ]*\d"
    r"|([mtshr]|令和|平成|昭和)\d+[-/.年]\d",
    re.IGNORECASE,
)


def text_cell(name: str, *, always: bool = False) -> str:
    """`name`, behind an apostrophe if a spreadsheet would take it for a formula, a number or a date."""
    padded = name != name.strip()
    if not (always or padded or _CONVERTED.match(name)) and (name[:1].isalpha() or name[:1] in ("_", "")):
        return name
    # A closing apostrophe protects spaces at the end, and so an apostrophe there needs one too.
    return f"'{name}'" if name[-1:].isspace() or name.endswith("'") else f"'{name}"


def cell_text(cell: str) -> str:
    """The inverse of `text_cell`."""
    if len(cell) < 2 or cell[0] != "'":
        return cell
    return cell[1:-1] if len(cell) > 2 and cell[-1] == "'" else cell[1:]


def csv_text(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """The rows as CSV. Excel needs the byte-order mark to recognise UTF-8; ASCII goes without."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text
