"""A distribution function from its Laplace transform, as Fourier series with a local error."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from wcrte._exact.chain import LOST_PROBABILITY
from wcrte._exact.law import Law, quantiles_between
from wcrte._utils.arrays import Booleans, Complexes, Floats, blocks

DAMPING = 18.0  # e-folds over one period; what lies beyond is aliased by exp(-DAMPING)
WINDOWS_PER_PERIOD = 4  # errors grow as exp(DAMPING x / period), so only the start is used
CUT_TAILS = 1e-8
ERROR_FLOOR = CUT_TAILS + math.exp(-DAMPING) + LOST_PROBABILITY


def _taper(count: int, used: int) -> Floats:
    """A smooth cut-off: it confines the error to the points where the density itself is rough."""
    share = np.arange(count) / used
    return np.where(share < 1, special.erfc(12 * (share - 0.65)) / 2, 0)


@dataclass(frozen=True)
class Series:
    """P(D <= x) for a variable D >= 0, on [0, reach].

    `fine` and `coarse` are E exp(-s D) at s = (damping + 2 pi i k) / period, k = 0, 1, ..., by two
    quadrature rules. Without damping, D must lie within one period.
    """

    period: float
    damping: float
    fine: Complexes
    coarse: Complexes

    @classmethod
    def window(
        cls, reach: float, count: int, transform: Callable[[float, complex, int], Complexes]
    ) -> "Series":
        """A damped series. `transform(first, step, count)` gives the rows fine and coarse."""
        period = WINDOWS_PER_PERIOD * reach
        return cls(period, DAMPING, *transform(DAMPING / period, 2j * np.pi / period, count))

    @property
    def reach(self) -> float:
        return self.period / WINDOWS_PER_PERIOD if self.damping else self.period

    def cdf(self, x: Floats) -> Floats:
        share = x / self.period
        waves = np.empty(share.shape)
        turns = 2j * np.pi * np.arange(len(self.fine))
        for part in blocks(len(share), len(turns)):
            waves[part] = (np.exp(share[part, None] * turns) @ self._coefficients).real
        if self.damping:
            return waves * np.exp(self.damping * share)
        return np.asarray(share + waves - self._coefficients.real.sum())

    @cached_property
    def grid(self) -> Floats:
        points = np.arange(4 * len(self.fine)) / (4 * len(self.fine)) * self.period
        return points[points <= self.reach]

    @cached_property
    def truncation_error(self) -> Floats:
        """On `grid`: the effect of the terms left out."""
        if self._tail < 1e-7:
            return np.full(len(self.grid), self._tail)
        count = len(self.fine)
        change = _taper(count, count) - _taper(count, 2 * count // 3)
        # Two thirds of the terms err at least 1.5 times as much, so twice the change is a bound.
        return 2 * self._envelope(self._integrated(self.fine) * change)

    @cached_property
    def quadrature_error(self) -> Floats:
        """On `grid`: the difference between the two rules."""
        return self._envelope(self._integrated(self.fine - self.coarse) * self._weights)

    @cached_property
    def _tail(self) -> float:
        """A bound on all later terms, if they fall at least as fast as 1/k^2."""
        last_quarter = self._integrated(self.fine)[3 * len(self.fine) // 4 :]
        growth = np.exp(self.damping * self.reach / self.period)
        return float(4 * growth * np.abs(last_quarter).sum())

    @cached_property
    def _weights(self) -> Floats:
        count = len(self.fine)
        return np.ones(count) if self._tail < 1e-7 else _taper(count, count)

    @cached_property
    def _coefficients(self) -> Complexes:
        return self._integrated(self.fine) * self._weights

    def _integrated(self, transform: Complexes) -> Complexes:
        later = 2 * transform[1:] / (self.damping + 2j * np.pi * np.arange(1, len(transform)))
        return np.append(transform[0] / self.damping if self.damping else 0, later)

    def _envelope(self, coefficients: Complexes) -> Floats:
        """The modulus of the complex sum: unlike its real part, it has no accidental zeros."""
        size = np.abs(np.fft.ifft(coefficients, 4 * len(coefficients), norm="forward"))
        if not self.damping:
            return np.asarray(size + size[0])
        return size[: len(self.grid)] * np.exp(self.damping * self.grid / self.period)


@dataclass(frozen=True)
class Piece:
    """A series for the distance from `anchor`, upwards (direction 1) or downwards (-1)."""

    series: Series
    anchor: float
    direction: int

    def distance(self, x: Floats) -> Floats:
        return self.direction * (x - self.anchor)

    @property
    def errors(self) -> Floats:
        return self.series.truncation_error + self.series.quadrature_error


@dataclass(frozen=True)
class ExactLaw(Law):
    """Later pieces replace earlier ones where they reach. T lies in [low, high]."""

    pieces: tuple[Piece, ...]
    low: float
    high: float

    @property
    def method(self) -> str:
        return "exact"

    def cdf(self, x: Floats) -> Floats:
        result = np.where(x >= self.high, 1.0, 0.0)
        for piece, mine in self._owners(x, (x > self.low) & (x < self.high)):
            nearer = piece.series.cdf(piece.distance(x[mine]))
            result[mine] = nearer if piece.direction > 0 else 1 - nearer
        return np.clip(result, 0, 1)

    def error_at(self, x: Floats) -> Floats:
        result = np.full(x.shape, ERROR_FLOOR)
        for piece, mine in self._owners(x, (x >= self.low) & (x <= self.high)):
            result[mine] += np.interp(piece.distance(x[mine]), piece.series.grid, piece.errors)
        return result

    @cached_property
    def error(self) -> float:
        grids = [piece.anchor + piece.direction * piece.series.grid for piece in self.pieces]
        return float(self.error_at(np.concatenate(grids)).max())

    def ppf(self, q: Floats) -> Floats:
        # Further pieces follow the law on ever smaller scales, next to an end.
        width = (self.high - self.low) * (1e-12 if len(self.pieces) == 1 else 1e-24)
        return quantiles_between(self, q, self.low, self.high, width)

    def _owners(self, x: Floats, open_: Booleans) -> list[tuple[Piece, Booleans]]:
        owners = []
        for piece in reversed(self.pieces):
            mine = open_ & (piece.distance(x) <= piece.series.reach)
            open_ = open_ & ~mine
            if mine.any():
                owners.append((piece, mine))
        return owners
