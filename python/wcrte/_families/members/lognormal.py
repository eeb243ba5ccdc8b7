"""The lognormal family."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, ScipyTwin, Theta
from wcrte._families.location_scale import LocationScale, Terms
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError


@FAMILIES.add
class Lognormal(LocationScale):
    name = "lognormal"
    rank = 4
    aliases = ("lnorm",)
    signed = ("meanlog",)
    scipy_twins = (
        ScipyTwin(
            stats.lognorm, {"loc": 0}, lambda meanlog, sdlog: {"s": sdlog, "scale": np.exp(meanlog)}
        ),
    )

    def distribution(self, meanlog: float = 0, sdlog: float = 1) -> Any:
        if abs(meanlog) > 700:
            raise InputError(f"`meanlog` is {meanlog:g}, so the median is beyond floating point.")
        return stats.lognorm(sdlog, scale=math.exp(meanlog))

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"meanlog": theta[0] + np.log(unit), "sdlog": np.exp(-theta[1])}

    def cumulative(self, u: Floats) -> Floats:
        return np.asarray(-special.log_ndtr(-u))

    def variable(self, w: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(-w))

    def failed(self, u: Floats) -> Terms:
        return -(u**2 + math.log(2 * math.pi)) / 2, -u, np.full_like(u, -1)

    def withdrawn(self, u: Floats) -> Terms:
        log_survival = special.log_ndtr(-u)
        rate = np.exp(-(u**2 + math.log(2 * math.pi)) / 2 - log_survival)
        return log_survival, -rate, rate * (u - rate)

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """Exact failures matter by their mean and variance alone, which two points can carry."""
        if not batch.has_exact:
            return super().maximize(batch, start)
        mean = total(batch.exact, batch.exact_counts) / batch.n_exact
        variance = total((batch.exact - mean[:, None]) ** 2, batch.exact_counts) / batch.n_exact
        if not (batch.has_right or batch.has_intervals):
            return np.stack([mean, -np.log(variance) / 2])
        pair = mean[:, None] + np.sqrt(variance)[:, None] * [-1, 1]
        halves = np.full(2, batch.n_exact / 2)
        return super().maximize(replace(batch, exact=pair, exact_counts=halves), start)

    def draw_complete(self, count: int, r: int, rng: np.random.Generator, theta: Theta) -> Floats:
        return np.asarray(theta[0] + np.sort(rng.standard_normal((count, r))) / self.shape(theta))
