"""Reads names from pandas objects, and lines such objects up by name. It never imports pandas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


def is_labelled(value: object) -> bool:
    return hasattr(value, "iloc")


def labels(value: Any, axis: int) -> tuple[str, ...] | None:
    """The labels along one axis, or None where there are none or they only number the positions."""
    if not is_labelled(value):
        return None
    index = value.axes[axis]
    if index.dtype.kind in "iu" and index.tolist() == list(range(len(index))):
        return None
    return tuple(map(str, index))


def aligned(value: Any, axis: int, order: Sequence[str] | None, name: str) -> Any:
    """`value`, with its labels along `axis` put in `order` where both exist."""
    own = None if order is None else labels(value, axis)
    if own is None or order is None or own == tuple(order):
        return value
    if sorted(own) != sorted(order):
        odd = sorted(set(own) ^ set(order)) or "a repeated label"
        raise ValueError(f"the labels of {name} do not match those of the other arguments; they differ in {odd}")
    position = {label: i for i, label in enumerate(own)}
    return value.take([position[label] for label in order], axis=axis % value.ndim)
