"""Other people's files, where they are at hand."""

from contextlib import nullcontext
from fractions import Fraction

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

import olmed
from public import FOLDER as MODELS

pytestmark = pytest.mark.usefixtures("public_models")


def minimum(problem, cost):
    return linprog(cost, problem.A_ub, problem.b_ub, problem.A_eq, problem.b_eq, problem.bounds)


@pytest.mark.parametrize(
    "name", ["25fv47", "adlittle", "afiro", "e226", "galenet", "israel", "klein1", "perold", "stair"]
)
def test_netlib_reads_to_what_highs_reports(name):
    path = MODELS / "netlib" / f"{name}.mps"
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    problem = olmed.read(path)
    result = minimum(problem, problem.objectives[0])
    assert problem.sense == ("min",)
    if name in ("galenet", "klein1"):
        assert (result.status, highs.getModelStatus()) == (2, highspy.HighsModelStatus.kInfeasible)
    else:
        assert result.fun + problem.constants[0] == pytest.approx(highs.getObjectiveValue(), rel=1e-8)


@pytest.mark.parametrize(
    ("name", "status"), [("ex01", 0), ("ex02", 2), ("ex03", 0), ("ex04", 3), ("ex10", 0), ("ex11", 0)]
)
def test_bensolve_with_equal_weights(name, status):
    problem = olmed.read(MODELS / "bensolve" / f"{name}.vlp")
    assert minimum(problem, problem.objectives.sum(axis=0)).status == status


@pytest.mark.parametrize("name", ["ex05", "ex06", "ex08"])
def test_bensolve_cones_are_refused(name):
    with pytest.raises(olmed.FormatError, match="line 1: ordering cones"):
        olmed.read(MODELS / "bensolve" / f"{name}.vlp")


@pytest.mark.parametrize(
    "name",
    [
        "10-12-844-a",
        "10-338-3722-a",
        "10-779-10174-a",
        "19-376-1917-a",
        "22-43-213-c",
        "22-8-25-a",
        "27-28-218-a",
    ],
)
def test_inner_has_the_size_in_its_name(name):
    miscounted = name in ("22-8-25-a", "19-376-1917-a")
    with pytest.warns(olmed.FormatWarning, match="header declares") if miscounted else nullcontext():
        problem = olmed.read(MODELS / "inner" / f"{name}.vlp")
    assert name.startswith(f"{problem.n_objectives}-{problem.n_constraints}-{problem.n_variables}-")


def test_inner_reaches_its_published_outcomes():
    lines = (MODELS / "inner" / "10-12-844-a.res").read_text().splitlines()
    outcomes = np.array([[float(Fraction(w)) for w in line.split()[1:]] for line in lines if line[:2] == "V "])
    problem = olmed.read(MODELS / "inner" / "10-12-844-a.vlp")
    for weights in np.random.default_rng(0).random((3, 10)):
        assert minimum(problem, weights @ problem.objectives).fun == pytest.approx(min(outcomes @ weights))
