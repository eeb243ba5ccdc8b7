"""What a lifetime family must supply, and what follows from it.

All work is on z = log(x / unit). Every family has a location `mu` on that axis and a `shape`, so
fits do not depend on the unit of time and simulated samples cannot overflow.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats


class Family(ABC):
    name: str
    fixed_shape: float | None = None
    # Whether the fitted F(X) has one law for all parameter values.
    pivotal = True
    # Whether the support starts at mu, which is then estimated by the first failure.
    starts_at_mu = False
    allows_zero = False

    @property
    def n_params(self) -> int:
        return 2 if self.fixed_shape is None else 1

    @abstractmethod
    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        """The estimates of mu and shape for each row; NaN where there are none."""

    @abstractmethod
    def hazard(self, t: Floats, shape: Any) -> Floats:
        """The cumulative hazard at t = z - mu."""

    @abstractmethod
    def log_density(self, t: Floats, shape: Any) -> Floats:
        """The log density of t."""

    @abstractmethod
    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        """The t at which the cumulative hazard is w."""

    def params(self, log_scale: float, shape: float) -> dict[str, float]:
        """The parameters under R's names, for mu = log_scale in the data's own unit."""
        return {"shape": shape, "scale": math.exp(log_scale)}

    def simulate(self, design: Design, count: int, rng: np.random.Generator, shape: Any) -> Floats:
        return self.log_quantile(design.simulate_hazards(count, rng), shape)

    def log_likelihood(self, z: Floats, design: Design, mu: float, shape: float) -> float:
        """Of one sample, on the log axis."""
        withdrawn = design.removals > 0
        with np.errstate(all="ignore"):
            survivors = design.removals[withdrawn] @ self.hazard(z[withdrawn] - mu, shape)
            return float(self.log_density(z - mu, shape).sum() - survivors)

    def tested_design(self, design: Design) -> Design:
        """A first failure that estimates the start of the support has F = 0, and is not tested."""
        return design.after_first() if self.starts_at_mu else design

    def refitted_hazards(self, z: Floats, design: Design) -> Floats:
        mu, shape = self.solve(z, design)
        with np.errstate(invalid="ignore", over="ignore"):
            return self.hazard(z[:, int(self.starts_at_mu) :] - mu[:, None], shape[:, None])


def weighted_sum(values: Floats, weights: Floats) -> Floats:
    """Along the last axis, without the BLAS threads that `@` would start."""
    return np.asarray(np.einsum("...i,i->...", values, weights))
