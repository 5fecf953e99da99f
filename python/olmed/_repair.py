"""Mends what one gap for the whole model can hide: an objective, or a decision maker, of almost no weight."""

from __future__ import annotations

import numpy as np

from ._errors import NumericalError
from ._failures import error_for
from ._frozen import Array
from ._joint import JointProblem
from ._own_moves import OwnMoves
from ._result import unit_sum
from ._run import Run
from ._stacked import stacked
from ._status import DONE, At, report_parts

_MOST_REPAIRS = 20
_BOOST = 30  # the factor on the power of a decision maker whose own gap is still open


def repair(run: Run, report: Array) -> tuple[Array, Array | None]:
    """A report on which nobody can improve alone, and for a JointProblem each one's gain and gap."""
    problem, options = run.problem, run.options
    blocks = stacked(problem).blocks
    x = report_parts(len(problem._signs), problem.n_variables)[2]
    boost = np.ones(len(blocks))
    for _ in range(_MOST_REPAIRS):
        moves = OwnMoves(problem, report[x], options.lp if run.native else "highs", run.clock)
        own = None
        if isinstance(problem, JointProblem):
            own = np.transpose(
                [moves.best_gain(i, unit_sum(run.marginal_weights[rows])) for i, rows in enumerate(blocks)]
            )
        if isinstance(problem, JointProblem) and own is not None and own[1].max() > options.tol:
            if not options.exact:
                report[At.CERTIFIED] = False
                return report, own
            # Any powers give an equilibrium, and larger ones bring the small parties within the LP's precision.
            boost[own[1] > options.tol] *= _BOOST
            start = report[x]
        else:
            candidates = (moves.dominating_point(i) for i in range(len(blocks)) if report[At.DOUBTFUL])
            better = next((point for point in candidates if point is not None), None)
            if better is None:
                return report, own
            start = better
        start = _solved(run, run.attempt(clip=True, start=start, boost=boost))[x] if own is not None else start
        # With `tol` as its aim, this attempt leaves a point that passes where it is.
        report = _solved(run, run.attempt(clip=True, start=start, aim=options.tol))
    if isinstance(problem, JointProblem) and own is not None and own[1].max() > options.tol:
        raise NumericalError(
            f"{problem._names[own[1].argmax()]} could still gain a relative {own[1].max():.1e} alone, which is more "
            f"than tol={options.tol:g}; put the decision makers' objectives and preferences on similar scales"
        )
    raise NumericalError("every decision that was found could be improved in an objective of almost no weight")


def _solved(run: Run, report: Array) -> Array:
    if report[At.STATUS] != DONE:
        raise error_for(run.problem, report, run.ray, run.options.tol)
    return report
