"""The log-logistic family."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.family import FAMILIES, ScipyTwin
from wcrte._families.location_scale import LocationScale, Terms
from wcrte._utils.arrays import Floats


@FAMILIES.add
class Loglogistic(LocationScale):
    name = "loglogistic"
    rank = 5
    aliases = ("llogis",)
    scipy_twins = (
        ScipyTwin(stats.fisk, {"loc": 0}, lambda shape, scale: {"c": shape, "scale": scale}),
    )

    def distribution(self, shape: float, scale: float = 1) -> Any:
        return stats.fisk(shape, scale=scale)

    def cumulative(self, u: Floats) -> Floats:
        return np.asarray(np.maximum(u, 0) + np.log1p(np.exp(-np.abs(u))))

    def variable(self, w: Floats) -> Floats:
        return np.asarray(w + np.log(-np.expm1(-w)))

    def failed(self, u: Floats) -> Terms:
        value, first, second = self.withdrawn(u)
        return u + 2 * value, 1 + 2 * first, 2 * second

    def withdrawn(self, u: Floats) -> Terms:
        log_survival = -self.cumulative(u)
        minus_cdf = np.expm1(log_survival)
        return log_survival, minus_cdf, minus_cdf * (1 + minus_cdf)
