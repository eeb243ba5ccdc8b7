"""Adaptive Chebyshev panels.

SciPy's quadrature returns a number only. Here the mesh is the product, since nested integrals and
the exact engine's recursions run on it.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from wcrte._utils.arrays import Booleans, Floats

_DEGREE = 16
_POINTS = chebyshev.chebpts2(_DEGREE + 1)  # both ends are nodes, so no kink can hide beside one
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, _DEGREE))
_RUNNING = chebyshev.chebvander(_POINTS, _DEGREE + 1) @ chebyshev.chebint(_TO_SERIES, lbnd=-1) / 2


def nodes(left: Floats, right: Floats) -> Floats:
    return np.asarray(left[:, None] + (right - left)[:, None] * (_POINTS + 1) / 2)


def running_integrals(values: Floats, edges: Floats) -> Floats:
    """Integrals from each panel's left edge to its nodes."""
    return np.asarray(values @ _RUNNING.T * np.diff(edges)[:, None])


def roughness(values: Floats, degree: int = _DEGREE - 2) -> Floats:
    """How far each panel's values are from a polynomial of that degree."""
    return np.asarray(np.abs(values @ _TO_SERIES[degree + 1 :].T).sum(axis=-1))


def subdivide(edges: Floats, parts: int) -> Floats:
    places = np.arange((len(edges) - 1) * parts + 1) / parts
    return np.asarray(np.interp(places, np.arange(len(edges)), edges))


def bisect_panels(
    edges: Floats, too_coarse: Callable[[Floats, Floats], Booleans], most: int = 3000
) -> Floats:
    """Halve the panels that `too_coarse(left, right)` picks, until it picks none.

    Rounding noise is never resolved, so the work ends at `most` panels; callers check the result.
    """
    found, left, right = [edges], edges[:-1], edges[1:]
    while left.size and sum(map(len, found)) + left.size < most and len(found) < 50:
        picked = too_coarse(left, right)
        left, right = left[picked], right[picked]
        middle = (left + right) / 2
        found.append(middle)
        left, right = np.append(left, middle), np.append(middle, right)
    return np.unique(np.concatenate(found))


def resolve(function: Callable[[Floats], Floats], edges: Floats, tolerance: float) -> Floats:
    """Refine `edges` until no panel errs by more than `tolerance` times the integral of |f|."""
    values = function(nodes(edges[:-1], edges[1:]))
    allowed = tolerance * running_integrals(np.abs(values), edges)[:, -1].sum()

    def too_rough(left: Floats, right: Floats) -> Booleans:
        # So many panels at once mean a function with noise of its own, such as a numerical cdf.
        slack = 1000 if len(left) > len(edges) + 50 else 1
        return np.asarray(
            roughness(function(nodes(left, right))) * (right - left) > slack * allowed
        )

    return bisect_panels(edges, too_rough)


def integrate(function: Callable[[Floats], Floats], edges: Floats) -> tuple[float, float]:
    """The integral and an estimate of its absolute error."""
    edges = resolve(function, edges, 1e-12)
    values = function(nodes(edges[:-1], edges[1:]))
    total = running_integrals(values, edges)[:, -1].sum()
    return float(total), float(roughness(values) @ np.diff(edges))
