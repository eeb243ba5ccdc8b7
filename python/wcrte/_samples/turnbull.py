"""Turnbull's maximum likelihood masses for failures that are known only as intervals.

His own iteration can take millions of rounds, and never brings a mass to 0. So each round here
adds a step of Groeneboom and Wellner's iterative convex minorant, which finds the intervals that
hold mass, and a Newton step on those. The Kuhn-Tucker conditions decide when to stop.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import AccuracyError

_TOLERANCE = 1e-10
_MOST_ROUNDS = 500


class Coverings(NamedTuple):
    """A share `shares[i]` of the units failed in the innermost intervals first[i]:stop[i]."""

    first: Integers
    stop: Integers
    shares: Floats

    def sums(self, masses: Floats) -> Floats:
        """The mass that each row covers."""
        running = np.append(0, np.cumsum(masses))
        return np.asarray(running[self.stop] - running[self.first])

    def gradient(self, masses: Floats) -> Floats:
        """Of the mean log-likelihood. At the maximum it is at most 1, and 1 where there is mass."""
        pulls, size = self.shares / self.sums(masses), len(masses) + 1
        changes = np.bincount(self.first, pulls, size) - np.bincount(self.stop, pulls, size)
        return np.cumsum(changes[:-1])

    def among(self, held: Integers) -> "Coverings":
        """With only these intervals left."""
        first, stop = np.searchsorted(held, self.first), np.searchsorted(held, self.stop)
        return Coverings(first, stop, self.shares)

    def bends(self, masses: Floats) -> tuple[Floats, Floats]:
        """Each row's information, and the diagonal of all theirs about F between the intervals."""
        bends, size = self.shares / self.sums(masses) ** 2, len(masses) + 1
        diagonal = np.bincount(self.first, bends, size) + np.bincount(self.stop, bends, size)
        return bends, np.asarray(diagonal[1:-1], dtype=float)

    def solve(self, masses: Floats, slopes: Floats) -> Floats:
        """The inverse of that information times `slopes`, by conjugate gradients."""
        (bends, diagonal), size = self.bends(masses), len(masses) + 1
        if len(diagonal) < 2 or not slopes.any():
            return slopes / diagonal
        links = sparse.csr_matrix((bends, (self.first, self.stop)), shape=(size, size))[1:-1, 1:-1]
        information = sparse.diags(diagonal) - links - links.T
        # Exact failures tie each value to its neighbours alone, so the band holds what is stiff.
        factor = linalg.cholesky_banded([np.append(0, -links.diagonal(1)), diagonal * (1 + 1e-13)])
        inverse = LinearOperator(
            links.shape, partial(linalg.cho_solve_banded, (factor, False)), dtype=float
        )
        return np.asarray(cg(information, slopes, M=inverse, atol=0, maxiter=500)[0])


def innermost_intervals(rows: Rows) -> tuple[Floats, Floats, Coverings]:
    """The only places that can hold mass. The coverings list the failures, then the survivors."""
    lower = np.append(rows.lower, rows.survivors)
    upper = np.append(rows.upper, np.full(len(rows.survivors), np.inf))
    count, ends = len(lower), np.append(lower, upper)
    # At one time, the rows that include it open first; then rows close; then the others open.
    includes = (lower == upper) | ((lower == 0) & (upper < np.inf))
    order = np.lexsort((np.append(np.where(includes, 0, 2), np.ones(count)), ends))
    places = np.flatnonzero((order[:-1] < count) & (order[1:] >= count))
    ranks = np.empty_like(order)
    ranks[order] = np.arange(2 * count)
    first, stop = np.searchsorted(places, ranks).reshape(2, -1)
    shares = np.append(rows.counts, rows.survivor_counts) / rows.n
    return ends[order[places]], ends[order[places + 1]], Coverings(first, stop, shares)


def likeliest_masses(rows: Coverings, count: int) -> Floats:
    """The masses of the `count` innermost intervals."""
    masses: Floats = np.full(count, 1 / count)
    for _ in range(_MOST_ROUNDS):
        gradient = rows.gradient(masses)
        # A row's mass is a difference of running sums, so a rare row has fewer digits.
        tolerance = _TOLERANCE + 16 * np.finfo(float).eps / rows.sums(masses).min()
        if max(gradient.max() - 1, 1 - gradient[masses > 0].min()) <= tolerance:
            return np.asarray(masses / masses.sum())
        masses = masses * np.maximum(gradient, 0)
        masses = _improved(rows, masses, _minorant_step(rows, masses))
        masses = _improved(rows, masses, _newton_step(rows, masses))
    raise AccuracyError(f"Turnbull's curve did not converge in {_MOST_ROUNDS} rounds.")


def _improved(rows: Coverings, masses: Floats, step: Floats) -> Floats:
    """As much of the step as raises the likelihood, with no mass taken below 0."""
    sums = rows.sums(masses)
    for share in 0.5 ** np.arange(30):
        change = np.maximum(share * step, -masses)
        ratios = rows.sums(change) / sums
        # The gain is summed from the changes, since two log-likelihoods soon agree in every digit.
        if ratios.min() > -0.99 and rows.shares @ np.log1p(ratios) >= np.log1p(change.sum()):
            return np.asarray((masses + change) / (masses + change).sum())
    return masses


def _minorant_step(rows: Coverings, masses: Floats) -> Floats:
    """Newton's step for the distribution function with a diagonal Hessian, made increasing."""
    weights = rows.bends(masses)[1]
    wanted = np.cumsum(masses[:-1]) - np.diff(rows.gradient(masses)) / weights
    return np.diff(np.clip(_increasing(wanted, weights), 0, 1), prepend=0, append=1) - masses


def _increasing(values: Floats, weights: Floats) -> Floats:
    """Isotonic regression by pooling adjacent violators, which SciPy has only from 1.12."""
    sizes = np.ones(len(values), dtype=np.intp)
    while not (rises := values[1:] > values[:-1]).all():
        starts = np.flatnonzero(np.append(True, rises))
        totals = np.add.reduceat(values * weights, starts)
        weights, sizes = np.add.reduceat(weights, starts), np.add.reduceat(sizes, starts)
        values = totals / weights
    return np.repeat(values, sizes)


def _newton_step(rows: Coverings, masses: Floats) -> Floats:
    """Among the intervals that hold mass."""
    held, step = np.flatnonzero(masses), np.zeros(len(masses))
    change = rows.among(held).solve(masses[held], -np.diff(rows.gradient(masses)[held]))
    step[held] = np.diff(change, prepend=0, append=0)
    return step
