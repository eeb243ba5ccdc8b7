"""The Rayleigh family: the Weibull with shape 2."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.family import FAMILIES, ScipyTwin, Theta
from wcrte._families.members.weibull import Weibull


@FAMILIES.add
class Rayleigh(Weibull):
    name = "rayleigh"
    rank = 2
    fixed_shape, standard = 2.0, (0.0,)
    has_exponential_spacings = True
    scipy_twins = (
        ScipyTwin(stats.rayleigh, {"loc": 0}, lambda scale: {"scale": scale}),
        ScipyTwin(
            stats.weibull_min, {"c": 2, "loc": 0}, lambda scale: {"scale": scale * np.sqrt(2)}
        ),
    )

    def distribution(self, scale: float = 1) -> Any:  # type: ignore[override]
        return stats.rayleigh(scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"scale": np.exp(theta[0] + np.log(unit)) / np.sqrt(2)}
