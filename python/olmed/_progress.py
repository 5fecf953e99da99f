"""Watching and stopping long work."""

from __future__ import annotations

from dataclasses import dataclass
from threading import Event
from time import monotonic

from ._frozen import Array


@dataclass(frozen=True, eq=False)
class Progress:
    """What a `callback` is given after each iteration. The callback stops the work by returning True.

    Attributes
    ----------
    iterations, lp_solves : int
        So far.
    stage : "path" or "finish"
    weights : array
        On the path, the grid vertex that has just entered, scaled to sum to 1. In the finish, the
        marginal weights at `x`. Those of several decision makers are stacked.
    x, values : array or None
        The best decision so far and its objective values, once there is one.
    gap : float
        The gap of `x`. It is infinite on the path.
    """

    __module__ = "olmed"

    iterations: int
    lp_solves: int
    stage: str
    weights: Array
    x: Array | None
    values: Array | None
    gap: float


class OutOfTime(Exception):
    """Unwinds to the routine that can say what had been found by then."""


class Clock:
    """Long loops call `check` often. Another thread ends them by setting `stop`."""

    def __init__(self, time_limit: float | None = None, stop: Event | None = None) -> None:
        self._deadline = None if time_limit is None else monotonic() + time_limit
        self._stop = stop

    def check(self) -> None:
        if self._deadline is not None and monotonic() >= self._deadline:
            raise OutOfTime
        if self._stop is not None and self._stop.is_set():
            raise KeyboardInterrupt
