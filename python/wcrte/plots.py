"""Plots, which need matplotlib. Each draws on `ax`, or on a new pyplot figure, and returns it."""

from wcrte._plotting.density import null_density
from wcrte._plotting.orders import measure_curve
from wcrte._plotting.probability import pp_plot
from wcrte._plotting.studies import mse_curves, power_curves, scheme_ranking

__all__ = [
    "measure_curve",
    "mse_curves",
    "null_density",
    "power_curves",
    "pp_plot",
    "scheme_ranking",
]
