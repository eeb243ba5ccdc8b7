"""The schemes with n units and r failures, as rows of units at risk: n = g_1 > ... > g_r >= 1."""

import math
from itertools import chain, combinations

import numpy as np

from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Integers

_MOST_NEIGHBOURS = 400


def count_schemes(n: int, r: int) -> int:
    return math.comb(n - 1, r - 1)


def all_schemes(n: int, r: int) -> Integers:
    later = chain.from_iterable(combinations(range(n - 1, 0, -1), r - 1))
    rows = np.fromiter(later, dtype=np.int32, count=count_schemes(n, r) * (r - 1))
    return np.insert(rows.reshape(-1, r - 1), 0, n, axis=1)


def removals_of(at_risk: Integers) -> Integers:
    return -np.diff(at_risk, append=0) - 1


def scheme_of(at_risk: Integers) -> Scheme:
    return Scheme(removals_of(at_risk))


def _rows(removals: Integers) -> Integers:
    return np.unique(np.cumsum(removals[:, ::-1] + 1, axis=1)[:, ::-1].astype(np.int32), axis=0)


def starting_schemes(n: int, r: int, random: int, rng: np.random.Generator) -> Integers:
    """Every scheme that withdraws at one failure only, and random ones from sparse to even."""
    concentrations = np.geomspace(0.5 / r, 3, random)
    drawn = [rng.multinomial(n - r, rng.dirichlet(np.full(r, value))) for value in concentrations]
    return _rows(np.vstack([(n - r) * np.eye(r, dtype=int), *drawn]))


def neighbours(at_risk: Integers, rng: np.random.Generator) -> Integers:
    """Move one unit, a part or all of a withdrawal to another failure; a sample, if many."""
    removals, r = removals_of(at_risk), len(at_risk)
    moves = np.array(
        [
            (source, amount)
            for source in np.flatnonzero(removals)
            for amount in sorted({1, *(max(removals[source] // part, 1) for part in (1, 2, 5))})
        ]
    )
    picks = rng.permutation(len(moves) * r)[:_MOST_NEIGHBOURS]
    (sources, amounts), targets = moves[picks // r].T, picks % r
    moved, rows = np.tile(removals, (len(picks), 1)), np.arange(len(picks))
    moved[rows, sources] -= amounts
    moved[rows, targets] += amounts
    return _rows(moved)
