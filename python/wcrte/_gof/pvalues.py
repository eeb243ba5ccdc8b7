"""P-values and critical values, from a computed law or from replicates."""

import math
from dataclasses import dataclass

import numpy as np

from wcrte._exact.law import Law, resolved_quantiles, rounded_up
from wcrte._gof.tails import tail_levels, tail_probability
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

_TIE_TOLERANCE = 100 * np.finfo(float).eps


@dataclass(frozen=True)
class PValue:
    """If `is_bound`, the p-value is below what the method resolves, and `value` bounds it."""

    value: float
    is_bound: bool
    error: float | None = None
    standard_error: float | None = None


@dataclass(frozen=True)
class Computed:
    law: Law
    tail: str
    replicates = None

    def ppf(self, q: Floats) -> Floats:
        return self.law.ppf(q)

    def pdf(self, x: Floats) -> Floats:
        return self.law.pdf(x, float(np.ptp(self.ppf(np.array([0.16, 0.84])))) / 2)

    def pvalue(self, statistic: float) -> PValue:
        x = np.array([statistic])
        upper = self.law.sf(x).item()
        value = float(tail_probability(self.tail, 1 - upper, upper))
        error = self.law.error_at(x).item() * (2 if self.tail == "two-sided" else 1)
        if value < 10 * error:
            return PValue(min(rounded_up(value + error), 1.0), True, error)
        return PValue(value, False, error)

    def critical_values(self, significance: float) -> tuple[float, float]:
        below, above = tail_levels(self.tail, significance)
        values, used = np.array([-np.inf, np.inf]), np.array([below, above]) > 0
        levels = np.array([below, 1 - above])[used]
        values[used] = resolved_quantiles(self.law, levels, "significance")
        return float(values[0]), float(values[1])


class Simulated:
    """Counts replicates as extreme as the observed value. A failed one counts as extreme."""

    def __init__(self, observed: float, tail: str, kept: Floats) -> None:
        self.observed, self.tail, self.replicates = observed, tail, kept
        self.below = self.above = self.total = 0
        self.add(kept)

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(np.nanquantile(self.replicates, q))

    def pdf(self, x: Floats) -> Floats:
        """A histogram, with most of its bins over the bulk of the replicates."""
        values = self.replicates[np.isfinite(self.replicates)]
        bins = int(np.clip(2 * len(values) ** (1 / 3), 5, 100))
        low, high = np.quantile(values, [0.001, 0.999])
        bulk = np.linspace(low, high, bins + 1)
        edges = np.unique(np.append(bulk, [values.min(), np.nextafter(values.max(), np.inf)]))
        heights = np.histogram(values, edges, density=True)[0]
        return np.asarray(np.pad(heights, 1)[np.searchsorted(edges, x, side="right")])

    def add(self, values: Floats) -> None:
        slack = _TIE_TOLERANCE * abs(self.observed)
        self.total += len(values)
        self.below += len(values) - int(np.count_nonzero(values > self.observed + slack))
        self.above += len(values) - int(np.count_nonzero(values < self.observed - slack))

    def pvalue(self) -> PValue:
        lower, upper = ((count + 1) / (self.total + 1) for count in (self.below, self.above))
        value, sides = (
            float(tail_probability(self.tail, lower, upper)),
            1 + (self.tail == "two-sided"),
        )
        error = math.sqrt(value * (sides - value) / self.total)
        return PValue(value, value <= sides / (self.total + 1) < 1, standard_error=error)

    def critical_values(self, significance: float) -> tuple[float, float]:
        levels = tail_levels(self.tail, significance)
        if levels.max() * (len(self.replicates) + 1) < 1 - 1e-9:
            raise InputError(
                f"`significance` is {significance:g}, too small for the "
                f"{len(self.replicates):,} stored replicates. Raise it, or `n_resamples`."
            )
        return simulated_cutoffs(self.replicates, levels)


def simulated_cutoffs(values: Floats, levels: Floats) -> tuple[float, float]:
    """Beyond these a new value has one-sided p-values of at most `levels`."""
    usable = np.sort(values[~np.isnan(values)])
    ranks = np.floor(levels * (len(values) + 1) + 1e-9).astype(int) - (len(values) - len(usable))
    below, above = np.minimum(ranks, len(usable))
    return (
        float(usable[below - 1]) if below > 0 else -math.inf,
        float(usable[-above]) if above > 0 else math.inf,
    )
