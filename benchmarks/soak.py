"""Solves many seeded models and games, and checks each answer from x alone with HiGHS.

python benchmarks/soak.py [--models 10000] [--games 2000] [--first SEED] [--method M] [--lp LP]
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

import olmed
from peers import clarabel_values
from reference import gradient, signs_of
from soak_cases import Case, game_case, model_case

_COMPARED = ("ideal point", "cobb-douglas", "concave quadratic")


def verdict(case: Case, result: olmed.Result[Any]) -> tuple[str, str]:
    """One of "right", "right, as Clarabel" and "wrong", and the reason for the last."""
    fault = case.reference.fault(case.preference, result.x) if result.certified else "not certified"
    if fault:
        return "wrong", fault
    if case.name.endswith(_COMPARED):
        problem = case.problem
        values = clarabel_values(problem, case.preference, case.reference.units)
        if values is not None:
            # Each objective counts by its weight, since an interior-point method resolves no more than that.
            weights = np.abs(gradient(case.preference, result.values, signs_of(problem)))
            sizes = np.abs(problem.objectives) @ case.reference.units
            difference = weights @ np.abs(values - result.values) / (weights @ sizes)
            return ("right, as Clarabel", "") if difference < 1e-4 else ("wrong", f"{difference:.1e} from Clarabel")
    return "right", ""


def soak(make: Callable[[int], Case], seeds: range, **options: Any) -> Counter[str]:
    counts: Counter[str] = Counter()
    slowest = total = 0.0
    for seed in seeds:
        case = make(seed)
        start = perf_counter()
        try:
            result = olmed.solve(case.problem, case.preference, **options)
        except olmed.OlmedError as error:
            result, outcome, reason = None, "failed", repr(error)
        seconds = perf_counter() - start
        slowest, total = max(slowest, seconds), total + seconds
        if result is not None:
            outcome, reason = verdict(case, result)
        counts[outcome] += 1
        if reason:
            print(f"{make.__name__}({seed}), {case.name}: {outcome}, {reason}", flush=True)
    print(f"{make.__name__}: {dict(counts)}; {total:.1f} s in solve(), at most {slowest:.2f} s for one")
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=10_000)
    parser.add_argument("--games", type=int, default=2_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--lp", default="auto")
    arguments = parser.parse_args()
    options = {"method": arguments.method, "lp": arguments.lp, "time_limit": 60}
    counts = soak(model_case, range(arguments.first, arguments.first + arguments.models), **options)
    counts += soak(game_case, range(arguments.first, arguments.first + arguments.games), **options)
    print(f"{counts.total():,} cases: {counts['wrong']} wrong, {counts['failed']} failed")
    return int(counts["wrong"] + counts["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
