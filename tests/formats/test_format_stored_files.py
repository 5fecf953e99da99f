"""Files stored today must open in every later release. Never edit those in data/; add new ones."""

from pathlib import Path

import pytest

import olmed

DATA = Path(__file__).parent / "data"
OBJECTIVES = [[45, 80.5, 60], [0.25, 1.5, 0]]
CONSTRAINTS = {
    "A_ub": [[5, 20, 12.5], [-1, -1, 0]],
    "b_ub": [1400, -10],
    "A_eq": [[1, -4, 0]],
    "b_eq": [0],
    "bounds": [(0, 100), (2, None), (None, 30)],
    "constraint_names": ["timber", "orders", "sets"],
}
MIXED = {
    "sense": ["max", "min"],
    "objective_names": ["profit", "waste"],
    "variable_names": ["chairs", "tables", "desks"],
}


@pytest.mark.parametrize("name", ["plan.vlp", "plan.mop"])
def test_line_formats(name):
    assert olmed.read(DATA / name) == olmed.Problem(
        OBJECTIVES,
        objective_names=["profit", "jobs"],
        variable_names=["chairs", "tables", "écrans 机"],
        **CONSTRAINTS,
    )
    assert olmed.read_preference(DATA / name) is None


def test_table():
    assert olmed.read(DATA / "plan.csv") == olmed.Problem(OBJECTIVES, **CONSTRAINTS, **MIXED)


def test_json_version_1():
    path = DATA / "plan-version-1.json"
    assert olmed.read(path) == olmed.Problem(OBJECTIVES, constants=[-100, 0], **CONSTRAINTS, **MIXED)
    assert olmed.read_preference(path) == olmed.IdealPoint([9000, 0], [1, 2.5])


def test_joint_json_version_1():
    path = DATA / "joint-version-1.json"
    north = olmed.DecisionMaker(
        ["a"], [1, 0, 0, 0, 0], sense="min", power=2, name="north", constants=[3], objective_names=["cost"]
    )
    others = [olmed.DecisionMaker([i], [j == i for j in range(5)]) for i in range(1, 5)]
    assert olmed.read(path) == olmed.JointProblem(
        [north, *others],
        [[1] * 5],
        [10],
        bounds=[(0, None)] * 4 + [(0, 1)],
        normalize="joint",
        variable_names=list("abcde"),
        constraint_names=["water"],
    )
    assert olmed.read_preference(path) == [
        olmed.Linear([1]),
        olmed.Quadratic([[-1]], [30], 2),
        olmed.SumOfSquares([2], [5]),
        olmed.CobbDouglas([0.5], [1]),
        olmed.CES([3], -1, [4]),
    ]
