"""Certified decisions for linear models with several objectives and one or more decision makers."""

from . import examples
from ._errors import InfeasibleError, LimitError, NumericalError, OlmedError, PreferenceError, UnboundedError
from ._joint import DecisionMaker, JointProblem
from ._preferences import CES, CobbDouglas, Custom, IdealPoint, Linear, Preference, Quadratic, SumOfSquares
from ._problem import Problem

__all__ = [
    "CES",
    "CobbDouglas",
    "Custom",
    "DecisionMaker",
    "IdealPoint",
    "InfeasibleError",
    "JointProblem",
    "LimitError",
    "Linear",
    "NumericalError",
    "OlmedError",
    "Preference",
    "PreferenceError",
    "Problem",
    "Quadratic",
    "SumOfSquares",
    "UnboundedError",
    "examples",
]
