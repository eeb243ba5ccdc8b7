"""Likelihood intervals: the least and the greatest value of a function over a likelihood region.

The region holds the members whose deviance is within the chi-squared quantile for one degree of
freedom, so its extremes are the ends of the profile likelihood interval. Rays from the maximum find
its rim, for all the functions at once.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
from scipy import optimize, special

from wcrte._fitting.likelihood import Likelihood
from wcrte._utils.arrays import Floats, Integers, blocks

# Numbered functions of theta. The numbers broadcast against each theta[i].
Functions: TypeAlias = Callable[[Floats, Integers], Floats]

_ANGLES = 24
_RAYS = 40  # for each parameter, if there are more than two
_FAR = 200.0  # standard errors; a region that reaches this far is taken to be open
_ZOOM = np.arange(-3, 4) / 4


class Region:
    """With `holds_start`, a start of the support that is estimated by a failure stays there."""

    def __init__(self, likelihood: Likelihood, level: float, holds_start: bool = False) -> None:
        self.likelihood, family = likelihood, likelihood.family
        self.radius = float(special.ndtri((1 + level) / 2))
        self.size = family.n_params - (
            holds_start and likelihood.is_on_edge and family.n_params > 1
        )
        # The deviance of such a start has two degrees of freedom, so it may go further.
        self._widening = -2 * math.log1p(-level) / self.radius**2 if likelihood.is_on_edge else 1
        self._may_be_nonconvex = self.size > 1 and not family.always_has_maximum

    def extremes(self, functions: Functions, count: int) -> Floats:
        """The lower ends and the upper ones, with the shape (2, count)."""
        ends = np.empty((2, count))
        with np.errstate(all="ignore"):
            for part in blocks(count, 100):
                ends[:, part] = self._extremes(functions, np.arange(count)[part])
        return ends

    def _extremes(self, functions: Functions, numbers: Integers) -> Floats:
        directions, lengths = self._rim
        on_rim = functions(self._theta(directions * lengths)[:, None], numbers[:, None])
        signs, numbers = np.repeat([-1, 1], len(numbers)), np.tile(numbers, 2)

        def heights(moves: Floats, ends: Integers | slice = slice(None)) -> Floats:
            values = signs[ends, None] * functions(self._theta(moves), numbers[ends, None])
            return np.where(np.isnan(values), -np.inf, values)

        values = np.concatenate([-on_rim, on_rim])
        is_unknown = np.isnan(values)
        values[is_unknown] = -np.inf
        rays, best = values.argmax(axis=1), values.max(axis=1)
        # An end beside a value that could not be computed may not be the true one.
        beside = np.argsort(-directions[:, rays].T @ directions, axis=1)[:, :3]
        borders_unknown = np.take_along_axis(is_unknown, beside, axis=1).any(axis=1)
        moves: Floats = (directions * lengths)[:, rays]
        if self.size == 2 and (ends := np.flatnonzero(best < np.inf)).size:
            angles = rays[ends] * (2 * np.pi / _ANGLES)
            moves[:, ends], best[ends] = self._zoom(lambda trial: heights(trial, ends), angles)
        # A function that falls on its way out to the rim has its extreme inside.
        is_unsure = heights(0.999 * moves[:, :, None])[:, 0] > best + 1e-9
        for end in np.flatnonzero(np.isfinite(best) & (is_unsure | self._may_be_nonconvex)):
            moves[:, end], best[end] = self._slide(
                partial(heights, ends=slice(end, end + 1)), moves[:, end]
            )
        is_far = np.linalg.norm(moves, axis=0) > 0.99 * _FAR
        is_far |= ~np.asarray(self.likelihood.family.is_in_reach(self._theta(moves)))
        if is_far.any():
            is_growing = best - heights(moves[:, :, None] / 2)[:, 0] > 0.5
            best[is_far & is_growing] = np.inf
        best[borders_unknown & (best < np.inf)] = np.nan
        return np.reshape(signs * best, (2, -1))

    def _theta(self, moves: Floats) -> Floats:
        theta, start = self.likelihood.theta(moves), self.likelihood.best[0]
        if self._widening != 1:
            theta[0] = start + (theta[0] - start) * self._widening
        return theta

    @cached_property
    def _rim(self) -> tuple[Floats, Floats]:
        if self.size == 2:
            directions = _circle(np.arange(_ANGLES) * (2 * np.pi / _ANGLES))
        else:
            count = 1 if self.size == 1 else _RAYS * self.size // 2
            half = np.random.default_rng(0).standard_normal((self.size, count))
            directions = np.hstack([half, -half]) / np.tile(np.linalg.norm(half, axis=0), 2)
        return directions, self._lengths(directions, np.full(directions.shape[1], self.radius))

    @cached_property
    def _meets_limit(self) -> bool:
        directions, lengths = self._rim
        return not np.all(self.likelihood.family.is_member(self._theta(directions * lengths)))

    def _lengths(self, directions: Floats, guesses: Floats) -> Floats:
        """Where the rays leave the region. The root of the deviance is nearly linear along each.

        Unlike `find_roots`, it ends on the inner side of a jump, and stops on an open ray.
        """
        found, rays = np.empty(len(guesses)), np.arange(len(guesses))
        length, inside, outside = guesses, np.zeros(len(rays)), np.full(len(rays), np.inf)
        before, missed = inside, np.full(len(rays), -self.radius)
        for attempt in range(200):
            deviance = self.likelihood.deviance(directions[:, rays] * length)
            miss = np.sqrt(np.maximum(deviance, 0)) - self.radius
            inside, outside = (
                np.where(miss < 0, length, inside),
                np.where(miss < 0, outside, length),
            )
            secant = length - miss * (length - before) / (miss - missed)
            is_inside = (secant >= inside) & (secant <= outside) & np.isfinite(miss - missed)
            is_close = is_inside & (np.abs(miss) < 1e-6)
            found[rays] = np.where(is_close, secant, inside)
            going = ~is_close & (outside - inside > 1e-10) & (inside < _FAR)
            if not going.any():
                break
            is_useful = is_inside & (attempt < 6 or attempt % 2 == 1)
            following = np.where(is_useful, secant, (inside + outside) / 2)
            following = np.minimum(following, np.minimum(3 * length, _FAR))
            rays, before, missed = rays[going], length[going], miss[going]
            length, inside, outside = following[going], inside[going], outside[going]
        return found

    def _zoom(self, heights: Callable[[Floats], Floats], angles: Floats) -> tuple[Floats, Floats]:
        """Finer and finer fans of rays around the best angles, and last the top of a parabola."""
        ends, spacing = np.arange(len(angles)), 2 * np.pi / _ANGLES
        guesses = np.interp(
            angles[:, None] + spacing * _ZOOM,
            np.arange(_ANGLES) * spacing,
            self._rim[1],
            period=2 * np.pi,
        )
        has_corners = self.likelihood.family.starts_at_first_failure or self._meets_limit
        for _ in range(9 if has_corners else 2):
            fans = angles[:, None] + spacing * _ZOOM
            lengths = self._lengths(_circle(fans.ravel()), guesses.ravel()).reshape(fans.shape)
            values = heights(_circle(fans) * lengths)
            top = values.argmax(axis=1)
            angles, length, best = fans[ends, top], lengths[ends, top], values[ends, top]
            middle = np.clip(top, 1, len(_ZOOM) - 2)
            rise = (lengths[ends, middle + 1] - lengths[ends, middle - 1]) / 2
            guesses, spacing = (
                np.maximum(length[:, None] + rise[:, None] * _ZOOM, 1e-6),
                spacing / 4,
            )
        left, centre, right = (values[ends, middle + side] for side in (-1, 0, 1))
        shift = np.nan_to_num((right - left) / (2 * (2 * centre - left - right))).clip(-2, 2)
        vertex = _circle(fans[ends, middle] + spacing * shift)
        vertex *= self._lengths(vertex, np.maximum(length, 1e-6))
        at_vertex = heights(vertex[:, :, None])[:, 0]
        moves = np.where(at_vertex > best, vertex, _circle(angles) * length)
        return moves, np.maximum(at_vertex, best)

    def _slide(self, height: Callable[[Floats], Floats], move: Floats) -> tuple[Floats, float]:
        """Go on from a ray's end to the inside of the region, or to lobes that no ray reaches."""
        best = (move, height(move[:, None, None]).item())
        span = abs(best[1] - height(np.zeros((self.size, 1, 1))).item())
        if not 0 < span < np.inf:
            return best
        steps = 1e-6 * np.hstack([np.zeros((self.size, 1)), np.eye(self.size), -np.eye(self.size)])
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def both(point: Floats) -> tuple[Floats, Floats]:
            """The values and the slopes of what is minimised, and of the room inside the rim."""
            nonlocal best
            if (key := point.tobytes()) not in known:
                trials = point[:, None] + steps
                room = self.radius - np.sqrt(self.likelihood.deviance(trials).clip(0, 1e6))
                values = height(trials[:, None])[0]
                if room[0] > -1e-7 and values[0] > best[1]:
                    best = (point.copy(), float(values[0]))
                table = np.stack([-np.clip(values / span, -1e9, 1e9), room])
                ahead, behind = np.split(table[:, 1:], 2, axis=1)
                known[key] = table[:, 0], (ahead - behind) / 2e-6
            return known[key]

        for _ in range(3):
            before = best[1]
            result = optimize.minimize(
                lambda point: both(point)[0][0],
                best[0],
                jac=lambda point: both(point)[1][0],
                method="SLSQP",
                constraints={
                    "type": "ineq",
                    "fun": lambda point: both(point)[0][1],
                    "jac": lambda point: both(point)[1][1],
                },
                options={"ftol": 1e-9, "maxiter": 60},
            )
            if result.success or not best[1] > before or np.linalg.norm(best[0]) > _FAR:
                break
        return best


def _circle(angles: Floats) -> Floats:
    return np.stack([np.cos(angles), np.sin(angles)])
