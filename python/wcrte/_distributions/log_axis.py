"""A lifetime distribution on an axis t that is free of its unit and stretches both ends.

With support (a, b), x = a + (median - a) exp(t) if b is infinite, and a + (b - a) expit(t) if not.
A power tail makes the hazard linear in t. So past the last t at which doubles can follow the
distribution, the hazard is continued as a line, and an integral diverges exactly when its
integrand fails to fall there.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous, log_cdf_at
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, BeyondRangeError

_NEGLIGIBLE = 40.0  # e-folds below an integrand's peak
_FARTHEST = 1e10  # a decay too slow to show by this t is within rounding of none
_LOGITS = np.array([-40, -30, -20, -14, -10, -7, -5, -3, -2, -1, 0, 1, 2, 3, 5, 7, 9, 11.0])
_BELOW = np.array([45, 30, 20, 12, 6, 2.0])  # a past measure can weigh the lower tail heavily


class LogAxis:
    """The hazard, and x^p dx, as functions of t."""

    def __init__(self, model: Continuous) -> None:
        model.require_lifetimes()
        self.model, self.bounded = model, math.isfinite(model.upper)
        quantiles = model.quantile(np.logaddexp(0, _LOGITS))
        top = model.upper if self.bounded else quantiles[_LOGITS == 0].item()
        self.span = top - model.lower
        if not 0 < self.span < math.inf:
            raise AccuracyError(f"The median of {model.label} is beyond floating point.")
        if self.bounded:
            last = min(math.log(self.span / model.upper / 1e-13), 23.0)
        else:
            last = 690 - math.log(self.span)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (quantiles - model.lower) / self.span
            body = special.logit(share) if self.bounded else np.log(share)
        body = np.unique(np.clip(body[~np.isnan(body)], -700, last - 2))
        step = min(body[-1] - body[-2], 1.0) if body.size > 1 else 1.0
        beyond = body[-1] + step * (1.2 ** np.arange(1, 320) - 1)
        grid = np.concatenate([[body[0] - 5], body, beyond[beyond < last - 1], [last]])
        hazards = model.hazard(self._x(grid))
        usable = np.cumprod(hazards < 1e100).astype(bool)
        # A function computed without logarithms loses its digits just before it underflows.
        for depths in (hazards, -model.log_pdf(self._x(grid)) - math.log(self.span)):
            if depths[usable & np.isfinite(depths) & (grid > body[-1])].max(initial=0) < 800:
                usable &= np.logical_or.accumulate(depths[::-1] < 600)[::-1]
        grid, hazards = grid[usable], hazards[usable]
        if grid.size < 4:
            raise AccuracyError(f"The survival function of {model.label} gives no usable values.")
        self.end, self.end_hazard = float(grid[-1]), float(hazards[-1])
        earlier, latest = np.diff(hazards[-3:]) / np.diff(grid[-3:])
        self.end_slope = float(latest)
        self.drift = abs(1 - earlier / latest) if latest > 0 else math.inf
        self.grid = np.concatenate(
            [grid[0] - _BELOW, grid, self.end + np.geomspace(1, _FARTHEST, 60)]
        )

    @property
    def tail_index(self) -> float:
        """The delta of a tail S(x) ~ x^-delta; very large for a lighter tail."""
        return math.inf if self.bounded else self.end_slope

    def hazard(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            hazard = self.end_hazard + self.end_slope * (t - self.end)
        known = t < self.end
        hazard[known] = self.model.hazard(self._x(t[known]))
        return hazard

    def log_weighted_dx(self, t: Floats, weight: float) -> Floats:
        """log(x^weight dx/dt), with the span as the unit of x."""
        share = special.log_expit(t) if self.bounded else t
        offset = math.log(self.model.lower / self.span) if self.model.lower else -math.inf
        return np.asarray(weight * np.logaddexp(offset, share) + self._log_speed(t))

    def log_density(self, t: Floats) -> Floats:
        """The log density of t."""
        with np.errstate(divide="ignore", over="ignore"):
            logs = np.log(self.end_slope) - self.end_hazard - self.end_slope * (t - self.end)
        known = t < self.end
        logs[known] = self.model.log_pdf(self._x(t[known])) + self._log_speed(t[known])
        logs[known] += math.log(self.span)
        return np.asarray(logs)

    def reach(self, log_integrand: Callable[[Floats], Floats]) -> tuple[Floats, float] | None:
        """Edges that cover the integrand, and its log peak; None if the integral diverges."""
        with np.errstate(over="ignore", invalid="ignore"):
            logs = np.nan_to_num(log_integrand(self.grid), nan=-np.inf, posinf=-np.inf)
        matters = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE)
        diverges = matters[-1] == len(logs) - 1
        masses = np.exp(logs - logs.max()) * np.gradient(self.grid)
        share = masses[self.grid >= self.end].sum() / masses.sum()
        if share * self.drift > (1e-2 if diverges else 1e-8):
            raise BeyondRangeError(
                f"The integral depends on the tail of {self.model.label} beyond the range in "
                "which its survival function can be computed. A larger `alpha` weighs it less."
            )
        if diverges:
            return None
        return self.grid[max(matters[0] - 1, 0) : matters[-1] + 2], float(logs.max())

    def reach_until(
        self, log_integrand: Callable[[Floats], Floats], until: float
    ) -> tuple[Floats, float]:
        """The same for the integral up to a time inside the support, which cannot diverge."""
        top = math.log(until - self.model.lower)
        top -= math.log(self.model.upper - until if self.bounded else self.span)
        grid = np.union1d(self.grid[self.grid < top], top - np.append(_BELOW, 0))
        logs = np.nan_to_num(log_integrand(grid), nan=-np.inf, neginf=-np.inf)
        matters = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE)
        return grid[max(matters[0] - 1, 0) : matters[-1] + 2], float(logs.max())

    def log_cdf(self, t: Floats) -> Floats:
        hazard = self.hazard(t)
        logs, underflows = log_cdf_at(hazard), hazard < 1e-300
        if underflows.any():
            logs[underflows] = self.model.log_cdf(self._x(t[underflows]))
        return logs

    def _log_speed(self, t: Floats) -> Floats:
        return special.log_expit(t) + special.log_expit(-t) if self.bounded else t

    def _x(self, t: Floats) -> Floats:
        if self.bounded:
            return np.asarray(self.model.lower + self.span * special.expit(t))
        root = np.exp(t / 2)  # exp(t) alone can overflow when the span is tiny
        return np.asarray(self.model.lower + self.span * root * root)


class TwoTailedAxis(LogAxis):
    """It also follows the lower tail, for integrals that can diverge there.

    A power tail makes log F linear in t. So below `start`, the least t at which the distribution
    itself is consulted, log F is continued as a line.
    """

    def __init__(self, model: Continuous) -> None:
        super().__init__(model)
        # Above a positive lower end, x itself runs out of digits.
        first = math.log(max(1e-9 * model.lower, 1e-290) / self.span)
        middle = float(self.grid[np.argmax(self.hazard(self.grid) > 0.1)])
        depths = np.geomspace(0.5, max(middle - first, 4), 60)
        grid = np.union1d(middle - depths[:-1], middle - depths[-1] + np.arange(3) / 2)
        logs = super().log_cdf(grid)
        usable = np.logical_and.accumulate(logs[::-1] > -1e100)[::-1]
        grid, logs = grid[usable], logs[usable]
        if grid.size < 3:
            raise AccuracyError(f"The lower tail of {model.label} gives no usable values.")
        self.start, self.start_log_cdf = float(grid[0]), float(logs[0])
        self.start_slope, later = np.diff(logs[:3]) / np.diff(grid[:3])
        self.steepening = float(1 - later / self.start_slope) if self.start_slope > 0 else -math.inf
        beyond = self.start - np.geomspace(_FARTHEST, 1, 60)
        self.grid = np.union1d(np.append(beyond, grid), self.grid[self.grid > self.start])

    @property
    def thinner_than_a_power(self) -> bool:
        """Whether F vanishes faster than every power of the distance from its lower end."""
        return self.steepening > 1e-4

    def log_cdf(self, t: Floats) -> Floats:
        logs = self.start_log_cdf + self.start_slope * (t - self.start)
        known = t > self.start
        logs[known] = super().log_cdf(t[known])
        return np.asarray(logs)

    def reach(self, log_integrand: Callable[[Floats], Floats]) -> tuple[Floats, float] | None:
        reach = super().reach(log_integrand)
        if reach is None:
            return None
        edges, peak = reach
        masses = np.exp(log_integrand(edges) - peak) * np.gradient(edges)
        share, diverges = masses[edges <= self.start].sum() / masses.sum(), edges[0] == self.grid[0]
        if share * abs(self.steepening) > (1e-2 if diverges else 1e-6):
            raise AccuracyError(
                f"The integral depends on the lower tail of {self.model.label} beyond the range in "
                "which it can be computed. A larger `alpha` weighs it less."
            )
        return None if diverges else reach
