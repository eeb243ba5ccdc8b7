"""A few weighted points that stand for many, in any sum of a smooth function."""

from dataclasses import replace

import numpy as np
from scipy import special

from wcrte._families.batch import Batch, total
from wcrte._utils.arrays import Floats

_BINS = 300  # by rank, and as many again by width
_MANY = 8 * _BINS


def gauss_rules(z: Floats, counts: Floats, sizes: tuple[int, ...]) -> list[tuple[Floats, Floats]]:
    """For each row, the nodes and weights of each size, by the method of Golub and Welsch.

    A rule of m nodes gives the weighted sum of any polynomial of degree below 2m exactly.
    """
    z, counts = np.broadcast_arrays(z, counts)
    units = np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
    centre = total(z, counts)[:, None] / units
    x, jacobi = z - centre, np.zeros((len(z), max(sizes) + 1, max(sizes) + 1))
    latest, earlier = np.sqrt(counts / units), np.zeros(z.shape)
    for degree in range(max(sizes)):
        following = x * latest - earlier
        jacobi[:, degree, degree] = middle = total(following, latest)
        following -= middle[:, None] * latest
        jacobi[:, degree + 1, degree] = length = np.sqrt(total(following, following))
        # With fewer distinct points than nodes, the remaining nodes get no weight.
        following *= (1 / np.where(length > 1e-9 * jacobi[:, 1, 0], length, np.inf))[:, None]
        latest, earlier = following, length[:, None] * latest
    jacobi[~np.isfinite(jacobi)] = 0
    solved = (np.linalg.eigh(jacobi[:, :size, :size]) for size in sizes)
    return [(centre + nodes, units * vectors[:, 0] ** 2) for nodes, vectors in solved]


def condensed(batch: Batch) -> Batch:
    """One large sample with sorted times, as few points that have nearly the same likelihood.

    The times are cut into narrow bins, and each bin becomes the two points that share its count and
    its first three moments. The error is then of the fourth order in the width of a bin. A small
    sample is returned as it is.
    """
    if batch.exact.size > _MANY:
        exact, counts = _two_point_rules(batch.exact[0], batch.exact_counts)
        batch = replace(batch, exact=exact[None], exact_counts=counts)
    if batch.right.size > _MANY:
        right, counts = _two_point_rules(batch.right[0], batch.right_counts[0])
        batch = replace(batch, right=right[None], right_counts=counts[None])
    if batch.entry.size > _MANY:
        entry, counts = _two_point_rules(batch.entry[0], batch.entry_counts[0])
        batch = replace(batch, entry=entry[None], entry_counts=counts[None])
    return batch


def _two_point_rules(z: Floats, counts: Floats | None) -> tuple[Floats, Floats]:
    # Bins thin out to single times at both ends, where a support may stop.
    ranks = len(z) * special.expit(np.linspace(-1, 1, _BINS) * np.log(len(z)))
    widths = np.searchsorted(z, np.linspace(z[0], z[-1], _BINS))
    starts = np.unique(np.concatenate([[0, 1], ranks.astype(int), widths]).clip(0, len(z) - 1))
    weights = np.ones(len(z)) if counts is None else counts
    sizes, units = np.diff(starts, append=len(z)), np.add.reduceat(weights, starts)
    offsets = z - np.repeat(z[starts], sizes)
    means = np.add.reduceat(weights * offsets, starts) / units
    offsets -= np.repeat(means, sizes)
    squares = weights * offsets**2
    variances = np.add.reduceat(squares, starts) / units
    skews = np.add.reduceat(squares * offsets, starts) / units / np.maximum(2 * variances, 1e-300)
    reach = np.sqrt(skews**2 + variances)
    tilt, middle = skews / np.maximum(reach, 1e-300), z[starts] + means + skews
    points = np.column_stack([middle - reach, middle + reach])
    return points.ravel(), (np.column_stack([1 + tilt, 1 - tilt]) * units[:, None] / 2).ravel()
