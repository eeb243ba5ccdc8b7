"""Inference on several independent groups, from the confidence limits of each.

A group's limits turn any value of its measure into a normal score: the studentised distance from
its estimate, corrected for skewness and for few data. Nothing is pooled, so the groups may differ
in shape, size and censoring.
"""

from dataclasses import dataclass

import numpy as np

from wcrte._estimation.intervals import Limits
from wcrte._utils.arrays import Floats

_SCORES = np.linspace(-8, 8, 321)
_LOG_RANGE = 1e4  # stands for the logarithm of a limit of 0 or of infinity


@dataclass(frozen=True)
class Scores:
    """One group's log limits at each of a range of normal scores."""

    logs: Floats

    @classmethod
    def of(cls, limits: Limits) -> "Scores":
        with np.errstate(divide="ignore"):
            return cls(np.clip(np.log(limits(_SCORES)), -_LOG_RANGE, _LOG_RANGE))

    def log_limits(self, scores: Floats) -> Floats:
        return np.interp(scores, _SCORES, self.logs)

    def at(self, logs: Floats) -> Floats:
        """Beyond the table a score grows as fast as it does near the estimate."""
        near = float(np.ptp(self.log_limits(np.array([-1.0, 1.0])))) / 2
        outside = (logs - np.clip(logs, self.logs[0], self.logs[-1])) / max(near, 1e-15)
        return np.asarray(np.interp(logs, self.logs, _SCORES) + outside)


def least_sum_of_squares(groups: list[Scores]) -> float:
    """Of the groups' scores, over their common measure. It is chi-squared if they have one."""
    centres = [group.log_limits(np.zeros(1))[0] for group in groups]
    low, high = min(centres), max(centres)
    # The sum need not be convex, so each round searches a grid around the last round's best.
    for _ in range(4):
        grid, step = np.linspace(low, high, 401, retstep=True)
        sums = np.sum([group.at(grid) ** 2 for group in groups], axis=0)
        low, high = grid[sums.argmin()] - step, grid[sums.argmin()] + step
    return float(sums.min())


def ratio_limits(group: Scores, reference: Scores, reach: float) -> Floats:
    """The ratios at which two groups' least sum of squares is `reach` squared."""
    angles = np.linspace(0, np.pi / 2, 401)
    own, other = reach * np.cos(angles), reach * np.sin(angles)
    low = np.min(group.log_limits(-own) - reference.log_limits(other))
    high = np.max(group.log_limits(own) - reference.log_limits(-other))
    with np.errstate(over="ignore"):
        return np.asarray(np.exp([low, high]))
