"""The lifetime families and their batched maximum likelihood estimates."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
from scipy import special

from wcrte._distributions.catalogue import canonical
from wcrte._distributions.continuous import log_cdf_at
from wcrte._fitting.family import Family, weighted_sum
from wcrte._fitting.gamma import Gamma
from wcrte._fitting.newton import maximize
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


class Weibull(Family):
    name = "weibull"

    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        below, units = z - z[:, -1:], design.removals + 1
        with np.errstate(all="ignore"):
            shape = self._shape(below, units)
            total = weighted_sum(np.exp(below * shape[:, None]), units)
            return z[:, -1] + np.log(total / design.r) / shape, shape

    def _shape(self, below: Floats, units: Floats) -> Floats:
        """Solve shape * (tilted mean - mean) = 1, whose logarithm is nearly linear in log shape."""
        if self.fixed_shape is not None:
            return np.full(len(below), self.fixed_shape)
        mean = below.mean(axis=1)
        low, high = -1 / mean, np.full(len(below), np.inf)
        shape, tilted = np.maximum(1.2 / below.std(axis=1), low), np.empty_like(below)
        for attempt in range(100):
            np.exp(np.multiply(below, shape[:, None], out=tilted), out=tilted)
            total = weighted_sum(tilted, units)
            first = weighted_sum(np.multiply(tilted, below, out=tilted), units) / total
            second = weighted_sum(np.multiply(tilted, below, out=tilted), units) / total
            gap = first - mean
            too_large = shape * gap > 1
            low, high = np.where(too_large, low, shape), np.where(too_large, shape, high)
            step = np.log(shape * gap) / (1 + shape * (second - first**2) / gap)
            unsettled = ~(np.abs(step) < 1e-6) & (mean < 0)
            shape = shape * np.exp(-step)
            if not unsettled.any():
                break
            # Many early withdrawals can send Newton's method astray; bisection takes over there.
            astray = ~((shape > low) & (shape < high)) | (attempt > 6 and attempt % 2 == 0)
            shape = np.where(unsettled & astray, np.minimum(np.sqrt(low * high), 3 * low), shape)
        return np.where(unsettled | ~(mean < 0), np.nan, shape)

    def hazard(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(np.exp(shape * t))

    def log_density(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(np.log(shape) + shape * t - np.exp(shape * t))

    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        return np.asarray(np.log(w) / shape)


class Exponential(Weibull):
    name, fixed_shape, allows_zero = "exponential", 1.0, True

    def params(self, log_scale: float, shape: float) -> dict[str, float]:
        return {"rate": math.exp(-log_scale)}


class Rayleigh(Weibull):
    name, fixed_shape = "rayleigh", 2.0

    def params(self, log_scale: float, shape: float) -> dict[str, float]:
        return {"scale": math.exp(log_scale) / math.sqrt(2)}


class _LogConcave(Family):
    """u = shape (z - mu) has a fixed log-concave law.

    The log-likelihood is then concave in the slope and intercept of u, so Newton's method is safe.
    """

    @abstractmethod
    def _failed(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        """log f(u) and its two derivatives."""

    @abstractmethod
    def _withdrawn(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        """log S(u) and its two derivatives."""

    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        centre, spread = z.mean(axis=1), z.std(axis=1)
        with np.errstate(all="ignore"):
            standard = (z - centre[:, None]) / spread[:, None]
        withdrawn = design.removals > 0
        groups: list[tuple[Any, Floats, Floats]] = [(self._failed, standard, np.ones(design.r))]
        if design.censored:
            groups.append((self._withdrawn, standard[:, withdrawn], design.removals[withdrawn]))

        def objective(rows: Integers | slice, point: Floats) -> Floats:
            intercept, slope = point
            state = np.zeros((6, len(slope)))
            state[[0, 2, 5]] = design.r * np.stack([np.log(slope), 1 / slope, -1 / slope**2])
            for terms, columns, weights in groups:
                x = columns[rows]
                value, first, second = terms(intercept[:, None] + slope[:, None] * x)
                mixed = second * x
                parts = (value, first, first * x, second, mixed, mixed * x)
                state += [weighted_sum(part, weights) for part in parts]
            return state

        scores = self.log_quantile(design.expected_hazards, 1.0)
        start = np.repeat([[scores.mean()], [1.15 * scores.std()]], len(z), axis=1)
        intercept, slope = maximize(objective, start)
        return centre - spread * intercept / slope, slope / spread

    def log_density(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(np.log(shape) + self._failed(shape * t)[0])


class Lognormal(_LogConcave):
    name = "lognormal"

    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        if design.censored:
            return super().solve(z, design)
        with np.errstate(all="ignore"):
            spread = z.std(axis=1)
            return z.mean(axis=1), np.where(spread > 0, 1 / spread, np.nan)

    def _failed(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        return -(u**2 + math.log(2 * math.pi)) / 2, -u, np.full_like(u, -1)

    def _withdrawn(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        log_survival = special.log_ndtr(-u)
        rate = np.exp(self._failed(u)[0] - log_survival)
        return log_survival, -rate, rate * (u - rate)

    def hazard(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(-special.log_ndtr(-shape * t))

    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        return np.asarray(-special.ndtri_exp(-w) / shape)

    def simulate(self, design: Design, count: int, rng: np.random.Generator, shape: Any) -> Floats:
        if design.censored:
            return super().simulate(design, count, rng, shape)
        return np.asarray(np.sort(rng.standard_normal((count, design.r))) / shape)

    def params(self, log_scale: float, shape: float) -> dict[str, float]:
        return {"meanlog": log_scale, "sdlog": 1 / shape}


class Loglogistic(_LogConcave):
    name = "loglogistic"

    def _failed(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        value, first, second = self._withdrawn(u)
        return u + 2 * value, 1 + 2 * first, 2 * second

    def _withdrawn(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        log_survival = -self.hazard(u, 1.0)
        minus_cdf = np.expm1(log_survival)
        return log_survival, minus_cdf, minus_cdf * (1 + minus_cdf)

    def hazard(self, t: Floats, shape: Any) -> Floats:
        u = shape * t
        return np.asarray(np.maximum(u, 0) + np.log1p(np.exp(-np.abs(u))))

    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        return np.asarray((w + log_cdf_at(w)) / shape)


class Pareto(Family):
    name, starts_at_mu = "pareto", True

    def solve(self, z: Floats, design: Design) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            exposure = weighted_sum(z - z[:, :1], design.removals + 1)
            return z[:, 0], np.where(exposure > 0, design.r / exposure, np.nan)

    def hazard(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(shape * t)

    def log_density(self, t: Floats, shape: Any) -> Floats:
        return np.asarray(np.log(shape) - shape * t)

    def log_quantile(self, w: Floats, shape: Any) -> Floats:
        return np.asarray(w / shape)


FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        Exponential(),
        Rayleigh(),
        Weibull(),
        Lognormal(),
        Loglogistic(),
        Gamma(start=Weibull()),
        Pareto(),
    )
}


def family_named(name: Any, argument: str = "family") -> Family:
    key = canonical(name) if isinstance(name, str) else name
    if not isinstance(key, str) or key not in FAMILIES:
        raise InputError(
            f"`{argument}` is {shown(name)}, but the families that can be fitted are "
            f"{', '.join(FAMILIES)}."
        )
    return FAMILIES[key]
