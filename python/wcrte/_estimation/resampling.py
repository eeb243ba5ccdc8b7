"""Confidence limits by simulation: two bootstraps, simulated hazards, and a fitted family."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy import special

from wcrte._estimation.integrals import Integral, Target
from wcrte._estimation.steps import Steps
from wcrte._families.family import Family
from wcrte._fitting.fits import fit_family, fitted_point
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import Estimator
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme, hazards_from
from wcrte._simulation.montecarlo import replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

# Confidence limits at normal scores: those at -1.96 and 1.96 are the ends of a 95% interval.
Limits: TypeAlias = Callable[[Floats], Floats]

_ENOUGH_TO_RESAMPLE = 8
_FAR = 1e6  # stands for an infinite pivot, so that pivots can be interpolated


def bootstrap_limits(times: Floats, measure: Measure, count: int, seed: int) -> Limits:
    """The studentised bootstrap of log T, for a complete sample.

    It uses the empirical estimator, whose value is the true measure of the resampled population.
    """
    size = len(times)
    steps = Steps.of_design(times / times[-1], Design(size), is_expected=False)
    value, error = steps.value_and_error(measure, np.inf)

    def pivots(rows: int, rng: np.random.Generator) -> Floats:
        samples = steps.times[np.sort(rng.integers(size, size=(rows, size), dtype=np.int32))]
        values, errors = replace(steps, times=samples).value_and_error(measure, np.inf)
        with np.errstate(all="ignore"):
            ratios = np.log(values / value) * values / errors
        # A resample without spread lies infinitely far below.
        return np.where(values > 0, np.nan_to_num(ratios).clip(-_FAR, _FAR), -_FAR)

    quantiles = _quantiles(replicates(pivots, count, size, seed, Runner()))

    def limits(scores: Floats) -> Floats:
        reach = -quantiles(-scores)
        if size < _ENOUGH_TO_RESAMPLE:
            # There are so few distinct resamples that a limit can fall on the estimate itself.
            reach = np.where(scores < 0, np.minimum(reach, scores), np.maximum(reach, scores))
        return np.asarray(value * np.exp(reach * (error / value)) * times[-1] ** measure.power)

    return limits


def fiducial_limits(steps: Steps, target: Target, count: int, seed: int) -> Limits:
    """Limits for the integral up to the last failure. `steps` has one for each failure.

    Whatever the distribution, the cumulative hazards at the failures are sums of exponentials over
    the numbers at risk. Each draw of them gives a curve through the observed times.
    """
    times, at_risk, measure = steps.times, steps.at_risk, target.measure
    # The curve leaves 1 about one spacing before the first failure, which may be far from time 0.
    few = min(math.ceil(math.sqrt(steps.r)), steps.r - 1)
    lead = (times[few] - times[0]) / np.sum(at_risk[0] / at_risk[1 : few + 1])
    widths = measure.spacings(np.append(max(times[0] - lead, target.age), times))

    def integrals(size: int, rng: np.random.Generator) -> Floats:
        hazards = hazards_from(rng.standard_exponential((size, steps.r)), at_risk)
        return measure.kernel(hazards - np.diff(hazards, prepend=0) / 2) @ widths

    values = np.concatenate(list(replicates(integrals, count, steps.r, seed, Runner())))
    quantiles = _quantiles([values - (middle := np.median(values))])
    return lambda scores: np.asarray(middle + quantiles(scores))


def fitted_limits(steps: Steps, measure: Measure, family: Family, count: int, seed: int) -> Limits:
    """Limits for the integral up to the last failure, by simulating the fitted family.

    The pivot is the ratio of the estimate to that integral, each sample with its own upper limit.
    """
    scheme = Scheme(-np.diff(steps.at_risk, append=0) - 1)
    family, unit, theta = fitted_point(fit_family(family, Sample(steps.times, scheme)))
    design = Design(scheme.r, scheme)
    spec = Estimator(design, measure, "empirical" if steps.is_expected else "kaplan_meier")
    quantile = family.quantile_function(theta)

    def times_at(hazards: Floats) -> Floats:
        """In units of the last failure. What the fit puts below time 0 fails at once."""
        return np.asarray(np.maximum(family.times_at(quantile(hazards), unit) / unit, 0))

    hazards = np.geomspace(
        1e-12 / design.n, design.expected_hazards[-1] + 30 / design.at_risk[-1], 20_000
    )
    with np.errstate(over="ignore", invalid="ignore"):
        widths = measure.spacings(times_at(hazards))
        heights = measure.kernel(hazards)
        integral = np.cumsum(widths * (heights[1:] + heights[:-1]) / 2)

    def ratios(size: int, rng: np.random.Generator) -> Floats:
        w = design.simulate_hazards(size, rng)
        with np.errstate(all="ignore"):
            return np.asarray(spec(times_at(w)) / np.interp(w[:, -1], hazards[1:], integral))

    simulated = np.concatenate(list(replicates(ratios, count, design.r, seed, Runner())))
    if not np.all(simulated > 0) or not np.isfinite(simulated).all():
        raise InputError(
            f"The fitted {family.name} family is too widely spread to give an interval; "
            "try another `family`."
        )
    value, quantiles = spec(steps.times), _quantiles([np.log(simulated)])
    return lambda scores: np.asarray(value * np.exp(-quantiles(-scores)))


def require_enough(count: int, level: float) -> None:
    """Some replicate must cut off (1 - level) / 2."""
    if (count + 1) * (1 - level) / 2 + 1e-9 < 1:
        raise InputError(
            f"`n_resamples` is {count}, too few for a `confidence_level` of {level:g}; "
            f"use at least {math.ceil(2 / (1 - level))}."
        )


def _quantiles(chunks: Iterable[Floats]) -> Limits:
    """Those of pivots, at normal scores. Past the outermost they grow as the score does."""
    values = np.sort(np.concatenate(list(chunks)))
    known = special.ndtri(np.arange(1, len(values) + 1) / (len(values) + 1))
    slopes = np.abs(values[[0, -1]]) / known[-1]

    def quantiles(scores: Floats) -> Floats:
        below, above = np.maximum(known[0] - scores, 0), np.maximum(scores - known[-1], 0)
        return np.asarray(np.interp(scores, known, values) - slopes[0] * below + slopes[1] * above)

    return quantiles


@dataclass(frozen=True)
class _Population:
    """The root of a lifetime as a broken line in the cumulative hazard, rising on at `slope`."""

    hazards: Floats
    roots: Floats
    slope: float

    @classmethod
    def of(cls, steps: Steps, age: float) -> "_Population":
        """Each failure lies at its expected hazard; the last sqrt(r) give the slope of the tail."""
        hazards, roots, r = np.cumsum(1 / steps.at_risk), np.sqrt(steps.times), steps.r
        few = math.ceil(math.sqrt(r))
        last = max(min(r - 1 - few, int(np.searchsorted(roots, roots[-1])) - 1), 0)
        exposure = steps.at_risk[last + 1 :] @ np.diff(roots[last:])
        exposure += steps.exit_counts @ (np.sqrt(steps.exits) - roots[-1])
        slope = float(exposure / (r - 1 - last))
        first = min(few, r - 1)
        start = roots[0] - hazards[0] * (roots[first] - roots[0]) / (hazards[first] - hazards[0])
        kept = slice(last + 1)
        return cls(
            np.append(0, hazards[kept]), np.append(max(start, math.sqrt(age)), roots[kept]), slope
        )

    def times(self, hazards: Floats) -> Floats:
        beyond = self.slope * np.maximum(hazards - self.hazards[-1], 0)
        return np.asarray((np.interp(hazards, self.hazards, self.roots) + beyond) ** 2)

    def integrals(self, measure: Measure, until: float) -> tuple[Floats, Floats]:
        """Hazards, and the true integral up to each of them or to `until`."""
        far = self.hazards[-1] + (40 + 8 * measure.power) / measure.decay
        grid = np.union1d(self.hazards, np.geomspace(self.hazards[1] / 1000, far, 3000))
        widths = measure.spacings(np.minimum(self.times(grid), until))
        return grid[1:], np.cumsum(widths * measure.kernel((grid[1:] + grid[:-1]) / 2))


def smoothed_pivots(integral: Integral, steps: Steps, count: int, seed: int, stream: int) -> Limits:
    """The quantiles of the replicates' errors in the log estimate, each over its standard error.

    An ordinary resample holds nothing larger than the data, so it cannot show how far the estimate
    falls short when the largest lifetimes happen to be missing. That is how most intervals miss.
    The smoothed bootstrap draws from a curve that has a tail beyond the last failure.

    `steps` has one for each failure. Replicates keep its numbers at risk, failure by failure.
    """
    unit = min(float(steps.times[-1]), integral.until) or integral.until
    steps = replace(steps, times=steps.times / unit, exits=steps.exits / unit)
    measure, until = integral.target.measure, integral.until / unit
    population = _Population.of(steps, integral.target.age / unit)
    at_risk = _at_risk_past(steps, until)
    design = Steps(steps.times, at_risk, np.ones(len(at_risk)), steps.is_expected)
    with np.errstate(over="ignore", invalid="ignore"):
        grid, truths = population.integrals(measure, until)
    ends_at_last_failure = until == np.inf and not integral.is_whole

    def pivots(size: int, rng: np.random.Generator) -> Floats:
        hazards = hazards_from(rng.standard_exponential((size, len(at_risk))), at_risk)
        truth = np.interp(hazards[:, -1], grid, truths) if ends_at_last_failure else truths[-1]
        with np.errstate(all="ignore"):
            samples = replace(design, times=population.times(hazards))
            values, errors = samples.value_and_error(measure, until)
            ratios = np.log(values / truth) * values / errors
        # A replicate without spread lies infinitely far below.
        return np.clip(np.where(np.isnan(ratios), -_FAR, ratios), -_FAR, _FAR)

    return _quantiles(replicates(pivots, count, len(at_risk), seed, Runner(), stream))


def _at_risk_past(steps: Steps, until: float) -> Floats:
    """The numbers at risk at as many failures as a replicate can have before `until`."""
    if until == np.inf:
        return steps.at_risk
    seen = int(np.searchsorted(steps.times, until, side="right"))
    most = seen + math.ceil(6 * math.sqrt(seen)) + 12
    left = steps.at_risk[-1] - 1 - steps.exit_counts[steps.exits < until].sum()
    return np.append(steps.at_risk, left - np.arange(min(left, most)))[:most]
