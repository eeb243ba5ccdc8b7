"""The exponential family: the Weibull with shape 1."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.family import FAMILIES, ScipyTwin, Theta
from wcrte._families.members.weibull import Weibull


@FAMILIES.add
class Exponential(Weibull):
    name = "exponential"
    rank = 1
    aliases = ("exp",)
    fixed_shape, standard = 1.0, (0.0,)
    has_exponential_spacings = allows_zero = True
    scipy_twins = (
        ScipyTwin(stats.expon, {"loc": 0}, lambda rate: {"scale": 1 / rate}),
        ScipyTwin(stats.weibull_min, {"c": 1, "loc": 0}, lambda rate: {"scale": 1 / rate}),
        ScipyTwin(stats.gamma, {"a": 1, "loc": 0}, lambda rate: {"scale": 1 / rate}),
    )

    def distribution(self, rate: float = 1) -> Any:  # type: ignore[override]
        return stats.expon(scale=1 / rate)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"rate": np.exp(-theta[0] - np.log(unit))}
