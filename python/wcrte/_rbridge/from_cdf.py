"""What a distribution function alone can give: quantiles, the support, and the far tail."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

_LARGEST = 1e300
_TAILS = np.array([1e-4, 1e-8, 1e-12])
# Towards a finite end, the quantiles at _TAILS crowd together by more than this factor. In an
# unbounded tail they do not: the factor is 0.58 for a Weibull of any shape, and above for the rest.
_CROWDED = 0.4
_FIRST_BIT, _KNOTS_PER_BIT = 13, 8
_SPACING = 2.0**-53  # of the doubles just below 1


def first_reaching(
    reached: Callable[[Floats], Any], lower: float, upper: float, shape: tuple[int, ...]
) -> Floats:
    """The least doubles in (lower, upper] at which a monotone condition holds."""
    if math.prod(shape) == 0:
        return np.empty(shape)
    # Bisecting the ranks of doubles ends within 64 steps at any scale.
    low, high = (np.full(shape, _rank(end)) for end in (lower, upper))
    for _ in range(64):
        middle = (low >> 1) + (high >> 1) + ((low | high) & 1)  # rounded up, without overflow
        done = reached(_double(middle)) | (middle == high)
        low, high = np.where(done, low, middle), np.where(done, middle, high)
    return _double(high)


def _rank(value: float) -> np.int64:
    size = np.float64(min(abs(value), _LARGEST)).view(np.int64)
    return -size if value < 0 else size


def _double(ranks: Any) -> Floats:
    return np.asarray(np.copysign(np.abs(ranks).view(np.float64), ranks))


def find_support(cdf: Callable[[Floats], Floats], label: str) -> tuple[float, float]:
    """The ends of the support. A formula may run past 0 and 1 outside it, as x^2 does."""
    start = -math.inf if 0 < cdf(np.zeros(1))[0] <= 1 else 0.0
    # Past its support a formula may fall again, so the search stops where it first reaches 1.
    ladder = np.logspace(-30, 30, 601)
    stop = ladder[cdf(ladder) >= 1].min(initial=_LARGEST)
    # A mixture's weights may add up to a hair below 1.
    levels = np.concatenate([_TAILS, [5e-324], 1 - _TAILS, [1 - 2.0**-51]])

    def reached(x: Floats) -> Any:
        values = cdf(x)
        return np.where(np.isnan(values), x > 1e30, values >= levels)

    points = first_reaching(reached, start, stop, levels.shape)
    if not points[0] < points[4] < _LARGEST:
        raise InputError(f"{label} is not a continuous distribution function, rising from 0 to 1.")
    lower, upper = _end(*points[:4]), _end(*points[4:])
    return start if lower is None else max(lower, start), math.inf if upper is None else upper


def _end(near: float, far: float, farther: float, last: float) -> float | None:
    """A finite end, or None. F stops moving a little short of one, so take a round number past."""
    if abs(farther - far) > _CROWDED * abs(far - near):
        return None
    reach = max(abs(last - farther), 4 * math.ulp(last))
    outwards = math.copysign(1, last - near)
    candidates = [0.0, *(float(f"{last:.{digits}e}") for digits in range(17))]
    return next(end for end in candidates if -math.ulp(last) <= (end - last) * outwards <= reach)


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
