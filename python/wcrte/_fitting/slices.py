"""A likelihood region cut into slices, in each of which one shape parameter is held.

A region may bend, split, or run on to a limit of its family, and then rays from the maximum miss
parts of it. With the shape held it is convex, or nearly so. So the profile of each shape is
followed outwards, and each point of that path is the centre of a slice. All points are moves of the
`Likelihood`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import pairwise

import numpy as np
from scipy import linalg

from wcrte._families.family import Family
from wcrte._families.newton import highest_point
from wcrte._fitting.likelihood import Likelihood
from wcrte._utils.arrays import Floats

# These are in the root of the deviance, which counts standard errors where the profile is regular.
_STRIDE = 0.4  # aimed at between slices, which puts about ten across a regular 95% region
# Past the rim. From so far a profile comes back only to a distant peak, and further out SciPy's
# formulas can give rounding noise that looks like one.
_HOPELESS = 2.5
_TIP = 1e-5  # inside the rim, where the last slice is put
_MOST_POINTS = 200  # for each side; a flat profile takes about 16, and a very deep valley 100
_TAIL = np.array([1 / 4, 1 / 2, 1])  # the shares of its length at which a path shows its trend


@dataclass(frozen=True)
class Slice:
    """The points `centre + axes @ y`, of which the centre has the least `deviance`."""

    shape: float
    centre: Floats
    axes: Floats
    deviance: float
    # How the centre moves with the shape, and the shapes of the two neighbours.
    tangent: Floats = field(default_factory=lambda: np.empty(0))
    between: tuple[float, float] = (0, 0)

    @property
    def root(self) -> float:
        return math.sqrt(max(self.deviance, 0))


class Stop(Enum):
    """Why a path went no further."""

    OPEN = auto()  # it went as far as is worth going
    POLE = auto()  # the likelihood is unbounded beyond it
    LOST = auto()  # no further slice could be computed
    SPENT = auto()  # it used up its points


@dataclass(frozen=True)
class Exit:
    """A path that ends inside the region or is lost near it, and the slices of its `_TAIL`."""

    places: list[int]
    stop: Stop

    @property
    def has_trend(self) -> bool:
        return self.stop is Stop.OPEN and len(set(self.places)) == len(self.places)


def slices_of(
    likelihood: Likelihood, size: int, radius: float
) -> tuple[list[Slice], list[Exit], float]:
    """Those within the `radius`, in the first `size` moves; and the least root at any limit."""
    family, exits, to_limit = likelihood.family, [], math.inf
    found: list[Slice] = []
    for coordinate in range(family.n_params - family.n_shapes, family.n_params):
        profile = _Profile(likelihood, size, coordinate)
        (down, below), (up, above) = (profile.follow(side, radius) for side in (-1, 1))
        path = [*_with_neighbours(profile.with_tips(profile.with_dips(down[:0:-1] + up), radius))]
        inside = [one for one in path if one.root < radius]
        for walked, stop in ((down, below), (up, above)):
            last = walked[-1]
            to_limit = min(to_limit, last.root if stop is Stop.OPEN else math.inf)
            # A limit that lies at 0 is a slice like any other.
            is_inside = last.root < radius and not (stop is Stop.OPEN and last.shape == 0)
            may_return = stop is Stop.LOST and _is_coming_back(walked, radius)
            if is_inside or may_return or stop is Stop.SPENT:
                shapes = np.array([one.shape for one in inside])
                tail = np.abs(shapes[:, None] - last.shape * _TAIL).argmin(axis=0)
                exits.append(Exit((len(found) + tail).tolist(), stop))
        found += inside
    return found, exits, to_limit


def _is_coming_back(path: list[Slice], radius: float) -> bool:
    """Whether it ends on its way out of a valley, so that it may enter the region again.

    Its last few slices must agree, since single ones can be rough.
    """
    roots = [one.root for one in path]
    return max(roots[-4:]) < min(max(roots) - _STRIDE / 4, radius + _HOPELESS)


def _short_of_pole(path: list[Slice], radius: float) -> list[Slice]:
    """Without the slope at its end, on which the likelihood only rises.

    If no valley parts that slope from the region, it is kept as far as an ordinary shape goes.
    """
    last = len(path) - 1
    while last and path[last - 1].deviance > path[last].deviance:
        last -= 1
    reach = Family.far_shape if path[last].root < radius else -math.inf
    return [one for place, one in enumerate(path) if place <= last or one.shape <= reach]


class _Profile:
    """Of one working coordinate."""

    def __init__(self, likelihood: Likelihood, size: int, coordinate: int) -> None:
        self.likelihood, self._coordinate = likelihood, coordinate
        # A start of the support that is at a failure is best left there.
        self._free = (likelihood.n_regular if likelihood.is_on_edge else size) - 1
        row = likelihood.axes[coordinate, :size]
        self._error = float(np.linalg.norm(row))
        self._onward = row / self._error**2
        axes = linalg.block_diag(
            linalg.null_space(row[None, : self._free + 1]), np.eye(size - self._free - 1)
        )
        self._top = Slice(float(likelihood.top[coordinate]), np.zeros(size), axes, 0)

    def follow(self, side: int, radius: float) -> tuple[list[Slice], Stop]:
        """The path from the maximum. Why it stopped matters only if that was inside the region."""
        family = self.likelihood.family
        crosses_valleys = family.has_distant_peaks
        # An exact time of 0 puts a pole at the largest shapes.
        meets_pole = crosses_valleys and side > 0 and self.likelihood.batch.has_time_zero
        far = side * max(family.far_shape, 2 * abs(self._top.shape))
        end = far = max(far, 0) if family.limit == self._coordinate else far
        path, step, stop = [self._top], _STRIDE * self._error, Stop.LOST
        for _ in range(_MOST_POINTS):
            last = path[-1]
            is_hopeless = last.root > radius + _HOPELESS
            if last.shape == end or (is_hopeless and not crosses_valleys):
                break
            # A flat profile still needs slices, since the members change along it. Steps of
            # 60% reach a shape of 500 in 16, and a last one is stretched so as to leave no sliver.
            step = min(step, longest := 0.25 + 0.6 * abs(last.shape))
            if crosses_valleys and radius < last.root < radius + _STRIDE:
                step = min(step, longest / 3)  # so near the rim, even a shallow dip would enter
            if meets_pole and last.deviance < path[-2:][0].deviance:
                step = min(step, longest / 10)  # or a peak would pass for the slope of the pole
            shape = end if abs(end - last.shape) < 1.3 * step else last.shape + side * step
            if self._has_pole(shape, last):
                end = shape = self._edge_of_poles(last, shape)
            trial = self._slice_at(shape, path[-3:])
            change = abs(trial.root - last.root) if trial else math.inf
            stride = _STRIDE * (1 if last.root < radius else 2)
            if is_hopeless:  # far out strides grow, but less on the way back, or they skip a peak
                is_returning = trial and trial.root < last.root
                stride = max(stride, (last.root - radius) / (8 if is_returning else 2))
            # A change that so short a step does not tame is a corner, and is taken as it is.
            least = 1e-3 * min(self._error, longest)
            if trial and (change < 2 * stride or step <= least):
                path.append(trial)
                step = max(step * np.clip(stride / max(change, 1e-9), 0.5, 2), least)
            elif step <= least or (not trial and last.root > radius + _STRIDE):
                break
            else:
                step = abs(shape - last.shape) / 3
        else:
            stop = Stop.SPENT
        if meets_pole and path[-1].deviance < 0:
            return _short_of_pole(path, radius), Stop.POLE
        return path, {end: Stop.POLE, far: Stop.OPEN}.get(path[-1].shape, stop)

    def with_dips(self, path: list[Slice]) -> list[Slice]:
        """With the bottom of each further dip, which may reach the region between two slices."""
        if not self.likelihood.family.has_distant_peaks:
            return path
        # A path that falls to a limit at 0 may have passed its lowest point in the last step.
        bottoms, padded = [], [path[0]] * bool(path[0].shape == 0) + path
        for before, best, after in zip(padded, padded[1:], padded[2:], strict=False):
            least = best.deviance
            if best is self._top or least > before.deviance or least > after.deviance - _TIP:
                continue
            for _ in range(6):  # each halves the bracket, to 1 / 64 of two steps
                pairs = ([one, best] for one in (before, after) if one is not best)
                halves = (self._slice_at((a.shape + b.shape) / 2, [a, b]) for a, b in pairs)
                found = filter(None, halves)
                row = sorted([before, best, after, *found], key=lambda own: own.shape)
                place = 1 + int(np.argmin([one.deviance for one in row[1:-1]]))
                before, best, after = row[place - 1 : place + 2]
            bottoms += [best] * (best.deviance < least - _TIP)
        return sorted(path + bottoms, key=lambda own: own.shape)

    def with_tips(self, path: list[Slice], radius: float) -> list[Slice]:
        """With a slice just inside the rim, wherever the path crosses it."""
        tips = []
        for pair in pairwise(path):
            inner, outer = latest = sorted(pair, key=lambda own: own.root)
            for _ in range(10):  # the root is nearly linear, so the secant needs about three
                if not inner.root < radius - 2 * _TIP < radius <= outer.root < math.inf:
                    break
                # By the secant of the latest two, if that stays between the inner and the outer.
                shape = _crossing(latest[0], latest[1], radius - _TIP)
                if not (shape - inner.shape) * (outer.shape - shape) > 0:
                    shape = (inner.shape + outer.shape) / 2
                if not (tip := self._slice_at(shape, [outer, inner])):
                    break
                inner, outer = (tip, outer) if tip.root < radius else (inner, tip)
                latest = [latest[1], tip]
            tips += [inner] * all(inner is not one for one in pair)
        return sorted(path + tips, key=lambda own: own.shape)

    def _slice_at(self, shape: float, known: list[Slice]) -> Slice | None:
        """From the last of the `known` ones, or from where they point. None if it has no centre."""
        likelihood, family, last = self.likelihood, self.likelihood.family, known[-1]
        shapes, centres = np.array([one.shape for one in known]), [one.centre for one in known]
        guesses = [
            _at_zero(scale(shapes[-count:]) - scale(shape), centres[-count:])
            for scale in (np.positive, np.arcsinh)
            for count in range(1, len(known) + 1)
        ]
        starts = self._held_at(shape, np.array(guesses))
        deviances = likelihood.deviance(starts.T)
        start = starts[deviances.argmin(), :, None]
        if family.starts_at_first_failure and deviances.min() == math.inf:
            # All have put the start of the support past a failure, so move the shape alone.
            alone = np.linalg.inv(likelihood.axes)[: len(start), self._coordinate]
            start = (last.centre + (shape - last.shape) * alone)[:, None]
        theta, free = likelihood.theta(start), last.axes[:, : self._free]
        # An end of the support makes a wall that is flat in theta, but curved in the moves.
        slopes = (likelihood.theta(start + 1e-4 * free) - theta) / 1e-4

        def loglik(y: Floats) -> Floats:
            members = theta + slopes @ y.reshape(len(y), math.prod(y.shape[1:]))
            return family.log_likelihood(likelihood.batch, members).reshape(y.shape[1:])

        y, axes = highest_point(loglik, likelihood.batch, self._free)
        centre = self._held_at(shape, likelihood.move_to(theta[:, 0] + slopes @ y)[: len(start)])
        deviance = likelihood.deviance(centre[:, None]).item()
        axes = np.hstack([free @ axes, last.axes[:, self._free :]])
        return Slice(shape, centre, axes, deviance) if deviance < math.inf else None

    def _held_at(self, shape: float, moves: Floats) -> Floats:
        """The nearest points that have this shape. Their coordinates come last."""
        # A limit is a hair beyond 0, so that the members stop at it exactly.
        short = (shape or -1e-12) - self._top.shape - moves @ self._onward * self._error**2
        return np.asarray(moves + np.multiply.outer(short, self._onward))

    def _has_pole(self, shape: float, near: Slice) -> bool:
        """Whether the density is unbounded at an end of the support that can meet a failure."""
        family, batch = self.likelihood.family, self.likelihood.batch
        if not (batch.has_exact and family.shifts):
            return False
        theta = self.likelihood.theta(self._held_at(shape, near.centre)[:, None])
        ends = family.quantile(np.array([0, np.inf]), theta)
        inwards = family.quantile(np.ones(1), theta) - ends
        # Over these three decades a pole x^-p gains 7 p, and a finite density about 1e-8.
        close, closer = (family.log_density(ends + gap * inwards, theta) for gap in (1e-8, 1e-11))
        is_exact = batch.exact[0, [0, -1]] == np.append(batch.first_failed, batch.last_alive)
        return bool(np.any(is_exact & (closer > close + 1e-6)))

    def _edge_of_poles(self, last: Slice, beyond: float) -> float:
        """The last shape that has none."""
        before = last.shape
        for _ in range(30):  # halvings, to 1e-9 of the step
            middle = (before + beyond) / 2
            before, beyond = (before, middle) if self._has_pole(middle, last) else (middle, beyond)
        return before


def _at_zero(places: Floats, points: list[Floats]) -> Floats:
    """The polynomial through them, by Neville's rule. Places that coincide give NaN."""
    if len(points) == 1:
        return points[0]
    first, last = _at_zero(places[:-1], points[:-1]), _at_zero(places[1:], points[1:])
    return np.asarray((places[-1] * first - places[0] * last) / (places[-1] - places[0]))


def _crossing(one: Slice, other: Slice, root: float) -> float:
    share = np.divide(root - one.root, other.root - one.root)
    return float(one.shape + share * (other.shape - one.shape))


def _with_neighbours(path: list[Slice]) -> Iterator[Slice]:
    for before, one, after in zip([path[0], *path], path, [*path[1:], path[-1]], strict=False):
        tangent = (after.centre - before.centre) / ((after.shape - before.shape) or 1)
        yield replace(one, tangent=tangent, between=(before.shape, after.shape))
