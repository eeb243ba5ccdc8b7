"""Radau collocation on one panel, for y' = -z y + q on [0, 1].

The method is L-stable, so a panel may be wide beside the decay 1/z, and it is diagonalised, so that
each value of z costs a division rather than a linear solve.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import get_lapack_funcs

from wcrte._utils.arrays import Complexes, Floats


@dataclass(frozen=True)
class Rule:
    """The nodes end at 1. `integral` maps values to integrals from 0, and has these eigenpairs."""

    nodes: Floats
    integral: Floats
    eigenvalues: Complexes
    from_modes: Complexes
    to_modes: Complexes
    projectors: Complexes

    def smoothing(self, z: Floats) -> Floats:
        """For each z, the matrix from f to the solution of y' = z (f - y), y(0) = 0."""
        scaled = z[:, None] * self.eigenvalues
        size = len(self.nodes)
        matrices = (scaled / (1 + scaled)) @ self.projectors
        return np.ascontiguousarray(matrices.real).reshape(-1, size, size)


@cache
def radau(size: int) -> Rule:
    points = np.sort(legendre.legroots([0] * (size - 1) + [-1, 1]).real)
    points[-1] = 1
    to_series = np.linalg.inv(legendre.legvander(points, size - 1))
    integral = legendre.legvander(points, size) @ legendre.legint(to_series, lbnd=-1) / 2
    eigenvalues, from_modes = np.linalg.eig(integral)
    to_modes = np.linalg.inv(from_modes)
    projectors = np.einsum("im,mj->mij", from_modes, to_modes).reshape(size, -1)
    return Rule((points + 1) / 2, integral, eigenvalues, from_modes, to_modes, projectors)


# Every result is computed with both rules; their difference is the reported quadrature error.
FINE, COARSE = radau(10), radau(8)


def carry(factors: Any, sources: Any) -> Any:
    """Solve x[0] = sources[0], x[k] = factors[k - 1] x[k - 1] + sources[k], for each column."""
    band = np.zeros((2, len(sources)), dtype=factors.dtype, order="F")
    band[1, :-1] = -factors
    solve = get_lapack_funcs("tbtrs", (band, sources))
    return solve(band, sources, uplo="L", diag="U")[0]
