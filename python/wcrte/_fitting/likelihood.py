"""One sample's likelihood around its maximum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._families.newton import standard_axes
from wcrte._utils.arrays import Floats, blocks
from wcrte._utils.errors import AccuracyError


@dataclass(frozen=True, eq=False)
class Likelihood:
    """It is explored by moves from the maximum, `best`, in the family's working coordinates.

    A move has the shape (coordinates, ...), and each coordinate counts standard errors. If the
    support starts at the estimate of theta[0], that has no standard error, and its moves come last.
    """

    family: Family
    batch: Batch
    unit: float
    best: Floats

    @cached_property
    def peak(self) -> float:
        return float(self.family.working_log_likelihood(self.batch, self.top[:, None]).item())

    @cached_property
    def is_on_edge(self) -> bool:
        """Whether the estimate puts the start of the support at a failure.

        Failures within intervals, such as those below a detection limit, can pull it further back.
        """
        family, batch = self.family, self.batch
        if not (family.starts_at_first_failure and batch.has_exact):
            return False
        if not batch.has_intervals:
            return True
        gap = batch.exact[0, 0] - family.quantile(np.zeros(1), self.best).item()
        return bool(gap < 1e-9 * batch.spread.item())

    @property
    def n_regular(self) -> int:
        """The number of moves that count standard errors."""
        return int(self._regular_axes.shape[1])

    def hazard_at(self, times: Floats) -> Floats:
        """The cumulative hazard of the fitted distribution."""
        with np.errstate(all="ignore"):
            return self.family.hazard(self.family.axis(times, self.unit), self.best)

    def theta(self, moves: Floats) -> Floats:
        """The members that the moves lead to. They stop at a limit of the family."""
        axes = self.axes[:, : len(moves)]
        points = (self.top + np.einsum("ij,j...->...i", axes, moves)).transpose(
            -1, *range(moves.ndim - 1)
        )
        if self.is_on_edge:
            points[0] = self.best[0] - np.abs(points[0] - self.best[0])
        with np.errstate(all="ignore"):
            theta = self.family.from_working(points, self.batch.anchor[0])
        if self.family.limit is not None:
            theta[self.family.limit] = np.maximum(theta[self.family.limit], 0)
        return theta

    def move_to(self, theta: Floats) -> Floats:
        """The move that leads to one member."""
        with np.errstate(all="ignore"):
            point = self.family.to_working(theta[:, None], self.batch.anchor)[:, 0]
        return np.linalg.solve(self.axes, point - self.top)

    def deviance(self, moves: Floats) -> Floats:
        theta = self.theta(moves).reshape(len(self.best), -1)
        return self.deviance_of(theta).reshape(moves.shape[1:])

    def deviance_of(self, theta: Floats) -> Floats:
        parts = blocks(theta.shape[1], self.batch.width)
        logliks = np.concatenate(
            [self.family.log_likelihood(self.batch, theta[:, part]) for part in parts]
        )
        return 2 * (self.peak - logliks)

    def slopes(self, function: Callable[[Floats], Floats]) -> Floats:
        """How each value of a function of theta changes with each regular move."""
        moves = np.eye(self.n_regular) * 1e-5
        return (function(self.theta(moves)) - function(self.theta(-moves))) / 2e-5

    @cached_property
    def top(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.family.to_working(self.best[:, None], self.batch.anchor)[:, 0]

    @cached_property
    def axes(self) -> Floats:
        """The change of the working coordinates with each move."""
        axes = self._regular_axes
        if axes.shape[1] == len(self.best):
            return axes
        # About the distance between the first two failures.
        early = self.family.quantile(np.array([0, 1 / self.batch.units.item()]), self.best)
        return np.column_stack([axes, np.eye(len(self.best))[0] * (early[1] - early[0])])

    @cached_property
    def _regular_axes(self) -> Floats:
        is_irregular = self.family.starts_at_first_failure
        with np.errstate(all="ignore"):
            # Between two inspections, the start of the support is a parameter like any other.
            axes = None if self.is_on_edge else self._standard_axes(0)
            if axes is None and is_irregular:
                axes = self._standard_axes(1)
        if axes is None:
            raise AccuracyError(
                f"The {self.family.name} likelihood peaks at a corner, or is too flat at its peak, "
                "so it gives no standard errors or intervals."
            )
        return axes

    def _standard_axes(self, held: int) -> Floats | None:
        """Axes of unit information, for all but the first `held` coordinates."""

        def loglik(batch: Batch, free: Floats) -> Floats:
            fixed = np.broadcast_to(self.top[:held, None, None], (held, *free.shape[1:]))
            return self.family.working_log_likelihood(batch, np.concatenate([fixed, free]))

        size = len(self.best) - held
        if size == 0:
            return np.empty((held, 0))
        axes = standard_axes(loglik, self.batch, self.top[held:])
        return None if axes is None else np.vstack([np.zeros((held, size)), axes])
