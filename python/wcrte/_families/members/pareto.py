"""The Pareto family, whose support starts at its scale. `theta` is (log scale, log shape)."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.roots import find_roots

_NEAREST, _FARTHEST = -32.0, 7.0  # log distances of the scale below the first failure
_WIDTH = 1e-12


@FAMILIES.add
class Pareto(Family):
    name = "pareto"
    rank = 7
    aliases = ("paretoi", "pareto1")
    standard = (0.0, 0.0)
    always_has_maximum = shifts = has_fast_quantile = True
    starts_at_first_failure = has_exponential_spacings = solves_late_entry = True
    scipy_twins = (
        ScipyTwin(stats.pareto, {"loc": 0}, lambda shape, scale: {"b": shape, "scale": scale}),
    )

    def distribution(self, shape: float, scale: float = 1) -> Any:
        return stats.pareto(shape, scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"shape": np.exp(theta[1]), "scale": np.exp(theta[0] + np.log(unit))}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        return np.asarray(np.exp(theta[1]) * np.maximum(z - theta[0], 0))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        return np.where(z < theta[0], -np.inf, theta[1] - self.hazard(z, theta))

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        return np.asarray(theta[0] + w / np.exp(theta[1]))

    def start(self, batch: Batch) -> Floats:
        """The estimate itself, if there are no intervals."""
        mu = np.broadcast_to(batch.first_failed, len(batch))
        return np.stack([mu, np.log(batch.failures / _exposure(batch, mu))])

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """The profile likelihood of the scale has one peak, though often at a corner."""
        top, log_shape = theta = self.start(batch)
        if not batch.has_intervals:
            return theta
        shape = np.exp(log_shape)

        def slopes(logs: Floats, rows: Integers) -> tuple[Floats, None]:
            part, mu = batch.take(rows), top[rows] - np.exp(logs)
            shape[rows] = _best_shape(part, mu, shape[rows])
            # The factor removes the pole at the first failure.
            return _slope_in_scale(part, mu, shape[rows]) * -np.expm1(-np.exp(logs)), None

        # The slope jumps where the scale passes the start of the first cell, so look there first.
        starts = np.where(batch.lower < top[:, None], batch.lower, -np.inf).max(axis=1)
        corner = np.log(top - starts).clip(_NEAREST, _FARTHEST)
        low, high = np.full((2, len(batch)), [[_NEAREST], [_FARTHEST]])
        rows = np.flatnonzero(starts > -np.inf)
        for logs in (corner[rows] - _WIDTH / 3, corner[rows] + _WIDTH / 3) if rows.size else ():
            is_short = slopes(logs, rows)[0] < 0
            low[rows] = np.where(is_short, logs, low[rows])
            high[rows] = np.where(is_short, high[rows], np.minimum(logs, high[rows]))
        if batch.has_entry:
            low, high = self._around_best_scale(batch, shape)
        first = np.clip(np.fmin(corner - 0.1, -log_shape - 1), low, high)
        logs = find_roots(slopes, first, low, high, width=_WIDTH)
        mu = np.where(logs > _NEAREST + _WIDTH, top - np.exp(logs), top)
        # Below every entry the likelihood is level, and no scale there is better than another.
        is_level = batch.entry_counts.sum(axis=1) == batch.units
        is_level &= mu < batch.entry.min(axis=1, initial=np.inf) + 10 * _WIDTH
        is_found = (logs < _FARTHEST - _WIDTH) & ~is_level
        return np.stack([np.where(is_found, mu, np.nan), np.log(shape)])

    def _around_best_scale(self, batch: Batch, shape: Floats) -> Floats:
        """Of one sample with late entry, whose profile can peak between any two entries."""
        depths = batch.depths[batch.depths > 0] * batch.spread
        ranks = np.unique(np.linspace(0, len(depths) - 1, min(len(depths), 100)).astype(int))
        # In steps of 2% where the scale is likely to lie, so that no peak is underrated.
        logs = np.union1d(np.linspace(_NEAREST, _FARTHEST, 80), np.linspace(-4, 2, 300))
        logs = np.union1d(logs, np.log(depths[ranks]))
        heights = np.empty(len(logs))
        for place, mu in enumerate(batch.first_failed - np.exp(logs)[:, None]):
            log_shape = np.log(_best_shape(batch, mu, shape))
            heights[place] = self.log_likelihood(batch, [mu, log_shape]).item()
        best = np.argmax(heights >= heights.max() - 1e-9)
        return np.asarray(logs.take([[best - 1], [best + 1]], mode="clip"))


def _exposure(batch: Batch, mu: Floats) -> Floats:
    """The log time that the units are known to have lived past the scale."""
    exposure = total(batch.exact - mu[:, None], batch.exact_counts)
    for z, counts in ((batch.right, batch.right_counts), (batch.lower, batch.interval_counts)):
        if z.shape[1]:
            exposure = exposure + total(np.maximum(z - mu[:, None], 0), counts)
    if batch.has_entry:
        exposure = exposure - total(np.maximum(batch.entry - mu[:, None], 0), batch.entry_counts)
    return exposure


def _widths(batch: Batch, mu: Floats) -> Floats:
    # Padding may lie wholly below the scale.
    return np.asarray(np.maximum(batch.upper - np.maximum(batch.lower, mu[:, None]), 1e-200))


def _best_shape(batch: Batch, mu: Floats, shape: Floats) -> Floats:
    """Newton's method on shape times the score, which falls and is convex."""
    exposure, widths = _exposure(batch, mu), _widths(batch, mu)
    for _ in range(50):
        masses = np.minimum(shape[:, None] * widths, 700)
        shares = masses / np.expm1(masses)
        excess = batch.n_exact + total(shares, batch.interval_counts) - shape * exposure
        slope = total(shares * (1 - shares - masses), batch.interval_counts) - shape * exposure
        step = np.minimum(excess / slope, 0.99)
        shape = shape * (1 - step)
        if not np.any(np.abs(step) > 1e-6):
            break
    return shape


def _slope_in_scale(batch: Batch, mu: Floats, shape: Floats) -> Floats:
    """The slope of the log-likelihood in log scale, over the shape."""
    pulls = -1 / np.expm1(shape[:, None] * _widths(batch, mu))
    slope = total(np.where(batch.lower > mu[:, None], 1, pulls), batch.interval_counts)
    alive = total((batch.right > mu[:, None]) * 1.0, batch.right_counts)
    to_enter = total((batch.entry > mu[:, None]) * 1.0, batch.entry_counts)
    return np.asarray(batch.n_exact + alive - to_enter + slope)
