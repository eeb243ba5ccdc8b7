"""The ages over which a sample with late entry has a survival curve.

Its numbers at risk rise as well as fall. The curve cannot cross an age at which they run out, and
says little where they are still very small.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats, Integers, tail_sums
from wcrte._utils.errors import InputError

_FEW_AT_RISK = 10, 30  # the bounds on the root of the greatest later number, which counts as few
_MUCH_HAZARD = 0.1
_FIRST_FAILURES = 5  # which give the early rate of failure


@dataclass(frozen=True, eq=False)
class RiskSets:
    """Of the units alive at `start`. In (ages[j], ages[j + 1]], `at_risk[j]` of them are watched.

    At the end of that span, `failures[j]` fail.
    """

    rows: Rows
    start: float
    ages: Floats
    at_risk: Floats
    failures: Floats

    @classmethod
    def of(cls, rows: Rows, age: float | None = None) -> "RiskSets":
        """By default from the first entry."""
        start = rows.first_entry if age is None else age
        if start < rows.first_entry:
            raise InputError(
                f"`age` is {_exactly(start)}, but no unit was watched before "
                f"{_exactly(rows.first_entry)}. Give an `age` of at least that, or extrapolate "
                "with a fitted family."
            )
        rows = rows.after(start)
        ages = np.unique(np.concatenate([[start], rows.entries[0], rows.lower, rows.survivors]))
        failures = np.bincount(np.searchsorted(ages, rows.lower), rows.counts, len(ages)) * 1.0
        at_risk = tail_sums(failures) + rows.net_exits(ages)
        return cls(rows, start, ages, at_risk[1:], failures[1:])

    @cached_property
    def _stretches(self) -> Integers:
        """Numbers the spans. A new stretch begins once none is at risk, or all at risk fail."""
        is_spent = self.at_risk == self.failures
        return np.asarray(np.cumsum(is_spent) - (is_spent & (self.at_risk > 0)))

    @cached_property
    def _main(self) -> int:
        """The first span of the stretch with the most failures."""
        watched = np.flatnonzero(self.at_risk)
        stretches = self._stretches[watched]
        totals = np.bincount(stretches, self.failures[watched])[stretches]
        return int(watched[totals.argmax()]) if watched.size else 0

    @property
    def end(self) -> float:
        """Where the units at risk first run out."""
        return float(self.ages[np.searchsorted(self._stretches, 1)])

    @property
    def is_broken(self) -> bool:
        """Whether more units enter after that."""
        return self.end < float(self.ages[-1])

    @cached_property
    def _thin_until(self) -> float | None:
        """The end of the early spans with few at risk, if they have a failure or may hide some."""
        spans = slice(np.searchsorted(self._stretches, 1))
        at_risk, widths = self.at_risk[spans], np.diff(self.ages)[spans]
        if not (failed := np.cumsum(self.failures[spans])).any():
            return None
        most_later = np.maximum.accumulate(at_risk[::-1])[::-1]
        is_thin = at_risk < np.minimum(np.sqrt(most_later).clip(*_FEW_AT_RISK), most_later / 2)
        is_thin &= failed - self.failures[spans] < failed[-1] / 2
        first = slice(np.searchsorted(failed, min(_FIRST_FAILURES, failed[-1])) + 1)
        rate = failed[first][-1] / (at_risk[first] @ widths[first])
        if not self.failures[spans] @ is_thin and rate * (widths @ is_thin) < _MUCH_HAZARD:
            return None
        return float(self.ages[np.flatnonzero(is_thin)[-1] + 1])

    @cached_property
    def usable_age(self) -> float:
        """The first from `start` on with enough at risk, short of leaving no failure."""
        later = float(self.ages[self._main]) if self._main else self._thin_until
        if later is None or 0 < self.rows.lower.max(initial=0) <= later:
            return self.start
        return RiskSets.of(self.rows, later).usable_age

    def unbroken(self, until: float | None = None) -> Rows:
        """The rows up to `end`. That must reach `until`, or without one hold the main stretch."""
        if not self.is_broken:
            return self.rows
        if self._main if until is None else until > self.end:
            ways = [f"an `age` of {_exactly(self.usable_age)} or more"] * bool(self._main)
            ways += [f"an `until` of at most {_exactly(self.end)}"] * (self.end > self.start)
            raise InputError(
                f"{self._gap}, so the survival curve cannot go on from there. Give "
                f"{', or '.join(ways)}. A fitted family uses all the units."
            )
        return self.rows.entered_before(self.end)

    @property
    def _gap(self) -> str:
        entries = self.rows.entries[0]
        resumed = entries[np.searchsorted(entries, self.end)]
        return f"No unit is left at risk at {self.end:g}, though others enter from {resumed:g} on"

    def cautions(self, until: float | None = None) -> list[str]:
        """Messages, not yet spelled, for a curve that `unbroken` allows."""
        said = []
        if self._thin_until is not None:
            advice = f" Give an `age` of {_exactly(self.usable_age)} or more."
            said.append(
                f"Few units are at risk at some ages before {self._thin_until:g}, so the survival "
                f"curve from {self.start:g} on, and all that rests on it, can be far off."
                + advice
                * (self.usable_age > self.start)
            )
        if self.is_broken and until is None:
            said.append(f"{self._gap}. The survival curve ends there, and leaves them out.")
        return said


def _exactly(age: float) -> str:
    """An age to be typed back must not be rounded to one before an entry."""
    return repr(float(age)).removesuffix(".0")
