"""The words that planners use for the rows and columns of a table."""

from __future__ import annotations

import re
import unicodedata

SENSES = ("max", "min")
RELATIONS = ("<=", ">=", "=")
SIDES = ("lower", "upper")


def _meanings(spellings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split("|")}


_KINDS = _meanings(
    {
        "max": "max|maximize|maximise|最大化",
        "min": "min|minimize|minimise|最小化",
        "<=": "<=|=<|<|≤|≦|⩽|le|leq|at most|以下",
        ">=": ">=|=>|>|≥|≧|⩾|ge|geq|at least|以上",
        "=": "=|==|eq|equal|equals|equal to|exactly",
        "lower": "lower|lower bound|lower bounds|lower limit|lb|下限",
        "upper": "upper|upper bound|upper bounds|upper limit|ub|上限",
        # These three need a second word that says which way.
        "objective": "objective|obj|goal|目的|目的関数",
        "constraint": "constraint|subject to|s.t|st|制約|制約条件",
        "bound": "bound|bounds",
        "integer": "integer|integers|int|binary|bin|整数",
    }
)
_HEADINGS = _meanings(
    {
        "name": "name|names|row|row name|label|名前|名称|項目",
        "kind": "kind|type|row type|sense|relation|rel|sign|op|operator|direction|種類|種別|区分|関係",
        "rhs": "rhs|right hand side|right side|limit|limits|右辺|制限",
        "constant": "constant|constants|定数|定数項",
        "note": "note|notes|comment|comments|remark|remarks|description|unit|units|備考|単位",
        "total": "total|totals|lhs|left hand side|used|sum|sumproduct|合計|左辺",
        "index": "#|no|id|index|unnamed: 0|番号",
        # These may also be variables, so the cells below them decide.
        "maybe rhs": "b|bound|value|available|availability|capacity|amount|requirement|required|値",
        "lower": "lower|lower bound|lower limit|lb|min|minimum|at least|下限",
        "upper": "upper|upper bound|upper limit|ub|max|maximum|at most|上限",
    }
)
_SENSE_AND_NAME = re.compile(r"(max|min)(imi[sz]e)?[\s:]+(\S.*)", re.IGNORECASE | re.DOTALL)
_RELATION_AND_LIMIT = re.compile(r"'?([<>=≤≥≦≧]{1,2})\s*([^<>=\s].*)", re.DOTALL)


def _plain(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell).lower().replace("_", " ").replace("-", " ")
    return " ".join(cell.split()).rstrip(".:")


def kind_of(cell: str) -> str | None:
    """What a cell says its row is."""
    if len(cell) > 20:
        return None
    word = _plain(cell)
    bare = word.removeprefix("'")  # a spreadsheet needs the apostrophe before "="
    return _KINDS.get(bare if _KINDS.get(bare) in RELATIONS else word)


def heading_of(cell: str) -> str | None:
    """What a cell says its column is."""
    return _HEADINGS.get(_plain(cell)) if len(cell) <= 20 else None


def sense_and_name(cell: str) -> tuple[str, str] | None:
    """Splits "maximise profit"."""
    match = _SENSE_AND_NAME.fullmatch(cell)
    return (match[1].lower(), match[3]) if match else None


def relation_and_limit(cell: str) -> tuple[str, str] | None:
    """Splits "<= 40"."""
    match = _RELATION_AND_LIMIT.fullmatch(cell)
    return (_KINDS[match[1]], match[2]) if match and match[1] in _KINDS else None
