"""The methods of confidence intervals, which of them suits a sample, and when to distrust them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from wcrte._estimation import resampling
from wcrte._estimation.integrals import Integral, OfIntervals, OfSteps
from wcrte._estimation.resampling import smoothed_pivots
from wcrte._estimation.turnbull_integral import peak_hazard
from wcrte._families.family import Family
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import spelled

# Confidence limits at normal scores: those at -1.96 and 1.96 are the ends of a 95% interval.
Limits: TypeAlias = Callable[[Floats], Floats]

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
    if method == "bootstrap" and integral.is_censored:
        return "a censored sample"
    if method in ("fitted", "fiducial") and not integral.is_censored:
        return "a complete sample"
    if method in ("fitted", "fiducial") and target.until is not None:
        return "an estimate with `until`"
    if method == "fitted" and not is_progressive:
        return "a sample without a progressive scheme"
    if method == "fitted" and target.age:
        return "an estimate with `age`"
    return None


def _ceiling(integral: Integral) -> float:
    """No distribution has a greater integral up to the upper limit."""
    measure, ends = integral.target.measure, np.append(integral.target.age, integral.upper_limit)
    with np.errstate(over="ignore"):
        return float((measure.kernel(np.array([peak_hazard(measure)])) * measure.spacings(ends))[0])


def limits_of(integral: Integral, method: str, count: int, seed: int, stream: int = 0) -> Limits:
    """For one sample, by "smoothed", "cloglog" or "log"."""
    value, error = map(float, integral.plug_in)
    ceiling = np.inf if integral.until == np.inf else _ceiling(integral)
    if method == "cloglog":
        return _cloglog(value, error, _ceiling(integral), max(integral.units - 1, 1))
    steps = integral.single_failures() if method == "smoothed" else None
    pivots = smoothed_pivots(integral, steps, count, seed, stream) if steps else None

    def limits(scores: Floats) -> Floats:
        reach = scores if pivots is None else -_quantiles(pivots, -scores)
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum(value * np.exp(reach * (error / value)), ceiling))

    return limits


def _cloglog(value: float, error: float, ceiling: float, freedom: float) -> Limits:
    """The estimate's share of its ceiling is treated as a probability is."""
    share = min(value / ceiling, 1 - 1e-15)
    depth = -np.log1p(-share)
    spread = error / ceiling / ((1 - share) * depth)

    def limits(scores: Floats) -> Floats:
        reach = -np.sign(scores) * special.stdtrit(freedom, special.ndtr(-np.abs(scores)))
        with np.errstate(over="ignore"):
            return np.asarray(-ceiling * np.expm1(-depth * np.exp(reach * spread)))

    return limits


def _quantiles(pivots: Floats, scores: Floats) -> Floats:
    """Of sorted replicates. Past the outermost they grow in proportion to the score."""
    known = special.ndtri(np.arange(1, len(pivots) + 1) / (len(pivots) + 1))
    slopes = np.abs(pivots[[0, -1]]) / known[-1]
    below, above = np.maximum(known[0] - scores, 0), np.maximum(scores - known[-1], 0)
    return np.asarray(np.interp(scores, known, pivots) - slopes[0] * below + slopes[1] * above)


def interval_ends(
    integral: Integral, method: str, level: float, count: int, seed: int, family: Family
) -> Floats:
    """For one sample that the method suits."""
    scores, measure = special.ndtri((1 + level) / 2) * np.array([-1, 1]), integral.target.measure
    steps = integral.single_failures() if method in ("bootstrap", "fiducial", "fitted") else None
    if steps and method == "bootstrap":
        times = np.minimum(steps.times, integral.until)
        return resampling.bootstrap_limits(times, measure, level, count, seed)
    if steps and method == "fitted":
        return resampling.fitted_limits(steps, measure, family, level, count, seed)
    if method == "asymptotic":
        ends = integral.value + scores * integral.plug_in[1]
        return holding_range(ends, integral) if isinstance(integral, OfIntervals) else ends
    if method == "smoothed":
        resampling.tail_rank(count, level)
    if steps:
        ends = resampling.fiducial_limits(steps, integral.target, level, count, seed)
    else:
        ends = limits_of(integral, method, count, seed)(scores)
    return holding_range(ends, integral)


def holding_range(ends: Floats, integral: Integral) -> Floats:
    """Widened to the integral of the curve, wherever in their intervals the failures may lie."""
    values = integral.range if isinstance(integral, OfIntervals) else integral.plug_in[:1]
    return np.array([min(ends[0], values[0]), max(ends[1], values[-1])])


def require_spread(errors: Floats) -> None:
    if not np.all(errors > 0):
        raise InputError("An interval needs at least 3 failure times, and some spread in them.")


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
    notes = [spelled(text) for text in [infinite_variance(integrals[0])] if text]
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
