"""The best of many schemes: screen on more and more points, then compute the finalists exactly.

Schemes are rows of units at risk. A failure's hazard and weight depend only on the row up to that
failure, so rows in lexicographic order share most of the work of screening.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.stats import qmc

from wcrte._exact.population import Population
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import Estimator
from wcrte._planning.exact_power import POWER_ERROR, exact_powers
from wcrte._planning.schemes import scheme_of
from wcrte._samples.design import Design
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats, Integers, blocks

# Points for each scheme, and the most schemes that go on to the next stage.
_STAGES = ((2**12, 6000), (2**15, 600), (2**18, 100))
_MOST_POINT_CELLS = 2**24
_CELLS_PER_TASK = 2**25
_FINALISTS_PER_ROUND = 8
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
    """Approximate power of many schemes at once, on one set of quasi-random points.

    `tables` holds Y at the tabled hazards, for the null and then for each alternative.
    """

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


def _screen_task(screen: Screen, points: int, at_risk: Integers) -> Floats:
    return screen.powers(at_risk, points)


def _exact_task(
    measure: Measure, levels: Floats, populations: Sequence[Population], row: Integers
) -> Floats:
    spec = Estimator(Design(len(row), scheme_of(row)), measure)
    return exact_powers(spec, levels[None, :], populations)[..., 0]


class Ranker:
    """`objective` turns powers, with alternatives on the last axis, into one score."""

    def __init__(
        self,
        populations: Sequence[Population],
        measure: Measure,
        levels: Floats,
        objective: Callable[..., Floats],
        runner: Runner,
    ) -> None:
        self._objective, self._runner = objective, runner
        self._screen = Screen.of(populations, measure, levels)
        self._exact = partial(_exact_task, measure, levels, populations)
        # A smaller tail has fewer points in it, so its critical value is noisier.
        self._noise = math.sqrt(max(0.025 / levels[levels > 0].min(), 1))
        self._known: dict[bytes, Floats] = {}

    def screened(self, rows: Integers, points: int) -> Floats:
        r = rows.shape[1]
        points = min(points, 2 ** int(math.log2(_MOST_POINT_CELLS / r)))
        order = np.lexsort(rows.T[::-1])
        parts = list(blocks(len(rows), points * r, cells=_CELLS_PER_TASK))
        task = partial(_screen_task, self._screen, points)
        powers = self._runner.map(
            task, (rows[order[part]] for part in parts), len(parts), "Screening"
        )
        scores = np.empty(len(rows))
        scores[order] = np.concatenate([self._objective(block, axis=-1) for block in powers])
        return scores

    def exact(self, rows: Integers) -> Floats:
        """With the axes (scheme, power or error, alternative)."""
        new = [row for row in rows if row.tobytes() not in self._known]
        results = self._runner.map(self._exact, new, len(new), "Exact power")
        self._known |= {row.tobytes(): result for row, result in zip(new, results, strict=True)}
        return np.array([self._known[row.tobytes()] for row in rows])

    def scores(self, rows: Integers) -> Floats:
        return self._objective(self.exact(rows)[:, 0], axis=-1)

    def best(self, rows: Integers, top: int) -> tuple[Integers, float]:
        """The `top` rows, best first, and by how much one left out might yet beat the last."""
        ceiling = 0.0  # on the scores of the schemes that were left out
        if len(rows) > top:
            for points, most in _STAGES:
                scores = self.screened(rows, points)
                order = np.argsort(-scores, kind="stable")
                rows, scores = rows[order], scores[order]
                margin = self._margin(scores[top - 1], points)
                kept = min(int(np.sum(scores >= scores[top - 1] - margin)), max(most, 3 * top))
                if kept < len(rows):
                    ceiling = max(ceiling, scores[kept] + margin / 2)
                rows, scores = rows[:kept], scores[:kept]
            rows, unseen = self._finalists(rows, scores, top)
            ceiling = max(ceiling, unseen)
        exact = self.scores(rows)
        order = np.argsort(-exact, kind="stable")[:top]
        return rows[order], max(min(ceiling, 1) - exact[order[-1]], 0.0)

    def _margin(self, score: float, points: int) -> float:
        """Several standard errors of a difference between two screened scores."""
        return 7 * self._noise * math.sqrt((score * (1 - score) + 0.002) / points)

    def _finalists(self, rows: Integers, screened: Floats, top: int) -> tuple[Integers, float]:
        """Go down the list until the screening error seen so far cannot change the winners."""
        for count in range(top + _FINALISTS_PER_ROUND, len(rows), _FINALISTS_PER_ROUND):
            exact = self.scores(rows[:count])
            reach = screened[count] + 2 * np.abs(exact - screened[:count]).max() - POWER_ERROR
            if reach < np.sort(exact)[-top]:
                return rows[:count], float(reach)
        return rows, 0.0
