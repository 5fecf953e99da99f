"""Runs work that releases the GIL on several threads, while the caller stays open to Ctrl-C."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from threading import Event
from typing import TypeVar

from ._progress import Clock

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_on_threads(
    work: Callable[[Item, Clock], Answer], items: Sequence[Item], workers: int, clock: Clock
) -> list[Answer]:
    """`work` must check the clock that it is given; that is how a failure or Ctrl-C stops the rest."""
    if workers == 1 or len(items) < 2:
        return [work(item, clock) for item in items]
    from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

    stop = Event()
    pool = ThreadPoolExecutor(workers, "olmed")
    try:
        futures = [pool.submit(work, item, Clock(stop=stop)) for item in items]
        pending = set(futures)
        while pending:
            clock.check()
            finished, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in finished:
                future.result()
        return [future.result() for future in futures]
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
