"""Failures that are counted in the cells of one grid: rounded times, or common inspections."""

from collections.abc import Iterator

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._families.batch import Batch
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.samplers.censored import CohortSampler
from wcrte._samples.samplers.cohorts import Cohorts
from wcrte._samples.samplers.sampler import Failures, Lifetimes, points
from wcrte._utils.arrays import Floats, Integers

_FEWEST_CELLS, _MOST_CELLS = 40, 400


class GridSampler(CohortSampler):
    """`edges` rise from 0 to the last censoring time, or to where no sample reaches.

    Its work follows the cells and the cohorts, however many units fail.
    """

    kind = "grouped"

    def __init__(self, cohorts: Cohorts, edges: Floats, description: str) -> None:
        super().__init__(cohorts, description)
        self.edges = edges

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        times = np.minimum(self.cohorts.times, self.edges[-1])
        finite = int(np.isfinite(self.cohorts.times).sum())
        cuts = np.union1d(self.edges[1:], times)
        hazards = np.atleast_2d(model.hazard_at(cuts))
        cdf, closing = cdf_at(hazards), np.searchsorted(cuts, times)
        reached = np.where(np.isinf(self.cohorts.times), 1, cdf[:, closing])
        failed, alive = self.cohorts.draw(reached, count, rng, failures)
        # From the last piece back, each takes its share of the failures that came by its end.
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = np.exp(-hazards[:, :-1]) * cdf_at(np.diff(hazards)) / cdf[:, 1:]
        shares = np.nan_to_num(shares).clip(0, 1)
        arriving = np.zeros((len(cuts), count), dtype=np.int64)
        np.add.at(arriving, closing, failed.T)
        counts = np.zeros((len(self.edges) - 1, count), dtype=np.int64)
        cells, waiting = np.searchsorted(self.edges[1:], cuts), np.zeros(count, dtype=np.int64)
        for piece in range(len(cuts) - 1, 0, -1):
            waiting += arriving[piece]
            placed = rng.binomial(waiting, shares[:, piece - 1])
            counts[cells[piece]] += placed
            waiting -= placed
        counts[0] += waiting + arriving[0]
        yield self._batch(np.ascontiguousarray(counts.T), times[:finite], alive[:, :finite], model)

    def batch(self, rows: Rows, model: Lifetimes) -> Batch:
        """The data in these cells."""
        cells = np.searchsorted(self.edges[1:-1], (rows.lower + rows.upper) / 2)
        counts = np.bincount(cells, rows.counts, len(self.edges) - 1).astype(np.int64)
        return self._batch(counts[None, :], rows.survivors, rows.survivor_counts[None, :], model)

    def _batch(self, counts: Integers, times: Floats, alive: Integers, model: Lifetimes) -> Batch:
        """Cells that are empty are left out, since they would only slow the fits."""
        z = np.append(-np.inf, model.place(self.edges[1:]))
        is_occupied = counts > 0
        cells = np.flatnonzero(is_occupied.any(axis=0))[None, :]
        most = int(is_occupied.sum(axis=1).max())
        if 2 * most < cells.size:
            cells = np.argsort(~is_occupied, axis=1, kind="stable")[:, :most]
            # The padding repeats a cell that is occupied, and so has some probability.
            is_padding = ~np.take_along_axis(is_occupied, cells, axis=1)
            counts = np.take_along_axis(counts, cells, axis=1)
            cells = np.where(is_padding, cells[:, :1], cells)
        else:
            counts = counts[:, cells[0]]
        return Batch(
            lower=z[cells],
            upper=z[cells + 1],
            interval_counts=counts.astype(float),
            right=model.place_survivors(times[None, :]),
            right_counts=alive.astype(float),
        )

    def chunk_size(self, count: int, r: int) -> int:
        return super().chunk_size(count, len(self.edges) + int(points(np.array(r)))) // 2


def cell_edges(
    model: Lifetimes, grid: Rounding | None, n: int, r: float, end: float, last: float = 0
) -> Floats:
    """Edges up to `end`: all of a coarse grid's, or enough of a fine one's to lose little.

    They are closest together in the tails, and reach past `last`. Without a grid any time may be
    one.
    """
    count = int(np.clip(4 * r, _FEWEST_CELLS, _MOST_CELLS))
    top = 1.0 if np.isinf(end) else cdf_at(model.hazard_at(np.array([end]))).item()
    body = np.sin(np.arange(1, count) * np.pi / (2 * count)) ** 2
    tail = np.geomspace(min(0.003 / r, body[0] / 10), body[0], 6)
    # With no censoring the last edge is where no sample will ever reach.
    shares = np.concatenate([tail, body, 1 - tail, [1 - max(1e-8 / n, 1e-15)]])
    times = np.append(model.times(-np.log1p(-top * shares)), last).clip(0, 1e300)
    if grid is not None:
        cells = np.unique(grid.cells(np.minimum(times, 1e14 * grid.step)))
        both = np.union1d(cells, cells + 1)
        times = grid.edges(both if len(both) <= count else np.append(cells, cells[-1] + 1))
    edges = np.union1d(0.0, times[times < end])
    if np.isinf(end):
        return edges
    return np.append(edges, end if grid is None else grid.closing_edge(end))
