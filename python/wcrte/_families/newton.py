"""Newton's method for the maxima of many likelihoods at once, by derivatives or differences."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from wcrte._families.batch import Batch
from wcrte._utils.arrays import CACHED_CELLS, Booleans, Floats, Integers, blocks

# (rows, parameters) -> the value, two first derivatives, and second derivatives 11, 12, 22.
Objective: TypeAlias = Callable[[Integers | slice, Floats], Floats]

_MOST_STEPS = 200
_LAST_GAIN = 1e-8  # a last step in standard errors, squared: about the error that it leaves
# The log-likelihood of each sample, at points with the shape (coordinates, ..., samples).
LogLikelihood: TypeAlias = Callable[[Batch, Floats], Floats]

_MOST_STEPS_BY_DIFFERENCES = 150
_MOST_STEPS_OF_A_CLIMB = 30
_FAIR_CHANCE = 20  # steps, after which a start is dropped if another has found a higher maximum
_STEP = 1e-3  # of a standard error
_LAST_STEP = 3e-4  # in standard errors; Newton's method then errs by about its square
_SUSPECT = 0.7  # with a larger standard error, a point may lie on a plateau rather than a peak
_COLLAPSED = 1e-7  # with a smaller one, the differences may be rounding errors beside a pole
_LONGEST_MOVE = 2.0


def maximize_with_derivatives(
    objective: Objective, start: Floats, most_steps: int = _MOST_STEPS
) -> Floats:
    """Damped steps in two parameters, from a `start` of shape (2, samples); NaN where they fail."""
    found = np.full(start.shape, np.nan)
    rows: Integers = np.arange(start.shape[1])
    point, damping = start, np.ones(len(rows))
    with np.errstate(all="ignore"):
        state = objective(slice(None), point)
        for _ in range(most_steps):
            step, is_concave = _newton_step(state)
            gain = (step * state[1:3]).sum(axis=0)
            done = is_concave & (gain < _LAST_GAIN)
            found[:, rows[done]] = (point + step)[:, done]
            going = ~done & np.isfinite(gain) & (damping > 1e-12)
            if not going.any():
                break
            rows, damping = rows[going], damping[going]
            point, state, step = point[:, going], state[:, going], step[:, going]
            trial = point + damping * step
            tried = objective(rows if len(rows) < start.shape[1] else slice(None), trial)
            better = np.isfinite(tried).all(axis=0)
            better &= tried[0] >= state[0] - 1e-11 * (10 + np.abs(state[0]))
            point, state = np.where(better, trial, point), np.where(better, tried, state)
            damping = np.where(better, np.minimum(4 * damping, 1), damping / 4)
    return found


def _newton_step(state: Floats) -> tuple[Floats, np.ndarray]:
    _, first, second, h11, h12, h22 = state
    is_concave = (h11 < 0) & (h11 * h22 > h12**2)
    # Elsewhere, swelling the diagonal makes the step go uphill.
    swell = np.where(is_concave, 1, 1.1 * np.maximum(np.abs(h12) / np.sqrt(np.abs(h11 * h22)), 1))
    h11, h22 = np.abs(h11) * swell, np.abs(h22) * swell
    step = np.stack([h22 * first + h12 * second, h11 * second + h12 * first])
    return step / (h11 * h22 - h12**2), is_concave


def maximize_by_differences(
    loglik: LogLikelihood, batch: Batch, start: Floats, in_reach: Callable[[Floats], Any]
) -> Floats:
    """The local maxima, shaped (coordinates, samples) like `start`; NaN where none was met.

    Each sample carries its own axes, which are rescaled at every step to be one standard error
    long. Differences along them keep their digits however the parameters are scaled or correlated.
    """
    found = np.empty(start.shape)
    for rows in blocks(start.shape[1], batch.width + 1, 2 * CACHED_CELLS):
        found[:, rows] = _ascend(loglik, batch.take(rows), start[:, rows].T.copy(), in_reach).T
    return found


def _ascend(
    loglik: LogLikelihood, batch: Batch, point: Floats, in_reach: Callable[..., Any]
) -> Floats:
    found, (count, size) = np.full(point.shape, np.nan), point.shape
    rows, value, stalls = np.arange(count), loglik(batch, point.T), np.zeros(count)
    axes, going = _first_axes(batch, count, size), np.isfinite(value)
    are_rivals, record = len(batch) < count, -np.inf  # several starts for one sample
    for attempt in range(_MOST_STEPS_BY_DIFFERENCES):
        if not going.any():
            break
        if not going.all():
            rows, point, value, axes = rows[going], point[going], value[going], axes[going]
            batch, stalls = batch.take(going), stalls[going]
        axes, slopes, is_peaked = _rescaled_axes(
            axes, *_derivatives(loglik, batch, point, value, axes)
        )
        step, noise = np.einsum("bij,bj->bi", axes, slopes), 1e-14 * (10 + np.abs(value))
        done = is_peaked & ((slopes**2).sum(axis=1) < _LAST_STEP**2 + noise)
        found[rows[done]] = (point + step)[done]
        lengths = np.abs(axes).max(axis=1)
        if np.any(suspect := done & ((lengths > _SUSPECT) | (lengths < _COLLAPSED)).any(axis=1)):
            peak = (part[suspect] for part in (point, value, axes))
            found[rows[suspect][~_is_quadratic(loglik, batch.take(suspect), *peak)]] = np.nan
        reach = np.maximum(np.abs(point) / 2, _LONGEST_MOVE)
        step /= np.maximum(np.abs(step / reach).max(axis=1, keepdims=True), 1)
        before, waiting = value.copy(), np.flatnonzero(~done)
        for _ in range(12):
            if not waiting.size:
                break
            trial = point[waiting] + step[waiting]
            tried = loglik(batch.take(waiting), trial.T)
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


def highest_point(
    height: Callable[[Floats], Floats], batch: Batch, size: int
) -> tuple[Floats, Floats]:
    """One short climb from the origin, where the coordinates are roughly standard errors.

    It gives the best point that it met, and axes of unit curvature. At a corner they are unchanged.
    """
    point: Floats = np.zeros((1, size))
    axes: Floats = np.eye(size)[None]
    value, stalls = height(point.T), 0
    for _ in range(_MOST_STEPS_OF_A_CLIMB if size and np.isfinite(value[0]) else 0):
        found = _derivatives(lambda _, at: height(at), batch, point, value, axes)
        axes, slopes, is_peaked = _rescaled_axes(axes, *found)
        step, shares = axes[0] @ slopes.T, np.append(0, 2.0 ** np.arange(-14, 3))
        # Where Newton's own step is not the best, a wall is near: go right up to it.
        for _ in range(4):
            values = height(point.T + step * shares)
            share = shares[best := int(values.argmax())]
            if share in (0, 1):
                break
            shares = np.linspace(
                shares[max(best - 1, 0)], shares[min(best + 1, len(shares) - 1)], 17
            )
        stalls += not values[best] > value[0] + 1e-6
        point, value = point + step.T * share, values[[best]]
        if is_peaked[0] and (slopes**2).sum() < _LAST_STEP:
            return point[0], axes[0]
        if stalls > 3:
            break
    return point[0], np.eye(size)


def standard_axes(loglik: LogLikelihood, batch: Batch, peak: Floats) -> Floats | None:
    """Columns of unit information at one sample's maximum; None if it is too flat to have any."""
    at_peak = (loglik, batch, peak[None], loglik(batch, peak[:, None, None])[0])
    axes = _first_axes(batch, 1, len(peak))
    for _ in range(20):
        axes, _, is_peaked = _rescaled_axes(axes, *_derivatives(*at_peak, axes))
        if is_peaked[0]:
            break
    if not _is_quadratic(*at_peak, axes)[0]:
        return None
    near, far = (_derivatives(*at_peak, step * axes)[1][0] / step**2 for step in (2, 4))
    curvatures, directions = np.linalg.eigh((4 * near - far) / 3)
    return axes[0] @ directions / np.sqrt(curvatures) if curvatures[0] > 0 else None


def _first_axes(batch: Batch, count: int, size: int) -> Floats:
    return np.asarray(np.eye(size) / np.broadcast_to(np.sqrt(batch.failures), count)[:, None, None])


def _rescaled_axes(
    axes: Floats, slopes: Floats, information: Floats
) -> tuple[Floats, Floats, Booleans]:
    """Axes of unit curvature, the slopes along them, and whether the old ones were near enough."""
    # Next to an end of the support, or of the parameters, smaller differences may still fit.
    blind = ~(np.abs(information) < 1e10).all(axis=(1, 2))
    slopes[blind], information[blind] = 0, np.eye(axes.shape[1]) * 900
    curvatures, directions = np.linalg.eigh(information)
    directions /= np.sqrt(np.maximum(np.abs(curvatures), 1e-4))[:, None, :]
    is_peaked = (curvatures[:, 0] > 0.1) & (curvatures[:, -1] < 10)
    return axes @ directions, np.einsum("bi,bij->bj", slopes, directions), is_peaked


def _is_quadratic(
    loglik: LogLikelihood, batch: Batch, point: Floats, value: Floats, axes: Floats
) -> Any:
    """On a plateau or a curved ridge the curvature found depends on the length of the steps."""
    information = _derivatives(loglik, batch, point, value, axes / 4)[1] * 16
    return np.abs(information - np.eye(axes.shape[1])).max(axis=(1, 2)) < 0.05


def _derivatives(
    loglik: LogLikelihood, batch: Batch, point: Floats, value: Floats, axes: Floats
) -> tuple[Floats, Floats]:
    """The slopes and the observed information along the columns of `axes`. Samples come first."""
    size = point.shape[1]
    step = _STEP * np.cbrt(np.maximum(np.abs(value) / 1e3, 1))
    moves = np.einsum("bij,kj->ikb", axes, _stencil(size)) * step
    trials = point.T[:, None, :] + np.concatenate([moves, -moves], axis=1)
    parts = blocks(trials.shape[1], len(point) * batch.width + 1)
    ahead, behind = np.split(np.vstack([loglik(batch, trials[:, part]) for part in parts]), 2)
    curvatures = (2 * value - ahead - behind) / step**2
    information = np.empty((len(point), size, size))
    information[:, range(size), range(size)] = curvatures[:size].T
    for mixed, (i, j) in zip(curvatures[size:], combinations(range(size), 2), strict=True):
        information[:, i, j] = information[:, j, i] = (mixed - curvatures[i] - curvatures[j]) / 2
    return ((ahead - behind)[:size] / (2 * step)).T, information


@cache
def _stencil(size: int) -> Floats:
    units = np.eye(size)
    return np.array([*units, *(one + other for one, other in combinations(units, 2))])
