"""The paper's 36 cases beside its 0.64 s and beside SLSQP, and a long sweep on one thread and on two."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import olmed
from olmed.examples import zeleny, zeleny_cases, zeleny_preference
from peers import slsqp_sum_of_squares
from reference import Reference
from timing import milliseconds, print_table, race, require

PAPER_SECONDS = 0.64


def paper_rows() -> Iterator[list[str]]:
    problem, preferences = zeleny(), [zeleny_preference(*case) for case in zeleny_cases()]
    solvers = {
        "`sweep(..., exact=False, workers=1)`": lambda: olmed.sweep(problem, preferences, exact=False, workers=1).x,
        "`sweep(..., workers=1)`": lambda: olmed.sweep(problem, preferences, workers=1).x,
        "36 calls of `solve`": lambda: [olmed.solve(problem, preference).x for preference in preferences],
        "SLSQP": lambda: [slsqp_sum_of_squares(problem, preference) for preference in preferences],
    }
    runs, reference = race(list(solvers.values()), rounds=20, repeats=5), Reference(problem)
    for name, (seconds, answers) in zip(solvers, runs, strict=True):
        solved = sum(not reference.fault(*case, tol=1e-6) for case in zip(preferences, answers, strict=True))
        require(solved == 36 or name == "SLSQP", name)
        yield [name, milliseconds(seconds), f"{runs[-1][0] / seconds:.0f}", str(solved)]
    yield ["The paper, on a mainframe of its day", milliseconds(PAPER_SECONDS), "", ""]


def long_sweep_rows() -> Iterator[list[str]]:
    problem, reference = zeleny(), Reference(zeleny())
    preferences = [zeleny_preference(mu, nu) for mu, nu, _ in np.random.default_rng(0).dirichlet([1, 1, 1], 100_000)]
    for exact in (True, False):
        sweeps = [partial(olmed.sweep, problem, preferences, workers=n, exact=exact, progress=False) for n in (1, 2)]
        (alone, first), (shared, second) = race(sweeps, rounds=5)
        require(first.ok.all() and (first.x == second.x).all(), "the workers disagree")
        for case in np.flatnonzero(first.certified)[::100]:
            require(not reference.fault(preferences[case], first.x[case]), f"case {case}")
        yield [f"`exact={exact}`", milliseconds(alone), milliseconds(shared), f"{alone / shared:.2f}"]


def main() -> None:
    print_table(["The 36 cases", "ms", "Times as fast as SLSQP", "Solved"], paper_rows())
    print("The paper's hardware is decades older, so only the ratio to SLSQP compares the methods.\n")
    print_table(["100,000 cases", "One worker, ms", "Two workers, ms", "Ratio"], long_sweep_rows())


if __name__ == "__main__":
    main()
