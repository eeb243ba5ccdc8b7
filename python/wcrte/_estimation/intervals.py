"""The methods of confidence intervals, which of them suits a sample, and when to distrust them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wcrte._estimation import resampling
from wcrte._estimation.integrals import Integral, OfIntervals, OfSteps, spread_integral
from wcrte._estimation.resampling import Limits
from wcrte._families.family import Family
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import spelled

LARGEST_RESAMPLED = 10_000
METHODS = {
    "smoothed": "smoothed bootstrap, studentised on the log scale",
    "cloglog": "t approximation on the complementary log-log scale",
    "fiducial": "fiducial simulation of the hazards, for the integral up to the last failure",
    "bootstrap": "studentised bootstrap on the log scale",
    "log": "normal approximation on the log scale",
    "asymptotic": "normal approximation",
    "fitted": "simulation from the fitted {family} family, for the integral up to the last failure",
}
_SIMULATED = ("smoothed", "fiducial", "bootstrap", "fitted")
_ENOUGH_FAILURES = 5


def best_method(integral: Integral) -> str:
    """For one sample. docs/estimation.md has the coverage behind this choice."""
    if _overlaps(integral):
        return "log"
    if integral.is_bounded:
        return "cloglog"
    if integral.failures > LARGEST_RESAMPLED:
        return "log"
    return "smoothed" if obstacle("fiducial", integral) else "fiducial"


def _overlaps(integral: Integral) -> bool:
    return isinstance(integral, OfIntervals) and integral.counted is None


def obstacle(method: str, integral: Integral, is_progressive: bool = False) -> str | None:
    """What the method does not apply to, if this sample is such."""
    target = integral.target
    if method == "smoothed" and _overlaps(integral):
        return "failure intervals that overlap"
    if method == "cloglog" and integral.is_whole:
        return "the whole measure, without `until`"
    if method in ("bootstrap", "fitted", "fiducial") and not isinstance(integral, OfSteps):
        return "rounded or inspected times"
    if method in ("bootstrap", "fitted") and integral.late_entry:
        return "a sample with late entry"
    if method == "bootstrap" and integral.is_censored:
        return "a censored sample"
    if method in ("fitted", "fiducial") and not integral.is_censored:
        return "a sample without censoring" if integral.late_entry else "a complete sample"
    if method in ("fitted", "fiducial") and target.until is not None:
        return "an estimate with `until`"
    if method == "fitted" and not is_progressive:
        return "a sample without a progressive scheme"
    if method == "fitted" and target.age:
        return "an estimate with `age`"
    return None


def _ceiling(integral: Integral) -> float:
    return integral.target.measure.ceiling(integral.target.age, integral.until)


@dataclass(frozen=True)
class Method:
    """One of `METHODS`, with what its simulation needs.

    With `allows_for_bias`, which "auto" has, limits from Turnbull's curve are moved outwards,
    and with late entry they also hold those of `spread_integral`.
    """

    name: str
    level: float
    count: int
    seed: int
    stream: int = 0
    family: Family | None = None
    allows_for_bias: bool = True

    def limits(self, integrals: list[Integral]) -> Limits:
        """The outermost, over the ways to read one sample.

        They hold each integral wherever in their intervals the failures may lie.
        """
        if self.name in _SIMULATED:
            resampling.require_enough(self.count, self.level)
        each = [self._with_allowance(self._limits(one), one) for one in integrals]
        if self.allows_for_bias and (spread := spread_integral(integrals[0])):
            each.append(replace(self, name="log" if spread.is_whole else "cloglog")._limits(spread))
        ranges = np.ravel([one.range for one in integrals if isinstance(one, OfIntervals)])
        least, greatest = ranges.min(initial=np.inf), ranges.max(initial=-np.inf)

        def limits(scores: Floats) -> Floats:
            with np.errstate(over="ignore"):
                found = np.array([one(scores) for one in each])
            low, high = (
                np.fmin.reduce(found, initial=least),
                np.fmax.reduce(found, initial=greatest),
            )
            return np.asarray(np.select([scores < 0, scores > 0], [low, high], found[0]))

        return limits

    def ends(self, limits: Limits, integral: Integral) -> tuple[Floats, Floats]:
        """The interval, and the Monte Carlo standard errors of its ends."""
        tail = (1 - self.level) / 2
        scores = special.ndtri(tail) * np.array([1, -1])
        ends, value = limits(scores), float(integral.plug_in[0])
        if self.name not in _SIMULATED:
            return ends, np.zeros(2)
        if self.name in ("smoothed", "fiducial"):
            ends = np.array([min(ends[0], value), max(ends[1], value)])
        # The share of the replicates beyond an end is binomial. This is its error as a score.
        shift = math.sqrt(2 * math.pi * tail * (1 - tail) / self.count) * np.exp(scores**2 / 2)
        with np.errstate(invalid="ignore"):
            errors = (limits(scores + shift) - limits(scores - shift)) / 2
        return ends, np.where(np.isnan(errors), 0, errors)

    def _with_allowance(self, limits: Limits, integral: Integral) -> Limits:
        if not (self.allows_for_bias and isinstance(integral, OfIntervals)):
            return limits
        (below, above), ceiling = integral.bias_allowance / integral.value, _ceiling(integral)

        def moved(scores: Floats) -> Floats:
            # Where intervals overlap, the standard error rests on the few steps of the curve.
            reach = (
                _student(scores, len(integral.turnbull.upper)) if _overlaps(integral) else scores
            )
            factors = np.select([scores < 0, scores > 0], [1 - below, 1 + above], 1)
            return np.asarray(np.minimum(limits(reach) * factors, ceiling))

        return moved

    def _limits(self, integral: Integral) -> Limits:
        (value, error), target = map(float, integral.plug_in), integral.target
        run = self.count, self.seed
        if self.name == "asymptotic":
            return lambda scores: integral.value + scores * error
        if self.name == "cloglog":
            most = target.measure.ceiling(target.age, np.asarray(integral.upper_limit).item())
            return _cloglog(value, error, most, max(integral.units - 1, 1))
        steps = integral.single_failures() if self.name in _SIMULATED else None
        if steps and self.name == "bootstrap":
            times = np.minimum(steps.times, integral.until)
            return resampling.bootstrap_limits(times, target.measure, *run)
        if steps and self.name == "fitted" and self.family:
            return resampling.fitted_limits(steps, target.measure, self.family, *run)
        if steps and self.name == "fiducial":
            return resampling.fiducial_limits(steps, target, *run)
        pivots = resampling.smoothed_pivots(integral, steps, *run, self.stream) if steps else None
        ceiling = _ceiling(integral)

        def limits(scores: Floats) -> Floats:
            reach = scores if pivots is None else -pivots(-scores)
            return np.asarray(np.minimum(value * np.exp(reach * np.divide(error, value)), ceiling))

        return limits


def _cloglog(value: float, error: float, ceiling: float, freedom: float) -> Limits:
    """The estimate's share of its ceiling is treated as a probability is."""
    share = min(value / ceiling, 1 - 1e-15)
    depth = -np.log1p(-share)
    spread = error / ceiling / ((1 - share) * depth)

    def limits(scores: Floats) -> Floats:
        return np.asarray(-ceiling * np.expm1(-depth * np.exp(_student(scores, freedom) * spread)))

    return limits


def _student(scores: Floats, freedom: float) -> Floats:
    """The quantiles of Student's t at these normal scores."""
    return np.asarray(-np.sign(scores) * special.stdtrit(freedom, special.ndtr(-np.abs(scores))))


def require_spread(integrals: list[Integral]) -> None:
    for integral in integrals:
        if not np.all(integral.plug_in[1] > 0):
            usual = "An interval needs at least 3 failure times, and some spread in them."
            raise InputError(" ".join(unresolved_notes(integral)) or usual)


def unresolved_notes(integral: Integral | None) -> list[str]:
    if not (isinstance(integral, OfIntervals) and integral.is_unresolved):
        return []
    least, greatest = integral.range
    note = (
        "The failures' intervals are too wide, or too few of them end within the integral, to give "
        "a standard error or an interval. Other placings within the steps of Turnbull's curve give "
        f"from {least:.4g} to {greatest:.4g}, and the truth may lie outside that."
    )
    return [note]


def infinite_variance(integral: Integral) -> str | None:
    """The message, not yet spelled, where the kernel is too steep at an open end."""
    measure = integral.target.measure
    if measure.is_past and measure.alpha < 0.5:
        return (
            "Below `alpha` = 0.5 the limiting variance of a past measure is infinite if early "
            "failures are very rare, so the standard error and the interval are then too small."
        )
    if integral.is_whole and measure.decay <= 0.5:
        return (
            "At `alpha` <= 0.5 the estimators' limiting variance is infinite unless lifetimes are "
            "bounded, so the standard error and the interval are then too small."
        )
    return None


def _tail_share(integral: Integral) -> Floats:
    """What the estimate would lose if its longest lifetimes were cut back to the next."""
    value = np.atleast_1d(integral.plug_in[0])
    return integral.beyond(_few(integral)) / np.where(value > 0, value, 1)


def _few(integral: Integral) -> int:
    return int(np.clip(integral.units // 10, 1, 3))


def actuarial_notes(actuarial: Integral | None) -> tuple[str, ...]:
    if actuarial is None:
        return ()
    return (
        "Survivors count as having outlived the cell in which they are recorded. If they left at "
        "its middle on average, as an actuarial table has it, the estimate is "
        f"{actuarial.value.item():.4g}.",
    )


def accuracy_notes(integrals: list[Integral]) -> tuple[str, ...]:
    """Notes on one sample, or on a batch."""
    failures = np.concatenate([np.atleast_1d(part.failures_within()) for part in integrals])
    scant = failures < _ENOUGH_FAILURES
    shares = np.concatenate([_tail_share(part) for part in integrals])
    dominated = (shares > 0.5) & ~scant
    doubts = [*integrals[0].cautions, infinite_variance(integrals[0])]
    notes = [spelled(text) for text in doubts if text]
    if len(shares) > 1 and (count := (scant | dominated).sum()):
        notes.append(
            f"In {count} of the {len(shares)} samples a few values dominate the estimate, so "
            "their standard errors and intervals cannot be trusted."
        )
    elif scant[0]:
        notes.append(
            f"The estimate rests on {failures[0]:g} failure(s), so its standard error and its "
            "interval cannot be trusted."
        )
    elif dominated[0]:
        few = _few(integrals[0])
        which = "longest lifetime gives" if few == 1 else f"{few} longest lifetimes give"
        notes.append(
            spelled(
                f"The {which} {shares[0]:.0%} of the estimate, so its standard error and its "
                "interval cannot be trusted. An earlier `until` or a lower `weight` gives a "
                "steadier measure."
            )
        )
    return tuple(notes)
