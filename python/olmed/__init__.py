"""Certified decisions for linear models with several objectives and one or more decision makers."""

from . import examples
from ._errors import InfeasibleError, LimitError, NumericalError, OlmedError, PreferenceError, UnboundedError
from ._formats.dispatch import read, read_preference, write
from ._formats.errors import FormatError, FormatWarning
from ._joint import DecisionMaker, JointProblem
from ._preferences import CES, CobbDouglas, Custom, IdealPoint, Linear, Preference, Quadratic, SumOfSquares
from ._problem import Problem

__all__ = [
    "CES",
    "CobbDouglas",
    "Custom",
    "DecisionMaker",
    "FormatError",
    "FormatWarning",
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
    "read",
    "read_preference",
    "write",
]
