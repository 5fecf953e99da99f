"""Time and memory against the number of objectives and against size."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import olmed
from families import banded, dense
from quadratic import Instance
from timing import best_time, in_new_process, milliseconds, peak_megabytes, print_table

MODELS = [
    *((dense, 100, 200, k) for k in (3, 5, 10, 20, 40)),
    *((dense, rows, 2 * rows, 5) for rows in (250, 500, 1000)),
    *((banded, 2000, 4000, k) for k in (3, 10, 40)),
    *((banded, rows, 2 * rows, 5) for rows in (1000, 4000, 16_000)),
]


def _measure(model: Instance) -> tuple[float, float, olmed.Result]:
    for lp in ("native", "highs"):  # so that loading the libraries does not count
        olmed.solve(olmed.examples.zeleny(), olmed.Linear([1, 1, 1]), lp=lp)
    before = peak_megabytes()
    first, result = best_time(model.solve, 1)
    grown = peak_megabytes() - before
    return min(first, best_time(model.solve, 3 if first < 1 else 1)[0]), grown, result


def row(family: Callable[..., Any], *size: int) -> list[str]:
    model = Instance.of(*family(*size))
    seconds, megabytes, result = in_new_process(_measure, model)
    model.check(result)
    return [f"{family.__name__} {model}", milliseconds(seconds), str(result.lp_solves), f"{megabytes:.0f}"]


def main() -> None:
    print_table(["Model", "ms", "LPs", "Added peak memory, MB"], (row(*model) for model in MODELS))


if __name__ == "__main__":
    main()
