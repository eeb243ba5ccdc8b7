"""The Weibull family."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, ScipyTwin
from wcrte._families.location_scale import LocationScale, Terms
from wcrte._utils.arrays import Floats

_Groups = list[tuple[Floats, Floats | None]]
_MANY_FAILURES = 60  # with fewer, a sample's own spread is a better start than the true shape


@FAMILIES.add
class Weibull(LocationScale):
    name = "weibull"
    rank = 3
    scipy_twins: tuple[ScipyTwin, ...] = (
        ScipyTwin(stats.weibull_min, {"loc": 0}, lambda shape, scale: {"c": shape, "scale": scale}),
    )

    def distribution(self, shape: float, scale: float = 1) -> Any:
        return stats.weibull_min(shape, scale=scale)

    def cumulative(self, u: Floats) -> Floats:
        return np.exp(u)

    def variable(self, w: Floats) -> Floats:
        return np.log(w)

    def failed(self, u: Floats) -> Terms:
        log_survival = -np.exp(u)
        return u + log_survival, 1 + log_survival, log_survival

    def withdrawn(self, u: Floats) -> Terms:
        log_survival = -np.exp(u)
        return log_survival, log_survival, log_survival

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """Given the shape, the scale has a closed form unless there are intervals."""
        if batch.has_intervals or not batch.has_exact:
            return super().maximize(batch, start)
        top = np.broadcast_to(batch.last_alive, len(batch))
        groups: _Groups = [(batch.exact - top[:, None], batch.exact_counts)]
        if batch.has_right:
            groups.append((np.minimum(batch.right - top[:, None], 0), batch.right_counts))
        if self.fixed_shape:
            sums = sum(total(np.exp(self.fixed_shape * below), counts) for below, counts in groups)
            return np.stack([top + np.log(sums / batch.n_exact) / self.fixed_shape])
        shape, log_sums = _shape(groups, batch.n_exact, None if start is None else np.exp(start[1]))
        return np.stack([top + (log_sums - np.log(batch.n_exact)) / shape, np.log(shape)])


def _shape(groups: _Groups, r: float, start: Floats | None) -> tuple[Floats, Floats]:
    """The shape, and the log of the sum of (time / last time)^shape.

    Halley's method solves shape * (tilted mean - mean) = 1, whose logarithm is nearly linear in
    log shape. It needs fewer passes over the data than `find_roots` would.
    """
    failed, counts = groups[0]
    mean = total(failed, counts) / r
    low, high = -1 / mean, np.full(len(mean), np.inf)
    if start is None or r < _MANY_FAILURES:
        start = 1.2 / np.fmax(np.sqrt(total(failed**2, counts) / r - mean**2), -mean / 4)
    shape = np.maximum(start, low)
    for attempt in range(100):
        sums, first, variance, skew = _tilted_moments(groups, shape)
        gap = first - mean
        too_large = shape * gap > 1
        low, high = np.where(too_large, low, shape), np.where(too_large, shape, high)
        miss, rise = np.log(shape * gap), shape * variance / gap
        curvature = rise - rise**2 + shape**2 * skew / gap
        step = miss / (1 + rise) / np.clip(1 - miss * curvature / (2 * (1 + rise) ** 2), 0.5, 2)
        unconverged = ~(np.abs(step) < 5e-4) & (mean < 0)
        change = shape * np.expm1(-step)
        shape = shape + change
        if not unconverged.any():
            break
        # Many early withdrawals can send the steps astray; bisection takes over there.
        astray = ~((shape > low) & (shape < high)) | (attempt > 6 and attempt % 2 == 0)
        shape = np.where(unconverged & astray, np.minimum(np.sqrt(low * high), 3 * low), shape)
    log_sums = np.log(sums) + change * (first + change * (variance / 2 + change * skew / 6))
    return np.where(unconverged | ~(mean < 0), np.nan, shape), log_sums


def _tilted_moments(groups: _Groups, shape: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The sum of the weights exp(shape z), and the first three cumulants of z under them."""
    sums = np.zeros((4, len(shape)))
    for below, counts in groups:
        tilted = below * shape[:, None]
        np.exp(tilted, out=tilted)
        if counts is not None:
            tilted *= counts
        sums[0] += total(tilted, None)
        sums[1] += total(tilted, below)
        tilted *= below
        sums[2] += total(tilted, below)
        tilted *= below
        sums[3] += total(tilted, below)
    first, second, third = sums[1:] / sums[0]
    return sums[0], first, second - first**2, third - first * (3 * second - 2 * first**2)
