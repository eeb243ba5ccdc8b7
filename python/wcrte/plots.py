"""Plots, which need matplotlib. Each draws on `ax`, or on a new pyplot figure, and returns it."""

from wcrte._plotting.density_plot import null_density
from wcrte._plotting.group_plot import group_comparison
from wcrte._plotting.measure_plots import age_curve, measure_curve
from wcrte._plotting.pp_plot import pp_plot
from wcrte._plotting.probability_plot import probability_plot
from wcrte._plotting.study_plots import mse_curves, power_curves, scheme_ranking
from wcrte._plotting.survival_plot import survival_plot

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
