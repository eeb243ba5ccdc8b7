"""Families that extend the exponential: H = g(b x) / b for x = rate * time, with g(c) near c at 0.

`theta` is (-log rate, arcsinh b), and the exponential is their limit at b = 0.
"""

from abc import abstractmethod

import numpy as np

from wcrte._families.batch import Batch
from wcrte._families.family import Family, Theta
from wcrte._utils.arrays import Floats


class ExtendedExponential(Family):
    shifts = has_fast_quantile = allows_zero = True
    limit = 1
    starting_shapes: tuple[float, ...]  # the second working coordinate, for each start

    @abstractmethod
    def log_ratio(self, c: Floats) -> Floats:
        """log(g(c) / c)."""

    @abstractmethod
    def log_slope(self, c: Floats) -> Floats:
        """log g'(c)."""

    @abstractmethod
    def log_inverse_ratio(self, g: Floats) -> Floats:
        """log(c / g(c)), from g(c)."""

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            t = z - theta[0]
            hazard = np.exp(t + self.log_ratio(np.sinh(theta[1]) * np.exp(t)))
        return np.where(np.isnan(hazard) & ~np.isnan(t), np.inf, hazard)

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        t = z - theta[0]
        return np.asarray(t + self.log_slope(np.sinh(theta[1]) * np.exp(t)) - self.hazard(z, theta))

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            z = theta[0] + np.log(w) + self.log_inverse_ratio(np.sinh(theta[1]) * w)
        return np.where(w == np.inf, np.inf, z)

    def start(self, batch: Batch) -> Floats:
        level = np.log(-np.log1p(-batch.failures / batch.units / 2))
        shapes, level, _ = np.broadcast_arrays(
            np.c_[list(self.starting_shapes)], level, batch.centre
        )
        return self.from_working(np.stack([level, shapes]), batch.centre)

    def to_working(self, theta: Floats, centre: Floats) -> Floats:
        """log H and arcsinh c, at the centre."""
        c = np.sinh(theta[1]) * np.exp(centre - theta[0])
        return np.stack([centre - theta[0] + self.log_ratio(c), np.arcsinh(c)])

    def from_working(self, point: Floats, centre: Floats) -> Floats:
        c = np.sinh(point[1])
        t = point[0] - self.log_ratio(c)
        return np.stack([centre - t, np.arcsinh(c * np.exp(-t))])


def log_exprel(c: Floats) -> Floats:
    """log(expm1(c) / c), which cannot overflow."""
    size = np.maximum(np.abs(c), 1e-300)
    return np.asarray(np.maximum(c, 0) + np.log(-np.expm1(-size) / size))


def logrel(c: Floats) -> Floats:
    """log1p(c) / c."""
    return np.where(c == 0, 1, np.log1p(c) / c)
