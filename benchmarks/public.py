"""Public models: Netlib LPs with extra objectives through both LP back ends, and `olmed solve` on .vlp files.

python benchmarks/public.py [FOLDER]    # with the subfolders netlib, inner and bensolve
"""

from __future__ import annotations

import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np

import olmed
from reference import Reference
from timing import best_time

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "models"


def with_extra_objectives(problem: olmed.Problem, count: int) -> olmed.Problem:
    """Adds seeded costs to minimise, on the variables that have a lower bound."""
    extra = np.random.default_rng(count).random((count, problem.n_variables)) * np.isfinite(problem.bounds[:, 0])
    rows = problem.A_ub, problem.b_ub, problem.A_eq, problem.b_eq
    return olmed.Problem(np.vstack([problem.objectives, extra]), *rows, problem.bounds, sense="min")


def _netlib_cell(problem: olmed.Problem, lp: str) -> str:
    slowest = 0.0
    for count in range(2, 6):
        wider = with_extra_objectives(problem, count)
        try:
            preference = olmed.compromise(wider, lp="highs")
        except olmed.InfeasibleError:
            return "infeasible"
        seconds, result = best_time(lambda: olmed.solve(wider, preference, lp=lp), 1)  # noqa: B023
        assert not Reference(wider).fault(preference, result.x)
        slowest = max(slowest, seconds)
    return f"{slowest:.3f}"


def _command_cell(path: Path) -> str:
    command = [sys.executable, "-m", "olmed", "solve", str(path), "--json"]
    seconds, output = best_time(lambda: subprocess.check_output(command, stderr=subprocess.DEVNULL), 1)
    problem = olmed.read(path)
    assert not Reference(problem).fault(olmed.compromise(problem), np.array(json.loads(output)["x"]))
    return f"{seconds:.1f}"


def main(folder: Path = FOLDER) -> None:
    if not folder.is_dir():
        print(f"Skipped: there are no public models in {folder}")
        return
    warnings.simplefilter("ignore", olmed.FormatWarning)
    print("| Netlib | Rows x columns | ITAKLP, s | HiGHS, s |\n|---|--:|--:|--:|")
    for path in sorted(folder.glob("netlib/*.mps")):
        problem = olmed.read(path)
        cells = " | ".join(_netlib_cell(problem, lp) for lp in ("native", "highs"))
        print(f"| {path.stem} | {problem.n_constraints} x {problem.n_variables} | {cells} |")
    print("\n| File | `olmed solve`, s |\n|---|--:|")
    for path in [*sorted(folder.glob("inner/*.vlp")), *folder.glob("bensolve/ex10.vlp")]:
        print(f"| {path.name} | {_command_cell(path)} |")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
