"""A statistic's null density: its numbers, which R shares, and their plot."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wcrte._gof.null_distribution import NullDistribution
from wcrte._gof.result import METHODS, TestResult, pvalue_text
from wcrte._plotting.canvas import BLUE, RED, axes_or_new, finish
from wcrte._samples.design import as_design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 300


@dataclass(frozen=True, eq=False)
class DensityCurve:
    """`curve` has the columns x and density; for replicates it is the outline of a histogram.

    The test rejects outside `critical`, whose ends may be infinite. `limits` are those of the axis.
    """

    curve: pd.DataFrame
    limits: tuple[float, float]
    critical: tuple[float, float]


def density_curve(
    null: Any, significance: Any, observed: float = np.nan, **options: Any
) -> DensityCurve:
    """`null` has pdf, ppf, critical_values (which takes `options`), and perhaps replicates."""
    low, high = null.critical_values(checks.probability(significance, "significance"), **options)
    left, right = _limits(_bulk(null), [low, high], observed)
    if getattr(null, "replicates", None) is None:
        x: Floats = np.linspace(left, right, _POINTS)
        density = np.maximum(null.pdf(x), 0)
    else:
        x, density = _histogram(null.replicates, left, right)
    return DensityCurve(pd.DataFrame({"x": x, "density": density}), (left, right), (low, high))


def _bulk(null: Any) -> Floats:
    if getattr(null, "replicates", None) is not None:
        return np.asarray(np.quantile(_finite(null.replicates), [0.001, 0.999]))
    try:
        return np.asarray(null.ppf(np.array([0.001, 0.999])))
    except InputError:  # an approximation does not resolve so small a tail
        return np.asarray(null.ppf(np.array([0.02, 0.98])))


def _limits(bulk: Floats, cutoffs: list[float], observed: float) -> tuple[float, float]:
    shown = [*bulk, *filter(np.isfinite, cutoffs)]
    # An observed value that is farther off would squeeze the density into a spike.
    if bulk[0] - 2 * np.ptp(bulk) <= observed <= bulk[1] + 2 * np.ptp(bulk):
        shown.append(observed)
    margin = 0.04 * (np.ptp(shown) or 1)
    return float(min(shown) - margin), float(max(shown) + margin)


def _histogram(replicates: Floats, left: float, right: float) -> tuple[Floats, Floats]:
    values = _finite(replicates)
    span = max(left, values.min()), min(right, values.max())
    counts, edges = np.histogram(values, int(np.clip(2 * len(values) ** (1 / 3), 5, 100)), span)
    heights = counts / (len(values) * np.diff(edges))
    return np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)


def _finite(replicates: Floats) -> Floats:
    if not (values := replicates[np.isfinite(replicates)]).size:
        raise InputError("No simulated statistic is finite, so there is no density to draw.")
    return values


def null_density(
    result: TestResult | NullDistribution,
    *,
    significance: float = 0.05,
    alternative: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The null density of a test's statistic, its rejection region and the observed value.

    Parameters
    ----------
    result : TestResult or NullDistribution
        A simulated test gives a histogram of its replicates. An observed value that is far off the
        scale is an arrow at the edge.
    significance : float
        The level of the rejection region.
    alternative : {"two-sided", "less", "greater"}, optional
        The tail that rejects, for a NullDistribution; by default both. A test has its own.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wcrte
    >>> null_density(wcrte.null_distribution(20), alternative="less").get_ylabel()
    'density'
    """
    title, source = _describe(result, alternative)
    if isinstance(result, TestResult):
        found = density_curve(result, significance, result.statistic)
    else:
        found = density_curve(result, significance, alternative=alternative or "two-sided")
    (low, high), (left, right) = found.critical, found.limits
    x, density = found.curve.to_numpy().T
    ax = axes_or_new(ax)
    (curve,) = ax.plot(x, density, color=BLUE)
    legend: list[tuple[Any, str]] = [(curve, f"under H0: {source}")]
    for start, stop in ((left, low), (high, right)):
        if start < stop:
            ax.fill_between(x.clip(start, stop), density, color=RED, alpha=0.55, linewidth=0)
            region = ax.axvspan(start, stop, color=RED, alpha=0.12, linewidth=0)
    ends = [f"below {low:.4g}"] * (low > -np.inf) + [f"above {high:.4g}"] * (high < np.inf)
    if ends:
        legend.append((region, f"rejects at level {significance:g}: {' or '.join(ends)}"))
    if isinstance(result, TestResult):
        observed = result.statistic
        label = f"observed {observed:.4g}, p-value {pvalue_text(result)}"
        if left <= observed <= right:
            legend.append((ax.axvline(observed, color="black", linestyle="--"), label))
        else:
            edge, marker = (left, "<") if observed < left else (right, ">")
            (arrow,) = ax.plot(edge, density.max() / 2, marker, color="black", clip_on=False)
            legend.append((arrow, f"{label} (off the scale)"))
    ax.set_xlim(left, right)
    ax.set_ylim(bottom=0)
    ax.locator_params(axis="x", nbins=6)
    is_combined = isinstance(result, TestResult) and result.components
    xlabel = "smallest weighted p-value of the components" if is_combined else "statistic"
    return finish(ax, title, xlabel, "density", legend)


def _describe(result: Any, alternative: str | None) -> tuple[str, str]:
    """The title, and where the density comes from."""
    if isinstance(result, NullDistribution):
        return f"{result.title}\nH0: uniform; {as_design(result.design)}", METHODS[result.method]
    if not isinstance(result, TestResult):
        raise InputError(
            f"`result` must be one TestResult or a NullDistribution, not {shown(result)}."
        )
    if alternative is not None:
        raise InputError("A test has its own `alternative`; leave it out here.")
    source = METHODS[result.method]
    if result.replicates is not None:
        source = f"{len(result.replicates):,} replicates, {source.partition(',')[0]}"
    return f"{result.title}\nH0: {result.null_hypothesis}", source
