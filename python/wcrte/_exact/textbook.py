"""The laws of statistics on spacings that have closed forms."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wcrte._exact.law import Law
from wcrte._utils.arrays import Floats

_MOST_BY_POLYNOMIAL = (
    12  # beyond it the alternating sum loses digits, and the series needs few terms
)


@dataclass(frozen=True)
class ChiSquareLaw(Law):
    degrees: int

    @property
    def method(self) -> str:
        return "exact"

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(special.chdtr(self.degrees, np.maximum(x, 0)))

    def sf(self, x: Floats) -> Floats:
        return np.asarray(special.chdtrc(self.degrees, np.maximum(x, 0)))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(special.chdtri(self.degrees, 1 - q))

    def error_at(self, x: Floats) -> Floats:
        return np.full(x.shape, 1e-12)


@dataclass(frozen=True)
class UniformMeanLaw(Law):
    """The mean of `count` standard uniforms: Irwin and Hall's law, which SciPy has from 1.14 on."""

    count: int

    @property
    def method(self) -> str:
        return "exact"

    def cdf(self, x: Floats) -> Floats:
        m = self.count
        distance = np.abs(x - 0.5) * m
        if m <= _MOST_BY_POLYNOMIAL:
            k = np.arange(m + 1)
            powers = np.maximum(m / 2 - distance[:, None] - k, 0) ** m
            tail = powers @ ((-1.0) ** k * special.comb(m, k)) / math.factorial(m)
        else:
            period = min(m, 20 * math.sqrt(m / 12))
            k = np.arange(1, 200)
            waves = np.sin(2 * np.pi * np.outer(distance, k) / period)
            inside = distance / period + waves @ (np.sinc(k / period) ** m / (np.pi * k))
            tail = np.where(distance < period / 2, np.maximum(0.5 - inside, 0), 0)
        return np.asarray(np.where(x < 0.5, tail, 1 - tail))

    def ppf(self, q: Floats) -> Floats:
        def root(level: float) -> float:
            return float(optimize.brentq(lambda x: self.cdf(np.array([x]))[0] - level, 0, 1))

        return np.array([root(level) for level in q])

    def error_at(self, x: Floats) -> Floats:
        return np.full(x.shape, 1e-12)
