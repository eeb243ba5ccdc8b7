"""A statistic's null density, with the rejection region and the observed value."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._gof.null_distribution import NullDistribution
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._gof.result import METHODS, TestResult, pvalue_text
from wcrte._gof.tails import TAILS
from wcrte._plotting.canvas import BLUE, RED, axes_or_new, finish
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN = np.array([0.001, 0.999])


def null_density(
    result: TestResult | NullDistribution,
    *,
    significance: float = 0.05,
    alternative: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The null density of a test's statistic, its rejection region and the observed value.

    A simulated test gives a histogram of its replicates. A NullDistribution has no observed value,
    and `alternative` chooses its rejection region, two-sided by default.
    """
    level = checks.probability(significance, "significance")
    null, title, source = _describe(result, alternative)
    low, high = null.critical_values(level)
    observed = result.statistic if isinstance(result, TestResult) else np.nan
    left, right = _limits(null, [low, high], observed)
    x, density = _density(null, left, right)
    ax = axes_or_new(ax)
    (curve,) = ax.plot(x, density, color=BLUE)
    legend: list[tuple[Any, str]] = [(curve, f"under H0: {source}")]
    for start, stop in ((left, low), (high, right)):
        if start < stop:
            ax.fill_between(x.clip(start, stop), density, color=RED, alpha=0.55, linewidth=0)
            region = ax.axvspan(start, stop, color=RED, alpha=0.12, linewidth=0)
    ends = [f"below {low:.4g}"] * (low > -np.inf) + [f"above {high:.4g}"] * (high < np.inf)
    if ends:
        legend.append((region, f"rejects at level {level:g}: {' or '.join(ends)}"))
    if isinstance(result, TestResult):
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
    is_omnibus = isinstance(result, TestResult) and result.name == "omnibus"
    xlabel = "smallest weighted p-value of the components" if is_omnibus else "statistic"
    return finish(ax, title, xlabel, "density", legend)


def _describe(result: Any, alternative: str | None) -> tuple[Computed | Simulated, str, str]:
    if isinstance(result, NullDistribution):
        tail = checks.choice(alternative or "two-sided", "alternative", TAILS)
        spec = result._spec
        title = f"{spec.measure}, {spec}\nH0: uniform; {spec.design}"
        return Computed(result._law, tail), title, METHODS[result.method]
    if not isinstance(result, TestResult):
        raise InputError(
            f"`result` must be one TestResult or a NullDistribution, not {shown(result)}."
        )
    if alternative is not None:
        raise InputError("A test has its own `alternative`; leave it out here.")
    source = METHODS[result.method]
    if isinstance(result._null, Simulated):
        source = f"{len(result._null.replicates):,} replicates, {source.partition(',')[0]}"
    return result._null, f"{result.title}\nH0: {result.null_hypothesis}", source


def _limits(null: Computed | Simulated, cutoffs: list[float], observed: float) -> Floats:
    bulk = (
        null.law.ppf(_SHOWN)
        if isinstance(null, Computed)
        else np.nanquantile(null.replicates, _SHOWN)
    )
    shown = [*bulk, *filter(np.isfinite, cutoffs)]
    # An observed value that is farther off would squeeze the density into a spike.
    if bulk[0] - 2 * np.ptp(bulk) <= observed <= bulk[1] + 2 * np.ptp(bulk):
        shown.append(observed)
    margin = 0.04 * (np.ptp(shown) or 1)
    return np.array([min(shown) - margin, max(shown) + margin])


def _density(null: Computed | Simulated, left: float, right: float) -> tuple[Floats, Floats]:
    if isinstance(null, Computed):
        edges = np.linspace(left, right, 301)
        masses = np.maximum(np.diff(null.law.cdf(edges)), 0)
        return (edges[1:] + edges[:-1]) / 2, masses / np.diff(edges)
    values = null.replicates[np.isfinite(null.replicates)]
    span = max(left, values.min()), min(right, values.max())
    counts, edges = np.histogram(values, int(np.clip(2 * len(values) ** (1 / 3), 5, 100)), span)
    heights = counts / (len(values) * np.diff(edges))
    return np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)
