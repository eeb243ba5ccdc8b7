"""The Pareto family, whose support starts at its scale. `theta` is (log scale, log shape)."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._utils.arrays import Floats

_NEAREST, _FARTHEST = -32.0, 7.0  # log distances of the scale below the first failure
_HALVINGS = 46


@FAMILIES.add
class Pareto(Family):
    name = "pareto"
    rank = 7
    aliases = ("paretoi", "pareto1")
    standard = (0.0, 0.0)
    always_has_maximum = shifts = has_fast_quantile = True
    starts_at_first_failure = has_exponential_spacings = True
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
        """The profile likelihood of the scale has one peak, but often at a corner: so bisect."""
        top, log_shape = theta = self.start(batch)
        if not batch.has_intervals:
            return theta
        low, high = np.full((2, len(batch)), [[_NEAREST], [_FARTHEST]])
        shape = np.exp(log_shape)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            mu = top - np.exp(middle)
            shape = _best_shape(batch, mu, shape)
            rising = _slope_in_scale(batch, mu, shape) > 0
            low, high = np.where(rising, low, middle), np.where(rising, middle, high)
        mu = np.where(high < _FARTHEST, np.where(low > _NEAREST, mu, top), np.nan)
        return np.stack([mu, np.log(shape)])


def _exposure(batch: Batch, mu: Floats) -> Floats:
    """The log time that the units are known to have lived past the scale."""
    exposure = total(batch.exact - mu[:, None], batch.exact_counts)
    for z, counts in ((batch.right, batch.right_counts), (batch.lower, batch.interval_counts)):
        if z.shape[1]:
            exposure = exposure + total(np.maximum(z - mu[:, None], 0), counts)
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
    return np.asarray(batch.n_exact + alive + slope)
