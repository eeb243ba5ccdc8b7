"""What a test needs of a null distribution that is computed rather than simulated."""

import math
from typing import Protocol

import numpy as np

from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.roots import find_roots


class Law(Protocol):
    """All methods take and return one-dimensional arrays."""

    @property
    def method(self) -> str: ...

    def cdf(self, x: Floats) -> Floats: ...

    def sf(self, x: Floats) -> Floats:
        return 1 - self.cdf(x)

    def ppf(self, q: Floats) -> Floats: ...

    def error_at(self, x: Floats) -> Floats:
        """An estimate of the absolute error of `cdf` and `sf`."""
        ...

    def pdf(self, x: Floats, spread: float) -> Floats:
        """A fourth-order difference, in steps that are wide beside the error of `cdf`."""
        step = spread / 50
        far_left, left, right, far_right = (self.cdf(x + k * step) for k in (-2, -1, 1, 2))
        return np.maximum(8 * (right - left) - (far_right - far_left), 0) / (12 * step)


def quantiles_between(law: Law, levels: Floats, low: float, high: float, width: float) -> Floats:
    """Invert the `cdf` of a law on [low, high], to within `width`."""
    middle = np.full(levels.shape, (low + high) / 2)
    return find_roots(lambda x, at: (law.cdf(x) - levels[at], None), middle, low, high, width=width)


def resolved_quantiles(law: Law, levels: Floats, argument: str) -> Floats:
    quantiles = law.ppf(levels)
    require_resolved(np.minimum(levels, 1 - levels), law.error_at(quantiles), argument)
    return quantiles


def require_resolved(tails: Floats, errors: Floats, argument: str) -> None:
    if np.any(too_far := tails < 2 * errors):
        raise InputError(
            f"`{argument}` asks for a tail of {tails[too_far][0]:.2g}, which is lost in the "
            f"distribution's error of {errors[too_far][0]:.1g}. Ask for a larger tail."
        )


def rounded_up(bound: float) -> float:
    """To one significant digit."""
    exponent = math.floor(math.log10(bound))
    return float(f"{math.ceil(bound / 10.0**exponent - 1e-9)}e{exponent}")
