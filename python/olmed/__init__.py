"""Certified decisions for linear models with several objectives and one or more decision makers."""

from . import examples, plot
from ._compromise import compromise
from ._errors import InfeasibleError, LimitError, NumericalError, OlmedError, PreferenceError, UnboundedError
from ._fixed_point import FixedPoint, fixed_point
from ._formats.dispatch import read, read_preference, write
from ._formats.errors import FormatError, FormatWarning
from ._frontier.all_solutions import all_solutions
from ._frontier.region import WeightRegion
from ._frontier.solutions import Solution, Solutions
from ._frontier.vertices import EfficientVertices, Vertex, efficient_vertices
from ._joint import DecisionMaker, JointProblem
from ._preferences import CES, CobbDouglas, Custom, IdealPoint, Linear, Preference, Quadratic, SumOfSquares
from ._problem import Problem
from ._progress import Progress
from ._result import Result
from ._solve import solve
from ._sweep import sweep
from ._sweep_result import Sweep, SweepInterrupted
from ._version import __version__

__all__ = [
    "CES",
    "CobbDouglas",
    "Custom",
    "DecisionMaker",
    "EfficientVertices",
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
    "Solution",
    "Solutions",
    "SumOfSquares",
    "Sweep",
    "SweepInterrupted",
    "UnboundedError",
    "Vertex",
    "WeightRegion",
    "__version__",
    "all_solutions",
    "compromise",
    "efficient_vertices",
    "examples",
    "fixed_point",
    "plot",
    "read",
    "read_preference",
    "solve",
    "sweep",
    "write",
]
