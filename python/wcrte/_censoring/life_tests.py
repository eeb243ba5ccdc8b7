"""Samples from a known distribution, each under the plan that its own test would infer.

That is the plan that drew them, unless a rounded scheme's sample loses its last cell.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.sampling import (
    CutSchemePlan,
    Lifetimes,
    SamplingPlan,
    SchemePlan,
    failures_before_last_cell,
)
from wcrte._families.batch import Batch
from wcrte._samples.sample import stop_matters
from wcrte._utils.arrays import Booleans, Floats


@dataclass(frozen=True, eq=False)
class LifeTests:
    plan: SamplingPlan
    truth: Lifetimes

    def draw(
        self, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[tuple[bool, Batch]]:
        """Batches, and whether their samples have lost their last cells."""
        return ((False, batch) for batch in self.plan.draw(self.truth, count, rng, wanted))

    def plan_of(self, is_cut: bool) -> SamplingPlan:
        return self.plan


def life_tests(plan: SamplingPlan, truth: Lifetimes, guide: Lifetimes) -> LifeTests:
    """`guide` is the distribution that a plan's cells are chosen to suit."""
    if isinstance(plan, SchemePlan) and plan.grid is not None:
        return RoundedLifeTests(SchemePlan(plan.withdrawals, plan.grid), truth)
    return LifeTests(plan.near(guide), truth)


@dataclass(frozen=True, eq=False)
class RoundedLifeTests(LifeTests):
    plan: SchemePlan

    def are_cut(self, count: int, rng: np.random.Generator) -> Floats:
        """1 or 0 for each of the samples that `draw` would give."""
        return self._stop_inside_cell(self.plan.cells(self.truth, count, rng)) * 1.0

    def draw(
        self, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[tuple[bool, Batch]]:
        """A sample that keeps too few failures is left out."""
        cells = self.plan.cells(self.truth, count, rng)
        is_cut = self._stop_inside_cell(cells)
        has_enough = failures_before_last_cell(cells) >= wanted.fewest
        for key, chosen in ((False, ~is_cut), (True, is_cut & has_enough)):
            if chosen.any():
                yield key, self.plan_of(key).rounded(cells[chosen], self.truth)

    def plan_of(self, is_cut: bool) -> SchemePlan:
        return CutSchemePlan(self.plan.withdrawals, self.plan.grid) if is_cut else self.plan

    def _stop_inside_cell(self, cells: Floats) -> Booleans:
        """`stops_inside_cell` for many samples, from the cells of their failures."""
        design, before = self.plan.withdrawals, failures_before_last_cell(cells)
        previous = np.take_along_axis(cells, before[:, None] - 1, axis=1)
        matters = stop_matters(design.r - before, np.sum(cells == previous, axis=1), design.r)
        return np.asarray(matters & (before > 0) & (before <= np.flatnonzero(design.removals)[-1]))
