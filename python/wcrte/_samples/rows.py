"""Lifetimes as rows with counts, which is all that estimates and fits need, and their checks."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wcrte._samples.scheme import MAX_UNITS
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.numeric import as_floats


@dataclass(frozen=True, eq=False)
class Rows:
    """Sorted, distinct and read-only, with counts above 0.

    `counts` units failed in (lower, upper], or exactly then if the two are equal. `survivor_counts`
    units were still alive at the times in `survivors`.
    """

    lower: Floats
    upper: Floats
    counts: Integers
    survivors: Floats
    survivor_counts: Integers

    def __post_init__(self) -> None:
        for field in fields(self):
            getattr(self, field.name).flags.writeable = False

    @classmethod
    def of(cls, lower: Floats, upper: Floats, counts: Integers) -> "Rows":
        """From rows in any order, in which a survivor has an infinite upper end."""
        failed, alive = (counts > 0) & (upper < np.inf), (counts > 0) & (upper == np.inf)
        survivors, _, survivor_counts = _merged(lower[alive], upper[alive], counts[alive])
        return cls(
            *_merged(lower[failed], upper[failed], counts[failed]), survivors, survivor_counts
        )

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
    def last(self) -> float:
        """The largest finite time."""
        return float(max(self.upper.max(initial=0), self.survivors.max(initial=0)))

    def table(self) -> tuple[Floats, Floats, Integers]:
        """What `of` takes, in order of time, with failures before the survivors they tie with."""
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
        survivors = np.minimum(self.survivors, edge)
        return Rows.of(
            np.append(np.where(is_late, edge, self.lower), survivors),
            np.append(np.where(is_late, np.inf, self.upper), np.full(len(survivors), np.inf)),
            np.append(self.counts, self.survivor_counts),
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name))
            for field in fields(self)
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
