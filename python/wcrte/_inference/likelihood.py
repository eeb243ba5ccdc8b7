"""One sample's likelihood around its maximum: standard errors and likelihood intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from wcrte._ground.arrays import Floats
from wcrte._ground.design import Design
from wcrte._inference.family import Family

_QUADRATIC_FROM = 20_000  # with this many failures the log-likelihood is its own quadratic


@dataclass(frozen=True)
class Likelihood:
    """Points are (mu, log shape), and `best` is the maximum."""

    family: Family
    z: Floats
    design: Design
    best: Floats

    def __call__(self, point: Floats) -> float:
        shape = math.exp(min(point[1], 700))
        value = self.family.log_likelihood(self.z, self.design, point[0], shape)
        return value if value > -1e300 else -1e300

    @cached_property
    def axes(self) -> Floats:
        """Rows that span the regular parameters, each one standard deviation long."""
        r = self.design.r
        if self.family.fixed_shape is not None:
            return np.array([[1 / (self.family.fixed_shape * math.sqrt(r)), 0]])
        if self.family.starts_at_mu:
            return np.array([[0, 1 / math.sqrt(r)]])
        axes = np.diag([self.z.std(), 1]) / math.sqrt(self.design.n) / 100
        axes[1, 1] /= 1 + abs(self.z.mean() - self.best[0]) / self.z.std()
        # Differences along roughly standardised axes keep their digits, so go round again.
        for step in (1.0, 0.01, 0.02):
            fine, coarse = self._information(axes, step / 2), self._information(axes, step)
            axes = np.linalg.solve(np.linalg.cholesky((4 * fine - coarse) / 3), axes)
        return np.asarray(axes)

    def _information(self, axes: Floats, step: float) -> Floats:
        peak = self(self.best)

        def curvature(direction: Floats) -> float:
            sides = self(self.best + step * direction) + self(self.best - step * direction)
            return (2 * peak - sides) / step**2

        mixed = (curvature(axes[0] + axes[1]) - curvature(axes[0] - axes[1])) / 4
        return np.array([[curvature(axes[0]), mixed], [mixed, curvature(axes[1])]])

    def standard_errors(self, function: Callable[[Floats], Floats]) -> Floats:
        """By the delta method, from the observed information."""
        slopes = [
            function(self.best + step) - function(self.best - step) for step in self.axes * 1e-5
        ]
        return np.asarray(np.hypot.reduce(np.abs(slopes), axis=0) / 2e-5)

    def lowest(self, function: Callable[[Floats], float], radius: float) -> Floats:
        """The point that minimises `function` where the deviance is radius^2."""
        if len(self.axes) == 1:
            return min((self._rim(sign * self.axes[0], radius) for sign in (-1, 1)), key=function)

        def rim(angle: float) -> Floats:
            return self._rim(np.array([math.cos(angle), math.sin(angle)]) @ self.axes, radius)

        spacing = math.pi / 8
        start = min(np.arange(16) * spacing, key=lambda angle: function(rim(angle)))
        found = optimize.minimize_scalar(
            lambda angle: function(rim(angle)),
            bounds=(start - spacing, start + spacing),
            options={"xatol": 1e-4},
        )
        return min(rim(found.x), rim(start), key=function)

    def _rim(self, direction: Floats, radius: float) -> Floats:
        if self.design.r >= _QUADRATIC_FROM:
            return self.best + radius * direction
        level, far = self(self.best) - radius**2 / 2, radius
        while self(self.best + far * direction) > level:
            far *= 2
        length = optimize.brentq(lambda size: self(self.best + size * direction) - level, 0, far)
        return np.asarray(self.best + length * direction)
