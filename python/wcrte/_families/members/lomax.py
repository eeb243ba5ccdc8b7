"""The Lomax family, or Pareto's of the second kind: S = (1 + time / scale)^-shape."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._families.batch import TIME_ZERO, Batch
from wcrte._families.extended_exponential import ExtendedExponential, log_exprel, logrel
from wcrte._families.family import FAMILIES, ScipyTwin, Theta
from wcrte._families.members.exponential import Exponential
from wcrte._utils.arrays import Floats


@FAMILIES.add
class Lomax(ExtendedExponential):
    name = "lomax"
    rank = 12
    by_default = False
    aliases = ("pareto2", "paretoii")
    has_distant_peaks = solves_late_entry = True
    far_shape = 300  # the log of time / scale; the shape falls only as its reciprocal
    starting_shapes = (0.0, 0.5, 4.0)
    without_maximum = (
        "It keeps rising towards the exponential family, since the tail of these data is no "
        "heavier than an exponential one."
    )
    scipy_twins = (
        ScipyTwin(stats.lomax, {"loc": 0}, lambda shape, scale: {"c": shape, "scale": scale}),
    )

    def distribution(self, shape: float, scale: float = 1) -> Any:
        return stats.lomax(shape, scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        shape = 1 / np.sinh(theta[1])
        return {"shape": shape, "scale": shape * np.exp(theta[0] + np.log(unit))}

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """A small sample can have a local maximum that is lower than the exponential limit."""
        theta, limit = super().maximize(batch, start), Exponential()
        floor = limit.log_likelihood(batch, limit.solve(batch))
        return np.where(self.log_likelihood(batch, theta) >= floor, theta, np.nan)

    def is_member(self, theta: Theta) -> Any:
        """A scale as small as what stands for time 0 is the pole there, and no estimate."""
        return super().is_member(theta) & (theta[0] > TIME_ZERO / 2)

    def why_no_maximum(self, batch: Batch) -> str:
        if not batch.has_time_zero:
            return self.without_maximum
        limit = Exponential().solve(batch).item()
        at_limit, beside = self.log_likelihood(batch, [[limit, limit], [0, 1e-6]])
        if not beside > at_limit:
            return self.without_maximum
        return (
            "An exact time of 0 makes it rise without end as the scale falls to 0. If that time "
            "was rounded, give the `resolution` of the times."
        )

    def log_ratio(self, c: Floats) -> Floats:
        return np.log(logrel(c))

    def log_slope(self, c: Floats) -> Floats:
        return -np.log1p(c)

    def log_inverse_ratio(self, g: Floats) -> Floats:
        return log_exprel(g)
