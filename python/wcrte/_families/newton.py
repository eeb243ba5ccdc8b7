"""Damped Newton ascent in two parameters, for many samples at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from wcrte._utils.arrays import Floats, Integers

# (rows, parameters) -> the value, two first derivatives, and second derivatives 11, 12, 22.
Objective: TypeAlias = Callable[[Integers | slice, Floats], Floats]

_MOST_STEPS = 200
_SETTLED = 1e-8  # the square of a last step in standard errors, and about the error that it leaves


def maximize(objective: Objective, start: Floats) -> Floats:
    """The maximisers, with shape (2, samples) like `start`; NaN where none was reached."""
    found = np.full(start.shape, np.nan)
    rows: Integers = np.arange(start.shape[1])
    point, damping = start, np.ones(len(rows))
    with np.errstate(all="ignore"):
        state = objective(slice(None), point)
        for _ in range(_MOST_STEPS):
            step, is_concave = _newton_step(state)
            gain = (step * state[1:3]).sum(axis=0)
            done = is_concave & (gain < _SETTLED)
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
