"""When units would be censored, and how many of each cohort fail before then."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats, Integers, tail_sums

_Hazard: TypeAlias = Callable[[Floats], Floats]

_MOST_COHORTS = 500
_MOST_EM_STEPS = 200


@dataclass(frozen=True)
class FailureCount:
    """Each sample is to have `exactly` so many failures, or else at least the `fewest`."""

    exactly: int | None = None
    fewest: int = 0


@dataclass(frozen=True)
class Cohorts:
    """`known` units would be censored at each of `times`, the last of which may be infinite.

    `entering` more are known only to last until that time. They leave at it, or at a later one,
    with the probabilities in `leaving`.
    """

    times: Floats
    known: Integers
    entering: Integers
    leaving: Floats

    @classmethod
    def fixed(cls, times: Floats, sizes: Integers) -> "Cohorts":
        return cls(times, sizes, np.zeros_like(sizes), np.ones(len(times)))

    @classmethod
    def drawn(cls, times: Floats, chances: Floats, n: int) -> "Cohorts":
        """Each of n units has one of these times, with these probabilities."""
        entering = np.append(n, np.zeros(len(times) - 1, dtype=np.int64))
        return cls(times, 0 * entering, entering, np.minimum(chances / tail_sums(chances), 1))

    @classmethod
    def of(cls, rows: Rows, end: float, hazard_at: _Hazard = np.zeros_like) -> "Cohorts":
        """The conditional bootstrap of Davison and Hinkley. No unit is followed past `end`.

        A censored unit keeps its time. A failed one draws a later time from the Kaplan-Meier curve
        of the censoring times. Within a cell the failures follow the cumulative hazard, or else
        lie evenly.
        """
        times, known = _thinned(rows.survivors, rows.survivor_counts)
        if not times.size or times[-1] < end:
            times, known = np.append(times, end), np.append(known, 0)
        entering = _entering(rows, times, known, hazard_at)
        leaving = _leaving(known, entering)
        kept = slice(0, np.argmax(leaving == 1) + 1)
        return cls(times[kept], known[kept], entering[kept].astype(np.int64), leaving[kept])

    @property
    def n(self) -> int:
        return int(self.known.sum() + self.entering.sum())

    def mean_sizes(self) -> Floats:
        sizes, waiting = self.known.astype(float), 0.0
        for cohort, chance in enumerate(self.leaving):
            waiting += self.entering[cohort]
            sizes[cohort] += waiting * chance
            waiting *= 1 - chance
        return sizes

    def draw(
        self, cdf: Floats, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> tuple[Integers, Integers]:
        """The failures and the survivors of each cohort in `count` samples, given F at `times`."""
        sizes, cdf = self._sizes(count, rng), np.broadcast_to(cdf, (count, len(self.times)))
        failed = rng.binomial(sizes, cdf)
        totals = failed.sum(axis=1)
        if wanted.exactly is not None:
            totals[:] = wanted.exactly
        elif (short := totals < wanted.fewest).any():
            chances = (sizes[short] * cdf[short]).sum(axis=1) / self.n
            totals[short] = _binomial_from(wanted.fewest, self.n, chances, rng)
        _adjust(failed, sizes, cdf, totals, rng)
        return failed, sizes - failed

    def _sizes(self, count: int, rng: np.random.Generator) -> Integers:
        sizes, waiting = np.tile(self.known, (count, 1)), np.zeros(count, dtype=np.int64)
        if self.entering.any():
            for cohort in range(np.argmax(self.entering > 0), len(self.times)):
                waiting += self.entering[cohort]
                left = rng.binomial(waiting, self.leaving[cohort])
                sizes[:, cohort] += left
                waiting -= left
        return sizes


def _leaving(known: Integers, entering: Floats) -> Floats:
    at_risk = tail_sums(known + entering) - entering
    return np.append(known[:-1] / at_risk[:-1], 1)


def _entering(rows: Rows, times: Floats, known: Integers, hazard_at: _Hazard) -> Floats:
    """How many units failed before each censoring time, and after the one before it.

    Such times may cut a cell into pieces. Its failures fall in each in proportion to the piece's
    probability, times the share of units still watched. That share depends on them in turn, so the
    two are found together, by the EM algorithm.
    """

    def totals(cohorts: Integers, counts: Floats | Integers) -> Floats:
        return np.bincount(cohorts, counts, len(times)).astype(float)

    if rows.is_exact:
        return totals(np.searchsorted(times[:-1], rows.lower), rows.counts)
    cuts = np.unique(np.concatenate([rows.lower, rows.upper, times[:-1]]))
    middles = (cuts[:-1] + cuts[1:]) / 2
    cells = np.searchsorted(rows.lower, middles) - 1
    pieces = np.flatnonzero((cells >= 0) & (middles < rows.upper[cells]))
    cells, cohorts = cells[pieces], np.searchsorted(times[:-1], middles[pieces])
    if len(pieces) == len(rows.counts):
        return totals(cohorts, rows.counts)
    hazards = hazard_at(cuts)
    with np.errstate(invalid="ignore"):
        since = hazards[pieces] - hazards[np.searchsorted(cuts, rows.lower)][cells]
        masses = np.exp(-since) * -np.expm1(-np.diff(hazards)[pieces])
    # In a cell that has no probability, the widths decide.
    masses = np.fmax(masses, 1e-200 * np.diff(cuts)[pieces] / (rows.upper - rows.lower)[cells])
    weights = masses
    before: Floats = np.zeros(len(times))
    for _ in range(_MOST_EM_STEPS):
        shares = weights / np.bincount(cells, weights)[cells]
        entering = totals(cohorts, rows.counts[cells] * shares)
        if np.abs(np.cumsum(entering - before)).max() < 0.01:
            break
        watched = np.append(1.0, 1 - _leaving(known, entering)).cumprod()
        weights, before = masses * np.maximum(watched[cohorts], 1e-50), entering
    return np.diff(np.round(np.cumsum(entering)), prepend=0)


def _thinned(times: Floats, counts: Integers) -> tuple[Floats, Integers]:
    """Very many censoring times are pooled with their neighbours, but for the last."""
    if len(times) <= _MOST_COHORTS:
        return times, counts
    starts = np.linspace(0, len(times) - 1, _MOST_COHORTS).astype(int)
    middles = np.append((starts[:-1] + starts[1:] - 1) // 2, starts[-1])
    return times[middles], np.add.reduceat(counts, starts)


def _binomial_from(fewest: int, n: int, chances: Floats, rng: np.random.Generator) -> Integers:
    """Binomial counts, given that they are at least `fewest`, however unlikely that is.

    It serves only where a count has fallen short, so the mean cannot be far above `fewest`.
    """
    counts = np.arange(fewest, min(n, 3 * fewest + 50) + 1)
    ratios = np.log((n - counts[:-1]) / counts[1:]) + special.logit(chances.clip(1e-300))[:, None]
    logs = np.cumsum(np.pad(ratios, ((0, 0), (1, 0))), axis=1)
    running = np.cumsum(special.softmax(logs, axis=1), axis=1)
    return np.asarray(fewest + (running[:, :-1] < rng.random((len(chances), 1))).sum(axis=1))


def _adjust(
    failed: Integers, sizes: Integers, cdf: Floats, wanted: Integers, rng: np.random.Generator
) -> None:
    """Turn units at random until each sample has the `wanted` failures.

    A failure turns with a chance in proportion to 1 - F, and a survivor in proportion to F. For one
    cohort, or for rare failures, that is exactly sampling given the total.
    """
    rows = np.flatnonzero(failed.sum(axis=1) != wanted)
    while rows.size:
        gaps = wanted[rows] - failed[rows].sum(axis=1)
        adding = gaps[:, None] > 0
        available = np.where(adding, sizes[rows] - failed[rows], failed[rows])
        chances = available * (np.where(adding, cdf[rows], 1 - cdf[rows]) + 1e-300)
        turned = rng.multinomial(np.abs(gaps), chances / chances.sum(axis=1, keepdims=True))
        turned = np.minimum(turned, available)
        failed[rows] += np.where(adding, turned, -turned)
        rows = rows[turned.sum(axis=1) < np.abs(gaps)]
