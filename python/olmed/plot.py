"""Figures of a model's efficient vertices and solutions. They need matplotlib: ``pip install 'olmed[plot]'``.

Each function draws on `ax`, or on a new figure if there is none, and returns the Axes.
"""

from ._frontier.outcome_figure import outcomes
from ._frontier.sweep_figure import sweep_map
from ._frontier.weight_figures import homotopy_path, weight_regions

__all__ = ["homotopy_path", "outcomes", "sweep_map", "weight_regions"]
