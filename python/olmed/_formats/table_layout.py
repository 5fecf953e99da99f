"""Finds a table's delimiter and header, and what each of its columns is for."""

from __future__ import annotations

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from . import table_words as words
from .errors import FormatError, expected, shown
from .table_numbers import is_number

_EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_WRITTEN_HEADER = re.compile(r"name([,\t])kind\1")
_TITLES = ("name", "kind", "rhs")  # the headings that no variable is likely to have
_MAX_KIND_COLUMNS = 3  # objective or constraint, the sense, and the relation


class Record(NamedTuple):
    line: int
    cells: dict[int, str]  # by column, without the blank ones
    width: int


@dataclass
class Layout:
    delimiter: str
    header: Record
    body: list[Record]
    variables: list[int] = field(default_factory=list)
    kinds: list[int] = field(default_factory=list)
    special: dict[str, int] = field(default_factory=dict)  # "name", "rhs", "constant", "lower", "upper"

    def cell(self, record: Record, role: str) -> str:
        return record.cells.get(self.special.get(role, -1), "")


def find_layout(text: str) -> Layout:
    delimiter, records = _split(text)
    start = _header_position(records)
    layout = Layout(delimiter, records[start], [r for r in records[start + 1 :] if not _is_remark(r)])
    _assign_columns(layout)
    return layout


def _split(text: str) -> tuple[str, list[Record]]:
    """The right delimiter is the one that sets words like max and <= apart."""
    if stated := _EXCEL_HINT.match(text):
        text = text[stated.end() :]
    stated = stated or _WRITTEN_HEADER.match(text)
    candidates = [stated[1]] if stated else [mark for mark in ",;\t|" if mark in text] or [","]
    tables = {mark: _records(text, mark) for mark in candidates}
    # A cell like "max profit" only breaks ties: the wrong delimiter leaves such cells too.
    tests = (cache(words.kind_of), cache(_says_kind))

    def score(mark: str) -> list[int]:
        rows = [record.cells.values() for record in tables[mark][0] if len(record.cells) > 1]
        return [sum(any(map(test, cells)) for cells in rows) for test in tests]

    delimiter = max(candidates, key=score)
    records, error = tables[delimiter]
    if error:
        raise error
    return delimiter, records


def _records(text: str, delimiter: str) -> tuple[list[Record], FormatError | None]:
    # An open quote would swallow the rest of the file. This line shows whether one did.
    reader = csv.reader(io.StringIO(text + "\n\n.", newline=""), delimiter=delimiter, skipinitialspace=True)
    records, line = [], 1
    try:
        for row in reader:
            cells = {j: content for j, cell in enumerate(row) if cell and (content := cell.strip())}
            if cells:
                records.append(Record(line, cells, len(row)))
            line = reader.line_num + 1
    except csv.Error as error:
        return records, FormatError(f"expected a closing quote or a shorter cell ({error})", line)
    last = records.pop()
    return records, None if last.cells == {0: "."} else FormatError("expected a closing quote", last.line)


def _says_kind(cell: str) -> bool:
    return bool(words.kind_of(cell) or words.sense_and_name(cell) or words.relation_and_limit(cell))


def _has_number(record: Record) -> bool:
    return any(map(is_number, record.cells.values()))


def _header_position(records: list[Record]) -> int:
    """The best candidate above the first row of the model. Anything higher is a title."""
    best, best_rank = None, 0
    for position, record in enumerate(records):
        cells = record.cells.values()
        titles = {words.heading_of(cell) for cell in cells}.intersection(_TITLES)
        numeric = _has_number(record)
        if numeric and len(titles) < 2 and any(map(_says_kind, cells)):
            if best is None:
                raise FormatError("expected a header that names the variables above this row", record.line)
            return best
        # A mistyped first row must not pass for the header, so numbers need strong evidence.
        if (len(cells) > 1 or 0 not in record.cells) and (not numeric or titles - {"name"} or len(titles) > 1):
            rank = 1 + len(titles)
            if rank >= best_rank:
                best, best_rank = position, rank
    raise FormatError(
        "expected a header, then rows of numbers marked max, min, <=, >= or =, "
        "with commas, semicolons or tabs between the cells"
    )


def _is_remark(record: Record) -> bool:
    """A subheading such as "Constraints", or a comment. Nothing that could be part of the model."""
    first, *others = record.cells.values()
    if first.startswith("#") and not _has_number(record) and not any(map(_says_kind, others)):
        return True
    mathematical = re.search(r"[<>=≤≥≦≧]|[,;\t|]\s*[-+.]?\d|\b(integer|binary)", first, re.IGNORECASE)
    return not (others or mathematical or is_number(first) or words.kind_of(first) == "integer")


def _assign_columns(layout: Layout) -> None:
    header = layout.header
    columns: dict[int, list[str]] = defaultdict(list)
    for record in layout.body:
        for j, cell in record.cells.items():
            columns[j].append(cell)
    numeric, kind_of = cache(is_number), cache(words.kind_of)
    name_headed = "name" in map(words.heading_of, header.cells.values())
    rest: list[int] = []
    for j in sorted({*columns, *header.cells}):
        heading, cells = header.cells.get(j, ""), columns[j]
        role = words.heading_of(heading)
        texts = sum(not numeric(cell) for cell in cells)
        kinds = sum(kind_of(cell) is not None for cell in cells)
        # Without a telling heading, the names are the leftmost text; one typing slip is not enough.
        leads = not (rest or name_headed or "name" in layout.special)
        named = 2 * texts > len(cells) and (texts > 1 or not heading or j == 0)
        apart = words.heading_of(header.cells.get(j + 1, "")) in ("name", "kind")  # from the variables
        numbering = not rest and (role == "index" or not heading) and _numbers_rows(cells, len(layout.body), apart)
        if role == "kind" or (role != "name" and cells and kinds == len(cells)):
            layout.kinds.append(j)
        elif role in ("name", "rhs", "constant"):
            if layout.special.setdefault(role, j) != j:
                other = header.cells.get(layout.special[role], "")
                reason = f"{shown(other)} and {shown(heading)} both head the {role} column; rename one"
                raise FormatError(reason, header.line)
        elif numbering or (role == "note" and 2 * texts >= len(cells)):
            continue
        elif leads and named:
            layout.special["name"] = j
        elif 2 * kinds > len(cells) and 2 * texts > len(cells):  # its odd cell is reported with its line
            layout.kinds.append(j)
        else:
            rest.append(j)
    if len(layout.kinds) > _MAX_KIND_COLUMNS:
        raise FormatError(f"expected at most {_MAX_KIND_COLUMNS} columns that give a row's kind", header.line)
    if "rhs" not in layout.special:
        _find_limits(layout, rest)
    _check_variables(layout, rest)
    layout.variables = rest


def _numbers_rows(cells: list[str], rows: int, gaps_allowed: bool) -> bool:
    if gaps_allowed and cells and all(map(str.isdigit, cells)):
        return True
    return len(cells) == rows > 1 and any(cells == [str(start + i) for i in range(rows)] for start in (0, 1))


def _find_limits(layout: Layout, rest: list[int]) -> None:
    """Takes the right-hand sides out of `rest`, where no heading is plainly theirs."""
    meanings = [{words.kind_of(record.cells.get(j, "")) for j in layout.kinds} for record in layout.body]
    goals = [r for r, said in zip(layout.body, meanings, strict=True) if said & {*words.SENSES, "objective"}]

    def role(j: int) -> str | None:
        if any(record.cells.get(j, "0") != "0" for record in goals):
            return None  # an objective has a coefficient here
        return words.heading_of(layout.header.cells[j]) if j in layout.header.cells else "maybe rhs"

    if len(rest) < 2:
        return
    last = rest[-1]
    if any(said.intersection(words.RELATIONS) for said in meanings):
        after_relation = any(rest[-2] < j < last for j in layout.kinds)
        if after_relation or (role(last) == "maybe rhs" and last <= layout.header.width):
            layout.special["rhs"] = rest.pop()
        return
    inline = any(words.relation_and_limit(record.cells.get(last, "")) for record in layout.body)
    if inline:
        layout.special["rhs"] = rest.pop()
    elif len(meanings) > sum(bool(said & {*words.SENSES, *words.SIDES}) for said in meanings):
        for j in [*rest[-2:], *rest[:2]]:
            if j in rest and (side := role(j)) in words.SIDES and side not in layout.special:
                layout.special[side] = j
                rest.remove(j)


def _check_variables(layout: Layout, variables: list[int]) -> None:
    header = layout.header
    for j in variables:
        if j not in header.cells:
            record = next(record for record in layout.body if j in record.cells)
            hint = " (with decimal commas, separate the cells by semicolons)" * (layout.delimiter == ",")
            reason = f"{shown(record.cells[j])} is in column {j + 1}, which has no heading{hint}"
            raise FormatError(reason, record.line)
        if words.heading_of(header.cells[j]) == "total":
            raise FormatError(
                f"the column {shown(header.cells[j])} looks like a computed total; delete it, "
                "or rename it if it is a variable",
                header.line,
            )
    if not variables:
        raise expected("a column for each variable", layout.delimiter.join(header.cells.values()), header.line)
