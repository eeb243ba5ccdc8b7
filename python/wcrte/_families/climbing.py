"""The general optimiser: Newton's method by differences, for many samples at once.

Each sample carries its own axes, which are stretched at every step to be one standard error long.
Differences along them keep their digits however the parameters are scaled or correlated.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import TypeAlias

import numpy as np

from wcrte._families.batch import Batch
from wcrte._utils.arrays import CACHED_CELLS, Floats, blocks

LogLikelihood: TypeAlias = Callable[[Batch, Floats], Floats]

_MOST_STEPS = 80
_STEP = 1e-3  # of a standard error
_SETTLED = 1e-4  # a Newton step of this many standard errors leaves an error of about its square
_FLAT = 1e3  # a standard error of this size marks a plateau, on the way to a limit of the family
_LONGEST_MOVE = 3.0


def climb(log_likelihood: LogLikelihood, batch: Batch, start: Floats) -> Floats:
    """The local maxima, with the shape (parameters, samples) of `start`; NaN where none was met."""
    found = np.empty(start.shape)
    for rows in blocks(start.shape[1], batch.width + 1, 2 * CACHED_CELLS):
        found[:, rows] = _climb(log_likelihood, batch.take(rows), start[:, rows].T).T
    return found


def _climb(log_likelihood: LogLikelihood, batch: Batch, point: Floats) -> Floats:
    found, (count, size) = np.full(point.shape, np.nan), point.shape
    rows, value = np.arange(count), log_likelihood(batch, point.T)
    scale = np.broadcast_to(1 / np.sqrt(batch.failures), count)
    axes, going = np.eye(size) * scale[:, None, None], np.isfinite(value)
    stalls = np.zeros(count)
    for _ in range(_MOST_STEPS):
        if not going.any():
            break
        if not going.all():
            rows, point, value, axes = rows[going], point[going], value[going], axes[going]
            batch, stalls = batch.take(going), stalls[going]
        slopes, information = derivatives(log_likelihood, batch, point, value, axes)
        # Next to the edge of the support, or of the parameters, smaller differences may fit.
        blind = ~np.isfinite(information).all(axis=(1, 2))
        slopes[blind], information[blind] = 0, np.eye(size) * 100
        curvatures, directions = np.linalg.eigh(information)
        stretch = 1 / np.sqrt(np.maximum(np.abs(curvatures), 1e-4))
        axes = axes @ directions * stretch[:, None, :]
        move = np.einsum("bi,bij->bj", slopes, directions) * stretch
        distance, step = np.linalg.norm(move, axis=1), np.einsum("bij,bj->bi", axes, move)
        round_enough = (curvatures[:, 0] > 0.05) & (curvatures[:, -1] < 20)
        noise = 1e-13 * (10 + np.abs(value))
        done = round_enough & (distance**2 < _SETTLED**2 + noise)
        flat = np.abs(axes).max(axis=(1, 2)) > _FLAT
        found[rows[done & ~flat]] = (point + step)[done & ~flat]
        step *= np.minimum(1, _LONGEST_MOVE / np.abs(step).max(axis=1))[:, None]
        before, waiting = value.copy(), np.flatnonzero(~done & ~blind)
        point = point.copy()
        for _ in range(12):
            if not waiting.size:
                break
            trial = point[waiting] + step[waiting]
            tried = log_likelihood(batch.take(waiting), trial.T)
            better = tried >= value[waiting] - noise[waiting]
            point[waiting[better]], value[waiting[better]] = trial[better], tried[better]
            waiting = waiting[~better]
            step[waiting] /= 3
        stalls += value - before < 1e-9
        going = ~done & (stalls < 8)
    return found


def derivatives(
    log_likelihood: LogLikelihood, batch: Batch, point: Floats, value: Floats, axes: Floats
) -> tuple[Floats, Floats]:
    """The slopes and the observed information along the columns of `axes`. Samples come first."""
    size = point.shape[1]
    step = _STEP * np.cbrt(np.maximum(np.abs(value) / 1e3, 1))
    moves = np.einsum("bij,kj->ikb", axes, _stencil(size)) * step
    trials = point.T[:, None, :] + np.concatenate([moves, -moves], axis=1)
    parts = blocks(trials.shape[1], len(point) * batch.width + 1)
    ahead, behind = np.split(
        np.vstack([log_likelihood(batch, trials[:, part]) for part in parts]), 2
    )
    bends = (2 * value - ahead - behind) / step**2
    information = np.empty((len(point), size, size))
    information[:, range(size), range(size)] = bends[:size].T
    for bend, (i, j) in zip(bends[size:], combinations(range(size), 2), strict=True):
        information[:, i, j] = information[:, j, i] = (bend - bends[i] - bends[j]) / 2
    return ((ahead - behind)[:size] / (2 * step)).T, information


@cache
def _stencil(size: int) -> Floats:
    units = np.eye(size)
    return np.array([*units, *(one + other for one, other in combinations(units, 2))])
