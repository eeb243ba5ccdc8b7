"""P-values and critical values: from a computed law, from replicates, and of combinations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcrte._exact.law import Law, resolved_quantiles, rounded_up
from wcrte._gof.statistic import GofTest, Statistic
from wcrte._utils.arrays import Booleans, Floats
from wcrte._utils.errors import InputError

# Equal samples on a grid give statistics that differ by the noise of their fits, and must tie.
_TIE_TOLERANCE = 1e-9
# A combination is made of ranks, which have no such noise, and breaks its ties in the last digits.
_RANK_TOLERANCE = 100 * np.finfo(float).eps


def tail_probability(tail: str, lower: Any, upper: Any) -> Any:
    """A p-value from the two one-sided ones; two-sided doubles the smaller."""
    if tail == "two-sided":
        return np.minimum(2 * np.minimum(lower, upper), 1)
    return lower if tail == "less" else upper


def tail_levels(tail: str, significance: float) -> Floats:
    """The probabilities of rejecting below and above."""
    shares = {"two-sided": [0.5, 0.5], "less": [1, 0], "greater": [0, 1]}[tail]
    return np.asarray(significance * np.array(shares, dtype=float))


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
        return resolved_quantiles(self.law, q, "q")

    def pdf(self, x: Floats) -> Floats:
        return self.law.pdf(x, float(np.ptp(self.law.ppf(np.array([0.16, 0.84])))) / 2)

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
    """Counts replicates as extreme as the observed value, and stores the first, which are `kept`.

    One that is NaN has failed. It counts as extreme, unless such replicates are left out.
    """

    def __init__(
        self,
        observed: float,
        tail: str,
        kept: Floats,
        leaves_out: bool = False,
        of_ranks: bool = False,
    ) -> None:
        self._slack = abs(observed) * (_RANK_TOLERANCE if of_ranks else _TIE_TOLERANCE)
        self.observed, self.tail, self.leaves_out = observed, tail, leaves_out
        self.replicates = kept[~np.isnan(kept)] if leaves_out else kept
        self.below = self.above = self.total = self.failed = 0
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
        failed = int(np.count_nonzero(np.isnan(values)))
        count = len(values) - failed * self.leaves_out
        self.total, self.failed = self.total + count, self.failed + failed
        self.below += count - int(np.count_nonzero(values > self.observed + self._slack))
        self.above += count - int(np.count_nonzero(values < self.observed - self._slack))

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


def has_failed(test: GofTest, statistics: Sequence[Statistic], table: Floats) -> Booleans:
    """Which rows lack one of the test's statistics. Other tests' columns have no say."""
    columns = [statistics.index(part) for part in test.parts]
    return np.asarray(np.isnan(table[:, columns]).any(axis=1))


class Combiner:
    """Turns a table, with a column for each of `statistics`, into one test's statistic.

    A combination ranks each of its components within `reference`, which gives their p-values.
    """

    def __init__(self, test: GofTest, statistics: Sequence[Statistic], reference: Floats) -> None:
        self.test, self.statistics = test, statistics
        self.columns = [statistics.index(part) for part in test.parts]
        self._components = []
        if test.shares is not None:
            usable = reference[~has_failed(test, statistics, reference)]
            self._components = [
                (column, part.tail, share, np.sort(usable[:, column]))
                for column, part, share in zip(self.columns, test.parts, test.shares, strict=True)
                if share > 0
            ]

    def __call__(self, table: Floats) -> Floats:
        if self.test.shares is None:
            return table[:, self.columns[0]]
        weighted = np.array(
            [
                _ranked_pvalues(table[:, column], tail, ranked) / share
                for column, tail, share, ranked in self._components
            ]
        )
        if self.test.is_harmonic:
            scores = sum(self.test.shares) / (1 / weighted).sum(axis=0)
        else:
            weighted *= max(self.test.shares)
            # Ranks tie often. The other components break the ties, which keeps the size exact.
            scores = weighted.min(axis=0) * (1 + 1e-8 * weighted.mean(axis=0))
        return np.where(has_failed(self.test, self.statistics, table), np.nan, scores)


def _ranked_pvalues(values: Floats, tail: str, ranked: Floats) -> Floats:
    order = np.argsort(values)  # searching for sorted values is several times faster
    rising = values[order]
    slack = np.where(np.isfinite(rising), _TIE_TOLERANCE * np.abs(rising), 0)
    lower = ranked.searchsorted(rising + slack, side="right") if tail != "greater" else 0
    upper = len(ranked) - ranked.searchsorted(rising - slack) if tail != "less" else 0
    pvalues = np.empty(len(values))
    pvalues[order] = tail_probability(tail, lower / len(ranked), upper / len(ranked))
    return np.maximum(pvalues, 0.5 / len(ranked))
