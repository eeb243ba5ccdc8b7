"""A three-moment approximation to the null law of T, in O(r), for designs too large for `exact`.

T is a smooth function of r independent exponentials. Its mean is exact, and its variance and
skewness come from that function's Taylor series. The error is of order 1/r as long as no few
failures carry the statistic, and the bound grows when they do.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from wcrte._engines.law import Law
from wcrte._ground.arrays import Floats, tail_sums
from wcrte._ground.weights import order_weights

# Measured against the exact law by validation/accuracy.py, with a margin.
_ERROR_FACTOR = 0.08


@dataclass(frozen=True)
class ApproximateLaw(Law):
    mean: float
    variance: float
    skewness: float
    error: float

    @property
    def method(self) -> str:
        return "approximation"

    @property
    def _pearson(self) -> Any:
        return stats.pearson3(self.skewness, loc=self.mean, scale=self.variance**0.5)

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(self._pearson.cdf(x))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(self._pearson.ppf(q))

    def error_at(self, x: Floats) -> Floats:
        return np.full(x.shape, self.error)


def approximate_law(at_risk: Floats, spacing_weights: Floats) -> ApproximateLaw:
    c, step = order_weights(spacing_weights), 1 / at_risk
    log_survival = -np.cumsum(np.log1p(step))
    excess = np.expm1(np.cumsum(np.log1p(step / (at_risk + 2))))
    mean = c @ (np.expm1(log_survival) ** 2 + np.exp(2 * log_survival) * excess)

    # Derivatives of Y = (1 - exp(-w))^2 at the mean hazards, summed over later failures.
    u = -np.expm1(-np.cumsum(step))
    weighted = 2 * c * (1 - u)
    gradient = step * tail_sums(weighted * u)
    second, third = tail_sums(weighted * (1 - 2 * u)), tail_sums(weighted * (4 * u - 3))

    def paired(first: Floats, other: Floats, derivative: Floats) -> float:
        """The sum over j and k of first[j] other[k] derivative[max(j, k)]."""
        return float(derivative @ (first * np.cumsum(other) + other * (np.cumsum(first) - first)))

    pull, spread = gradient * step, step**2
    curvature = paired(spread, spread, second**2)
    variance = gradient @ gradient + curvature / 2
    variance += 2 * gradient @ (second * spread) + paired(pull, spread, third)
    variance = max(variance, gradient @ gradient / 2)
    scaled = gradient / variance**0.5
    skewness = 2 * scaled @ scaled**2 + 3 * paired(pull, pull, second) / variance**1.5
    error = _ERROR_FACTOR * (scaled**2 @ scaled**2 + curvature / variance)
    return ApproximateLaw(float(mean), float(variance), float(skewness), min(float(error), 1.0))
