"""Limits from the ordinary bootstrap, from simulated hazards, and from a fitted family."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from wcrte._estimation.steps import Steps
from wcrte._estimation.target import Target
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

_ENOUGH_TO_RESAMPLE = 8


def bootstrap_limits(
    times: Floats, measure: Measure, level: float, count: int, seed: int
) -> Floats:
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
        return np.where(values > 0, np.nan_to_num(ratios), -np.inf)

    low, high = _tails(np.concatenate(list(replicates(pivots, count, size, seed, Runner()))), level)
    if size < _ENOUGH_TO_RESAMPLE:
        # There are so few distinct resamples that a limit can fall on the estimate itself.
        reach = special.ndtri((1 + level) / 2)
        low, high = min(low, -reach), max(high, reach)
    with np.errstate(over="ignore"):
        limits = value * np.exp(-np.array([high, low]) * (error / value))
        return np.asarray(limits * times[-1] ** measure.power)


def fiducial_limits(steps: Steps, target: Target, level: float, count: int, seed: int) -> Floats:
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

    return _tails(np.concatenate([*replicates(integrals, count, steps.r, seed, Runner())]), level)


def fitted_limits(
    steps: Steps, measure: Measure, family: Family, level: float, count: int, seed: int
) -> Floats:
    """Limits for the integral up to the last failure, by simulating the fitted family.

    The pivot is the ratio of the estimate to that integral, each sample with its own upper limit.
    """
    scheme = Scheme(-np.diff(steps.at_risk, append=0) - 1)
    family, _, theta = fitted_point(fit_family(family, Sample(steps.times, scheme)))
    design = Design(scheme.r, scheme)
    spec = Estimator(design, measure, "empirical" if steps.is_expected else "kaplan_meier")
    log_quantile = family.quantile_function(theta)
    log_unit = log_quantile(design.expected_hazards[-1:])
    hazards = np.geomspace(
        1e-12 / design.n, design.expected_hazards[-1] + 30 / design.at_risk[-1], 20_000
    )
    with np.errstate(over="ignore", invalid="ignore"):
        widths = measure.spacings(np.exp(log_quantile(hazards) - log_unit))
        heights = measure.kernel(hazards)
        integral = np.cumsum(widths * (heights[1:] + heights[:-1]) / 2)

    def ratios(size: int, rng: np.random.Generator) -> Floats:
        w = design.simulate_hazards(size, rng)
        with np.errstate(all="ignore"):
            estimates = spec(np.exp(log_quantile(w) - log_unit))
            return np.asarray(estimates / np.interp(w[:, -1], hazards[1:], integral))

    simulated = np.concatenate(list(replicates(ratios, count, design.r, seed, Runner())))
    if not np.all(simulated > 0) or not np.isfinite(simulated).all():
        raise InputError(
            f"The fitted {family.name} family is too widely spread to give an interval; "
            "try another `family`."
        )
    return spec(steps.times) / _tails(simulated, level)[::-1]


def tail_rank(count: int, level: float) -> int:
    """Of the replicate that cuts off (1 - level) / 2."""
    rank = math.floor((count + 1) * (1 - level) / 2 + 1e-9)
    if rank < 1:
        raise InputError(
            f"`n_resamples` is {count}, too few for a `confidence_level` of {level:g}; "
            f"use at least {math.ceil(2 / (1 - level))}."
        )
    return rank


def _tails(pivots: Floats, level: float) -> Floats:
    rank = tail_rank(len(pivots), level)
    return np.sort(pivots)[[rank - 1, -rank]]
