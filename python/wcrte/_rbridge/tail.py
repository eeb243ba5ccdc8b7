"""The upper tail of a distribution function that rounds to 1."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from wcrte._utils.arrays import Floats

_FIRST_BIT, _KNOTS_PER_BIT = 13, 8
_SPACING = 2.0**-53  # of the doubles just below 1


class SmoothTail:
    """The hazard from `start` on: a spline in log(x - origin) up to `end`, and then a line.

    1 - F is a staircase out there, useless for slopes. But the places where it steps can be found
    to full precision, and at each the true survival is halfway between two stairs.
    """

    def __init__(self, isf: Callable[[Floats], Floats], origin: float, last_bit: int) -> None:
        bits = np.arange(_FIRST_BIT * _KNOTS_PER_BIT, last_bit * _KNOTS_PER_BIT + 1)
        stairs = np.round(2.0 ** (-bits / _KNOTS_PER_BIT) / _SPACING) * _SPACING
        x = isf(stairs)
        self.origin, self.start, self.end = origin, float(x[0]), float(x[-1])
        self._logs, self._hazards = np.log(x - origin), -np.log(stairs + _SPACING / 2)
        self._spline = CubicSpline(self._logs, self._hazards)
        last = [-1 - _KNOTS_PER_BIT, -1]
        self._exponent = (np.diff(self._hazards[last]) / np.diff(self._logs[last])).item()

    @property
    def first_survival(self) -> float:
        return float(np.exp(-self._hazards[0]))

    def hazard(self, x: Floats) -> Floats:
        return self._hazard(np.log(x - self.origin))

    def log_pdf(self, x: Floats) -> Floats:
        logs = np.log(x - self.origin)
        return np.asarray(np.log(self._slope(logs)) - logs - self._hazard(logs))

    def quantile(self, hazard: Floats) -> Floats:
        within = np.minimum(hazard, self._hazards[-1])
        logs = np.interp(within, self._hazards, self._logs)
        for _ in range(3):
            logs -= (self._hazard(logs) - within) / self._slope(logs)
        return np.asarray(self.origin + np.exp(logs + (hazard - within) / self._exponent))

    def _hazard(self, logs: Floats) -> Floats:
        within = np.minimum(logs, self._logs[-1])
        return np.asarray(self._spline(within) + self._exponent * (logs - within))

    def _slope(self, logs: Floats) -> Floats:
        within = np.minimum(logs, self._logs[-1])
        return np.asarray(np.where(logs > within, self._exponent, self._spline(within, 1)))
