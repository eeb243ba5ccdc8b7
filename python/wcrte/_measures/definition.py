"""Which measure is meant: the integral of x^weight k(S(x)), or of x^weight k(F(x)).

The kernel is k(s) = (s - s^alpha) / (alpha - 1). It and its slope are functions of depth = -log s,
and factor through `ramp`, whose expm1 keeps them accurate as alpha nears 1.
"""

from dataclasses import dataclass

import numpy as np

from wcrte._distributions.continuous import log_cdf_at
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given, Option
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_DEEPEST = 1e300  # stands for s = 0, where 0 * inf would give NaN
ALPHA = Option("alpha", 2, "number", "the Tsallis order, not a level; 1 is WCRE")
WEIGHT = Option("weight", 1, "number", "the p of the weight x^p; 0 gives CRTE and CRE")
KIND = Option("kind", "residual", "name", "residual, or past to put F in the place of S")
MEASURE_OPTIONS = (ALPHA, WEIGHT, KIND)
KINDS = ("residual", "past")

_SURVIVAL_IS_TINY = 40.0  # beyond this hazard, -log F equals S in floating point


def ramp(depth: Floats, alpha: float) -> Floats:
    """k(s) / s^min(alpha, 1), which rises from 0 to 1 / |alpha - 1|."""
    gap = abs(alpha - 1)
    return np.expm1(-gap * depth) / -gap if gap else depth


def kernel(depth: Floats, alpha: float) -> Floats:
    rise = np.minimum(depth, _DEEPEST) if alpha == 1 else ramp(depth, alpha)
    return np.asarray(np.exp(-min(alpha, 1) * depth) * rise)


def log_kernel(depth: Floats, alpha: float) -> Floats:
    rise = np.minimum(depth, _DEEPEST) if alpha == 1 else ramp(depth, alpha)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(rise) - min(alpha, 1) * depth)


def bounded_slope(depth: Floats, alpha: float) -> Floats:
    """k'(s) / s^(min(alpha, 1) - 1), which cannot overflow."""
    return np.asarray(ramp(depth, alpha) - (np.exp((1 - alpha) * depth) if alpha > 1 else 1))


def slope(depth: Floats, alpha: float) -> Floats:
    """k'(s) = (1 - alpha s^(alpha - 1)) / (alpha - 1)."""
    bounded = bounded_slope(depth, alpha)
    return np.asarray(np.exp((1 - alpha) * depth) * bounded) if alpha < 1 else bounded


@dataclass(frozen=True)
class Measure:
    """A member of the family. The fields are those of MEASURE_OPTIONS; `of` checks them."""

    alpha: float = 2.0
    weight: float = 1.0
    kind: str = "residual"

    @classmethod
    def of(cls, given: Given) -> "Measure":
        alpha = checks.positive(ALPHA.value_in(given), "alpha")
        weight = checks.real(WEIGHT.value_in(given), "weight")
        if weight < 0:
            raise InputError(
                "`weight` is the p of the weight x^p and must be at least 0, not "
                f"{shown(given['weight'])}."
            )
        return cls(alpha, abs(weight), checks.choice(KIND.value_in(given), "kind", KINDS))

    @property
    def name(self) -> str:
        """[Weighted] cumulative residual or past [Tsallis] entropy, by its initials."""
        weighted, tsallis = "W" if self.weight else "", "" if self.alpha == 1 else "T"
        return f"{weighted}C{'P' if self.is_past else 'R'}{tsallis}E"

    @property
    def is_past(self) -> bool:
        return self.kind == "past"

    @property
    def power(self) -> float:
        """The measure is in units of time^power, and its estimators are linear in Y = x^power."""
        return self.weight + 1

    @property
    def decay(self) -> float:
        """Far out in the upper tail the kernel is about S^decay."""
        return 1.0 if self.is_past else min(self.alpha, 1.0)

    @property
    def peak_hazard(self) -> float:
        """Where the kernel is greatest."""
        depth = self._peak_depth
        return float(-np.log(-np.expm1(-depth)) if self.is_past else depth)

    @property
    def _peak_depth(self) -> float:
        return 1.0 if self.alpha == 1 else float(np.log(self.alpha) / (self.alpha - 1))

    def ceiling(self, age: float, until: float) -> float:
        """No distribution has a greater integral between these times."""
        if until == np.inf:
            return np.inf
        with np.errstate(over="ignore"):
            width = self.spacings(np.append(age, until))
            return float((kernel(np.array([self._peak_depth]), self.alpha) * width)[0])

    def kernel(self, hazard: Floats) -> Floats:
        """k(S), or k(F) for a past measure, at a cumulative hazard. It is 0 at 0 and at inf."""
        return kernel(self._depth(hazard), self.alpha)

    def log_kernel(self, hazard: Floats) -> Floats:
        logs = log_kernel(self._depth(hazard), self.alpha)
        return np.where(hazard > _SURVIVAL_IS_TINY, -hazard, logs) if self.is_past else logs

    def slope(self, hazard: Floats) -> Floats:
        """The derivative of `kernel` in S.

        For alpha <= 1 it is inf at S = 0 for a residual measure, and -inf at S = 1 for a past one.
        """
        slopes = slope(self._depth(hazard), self.alpha)
        return -slopes if self.is_past else slopes

    def spacings(self, times: Floats) -> Floats:
        """The integrals of x^weight between neighbours, for times sorted along the last axis."""
        return power_spacings(times, self.power) / self.power

    def _depth(self, hazard: Floats) -> Floats:
        """Minus the logarithm of the kernel's argument."""
        return 0.0 - log_cdf_at(hazard) if self.is_past else hazard

    def __str__(self) -> str:
        weight = "" if self.weight in (0, 1) else f", weight x^{self.weight:g}"
        return f"{self.name} (alpha = {self.alpha:g}{weight})"


def power_spacings(times: Floats, power: float) -> Floats:
    """The differences of times^power, keeping the digits of data such as 1e9 + noise."""
    earlier, later = times[..., :-1], times[..., 1:]
    spacings = later - earlier
    if power == 2:
        spacings *= later + earlier
    elif power != 1:
        with np.errstate(divide="ignore"):
            log_ratios = np.log1p(-spacings / np.where(later > 0, later, 1))
        spacings = later**power * (0.0 - np.expm1(power * log_ratios))
    return spacings
