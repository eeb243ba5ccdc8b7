"""The one way to draw samples: a plan, in the form that a `Plan` or a sample is brought into."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcrte._censoring.cohorts import Cohorts, FailureCount
from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._families.batch import Batch
from wcrte._samples.design import Design
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, recorded_rows, rows_of
from wcrte._simulation import montecarlo
from wcrte._utils.arrays import Floats, Integers, groups_of, tail_sums

# More failures than this in cells are represented by so many evenly spaced quantiles.
MOST_POINTS = 500
_FEWEST_CELLS, _MOST_CELLS = 40, 400
_CHUNK_VALUES = 2**20  # large, since a chunk is then split by the number of failures


class Lifetimes(ABC):
    """The distribution to draw from, seen on the axis on which the samples will be tested."""

    @abstractmethod
    def place(self, times: Floats) -> Floats:
        """Times on that axis."""

    @abstractmethod
    def hazard_at(self, times: Floats) -> Floats:
        """The cumulative hazard; with a row for each sample if their distributions differ."""

    @abstractmethod
    def times(self, hazards: Floats) -> Floats:
        """The times at which the cumulative hazard has these values."""

    def quantile(self, hazards: Floats) -> Floats:
        """The same, on the axis."""
        return self.place(self.times(hazards))

    def place_survivors(self, times: Floats) -> Floats:
        """A unit that was lost at time 0 says nothing, but needs a finite place."""
        return self.place(np.maximum(times, 1e-200))

    def draw(self, design: Design, count: int, rng: np.random.Generator) -> Floats:
        return self.quantile(design.simulate_hazards(count, rng))

    def of_samples(self, chosen: Integers) -> "Lifetimes":
        return self


@dataclass(frozen=True)
class Truth(Lifetimes):
    """Lifetimes from one distribution: in time itself, or on the `axis` of a hypothesis."""

    model: Continuous
    axis: Lifetimes | None = None

    def place(self, times: Floats) -> Floats:
        return times if self.axis is None else self.axis.place(times)

    def hazard_at(self, times: Floats) -> Floats:
        return self.model.hazard(times)

    def times(self, hazards: Floats) -> Floats:
        return self.model.quantile(hazards)


class SamplingPlan(ABC):
    """How units are censored, and how their failures are recorded."""

    description: str
    has_exact_times = False
    is_inspected_once = False
    can_fix_failures = True  # whether it can draw samples that have a given number of them

    @property
    @abstractmethod
    def n(self) -> int: ...

    @property
    def design(self) -> Design | None:
        """The numbers at risk, if they are fixed in advance and the times are exact."""
        return None

    @property
    @abstractmethod
    def has_survivors(self) -> bool: ...

    def near(self, model: Lifetimes) -> "SamplingPlan":
        """The plan that draws samples from distributions like this one."""
        return self

    def expected(self, model: Lifetimes) -> Batch | None:
        """The average sample, if units leave inside the cells in which failures are counted."""
        return None

    @abstractmethod
    def failures(self, model: Lifetimes, count: int, rng: np.random.Generator) -> Floats:
        """The numbers of failures in `count` samples."""

    @abstractmethod
    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        """`count` samples, in one batch for each number of exact failures."""

    @abstractmethod
    def batch(self, sample: Sample, model: Lifetimes) -> Batch:
        """Data of this plan, in the form in which its samples are drawn."""

    @abstractmethod
    def chunk_size(self, count: int, r: int) -> int:
        """How many of `count` samples, of about r failures, to draw at a time."""


@dataclass(frozen=True)
class SchemePlan(SamplingPlan):
    """Complete or progressively censored samples.

    With a `grid`, units are withdrawn at the true failure times, and every time is then rounded.
    """

    withdrawals: Design
    grid: Rounding | None = None

    @property
    def n(self) -> int:
        return self.withdrawals.n

    @property
    def description(self) -> str:  # type: ignore[override]
        text = "progressive type-II censoring" if self.has_survivors else "no censoring"
        return text if self.grid is None else f"{text}, times {self.grid}"

    @property
    def has_exact_times(self) -> bool:  # type: ignore[override]
        return self.grid is None

    @property
    def design(self) -> Design | None:
        return self.withdrawals if self.grid is None else None

    @property
    def has_survivors(self) -> bool:
        return self.withdrawals.censored

    def expected(self, model: Lifetimes) -> Batch | None:
        if self.grid is None or not self.withdrawals.removals[:-1].any():
            return None
        return self.rounded(self.cells_at(model, self.withdrawals.expected_hazards[None]), model)

    def failures(self, model: Lifetimes, count: int, rng: np.random.Generator) -> Floats:
        return np.full(count, float(self.withdrawals.r))

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        if self.grid is None:
            yield self._exact(model.draw(self.withdrawals, count, rng))
        else:
            yield self.rounded(self.cells(model, count, rng), model)

    def cells(self, model: Lifetimes, count: int, rng: np.random.Generator) -> Floats:
        """Those of the failures, in `count` rounded samples."""
        return self.cells_at(model, self.withdrawals.simulate_hazards(count, rng))

    def cells_at(self, model: Lifetimes, hazards: Floats) -> Floats:
        """A time is kept above 0, and where floating point can still tell cells apart."""
        assert self.grid is not None
        step = self.grid.step
        return self.grid.cells(model.times(hazards).clip(1e-9 * step, 1e14 * step))

    def batch(self, sample: Sample, model: Lifetimes) -> Batch:
        times = sample.times[None, :]
        if self.grid is None:
            return self._exact(model.place(times))
        cells = np.round((times - self.grid.origin) / self.grid.step)
        return self.rounded(cells, model)

    def _exact(self, z: Floats) -> Batch:
        if not self.has_survivors:
            return Batch(exact=z)
        places = np.flatnonzero(self.withdrawals.removals)
        return Batch(
            exact=z, right=z[:, places], right_counts=self.withdrawals.removals[None, places]
        )

    def rounded(self, cells: Floats, model: Lifetimes) -> Batch:
        """From the failures' cells. The last of each run of ties counts for them all."""
        assert self.grid is not None
        grid, design, ends = self.grid, self.withdrawals, np.diff(cells, append=np.inf) > 0
        ranks = np.maximum.accumulate(np.where(ends, np.arange(1.0, design.r + 1), 0), axis=1)
        lower, places = grid.edges(cells), np.flatnonzero(design.removals)
        return Batch(
            lower=np.where(lower > 0, model.place(lower), -np.inf),
            upper=model.place(grid.edges(cells + 1)),
            interval_counts=np.diff(ranks, prepend=0),
            right=model.place_survivors(grid.middles(grid.origin + grid.step * cells[:, places])),
            right_counts=design.removals[None, places],
        )

    def chunk_size(self, count: int, r: int) -> int:
        return montecarlo.chunk_size(count, self.withdrawals.r)


@dataclass(frozen=True)
class CutSchemePlan(SchemePlan):
    """A rounded scheme whose samples each lose the cell in which they stopped, as in `rows_of`."""

    can_fix_failures = False

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        yield self.rounded(self.cells(model, count, rng), model, max(wanted.fewest, 1))

    def rounded(self, cells: Floats, model: Lifetimes, fewest: int = 1) -> Batch:
        """With a column for each run of ties. Empty ones repeat the last.

        A sample that would keep too few failures stays whole. So a null under which nearly all
        fail in one cell still has replicates, and can be rejected.
        """
        assert self.grid is not None
        grid, design = self.grid, self.withdrawals
        samples, ranks = np.nonzero(np.diff(cells, append=np.inf) > 0)
        columns = np.arange(len(samples)) - np.searchsorted(samples, samples)
        closing = np.full((len(cells), columns.max() + 1), design.r)
        closing[samples, columns] = ranks + 1
        opening = np.pad(closing[:, :-1], ((0, 0), (1, 0)))
        numbers = np.take_along_axis(cells, closing - 1, axis=1)
        lower, failed = grid.edges(numbers), closing - opening
        withdrawn = np.diff(np.cumsum(design.removals)[closing - 1], prepend=0)
        is_cut = (closing == design.r) & (failures_before_last_cell(cells) >= fewest)[:, None]
        times = np.where(is_cut, lower, grid.withdrawal_times(design, numbers, opening, closing))
        return Batch(
            lower=np.where(lower > 0, model.place(lower), -np.inf),
            upper=model.place(grid.edges(numbers + 1)),
            interval_counts=np.where(is_cut, 0.0, failed),
            right=model.place_survivors(times),
            right_counts=withdrawn + failed * is_cut,
        )


def failures_before_last_cell(cells: Floats) -> Integers:
    return np.asarray(np.sum(cells < cells[:, -1:], axis=1))


@dataclass(frozen=True, eq=False)
class _CohortPlan(SamplingPlan):
    """Its work follows the cohorts and the failures, however many units survive."""

    cohorts: Cohorts
    description: str

    @property
    def n(self) -> int:
        return self.cohorts.n

    @property
    def has_survivors(self) -> bool:
        return bool(np.isfinite(self.cohorts.times[0]))

    def failures(self, model: Lifetimes, count: int, rng: np.random.Generator) -> Floats:
        failed, _ = self.cohorts.draw(self._failing(model), count, rng, FailureCount())
        return np.asarray(failed.sum(axis=1), dtype=float)

    def _failing(self, model: Lifetimes) -> Floats:
        """The chance that a unit of each cohort fails."""
        times = self.cohorts.times
        return np.where(np.isinf(times), 1, cdf_at(model.hazard_at(times)))

    def chunk_size(self, count: int, r: int) -> int:
        return max(1, _CHUNK_VALUES // (len(self.cohorts.times) + r))


class CensoredPlan(_CohortPlan):
    """Exact failure times under type-I or random censoring."""

    has_exact_times = True

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        times = self.cohorts.times
        cdf = np.broadcast_to(self._failing(model), (count, len(times)))
        failed, alive = self.cohorts.draw(cdf, count, rng, wanted)
        finite = np.isfinite(times)
        right = model.place_survivors(times[None, finite])
        for chosen in groups_of(failed.sum(axis=1)):
            u = np.repeat(cdf[chosen], failed[chosen].ravel()).reshape(len(chosen), -1)
            u *= rng.random(u.shape)
            u.sort(axis=1)
            z = model.of_samples(chosen).quantile(-np.log1p(-u))
            yield Batch(exact=z, right=right, right_counts=alive[chosen][:, finite].astype(float))

    def batch(self, sample: Sample, model: Lifetimes) -> Batch:
        rows = recorded_rows(sample)
        return Batch(
            exact=model.place(sample.times[None, :]),
            right=model.place_survivors(rows.survivors[None, :]),
            right_counts=rows.survivor_counts[None, :].astype(float),
        )


class SingleInspectionPlan(_CohortPlan):
    """Each unit keeps its one inspection, at which it is found failed or alive."""

    is_inspected_once = True

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        yield self._counted(self.cohorts.draw(self._failing(model), count, rng, wanted)[0], model)

    def batch(self, sample: Sample, model: Lifetimes) -> Batch:
        rows, failed = rows_of(sample), np.zeros_like(self.cohorts.known)
        failed[np.searchsorted(self.cohorts.times, rows.upper)] = rows.counts
        return self._counted(failed[None, :], model)

    def _counted(self, failed: Integers, model: Lifetimes) -> Batch:
        z = model.place_survivors(self.cohorts.times[None, :])
        return Batch(
            lower=np.full(z.shape, -np.inf),
            upper=z,
            interval_counts=failed.astype(float),
            right=z,
            right_counts=(self.cohorts.known - failed).astype(float),
        )

    def chunk_size(self, count: int, r: int) -> int:
        return super().chunk_size(count, min(r, MOST_POINTS))


@dataclass(frozen=True, eq=False)
class CellPlan(_CohortPlan):
    """Failures that are counted in cells: rounded times, or common inspections.

    `edges` rise from 0 to the last censoring time, or to where no sample reaches. Unless they are
    given, `near` chooses them, on the `grid` if there is one, and to suit the data in `rows`.
    """

    edges: Floats | None = None
    grid: Rounding | None = None
    rows: Rows | None = None

    def near(self, model: Lifetimes) -> "CellPlan":
        cohorts = self.cohorts
        if self.rows is not None and not self.rows.is_exact:
            cohorts = Cohorts.of(self.rows, cohorts.times[-1], model.hazard_at)
        edges = self._edges_for(model) if self.edges is None else self.edges
        return replace(self, cohorts=cohorts, edges=edges)

    def _edges_for(self, model: Lifetimes) -> Floats:
        """All of a coarse grid's edges, or enough of a fine one's to lose little.

        They are closest together in the tails.
        """
        grid, end = self.grid, self.cohorts.times[-1]
        if self.rows is None:
            r, last = max(float(self.cohorts.mean_sizes() @ self._failing(model)), 1), 0.0
        else:
            r, last = max(self.rows.r, 1), self.rows.last
        count = int(np.clip(4 * r, _FEWEST_CELLS, _MOST_CELLS))
        body = np.sin(np.arange(1, count) * np.pi / (2 * count)) ** 2
        tail = np.geomspace(min(0.003 / r, body[0] / 10), body[0], 6)
        # With no censoring the last edge is where no sample will ever reach.
        shares = np.concatenate([tail, body, 1 - tail, [1 - max(1e-8 / self.n, 1e-15)]])
        hazards = -np.log1p(-self._failing(model)[-1] * shares)
        times = np.append(model.times(hazards), last).clip(0, 1e300)
        if grid is not None:
            cells = np.unique(grid.cells(np.minimum(times, 1e14 * grid.step)))
            both = np.union1d(cells, cells + 1)
            times = grid.edges(both if len(both) <= count else np.append(cells, cells[-1] + 1))
        edges = np.union1d(0.0, times[times < end])
        if np.isfinite(end):
            edges = np.append(edges, end if grid is None else grid.closing_edge(end))
        return edges

    def expected(self, model: Lifetimes) -> Batch | None:
        assert self.edges is not None
        finite = np.isfinite(self.cohorts.times)
        times, sizes = np.minimum(self.cohorts.times, self.edges[-1]), self.cohorts.mean_sizes()
        cuts = np.union1d(self.edges, times)
        if np.sum(np.diff(cuts) > 1e-9 * cuts[1:]) < len(self.edges):
            return None
        alive = np.append(1, np.exp(-model.hazard_at(cuts[1:])))
        watched = np.append(tail_sums(sizes), 0)[np.searchsorted(times, cuts[1:])]
        cells = np.searchsorted(self.edges[1:], cuts[1:])
        counts = np.bincount(cells, -np.diff(alive) * watched, len(self.edges) - 1)
        survivors = sizes * alive[np.searchsorted(cuts, times)]
        return self._counted(counts[None], times[finite], survivors[None, finite], model)

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, wanted: FailureCount
    ) -> Iterator[Batch]:
        assert self.edges is not None
        times = np.minimum(self.cohorts.times, self.edges[-1])
        finite = np.isfinite(self.cohorts.times)
        cuts = np.union1d(self.edges[1:], times)
        hazards = np.atleast_2d(model.hazard_at(cuts))
        cdf, closing = cdf_at(hazards), np.searchsorted(cuts, times)
        failed, alive = self.cohorts.draw(np.where(finite, cdf[:, closing], 1), count, rng, wanted)
        # From the last piece back, each takes its share of the failures that came by its end.
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = np.exp(-hazards[:, :-1]) * cdf_at(np.diff(hazards)) / cdf[:, 1:]
        # NumPy changes its method at round chances, such as a half, so drop the last digits' noise.
        digits, powers = np.frexp(np.nan_to_num(shares).clip(0, 1))
        shares = np.ldexp(np.round(digits * 2**40), powers - 40)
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
        yield self._counted(np.ascontiguousarray(counts.T), times[finite], alive[:, finite], model)

    def batch(self, sample: Sample, model: Lifetimes) -> Batch:
        assert self.edges is not None
        rows = self.rows or rows_of(sample)
        cells = np.searchsorted(self.edges[1:-1], (rows.lower + rows.upper) / 2)
        counts = np.bincount(cells, rows.counts, len(self.edges) - 1).astype(np.int64)
        times, alive = rows.survivors, rows.survivor_counts
        if self.has_survivors and not times.size:
            # No unit outlived the last inspection, but in the replicates some will.
            times, alive = self.edges[-1:], np.zeros(1, dtype=np.int64)
        return self._counted(counts[None, :], times, alive[None, :], model)

    def _counted(self, counts: Any, times: Floats, alive: Any, model: Lifetimes) -> Batch:
        """Cells that are empty are left out, since they would only slow the fits."""
        assert self.edges is not None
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
        assert self.edges is not None
        return max(1, super().chunk_size(count, len(self.edges) + min(r, MOST_POINTS)) // 2)
