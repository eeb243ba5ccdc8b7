"""Many samples at once, on a family's axis."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from wcrte._utils.arrays import Booleans, Floats

# An exact time of 0 on a log axis. The change of variable cancels there, as it does in the limit.
TIME_ZERO = -700.0


def _empty() -> Floats:
    return np.empty((1, 0))


@dataclass(frozen=True, eq=False)
class Batch:
    """Each array has a row for each sample, or one row that all of them share.

    `exact` is sorted, and each of its values is one failure unless `exact_counts` says otherwise
    for all the samples. `right` holds the times of survivors. A failure in (lower, upper] is left
    censored if `lower` is -inf. `entry` holds the ages of units that entered late. A count may be
    0, as padding.
    """

    exact: Floats = field(default_factory=_empty)
    right: Floats = field(default_factory=_empty)
    right_counts: Floats = field(default_factory=_empty)
    lower: Floats = field(default_factory=_empty)
    upper: Floats = field(default_factory=_empty)
    interval_counts: Floats = field(default_factory=_empty)
    exact_counts: Floats | None = None
    entry: Floats = field(default_factory=_empty)
    entry_counts: Floats = field(default_factory=_empty)

    def __len__(self) -> int:
        sizes = {len(values) for values in self._tables().values()}
        return max(sizes - {1}, default=1)

    def _tables(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in _TABLES}

    def take(self, rows: Any) -> "Batch":
        """Some of the samples. A shared row stays shared."""
        own = {name: table[rows] for name, table in self._tables().items() if len(table) > 1}
        return replace(self, **own) if own else self

    @property
    def width(self) -> int:
        single = self.exact.shape[1] + self.right.shape[1] + self.entry.shape[1]
        return int(single + 2 * self.lower.shape[1])

    @property
    def has_exact(self) -> bool:
        return bool(self.exact.shape[1])

    @property
    def has_right(self) -> bool:
        return bool(self.right.shape[1])

    @property
    def has_intervals(self) -> bool:
        return bool(self.lower.shape[1])

    @property
    def has_entry(self) -> bool:
        return bool(self.entry.shape[1])

    @property
    def from_birth(self) -> "Batch":
        """As if every unit had been watched from age 0."""
        return replace(self, entry=_empty(), entry_counts=_empty())

    @cached_property
    def n_exact(self) -> float:
        return float(self.exact.shape[1] if self.exact_counts is None else self.exact_counts.sum())

    @cached_property
    def failures(self) -> Floats:
        return np.asarray(self.n_exact + self.interval_counts.sum(axis=1))

    @cached_property
    def units(self) -> Floats:
        return np.asarray(self.failures + self.right_counts.sum(axis=1))

    @cached_property
    def first_failed(self) -> Floats:
        """The earliest time by which some unit had surely failed."""
        first = -_largest(-self.upper, self.interval_counts)
        return np.minimum(first, self.exact[:, 0]) if self.has_exact else first

    @cached_property
    def last_alive(self) -> Floats:
        """The latest time that some unit surely reached."""
        last = np.maximum(
            _largest(self.right, self.right_counts), _largest(self.lower, self.interval_counts)
        )
        return np.maximum(last, self.exact[:, -1]) if self.has_exact else last

    @property
    def is_spread(self) -> Booleans:
        """Whether the data rule out that all units fail at one and the same time."""
        return self.last_alive > self.first_failed

    @cached_property
    def depths(self) -> Floats:
        """The distinct times of inspection, censoring and entry, as spreads below `first_failed`.

        They are padded with NaN.
        """
        ends, first = self.interval_counts, self.first_failed[:, None]
        seen = [(self.lower, ends), (self.upper, ends)]
        seen += [(self.right, self.right_counts), (self.entry, self.entry_counts)]
        gaps = [np.where(counts > 0, first - z, np.nan) for z, counts in seen if z.size]
        depths = np.sort(np.hstack(gaps)) / self.spread[:, None]
        depths[~(np.diff(depths, prepend=-np.inf) > 1e-9) | np.isinf(depths)] = np.nan
        return np.where(np.abs(depths) <= 1e-9, 0, depths)

    @cached_property
    def middles(self) -> Floats:
        """A point that stands for each interval."""
        return np.where(self.lower > -np.inf, (self.lower + self.upper) / 2, self.upper)

    @property
    def failure_points(self) -> tuple[Floats, Floats]:
        """The exact times and the middles of the intervals, with their counts."""
        ones = np.ones(self.exact.shape[1]) if self.exact_counts is None else self.exact_counts
        parts = self.exact, self.middles, ones, self.interval_counts
        tables = [np.broadcast_to(part, (len(self), part.shape[-1])) for part in parts]
        points, counts = np.hstack(tables[:2]), np.hstack(tables[2:])
        return np.where(counts > 0, points, self.centre[:, None]), counts

    @cached_property
    def interval_ends(self) -> tuple[Floats, Any]:
        """The ends, once each if all samples share them, and the places of `lower` and `upper`."""
        ends = np.hstack(np.broadcast_arrays(self.lower, self.upper))
        if len(ends) > 1:
            return ends, slice(None)
        distinct, places = np.unique(ends[0], return_inverse=True)
        return distinct[None], places

    @property
    def has_time_zero(self) -> bool:
        return bool(np.any(self.exact[:, :1] == TIME_ZERO))

    @property
    def _typical(self) -> Floats:
        """The exact times, with those of 0 moved up to the next, so that they swamp no mean."""
        if not self.has_time_zero:
            return self.exact
        others = np.where(self.exact == TIME_ZERO, self.last_alive[:, None], self.exact)
        return np.asarray(np.maximum(self.exact, others.min(axis=1, keepdims=True)))

    @cached_property
    def centre(self) -> Floats:
        """The mean of the failures, roughly."""
        sums = total(self._typical, self.exact_counts) + total(self.middles, self.interval_counts)
        return np.broadcast_to(sums / self.failures, len(self))

    @cached_property
    def anchor(self) -> Floats:
        """The time nearest the centre at which the data keep the hazard from 0 and from infinity.

        The centre of wide intervals can lie where every unit has failed, or none.
        """
        inside = np.clip(self.centre, self.first_failed, self.last_alive)
        return np.where(self.is_spread, inside, self.centre)

    @property
    def spread(self) -> Floats:
        """Their standard deviation, widened at need to bring the last survivor near."""
        counts, centre = self.interval_counts, self.centre
        squares = total((self._typical - centre[:, None]) ** 2, self.exact_counts)
        squares = squares + total((self.middles - centre[:, None]) ** 2, counts)
        spread = np.maximum(np.sqrt(squares / self.failures), np.abs(self.last_alive - centre) / 4)
        return np.where((spread > 0) & (spread < np.inf), spread, 1)


_TABLES = [own.name for own in fields(Batch) if own.name != "exact_counts"]


def total(values: Floats, counts: Floats | None) -> Floats:
    """The weighted sum along the last axis, without the BLAS threads that `@` would start."""
    if counts is None:
        return np.asarray(np.einsum("...i->...", values))
    return np.asarray(np.einsum("...i,...i->...", values, counts))


def padded_total(values: Floats, counts: Floats) -> Floats:
    """The same, where a value without a count may be infinite."""
    sums = total(values, counts)
    return total(np.where(counts > 0, values, 0), counts) if np.isnan(sums).any() else sums


def _largest(values: Floats, counts: Floats) -> Floats:
    counted = values if counts.all() else np.where(counts > 0, values, -np.inf)
    return np.asarray(counted.max(axis=1, initial=-np.inf))
