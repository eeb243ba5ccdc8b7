"""What a lifetime family must supply, and what follows from it.

All work is on an axis z, by default log(time / unit), so fits do not depend on the unit of time
and simulated samples cannot overflow. A member is a point `theta` of unconstrained numbers. Where a
function takes z and `theta`, each theta[i] broadcasts against z.
"""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from wcrte._families.batch import Batch, padded_total, total
from wcrte._families.interpolation import maximize_by_interpolation, pool
from wcrte._families.newton import maximize_by_differences, standard_axes
from wcrte._families.quantiles import QuantileTable, invert_hazard
from wcrte._utils.arrays import Booleans, Floats, blocks
from wcrte._utils.entries import Entry, Registry

Theta: TypeAlias = Any  # an array, or a sequence of arrays, with one item for each parameter

_MANY_CELLS = 2**14  # with fewer in a batch, preparing to interpolate takes longer than solving
_MANY_FAILURES = 30  # with fewer, a log-likelihood is too far from a polynomial
# From the best start, in the last working coordinate; and the points that are tried at each.
_SHAPE_STEPS, _CLOUD = np.array([-16.0, -8, -4, -2, 2, 4, 8, 16]), 40
_NARROW = 1e-5  # a smaller share of the hazard in an interval has few digits as a difference
# The hazards at entry cancel most of those at exit. Up to this sum, the rest is right to 1e-5.
_MOST_BEFORE_ENTRY = 1e11


@dataclass(frozen=True)
class ScipyTwin:
    """A SciPy family that is a named family once its `known` parameters are fixed.

    `params` takes the named family's parameters, as arrays, and gives SciPy's free ones.
    """

    family: Any
    known: dict[str, float]
    params: Callable[..., dict[str, Any]]


class Family(Entry, ABC):
    """A new family needs the abstract methods alone; the rest are defaults or for speed."""

    aliases: tuple[str, ...] = ()
    scipy_twins: tuple[ScipyTwin, ...] = ()
    by_default = True  # whether `analyze` includes it
    signed: tuple[str, ...] = ()  # the parameters that need not be positive
    # If the fitted F(X) has one law for all parameter values, the member to simulate it from.
    standard: Theta = None
    starts_at_first_failure = False
    has_threshold = False  # whether a parameter that is fitted moves the start of the support
    # Whether a fit only rescales the cumulative hazard.
    has_exponential_spacings = False
    # Whether distinct exact times, watched from age 0, are enough for an estimate to exist.
    always_has_maximum = False
    # Whether its own `maximize` allows for late entry. Otherwise the general one is used then.
    solves_late_entry = False
    # Whether an outlier can add a peak far from the starts. One sample is then searched widely,
    # and its profile is followed through any valley.
    has_distant_peaks = False
    # Whether adding to theta[0] moves the distribution along the axis, and does no more.
    shifts = False
    # The place, in `theta` and in working coordinates, that is 0 at a limit of the family. Below 0
    # the formulas go on, so that a likelihood that rises to the limit is known by a maximum there.
    limit: int | None = None
    # Intervals follow the last `n_shapes` working coordinates down to the `limit`, or else so far
    # each way. Most are logarithms, and at 16 a family is within about 1e-7 of where it tends.
    n_shapes, far_shape = 1, 16.0
    allows_zero = False
    has_fast_quantile = False
    interpolates_from = 0  # the width of a batch of cells from which `maximize` is the slower way
    # How the likelihood of this family can fail to have a maximum, as a sentence for the error.
    without_maximum = ""

    distribution: Callable[..., Any]
    """The frozen SciPy distribution. The signature names the parameters, and their defaults."""

    @abstractmethod
    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        """The parameters as `distribution` takes them."""

    @abstractmethod
    def hazard(self, z: Floats, theta: Theta) -> Floats:
        """The cumulative hazard: 0 below the support, and inf above it."""

    @abstractmethod
    def log_density(self, z: Floats, theta: Theta) -> Floats:
        """The log density of z."""

    @abstractmethod
    def start(self, batch: Batch) -> Floats:
        """A rough `theta` for each sample, with shape (parameters, samples).

        Where there may be several maxima, give several: (parameters, starts, samples).
        """

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the free parameters."""
        return tuple(inspect.signature(self.distribution).parameters)

    @property
    def n_params(self) -> int:
        return len(self.parameters)

    @property
    def pivotal(self) -> bool:
        return self.standard is not None

    @property
    def known_params(self) -> dict[str, float]:
        return {}

    def axis(self, times: Any, unit: float) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(times / unit))

    def times_at(self, z: Any, unit: float) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(unit * np.exp(z))

    def log_axis_slope(self, z: Floats, unit: float) -> Floats:
        """log(dz / dtime)."""
        return np.asarray(-z - np.log(unit))

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        """The z at which the cumulative hazard is w."""
        return invert_hazard(self, w, theta)

    @property
    def has_quantile_formula(self) -> bool:
        return type(self).quantile is not Family.quantile

    def quantile_function(self, theta: Theta) -> Callable[[Floats], Floats]:
        """`quantile` for one member, in a form that is fast and can be pickled."""
        if self.has_fast_quantile:
            return partial(self.quantile, theta=theta)
        return QuantileTable(self, theta)

    def draw_complete(
        self, count: int, r: int, rng: np.random.Generator, theta: Theta
    ) -> Floats | None:
        """Sorted complete samples, where a direct generator is faster than the quantiles."""
        return None

    def log_likelihood(self, batch: Batch, theta: Theta) -> Floats:
        """On the axis. The last axis of `theta` runs over the samples, or over members for one."""
        theta = np.asarray(theta)[..., None]
        value = np.zeros(theta.shape[1:-1])
        with np.errstate(all="ignore"):
            if batch.has_exact:
                value = value + total(self.log_density(batch.exact, theta), batch.exact_counts)
            if batch.has_right:
                value = value - padded_total(self.hazard(batch.right, theta), batch.right_counts)
            if batch.has_intervals:
                value = value + padded_total(self._log_masses(batch, theta), batch.interval_counts)
            if batch.has_entry:
                before = padded_total(self.hazard(batch.entry, theta), batch.entry_counts)
                value = np.where(before < _MOST_BEFORE_ENTRY, value + before, -np.inf)
        return np.where(value < np.inf, value, -np.inf)

    def _log_masses(self, batch: Batch, theta: Theta) -> Floats:
        ends, places = batch.interval_ends
        before, after = np.split(self.hazard(ends, theta)[..., places], 2, axis=-1)
        inside = after - before
        logs: Floats = np.log(-np.expm1(-inside)) - before
        if np.any(narrow := inside < _NARROW * np.minimum(before, 1)):
            flat = self.log_density(batch.middles, theta) + np.log(batch.upper - batch.lower)
            logs = np.where(narrow, flat, logs)
        return logs

    def solve(self, batch: Batch, start: Theta = None) -> Floats:
        """The estimates, with shape (parameters, samples); NaN where no maximum was found.

        `start` is a member near them, such as the one that the samples were drawn from.
        """
        shape = (self.n_params, len(batch))
        if len(batch) == 0:
            return np.empty(shape)
        if start is not None:
            start = np.broadcast_to(np.reshape(start, (self.n_params, -1)), shape)
        with np.errstate(all="ignore"):
            theta = self._interpolated_maxima(batch)
            if theta is None:
                is_suited = self.solves_late_entry or not batch.has_entry
                theta = (type(self) if is_suited else Family).maximize(self, batch, start)
            elif (rest := np.flatnonzero(np.isnan(theta[0]))).size:
                near = None if start is None else start[:, rest]
                theta[:, rest] = self.maximize(batch.take(rest), near)
            exists = np.isfinite(theta).all(axis=0) & self.is_member(theta) & (batch.failures > 0)
            exists &= ~self.is_ridge(batch)
            exists &= batch.is_spread if self.n_params > 1 else batch.last_alive > -np.inf
        return np.where(exists, theta, np.nan)

    def is_ridge(self, batch: Batch) -> Booleans:
        """With too few times from the first failure on, many thresholds fit them equally well."""
        if batch.has_exact or not (self.has_threshold and batch.has_intervals):
            return np.zeros(len(batch), dtype=bool)
        return np.asarray(np.sum(batch.depths <= 0, axis=1) < self.n_params)

    def _interpolated_maxima(self, batch: Batch) -> Floats | None:
        """A quick way for many samples in cells, if the likelihood is smooth and has one peak."""
        is_regular = self.always_has_maximum and not self.starts_at_first_failure
        if not is_regular or self.n_params > 2 or batch.has_exact or batch.has_entry:
            return None
        is_large = batch.width >= self.interpolates_from and len(batch) * batch.width >= _MANY_CELLS
        if not (is_large and batch.failures.mean() >= _MANY_FAILURES and (pooled := pool(batch))):
            return None
        average, counts = pooled
        peak = self.to_working(self.solve(average), average.anchor)[:, 0]
        axes = standard_axes(self.working_log_likelihood, average, peak)
        if axes is None:
            return None

        def terms(points: Floats) -> Floats:
            theta = self.from_working(points, average.anchor)[..., None]
            return np.hstack([self._log_masses(average, theta), -self.hazard(average.right, theta)])

        points = maximize_by_interpolation(terms, counts, peak, axes)
        return self.from_working(points, average.anchor)

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        """The work of `solve`, which a family overrides if it knows a faster way."""
        if start is None:
            return self._highest_maximum(batch)
        theta = self._local_maximum(batch, start)
        if (lost := np.flatnonzero(np.isnan(theta[0]))).size:
            # A sample may be impossible under the member that was given.
            lost = lost[np.isinf(self.log_likelihood(batch.take(lost), start[:, lost]))]
        if lost.size:
            theta[:, lost] = self._highest_maximum(batch.take(lost))
        return theta

    def _highest_maximum(self, batch: Batch) -> Floats:
        """The best of the local maxima that are reached from the family's own starts."""
        guesses = [self.start(batch)]
        if batch.has_entry:
            guesses += [self.start(batch.from_birth), self.solve(batch.from_birth)]
        starts = np.hstack([one.reshape(self.n_params, -1, len(batch)) for one in guesses])
        if len(batch) > 1:
            each = [self._local_maximum(batch, start) for start in starts.swapaxes(0, 1)]
            return self._likeliest(batch, np.stack(each, axis=1))
        maxima = self._local_maximum(batch, starts[:, :, 0])
        if self.has_distant_peaks or batch.has_entry:
            others = self._local_maximum(batch, self._scattered(batch, starts[:, :, 0]))
            other = self._likeliest(batch, others[:, :, None])
            top = self.to_working(other, batch.anchor)[:, 0]
            # So far out, a climb can also end on a plateau.
            if standard_axes(self.working_log_likelihood, batch, top) is not None:
                maxima = np.hstack([maxima, other])
        return self._likeliest(batch, maxima[:, :, None])

    def _likeliest(self, batch: Batch, points: Floats) -> Floats:
        """For each sample, of points with the shape (parameters, points, samples)."""
        heights = np.where(self.is_member(points), self.log_likelihood(batch, points), -np.inf)
        return points[:, heights.argmax(axis=0), range(len(batch))]

    def _scattered(self, batch: Batch, starts: Floats) -> Floats:
        """Further starts: at each of a wide range of shapes, the likeliest of a cloud."""
        own = starts[:, self.log_likelihood(batch, starts).argmax(), None]
        offsets = np.random.default_rng(0).standard_normal(
            (self.n_params, len(_SHAPE_STEPS), _CLOUD)
        )
        offsets *= np.geomspace(0.1, 5, _CLOUD)
        offsets[-1] = _SHAPE_STEPS[:, None]
        points = self.to_working(own, batch.anchor) + offsets.reshape(self.n_params, -1)
        cloud = self.from_working(points, batch.anchor)
        parts = blocks(cloud.shape[1], batch.width)
        heights = np.concatenate([self.log_likelihood(batch, cloud[:, part]) for part in parts])
        heights = np.where(self.is_member(cloud), heights, -np.inf).reshape(-1, _CLOUD)
        return cloud[:, heights.argmax(axis=1) + _CLOUD * np.arange(len(heights))]

    def _local_maximum(self, batch: Batch, start: Floats) -> Floats:
        first = self.to_working(start, batch.anchor)
        point = maximize_by_differences(self.working_log_likelihood, batch, first, self.is_in_reach)
        return self.from_working(point, batch.anchor)

    def working_log_likelihood(self, batch: Batch, point: Floats) -> Floats:
        return self.log_likelihood(batch, self.from_working(point, batch.anchor))

    def why_no_maximum(self, batch: Batch) -> str:
        return self.without_maximum

    def is_member(self, theta: Theta) -> Any:
        return self.limit is None or theta[self.limit] > 0

    def is_in_reach(self, theta: Theta) -> Any:
        """False where `theta` has gone so far that the search for a maximum may be given up."""
        return True

    def to_working(self, theta: Floats, centre: Floats) -> Floats:
        """Coordinates in which the log-likelihood is nearly quadratic, for failures near `centre`.

        Under heavy censoring it is a thin curved ridge in `theta` itself. So where it can, the log
        of the hazard at `centre` takes the place of theta[0].
        """
        if not self._works_with_log_hazard:
            return theta
        return np.concatenate([np.log(self.hazard(centre, theta))[None], theta[1:]])

    def from_working(self, point: Floats, centre: Floats) -> Floats:
        if not self._works_with_log_hazard:
            return point
        above = self.quantile(np.exp(point[0]), (0, *point[1:]))
        return np.concatenate([(centre - above)[None], point[1:]])

    @property
    def _works_with_log_hazard(self) -> bool:
        return self.shifts and self.has_quantile_formula and not self.starts_at_first_failure

    @property
    def identity(self) -> Hashable:
        """What tells two families of one class apart."""
        return self.name

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Family)
            and type(self) is type(other)
            and self.identity == other.identity
        )

    def __hash__(self) -> int:
        return hash(self.identity)


class LinearAxis(Family):
    """For a support that does not start at 0."""

    allows_zero = True

    def axis(self, times: Any, unit: float) -> Floats:
        return np.asarray(times / unit)

    def times_at(self, z: Any, unit: float) -> Floats:
        return np.asarray(z * unit)

    def log_axis_slope(self, z: Floats, unit: float) -> Floats:
        return np.full(np.shape(z), -np.log(unit))


FAMILIES: Registry[Family] = Registry("wcrte._families.members")
