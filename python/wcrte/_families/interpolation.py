"""The maxima of many likelihoods whose samples fall into the same cells.

Each log-likelihood is then a sum of counts times the same few functions of the parameters. Those
are interpolated once, at Chebyshev points in a box around the average sample's maximum, and each
sample maximises its own sum of the polynomials. The Chebyshev terms of a smooth function fall
geometrically, so the last ones show the error: c x^d holds a Chebyshev term of size c / 2^(d - 1).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from wcrte._families.batch import Batch
from wcrte._families.newton import maximize_with_derivatives
from wcrte._utils.arrays import Floats, Integers

_DEGREE = 11
_REACH = 4.0  # standard errors, from the middle of the box to its sides
_LAST_TERMS = 3e-7  # their size; a maximum then errs by less than that many standard errors
_MOST_STEPS = 10  # about twice what a maximum inside the box takes; one outside creeps along a side
_SHARING = 50  # the samples in the average cell, below which interpolation saves no work


def pool(batch: Batch) -> tuple[Batch, Any] | None:
    """The average of samples without exact times, and the counts of each in its cells.

    The counts are a sparse matrix, with columns for the intervals and then for the survivors. The
    result is None if the samples share too few cells.
    """
    size = len(batch)
    rows, (lower, upper, counts) = _occupied(size, batch.lower, batch.upper, batch.interval_counts)
    tops, columns = np.unique(upper, return_inverse=True)
    bottoms = np.empty(len(tops))
    bottoms[columns] = lower
    alive_rows, (right, alive) = _occupied(size, batch.right, batch.right_counts)
    times, alive_columns = np.unique(right, return_inverse=True)
    cells = len(tops) + len(times)
    if np.any(bottoms[columns] != lower) or len(counts) + len(alive) < _SHARING * cells:
        return None
    places = np.append(rows, alive_rows), np.append(columns, len(tops) + alive_columns)
    table = sparse.csr_matrix((np.append(counts, alive), places), shape=(size, cells))
    failed, survived = np.split(np.asarray(table.mean(axis=0)), [len(tops)], axis=1)
    ends = {"lower": bottoms[None], "upper": tops[None], "right": times[None]}
    return Batch(**ends, interval_counts=failed, right_counts=survived), table


def _occupied(size: int, *tables: Floats) -> tuple[Integers, list[Floats]]:
    """The row and the entries of each cell whose count, in the last table, is not 0."""
    whole = [np.broadcast_to(table, (size, table.shape[1])) for table in tables]
    is_occupied = whole[-1] > 0
    return np.nonzero(is_occupied)[0], [table[is_occupied] for table in whole]


def maximize_by_interpolation(
    terms: Callable[[Floats], Floats], counts: Any, middle: Floats, axes: Floats
) -> Floats:
    """In one or two coordinates; NaN for a sample whose maximum cannot be vouched for.

    `terms` gives the log probability of each cell, in a row for each point. The columns of `axes`
    are one standard error long.
    """
    size, axes = len(middle), _REACH * axes
    degrees = (_DEGREE, _DEGREE if size == 2 else 0)
    nodes = [chebyshev.chebpts1(degree + 1) for degree in degrees]
    grid = np.reshape(np.meshgrid(*nodes, indexing="ij"), (2, -1))
    values = terms(middle[:, None] + axes @ grid[:size]).reshape(*map(len, nodes), -1)
    first, second = (np.linalg.inv(np.vander(own, increasing=True)) for own in nodes)
    series = np.einsum(
        "ai,ibc->cab", first, np.einsum("bj,ijc->ibc", second, values - values[0, 0])
    )
    series = (counts @ series.reshape(len(series), -1)).reshape(-1, *series.shape[1:])
    last = np.abs(series[:, _DEGREE]).sum(axis=1) + np.abs(series[:, :, _DEGREE:]).sum((1, 2))
    accurate = np.flatnonzero(last / 2 ** (_DEGREE - 1) < _LAST_TERMS)
    series = series[accurate]

    def objective(rows: Integers | slice, point: Floats) -> Floats:
        u, v = map(_powers, point)
        partial = np.einsum("nij,mni->mnj", series[rows], u)
        orders = [0, 1, 0, 2, 1, 0], [0, 0, 1, 0, 1, 2]
        state = np.einsum("mnj,mnj->mn", partial[orders[0]], v[orders[1], :, : degrees[1] + 1])
        state[5] -= size == 1  # a second coordinate that changes nothing is held at 0
        return np.where(np.abs(point).max(axis=0) < 1, state, np.nan)

    found = np.full((2, counts.shape[0]), np.nan)
    found[:, accurate] = maximize_with_derivatives(
        objective, np.zeros((2, len(accurate))), _MOST_STEPS
    )
    return np.asarray(middle[:, None] + axes @ found[:size])


def _powers(x: Floats) -> Floats:
    """The powers of each x in a row, and their first two derivatives."""
    powers = np.zeros((3, len(x), _DEGREE + 1))
    powers[0] = np.vander(x, _DEGREE + 1, increasing=True)
    for order in (1, 2):
        powers[order, :, 1:] = powers[order - 1, :, :-1] * np.arange(1, _DEGREE + 1)
    return powers
