"""Certified decisions for linear models with several objectives and one or more decision makers."""

from . import examples
from ._errors import InfeasibleError, LimitError, NumericalError, OlmedError, PreferenceError, UnboundedError
from ._formats.dispatch import read, read_preference, write
from ._formats.errors import FormatError, FormatWarning
from ._joint import DecisionMaker, JointProblem
from ._preferences import CES, CobbDouglas, Custom, IdealPoint, Linear, Preference, Quadratic, SumOfSquares
from ._problem import Problem
from ._progress import Progress
from ._result import Result
from ._solve import solve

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
    "Progress",
    "Quadratic",
    "Result",
    "SumOfSquares",
    "UnboundedError",
    "examples",
    "read",
    "read_preference",
    "solve",
    "write",
]
