"""The general optimiser: Newton's method by differences, for many samples at once.

Each sample carries its own axes, which are stretched at every step to be one standard error long.
Differences along them keep their digits however the parameters are scaled or correlated.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from wcrte._families.batch import Batch
from wcrte._utils.arrays import CACHED_CELLS, Booleans, Floats, blocks

if TYPE_CHECKING:
    from wcrte._families.family import Family

# The log-likelihood of each sample, at points with the shape (coordinates, ..., samples).
Height: TypeAlias = Callable[[Batch, Floats], Floats]

_MOST_STEPS = 150
_FAIR_CHANCE = 20  # steps, after which a start is dropped if another has found a higher maximum
_STEP = 1e-3  # of a standard error
_SETTLED = 3e-4  # a Newton step of this many standard errors leaves an error of about its square
_SUSPECT = 0.7  # with a larger standard error, a point may lie on a plateau rather than a peak
_LONGEST_MOVE = 2.0


def highest_maximum(family: "Family", batch: Batch, start: Floats | None) -> Floats:
    """The best of the local maxima that are reached from `start`, or from the family's own."""

    def height(part: Batch, point: Floats) -> Floats:
        return family.log_likelihood(part, family.from_chart(point, part.centre))

    def from_start(first: Floats) -> Floats:
        point = climb(height, batch, family.to_chart(first, batch.centre), family.is_in_reach)
        return family.from_chart(point, batch.centre)

    if start is None:
        starts = family.start(batch).reshape(family.n_params, -1, len(batch))
        if len(batch) == 1:
            maxima = from_start(starts[:, :, 0])[:, :, None]
        else:
            maxima = np.stack([from_start(first) for first in starts.swapaxes(0, 1)], axis=1)
        return maxima[:, family.log_likelihood(batch, maxima).argmax(axis=0), range(len(batch))]
    theta = from_start(start)
    if (lost := np.flatnonzero(np.isnan(theta[0]))).size:
        # A sample may be impossible under the member that was given.
        lost = lost[np.isinf(family.log_likelihood(batch.take(lost), start[:, lost]))]
    if lost.size:
        theta[:, lost] = highest_maximum(family, batch.take(lost), None)
    return theta


def climb(height: Height, batch: Batch, start: Floats, in_reach: Callable[[Floats], Any]) -> Floats:
    """The local maxima, shaped (coordinates, samples) like `start`; NaN where none was met."""
    found = np.empty(start.shape)
    for rows in blocks(start.shape[1], batch.width + 1, 2 * CACHED_CELLS):
        found[:, rows] = _climb(height, batch.take(rows), start[:, rows].T.copy(), in_reach).T
    return found


def _climb(height: Height, batch: Batch, point: Floats, in_reach: Callable[..., Any]) -> Floats:
    found, (count, size) = np.full(point.shape, np.nan), point.shape
    rows, value, stalls = np.arange(count), height(batch, point.T), np.zeros(count)
    axes, going = first_axes(batch, count, size), np.isfinite(value)
    are_rivals, record = len(batch) < count, -np.inf  # several starts for one sample
    for attempt in range(_MOST_STEPS):
        if not going.any():
            break
        if not going.all():
            rows, point, value, axes = rows[going], point[going], value[going], axes[going]
            batch, stalls = batch.take(going), stalls[going]
        axes, slopes, is_peaked = stretched(axes, *derivatives(height, batch, point, value, axes))
        step, noise = np.einsum("bij,bj->bi", axes, slopes), 1e-14 * (10 + np.abs(value))
        done = is_peaked & ((slopes**2).sum(axis=1) < _SETTLED**2 + noise)
        found[rows[done]] = (point + step)[done]
        if np.any(suspect := done & (np.abs(axes).max(axis=(1, 2)) > _SUSPECT)):
            peak = (part[suspect] for part in (point, value, axes))
            found[rows[suspect][~is_quadratic(height, batch.take(suspect), *peak)]] = np.nan
        reach = np.maximum(np.abs(point) / 2, _LONGEST_MOVE)
        step /= np.maximum(np.abs(step / reach).max(axis=1, keepdims=True), 1)
        before, waiting = value.copy(), np.flatnonzero(~done)
        for _ in range(12):
            if not waiting.size:
                break
            trial = point[waiting] + step[waiting]
            tried = height(batch.take(waiting), trial.T)
            better = tried >= value[waiting] - noise[waiting]
            point[waiting[better]], value[waiting[better]] = trial[better], tried[better]
            waiting = waiting[~better]
            step[waiting] /= 3
        stalls += value - before < 1e-9
        going = ~done & (stalls < 14) & in_reach(point.T)
        if are_rivals:
            record = max(record, value[~np.isnan(found[rows, 0])].max(initial=-np.inf))
            going &= (value > record) | (attempt < _FAIR_CHANCE)
    return found


def first_axes(batch: Batch, count: int, size: int) -> Floats:
    return np.asarray(np.eye(size) / np.broadcast_to(np.sqrt(batch.failures), count)[:, None, None])


def stretched(axes: Floats, slopes: Floats, information: Floats) -> tuple[Floats, Floats, Booleans]:
    """Axes of unit curvature, the slopes along them, and whether the old ones were near enough."""
    # Next to an end of the support, or of the parameters, smaller differences may still fit.
    blind = ~(np.abs(information) < 1e10).all(axis=(1, 2))
    slopes[blind], information[blind] = 0, np.eye(axes.shape[1]) * 900
    curvatures, directions = np.linalg.eigh(information)
    directions /= np.sqrt(np.maximum(np.abs(curvatures), 1e-4))[:, None, :]
    is_peaked = (curvatures[:, 0] > 0.1) & (curvatures[:, -1] < 10)
    return axes @ directions, np.einsum("bi,bij->bj", slopes, directions), is_peaked


def is_quadratic(height: Height, batch: Batch, point: Floats, value: Floats, axes: Floats) -> Any:
    """On a plateau or a curved ridge the curvature found depends on the length of the steps."""
    information = derivatives(height, batch, point, value, axes / 4)[1] * 16
    return np.abs(information - np.eye(axes.shape[1])).max(axis=(1, 2)) < 0.05


def derivatives(
    height: Height, batch: Batch, point: Floats, value: Floats, axes: Floats
) -> tuple[Floats, Floats]:
    """The slopes and the observed information along the columns of `axes`. Samples come first."""
    size = point.shape[1]
    step = _STEP * np.cbrt(np.maximum(np.abs(value) / 1e3, 1))
    moves = np.einsum("bij,kj->ikb", axes, _stencil(size)) * step
    trials = point.T[:, None, :] + np.concatenate([moves, -moves], axis=1)
    parts = blocks(trials.shape[1], len(point) * batch.width + 1)
    ahead, behind = np.split(np.vstack([height(batch, trials[:, part]) for part in parts]), 2)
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
