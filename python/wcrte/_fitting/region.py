"""A likelihood region, and where rays from the centre of each of its slices meet its rim.

The region holds the members whose deviance is within the chi-squared quantile for one degree of
freedom.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from wcrte._fitting.likelihood import Likelihood
from wcrte._fitting.slices import Exit, Slice, Stop, slices_of
from wcrte._utils.arrays import Floats, Integers

_ANGLES = 24  # on a circle the best ray is then short by at most 1 - cos(7.5 degrees), or 0.9%
_RAYS = 20  # pairs for each dimension past two; in three, 9 degrees from a point on average
# A ray is open if it stays inside for so many standard errors, 100 times the usual reach, and so
# far in working coordinates. Those are mostly logarithms, so that is a factor of 160,000.
_FAR, _FAR_WORKING = 200.0, 12.0
NEARLY_FAR = 1.01  # an open ray ends at `far` itself, but a fan's chord falls up to 0.9% short
# Ratios of the longest ray to the shortest, past which a region is sliced, and a slice reshaped.
# A quadratic likelihood has 1. At 3 the rays' spacing along the rim varies about ninefold.
_ROUND, _LOPSIDED = 2.5, 3.0
_MOST_FRAMES = 8  # for a slice; each takes out most of the lopsidedness that is left
_ON_RIM = 1e-6  # in the root of the deviance; one more secant step then leaves about 1e-9
_AT_JUMP = 1e-10  # the bracket of a ray that ends at a jump, in standard errors
_JUMP = 1e-3  # in deviance; a ray that meets a smooth rim ends within about 1e-6 of the cut-off


class Region:
    """With `holds_start`, a start of the support that is estimated by a failure stays there.

    The slices come last in `centres` and `axes`. The rays' `lengths` have the axes (slice, ray).
    `to_limit` is the root of the deviance at the nearest limit of the family, if one was met.
    """

    def __init__(self, likelihood: Likelihood, level: float, holds_start: bool) -> None:
        self.likelihood, self.level, family = likelihood, level, likelihood.family
        self.radius = float(special.ndtri((1 + level) / 2))
        self.size = family.n_params - (holds_start and family.n_params > 1)
        # The deviance of such a start has two degrees of freedom, so it may go further.
        self._widening = -2 * math.log1p(-level) / self.radius**2 if likelihood.is_on_edge else 1
        with np.errstate(all="ignore"):
            # Families with one peak have a convex region, in all but a few small samples.
            is_bent = family.starts_at_first_failure and not likelihood.is_on_edge
            is_bent |= likelihood.batch.has_entry
            if self.size == 1 or (family.always_has_maximum and not is_bent):
                self._find_rim([Slice(0, np.zeros(self.size), np.eye(self.size), 0)], [])
                is_round = self.lengths.max() < _ROUND * self.lengths.min()
                if is_round or self.size == 1 or likelihood.is_on_edge:
                    return
            self._find_rim(*slices_of(likelihood, self.size, self.radius))

    def _find_rim(self, slices: list[Slice], exits: list[Exit], to_limit: float = math.inf) -> None:
        self.slices, self.exits, self.to_limit = slices, exits, to_limit
        self.centres: Floats = np.stack([one.centre for one in slices], axis=-1)
        self.axes: Floats = np.stack([one.axes for one in slices], axis=-1)
        self.is_sliced: bool = self.axes.shape[1] < self.size
        self._depths: Floats = np.array([one.deviance for one in slices])
        self.directions: Floats = _directions(self.axes.shape[1])
        self.lengths: Floats = self._even_rim()

    def moves(self, points: Floats, places: Integers) -> Floats:
        """From coordinates in the slices, whose `places` broadcast against each of them."""
        if not self.is_sliced:
            return points
        return np.asarray(self.centres[:, places] + self._offsets(points, places))

    def _offsets(self, points: Floats, places: Integers) -> Floats:
        return np.asarray(np.einsum("ij...,j...->i...", self.axes[:, :, places], points))

    def theta(self, moves: Floats) -> Floats:
        theta, start = self._short_of_failures(moves), self.likelihood.best[0]
        if self._widening != 1:
            theta[0] = start - self._widened(start - theta[0])
        return theta

    def deviance(self, moves: Floats) -> Floats:
        return self.likelihood.deviance_of(self._short_of_failures(moves))

    def _short_of_failures(self, moves: Floats) -> Floats:
        """A start of the support stops at the first exact failure, so a search can slide there."""
        likelihood, theta = self.likelihood, self.likelihood.theta(moves)
        family, batch = likelihood.family, likelihood.batch
        if family.starts_at_first_failure and batch.has_exact and not likelihood.is_on_edge:
            last = batch.exact[0, 0] - 1e-12 * batch.spread.item()
            theta[0] -= np.maximum(family.quantile(np.zeros(()), theta) - last, 0)
        return theta

    @cached_property
    def along_start(self) -> Floats:
        """Its members on a grid, if late entry can split the region along the support's start.

        Each entry bends the likelihood there, and below the first it is level, so rays miss parts.
        """
        likelihood, batch = self.likelihood, self.likelihood.batch
        if not (self.is_sliced and likelihood.family.starts_at_first_failure and batch.has_entry):
            return likelihood.best[:, None]
        own = likelihood.theta(self.centres)
        places = np.linspace(0, own.shape[1] - 1, 40)
        between = np.array([np.interp(places, np.arange(own.shape[1]), row) for row in own])
        entries = np.unique(np.minimum(batch.entry[0, :20], batch.first_failed))
        depths = np.append(np.geomspace(0.003, 30, 100) * batch.spread, [0, 1e3 * batch.spread[0]])
        members = np.repeat(between[:, :, None], len(depths) + len(entries), axis=2)
        starts = np.append(batch.first_failed - depths, entries)
        members[0] += starts - likelihood.family.quantile(np.zeros(()), members)
        members = members.reshape(len(members), -1)
        inside = members[:, likelihood.deviance_of(members) < self.radius**2]
        return np.column_stack([likelihood.best, inside])

    def _widened(self, depths: Floats) -> Floats:
        """The distances below the estimated start at which the deviance is `_widening` times more.

        It rises in proportion to the distance, but for late entry and failures within intervals.
        """
        if not (self.likelihood.batch.has_entry or self.likelihood.batch.has_intervals):
            return depths * self._widening
        known, deviances = self._below_start
        wanted = self._widening * np.interp(depths, known, deviances)
        found = np.interp(wanted, deviances, known, right=_FAR * known[-1])
        return np.asarray(np.maximum(found, depths))

    @cached_property
    def _below_start(self) -> tuple[Floats, Floats]:
        likelihood = self.likelihood
        depths = np.append(0, np.geomspace(1e-9, 1e3, 1200)) * likelihood.batch.spread
        theta = likelihood.best[:, None] - np.eye(len(likelihood.best))[:, :1] * depths
        return depths, np.maximum.accumulate(likelihood.deviance_of(theta))

    def far(self, directions: Floats, places: Integers) -> Floats:
        """The multiples of them at which their rays count as open."""
        moves = self._offsets(directions, places)
        errors = np.linalg.norm(moves, axis=0)
        if not self.is_sliced:
            return np.asarray(_FAR / errors)
        if self.likelihood.family.n_shapes == 1:
            # The ray moves no shape, so it can go by the slice's own errors and keep its digits.
            errors = np.minimum(errors, np.linalg.norm(directions, axis=0))
        working = np.einsum("ij,j...->i...", self.likelihood.axes[:, : self.size], moves)
        return np.asarray(np.maximum(_FAR / errors, _FAR_WORKING / np.linalg.norm(working, axis=0)))

    @cached_property
    def is_cut_short(self) -> bool:
        """Whether it goes on where floating point cannot, so that no finite end is sure.

        A ray then ends at a jump of the deviance that no end of the support accounts for.
        """
        if any(path.stop in (Stop.LOST, Stop.SPENT) for path in self.exits):
            return True
        family, batch = self.likelihood.family, self.likelihood.batch
        if self.exits and batch.has_time_zero:  # the density there can grow without end
            return True
        rays, places = self.directions[:, None], np.arange(len(self.slices))[:, None]
        rim = rays * self.lengths
        # Far past `_AT_JUMP`, and yet too near for a smooth deviance to change by `_JUMP`.
        beyond = self.moves(rays * (self.lengths * (1 + 1e-7) + 1e-7), places)
        inner, outer = map(self.likelihood.deviance, (self.moves(rim, places), beyond))
        is_jump = (inner < self.radius**2 - _JUMP) | (outer == np.inf)
        if not np.any(is_jump := is_jump & (self.far(rim, places) > NEARLY_FAR)):
            return False
        theta = self.likelihood.theta(beyond[:, is_jump])
        first, last = family.quantile(np.array([[0], [np.inf]]), theta)
        return not np.all((first >= batch.first_failed) | (last <= batch.last_alive))

    def _even_rim(self) -> Floats:
        """The rays' lengths, once each slice has a fitting frame.

        The greatest likelihood of a slice can lie against a wall, where neither that point nor the
        curvature there says much about the rest of it. The rim's own centre and spread do.
        """
        places, directions = np.arange(len(self.slices)), self.directions
        rim = np.empty((len(places), directions.shape[1]))
        can_be_reshaped = self.is_sliced and len(directions) > 1 and not self.likelihood.is_on_edge
        for attempt in range(1, _MOST_FRAMES + 1):
            reaches = np.sqrt(self.radius**2 - self._depths[places, None])
            rim[places] = self.lengths_of(directions[:, None], places[:, None], reaches)
            lengths = rim[places]
            is_closed = (lengths * NEARLY_FAR < self.far(directions[:, None], places[:, None])).all(
                1
            )
            places = places[is_closed & (lengths.max(axis=1) > _LOPSIDED * lengths.min(axis=1))]
            if not (can_be_reshaped and places.size and attempt < _MOST_FRAMES):
                break
            for place in places:
                self._reshape(place, directions * rim[place])
        return rim

    def _reshape(self, place: int, rim: Floats) -> None:
        middle = rim.mean(axis=1)
        centre = self.centres[:, place] + self.axes[:, :, place] @ middle
        depth = self.likelihood.deviance(centre[:, None]).item()
        if depth < self.radius**2:
            variances, directions = np.linalg.eigh(np.cov(rim))
            # Points on a sphere of radius R in d dimensions have the variance R^2 / d.
            scale = np.sqrt(np.abs(variances) * len(rim) / (self.radius**2 - depth))
            self.axes[:, :, place] = self.axes[:, :, place] @ (directions * scale)
            self.centres[:, place], self._depths[place] = centre, depth

    def lengths_of(self, directions: Floats, places: Integers, guesses: Floats) -> Floats:
        """Where the rays leave the region. The root of the deviance is nearly linear along each.

        Unlike `find_roots`, it ends on the inner side of a jump, and stops on an open ray.
        """
        *each, places, guesses = np.broadcast_arrays(*directions, places, guesses)
        shape, places = places.shape, places.ravel()
        directions = np.reshape(each, (len(each), -1))
        fars, depths = self.far(directions, places), self._depths[places]
        reaches = np.sqrt(self.radius**2 - depths)
        found, rays = np.empty(len(places)), np.arange(len(places))
        length, inside, outside = guesses.ravel(), np.zeros(len(rays)), np.full(len(rays), np.inf)
        before, missed = inside, -reaches
        # Tripling reaches `far` in 20 steps or so, and halving every second step needs 120 more.
        for attempt in range(200):
            moves = self.moves(directions[:, rays] * length, places[rays])
            gained = self.likelihood.deviance(moves) - depths[rays]
            miss = np.sqrt(np.maximum(gained, 0)) - reaches[rays]
            inside, outside = (
                np.where(miss < 0, length, inside),
                np.where(miss < 0, outside, length),
            )
            secant = length - miss * (length - before) / (miss - missed)
            is_inside = (secant >= inside) & (secant <= outside) & np.isfinite(miss - missed)
            is_close = is_inside & (np.abs(miss) < _ON_RIM)
            found[rays] = np.where(is_close, secant, inside)
            going = ~is_close & (outside - inside > _AT_JUMP) & (inside < fars[rays])
            if not going.any():
                break
            # A secant that has not closed in by six steps is creeping up on a jump.
            is_useful = is_inside & (attempt < 6 or attempt % 2 == 1)
            following = np.where(is_useful, secant, (inside + outside) / 2)
            following = np.minimum(following, np.where(outside < np.inf, outside, 3 * length))
            following = np.minimum(following, fars[rays])
            rays, before, missed = rays[going], length[going], miss[going]
            length, inside, outside = following[going], inside[going], outside[going]
        return found.reshape(shape)


@lru_cache(maxsize=8)
def _kept_region(likelihood: Likelihood, level: float, holds_start: bool) -> Region:
    return Region(likelihood, level, holds_start)


def region_of(likelihood: Likelihood, level: float, holds_start: bool = False) -> Region:
    """The last few are kept, since one region serves all the intervals of a fit."""
    return _kept_region(likelihood, level, holds_start and likelihood.is_on_edge)


def _directions(size: int) -> Floats:
    if size == 2:
        angles = np.arange(_ANGLES) * (2 * np.pi / _ANGLES)
        return np.stack([np.cos(angles), np.sin(angles)])
    half = np.random.default_rng(0).standard_normal((size, 1 if size == 1 else _RAYS * size))
    return np.asarray(np.hstack([half, -half]) / np.tile(np.linalg.norm(half, axis=0), 2))
