"""The data as a test sees them: lifetimes from one distribution, put through another's F."""

from copy import copy

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown_number


class Population:
    """U = F(X) under the null, which is uniform. w is the cumulative hazard of X."""

    def __init__(self, power: float = 2) -> None:
        self.power = power

    def raised_to(self, power: float) -> "Population":
        """The same data, for a statistic that is linear in another power of U."""
        other = copy(self)
        other.power = power
        return other

    def null_hazard(self, w: Floats) -> Floats:
        """-log(1 - U) at a true hazard w."""
        return w

    def true_hazard(self, null_hazard: Floats) -> Floats:
        return null_hazard

    def y(self, w: Floats) -> Floats:
        """Y = U^power at a true hazard w."""
        return np.asarray((-np.expm1(-self.null_hazard(w))) ** self.power)

    def hazard_at_y(self, y: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return self.true_hazard(-np.log1p(-(np.clip(y, 0, 1) ** (1 / self.power))))


class Alternative(Population):
    """X comes from `truth`, and F is the distribution function of `null`."""

    def __init__(self, truth: Continuous, null: Continuous, power: float = 2) -> None:
        super().__init__(power)
        slack = 1e-12 * (null.upper - null.lower) if null.family == "uniform" else 0
        if truth.lower < null.lower - slack or truth.upper > null.upper + slack:
            raise InputError(
                f"`against` is {truth.label}, which takes values outside the support "
                f"[{shown_number(null.lower)}, {shown_number(null.upper)}] of the null, "
                f"{null.label}; the test refuses such data. Name the distribution under test with "
                "`null`."
            )
        self.truth, self.null = truth, null

    def null_hazard(self, w: Floats) -> Floats:
        return self.null.hazard(self.truth.quantile(w))

    def true_hazard(self, null_hazard: Floats) -> Floats:
        return self.truth.hazard(self.null.quantile(null_hazard))
