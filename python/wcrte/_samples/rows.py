"""Lifetimes as rows with counts, which is all that estimates and fits need."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError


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
