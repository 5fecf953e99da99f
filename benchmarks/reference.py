"""Checks an answer from x alone, with HiGHS and NumPy. It shares no code with olmed's solvers."""

from __future__ import annotations

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

import olmed
from families import Array


def gradient(preference: olmed.Preference, f: Array, signs: Array) -> Array:
    """The gradient of the preference, from its definition."""
    match preference:
        case olmed.Quadratic():
            return (preference.matrix + preference.matrix.T) @ f + preference.linear
        case olmed.SumOfSquares():
            return 2 * preference.weights * (f + preference.shift)
        case olmed.IdealPoint():
            return 2 * preference.weights * (preference.target - f)
        case olmed.Linear():
            return signs * preference.weights
        case olmed.CobbDouglas():
            return preference.exponents / (f + preference.shift)
        case olmed.CES(weights=weights, rho=rho):
            amounts = f + preference.shift
            return weights * (amounts / (weights @ amounts**rho) ** (1 / rho)) ** (rho - 1)
    return np.asarray(preference.gradient(f))


def signs_of(model: olmed.Problem | olmed.DecisionMaker) -> Array:
    return np.where(np.array(model.sense) == "max", 1.0, -1.0)


class Reference:
    """HiGHS on the feasible set of a model. `units` are the variables' natural sizes, if they differ widely."""

    def __init__(self, problem: olmed.Problem | olmed.JointProblem, units: Array | None = None) -> None:
        self.problem = problem
        self.units = np.ones(problem.n_variables) if units is None else units
        matrix = vstack([csr_array(problem.A_ub), csr_array(problem.A_eq)], format="csr") * self.units
        sizes = np.maximum(abs(matrix).max(axis=1).toarray().ravel(), 1e-300) if matrix.shape[0] else np.ones(0)
        sizes[sizes == 1e-300] = 1
        self.matrix = csr_array(matrix / sizes[:, np.newaxis])
        self.row_lower = np.append(np.full(len(problem.b_ub), -np.inf), problem.b_eq) / sizes
        self.row_upper = np.append(problem.b_ub, problem.b_eq) / sizes
        self.lower, self.upper = problem.bounds.T / self.units
        self._highs = self._model(self.matrix, self.row_lower, self.row_upper, self.lower, self.upper)

    @staticmethod
    def _model(matrix: csr_array, row_lower: Array, row_upper: Array, lower: Array, upper: Array) -> highspy.Highs:
        highs = highspy.Highs()
        highs.silent()
        for tolerance in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
            highs.setOptionValue(tolerance, 1e-9)
        highs.setOptionValue("solver", "ipm" if matrix.shape[0] > 1000 else "simplex")
        highs.setOptionValue("presolve", "on" if matrix.shape[0] > 100 else "off")
        highs.addVars(len(lower), lower, upper)
        highs.addRows(len(row_lower), row_lower, row_upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        highs.setMaximize()
        return highs

    def _optimum(self, highs: highspy.Highs, cost: Array) -> Array:
        cost = cost * self.units
        highs.changeColsCost(len(cost), np.arange(len(cost)), 100 * cost / (np.abs(cost).max() or 1))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS found no optimum: {highs.getModelStatus()}")
        return np.array(highs.getSolution().col_value) * self.units

    def maximise(self, cost: Array) -> Array:
        return self._optimum(self._highs, cost)

    def violation(self, x: Array) -> float:
        """The largest violation of a row or a bound, relative to the size of its terms."""
        x = x / self.units
        activity = self.matrix @ x
        rows = np.maximum(activity - self.row_upper, self.row_lower - activity) / (1 + abs(self.matrix) @ np.abs(x))
        return float(np.append(rows, np.maximum(x - self.upper, self.lower - x)).max())

    def _moves(self, x: Array, own: Sequence[int], floors: Array) -> highspy.Highs:
        """The model of the changes to x that move only `own`, and lower no row of `floors`."""
        x = x / self.units
        activity = self.matrix @ x
        free = np.isin(np.arange(len(x)), own)
        floors = floors * self.units * free
        floors = floors[floors.any(axis=1)]
        return self._model(
            vstack([self.matrix, csr_array(floors / np.abs(floors).max(axis=1, keepdims=True))], format="csr"),
            np.append(np.minimum(self.row_lower - activity, 0), np.zeros(len(floors))),
            np.append(np.maximum(self.row_upper - activity, 0), np.full(len(floors), np.inf)),
            np.where(free, np.minimum(self.lower - x, 0), 0),
            np.where(free, np.maximum(self.upper - x, 0), 0),
        )

    def gap(self, x: Array, weights: Array, gains: Array, own: Sequence[int] | None = None) -> float:
        """What `weights @ gains` can gain over x, moving all variables or only `own`, over its terms at x."""
        cost = weights @ gains
        change = self.maximise(cost) - x if own is None else self._optimum(self._moves(x, own, gains[:0]), cost)
        uncancelled = np.abs(weights) @ np.abs(gains) @ (np.maximum(np.abs(x), np.abs(x + change)) + self.units / 100)
        return float(cost @ change / (max(np.abs(cost) @ np.abs(x), 1e-4 * uncancelled) or 1))

    def pareto_improvement(self, x: Array, gains: Array, own: Sequence[int] | None = None) -> float:
        """The total relative gain of a move that harms no row of `gains`."""
        sizes = np.abs(gains) @ np.maximum(np.abs(x), self.units)
        gains = gains[sizes > 0] / sizes[sizes > 0, np.newaxis]
        moves = self._moves(x, range(len(x)) if own is None else own, gains)
        return float(gains.sum(axis=0) @ self._optimum(moves, gains.sum(axis=0)))

    def fault(self, preference: olmed.Preference | Sequence[olmed.Preference], x: Array, tol: float = 1e-7) -> str:
        """What is wrong with x as an OLMED solution; empty if nothing is."""
        if self.violation(x) > 1e-8:
            return f"infeasible by {self.violation(x):.1e}"
        single = isinstance(self.problem, olmed.Problem)
        makers = [(self.problem, preference)] if single else zip(self.problem.decision_makers, preference, strict=True)
        for maker, own_preference in makers:
            own = None if single else maker.variables
            signs = signs_of(maker)
            gains = signs[:, np.newaxis] * maker.objectives
            weights = signs * gradient(own_preference, maker.objectives @ x + maker.constants, signs)
            if not weights.min() >= -1e-9 * weights.max():
                return f"the weights are {weights}"
            if (gap := self.gap(x, weights, gains, own)) > tol:
                return f"gap {gap:.1e}"
            if x.size <= 1000 and (gain := self.pareto_improvement(x, gains, own)) > 10 * tol:
                return f"dominated by {gain:.1e}"
        return ""
