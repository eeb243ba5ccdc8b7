"""The quantity that is estimated, and what its estimate is computed from for each kind of data."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from wcrte._estimation.steps import Steps
from wcrte._estimation.turnbull_integral import TurnbullIntegral
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import ESTIMATORS, Estimator
from wcrte._measures.measure import checked_range
from wcrte._samples.curves import curve_of, curve_rows, risk_sets
from wcrte._samples.late_entry import RiskSets, exactly
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

FEWEST_FAILURES = 3  # for a standard error


@dataclass(frozen=True)
class Target:
    """The measure of the units alive at `age`, up to `until`.

    With `until` None, the integral of a censored sample ends at its last failure.
    """

    measure: Measure
    age: float = 0.0
    until: float | None = None

    @classmethod
    def of(cls, measure: Measure, age: Any, until: Any) -> "Target":
        start, end = checked_range(age, until)
        return cls(measure, start, None if until is None else end)

    def from_entry(self, first: float) -> "Target":
        """From the age at which observation began, where the user gave no `age`."""
        if self.until is not None and self.until <= first:
            raise InputError(
                f"`until` is {self.until:g}, but with late entry the measure starts at {first:g}."
            )
        return replace(self, age=first)

    def end(self, last: float, reaches_zero: bool) -> float:
        """`until`, or inf without one, for a curve that is known up to the time `last`."""
        if self.until is not None and self.until > last and not reaches_zero:
            raise InputError(
                f"`until` is {self.until:.10g}, but the data say nothing of the lifetimes beyond "
                f"{last:.10g}. Give an `until` no later than that, or extrapolate with a fitted "
                f"family{f' and an `age` of {exactly(self.age)}' * bool(self.age)}."
            )
        return np.inf if self.until is None else self.until

    def require_range(self, largest: Floats | float) -> None:
        times = np.minimum(np.ravel(largest), self.until or np.inf)
        times = times[times > 0]
        digits = self.measure.power * np.log10(times)
        if (extreme := times[(digits > 300) | (digits < -280)]).size:
            raise InputError(
                f"`x` reaches {extreme[0]:g}, whose power {self.measure.power:g} is beyond "
                "floating point. Change the unit."
            )

    def __str__(self) -> str:
        age = f" at age {self.age:g}" if self.age else ""
        until = "" if self.until in (None, np.inf) else f" up to {self.until:g}"
        return f"{self.measure}{age}{until}"


@dataclass(frozen=True, eq=False)
class Integral(ABC):
    """Of one sample, or of several with one design. `until` is inf if it ends with the steps."""

    target: Target
    until: float
    is_censored: bool
    late_entry: RiskSets | None = field(default=None, kw_only=True)

    @property
    def cautions(self) -> list[str]:
        """Where late entry leaves too few at risk. The messages are not yet spelled."""
        return self.late_entry.cautions(self.target.until) if self.late_entry else []

    @property
    def is_whole(self) -> bool:
        """Whether it estimates the integral to infinity."""
        return self.target.until == np.inf or (self.target.until is None and not self.is_censored)

    @property
    def is_bounded(self) -> bool:
        """Whether `until` was fixed, and some units outlive it."""
        return self.until < np.inf and not (self.reaches_zero and self.last_failure <= self.until)

    @property
    @abstractmethod
    def reaches_zero(self) -> bool: ...

    @property
    @abstractmethod
    def plug_in(self) -> tuple[Floats, Floats]:
        """The integral of the estimated curve, and its standard error."""

    @property
    @abstractmethod
    def last_failure(self) -> Floats: ...

    @property
    @abstractmethod
    def units(self) -> float:
        """The most at risk at a failure: without late entry, at the first."""

    @property
    @abstractmethod
    def failures(self) -> int:
        """The number after `age`."""

    @abstractmethod
    def single_failures(self) -> Steps | None:
        """A step for each failure, if the numbers at risk are known."""

    @abstractmethod
    def beyond(self, few: int) -> Floats:
        """The part of the plug-in estimate from where at most `few` units are left."""

    @abstractmethod
    def failures_within(self) -> Floats:
        """The number of failures from `age` to `until`."""

    @property
    def value(self) -> Floats:
        return self.plug_in[0]

    @property
    def range(self) -> tuple[Floats, Floats]:
        return self.value, self.value

    @property
    def upper_limit(self) -> Floats:
        if self.target.until is None:
            return self.last_failure
        return np.full_like(self.last_failure, self.target.until)

    def samples(self) -> Iterator["Integral"]:
        """One for each sample."""
        yield self


@dataclass(frozen=True, eq=False)
class OfSteps(Integral):
    """Exact failure times, however the sample was censored."""

    @property
    @abstractmethod
    def steps(self) -> Steps: ...

    @property
    def reaches_zero(self) -> bool:
        return self.steps.reaches_zero

    @cached_property
    def plug_in(self) -> tuple[Floats, Floats]:
        value, error = self.steps.value_and_error(self.target.measure, self.until)
        return value, error if self.failures >= FEWEST_FAILURES else np.full_like(error, np.nan)

    @property
    def last_failure(self) -> Floats:
        return self.steps.times[..., -1]

    @property
    def units(self) -> float:
        return float(self.steps.at_risk.max())

    @property
    def failures(self) -> int:
        return self.steps.r

    def single_failures(self) -> Steps:
        return self.steps.one_by_one()

    def beyond(self, few: int) -> Floats:
        return self.steps.beyond(few, self.target.measure, self.until)

    def failures_within(self) -> Floats:
        within = self.steps.times <= self.until
        return np.asarray(
            np.broadcast_to(self.steps.failures, within.shape).sum(axis=-1, where=within)
        )


@dataclass(frozen=True, eq=False)
class OfCounts(OfSteps):
    """One sample, with a step for each distinct time."""

    counted: Steps

    @property
    def steps(self) -> Steps:
        return self.counted


@dataclass(frozen=True, eq=False)
class OfOrderStatistics(OfSteps):
    """Complete or progressive samples as sorted rows, which any estimator can take."""

    times: Floats
    spec: Estimator

    @cached_property
    def value(self) -> Floats:
        # Up to `until`, the measure of X is the whole measure of min(X, until).
        return self.spec(self.times if self.until == np.inf else np.minimum(self.times, self.until))

    @cached_property
    def steps(self) -> Steps:
        return Steps.of_design(self.times, self.spec.design, self.positions == "E(U)")

    @property
    def positions(self) -> str:
        is_curve = ESTIMATORS[self.spec.name].under_any_censoring == self.spec.name
        return "Kaplan-Meier" if is_curve else self.spec.positions

    @property
    def last_failure(self) -> Floats:
        return self.times[..., -1]

    def samples(self) -> Iterator[Integral]:
        return (replace(self, times=row) for row in self.times)


@dataclass(frozen=True, eq=False)
class OfIntervals(Integral):
    """One sample with failures that were rounded, or found at inspections."""

    turnbull: TurnbullIntegral
    counted: Steps | None
    rows: Rows

    @property
    def reaches_zero(self) -> bool:
        return self.turnbull.curve.reaches_zero

    @property
    def value(self) -> Floats:
        return np.asarray(self.turnbull.terms.sum())

    @property
    def plug_in(self) -> tuple[Floats, Floats]:
        has_error = self.failures >= FEWEST_FAILURES and not self.is_unresolved
        return self.value, np.asarray(self.turnbull.error if has_error else np.nan)

    @property
    def is_unresolved(self) -> bool:
        """Whether the value comes from the even spread alone, as when all intervals overlap."""
        return self.failures >= FEWEST_FAILURES and not self.turnbull.error > 0

    @property
    def range(self) -> tuple[Floats, Floats]:
        least, greatest = self.turnbull.range
        return np.minimum(least, self.value), np.maximum(greatest, self.value)

    @property
    def bias_allowance(self) -> Floats:
        """How far below and above the value the true curve's integral may be centred.

        Narrow steps lean little, and both ways, but one wide step can lean all the way.
        """
        below, above = self.turnbull.widest_leanings
        if self.counted is None:
            above += self.turnbull.loss_to_noise + self._lost_tails()
        return np.array([below, above])

    def _lost_tails(self) -> float:
        """Where intervals overlap, the curve is at 1 and at 0 over times when the truth is not.

        Each of those stretches is given half the mass of the step beside it.
        """
        curve, measure, age = self.turnbull.curve, self.target.measure, self.target.age
        seen = np.append(self.rows.lower, self.rows.survivors)
        first = min(seen[seen > 0].min(initial=np.inf), curve.lower[0])
        last = curve.last if curve.reaches_zero else curve.upper[-1]
        ends = np.clip([first, curve.lower[0], curve.upper[-1], last], age, self.until)
        shares = curve.masses[[0, -1]] / 2 / [1, curve.at(age) if age else 1]
        hazards = -np.log([1 - shares[0], min(shares[1], 1 / 2)])
        return float(measure.spacings(ends)[::2] @ measure.kernel(hazards))

    @property
    def last_failure(self) -> Floats:
        return self.turnbull.upper[..., -1]

    @cached_property
    def _at_risk(self) -> Floats:
        if self.counted:
            return self.counted.at_risk
        before = np.append(1, self.turnbull.curve.survival)[self.turnbull.first : -1]
        return np.asarray(self.rows.n * before)

    @property
    def units(self) -> float:
        return float(self._at_risk[0])

    @property
    def failures(self) -> int:
        return int(self.rows.counts[self.rows.upper > (self.target.age or -1)].sum())

    def single_failures(self) -> Steps | None:
        return self.counted and self.counted.one_by_one(self.turnbull.lower)

    def beyond(self, few: int) -> Floats:
        return np.asarray(self.turnbull.terms[self._at_risk <= few].sum())

    def failures_within(self) -> Floats:
        return np.asarray(self.failures - self.rows.counts[self.rows.lower > self.until].sum())


def integral_of_curve(sample: Sample, target: Target, is_expected: bool = False) -> Integral:
    """From the rows of any sample, without expanding their counts."""
    sets = risk_sets(sample, target.age)
    rows = sets.unbroken(target.until) if sets else curve_rows(sample)
    curve, is_censored = curve_of(rows), rows.is_censored or bool(sets and sets.is_broken)
    if not curve.upper.size or (target.age and curve.upper[-1] <= target.age):
        when = f" after the `age` of {target.age:g}" if target.age and sample.r else ""
        raise InputError(f"The sample has no failure{when}, so there is nothing to estimate from.")
    until = target.end(curve.last, curve.reaches_zero)
    stop = float(curve.upper[-1] if until == np.inf or curve.reaches_zero else until)
    target.require_range(stop)
    steps = Steps.of_curve(curve, rows, target.age)
    if rows.is_exact and steps:
        steps = replace(steps, is_expected=is_expected)
        return OfCounts(target, until, is_censored, steps, late_entry=sets)
    turnbull = TurnbullIntegral(curve, target.measure, target.age, min(stop, until))
    until = stop if until == np.inf and not curve.reaches_zero else until
    return OfIntervals(target, until, is_censored, turnbull, steps, rows)


def spread_integral(integral: Integral) -> Integral | None:
    """With late entry, the reading in which the early hazard does not wait for the failures."""
    if not (isinstance(integral, OfCounts) and integral.late_entry):
        return None
    steps = integral.steps.spread_early(integral.late_entry)
    return None if steps is None else replace(integral, counted=steps)


def actuarial_integral(sample: Sample, integral: Integral) -> Integral | None:
    """With the survivors that tie with failures leaving mid-cell, if that moves it by much."""
    if not (isinstance(integral, OfIntervals) and sample.resolution):
        return None
    if (rows := curve_rows(sample, is_actuarial=True)) == curve_rows(sample):
        return None
    other = integral_of_curve(assembled(rows), integral.target)
    return other if abs(other.value - integral.value) > integral.turnbull.error / 2 else None
