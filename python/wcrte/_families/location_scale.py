"""Families in which u = shape (z - mu) has one fixed, log-concave law.

`theta` is (mu, log shape), or mu alone if the shape is fixed. Under any censoring the likelihood is
concave in the slope and the intercept of u, so Newton's method is safe.
"""

from abc import abstractmethod
from typing import Any, TypeAlias

import numpy as np

from wcrte._families.batch import Batch, total
from wcrte._families.family import Family, Theta
from wcrte._families.newton import maximize_with_derivatives
from wcrte._utils.arrays import Floats, Integers

# A function's value and its first two derivatives.
Terms: TypeAlias = tuple[Floats, Floats, Floats]

_NARROW = 1e-4  # in u; the derivatives of a narrower interval's mass cancel too much


class LocationScale(Family):
    always_has_maximum = shifts = has_fast_quantile = True
    standard: Theta = (0.0, 0.0)
    interpolates_from = 64
    fixed_shape: float | None = None

    @abstractmethod
    def cumulative(self, u: Floats) -> Floats:
        """-log S(u)."""

    @abstractmethod
    def variable(self, w: Floats) -> Floats:
        """The inverse of `cumulative`."""

    @abstractmethod
    def failed(self, u: Floats) -> Terms:
        """log f(u)."""

    @abstractmethod
    def withdrawn(self, u: Floats) -> Terms:
        """log S(u)."""

    def shape(self, theta: Theta) -> Any:
        return self.fixed_shape or np.exp(theta[1])

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"shape": self.shape(theta), "scale": np.exp(theta[0] + np.log(unit))}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            return self.cumulative(self.shape(theta) * (z - theta[0]))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        shape = self.shape(theta)
        return np.asarray(np.log(shape) + self.failed(shape * (z - theta[0]))[0])

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(theta[0] + self.variable(w) / self.shape(theta))

    def start(self, batch: Batch) -> Floats:
        centre, spread = batch.centre, batch.spread
        shape = self.fixed_shape or self._deviation / spread
        level = self.variable(-np.log1p(-batch.failures / batch.units / 2))
        return np.stack(np.broadcast_arrays(centre - level / shape, np.log(shape)))[: self.n_params]

    @property
    def _deviation(self) -> float:
        """Half the distance between the quantiles that are one deviation out in the normal law."""
        return float(np.diff(self.variable(np.array([0.173, 1.841]))).item() / 2)

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        start = self.start(batch) if start is None or not batch.has_right else start
        centre = np.broadcast_to(batch.first_failed, len(batch))
        unit = np.broadcast_to(1 / self.shape(start), len(batch))

        def standardised(z: Floats, counts: Floats | None = None) -> Floats:
            x = (z - centre[:, None]) / unit[:, None]
            return x if counts is None or counts.all() else np.where(counts > 0, x, 0)

        counts = batch.interval_counts
        whole = Batch(
            standardised(batch.exact),
            standardised(batch.right, batch.right_counts),
            batch.right_counts,
            standardised(batch.lower, counts),
            standardised(batch.upper, counts),
            counts,
            batch.exact_counts,
        )

        def objective(rows: Integers | slice, point: Floats) -> Floats:
            state = self._state(whole.take(rows), point[0], point[1])
            if self.fixed_shape:
                state[[2, 4, 5]] = [[0], [0], [-1]]
            return state

        intercept, slope = maximize_with_derivatives(
            objective, np.stack([(centre - start[0]) / unit, np.ones(len(batch))])
        )
        theta = np.stack([centre - unit * intercept / slope, np.log(slope / unit)])
        return theta[: self.n_params]

    def _state(self, batch: Batch, intercept: Floats, slope: Floats) -> Floats:
        state = np.zeros((6, len(slope)))
        state[[0, 2, 5]] = batch.n_exact * np.stack([np.log(slope), 1 / slope, -1 / slope**2])
        a, b = intercept[:, None], slope[:, None]
        for terms, x, counts in (
            (self.failed, batch.exact, batch.exact_counts),
            (self.withdrawn, batch.right, batch.right_counts),
        ):
            if x.shape[1]:
                state += [total(part, counts) for part in _chained(terms(a + b * x), x)]
        if batch.has_intervals:
            state += [total(part, batch.interval_counts) for part in self._masses(batch, a, b)]
        return state

    def _masses(self, batch: Batch, a: Floats, b: Floats) -> list[Floats]:
        """The log probability of each interval, with its derivatives in a and b."""
        bounded = batch.lower > -np.inf
        low, high = np.where(bounded, batch.lower, batch.upper), batch.upper
        u, v = a + b * low, a + b * high
        before = self.cumulative(u) * bounded
        value = np.log(-np.expm1(before - self.cumulative(v))) - before
        (log_f, f_slope, _), (log_g, g_slope, _) = self.failed(u), self.failed(v)
        f, g = np.exp(log_f - value) * bounded, np.exp(log_g - value)
        df, dg = f * f_slope, np.where(g > 0, g * g_slope, 0)
        in_a, in_b = g - f, g * high - f * low
        parts = [
            value,
            in_a,
            in_b,
            dg - df - in_a**2,
            dg * high - df * low - in_a * in_b,
            dg * high**2 - df * low**2 - in_b**2,
        ]
        if np.any(narrow := bounded & (high - low < _NARROW)):
            middle = (low + high) / 2
            flat = _chained(self.failed(a + b * middle), middle)
            flat[0], flat[2], flat[5] = flat[0] + np.log(b), flat[2] + 1 / b, flat[5] - 1 / b**2
            parts = [np.where(narrow, *pair) for pair in zip(flat, parts, strict=True)]
        return parts


def _chained(terms: Terms, x: Floats) -> list[Floats]:
    value, first, second = terms
    mixed = second * x
    return [value, first, first * x, second, mixed, mixed * x]
