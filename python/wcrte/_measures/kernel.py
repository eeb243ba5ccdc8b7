"""The kernel k(s) = (s - s^alpha) / (alpha - 1) and its slope, as functions of depth = -log s.

Both factor through `ramp`, whose expm1 keeps them accurate as alpha nears 1.
"""

import numpy as np

from wcrte._utils.arrays import Floats

_DEEPEST = 1e300  # stands for s = 0, where 0 * inf would give NaN


def ramp(depth: Floats, alpha: float) -> Floats:
    """k(s) / s^min(alpha, 1), which rises from 0 to 1 / |alpha - 1|."""
    gap = abs(alpha - 1)
    return np.expm1(-gap * depth) / -gap if gap else depth


def kernel(depth: Floats, alpha: float) -> Floats:
    rise = np.minimum(depth, _DEEPEST) if alpha == 1 else ramp(depth, alpha)
    return np.asarray(np.exp(-min(alpha, 1) * depth) * rise)


def log_kernel(depth: Floats, alpha: float) -> Floats:
    rise = np.minimum(depth, _DEEPEST) if alpha == 1 else ramp(depth, alpha)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(rise) - min(alpha, 1) * depth)


def bounded_slope(depth: Floats, alpha: float) -> Floats:
    """k'(s) / s^(min(alpha, 1) - 1), which cannot overflow."""
    return np.asarray(ramp(depth, alpha) - (np.exp((1 - alpha) * depth) if alpha > 1 else 1))


def slope(depth: Floats, alpha: float) -> Floats:
    """k'(s) = (1 - alpha s^(alpha - 1)) / (alpha - 1)."""
    bounded = bounded_slope(depth, alpha)
    return np.asarray(np.exp((1 - alpha) * depth) * bounded) if alpha < 1 else bounded
