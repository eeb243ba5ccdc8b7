"""A distribution function pieced together from Fourier series."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._exact.chain import LOST_PROBABILITY
from wcrte._exact.law import Law
from wcrte._exact.series import DAMPING, Series
from wcrte._utils.arrays import Booleans, Floats

CUT_TAILS = 1e-8
ERROR_FLOOR = CUT_TAILS + math.exp(-DAMPING) + LOST_PROBABILITY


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
        low, high = np.full(q.shape, self.low), np.full(q.shape, self.high)
        for _ in range(40 if len(self.pieces) == 1 else 80):
            middle = (low + high) / 2
            below = self.cdf(middle) < q
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return np.asarray((low + high) / 2)

    def _owners(self, x: Floats, open_: Booleans) -> list[tuple[Piece, Booleans]]:
        owners = []
        for piece in reversed(self.pieces):
            mine = open_ & (piece.distance(x) <= piece.series.reach)
            open_ = open_ & ~mine
            if mine.any():
                owners.append((piece, mine))
        return owners
