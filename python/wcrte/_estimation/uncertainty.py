"""Standard errors and confidence limits of the estimators, one sorted sample at a time."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from wcrte._fitting.fits import Fit, fitted_point
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import (
    Estimator,
    square_spacings,
)
from wcrte._measures.kernel import kernel, slope
from wcrte._samples.design import Design
from wcrte._simulation.montecarlo import replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.errors import InputError

_ENOUGH_TO_RESAMPLE = 8


def standard_error(times: Floats, design: Design, alpha: float) -> Floats:
    """Greenwood's form of the plug-in standard error, in O(r), along the last axis.

    For a complete sample it equals the paper's double sum over 4, with the diagonal restored.
    """
    if design.r < 3:
        return np.full(times.shape[:-1], np.nan)
    hazards = design.position_hazards(slice(0, design.r - 1))
    unit = np.where(times[..., -1:] > 0, times[..., -1:], 1)
    pull = tail_sums(square_spacings(times / unit) * (slope(hazards, alpha) * np.exp(-hazards) / 2))
    at_risk = design.at_risk[:-1]
    variances = 1 / (at_risk * (at_risk - (design.scheme is None)))
    return np.asarray(np.sqrt(np.einsum("...i,i->...", pull**2, variances)) * unit[..., 0] ** 2)


def normal_limits(value: float, error: float, level: float) -> tuple[float, float]:
    reach = special.ndtri((1 + level) / 2) * error
    return value - reach, value + reach


def log_limits(value: float, error: float, level: float) -> tuple[float, float]:
    low, high = np.exp(normal_limits(0, error / value, level))
    return value * low, value * high


def bootstrap_limits(
    times: Floats, alpha: float, level: float, count: int, seed: int
) -> tuple[float, float]:
    """The studentised bootstrap of log T, for a complete sample.

    It uses the empirical estimator, whose value is the true measure of the resampled population.
    """
    plug_in, scaled = Estimator(Design(len(times)), Measure(alpha)), times / times[-1]
    value = plug_in(scaled)

    def pivots(size: int, rng: np.random.Generator) -> Floats:
        samples = scaled[np.sort(rng.integers(len(times), size=(size, len(times)), dtype=np.int32))]
        values = plug_in(samples)
        with np.errstate(all="ignore"):
            ratios = (
                np.log(values / value) * values / standard_error(samples, plug_in.design, alpha)
            )
        # A resample without spread lies infinitely far below.
        return np.where(values > 0, np.nan_to_num(ratios), -np.inf)

    relative_error = standard_error(scaled, plug_in.design, alpha) / value
    tails = _tails(
        np.concatenate(list(replicates(pivots, count, len(times), seed, Runner()))), level
    )
    with np.errstate(over="ignore"):
        high, low = value * np.exp(-tails * relative_error) * times[-1] ** 2
    if len(times) >= _ENOUGH_TO_RESAMPLE:
        return low, high
    # There are so few distinct resamples that a limit can fall on the estimate itself.
    lower, higher = log_limits(float(value), float(relative_error * value), level)
    return min(low, lower * times[-1] ** 2), max(high, higher * times[-1] ** 2)


def fitted_limits(
    value: float, spec: Estimator, fitted: Fit, level: float, count: int, seed: int
) -> tuple[float, float]:
    """Limits for the integral up to the last failure, by simulating the fitted family.

    The pivot is the ratio of the estimate to that integral, each sample with its own upper limit.
    """
    (family, _, theta), design = fitted_point(fitted), spec.design
    log_quantile = family.quantile_function(theta)
    log_unit = log_quantile(design.expected_hazards[-1:])
    hazards = np.geomspace(
        1e-12 / design.n, design.expected_hazards[-1] + 30 / design.at_risk[-1], 20_000
    )
    with np.errstate(over="ignore", invalid="ignore"):
        squares = np.exp(2 * (log_quantile(hazards) - log_unit))
        heights = kernel(hazards, spec.measure.alpha)
        integral = np.cumsum(np.diff(squares) * (heights[1:] + heights[:-1]) / 4)

    def ratios(size: int, rng: np.random.Generator) -> Floats:
        w = design.simulate_hazards(size, rng)
        with np.errstate(all="ignore"):
            estimates = spec(np.exp(log_quantile(w) - log_unit))
            return np.asarray(estimates / np.interp(w[:, -1], hazards[1:], integral))

    simulated = np.concatenate(list(replicates(ratios, count, design.r, seed, Runner())))
    if not np.all(simulated > 0) or not np.isfinite(simulated).all():
        raise InputError(
            f"The fitted {fitted.family} family is too widely spread to give an interval; "
            "try another `family`."
        )
    high, low = value / _tails(simulated, level)
    return low, high


def _tails(pivots: Floats, level: float) -> Floats:
    """The order statistics that cut off (1 - level) / 2 on each side."""
    rank = math.floor((len(pivots) + 1) * (1 - level) / 2 + 1e-9)
    if rank < 1:
        raise InputError(
            f"`n_resamples` is {len(pivots)}, too few for a `confidence_level` of {level:g}; "
            f"use at least {math.ceil(2 / (1 - level))}."
        )
    return np.sort(pivots)[[rank - 1, -rank]]


def plug_in_of(spec: Estimator) -> Estimator:
    return replace(spec, name="empirical", own=())
