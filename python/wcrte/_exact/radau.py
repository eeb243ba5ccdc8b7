"""Radau collocation on one panel, for y' = -z y + q on [0, 1].

The method is L-stable, so a panel may be wide beside the decay 1/z, and it is diagonalised, so that
each value of z costs a division rather than a linear solve.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from wcrte._utils.arrays import Complexes, Floats


@dataclass(frozen=True)
class Rule:
    """The nodes end at 1. `integral` maps values to integrals from 0, and has these eigenpairs."""

    nodes: Floats
    integral: Floats
    eigenvalues: Complexes
    from_modes: Complexes
    to_modes: Complexes
    projectors: Floats  # for the real and the imaginary part of each conjugate pair's gain

    def smoothing(self, z: Floats) -> Floats:
        """For each z, the matrix from f, with y(0) appended, to the solution of y' = z (f - y)."""
        size = len(self.nodes)
        scaled = z[:, None] * self.eigenvalues[self.eigenvalues.imag > 0]
        rows = ((scaled / (1 + scaled)).view(np.float64) @ self.projectors).reshape(-1, size + 1)
        rows[:, -1] = 1 - rows @ np.ones(size + 1)  # so a constant stays exactly constant
        return np.asarray(rows.reshape(-1, size, size + 1))


@cache
def radau(size: int) -> Rule:
    """For an even size, at which all eigenvalues come in conjugate pairs."""
    points = np.sort(legendre.legroots([0] * (size - 1) + [-1, 1]).real)
    points[-1] = 1
    to_series = np.linalg.inv(legendre.legvander(points, size - 1))
    integral = legendre.legvander(points, size) @ legendre.legint(to_series, lbnd=-1) / 2
    eigenvalues, from_modes = np.linalg.eig(integral)
    to_modes = np.linalg.inv(from_modes)
    pairs = np.einsum("im,mj->mij", from_modes, to_modes)[eigenvalues.imag > 0]
    pairs = np.pad(pairs, [(0, 0), (0, 0), (0, 1)])
    projectors = 2 * np.stack([pairs.real, -pairs.imag], axis=1).reshape(size, -1)
    return Rule((points + 1) / 2, integral, eigenvalues, from_modes, to_modes, projectors)


# Every result is computed with both rules; their difference is the reported quadrature error.
FINE, COARSE = radau(10), radau(8)


def recurrence(factors: Any, dtype: Any) -> Any:
    """The recurrence x[k + 1] = factors[k] x[k] + sources[k + 1], as LAPACK's band by rows."""
    band = np.zeros((len(factors), 2), dtype=dtype)
    band[:, 1] = -factors
    return band


def carry(band: Any, sources: Any) -> Any:
    """Solve a `recurrence` from x[0] = sources[0], for each column."""
    solve = lapack.ztbtrs if band.dtype.kind == "c" else lapack.dtbtrs
    return solve(band.T, sources, "L", "N", "U")[0]
