"""The kernel k(s) = (s - s^alpha) / (alpha - 1) and its slope, as functions of w = -log s.

Both factor through `ramp`, whose expm1 keeps them accurate as alpha nears 1.
"""

import numpy as np

from wcrte._utils.arrays import Floats


def ramp(hazard: Floats, alpha: float) -> Floats:
    """k(s) / s^min(alpha, 1), which rises from 0 to 1 / |alpha - 1|."""
    gap = abs(alpha - 1)
    return np.expm1(-gap * hazard) / -gap if gap else hazard


def kernel(hazard: Floats, alpha: float) -> Floats:
    return np.asarray(np.exp(-min(alpha, 1) * hazard) * ramp(hazard, alpha))


def log_kernel(hazard: Floats, alpha: float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(ramp(hazard, alpha)) - min(alpha, 1) * hazard)


def bounded_slope(hazard: Floats, alpha: float) -> Floats:
    """k'(s) / s^(min(alpha, 1) - 1), which cannot overflow."""
    return np.asarray(ramp(hazard, alpha) - np.exp(-max(alpha - 1, 0) * hazard))


def slope(hazard: Floats, alpha: float) -> Floats:
    """k'(s) = (1 - alpha s^(alpha - 1)) / (alpha - 1)."""
    return np.asarray(np.exp(max(1 - alpha, 0) * hazard) * bounded_slope(hazard, alpha))
