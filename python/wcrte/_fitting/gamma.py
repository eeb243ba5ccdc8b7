"""The gamma family. Its mu is the log of the mean, which is orthogonal to the shape."""

import math
from typing import Any

import numpy as np
from scipy import special

from wcrte._fitting.family import Family, weighted_sum
from wcrte._fitting.newton import maximize
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats, Integers

_LARGEST_SHAPE = 1e8  # beyond it the incomplete gamma function has too few digits
_SERIES_FROM = 60
_STEP = 1e-4  # in log shape; the incomplete gamma function has no handy derivative in it


def _log_constant(shape: Any) -> Any:
    """a log a - a - log Gamma(a), by Stirling's series where the terms would cancel."""
    series = np.log(shape / (2 * np.pi)) / 2 - (1 - (1 - 2 / (7 * shape**2)) / (30 * shape**2)) / (
        12 * shape
    )
    direct = shape * np.log(shape) - shape - special.gammaln(shape)
    return np.where(shape > _SERIES_FROM, series, direct)


def _constant_slopes(shape: Floats) -> tuple[Floats, Floats]:
    """The first two derivatives of `_log_constant`."""
    v = 1 / shape
    large = shape > _SERIES_FROM
    first = v / 2 + v**2 / 12 - v**4 / 120 + v**6 / 252
    second = -(v**2) / 2 - v**3 / 6 + v**5 / 30
    return (
        np.where(large, first, np.log(shape) - special.digamma(shape)),
        np.where(large, second, v - special.zeta(2, shape)),
    )


class Gamma(Family):
    name, pivotal = "gamma", False

    def __init__(self, start: Family) -> None:
        self._start = start

    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            log_mean = z[:, -1] + np.log1p(np.expm1(z - z[:, -1:]).mean(axis=1))
            gap = log_mean - z.mean(axis=1)
            if design.censored:
                log_mean, shape = self._solve_censored(z, design, log_mean, gap)
            else:
                shape = self._solve_complete(gap)
        return log_mean, np.where((shape > 0) & (shape < _LARGEST_SHAPE), shape, np.nan)

    def _solve_complete(self, gap: Floats) -> Floats:
        """Minka's (2002) iteration for log a - digamma(a) = gap."""
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        for _ in range(20):
            first, second = _constant_slopes(shape)
            step = (first - gap) / (shape * second)
            shape = shape / (1 + step)
            if not np.any(np.abs(step) > 1e-7):
                break
        return np.where(np.abs(step) > 1e-7, np.nan, shape)

    def _solve_censored(
        self, z: Floats, design: Design, log_mean: Floats, gap: Floats
    ) -> tuple[Floats, Floats]:
        r, withdrawn = design.r, design.removals > 0
        columns, removals = z[:, withdrawn], design.removals[withdrawn]

        def objective(rows: Integers | slice, point: Floats) -> Floats:
            mu, shape = point[0], np.exp(point[1])
            lead = log_mean[rows] - mu
            pull = r * shape * np.expm1(lead)
            misfit = r * shape * (lead - gap[rows]) - pull
            first, second = _constant_slopes(shape)
            in_shape = misfit + r * shape * first
            state = np.stack(
                [
                    misfit + r * _log_constant(shape),
                    pull,
                    in_shape,
                    -pull - r * shape,
                    pull,
                    in_shape + r * shape**2 * second,
                ]
            )
            t = columns[rows] - mu[:, None]
            shapes = shape[:, None] * np.exp(np.array([-_STEP, 0, _STEP]))[:, None, None]
            logs = -self.hazard(t, shapes)
            rate = np.exp(self.log_density(t, shapes) - logs)
            parts = (
                logs[1],
                rate[1],
                (logs[2] - logs[0]) / (2 * _STEP),
                rate[1] * (shapes[1] * np.expm1(t) - rate[1]),
                (rate[2] - rate[0]) / (2 * _STEP),
                (logs[2] - 2 * logs[1] + logs[0]) / _STEP**2,
            )
            return np.asarray(state + [weighted_sum(part, removals) for part in parts])

        # Start from the gamma that has the Weibull fit's slope and level near the last failure.
        mu, slope = self._start.solve(z, design)
        level = self._start.hazard(z[:, -1] - mu, slope)
        normal_slope = np.exp(-(special.ndtri_exp(-level) ** 2) / 2 + level) / level / 2.5
        shape = np.where(slope > 1, slope + slope * (slope - 1) / normal_slope**2 / 1.5, slope)
        start = np.stack([z[:, -1] - self.log_quantile(level, shape), np.log(shape)])
        mu, log_shape = maximize(objective, start)
        return mu, np.exp(log_shape)

    def hazard(self, t: Floats, shape: Any) -> Floats:
        with np.errstate(all="ignore"):
            log_x, shape = np.broadcast_arrays(t + np.log(shape), shape)
            x = np.exp(log_x)
            cdf = special.gammainc(shape, x)
            if np.any(tiny := log_x < -600):
                cdf[tiny] = np.exp(shape[tiny] * log_x[tiny] - special.gammaln(shape[tiny] + 1))
            hazard: Floats = -np.log1p(-cdf)
            upper = cdf > 0.999
            hazard[upper] = -np.log(special.gammaincc(shape[upper], x[upper]))
            if np.any(far := hazard > 700):
                a, beyond = shape[far], x[far] - shape[far] + 1
                fraction = beyond + (a - 1) / (beyond + 2 + 2 * (a - 2) / (beyond + 4))
                hazard[far] = x[far] - a * log_x[far] + special.gammaln(a) + np.log(fraction)
        return hazard

    def log_density(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(shape * (t - np.expm1(t)) + _log_constant(shape))

    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        cdf = -np.expm1(-w)
        with np.errstate(divide="ignore"):
            log_x = np.log(special.gammaincinv(shape, np.minimum(cdf, 1 - 2**-53)))
            near_zero = (np.log(cdf) + special.gammaln(shape + 1)) / shape
        return np.asarray(np.where(near_zero < -100, near_zero, log_x) - np.log(shape))

    def simulate(self, design: Design, count: int, rng: np.random.Generator, shape: Any) -> Floats:
        if design.censored:
            return super().simulate(design, count, rng, shape)
        # G(a) = G(a + 1) U^(1/a), whose logarithm cannot underflow for a small shape.
        size = (count, design.r)
        logs = np.log(rng.standard_gamma(shape + 1, size) / shape)
        return np.sort(logs - rng.standard_exponential(size) / shape)

    def params(self, log_scale: float, shape: float) -> dict[str, float]:
        return {"shape": shape, "rate": shape * math.exp(-log_scale)}
