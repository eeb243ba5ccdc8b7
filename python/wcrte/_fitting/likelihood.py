"""One sample's likelihood around its maximum: standard errors and likelihood intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError

_QUADRATIC_FROM = 20_000  # with this many failures the log-likelihood is its own quadratic
_IMPOSSIBLE = -1e300


@dataclass(frozen=True)
class Likelihood:
    """Points are (mu, log shape), and `best` is the maximum.

    Under heavy censoring the likelihood is a thin curved ridge in those. So it is explored by moves
    in the log hazard at the middle failure and in the log shape, where it is a round hill.
    """

    family: Family
    batch: Batch
    best: Floats

    def standard_errors(self, function: Callable[[Floats], Floats]) -> Floats:
        """By the delta method, from the observed information."""
        slopes = [
            function(self._point(move)) - function(self._point(-move)) for move in self._axes * 1e-5
        ]
        return np.asarray(np.hypot.reduce(np.abs(slopes), axis=0) / 2e-5)

    def lowest(self, function: Callable[[Floats], float], radius: float) -> Floats:
        """The point that minimises `function` where the deviance is radius^2."""
        if len(self._axes) == 1:
            return min((self._rim(sign * self._axes[0], radius) for sign in (-1, 1)), key=function)

        def rim(angle: float) -> Floats:
            return self._rim(np.array([math.cos(angle), math.sin(angle)]) @ self._axes, radius)

        spacing = math.pi / 8
        start = min(np.arange(16) * spacing, key=lambda angle: function(rim(angle)))
        found = optimize.minimize_scalar(
            lambda angle: function(rim(angle)),
            bounds=(start - spacing, start + spacing),
            options={"xatol": 1e-4},
        )
        return min(rim(found.x), rim(start), key=function)

    def _point(self, move: Floats) -> Floats:
        if self.family.starts_at_first_failure or self.family.n_params == 1:
            return self.best + move[: len(self.best)]
        middle, log_shape = self.batch.centre_and_spread()[0], self.best[1] + move[1]
        hazard = self.family.hazard(middle, self.best)
        with np.errstate(all="ignore"):
            above = self.family.quantile(hazard * np.exp(move[0]), (0, log_shape))
        return np.append(middle - above, log_shape)

    def _height(self, move: Floats) -> float:
        value = self.family.log_likelihood(self.batch, self._point(move)[:, None]).item()
        return value if value > _IMPOSSIBLE else _IMPOSSIBLE

    @cached_property
    def _peak(self) -> float:
        return self._height(np.zeros(2))

    @cached_property
    def _axes(self) -> Floats:
        """Moves that span the regular parameters, each one standard deviation long."""
        axes: Floats = np.eye(2) / math.sqrt(self.batch.failures.item())
        if self.family.n_params == 1:
            return axes[:1] / getattr(self.family, "fixed_shape", 1)
        if self.family.starts_at_first_failure:
            return axes[1:]
        # Differences along standardised axes keep their digits, so go round twice.
        for _ in range(2):
            information = (4 * self._information(axes, 0.02) - self._information(axes, 0.04)) / 3
            if not np.linalg.eigvalsh(information).min() > 0:
                raise AccuracyError(
                    f"The {self.family.name} likelihood is too flat for standard errors."
                )
            axes = np.linalg.solve(np.linalg.cholesky(information), axes)
        return axes

    def _information(self, axes: Floats, step: float) -> Floats:
        def curvature(direction: Floats) -> float:
            sides = self._height(step * direction) + self._height(-step * direction)
            return (2 * self._peak - sides) / step**2

        mixed = (curvature(axes[0] + axes[1]) - curvature(axes[0] - axes[1])) / 4
        return np.array([[curvature(axes[0]), mixed], [mixed, curvature(axes[1])]])

    def _rim(self, direction: Floats, radius: float) -> Floats:
        if self.batch.failures.item() >= _QUADRATIC_FROM:
            return self._point(radius * direction)
        level, far = self._peak - radius**2 / 2, radius
        while self._height(far * direction) > level:
            far *= 2
        length = optimize.brentq(lambda size: self._height(size * direction) - level, 0, far)
        return self._point(length * direction)
