"""The roots of many increasing functions at once, which SciPy finds only from version 1.15."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from wcrte._utils.arrays import Floats, Integers

# (points, the numbers of their functions) -> the values there, and the slopes if they are known.
Functions: TypeAlias = Callable[[Floats, Integers], tuple[Floats, Floats | None]]

_MOST_STEPS = 300
_FREE_STEPS = 8  # after these, every other step halves the bracket
_LAST_DIGITS = 4e-16


def find_roots(
    functions: Functions,
    start: Floats,
    low: Any = -np.inf,
    high: Any = np.inf,
    *,
    width: Any = 0.0,
    near: float = 0.0,
) -> Floats:
    """Newton's method, or the secant method, with bisection wherever a step leaves the bracket.

    There is a function for each entry of `start`. A value that is NaN counts as too high. An open
    bracket is closed by steps that double. A search ends when its bracket is no wider than `width`,
    or with one more step from a value below `near` in size; failing both, its root is NaN.
    """
    x, numbers, roots = start, np.arange(len(start)), np.full(len(start), np.nan)
    low, high, width = (np.broadcast_to(part, x.shape) for part in (low, high, width))
    last_x = last_values = roots.copy()
    with np.errstate(all="ignore"):
        for attempt in range(_MOST_STEPS):
            if not len(x):
                break
            values, slopes = functions(x, numbers)
            if slopes is None:
                slopes = (values - last_values) / (x - last_x)
            low, high = np.where(values < 0, x, low), np.where(values < 0, high, x)
            middle, enough = (low + high) / 2, width + _LAST_DIGITS * np.abs(x)
            reach = np.where(np.isinf(middle), 2.0**attempt, np.inf)
            step = np.clip(values / slopes, -reach, reach)
            is_near = (np.abs(values) < near) & np.isfinite(step)
            # A step that is too short to matter goes on past the root, to close the bracket.
            least = np.where(values < 0, -enough, enough) / 2
            trial = x - np.where(is_near | ~(np.abs(step) < enough / 2), step, least)
            is_useful = (trial > low) & (trial < high) & (attempt < _FREE_STEPS or attempt % 2 == 0)
            last_x, last_values = x, values
            x = np.where(is_useful | is_near, trial, np.clip(middle, x - reach, x + reach))
            if np.any(done := is_near | (high - low <= enough)):
                roots[numbers[done]] = x[done]
                state = (numbers, x, low, high, width, last_x, last_values)
                numbers, x, low, high, width, last_x, last_values = (part[~done] for part in state)
    return roots
