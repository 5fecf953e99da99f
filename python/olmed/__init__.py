"""Certified decisions for linear models with several objectives and one or more decision makers."""

from . import examples
from ._compromise import compromise
from ._errors import InfeasibleError, LimitError, NumericalError, OlmedError, PreferenceError, UnboundedError
from ._fixed_point import FixedPoint, fixed_point
from ._formats.dispatch import read, read_preference, write
from ._formats.errors import FormatError, FormatWarning
from ._joint import DecisionMaker, JointProblem
from ._preferences import CES, CobbDouglas, Custom, IdealPoint, Linear, Preference, Quadratic, SumOfSquares
from ._problem import Problem
from ._progress import Progress
from ._result import Result
from ._solve import solve
from ._sweep import sweep
from ._sweep_result import Sweep, SweepInterrupted

__all__ = [
    "CES",
    "CobbDouglas",
    "Custom",
    "DecisionMaker",
    "FixedPoint",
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
    "Sweep",
    "SweepInterrupted",
    "UnboundedError",
    "compromise",
    "examples",
    "fixed_point",
    "read",
    "read_preference",
    "solve",
    "sweep",
    "write",
]
