"""The Weibull family with a threshold.

It is written as H = (1 + xi u)^(1 / xi) with u = (z - mu) / sigma and xi = 1 / shape, which stays
well conditioned as the shape grows. `theta` is (mu, log sigma, xi).
"""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import Batch
from wcrte._families.extended_exponential import log_exprel, logrel
from wcrte._families.family import FAMILIES, LinearAxis, ScipyTwin, Theta
from wcrte._utils.arrays import Floats


@FAMILIES.add
class ThreeParameterWeibull(LinearAxis):
    name = "weibull3"
    rank = 13
    by_default = False
    aliases = ("three-parameter weibull", "3-parameter weibull", "weibull3p")
    signed = ("threshold",)
    shifts = has_fast_quantile = True
    limit = 2
    without_maximum = (
        "It keeps rising as the threshold nears the first failure, or as it falls without end. "
        "The weibull family has no threshold, and no such trouble."
    )
    scipy_twins = (
        ScipyTwin(
            stats.weibull_min,
            {},
            lambda shape, scale, threshold: {"c": shape, "loc": threshold, "scale": scale},
        ),
    )

    def distribution(self, shape: float, scale: float = 1, threshold: float = 0) -> Any:
        return stats.weibull_min(shape, loc=threshold, scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        scale = unit * np.exp(theta[1]) / theta[2]
        return {"shape": 1 / theta[2], "scale": scale, "threshold": unit * theta[0] - scale}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            return np.exp(_log_hazard(z, theta))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        logs = _log_hazard(z, theta)
        return np.where(np.isinf(logs), -np.inf, (1 - theta[2]) * logs - np.exp(logs) - theta[1])

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            logs = np.log(w)
            u = logs * np.exp(log_exprel(theta[2] * logs))
            u = np.where(np.isinf(logs), np.expm1(theta[2] * logs) / theta[2], u)
            return np.asarray(theta[0] + np.exp(theta[1]) * u)

    def is_in_reach(self, theta: Theta) -> Any:
        return theta[2] > -1

    def start(self, batch: Batch) -> Floats:
        """For several shapes, the members that match the data at their two ends."""
        xi, n = np.array([[0.02], [0.3], [0.6], [0.9]]), batch.units
        first, last = (
            self.quantile(-np.log1p(-count / (n + 1)), (0, 0, xi))
            for count in (0.7, batch.failures)
        )
        earliest = batch.first_failed - batch.spread / 4 * batch.has_intervals
        sigma = (batch.last_alive - earliest) / (last - first)
        return np.stack(np.broadcast_arrays(earliest - sigma * first, np.log(sigma), xi))


def _log_hazard(z: Floats, theta: Theta) -> Floats:
    u = (z - theta[0]) * np.exp(-theta[1])
    scaled = theta[2] * u
    return np.asarray(np.where((scaled <= -1) | np.isinf(u), u * np.inf, u * logrel(scaled)))
