"""Plots, which need matplotlib. Each draws on `ax`, or on a new pyplot figure, and returns it."""

from wcrte._plotting.density import null_density
from wcrte._plotting.groups import group_comparison
from wcrte._plotting.measures import age_curve, measure_curve
from wcrte._plotting.paper import probability_plot
from wcrte._plotting.power import power_curves
from wcrte._plotting.pp import pp_plot
from wcrte._plotting.studies import mse_curves, scheme_ranking
from wcrte._plotting.survival import survival_plot

__all__ = [
    "age_curve",
    "group_comparison",
    "measure_curve",
    "mse_curves",
    "null_density",
    "power_curves",
    "pp_plot",
    "probability_plot",
    "scheme_ranking",
    "survival_plot",
]
