"""Approximate power of many schemes at once, on one set of quasi-random points.

Schemes are rows of units at risk. A failure's hazard and weight depend only on the row up to that
failure, so rows in lexicographic order share most of their work.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.stats import qmc

from wcrte._exact.population import Population
from wcrte._measures.definition import Measure
from wcrte._utils.arrays import Floats, Integers

# The leading bits of a float32 hazard index a logarithmic table with 2,048 entries an octave.
_SHIFT = 12
_FIRST, _LAST = (int(np.float32(w).view(np.int32)) >> _SHIFT for w in (2.0**-45, 64))


@lru_cache(maxsize=3)
def _exponentials(r: int, count: int) -> Floats:
    """Sobol points under a fixed digital shift; the best dimensions go to the last failures."""
    points = (qmc.Sobol(r, scramble=False).random(count) * 2**30).astype(np.int64)
    points ^= np.random.default_rng(0).integers(2**30, size=r)
    return np.ascontiguousarray(-np.log((points.T[::-1] + 0.5) / 2**30), dtype=np.float32)


@dataclass(frozen=True)
class Screen:
    """`tables` holds Y at the tabled hazards, for the null and then for each alternative."""

    tables: Floats
    measure: Measure
    levels: Floats

    @classmethod
    def of(cls, populations: Sequence[Population], measure: Measure, levels: Floats) -> "Screen":
        cells = (np.arange(_FIRST, _LAST, dtype=np.int32) << _SHIFT) + (1 << (_SHIFT - 1))
        logs = np.log(cells.view(np.float32).astype(float))
        knots = logs[::16]
        tables = [
            np.interp(logs, knots, population.raised_to(measure.power).y(np.exp(knots)))
            for population in (Population(), *populations)
        ]
        return cls(np.array(tables, dtype=np.float32), measure, levels)

    def powers(self, at_risk: Integers, count: int) -> Floats:
        """With the axes (scheme, alternative), from `count` points, a power of 2."""
        schemes, r = at_risk.shape
        draws, steps = _exponentials(r, count), (1 / at_risk).astype(np.float32)
        heights = self.measure.kernel(np.cumsum(np.log1p(1 / at_risk[:, :-1]), axis=1))
        weights = -np.diff(heights, prepend=0, append=0) / heights.max()
        weights = weights.astype(np.float32)
        shared = np.append(0, (at_risk[1:] != at_risk[:-1]).argmax(axis=1))
        ranks = np.rint(self.levels * count).astype(int)
        hazards = np.zeros((r + 1, count), dtype=np.float32)
        sums = np.zeros((r + 1, len(self.tables), count), dtype=np.float32)
        index, result = np.empty(count, dtype=np.intp), np.empty((schemes, len(self.tables) - 1))
        for row in range(schemes):
            for i in range(shared[row], r):
                w, total = hazards[i + 1], sums[i + 1]
                np.multiply(draws[i], steps[row, i], out=w)
                w += hazards[i]
                np.subtract(w.view(np.int32) >> _SHIFT, _FIRST, out=index)
                self.tables.take(index, axis=1, out=total, mode="clip")
                total *= weights[row, i]
                total += sums[i]
            null, others = np.sort(sums[r, 0]), sums[r, 1:]
            low = null[ranks[0]] if ranks[0] else -np.inf
            high = null[-1 - ranks[1]] if ranks[1] else np.inf
            result[row] = [np.count_nonzero(beyond) for beyond in (others < low) | (others > high)]
        return result / count
