"""LPs by HiGHS. One model is kept, and each solve starts from the basis of the one before."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from ._errors import InfeasibleError, NumericalError
from ._feasible_set import Constraints
from ._frozen import Array
from ._lp import NO_FEASIBLE_POINT, Optimum
from ._options import is_large
from ._progress import Clock
from ._scaled_lp import ScaledLP
from ._threads import Arrivals

# HiGHS's tolerances are absolute. With costs of this size they are relative to 1e-12.
_COST_SIZE = 1e3
_TIE = 1e-8
_LEAST_REACH = 0.01

_Options = dict[str, bool | int | float | str]
_OPTIONS: _Options = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,  # the least it allows; it drops smaller coefficients
}
_DUAL, _PRIMAL = 1, 4  # values of simplex_strategy
_NO_LIMIT = 2**31 - 1
_COLD: _Options = {
    "solver": "simplex",
    "simplex_strategy": _DUAL,
    "presolve": "on",
    "simplex_iteration_limit": _NO_LIMIT,
}
_INTERIOR = _COLD | {"solver": "ipm"}  # with crossover, so that it too ends at a vertex
_COLD_PRIMAL = _COLD | {"simplex_strategy": _PRIMAL, "presolve": "off"}
_WARM = _COLD_PRIMAL  # a change of costs leaves the basis primal feasible

_NO_OPTIMUM = (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible)


class HighsLP:
    def __init__(self, objectives: Array, constraints: Constraints, clock: Clock) -> None:
        self.scaled = lp = ScaledLP(objectives, constraints)
        self._arrivals: Arrivals[object] = Arrivals(clock)
        # HiGHS runs in a thread of its own, so that this one can hear Ctrl-C, and so that `threads` cannot
        # clash with the scheduler of any other HiGHS model in the process.
        self._thread = ThreadPoolExecutor(1, "olmed-highs")
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]  # its stubs lack methods used here
        self._highs.HandleUserInterrupt = True
        self._set(**_OPTIONS)
        rows, columns = lp.matrix.shape
        self._columns = np.arange(columns, dtype=np.int32)
        self._rows = np.arange(rows, dtype=np.int32)
        self._cost_unit = 1.0
        self.is_large = is_large(constraints)
        self._direction: Array | None = None  # of the last cost that had an optimum
        self._reach = np.inf  # how far the cost may turn for a warm start to be worth trying
        status = self._highs.passModel(
            columns, rows, lp.matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0,
            np.zeros(columns), lp.lower[:columns], lp.upper[:columns], lp.lower[columns:], lp.upper[columns:],
            lp.matrix.indptr.astype(np.int32), lp.matrix.indices.astype(np.int32), lp.matrix.data,
            np.zeros(columns, np.int32),
        )  # fmt: skip
        if status == highspy.HighsStatus.kError:
            raise NumericalError("HiGHS refused the model; its numbers differ by too many orders of magnitude")

    def maximise(self, weights: Array, break_ties: bool = False) -> Optimum:
        lp = self.scaled
        objectives = lp.objectives[: len(weights)]
        size = float(np.abs(weights) @ lp.objective_sizes[: len(weights)])
        self._cost_unit = size / _COST_SIZE if size > 0 else 1.0
        cost = weights @ objectives / self._cost_unit
        if not self._optimise(cost):
            return self._diagnose(cost)
        solution = self._highs.getSolution()
        self._solution = solution
        if break_ties:
            solution = self._best_of_ties(solution)
        return Optimum(lp.unscale(np.array(solution.col_value)), None)

    def prices(self) -> Array:
        """The shadow prices of the last weighted solve."""
        duals = np.array(self._solution.row_dual)
        return np.where(np.abs(duals) > 1e-9, duals, 0) * self._cost_unit * self.scaled.row_factors

    def _set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _optimise(self, cost: Array) -> bool:
        """False if HiGHS finds that there is no optimum."""
        self._highs.changeColsCost(len(cost), self._columns, cost)
        direction = cost / (np.linalg.norm(cost) or 1)
        turn = np.inf if self._direction is None else float(np.linalg.norm(direction - self._direction))
        # On a large model, a warm start that needs many pivots loses to interior point from scratch.
        pivots = 1000 + len(self._rows) // 4 if self.is_large else _NO_LIMIT
        warm = [_WARM | {"simplex_iteration_limit": pivots}] if turn < self._reach else []
        for options in warm + ([_INTERIOR, _COLD] if self.is_large else [_COLD, _INTERIOR]) + [_COLD_PRIMAL]:
            self._set(**options)
            status = self._run()
            if status == Status.kOptimal:
                self._direction = direction
                return True
            if status in _NO_OPTIMUM:
                return False
            if status == Status.kMemoryLimit:
                raise MemoryError("HiGHS ran out of memory")
            if status == Status.kIterationLimit:
                self._reach = max(turn / 2, _LEAST_REACH)
            # No other limit or target is set and the model has columns, so any other status is a failure.
            self._highs.clearSolver()
        raise NumericalError(f"HiGHS could not solve an LP of this model: {self._highs.modelStatusToString(status)}")

    def _run(self) -> Status:
        try:
            self._arrivals.expect(self._thread.submit(self._highs.run))
            self._arrivals.next().result()
        except BaseException:
            self._highs.cancelSolve()
            raise
        return self._highs.getModelStatus()

    @contextmanager
    def _bounds_restored(self) -> Iterator[None]:
        yield  # after an exception HiGHS may still be running, and the model is not used again
        self._set_bounds(self.scaled.lower, self.scaled.upper)

    def _set_bounds(self, lower: Array, upper: Array) -> None:
        n = len(self._columns)
        self._highs.changeColsBounds(n, self._columns, lower[:n], upper[:n])
        self._highs.changeRowsBounds(len(self._rows), self._rows, lower[n:], upper[n:])

    def _diagnose(self, cost: Array) -> Optimum:
        """HiGHS cannot always tell infeasible from unbounded, nor give a point and a ray. Two LPs can."""
        lp, n = self.scaled, len(self._columns)
        if not self._optimise(np.zeros(n)):
            raise InfeasibleError(NO_FEASIBLE_POINT)
        point = np.array(self._highs.getSolution().col_value)
        reach = np.append(np.ones(n), np.full(len(self._rows), np.inf))
        with self._bounds_restored():
            self._set_bounds(np.where(np.isinf(lp.lower), -reach, 0), np.where(np.isinf(lp.upper), reach, 0))
            ray = np.array(self._highs.getSolution().col_value) if self._optimise(cost) else np.zeros(n)
        if not cost @ ray > 0:
            raise NumericalError("HiGHS found neither an optimum nor a direction in which the model is unbounded")
        return Optimum(lp.unscale(point), lp.unscale(ray))

    def _best_of_ties(self, solution: highspy.HighsSolution) -> highspy.HighsSolution:
        """The tie rule: fix what has a price, and optimise one objective after another over what is left."""
        lp = self.scaled
        lower, upper = lp.lower.copy(), lp.upper.copy()
        if not self._fix_priced(solution, lower, upper):
            return solution
        with self._bounds_restored():
            for objective, size in zip(lp.objectives, lp.objective_sizes, strict=True):
                if not objective[lower[: len(objective)] < upper[: len(objective)]].any():
                    continue
                self._set_bounds(lower, upper)
                if not self._optimise(objective * (_COST_SIZE / size)):
                    break
                solution = self._highs.getSolution()
                if not self._fix_priced(solution, lower, upper):
                    break
        return solution

    def _fix_priced(self, solution: highspy.HighsSolution, lower: Array, upper: Array) -> bool:
        """Whether more variables are left free than a basis holds, so that there may be a tie."""
        duals = np.append(solution.col_dual, solution.row_dual)
        at_upper, at_lower = (duals > _TIE) & np.isfinite(upper), (duals < -_TIE) & np.isfinite(lower)
        lower[at_upper] = upper[at_upper]
        upper[at_lower] = lower[at_lower]
        free = lower < upper
        if self.scaled.matrix.nnz:
            basic = self._highs.getBasicVariables()[1]
            free[np.where(basic >= 0, basic, len(self._columns) - 1 - basic)] = False
        return bool(free.any())
