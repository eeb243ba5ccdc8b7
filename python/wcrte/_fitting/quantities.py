"""What a fit says about parameters, quantiles, survival and the measure, with intervals."""

from typing import Any

import numpy as np

from wcrte._families.family import Family
from wcrte._fitting.extremes import Ends, extremes
from wcrte._fitting.likelihood import Likelihood
from wcrte._fitting.measure_rule import MeasureRule
from wcrte._fitting.region import Region, region_of
from wcrte._measures.definition import Measure
from wcrte._measures.measure import checked_range
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers, unwrapped
from wcrte._utils.errors import AccuracyError, InputError
from wcrte._utils.interval import Interval
from wcrte._utils.messages import shown, shown_number
from wcrte._utils.numeric import as_floats

# For one, two and more parameters, the failures from which 95% intervals cover about 0.92 or more.
# docs/fitting.md has the study.
_ENOUGH_FAILURES = (0, 10, 50)
# In standard errors. If the truth is within one of a limit, 99% of the fits are within this.
_NEAR_LIMIT = 3.5
_HIGHER = 0.01  # in deviance: far above the error of a slice, and far below any evidence
_TOO_FEW = "failure(s), and they need"
_IS_BOUND = "the likelihood beyond it is unbounded, or could not be searched."


def _parameters(likelihood: Likelihood, theta: Floats) -> Floats:
    named = likelihood.family.params(theta, likelihood.unit)
    return np.stack([named[name] for name in likelihood.family.parameters])


def edge_parameter(likelihood: Likelihood) -> str:
    """The parameter that theta[0] stands for."""
    moved = likelihood.best + np.eye(len(likelihood.best))[0]
    changes = _parameters(likelihood, moved) != _parameters(likelihood, likelihood.best)
    return likelihood.family.parameters[int(changes.argmax())]


def parameter_slopes(likelihood: Likelihood) -> Floats:
    """A square root of the covariance matrix."""
    family, slopes = likelihood.family, likelihood.slopes(lambda at: _parameters(likelihood, at))
    if family.starts_at_first_failure:
        slopes = np.column_stack([slopes, np.zeros(len(slopes))])
        slopes[family.parameters.index(edge_parameter(likelihood))] = np.nan
    return slopes


def parameter_intervals(likelihood: Likelihood, confidence_level: Any) -> dict[str, Interval]:
    family, level = likelihood.family, checks.probability(confidence_level, "confidence_level")
    is_positive = np.array([name not in family.signed for name in family.parameters])

    def on_whole_line(theta: Floats, numbers: Integers) -> Floats:
        values = np.choose(numbers, _parameters(likelihood, theta))
        return np.where(is_positive[numbers], np.log(values), values)

    region = region_of(likelihood, level)
    ends = extremes(region, on_whole_line, family.n_params)
    with np.errstate(over="ignore"):
        values = np.where(is_positive, np.exp(ends.values), ends.values)
    return {
        name: _interval(region, Ends(values[:, place], ends.is_bound[:, place]), name)
        for place, name in enumerate(family.parameters)
    }


def quantiles(likelihood: Likelihood, p: Any) -> float | Floats:
    family = likelihood.family
    times = family.times_at(family.quantile(_hazards(p), likelihood.best), likelihood.unit)
    return times if times.ndim else float(times)


def quantile_interval(likelihood: Likelihood, p: Any, confidence_level: Any) -> Interval:
    family, hazards = likelihood.family, _hazards(p)
    region = region_of(likelihood, checks.probability(confidence_level, "confidence_level"))
    ends = extremes(
        region,
        lambda theta, numbers: family.quantile(hazards.ravel()[numbers], theta),
        hazards.size,
    )
    times = family.times_at(ends.values, likelihood.unit)
    ends = Ends(times.reshape(2, *hazards.shape), ends.is_bound)
    return _interval(region, ends, "a quantile")


def survivals(likelihood: Likelihood, t: Any) -> float | Floats:
    shares: Floats = np.exp(-likelihood.family.hazard(_places(likelihood, t), likelihood.best))
    return shares if shares.ndim else float(shares)


def survival_interval(likelihood: Likelihood, t: Any, confidence_level: Any) -> Interval:
    family, z = likelihood.family, _places(likelihood, t)
    region = region_of(likelihood, checks.probability(confidence_level, "confidence_level"))
    ends = extremes(
        region,
        lambda theta, numbers: np.log(family.hazard(z.ravel()[numbers], theta)),
        z.size,
    )
    with np.errstate(over="ignore"):
        shares = np.exp(-np.exp(ends.values[::-1])).reshape(2, *z.shape)
    return _interval(region, Ends(shares, ends.is_bound[::-1]), "a survival probability")


def measure_rule(likelihood: Likelihood, measure: Measure, age: Any, until: Any) -> MeasureRule:
    family, (start, end) = likelihood.family, checked_range(age, until)
    support = family.quantile(np.array([0, np.inf]), likelihood.best)
    first, last = family.times_at(support, likelihood.unit)
    if first < 0:
        raise InputError(
            f"The measure is for non-negative lifetimes, but the fitted {family.name} distribution "
            f"reaches down to {shown_number(first)}."
        )
    if start >= last:
        raise InputError(
            f"`age` is {shown_number(start)}, but the fit ends at {shown_number(last)}."
        )
    return MeasureRule(family, likelihood.unit, measure, start, end)


def measure_interval(
    likelihood: Likelihood, measure: Measure, age: Any, until: Any, confidence_level: Any
) -> Interval:
    rule = measure_rule(likelihood, measure, age, until)
    level = checks.probability(confidence_level, "confidence_level")
    # A start that is at the first failure errs by about 1 / n, which the shape's error swamps. That
    # is not so up to `until`, nor if few units could have shown an earlier exact failure.
    is_loose = rule.until < np.inf or likelihood.batch.has_entry or likelihood.batch.has_intervals
    region = region_of(likelihood, level, holds_start=not is_loose)
    ends = extremes(region, lambda at, _: rule.logs(at, is_quick=True), 1)
    if ends.has_unknown_near:
        ends = extremes(region, lambda at, _: rule.logs(at), 1)
    logs = ends.values[:, 0]
    if 709 < logs[0] < np.inf or -np.inf < logs[1] < -708:
        raise AccuracyError(
            "The measure's interval is beyond floating point. Change the unit of time."
        )
    with np.errstate(over="ignore"):
        values = np.minimum(np.exp(logs), measure.ceiling(rule.age, rule.until))
    return _interval(region, Ends(values, ends.is_bound), "the measure")


def widened(intervals: list[Interval], is_partial: bool) -> Interval:
    """The first, stretched to hold the rest: those under other roundings."""
    own, ends = intervals[0], np.array(intervals)
    both: list[Any] = [unwrapped(ends[:, 0].min(axis=0)), unwrapped(ends[:, 1].max(axis=0))]
    method = own.method
    if not np.array_equal(both, own):
        method += ", widened for the other roundings that the data allow"
    note = "This interval leaves out a rounding that the data allow, under which there is none."
    notes = [*(text for one in intervals for text in one.notes), *[note] * is_partial]
    return Interval(both[0], both[1], own.confidence_level, method, tuple(dict.fromkeys(notes)))


def is_about_a_bound(note: str) -> bool:
    return note.endswith(_IS_BOUND)


def is_about_few_failures(note: str) -> bool:
    return _TOO_FEW in note


def failures_needed(family: Family) -> int:
    return _ENOUGH_FAILURES[min(family.n_params, 3) - 1]


def _coverage_notes(region: Region) -> tuple[str, ...]:
    """Where the chi-squared cut-off is known to be too low."""
    family, failures = region.likelihood.family, round(region.likelihood.batch.failures.item())
    doubt = f"Intervals from the {family.name} family can cover less often than they state"
    if failures < (enough := failures_needed(family)):
        return (f"{doubt}: there are {failures} {_TOO_FEW} {enough} or more.",)
    has_limits = region.likelihood.batch.has_entry or not family.always_has_maximum
    if region.to_limit < _NEAR_LIMIT and has_limits:
        return (f"{doubt}: the fit is near a limit of the family, where 95% can be about 90%.",)
    return ()


def _peak_notes(region: Region) -> tuple[str, ...]:
    note = (
        f"The fit of the {region.likelihood.family.name} family is only a local maximum: the "
        "likelihood is higher elsewhere in the interval, as it can be towards a limit."
    )
    is_higher = any(one.deviance < -_HIGHER for one in region.slices)
    # Where the region is cut short, that may be a rounding error or a pole. Its ends are marked.
    return (note,) if is_higher and not region.is_cut_short else ()


def _interval(region: Region, ends: Ends, subject: str) -> Interval:
    name = region.likelihood.family.name
    if not np.all(ends.values[0] <= ends.values[1]):
        raise AccuracyError(f"This interval of the {name} fit is beyond floating point.")
    both: list[Any] = [unwrapped(end) for end in ends.values]
    doubts = (f"lower end for {subject} may be too high", f"upper end for {subject} may be too low")
    notes = tuple(
        f"The {doubt}: {_IS_BOUND}"
        for doubt, marks in zip(doubts, ends.is_bound, strict=True)
        if np.any(marks)
    )
    method = f"profile likelihood, {name} family"
    notes += _peak_notes(region) + _coverage_notes(region)
    return Interval(both[0], both[1], region.level, method, notes)


def _hazards(p: Any) -> Floats:
    shares = as_floats(p, "p")
    if np.any(outside := ~((shares > 0) & (shares < 1))):
        raise InputError(
            f"`p` must lie strictly between 0 and 1, not {shown(shares[outside][0])}; write a "
            "percentage as a fraction."
        )
    return np.asarray(-np.log1p(-shares))


def _places(likelihood: Likelihood, t: Any) -> Floats:
    times = as_floats(t, "t")
    if np.any(outside := ~(times >= 0)):
        raise InputError(f"`t` must hold times of at least 0, not {shown(times[outside][0])}.")
    return likelihood.family.axis(times, likelihood.unit)
