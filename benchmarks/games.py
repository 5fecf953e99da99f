"""Time against the number of decision makers, and the river basin game beside nashopt."""

from __future__ import annotations

import numpy as np

import olmed
from families import Array
from reference import Reference
from timing import best_time

# Krawczyk and Uryasev's river basin game: three firms share two limits on pollution.
_POLLUTION = np.array([[3.25, 1.25, 4.125], [2.2915, 1.5625, 2.8125]])
_MARGINS, _OWN_SLOPES, _RIVAL_SLOPE = np.array([2.9, 2.88, 2.85]), np.array([0.02, 0.06, 0.02]), 0.01
RIVER_BASIN_EQUILIBRIUM = [21.14479602, 16.02785345, 2.72596270]


def river_basin_game() -> tuple[olmed.JointProblem, list[olmed.Quadratic]]:
    """A firm's objectives are its output as revenue, its output as cost, and its rivals' output."""
    makers = [
        olmed.DecisionMaker([i], [own, own, 1 - own], sense=["max", "min", "min"]) for i, own in enumerate(np.eye(3))
    ]
    preferences = [
        olmed.Quadratic([[0, 0, 0], [0, -slope, -_RIVAL_SLOPE], [0, 0, 0]], [margin, 0, 0])
        for margin, slope in zip(_MARGINS, _OWN_SLOPES, strict=True)
    ]
    return olmed.JointProblem(makers, _POLLUTION, [100, 100], normalize="joint"), preferences


def shared_resource_game(count: int, normalize: str) -> olmed.JointProblem:
    """Each has 20 variables, 10 rows of their own, and 3 objectives that all others affect. 10 rows are shared."""
    rng = np.random.default_rng(count)
    owners = np.repeat(np.arange(count), 20)
    private = rng.random((10 * count, len(owners))) * (np.repeat(np.arange(count), 10)[:, np.newaxis] == owners)
    A = np.vstack([private, rng.random((10, len(owners)))])
    b = np.append(rng.uniform(1, 2, len(private)), count * rng.uniform(0.8, 1, 10))
    makers = []
    for owner in range(count):
        objectives = np.where(owners == owner, rng.random((3, len(owners))) ** 2, rng.normal(0, 0.1, (3, len(owners))))
        makers.append(olmed.DecisionMaker(np.flatnonzero(owners == owner), objectives))
    return olmed.JointProblem(makers, A, b, normalize=normalize)


def _nashopt(solver: str) -> Array:
    from nashopt import GNEP_LQ

    costs = [np.zeros((3, 3)) for _ in range(3)]
    for i, cost in enumerate(costs):
        cost[i] = cost[:, i] = _RIVAL_SLOPE
        cost[i, i] = 2 * _OWN_SLOPES[i]
    game = GNEP_LQ(
        [1, 1, 1],
        costs,
        list(-np.diag(_MARGINS)),
        lb=np.zeros(3),
        A=_POLLUTION,
        b=np.array([100.0, 100.0]),
        variational=True,
        solver=solver,
    )
    return np.ravel(game.solve().x)


def main() -> None:
    print("| Decision makers | each: ms | LPs | joint: ms | LPs |\n|--:|--:|--:|--:|--:|")
    for count in (2, 5, 10, 20, 40):
        cells = []
        for normalize in ("each", "joint"):
            problem = shared_resource_game(count, normalize)
            preferences = olmed.compromise(problem)
            seconds, result = best_time(lambda: olmed.solve(problem, preferences), 3)  # noqa: B023
            assert not Reference(problem).fault(preferences, result.x)
            cells.append(f"{1e3 * seconds:.1f} | {result.lp_solves}")
        print(f"| {count} | {' | '.join(cells)} |")

    print("\n| River basin game | ms | Largest error in x |\n|---|--:|--:|")
    solvers = {"olmed": lambda: olmed.solve(*river_basin_game()).x}
    solvers |= {f"nashopt, {name}": lambda name=name: _nashopt(name) for name in NASHOPT_SOLVERS}
    for name, solver in solvers.items():
        try:
            seconds, x = best_time(solver, 20)
        except ImportError as error:
            print(f"| {name} | skipped: {error} | |")
        else:
            print(f"| {name} | {1e3 * seconds:.2f} | {np.abs(x - RIVER_BASIN_EQUILIBRIUM).max():.0e} |")


NASHOPT_SOLVERS = ("highs",)

if __name__ == "__main__":
    main()
