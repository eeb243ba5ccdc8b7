"""The P-P plot."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._fitting.fits import fit_family, fit_label, fitted_point
from wcrte._gof.hypothesis import as_null, tested_design
from wcrte._plotting.band import log_hazard_draw, shown_failures, simultaneous_band
from wcrte._plotting.canvas import BLUE, GREY, RED, axes_or_new, finish
from wcrte._samples.intake import one_sample
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_WITH_BAND = 100_000
_SIMULATED_VALUES = 10_000_000


def pp_plot(
    x: Any,
    distribution: Any = "uniform",
    *,
    scheme: Any = None,
    confidence_level: float = 0.95,
    rng: Seed = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """F at each failure against its expected value under the scheme, with a simultaneous band.

    If the model is right, all the points lie in the band with probability `confidence_level`. As
    in `gof_test`, a family's name is fitted, and then each simulated sample behind the band is
    refitted. At most 500 failures are shown, and past 100,000 there is no band.
    """
    times, design = one_sample(x, scheme)
    null, seed = as_null(distribution, "distribution"), draw_seed(rng)
    level, tested = (
        checks.probability(confidence_level, "confidence_level"),
        tested_design(null, design),
    )
    shown = shown_failures(tested)
    if isinstance(null, Continuous):
        model, name, draw, how = null, null.label, log_hazard_draw(design, shown), ""
    else:
        fitted = fit_family(null, Sample(times, design.scheme))
        model, name = Continuous(fitted.distribution), f"fitted {fit_label(fitted)}"
        draw = log_hazard_draw(design, shown, null, fitted_point(fitted)[2])
        how = ", allowing for the fit" + ("" if null.pivotal else " (approximate)")
    expected = -np.expm1(-tested.expected_hazards[shown])
    observed = -np.expm1(-model.hazard(times[design.r - tested.r :][shown]))

    ax, low, high = axes_or_new(ax), observed, observed
    legend: list[tuple[Any, str]] = []
    if design.r <= _LARGEST_WITH_BAND:
        count = max(199, min(_SIMULATED_VALUES // design.r // 100 * 100, 10_000) - 1)
        low, high = simultaneous_band(draw, level, count, seed)
        band = ax.fill_between(expected, low, high, color=BLUE, alpha=0.15, linewidth=0)
        legend.append((band, f"{100 * level:g}% simultaneous band{how}"))
    ax.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
    outside, size = (observed < low) | (observed > high), 5 if len(shown) <= 100 else 2
    label = "failures" if len(shown) == design.r else f"{len(shown)} of {design.r:,} failures"
    for chosen, marker, colour, text in (
        (~outside, "o", BLUE, label),
        (outside, "X", RED, "outside the band"),
    ):
        if chosen.any():
            (points,) = ax.plot(
                expected[chosen], observed[chosen], marker, color=colour, ms=size, clip_on=False
            )
            legend.append((points, text))
    ax.set_xlim(0, min(1, 1.1 * expected[-1]) if design.censored else 1)
    ax.set_ylim(0, min(1, 1.1 * max(high.max(), observed[-1], expected[-1])))
    xlabel = "expected F(time)" + (" under the scheme" if design.censored else "")
    return finish(ax, f"P-P plot: {name}\n{design}", xlabel, "observed F(time)", legend)
