"""Seeded models and games for the soak test. Each has a solution at which its preferences rise."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import olmed
from families import Array
from reference import Reference, signs_of

SHAPES = ("plain", "degenerate", "scaled")
CONCAVE = ("ideal point", "cobb-douglas", "ces", "concave quadratic")
TASTES = (*CONCAVE, "convex", "indefinite", "non-gradient", "linear")
GAMES = ("bimatrix", "shared resource", "general")


class Case(NamedTuple):
    name: str
    problem: Any
    preference: Any
    reference: Reference


def _polytope(rng: Generator, rows: int, columns: int, degenerate: bool) -> dict[str, Array]:
    """A bounded set around a known point. The degenerate kind has many rows through that point."""
    if degenerate:
        point = rng.integers(0, 3, columns) * (rng.random(columns) < 0.5)
        A = rng.integers(-2, 4, (rows, columns)) * (rng.random((rows, columns)) < 0.6)
        A = np.vstack([A, A[: rows // 3]])
        slack = rng.integers(0, 3, len(A)) * (rng.random(len(A)) < 0.5)
        A_eq = rng.integers(-1, 3, (rng.integers(0, 1 + columns // 3), columns))
        A_eq = np.vstack([A_eq, A_eq.sum(axis=0)])
    else:
        point = rng.random(columns)
        A = rng.normal(0.3, 1, (rows, columns)) * (rng.random((rows, columns)) < rng.uniform(0.3, 1.5))
        slack = rng.random(rows)
        A_eq = rng.normal(size=(rng.integers(0, 1 + columns // 4), columns))
    lower = np.where(rng.random(columns) < 0.2, -1.0, 0)
    upper = np.where(rng.random(columns) < 0.3, point + 1, np.inf)
    A, slack = np.vstack([A, np.ones(columns)]), np.append(slack, 2)
    return {"A_ub": A, "b_ub": A @ point + slack, "A_eq": A_eq, "b_eq": A_eq @ point, "bounds": np.c_[lower, upper]}


def _objectives(rng: Generator, k: int, columns: int, degenerate: bool) -> Array:
    if not degenerate:
        return rng.normal(0.3, 1, (k, columns))
    objectives = rng.integers(-2, 4, (k, columns)) * (rng.random((k, columns)) < 0.7) * 1.0
    if rng.random() < 0.3:
        objectives[-1] = rng.choice([-1, 1, 2]) * objectives[0]
    return objectives


def _spread(rng: Generator, count: int) -> Array:
    return 10 ** rng.uniform(-3, 3, count)


def _rescale(rng: Generator, constraints: dict[str, Array], units: Array) -> None:
    for kind in ("ub", "eq"):
        rows = _spread(rng, len(constraints[f"b_{kind}"]))
        constraints[f"A_{kind}"] = rows[:, np.newaxis] * constraints[f"A_{kind}"] / units
        constraints[f"b_{kind}"] = rows * constraints[f"b_{kind}"]
    constraints["bounds"] = constraints["bounds"] * units[:, np.newaxis]


def preference_for(rng: Generator, taste: str, model: Any, reference: Reference) -> olmed.Preference:
    """A preference that rises throughout the box of the model's outcomes."""
    signs, k = signs_of(model), model.n_objectives
    gains = signs[:, np.newaxis] * model.objectives
    best = np.array([row @ reference.maximise(row) for row in gains])
    worst = np.array([row @ reference.maximise(-row) for row in gains])
    sizes = np.abs(gains) @ reference.units
    ranges = np.where(best - worst > 1e-6 * sizes, best - worst, np.where(sizes > 0, sizes, 1))
    origin = signs * worst + model.constants
    scale = signs / ranges  # scale * (f - origin) runs from 0 to 1
    weights = rng.uniform(0.2, 2, k)
    margin = rng.choice([0.01, 0.1, 1])

    if taste == "linear":
        return olmed.Linear(weights * np.append(1, rng.random(k - 1) < 0.6) / ranges)
    if taste == "ideal point":
        return olmed.IdealPoint(origin + (1 + margin) / scale, weights / (ranges**2 if rng.random() < 0.8 else 1))
    if taste == "convex":
        return olmed.SumOfSquares(weights / ranges**2, margin / scale - origin)
    if taste in ("cobb-douglas", "ces"):
        # The shift may leave the worst vertices with nothing, unless rivals could force the answer there.
        bare = (best - worst == ranges) & (rng.random() < 0.5) & isinstance(model, olmed.Problem)
        shift = np.where(bare, 0, margin * ranges) - origin
        if taste == "cobb-douglas":
            return olmed.CobbDouglas(weights, shift)
        rho = rng.choice([-5, -1, -0.3, 0.4])
        return olmed.CES(weights * ranges**-rho, rho, shift)
    matrix = rng.normal(size=(k, k))
    if taste == "non-gradient":
        matrix = rng.choice([1, 3, 6]) * (matrix - rng.random() * matrix.T) / np.sqrt(k)
        return olmed.Custom(lambda f: scale * weights * np.exp(matrix @ (scale * (f - origin) - 0.5)))
    matrix = -matrix @ matrix.T if taste == "concave quadratic" else matrix + matrix.T
    linear = margin - np.minimum(matrix, 0).sum(axis=1)
    hessian = scale[:, np.newaxis] * matrix * scale
    return olmed.Quadratic(hessian / 2, scale * linear - hessian @ origin)


def _senses(rng: Generator, taste: str, k: int) -> list[str]:
    return ["max"] * k if taste in ("cobb-douglas", "ces") else list(rng.choice(["max", "max", "min"], k))


def model_case(seed: int) -> Case:
    rng = np.random.default_rng([1, seed])
    shape, taste = SHAPES[seed % 3], TASTES[seed // 3 % len(TASTES)]
    degenerate = shape == "degenerate" or (shape == "scaled" and rng.random() < 0.3)
    k, rows, columns = rng.integers(2, 11), rng.integers(1, 25), rng.integers(2, 40)
    constraints = _polytope(rng, rows, columns, degenerate)
    objectives, units = _objectives(rng, k, columns, degenerate), np.ones(columns)
    if shape == "scaled":
        units = _spread(rng, columns)
        _rescale(rng, constraints, units)
        objectives = _spread(rng, k)[:, np.newaxis] * objectives / units
    constants = rng.integers(-1, 2, k) * (np.abs(objectives) @ units)
    problem = olmed.Problem(objectives, **constraints, sense=_senses(rng, taste, k), constants=constants)
    reference = Reference(problem, units)
    return Case(f"{shape}, {taste}", problem, preference_for(rng, taste, problem, reference), reference)


def _bimatrix_game(rng: Generator) -> tuple[olmed.JointProblem, list[olmed.Preference]]:
    """Small whole payoffs, so that ties abound."""
    m, n = rng.integers(2, 6, 2)
    shares = np.zeros((2, m + n))
    shares[0, :m] = shares[1, m:] = 1
    makers = [olmed.DecisionMaker(np.flatnonzero(own), np.eye(m + n)) for own in shares]
    payoffs = np.zeros((2, m + n, m + n))
    payoffs[:, :m, m:] = rng.integers(1, rng.choice([3, 5, 10]), (2, m, n))
    problem = olmed.JointProblem(makers, A_eq=shares, b_eq=[1, 1], normalize=rng.choice(["each", "joint"]))
    return problem, [olmed.Quadratic(payoff) for payoff in payoffs]


def game_case(seed: int) -> Case:
    rng = np.random.default_rng([2, seed])
    kind = GAMES[seed % 3]
    if kind == "bimatrix":
        problem, preferences = _bimatrix_game(rng)
        return Case(kind, problem, preferences, Reference(problem))
    owners = np.repeat(np.arange(count := rng.integers(2, 7)), rng.integers(1, 6, count))
    columns, degenerate = len(owners), rng.random() < 0.4
    if kind == "general":
        constraints = _polytope(rng, rng.integers(1, 12), columns, degenerate)
    else:
        private = (owners == np.arange(count)[:, np.newaxis]) * rng.integers(1, 4, columns)
        shared = rng.integers(1, 4, (rng.integers(1, 4), columns))
        constraints = {"A_ub": np.vstack([private, shared]), "b_ub": np.append([4] * count, [2 * count] * len(shared))}
    tastes = rng.choice(TASTES, count)
    sizes = _spread(rng, count) if rng.random() < 0.25 else np.ones(count)
    makers = []
    for owner, taste in enumerate(tastes):
        k = rng.integers(1, 5)
        objectives = sizes[owner] * _objectives(rng, k, columns, degenerate)
        own = np.flatnonzero(owners == owner)
        makers.append(olmed.DecisionMaker(own, objectives, sense=_senses(rng, taste, k), power=rng.uniform(0.5, 2)))
    problem = olmed.JointProblem(makers, **constraints, normalize=rng.choice(["each", "joint"]))
    reference = Reference(problem)
    preferences = [preference_for(rng, taste, maker, reference) for taste, maker in zip(tastes, makers, strict=True)]
    return Case(kind, problem, preferences, reference)
