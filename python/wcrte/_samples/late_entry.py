"""The ages over which a sample with late entry has a survival curve.

Its numbers at risk rise as well as fall. The curve cannot cross an age at which they run out, and
says little across ages at which they are very small.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Booleans, Floats, Integers, tail_sums
from wcrte._utils.errors import InputError

_FEW_AT_RISK = 10, 30  # the bounds on the root of the greatest later number, which counts as few
_MUCH_HAZARD = 0.1
_NEAR_FAILURES = 5  # on each side of a span, which give its rate of failure
_WAVERING = 5  # units, by which a dwindling risk set can rise by chance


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
                f"`age` is {exactly(start)}, but no unit was watched before "
                f"{exactly(rows.first_entry)}. Give an `age` of at least that, or extrapolate "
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
    def _thin(self) -> tuple[Booleans, Booleans]:
        """The spans with few at risk and more later: early ones, and dips after many failures."""
        at_risk = self.at_risk * (self._stretches == 0)
        failed = np.cumsum(self.failures * (at_risk > 0))
        before, total = failed - self.failures, failed.max(initial=0)
        most_later = np.maximum.accumulate(at_risk[::-1])[::-1]
        is_thin = at_risk < np.minimum(np.sqrt(most_later).clip(*_FEW_AT_RISK), most_later / 2)
        is_thin &= total > 0
        much_more = 2 * at_risk + _WAVERING
        has_fallen = is_thin & (np.maximum.accumulate(at_risk) > much_more)
        has_fallen &= before >= max(total / 5, _NEAR_FAILURES)
        is_late = np.logical_or.accumulate(has_fallen | (before >= total / 2))
        return is_thin & ~is_late, is_thin & is_late & (most_later > much_more)

    def _extent(self, is_thin: Booleans, until: float) -> tuple[float, float] | None:
        """Of those spans before `until`, if they have a failure or may hide some."""
        spans = np.flatnonzero(is_thin & (self.ages[:-1] < until))
        if not spans.size:
            return None
        amounts = np.stack([self.failures, self.at_risk * np.diff(self.ages)])
        failed, exposure = np.pad(amounts[:, self._stretches == 0].cumsum(1), ((0, 0), (1, 0)))
        first = np.searchsorted(failed[1:], failed[spans] - _NEAR_FAILURES, "right")
        last = np.searchsorted(failed, np.minimum(failed[spans] + _NEAR_FAILURES, failed[-1]))
        rates = (failed[last] - failed[first]) / (exposure[last] - exposure[first])
        hazard = rates @ np.diff(np.minimum(self.ages, until))[spans]
        if not self.failures[spans].any() and hazard < _MUCH_HAZARD:
            return None
        return float(self.ages[spans[0]]), float(self.ages[spans[-1] + 1])

    def dip(self, until: float = np.inf) -> tuple[float, float] | None:
        """From where to where few are at risk, too late to start the curve after that."""
        return self._extent(self._thin[1], until)

    @cached_property
    def usable_age(self) -> float:
        """The first from `start` on with enough at risk, short of leaving no failure."""
        if self._main:
            return self._usable_from(float(self.ages[self._main]))
        early = self._extent(self._thin[0], np.inf)
        return self._usable_from(early[1]) if early else self.start

    def _usable_from(self, age: float) -> float:
        if 0 < self.rows.lower.max(initial=0) <= age:
            return self.start
        return RiskSets.of(self.rows, age).usable_age

    def unbroken(self, until: float | None = None) -> Rows:
        """The rows up to `end`. That must reach `until`, or without one hold the main stretch."""
        if not self.is_broken:
            return self.rows
        has_curve = self.end > self.start and bool(np.any(self.rows.lower <= self.end))
        is_past = until is not None and until > self.end
        if (self._main and (until is None or not has_curve)) or (is_past and has_curve):
            age = self.usable_age if self._main else self.start
            raise InputError(
                f"{self._gap}, so the survival curve cannot go on from there."
                f"{self._advice(age, self.end, until)} A fitted family uses all the units."
            )
        return self.rows.entered_before(self.end)

    def _advice(self, age: float, end: float, until: float | None) -> str:
        """To start at `age` or to stop at `end`, where that would leave something to estimate."""
        later = " and a later `until`" * (until is not None and until <= age)
        ways = [f"an `age` of {exactly(age)} or more{later}"] * (age > self.start)
        ways += [f"an `until` of at most {exactly(end)}"] * bool(np.any(self.rows.lower < end))
        return f" Take the estimate with {', or '.join(ways)}." * bool(ways)

    @property
    def _gap(self) -> str:
        entries = self.rows.entries[0]
        resumed = entries[np.searchsorted(entries, self.end)]
        return f"No unit is left at risk at {self.end:g}, though others enter from {resumed:g} on"

    def cautions(self, until: float | None = None) -> list[str]:
        """Messages, not yet spelled, for a curve that `unbroken` allows.

        It is used up to `until`, or else up to its last failure.
        """
        said, stop = [], until or self.rows.lower[self.rows.lower <= self.end].max(initial=0)
        if early := self._extent(self._thin[0], until or np.inf):
            said.append(
                f"Few units are at risk at some ages before {early[1]:g}, so the survival "
                f"curve from {self.start:g} on, and all that rests on it, can be far off."
                + self._advice(self.usable_age, self.start, until)
            )
        if dip := self.dip(stop):
            age = self._usable_from(dip[1])
            said.append(
                f"Few units are at risk at some ages from {dip[0]:g} to {dip[1]:g}, so the "
                f"survival curve after {dip[0]:g}, and all that rests on it, can be far off."
                + self._advice(age if age < stop else self.start, dip[0], until)
            )
        if self.is_broken and (until is None or until > self.end):
            said.append(f"{self._gap}. The survival curve ends there, and leaves them out.")
        return said


def exactly(age: float) -> str:
    """An age to be typed back must not be rounded to one before an entry."""
    return repr(float(age)).removesuffix(".0")
