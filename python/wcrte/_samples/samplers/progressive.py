"""Complete and progressively censored samples, exact or rounded."""

from collections.abc import Iterator

import numpy as np

from wcrte._families.batch import Batch
from wcrte._samples.design import Design
from wcrte._samples.rounding import Rounding
from wcrte._samples.samplers.sampler import Failures, Lifetimes, Sampler
from wcrte._simulation.montecarlo import chunk_size
from wcrte._utils.arrays import Floats


class ProgressiveSampler(Sampler):
    kind = "progressive"

    def __init__(self, design: Design) -> None:
        self.design, self.n = design, design.n
        self.description = "progressive type-II censoring" if design.censored else "no censoring"

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        z = model.draw(self.design, count, rng)
        if not self.design.censored:
            yield Batch(exact=z)
        else:
            places = np.flatnonzero(self.design.removals)
            yield Batch(
                exact=z, right=z[:, places], right_counts=self.design.removals[None, places]
            )

    def chunk_size(self, count: int, r: int) -> int:
        return chunk_size(count, r)


class RoundedProgressiveSampler(ProgressiveSampler):
    """Units are withdrawn at the true failure times, and then every time is rounded."""

    kind = "grouped"

    def __init__(self, design: Design, grid: Rounding) -> None:
        super().__init__(design)
        self.grid, self.description = grid, f"{self.description}, times {grid}"

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        times = model.times(self.design.simulate_hazards(count, rng))
        yield self.batch(
            self.grid.cells(times.clip(1e-9 * self.grid.step, 1e14 * self.grid.step)), model
        )

    def batch(self, cells: Floats, model: Lifetimes) -> Batch:
        """From the failures' cells. The last of each run of ties counts for them all."""
        ends = np.diff(cells, append=np.inf) > 0
        ranks = np.maximum.accumulate(np.where(ends, np.arange(1.0, self.design.r + 1), 0), axis=1)
        lower, places = self.grid.edges(cells), np.flatnonzero(self.design.removals)
        return Batch(
            lower=np.where(lower > 0, model.place(lower), -np.inf),
            upper=model.place(self.grid.edges(cells + 1)),
            interval_counts=np.diff(ranks, prepend=0),
            right=model.place_survivors(self.grid.origin + self.grid.step * cells[:, places]),
            right_counts=self.design.removals[None, places],
        )
