"""The Gompertz family, whose hazard rate is rate * exp(shape * time)."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.extended_exponential import ExtendedExponential, log_exprel, logrel
from wcrte._families.family import FAMILIES, ScipyTwin, Theta
from wcrte._utils.arrays import Floats


@FAMILIES.add
class Gompertz(ExtendedExponential):
    name = "gompertz"
    rank = 11
    by_default = False
    starting_shapes = (0.0,)
    without_maximum = (
        "It keeps rising towards the exponential family, since the hazard of these data does not "
        "grow with time."
    )
    scipy_twins = (
        ScipyTwin(
            stats.gompertz, {"loc": 0}, lambda shape, rate: {"c": rate / shape, "scale": 1 / shape}
        ),
    )

    def distribution(self, shape: float, rate: float = 1) -> Any:
        return stats.gompertz(rate / shape, scale=1 / shape)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        rate = np.exp(-theta[0] - np.log(unit))
        return {"shape": np.sinh(theta[1]) * rate, "rate": rate}

    def log_ratio(self, c: Floats) -> Floats:
        return log_exprel(c)

    def log_slope(self, c: Floats) -> Floats:
        return c

    def log_inverse_ratio(self, g: Floats) -> Floats:
        return np.log(logrel(g))
