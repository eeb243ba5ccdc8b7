"""Null distributions of the classical statistics, on the empirical distribution and on spacings.

SciPy's finite-sample formula for Cramer-von Mises fails in the tail, and it has none for
Anderson-Darling. Both are sums over the order statistics, so the recursion of `chain` gives their
Laplace transforms exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize, special, stats

from wcrte._exact.chain import LOST_PROBABILITY, Bands, Chain
from wcrte._exact.law import Law, quantiles_between
from wcrte._exact.radau import COARSE, FINE
from wcrte._exact.series import DAMPING, Series
from wcrte._utils import quadrature
from wcrte._utils.arrays import Complexes, Floats, Integers, blocks

LARGEST_EXACT = 100
_LIMIT_TERMS = np.arange(1.0, 2001)
_LEAST_IN_THE_LIMIT = 1e-4  # no probability lies below, and the transform would overflow there
# Beyond LARGEST_EXACT the law is interpolated in 1/r. Its error was measured as below this over r.
_INTERPOLATION_ERROR = 1e-3
_MOST_BY_POLYNOMIAL = 12  # beyond it the alternating sum loses digits, and the series is short


@dataclass(frozen=True)
class KolmogorovLaw(Law):
    r: int

    @property
    def method(self) -> str:
        return "exact"

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(stats.kstwo.cdf(x, self.r))

    def sf(self, x: Floats) -> Floats:
        return np.asarray(stats.kstwo.sf(x, self.r))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(stats.kstwo.ppf(q, self.r))

    def error_at(self, x: Floats) -> Floats:
        # Simard and L'Ecuyer's algorithm gives ten digits up to r = 140, and five beyond.
        return (1e-10 if self.r <= 140 else 5e-5) * self.sf(x) + 1e-300


@dataclass(frozen=True)
class _Quadratic:
    """The statistic is least(r) + the sum of term(W_i, (i - 1/2) / r), with terms >= 0."""

    term: Callable[[Floats, Floats], Floats]
    least: Callable[[int], float]
    limit_eigenvalues: Floats
    limit_mean: float


def _cvm_term(w: Floats, middle: Floats) -> Floats:
    return (np.expm1(-w) + middle) ** 2


def _ad_term(w: Floats, middle: Floats) -> Floats:
    log_u = np.log(-np.expm1(-np.maximum(w, 1e-300)))
    return np.asarray(
        2 * ((1 - middle) * (w + np.log1p(-middle)) - middle * (log_u - np.log(middle)))
    )


_QUADRATICS = {
    "cvm": _Quadratic(_cvm_term, lambda r: 1 / (12 * r), (np.pi * _LIMIT_TERMS) ** -2.0, 1 / 6),
    "ad": _Quadratic(
        _ad_term,
        lambda r: 4 * special.entr((np.arange(r) + 0.5) / r).sum() - r,
        1 / (_LIMIT_TERMS * (_LIMIT_TERMS + 1)),
        1.0,
    ),
}


@dataclass(frozen=True)
class QuadraticLaw(Law):
    name: str
    r: int

    @property
    def method(self) -> str:
        return "exact" if self.r <= LARGEST_EXACT else "approximation"

    def cdf(self, x: Floats) -> Floats:
        return np.array([self._evaluate(value)[0] for value in x])

    def error_at(self, x: Floats) -> Floats:
        return np.array([self._evaluate(value)[1] for value in x])

    def ppf(self, q: Floats) -> Floats:
        # Each octave of x costs a recursion, so the bracket grows by one octave at a time.
        def root(level: float) -> float:
            high = _QUADRATICS[self.name].limit_mean
            while self._evaluate(high)[0] < level and high < 100:
                high *= 2
            low = high / 2
            while self._evaluate(low)[0] > level:
                low /= 2
            return float(optimize.brentq(lambda x: self._evaluate(x)[0] - level, low, high))

        return np.array([root(level) for level in q])

    def _evaluate(self, x: float) -> tuple[float, float]:
        value, error = quadratic_cdf(self.name, min(self.r, LARGEST_EXACT), x)
        if self.r <= LARGEST_EXACT:
            return value, error
        limit, limit_error = quadratic_cdf(self.name, None, x)
        # Like the correction itself, its error shrinks in the tails.
        remainder = (
            min(_INTERPOLATION_ERROR, LARGEST_EXACT * abs(value - limit) + 1 - limit) / self.r
        )
        return limit + (value - limit) * LARGEST_EXACT / self.r, error + limit_error + remainder


def quadratic_cdf(name: str, r: int | None, x: float) -> tuple[float, float]:
    """The distribution function and its error, for r failures or, with None, in the limit."""
    distance = x - (_QUADRATICS[name].least(r) if r else 0)
    floor = math.exp(-DAMPING) + LOST_PROBABILITY
    if r is None and x < _LEAST_IN_THE_LIMIT:
        return 0.0, floor
    if distance < 1e-12:
        return 0.0, floor + math.sqrt(max(distance, 0)) * 10
    series = _window(name, r, math.ceil(math.log2(distance)))
    errors = series.truncation_error + series.quadrature_error
    value = series.cdf(np.array([distance])).clip(0, 1).item()
    return value, floor + float(np.interp(distance, series.grid, errors))


@lru_cache(maxsize=512)
def _window(name: str, r: int | None, octave: int) -> Series:
    """A series for the distances from 2^(octave - 1) to 2^octave above the least value."""
    form, reach = _QUADRATICS[name], 2.0**octave
    allowed = 2e-7 if r is None or r >= 5 else 2e-5
    count, fineness = 64, 1

    def transform(first: float, step: complex, count: int) -> Complexes:
        if r is None:
            return np.tile(_limit_transform(form, first + step * np.arange(count)), (2, 1))
        return _finite_transforms(form, r, reach, fineness, first, step, count)

    while True:
        series = Series.window(reach, count, transform)
        used = series.grid >= reach / 2
        if series.quadrature_error[used].max() > allowed and fineness < 16:
            fineness *= 2
        elif series.truncation_error[used].max() > allowed and count < 512:
            count *= 2
        else:
            return series


def _limit_transform(form: _Quadratic, s: Complexes) -> Complexes:
    """The limit is a weighted sum of chi-squares; the smallest weights act as a constant."""
    rest = form.limit_mean - form.limit_eigenvalues.sum()
    logs = np.log(1 + 2 * s[:, None] * form.limit_eigenvalues).sum(axis=1) / 2
    return np.asarray(np.exp(-logs - s * rest + s**2 * rest**2 / (3 * len(_LIMIT_TERMS))))


def _finite_transforms(
    form: _Quadratic, r: int, reach: float, fineness: int, first: float, step: complex, count: int
) -> Complexes:
    bands = Bands.of(np.arange(r, 0, -1.0))
    # Even steps in arcsin(sqrt(u)) follow the spread of the order statistics.
    narrowness = math.sqrt(form.limit_mean / reach)
    panels = min(int((6 + 3 * math.sqrt(r)) * max(narrowness, 0.5) * count / 64), 400)
    even = -2 * np.log(np.cos(np.arange(1, panels) * np.pi / (2 * panels)))
    towards_zero = even[0] * 0.25 ** np.arange(1, 14 if form.term is _ad_term else 1)
    edges = np.concatenate([bands.edges(), even, towards_zero, np.arange(even[-1], 20, 1.5)])
    edges = quadrature.subdivide(np.unique(edges), fineness)
    rows = np.empty((2, count), dtype=complex)
    for row, rule in zip(rows, (FINE, COARSE), strict=True):
        chain = Chain(bands, edges, rule)

        def term(failures: Integers, panels: Integers, w: Floats = chain.nodes) -> Floats:
            return form.term(w[panels], (failures[:, None] + 0.5) / r)

        for part in blocks(count, min(chain.nodes.size, 4096), cells=2**17):
            row[part] = chain.transform(
                term, first + step * part.start, step, part.stop - part.start
            )
    return rows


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
        return quantiles_between(self, q, 0, 1, 1e-12)

    def error_at(self, x: Floats) -> Floats:
        return np.full(x.shape, 1e-12)
