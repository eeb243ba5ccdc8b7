"""A LogAxis that also follows the lower tail, for integrals that can diverge there.

A power tail makes log F linear in t, so below the reach of doubles it is continued as a line.
"""

import math
from collections.abc import Callable

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.log_axis import FARTHEST, LogAxis
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError


class TwoTailedAxis(LogAxis):
    """`start` is the least t at which the distribution itself is consulted."""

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
        beyond = self.start - np.geomspace(FARTHEST, 1, 60)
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
