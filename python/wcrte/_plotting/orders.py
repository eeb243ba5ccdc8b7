"""The measure against its order."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._fitting.fits import fit
from wcrte._gof.hypothesis import as_null
from wcrte._measures.definition import Measure
from wcrte._measures.measure import measure_of
from wcrte._plotting.canvas import DASHES, axes_or_new, finish, line_style
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyError, FitError, InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_RESAMPLED = 500


def measure_curve(
    x: Any = None,
    distribution: Any = None,
    *,
    alpha: Any = None,
    scheme: Any = None,
    confidence_level: float = 0.95,
    rng: Seed = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """WCRTE against the order: the empirical estimate from `x`, and each `distribution`'s value.

    `distribution` is one, a list, or a dict from labels to them; with `x`, a family's name is
    fitted. `alpha` lists the orders, 0.75 to 5 by default. The estimate's band is pointwise,
    and absent at orders up to 0.5, where its variance is infinite for unbounded lifetimes.
    """
    if x is None and distribution is None:
        raise InputError("There is nothing to draw; give `x`, `distribution` or both.")
    asked = np.linspace(0.75, 5, 18) if alpha is None else alpha
    orders = np.unique([checks.positive(order, "alpha") for order in checks.listed(asked, "alpha")])
    if len(orders) < 2:
        raise InputError("A curve needs at least 2 orders in `alpha`.")
    level = checks.probability(confidence_level, "confidence_level")
    sample = None if x is None else Sample(x, scheme)
    models = _models(distribution, sample)
    ax, title = axes_or_new(ax), "WCRTE against its order"
    legend = [] if sample is None else _draw_estimate(ax, sample, orders, level, draw_seed(rng))
    for index, (label, model) in enumerate(models):
        values = np.array([_measure(model, order) for order in orders])
        # Fitted families often coincide, and dashes let one show through another.
        marker = "" if np.isfinite(values).sum() > 1 else "o"
        style = line_style(index, marker=marker, linestyle=DASHES[(index + 1) % len(DASHES)])
        (line,) = ax.plot(orders, np.where(np.isfinite(values), values, np.nan), **style)
        if np.isinf(values).any():
            label += " (infinite)" if np.isinf(values).all() else " (infinite where not drawn)"
        legend.append((line, label))
    if sample is not None:
        title += f"\n{Design(sample.r, sample.scheme)}"
    if any(np.any(np.asarray(line.get_ydata()) > 0) for line in ax.lines):
        ax.set_yscale("log")
    return finish(ax, title, "order \u03b1 (1 gives WCRE)", "WCRTE", legend)


def _models(distribution: Any, sample: Sample | None) -> list[tuple[str, Continuous]]:
    if distribution is None:
        return []
    labelled = isinstance(distribution, Mapping)
    values = distribution.values() if labelled else checks.listed(distribution, "distribution")
    models = []
    for value in values:
        null = Continuous(value) if sample is None else as_null(value, "distribution")
        if isinstance(null, Continuous):
            null.require_lifetimes()
            models.append((null.label, null))
        else:
            models.append((f"fitted {null.name}", Continuous(fit(sample, null.name).distribution)))
    if labelled:
        return [(str(key), model) for key, (_, model) in zip(distribution, models, strict=True)]
    return models


def _measure(model: Continuous, order: float) -> float:
    try:
        return measure_of(model, Measure(order))
    except AccuracyError:  # finite, but past the largest double
        return np.nan


def _draw_estimate(
    ax: "Axes", sample: Sample, orders: Floats, level: float, seed: int
) -> list[tuple[Any, str]]:
    method = "auto" if sample.r <= _LARGEST_RESAMPLED else "log"
    values, limits = [], []
    for order in orders:
        result = estimate(sample, order)
        values.append(result.value)
        limits.append((np.nan, np.nan))
        if order > 0.5:
            with suppress(InputError, FitError):  # too few distinct times for an interval
                limits[-1] = result.confidence_interval(level, method, seed)
    (line,) = ax.plot(orders, values, color="black", linewidth=2)
    label = "empirical estimate"
    if sample.n > sample.r:
        label = f"estimate up to the last failure, {sample.times[-1]:g}: not the whole measure"
    if not np.isfinite(limits).all(axis=1).any():
        return [(line, label)]
    band = ax.fill_between(orders, *np.transpose(limits), color="black", alpha=0.1, linewidth=0)
    return [(line, label), (band, f"{100 * level:g}% pointwise interval")]
