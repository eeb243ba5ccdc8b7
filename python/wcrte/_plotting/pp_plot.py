"""The P-P plot."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._fitting.fits import fit_label
from wcrte._fitting.models import as_model
from wcrte._gof.band import probability_plot
from wcrte._plotting.canvas import BLUE, GREY, RED, axes_or_new, finish
from wcrte._reading.intake import as_sample
from wcrte._simulation.montecarlo import draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def pp_plot(
    x: Any,
    distribution: Any = "uniform",
    *,
    scheme: Any = None,
    known_params: Mapping[str, float] | None = None,
    confidence_level: float = 0.95,
    rng: Seed = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """F at each failure against its expected value, with a simultaneous band.

    If the model is right, all the points lie in the band with the probability `confidence_level`.
    So one point outside it is evidence against the model.

    Parameters
    ----------
    x : array_like, DataFrame or Sample
        Any lifetimes that `gof_test` can test. At most 500 failures are shown, and past 100,000
        there is no band.
    distribution : distribution or family
        As in `gof_test`, a family is fitted, and then each simulated sample behind the band is
        refitted. Do not pass a distribution that was fitted to `x`: its band would be too wide.
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds failure times alone.
    known_params : dict, optional
        Parameters of a SciPy family that are held fixed.
    confidence_level : float
    rng : int or numpy.random.Generator
        The seed of the band.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    probability_plot : On the family's own axes, and for any sample.

    Examples
    --------
    >>> pp_plot([0.1, 0.35, 0.4, 0.7, 0.9], "uniform").get_ylabel()
    'observed F(time)'
    """
    sample, level = as_sample(x, scheme), checks.probability(confidence_level, "confidence_level")
    null = as_model(distribution, "distribution", known_params)
    found = probability_plot(sample, null, level, draw_seed(rng))
    table, case = found.table, found.case
    name = case.label if case.fit is None else f"fitted {fit_label(case.fit)}"
    how = "" if case.fit is None else ", allowing for the fit"
    how += " (approximate)" if case.method == "parametric_bootstrap" else ""
    expected, observed = table["expected"].to_numpy(), table["observed"].to_numpy()

    ax, low, high = axes_or_new(ax), observed, observed
    legend: list[tuple[Any, str]] = []
    if "low" in table:
        low, high = table["low"].to_numpy(), table["high"].to_numpy()
        band = ax.fill_between(expected, low, high, color=BLUE, alpha=0.15, linewidth=0)
        legend.append((band, f"{100 * level:g}% simultaneous band{how}"))
    ax.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    outside, size = (observed < low) | (observed > high), 5 if len(table) <= 100 else 2
    label = "failures" if len(table) == sample.r else f"{len(table)} of {sample.r:,} failures"
    if sample.resolution is not None or sample.censoring == "interval":
        label = "failures, as the tests place them within their intervals"
    for chosen, marker, colour, text in (
        (~outside, "o", BLUE, label),
        (outside, "X", RED, "outside the band"),
    ):
        if chosen.any():
            (points,) = ax.plot(
                expected[chosen], observed[chosen], marker, color=colour, ms=size, clip_on=False
            )
            legend.append((points, text))
    ax.set_xlim(0, min(1, 1.1 * expected[-1]) if sample.n > sample.r else 1)
    ax.set_ylim(0, min(1, 1.1 * max(np.nanmax(high), observed[-1], expected[-1])))
    xlabel = "expected F(time)" + (" under the censoring" if sample.n > sample.r else "")
    return finish(ax, f"P-P plot: {name}\n{sample.description}", xlabel, "observed F(time)", legend)
