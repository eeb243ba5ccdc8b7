"""The distribution of an estimator T on uniform data: exact, or approximated in a large design.

The approximation takes O(r). T is a smooth function of r independent exponentials. Its mean comes
from those of the Y_i, its variance and skewness from that function's Taylor series, and a Pearson
type III distribution matches the three. Under some schemes the last few failures carry so much of T
that it never nears normality; their part then stays exact, and only the rest is approximated.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, stats

from wcrte._exact.exact import MAX_EXACT_FAILURES, exact_law
from wcrte._exact.law import Law
from wcrte._exact.population import Population
from wcrte._exact.series import ExactLaw
from wcrte._measures.estimator import Estimator, order_weights
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.errors import AccuracyWarning, InputError, LimitError, warn

_ALWAYS_EXACT = 2000
# Errors for each unit of the neglected terms, about twice the largest seen against exact laws.
_ERROR_FACTOR, _DEPENDENCE_FACTOR = 0.08, 0.4
GOOD_ENOUGH = 1e-3
EXACT_FAILURES = 1000
_BINS_PER_DEVIATION = 1000


def estimator_law(spec: Estimator, method: str) -> "ExactLaw | ApproximateLaw":
    r = spec.design.r
    if method == "approximation" and r <= EXACT_FAILURES:
        raise InputError(
            f"The approximation is for more than {EXACT_FAILURES:,} failures, and there are {r}; "
            'use `method="exact"`.'
        )
    if method == "approximation" or (method == "auto" and r > _ALWAYS_EXACT):
        approximate = approximate_law(spec.design.at_risk, spec.spacing_weights, spec.measure.power)
        if method == "approximation" or approximate.error <= GOOD_ENOUGH or r > MAX_EXACT_FAILURES:
            return approximate
    require_exact_size(r)
    law = _exact_null(spec)
    if law.error > _promised_error(r):
        warn(
            f"The null distribution's estimated error is {law.error:.1g} in this design, more "
            f"than the usual {_promised_error(r):g}.",
            AccuracyWarning,
        )
    return law


def require_exact_size(r: int) -> None:
    if r > MAX_EXACT_FAILURES:
        raise LimitError(
            f"This needs the exact distribution, which is limited to {MAX_EXACT_FAILURES:,} "
            f'failures, and there are {r:,}. A test or study can use `method="monte_carlo"`.'
        )


def _promised_error(r: int) -> float:
    return 1e-6 if r >= 5 else 1e-4


@lru_cache(maxsize=128)
def _exact_null(spec: Estimator) -> ExactLaw:
    tolerance = 0.8 * min(_promised_error(spec.design.r), 2e-5)
    population = Population(spec.measure.power)
    return exact_law(spec.design.at_risk, spec.spacing_weights, population, tolerance)


@dataclass(frozen=True)
class ApproximateLaw(Law):
    mean: float
    variance: float
    error: float
    grid: Floats
    probabilities: Floats

    @property
    def method(self) -> str:
        return "approximation"

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.grid, self.probabilities, left=0, right=1))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(np.interp(q, self.probabilities, self.grid))

    def error_at(self, x: Floats) -> Floats:
        return np.full(x.shape, self.error)


class _Later(Population):
    """Uniform data, from the time at which the hazard has reached `start`."""

    def __init__(self, power: float, start: float) -> None:
        super().__init__(power)
        self.start = start

    def null_hazard(self, w: Floats) -> Floats:
        return w + self.start

    def true_hazard(self, null_hazard: Floats) -> Floats:
        return np.asarray(np.maximum(null_hazard - self.start, 0))


def approximate_law(at_risk: Floats, spacing_weights: Floats, power: float) -> ApproximateLaw:
    """For more than EXACT_FAILURES failures."""
    c = order_weights(spacing_weights)
    mean, variance, _, quartic, curvature = whole = _expansion(at_risk, c, power, 0)
    # The series can fail where T is far from normal; there it only sets a scale.
    variance = max(variance, math.sqrt(quartic) / 10)
    width = math.sqrt(variance) / _BINS_PER_DEVIATION
    error = _ERROR_FACTOR * (quartic / variance + curvature) / variance
    masses, origin = np.ones(1), 0.0
    if error <= GOOD_ENOUGH:
        rest = whole
    else:
        last = slice(-EXACT_FAILURES, None)
        start = float(np.sum(1 / at_risk[: last.start]))
        law = exact_law(at_risk[last], spacing_weights[last], _Later(power, start), 2e-5)
        masses = np.diff(law.cdf(np.arange(law.low, law.high + width, width)))
        origin = law.low + width / 2
        rest = whole - _expansion(at_risk[last], c[last], power, start)
        _, own, _, quartic, curvature = rest
        error = law.error + _ERROR_FACTOR * (quartic / variance + curvature) / variance
        error += 0.1 / _BINS_PER_DEVIATION  # a part narrower than a bin is placed only roughly
        # The two parts are added as if they were independent.
        error += _DEPENDENCE_FACTOR * math.sqrt(abs(own * curvature)) / variance
    centre, spread, third = rest[0], math.sqrt(max(rest[1], 1e-6 * width**2)), rest[2]
    edges = np.arange(-1 - 12 * spread // width, 2 + 12 * spread // width) * width
    smooth = np.diff(stats.pearson3.cdf(edges, np.clip(third / spread**3, -1, 1), scale=spread))
    size = len(masses) + len(smooth) - 1
    padded = fft.next_fast_len(size, real=True)
    total = fft.irfft(fft.rfft(masses, padded) * fft.rfft(smooth, padded), padded)[:size].clip(0)
    grid = origin + centre + edges[0] + width * np.arange(size + 1)
    error += np.abs(np.diff(total, prepend=0, append=0)).max()  # of working in bins
    probabilities = np.append(0, np.cumsum(total)).clip(max=1)
    variance = total @ (grid[1:] - width / 2 - mean) ** 2
    return ApproximateLaw(float(mean), float(variance), min(float(error), 1), grid, probabilities)


def _expansion(at_risk: Floats, c: Floats, power: float, start: float) -> Floats:
    """T's mean, variance and third cumulant, then two sums that size the neglected terms."""
    step = 1 / at_risk
    means, slopes, curvatures = _expected_derivatives(at_risk, power, start)
    mean, gradient, second = c @ means, step * tail_sums(c * slopes), tail_sums(c * curvatures)

    def paired(first: Floats, other: Floats, derivative: Floats) -> float:
        """The sum over j and k of first[j] other[k] derivative[max(j, k)]."""
        return float(derivative @ (first * np.cumsum(other) + other * (np.cumsum(first) - first)))

    pull, spread, squares = gradient * step, step**2, gradient**2
    curvature = paired(spread, spread, second**2)
    variance = squares.sum() + curvature / 2 + 2 * gradient @ (second * spread)
    cumulant = 2 * gradient @ squares + 3 * paired(pull, pull, second)
    return np.array([mean, variance, cumulant, squares @ squares, curvature])


def _expected_derivatives(at_risk: Floats, power: float, start: float) -> Floats:
    """E Y and its first two derivatives in w, for Y = (1 - exp(-w))^power at each failure.

    1 - U is a product of betas. U gets the two-point Gauss rule of the beta distribution with
    its mean and variance, so E Y is exact at powers 1 and 2 and errs by O(1 / r^2) at others.
    """
    step = 1 / at_risk
    log_survival = -start - np.cumsum(np.log1p(step))
    excess = np.expm1(np.cumsum(np.log1p(step / (at_risk + 2))))
    u, s = -np.expm1(log_survival), np.exp(log_survival)
    variance = s**2 * excess
    # Two points with the mean, the variance and the beta's third moment.
    shift = (s - u) / (u * s / variance + 1)
    gap = np.sqrt(shift**2 + variance)
    total = np.zeros((3, len(u)))
    for side in (-1, 1):
        offset = shift + side * gap
        point, rest = u + offset, s - offset
        slope = power * point ** (power - 1) * rest
        values = [point**power, slope, slope * ((power - 1) * rest / point - 1)]
        total += (1 - side * shift / gap) / 2 * np.array(values)
    return total
