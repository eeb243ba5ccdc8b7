"""The least and the greatest value of functions over a likelihood region.

Those are the ends of their profile likelihood intervals. Every function is computed on the rim of
every slice, and each end is then refined from the best of those points. An end is the greatest of
a height: the function for an upper end, and its negative for a lower one.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize

from wcrte._fitting.region import NEARLY_FAR, Region
from wcrte._fitting.slices import Exit
from wcrte._utils.arrays import Booleans, Floats, Integers, blocks

# Numbered functions of theta. The numbers broadcast against each theta[i].
Functions: TypeAlias = Callable[[Floats, Integers], Floats]

_FAN = np.arange(-4, 5) / 4  # rays from one neighbour of the best to the other
_MOST_FANS = 12  # at a corner each gains only a factor of 4, and so many reach the accuracy
# These are shares of a function's range over a slice, which is about four standard errors.
_ACCURACY = 4e-7
_PARABOLIC = 2e-4  # a gap from which a parabola finds a smooth top; on a circle two fans reach it
_SETTLED, _STEEP = 0.01, 0.2  # of its rise far out, for each e-fold of the distance
# A steep rise has no end if it keeps this share of the rise before. A logarithm keeps all of it.
_UNABATED = 0.8
# Of a central difference, in standard errors. It errs by step^2, and by 1e-16 / step of the value.
_STEP = 1e-6


class Ends(NamedTuple):
    """Lower and upper, with the shape (2, functions). A bound is an end that may lie further on."""

    values: Floats
    is_bound: Booleans
    has_unknown_near: bool = False  # whether a function was NaN beside one of them


def extremes(region: Region, functions: Functions, count: int) -> Ends:
    values, is_bound = np.empty((2, count)), np.empty((2, count), dtype=bool)
    has_unknown_near = False
    with np.errstate(all="ignore"):
        for part in blocks(count, region.lengths.size):
            found = _Search(region, functions, np.arange(count)[part]).ends()
            values[:, part], is_bound[:, part] = found.values, found.is_bound
            has_unknown_near |= found.has_unknown_near
    return Ends(values, is_bound, has_unknown_near)


class _Search:
    """For each end and slice it holds the best point so far, and the height there: its top."""

    def __init__(self, region: Region, functions: Functions, numbers: Integers) -> None:
        self.region, self._functions = region, functions
        self._signs, self._numbers = np.repeat([-1, 1], len(numbers)), np.tile(numbers, 2)
        self._ends, places = np.arange(len(self._signs)), np.arange(len(region.slices))
        rim = region.moves(region.directions[:, None] * region.lengths, places[:, None])
        values = functions(region.theta(rim)[:, None], numbers[:, None, None])
        values = np.concatenate([-values, values])  # on the axes (end, slice, ray)
        self._is_unknown, self._ranges = np.isnan(values), _ranges(values)
        self._on_rim = np.where(self._is_unknown, -np.inf, values)
        self._rays, self._tops = self._on_rim.argmax(axis=2), self._on_rim.max(axis=2)
        self._points = region.directions[:, self._rays] * region.lengths[places, self._rays]

    def ends(self) -> Ends:
        region, ends = self.region, self._ends
        if len(self._points) == 2:
            self._zoom()
        places = self._tops.argmax(axis=1)
        points, best = self._points[:, ends, places], self._tops[ends, places]
        # Three points along the best ray show its trend, and a fourth the slope at the rim.
        shares, ranges = np.array([1 / 4, 1 / 2, 1, 0.999]), self._ranges[ends, places]
        along = self._heights(region.moves(points[:, :, None] * shares, places[:, None]), ends)
        is_open = region.far(points, places) < NEARLY_FAR
        is_endless, is_bound = is_open & _trend(along[:, :3], shares[:3], ranges)
        for path in region.exits:
            grows, rises = self._trend_along(path)
            is_endless |= grows
            is_bound |= rises & (self._tops[:, path.places[-1]] >= best - _SETTLED * ranges)
        best[is_endless] = np.inf
        # An end may lie between slices, or inside one if the function falls towards the rim.
        for end in ends[np.isfinite(best) & (region.is_sliced | (along[:, 3] > best + 1e-9))]:
            best[end] = max(best[end], self._slide(end, places[end], points[:, end]))
        if region.is_sliced:
            best = self._or_inside(best)
            # A grid that beats the search has found a part that it missed, but not that part's end.
            scanned = self._functions(region.along_start[:, None], self._numbers[:, None])
            scanned = np.fmax.reduce(self._signs[:, None] * scanned, axis=1)
            is_bound |= scanned > best + _SETTLED * ranges + 1e-9
            best = np.fmax(best, scanned)
        # An end near a value that could not be computed may not be the true one.
        near = np.clip(places[:, None] + np.arange(-1, 2), 0, len(region.slices) - 1)
        is_unsure = region.is_sliced & self._is_unknown[ends[:, None], near].any(axis=(1, 2))
        nearness = region.directions[:, self._rays[ends, places]].T @ region.directions
        beside = self._is_unknown[ends[:, None], places[:, None], np.argsort(-nearness)[:, :3]]
        is_lost, is_finite = beside.any(axis=1), best < np.inf
        is_bound = (is_bound | is_unsure | region.is_cut_short) & is_finite
        values = np.where(is_lost & is_finite, np.nan, self._signs * best)
        has_unknown_near = bool(np.any((is_unsure | is_lost) & is_finite))
        return Ends(values.reshape(2, -1), is_bound.reshape(2, -1), has_unknown_near)

    def _or_inside(self, best: Floats) -> Floats:
        """A measure with `until` rises and falls again, so it can peak far from the rim."""
        region, places = self.region, np.arange(len(self.region.slices))
        shares = np.arange(-3, 4) / 4 if len(self._points) == 1 else np.zeros(1)
        points = region.directions[:, None, :1] * region.lengths[:, (shares < 0) * 1] * shares
        moves = region.moves(points, places[:, None]).reshape(region.size, 1, -1)
        heights = self._heights(moves, self._ends)
        for end in self._ends[heights.max(axis=1) > best]:
            place, share = divmod(int(heights[end].argmax()), len(shares))
            best[end] = self._slide(end, place, points[:, place, share])
        return best

    def _heights(self, moves: Floats, ends: Integers) -> Floats:
        """At moves with the shape (coordinates, ends, trials)."""
        values = self._functions(self.region.theta(moves), self._numbers[ends, None])
        return np.where(np.isnan(values), -np.inf, self._signs[ends, None] * values)

    def _trend_along(self, path: Exit) -> Booleans:
        """Past a block, nothing is known. Far out, tops are rough, so the slices must agree."""
        if not path.has_trend:
            return np.array([[False], [True]])
        tail = [self.region.slices[place] for place in path.places]
        # The usual range, among the slices in which the function varies at all.
        usual = np.array([np.median(own[own > 0]) if own.any() else 0 for own in self._ranges])
        trend = partial(_trend, distances=np.array([one.shape for one in tail]), ranges=usual)
        centres = self._heights(np.transpose([one.centre for one in tail])[:, None], self._ends)
        widens = trend(self._ranges[:, path.places])[0]
        return np.asarray(trend(self._tops[:, path.places]) & (trend(centres) | widens))

    def _zoom(self) -> None:
        """Improve the tops of slices in two dimensions, by finer and finer fans of rays.

        The true top exceeds the best ray by less than that exceeds its lower neighbour. So a slice
        is dropped once that gap is too small to let it win. Those that show a trend get two fans.
        """
        region, (ends, places) = self.region, np.indices(self._tops.shape).reshape(2, -1)
        beside = (self._rays.reshape(-1, 1) + np.arange(-1, 2)) % region.directions.shape[1]
        three = region.directions[:, beside] * region.lengths[places[:, None], beside]
        levels = self._on_rim[ends[:, None], places[:, None], beside]
        in_tails = [place for path in region.exits if path.has_trend for place in path.places]
        # Aimed along the chords, the rays suit a slice of any shape.
        weights, is_new = np.array([-_FAN, 1 - np.abs(_FAN), _FAN]).clip(0), _FAN % 1 > 0
        is_smooth = not (region.is_sliced or region.likelihood.family.starts_at_first_failure)
        for attempt in range(_MOST_FANS):
            gaps, best = levels[:, 1] - levels.min(axis=1), self._tops.max(axis=1)[ends]
            going = levels[:, 1] + gaps > best + _ACCURACY * self._ranges[ends, places]
            if in_tails and attempt < 2:
                going |= np.isin(places, in_tails) & np.isfinite(best)
            if not going.any():
                break
            ends, places, fans = ends[going], places[going], three[:, going] @ weights
            levels, aims = levels[going][:, weights.argmax(axis=0)], fans[:, :, is_new]
            lengths = np.maximum(np.linalg.norm(aims, axis=0), 1e-9)
            aims *= region.lengths_of(aims / lengths, places[:, None], lengths) / lengths
            fans[:, :, is_new] = aims
            levels[:, is_new] = self._heights(region.moves(aims, places[:, None]), ends)
            beside = levels[:, 1:-1].argmax(axis=1)[:, None] + np.arange(3)
            each = np.arange(len(ends))[:, None]
            three, levels = fans[:, each, beside], levels[each, beside]
            self._points[:, ends, places], self._tops[ends, places] = three[:, :, 1], levels[:, 1]
            if attempt and is_smooth:
                gaps, gains = np.ptp(levels, axis=1), _gain_of_parabola(three, levels)
                is_found = (gains <= gaps) & (gaps < _PARABOLIC * self._ranges[ends, places])
                self._tops[ends, places] += np.where(is_found, gains, 0)
                levels[is_found] = -np.inf

    def _slide(self, end: int, place: int, point: Floats) -> float:
        """Go on from a point of a slice, through its inside and as far as the slices beside it."""
        region, own = self.region, self.region.slices[place]
        centre, axes = region.centres[:, place, None], region.axes[:, :, place]
        bounds: list[tuple[float | None, ...]] = [(None, None)] * len(point)
        if width := own.between[1] - own.between[0]:
            # Differences must not straddle a limit of the family, where the members stop.
            low, high = (np.array(own.between) - own.shape) / width + [2 * _STEP, -2 * _STEP]
            axes = np.column_stack([axes, own.tangent * width])
            point = np.append(point, np.clip(0, low, high))
            bounds.append((low, high))
        steps = _STEP * np.hstack(
            [np.zeros((len(point), 1)), np.eye(len(point)), -np.eye(len(point))]
        )

        def around(point: Floats) -> tuple[Floats, Floats]:
            trials = centre + axes @ (point[:, None] + steps)
            return trials, self._heights(trials[:, None], self._ends[[end]])[0]

        start = around(point)[1]
        best, slope = (point, float(start[0])), np.linalg.norm(start - start[0]) / _STEP
        if not 0 < slope < np.inf:
            return best[1]
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def both(point: Floats) -> tuple[Floats, Floats]:
            """The values and the slopes of what is minimised, and of the room inside the rim."""
            nonlocal best
            if (key := point.tobytes()) not in known:
                trials, values = around(point)
                # The deviance has a slope of about 4 at the rim, so both rows have slopes near 1.
                room = (region.radius**2 - region.deviance(trials).clip(max=1e6)) / 4
                if room[0] > -1e-7 and values[0] > best[1]:
                    best = (point.copy(), float(values[0]))
                table = np.stack([np.clip((start[0] - values) / slope, -1e9, 1e9), room])
                ahead, behind = np.split(table[:, 1:], 2, axis=1)
                known[key] = table[:, 0], (ahead - behind) / (2 * _STEP)
            return known[key]

        # At a corner its model of the curvature goes wrong, and a fresh start can go on.
        for _ in range(3):
            before = best[1]
            result = optimize.minimize(
                lambda point: both(point)[0][0],
                best[0],
                jac=lambda point: both(point)[1][0],
                method="SLSQP",
                bounds=bounds,
                constraints={
                    "type": "ineq",
                    "fun": lambda point: both(point)[0][1],
                    "jac": lambda point: both(point)[1][1],
                },
                options={"ftol": 1e-9, "maxiter": 40},
            )
            if result.success or not best[1] > before:
                break
        return best[1]


def _gain_of_parabola(points: Floats, levels: Floats) -> Floats:
    """Over the middle one of three points on a rim, which is the highest."""
    before, after = np.linalg.norm(np.diff(points), axis=0).T
    up, down = (np.diff(levels) / np.transpose([before, after])).T
    gain = (up * after + down * before) ** 2 / (4 * (up - down) * (before + after))
    return np.where(np.isfinite(gain), gain, 0)


def _ranges(values: Floats) -> Floats:
    """Of the finite values along the last axis."""
    is_finite = np.isfinite(values)
    most = values.max(axis=-1, initial=-np.inf, where=is_finite)
    return np.asarray(np.maximum(most - values.min(axis=-1, initial=np.inf, where=is_finite), 0))


def _trend(values: Floats, distances: Floats, ranges: Floats) -> Booleans:
    """From three values each, ever further out: which rise without end, and which still rise."""
    earlier, latest = (np.diff(values) / np.diff(np.log(np.abs(distances)))).T
    floor = 1e-9 * np.abs(values[:, -1])  # the rounding error of a function that does not vary
    is_unabated = (earlier > 0) & (latest > _UNABATED * earlier)
    to_come = latest * np.where(earlier > latest, latest / earlier, 1)
    steep, rising = (to_come > share * ranges + floor for share in (_STEEP, _SETTLED))
    return np.array([steep & is_unabated, rising])
