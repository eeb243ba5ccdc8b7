"""The integral of Turnbull's curve, which does not say where in a step its mass lies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from wcrte._measures.definition import Measure
from wcrte._samples.curves import SurvivalCurve
from wcrte._utils.arrays import Floats

# The tanh-sinh rule on (0, 1). The kernel and the weight can both be singular at an end of a step.
_POINTS = np.linspace(-3, 3, 61)
_NODES = special.expit(np.pi * np.sinh(_POINTS))
_WEIGHTS = 0.1 * np.pi * np.cosh(_POINTS) * _NODES * _NODES[::-1]
_PROBES = 12  # the steps whose errors are solved for; the others' are interpolated


@dataclass(frozen=True, eq=False)
class TurnbullIntegral:
    """The integral from `age` to `until`, which is finite. Some mass lies beyond `age`."""

    curve: SurvivalCurve
    measure: Measure
    age: float
    until: float

    @cached_property
    def first(self) -> int:
        """The first step that ends after `age`."""
        return int(np.searchsorted(self.curve.upper, self.age, side="right")) if self.age else 0

    @cached_property
    def lower(self) -> Floats:
        return np.maximum(self.curve.lower[self.first :], self.age)

    @cached_property
    def upper(self) -> Floats:
        return self.curve.upper[self.first :]

    @cached_property
    def _passed(self) -> float:
        """The share of the first step that lies before `age`."""
        low, high = self.curve.lower[self.first], self.upper[0]
        return float((self.age - low) / (high - low)) if low < self.age else 0.0

    @cached_property
    def _widths(self) -> tuple[Floats, Floats]:
        """The integrals of x^weight over each step, and over the level stretch that follows it."""
        ends = np.append(np.column_stack([self.lower, self.upper]), np.inf)
        widths = self.measure.spacings(np.minimum(ends, self.until))
        return widths[::2], widths[1::2]

    def _hazards(self, gone: float) -> Floats:
        """At `age` and after each step, if the share `gone` of the first step's mass is earlier."""
        hazards = np.append(0, self.curve.hazards)[self.first :]
        hazards = hazards - hazards[0]
        if hazards[1] < np.inf:
            hazards[1:] += np.log1p(gone * np.expm1(-hazards[1]))
        return np.asarray(np.maximum(hazards, 0))

    @cached_property
    def _even(self) -> tuple[Floats, Floats]:
        """With the mass spread evenly: each step's term, and the slope in S after each step."""
        measure, hazards = self.measure, self._hazards(self._passed)
        levels = (hazards[1:] > 0) & (hazards[1:] < np.inf)
        terms, slopes = np.zeros(len(self.upper)), np.zeros(len(hazards))
        terms[levels] = self._widths[1][levels] * measure.kernel(hazards[1:][levels])
        slopes[1:][levels] = self._widths[1][levels] * measure.slope(hazards[1:][levels])

        wide = np.flatnonzero((self._widths[0] > 0) & (hazards[1:] > hazards[:-1]))
        low, high = self.lower[wide, None], self.upper[wide, None]
        lengths = np.minimum(high, self.until) - low
        shares = _NODES * lengths / (high - low)
        before, after = hazards[wide, None], hazards[wide + 1, None]
        inside = before - np.log1p(shares * np.expm1(before - after))
        weights = _WEIGHTS * lengths * (low + _NODES * lengths) ** measure.weight
        terms[wide] += (weights * measure.kernel(inside)).sum(axis=1)
        weights = weights * measure.slope(inside)
        slopes[wide] += (weights * (1 - shares)).sum(axis=1)
        slopes[wide + 1] += (weights * shares).sum(axis=1)
        return terms, slopes[1:]

    @property
    def terms(self) -> Floats:
        return self._even[0]

    @cached_property
    def error(self) -> float:
        """By the delta method from the observed information, which on a grid is Greenwood's."""
        unit = float(self.until**self.measure.power) or 1
        return self._error_of(self._even[1] / unit) * unit

    def _error_of(self, slopes: Floats) -> float:
        """That of a sum of the heights after the steps, each times its slope."""
        gradient = np.zeros(len(self.curve.upper) + 1)
        gradient[self.first + 1 :] = slopes
        # The curve was divided by its height at `age`, which is an estimate too.
        pull = slopes @ np.exp(-self._hazards(self._passed)[1:])
        gradient[self.first : self.first + 2] -= pull * np.array([1 - self._passed, self._passed])
        alive = float(self.curve.at(self.age)) if self.age else 1.0
        return float(np.sqrt(self.curve.variance(gradient[1:] / alive)))

    @cached_property
    def range(self) -> tuple[float, float]:
        """The least and the greatest integral over all placings of the mass."""
        if not self._passed:
            return self._least(0).sum(), self._greatest(0).sum()
        # The height at `age` is open too. Both extremes are concave in its reciprocal.
        search = optimize.minimize_scalar(
            lambda gone: -self._greatest(gone).sum(), bounds=(0, 1), options={"xatol": 1e-9}
        )
        greatest = max(-search.fun, self._greatest(0).sum(), self._greatest(1).sum())
        return min(self._least(0).sum(), self._least(1).sum()), float(greatest)

    @property
    def widest_leanings(self) -> Floats:
        """The most that the placing of any one step's mass can take away, and can add."""
        extremes = np.array([self._least(self._passed), self._greatest(self._passed)])
        return np.asarray(np.abs(extremes - self.terms).max(axis=1))

    @property
    def loss_to_noise(self) -> float:
        """By how much a concave kernel falls short, if each height is off by its standard error."""
        heights, steps = np.exp(-self._hazards(self._passed)[1:]), np.arange(len(self.upper))
        probes = np.unique(np.linspace(0, steps[-1], _PROBES).round())
        errors = np.interp(steps, probes, [self._error_of(1.0 * (steps == one)) for one in probes])
        with np.errstate(divide="ignore"):
            hazards = -np.log(np.clip(heights + errors * np.array([[-1], [0], [1]]), 0, 1))
        below, at, above = self.measure.kernel(hazards)
        return float(sum(self._widths) @ np.maximum(at - (below + above) / 2, 0))

    def _least(self, gone: float) -> Floats:
        """The kernel is concave, so each step does worst with all its mass at one end."""
        heights = self.measure.kernel(self._hazards(gone))
        return self._terms(np.minimum(heights[:-1], heights[1:]), heights[1:])

    def _greatest(self, gone: float) -> Floats:
        """Each step does best by resting as near the kernel's peak as it can."""
        hazards = self._hazards(gone)
        best = np.clip(self.measure.peak_hazard, hazards[:-1], hazards[1:])
        return self._terms(self.measure.kernel(best), self.measure.kernel(hazards[1:]))

    def _terms(self, within: Floats, after: Floats) -> Floats:
        return np.asarray(self._widths[0] * within + self._widths[1] * after)
