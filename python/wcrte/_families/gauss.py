"""A few weighted points that stand for many, in any sum of a smooth function."""

import numpy as np

from wcrte._families.batch import total
from wcrte._utils.arrays import Floats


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
