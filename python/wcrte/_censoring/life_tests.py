"""Samples from a known distribution, each under the plan that its own test would infer.

That is the plan that drew them, unless a rounded scheme's sample loses its last cell. It is then
tested as if it had stopped at that cell's start. The cell's number is called the sample's stop.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from wcrte._censoring.cohorts import Cohorts, FailureCount
from wcrte._censoring.sampling import CellPlan, Lifetimes, SamplingPlan, SchemePlan
from wcrte._families.batch import Batch
from wcrte._samples.design import Design
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.sample import LARGE_BLOCK, stop_matters
from wcrte._utils.arrays import Floats, groups_of

WHOLE = -1  # the stop of a sample that loses nothing
_CHUNK_VALUES = 2**20  # large, since a chunk is then split by stop and by the number of failures


@dataclass(frozen=True, eq=False)
class LifeTests:
    plan: SamplingPlan
    truth: Lifetimes

    def chunk_size(self, count: int, r: int) -> int:
        return self.plan.chunk_size(count, r)

    def draw(
        self, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[tuple[int, Batch]]:
        """Batches with their stops."""
        return ((WHOLE, batch) for batch in self.plan.draw(self.truth, count, rng, wanted))

    def plan_at(self, stop: int) -> SamplingPlan:
        return self.plan


def life_tests(plan: SamplingPlan, truth: Lifetimes, guide: Lifetimes) -> LifeTests:
    """`guide` is the distribution that a plan's cells are chosen to suit."""
    if isinstance(plan, SchemePlan) and plan.grid is not None:
        return RoundedLifeTests(plan, truth, guide)
    return LifeTests(plan.near(guide), truth)


@dataclass(frozen=True, eq=False)
class RoundedLifeTests(LifeTests):
    plan: SchemePlan
    guide: Lifetimes
    _plans: dict[int, CellPlan] = field(default_factory=dict)

    @property
    def design(self) -> Design:
        return self.plan.withdrawals

    @property
    def grid(self) -> Rounding:
        assert self.plan.grid is not None
        return self.plan.grid

    def chunk_size(self, count: int, r: int) -> int:
        return max(1, _CHUNK_VALUES // self.design.r)

    @property
    def has_large_block(self) -> bool:
        """Whether a typical sample withdraws many units among the ties of an early cell."""
        cells = self.plan.cells_at(self.truth, self.design.expected_hazards)
        _, starts, ties = np.unique(cells, return_index=True, return_counts=True)
        blocks = np.add.reduceat(self.design.removals, starts) * (ties > 1)
        return bool(np.any(blocks[:-1] > LARGE_BLOCK * self.design.n))

    def stops(self, count: int, rng: np.random.Generator) -> Floats:
        """Of the samples that `draw` would give."""
        return _stops(self.plan.cells(self.truth, count, rng), self.design)

    def draw(
        self, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[tuple[int, Batch]]:
        """A sample that keeps too few failures is left out."""
        cells = self.plan.cells(self.truth, count, rng)
        stops = _stops(cells, self.design).astype(np.int64)
        for chosen in groups_of(stops):
            own, stop = cells[chosen], int(stops[chosen[0]])
            if stop == WHOLE:
                size = self.plan.chunk_size(count, self.design.r)
                for part in np.split(own, range(size, len(own), size)):
                    yield stop, self.plan.rounded(part, self.truth)
            elif (has_enough := np.sum(own < stop, axis=1) >= wanted.fewest).any():
                yield stop, self._without_last_cell(own[has_enough], stop)

    def plan_at(self, stop: int) -> SamplingPlan:
        return self.plan if stop == WHOLE else self._ended_at(stop)

    def _ended_at(self, stop: int) -> CellPlan:
        """Earlier withdrawals are where a typical sample with this stop has them."""
        if stop not in self._plans:
            design, grid = self.design, self.grid
            hazards = design.expected_hazards
            last = hazards[-1].clip(*self.truth.hazard_at(grid.edges(stop + np.arange(2.0))))
            cells = self.plan.cells_at(self.truth, hazards[:-1] * last / hazards[-1])
            cells = np.append(np.minimum(cells, stop), stop)
            rows = Rows.of_sorted(grid.origin + grid.step * cells, design.removals.astype(np.int64))
            rows = grid.without_last_cell(grid.with_withdrawals_placed(rows, design))
            rows = grid.intervals(rows)
            plan = CellPlan(Cohorts.of(rows, np.inf), self.plan.description, grid=grid, rows=rows)
            self._plans[stop] = plan.near(self.guide)
        return self._plans[stop]

    def _without_last_cell(self, cells: Floats, stop: int) -> Batch:
        """`rows_of` for many samples. It works on runs of tied failures, from rank to rank."""
        plan, design, grid = self._ended_at(stop), self.design, self.grid
        assert plan.edges is not None
        samples, opening = np.nonzero(np.diff(cells, prepend=-np.inf) > 0)
        early = np.flatnonzero(opening[1:])  # all the runs but each sample's last
        samples, opening, closing = samples[early], opening[early], opening[early + 1]
        numbers = cells[samples, opening]
        counts = np.zeros((len(cells), len(plan.edges) - 1), dtype=np.int64)
        pooled = np.searchsorted(plan.edges[1:-1], grid.edges(numbers + 0.5))
        np.add.at(counts, (samples, pooled), closing - opening)
        # A column of survivors for each run, and one for those who reached the last cell.
        columns = np.arange(len(samples)) - np.searchsorted(samples, samples)
        times = np.full((len(cells), columns.max() + 2), plan.edges[-1])
        alive = np.zeros(times.shape, dtype=np.int64)
        gone = np.append(0, np.cumsum(design.removals))
        times[samples, columns] = grid.withdrawal_times(design, numbers, opening, closing)
        alive[samples, columns] = gone[closing] - gone[opening]
        alive[:, -1] = design.n - counts.sum(axis=1) - alive.sum(axis=1)
        used = alive.any(axis=0)
        batch = plan.counted(counts, times[0, used], alive[:, used], self.truth)
        if used.sum() == 1:
            return batch
        return replace(batch, right=self.truth.place_survivors(times[:, used]))


def _stops(cells: Floats, design: Design) -> Floats:
    """`stops_inside_cell` for many samples, from the cells of their failures."""
    before = np.sum(cells < cells[:, -1:], axis=1)
    previous = np.take_along_axis(cells, before[:, None] - 1, axis=1)
    matters = stop_matters(design.r - before, np.sum(cells == previous, axis=1), design.r)
    is_stopped = (before > 0) & (before <= np.flatnonzero(design.removals)[-1])
    return np.where(is_stopped & matters, cells[:, -1], WHOLE)
