"""A concave quadratic preference on dense and banded models, beside QP solvers and one LP by HiGHS.

Everything is timed from arrays to answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog

import olmed
from families import Array, banded, dense
from peers import clarabel_ideal_point, piqp_ideal_point
from reference import Reference
from timing import in_new_process, milliseconds, peak_megabytes, print_table, race, require


class Instance(NamedTuple):
    C: Array
    A: Any
    b: Array
    target: Array
    weights: Array

    @classmethod
    def of(cls, C: Array, A: Any, b: Array) -> Instance:
        """The target is 1.05 times each objective's own maximum."""
        ideal = np.hstack([olmed.solve(olmed.Problem(row, A, b), olmed.Linear([1])).values for row in C])
        return cls(C, A, b, 1.05 * ideal, np.linspace(1, 2, len(C)))

    def solve(self) -> olmed.Result[Array]:
        return olmed.solve(olmed.Problem(self.C, self.A, self.b), olmed.IdealPoint(self.target, self.weights))

    def check(self, result: olmed.Result[Array], *peers: Array) -> None:
        fault = Reference(result.problem).fault(olmed.IdealPoint(self.target, self.weights), result.x)
        require(result.certified and not fault, fault)
        for x in peers:
            require(np.allclose(self.C @ x, result.values, rtol=1e-4), "a peer has other objective values")

    def __str__(self) -> str:
        return f"{len(self.b):,} x {self.C.shape[1]:,}, k={len(self.C)}"


def dense_rows() -> Iterator[list[str]]:
    for size, repeats in (((20, 40, 4), 50), ((100, 200, 5), 3), ((300, 600, 10), 1)):
        model = Instance.of(*dense(*size))
        solvers = [model.solve, partial(piqp_ideal_point, *model), partial(clarabel_ideal_point, *model)]
        seconds, answers = zip(*race(solvers, 5, repeats), strict=True)
        model.check(*answers)
        yield [str(model), *map(milliseconds, seconds), f"{min(seconds[1:]) / seconds[0]:.1f}"]


def _peak_of_solve(model: Instance) -> float:
    model.solve()
    return peak_megabytes()


def banded_rows() -> Iterator[list[str]]:
    for size, rounds in (((2000, 4000, 5), 5), ((20_000, 40_000, 5), 2)):
        model = Instance.of(*banded(*size))
        solvers = [model.solve, partial(piqp_ideal_point, *model), partial(clarabel_ideal_point, *model)]
        # On the large model the simplex method is far behind, and would take most of the benchmark's time.
        methods = ("highs-ipm", "highs-ds") if len(model.b) < 10_000 else ("highs-ipm",)
        solvers += [partial(linprog, -model.C.mean(axis=0), model.A, model.b, method=name) for name in methods]
        seconds, answers = zip(*race(solvers, rounds), strict=True)
        model.check(*answers[:3])
        require(all(answer.success for answer in answers[3:]), "HiGHS failed")
        one_lp, peak = min(seconds[3:]), in_new_process(_peak_of_solve, model)
        yield [str(model), *map(milliseconds, (*seconds[:3], one_lp)), f"{seconds[0] / one_lp:.2f}", f"{peak:.0f}"]


def main() -> None:
    times = ["olmed, ms", "PIQP, ms", "Clarabel, ms"]
    print_table(["Dense", *times, "Times as fast as the faster"], dense_rows())
    print_table(["Banded", *times, "One LP, ms", "olmed, in LPs", "Peak of the process, MB"], banded_rows())


if __name__ == "__main__":
    main()
