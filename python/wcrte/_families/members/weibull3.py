"""The Weibull family with a threshold.

It is written as H = (1 + xi u)^(1 / xi) with u = (z - mu) / sigma and xi = 1 / shape, which stays
well conditioned as the shape grows. `theta` is (mu, log sigma, xi).
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import Batch
from wcrte._families.extended_exponential import log_exprel, logrel
from wcrte._families.family import FAMILIES, LinearAxis, ScipyTwin, Theta
from wcrte._families.members.weibull import Weibull
from wcrte._utils.arrays import Booleans, Floats, Integers, blocks

# A depth is a distance below a sample's first failure, in units of its spread.
_NEAR = 2e-3  # in standard errors of a mean; Newton's differences may straddle so near a corner
_RIVALS, _MOST_CORNERS = 3, 24  # the corners that a fit must beat, and those that are searched
_SHALLOWER = 8.0 ** np.array([-6, -4, -2, -1])  # shares of the first corner's depth
_DEEPER = 2.0 ** np.arange(-4, 8)  # beyond the last corner
_HALVINGS = 24  # heights tell places apart only to the square root of their precision
_LEVEL = 1e-10  # relative to the log-likelihood: far above its noise, and far below any evidence


@FAMILIES.add
class ThreeParameterWeibull(LinearAxis):
    name = "weibull3"
    rank = 13
    by_default = False
    aliases = ("three-parameter weibull", "3-parameter weibull", "weibull3p")
    signed = ("threshold",)
    shifts = has_threshold = has_fast_quantile = solves_late_entry = True
    limit = 2
    without_maximum = (
        "It keeps rising as the threshold nears the first failure, or as it falls without end. "
        "The weibull family has no threshold, and no such trouble."
    )
    scipy_twins = (
        ScipyTwin(
            stats.weibull_min,
            {},
            lambda shape, scale, threshold: {"c": shape, "loc": threshold, "scale": scale},
        ),
    )

    def distribution(self, shape: float, scale: float = 1, threshold: float = 0) -> Any:
        return stats.weibull_min(shape, loc=threshold, scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        scale = unit * np.exp(theta[1]) / theta[2]
        return {"shape": 1 / theta[2], "scale": scale, "threshold": unit * theta[0] - scale}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            return np.exp(_log_hazard(z, theta))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        logs = _log_hazard(z, theta)
        return np.where(np.isinf(logs), -np.inf, (1 - theta[2]) * logs - np.exp(logs) - theta[1])

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            logs = np.log(w)
            u = logs * np.exp(log_exprel(theta[2] * logs))
            u = np.where(np.isinf(logs), np.expm1(theta[2] * logs) / theta[2], u)
            return np.asarray(theta[0] + np.exp(theta[1]) * u)

    def is_in_reach(self, theta: Theta) -> Any:
        return theta[2] > -1

    def start(self, batch: Batch) -> Floats:
        """For several shapes, the members that match the data at their two ends."""
        xi, n = np.array([[0.02], [0.3], [0.6], [0.9]]), batch.units
        first, last = (
            self.quantile(-np.log1p(-count / (n + 1)), (0, 0, xi))
            for count in (0.7, batch.failures)
        )
        earliest = batch.first_failed - batch.spread / 4 * batch.has_intervals
        sigma = (batch.last_alive - earliest) / (last - first)
        return np.stack(np.broadcast_arrays(earliest - sigma * first, np.log(sigma), xi))

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """With intervals, the likelihood has a corner wherever the threshold meets an inspection.

        Newton's method stops there or not by chance, so the threshold's profile decides instead.
        """
        theta = super().maximize(batch, start)
        if not batch.has_intervals:
            return theta
        corners = _corners(batch)
        depth = (batch.first_failed - theta[0] + np.exp(theta[1]) / theta[2]) / batch.spread
        is_near = np.fmin.reduce(np.abs(corners.T - depth)) < _NEAR / batch.failures**0.5
        is_near |= depth < corners[:, 0] * _SHALLOWER[-1]
        # From a shape of 2 on, the hazard has two derivatives at the threshold.
        stands = ~np.isnan(depth) & ~(is_near & (theta[2] > 0.5))
        if start is None:  # the highest maximum is wanted, and not just the nearest
            rivals = self._profile(batch, np.log(corners[:, :_RIVALS]))[0].max(axis=1)
            stands &= self.is_member(theta) & ~_is_above(rivals, self.log_likelihood(batch, theta))
        if (rows := np.flatnonzero(~stands & ~self.is_ridge(batch))).size:
            theta[:, rows] = self._peak_of_profile(batch.take(rows), corners[rows])
        return theta

    def _peak_of_profile(self, batch: Batch, corners: Floats) -> Floats:
        """The best of the corners and of points around them, refined; NaN unless it is a peak."""
        last = np.nanmax(corners, axis=1, keepdims=True)
        knots = np.hstack([corners[:, :1] * _SHALLOWER, corners, last + _DEEPER, last * np.nan])
        logs = _with_middles(np.log(np.sort(knots)))
        heights = self._profile(batch, logs)[0]
        # The rise to the pole at an exact failure does not count.
        is_rise = np.logical_and.accumulate(np.diff(heights) < 0, axis=1) & batch.has_exact
        best = np.where(is_rise, -np.inf, heights[:, :-1]).argmax(axis=1)
        logs, heights = _around(best, logs, heights)
        # On the way to a limit, or on a ridge, a neighbour is as high.
        sides = heights[:, ::2].max(axis=1)
        logs[~(np.isfinite(heights).all(axis=1) & (heights[:, 1] > sides))] = np.nan
        for _ in range(_HALVINGS):
            logs, heights = _with_middles(logs), _with_middles(heights)
            heights[:, 1::2] = self._profile(batch, logs[:, 1::2])[0]
            logs, heights = _around(1 + heights[:, 1:4].argmax(axis=1), logs, heights)
        height, theta = self._profile(batch, logs[:, 1:2])
        return np.where(_is_above(height[:, 0], sides), theta[:, :, 0], np.nan)

    def _profile(self, batch: Batch, log_depths: Floats) -> tuple[Floats, Floats]:
        """The heights and the best members, at a row of thresholds for each sample."""
        heights, theta = np.full(log_depths.shape, -np.inf), np.full((3, *log_depths.shape), np.nan)
        places = np.argwhere(np.isfinite(log_depths))
        for part in blocks(len(places), batch.width):
            rows, columns = places[part].T
            own = batch.take(rows)
            first, spread = own.first_failed, own.spread
            # A hair above a corner, so that no rounding error leaves a hazard there.
            hair = 1e-13 * (np.abs(first) + spread)
            threshold = first - spread * np.exp(log_depths[rows, columns]) + hair
            solve = Weibull().solve if own.has_entry else Weibull().maximize
            log_scale, log_shape = solve(_logs_from(threshold, own), None)
            mu = threshold + np.exp(log_scale) * (1 + 1e-14)
            found = np.stack([mu, log_scale - log_shape, np.exp(-log_shape)])
            theta[:, rows, columns], heights[rows, columns] = found, self.log_likelihood(own, found)
        return heights, theta


def _corners(batch: Batch) -> Floats:
    """The depths at which units were seen alive, rising and padded with NaN."""
    corners = np.sort(np.where(batch.depths > 0, batch.depths, np.nan))[:, :_MOST_CORNERS]
    corners[np.isnan(corners[:, 0]), 0] = _DEEPER[0]  # where there is none, any depth will serve
    return corners


def _is_above(height: Floats, other: Floats) -> Booleans:
    return np.asarray(height - other > _LEVEL * (10 + np.abs(height)))


def _logs_from(threshold: Floats, batch: Batch) -> Batch:
    """The samples of the Weibull family. Units that left before the threshold say nothing."""
    exact, right, lower, upper, entry = (
        np.log(np.maximum(z - threshold[:, None], 0))
        for z in (batch.exact, batch.right, batch.lower, batch.upper, batch.entry)
    )
    right_counts = np.where(right > -np.inf, batch.right_counts, 0)
    right, upper = (np.where(z > -np.inf, z, 0) for z in (right, upper))
    moved = {"exact": exact, "right": right, "lower": lower, "upper": upper, "entry": entry}
    return replace(batch, right_counts=right_counts, **moved)


def _with_middles(values: Floats) -> Floats:
    doubled = np.repeat(values, 2, axis=1)
    return (doubled[:, :-1] + doubled[:, 1:]) / 2


def _around(best: Integers, places: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Each row's best column between its neighbours. At an end it is its own neighbour."""
    columns = (best[:, None] + [-1, 0, 1]).clip(0, places.shape[1] - 1)
    return np.take_along_axis(places, columns, 1), np.take_along_axis(heights, columns, 1)


def _log_hazard(z: Floats, theta: Theta) -> Floats:
    u = (z - theta[0]) * np.exp(-theta[1])
    scaled = theta[2] * u
    return np.asarray(np.where((scaled <= -1) | np.isinf(u), u * np.inf, u * logrel(scaled)))
