"""Lifetimes as rows with counts, which is all that estimates and fits need, and their checks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wcrte._samples.scheme import MAX_UNITS
from wcrte._utils.arrays import Booleans, Floats, Integers, tail_sums
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.numeric import as_floats


@dataclass(frozen=True, eq=False)
class Rows:
    """Sorted, distinct and read-only, with counts above 0.

    `counts` units failed in (lower, upper], or exactly then if the two are equal. `survivor_counts`
    units were still alive at the times in `survivors`. If some units entered late, `_by_entry` has
    all the rows again, split by their ages at entry: (lower, upper, counts, entry).
    """

    lower: Floats
    upper: Floats
    counts: Integers
    survivors: Floats
    survivor_counts: Integers
    _by_entry: tuple[Floats, Floats, Integers, Floats] | None = None

    def __post_init__(self) -> None:
        for array in self._arrays:
            array.flags.writeable = False

    @property
    def _arrays(self) -> tuple[Any, ...]:
        own = self.lower, self.upper, self.counts, self.survivors, self.survivor_counts
        return (*own, *(self._by_entry or ()))

    @classmethod
    def of(
        cls, lower: Floats, upper: Floats, counts: Integers, entry: Floats | None = None
    ) -> "Rows":
        """From rows in any order, in which a survivor has an infinite upper end.

        A unit was alive at its `entry`, so an interval that starts earlier is cut short there.
        """
        by_entry = None
        if entry is not None and entry[kept := counts > 0].any():
            lower = np.maximum(lower, entry)
            by_entry = _merged_by_entry(lower[kept], upper[kept], counts[kept], entry[kept])
        failed, alive = (counts > 0) & (upper < np.inf), (counts > 0) & (upper == np.inf)
        survivors, _, survivor_counts = _merged(lower[alive], upper[alive], counts[alive])
        failures = _merged(lower[failed], upper[failed], counts[failed])
        return cls(*failures, survivors, survivor_counts, by_entry)

    @classmethod
    def of_sorted(cls, times: Floats, removals: Integers | None = None) -> "Rows":
        """From sorted failure times, which are taken over rather than copied."""
        ones = np.broadcast_to(np.int64(1), times.shape)
        distinct, _, counts = _merged(times, times, ones, is_sorted=True)
        removals = ones[:0] if removals is None else removals
        places = np.flatnonzero(removals)
        left = times[places]
        survivors, _, survivor_counts = _merged(left, left, removals[places], is_sorted=True)
        return cls(distinct, distinct, counts, survivors, survivor_counts)

    @cached_property
    def r(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def n(self) -> int:
        return self.r + int(self.survivor_counts.sum())

    @cached_property
    def is_exact(self) -> bool:
        """Whether every failure has a time, rather than an interval."""
        return self.lower is self.upper or np.array_equal(self.lower, self.upper)

    @property
    def is_censored(self) -> bool:
        """Whether some left alive, other than to go on in a row that enters at that age."""
        if self.entry is None:
            return self.n > self.r
        just_after = np.nextafter(self.survivors, np.inf)
        return bool(np.any(self.net_exits(self.survivors) > self.net_exits(just_after)))

    @property
    def last(self) -> float:
        """The largest finite time."""
        return float(max(self.upper.max(initial=0), self.survivors.max(initial=0)))

    @property
    def entry(self) -> Floats | None:
        """The age at entry in each row of the `table`; None if all were watched from age 0."""
        return self._by_entry and self._by_entry[3]

    @property
    def first_entry(self) -> float:
        return 0.0 if self.entry is None else float(self.entry.min())

    @cached_property
    def entries(self) -> tuple[Floats, Integers]:
        """The distinct ages above 0 at which units entered, and their numbers."""
        if self._by_entry is None:
            return self.lower[:0], self.counts[:0]
        _, _, counts, entry = self._by_entry
        ages, _, counts = _merged(entry[entry > 0], entry[entry > 0], counts[entry > 0])
        return ages, counts

    @cached_property
    def watched(self) -> "Rows":
        """Without the units that left alive as they entered, which say nothing."""
        if self._by_entry is None:
            return self
        lower, upper, counts, entry = self._by_entry
        is_void = (lower == entry) & (upper == np.inf)
        if np.any(entry[~is_void] == 0):  # beside these, which can fail at 0, they were at risk
            is_void &= entry > 0
        return Rows.of(lower, upper, counts * ~is_void, entry) if is_void.any() else self

    def net_exits(self, times: Floats) -> Floats:
        """The units that leave alive at or after each of these times, less those that enter then.

        With the failures from then on, they make the number at risk.
        """
        leaving, entering = (
            np.append(tail_sums(counts * 1.0), 0)[np.searchsorted(ages, times)]
            for ages, counts in ((self.survivors, self.survivor_counts), self.entries)
        )
        return np.asarray(leaving - entering)

    def after(self, age: float) -> "Rows":
        """As if no unit had been watched before this age. An age of 0 keeps every unit."""
        if age <= self.first_entry:
            return self
        assert self.is_exact
        lower, upper, counts = self.table()
        entry = np.zeros(len(lower)) if self.entry is None else self.entry
        return Rows.of(lower, upper, counts * (lower > age), np.maximum(entry, age))

    def entered_before(self, age: float) -> "Rows":
        assert self.entry is not None
        lower, upper, counts = self.table()
        return Rows.of(lower, upper, counts * (self.entry < age), self.entry)

    def table(self) -> tuple[Floats, Floats, Integers]:
        """What `of` takes before `entry`, in order of time, with failures before survivors."""
        if self._by_entry is not None:
            return self._by_entry[:3]
        lower = np.concatenate([self.lower, self.survivors])
        upper = np.concatenate([self.upper, np.full(len(self.survivors), np.inf)])
        order = np.argsort(lower, kind="stable")
        return (
            lower[order],
            upper[order],
            np.concatenate([self.counts, self.survivor_counts])[order],
        )

    def ended_at(self, edge: float, is_late: Booleans) -> "Rows":
        """As if observation had ended at `edge`, so that the failures that are late go unseen."""
        assert self.entry is None
        survivors = np.minimum(self.survivors, edge)
        return Rows.of(
            np.append(np.where(is_late, edge, self.lower), survivors),
            np.append(np.where(is_late, np.inf, self.upper), np.full(len(survivors), np.inf)),
            np.append(self.counts, self.survivor_counts),
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Rows)
            and len(self._arrays) == len(other._arrays)
            and all(map(np.array_equal, self._arrays, other._arrays))
        )


def fault_at(time: float, is_failure: bool, message: str) -> InputError:
    """An error about the rows at one time, to which a reader can add their line."""
    error = InputError(message)
    vars(error)["_fault"] = (time, is_failure)
    return error


def time_at_fault(error: InputError) -> tuple[float, bool] | None:
    fault: tuple[float, bool] | None = vars(error).get("_fault")
    return fault


def _merged(
    lower: Floats, upper: Floats, counts: Integers, is_sorted: bool = False
) -> tuple[Floats, Floats, Integers]:
    if not is_sorted:
        order = np.argsort(lower) if np.array_equal(lower, upper) else np.lexsort((upper, lower))
        lower, upper, counts = lower[order], upper[order], counts[order]
    changes = (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])
    if changes.all():
        return lower, upper, counts
    starts = np.flatnonzero(np.append(True, changes))
    return lower[starts], upper[starts], np.add.reduceat(counts, starts)


def _merged_by_entry(
    lower: Floats, upper: Floats, counts: Integers, entry: Floats
) -> tuple[Floats, Floats, Integers, Floats]:
    order = np.lexsort((entry, upper, lower))
    keys = np.stack([lower[order], upper[order], entry[order]])
    starts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
    lower, upper, entry = keys[:, starts]
    return lower, upper, np.add.reduceat(counts[order], starts), entry


def _column(values: Any, name: str, like: Floats | None = None) -> Floats:
    """One number for each row."""
    array = np.atleast_1d(as_floats(values, name))
    if array.ndim != 1 or (like is not None and array.shape != like.shape):
        wanted = "one entry for each row" + ("" if like is None else f", {len(like):,} in all")
        raise InputError(f"`{name}` needs {wanted}, but has {' by '.join(map(str, array.shape))}.")
    return array


def _refuse_rows(wrong: Booleans, values: Floats, complaint: str) -> None:
    if wrong.any():
        found = "missing" if np.isnan(values[wrong][0]) else f"{values[wrong][0]:g}"
        raise InputError(f"{complaint}, but entry {wrong.argmax() + 1} is {found}.")


def checked_times(values: Any, name: str) -> Floats:
    times = _column(values, name)
    if np.isnan(times).any():
        raise InputError(f"`{name}` is missing at entry {np.isnan(times).argmax() + 1}.")
    _refuse_rows((times < 0) | np.isinf(times), times, f"`{name}` must be finite and not negative")
    return times


def checked_counts(counts: Any, like: Floats) -> Integers:
    if counts is None:
        return np.ones(len(like), dtype=np.int64)
    values = _column(counts, "counts", like)
    whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values))
    _refuse_rows(~whole, values, "`counts` must hold whole numbers of at least 0")
    if values.sum() > MAX_UNITS:
        raise LimitError(f"`counts` adds up to more than the limit of {MAX_UNITS:,} units.")
    return values.astype(np.int64)


def checked_status(status: Any, like: Floats) -> Booleans:
    if np.any(absent := pd.isna(np.ravel(status))):
        raise InputError(f"`status` is missing at entry {absent.argmax() + 1}.")
    is_logical = pd.api.types.infer_dtype(np.ravel(status), skipna=False) == "boolean"
    codes = _column(np.asarray(status, dtype=float) if is_logical else status, "status", like)
    _refuse_rows(
        (codes != 0) & (codes != 1), codes, "`status` must be 1 for a failure or 0 for a withdrawal"
    )
    return np.asarray(codes == 1)


def checked_intervals(lower: Any, upper: Any) -> tuple[Floats, Floats]:
    low = _column(lower, "lower")
    high = _column(upper, "upper", low)
    if (blank := np.isnan(low) & np.isnan(high)).any():
        raise InputError(f"Row {blank.argmax() + 1} has neither a `lower` nor an `upper` end.")
    low = np.where(np.isnan(low) | (low == -np.inf), 0, low)
    high = np.where(np.isnan(high), np.inf, high)
    for wrong, fault in (
        ((low < 0) | (high < 0), "is negative, but lifetimes are at least 0"),
        (np.isinf(low), "starts at infinity"),
        (low > high, "is reversed: `lower` must not exceed `upper`"),
    ):
        if wrong.any():
            row = wrong.argmax()
            raise InputError(
                f"The interval in row {row + 1}, ({low[row]:g}, {high[row]:g}), {fault}."
            )
    return low, high


def entry_fault(entry: Floats, lower: Floats, upper: Floats) -> tuple[int, str] | None:
    """The first row that cannot have entered at its age, and why."""
    last = np.where(upper < np.inf, upper, lower)
    is_instant = (upper == entry) & (entry > 0)
    if not (wrong := (last < entry) | is_instant).any():
        return None
    row = int(wrong.argmax())
    if is_instant[row]:
        return row, (
            f"the unit had failed by {upper[row]:g}, its age at entry, so it was never at risk. If "
            "the ages were rounded and it failed soon after, give a later time or an interval. "
            "Leave the row out only if it had failed before it came under observation."
        )
    return row, (
        f"the unit left at {last[row]:g}, before its entry at {entry[row]:g}. Both must be ages, "
        "counted from the same origin."
    )


def checked_entry(entry: Any, lower: Floats, upper: Floats) -> Floats | None:
    """One age may stand for all the rows."""
    if entry is None:
        return None
    ages = checked_times(entry, "entry")
    ages = np.full(len(lower), ages[0]) if np.ndim(entry) == 0 else _column(ages, "entry", lower)
    if fault := entry_fault(ages, lower, upper):
        raise InputError(f"In row {fault[0] + 1} {fault[1]}")
    return ages
