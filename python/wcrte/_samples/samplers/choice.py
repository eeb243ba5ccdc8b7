"""The plan that a sample shows, and the sample in the form in which that plan's replicates come."""

import numpy as np

from wcrte._families.batch import Batch
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, design_of, recorded_rows, rounding_of, rows_of
from wcrte._samples.samplers.censored import CensoredSampler, InspectionSampler
from wcrte._samples.samplers.cohorts import Cohorts
from wcrte._samples.samplers.grid import GridSampler, cell_edges
from wcrte._samples.samplers.progressive import ProgressiveSampler, RoundedProgressiveSampler
from wcrte._samples.samplers.sampler import Lifetimes, Sampler
from wcrte._utils.errors import InputError, LimitError

_MOST_EXACT_FAILURES = 2_000_000
_MOST_INSPECTIONS = 100_000
_UNKNOWN = (
    "so the times at which each unit was inspected cannot be known, and no test can simulate them. "
    "Fits and estimates do not need them."
)


def sampler_for(sample: Sample, model: Lifetimes, in_cells: bool = False) -> tuple[Sampler, Batch]:
    """`model` is near the data's distribution. With `in_cells`, exact times are grouped too."""
    rows, grid = rows_of(sample), rounding_of(sample)
    if sample.censoring == "interval":
        return _of_intervals(rows, model)
    if grid is None and not in_cells:
        return _of_exact_times(sample, model)
    if grid and sample.censoring == "progressive" and rows.survivors.size and not in_cells:
        design = design_of(sample)
        assert design is not None
        rounded = RoundedProgressiveSampler(design, grid)
        cells = np.round((sample.times[None, :] - grid.origin) / grid.step)
        return rounded, rounded.batch(cells, model)
    times = "times grouped into cells" if grid is None else f"times {grid}"
    return _on_lattice(
        rows, grid, model, f"{_censoring_text(recorded_rows(sample), sample)}, {times}"
    )


def _of_exact_times(sample: Sample, model: Lifetimes) -> tuple[Sampler, Batch]:
    rows, design = recorded_rows(sample), design_of(sample)
    if design is None and sample.r > _MOST_EXACT_FAILURES:
        raise LimitError(
            f"This test would simulate each of {sample.r:,} failures, and under such censoring the "
            f'limit is {_MOST_EXACT_FAILURES:,}. Use `statistic="auto"`, which groups them.'
        )
    batch = Batch(
        exact=model.place(sample.times[None, :]),
        right=model.place_survivors(rows.survivors[None, :]),
        right_counts=rows.survivor_counts[None, :].astype(float),
    )
    if design is not None:
        return ProgressiveSampler(design), batch
    return CensoredSampler(Cohorts.of(rows, np.inf), _censoring_text(rows, sample)), batch


def _censoring_text(rows: Rows, sample: Sample | None = None) -> str:
    if not rows.survivors.size:
        return "no censoring"
    if rows.survivors[0] == rows.last and (sample is None or sample.censoring != "random"):
        return f"type-I censoring at {rows.last:g}"
    return "random censoring"


def _on_lattice(
    rows: Rows, grid: Rounding | None, model: Lifetimes, description: str
) -> tuple[Sampler, Batch]:
    if grid is not None and rows.survivors.size:
        rows = _without_partial_cell(rows, grid)
    cohorts = Cohorts.of(rows, np.inf)
    edges = cell_edges(model, grid, rows.n, max(rows.r, 1), cohorts.times[-1], rows.last)
    sampler = GridSampler(cohorts, edges, description)
    return sampler, sampler.batch(rows, model)


def _without_partial_cell(rows: Rows, grid: Rounding) -> Rows:
    """End the test at the edge below its last censoring time, if no failure lies beyond that cell.

    The data do not say for how much of the cell its failures were watched for, and a wrong guess
    would look like a wrong model.
    """
    edge = grid.opening_edge(rows.survivors[-1])
    if rows.lower.max(initial=0) > edge:
        return rows
    lower, upper, counts = rows.table()
    return Rows.of(np.minimum(lower, edge), np.where(lower < edge, upper, np.inf), counts)


def _of_intervals(rows: Rows, model: Lifetimes) -> tuple[Sampler, Batch]:
    if np.any(rows.lower == rows.upper):
        raise InputError(f"Some failures have exact times and others only intervals, {_UNKNOWN}")
    if not rows.lower.any() and len(rows.upper) > 1:
        return _of_single_inspections(rows, model)
    # Ends that were computed, such as 0.1 + 0.2, may miss each other by a rounding error.
    gaps = (rows.lower[1:] - rows.upper[:-1]) / rows.upper[:-1]
    if np.any(gaps < -1e-9):
        first = np.argmax(gaps < -1e-9)
        pair = (f"({rows.lower[i]:g}, {rows.upper[i]:g}]" for i in (first, first + 1))
        raise InputError(f"The intervals {' and '.join(pair)} overlap, {_UNKNOWN}")
    censoring = _censoring_text(rows)
    if grid := Rounding.behind(rows):
        return _on_lattice(rows, grid, model, f"{censoring}, inspections every {grid.step:g}")
    if np.sum(gaps > 1e-9) > max(2, len(gaps) / 2):
        raise InputError(f"Most of the intervals neither meet nor lie on a grid, {_UNKNOWN}")
    edges = np.unique(np.concatenate([[0], rows.lower, rows.upper, rows.survivors[-1:]]))
    edges = edges[np.append(np.diff(edges) > 1e-9 * edges[1:], True)]
    # A unit that left between two failures' intervals marks an inspection there.
    within = np.searchsorted(rows.lower, rows.survivors) > np.searchsorted(
        rows.upper, rows.survivors
    )
    edges = np.union1d(edges, rows.survivors[~within])
    description = f"{censoring}, {len(edges) - 1} common inspections"
    sampler = GridSampler(Cohorts.of(rows, edges[-1]), edges, description)
    return sampler, sampler.batch(rows, model)


def _of_single_inspections(rows: Rows, model: Lifetimes) -> tuple[Sampler, Batch]:
    times = np.union1d(rows.upper, rows.survivors)
    if len(times) > _MOST_INSPECTIONS:
        raise LimitError(
            f"There are {len(times):,} distinct inspection times, and a test can take "
            f"{_MOST_INSPECTIONS:,}. Round them."
        )
    failed, sizes = np.zeros((2, len(times)), dtype=np.int64)
    failed[np.searchsorted(times, rows.upper)] = rows.counts
    sizes[np.searchsorted(times, rows.survivors)] = rows.survivor_counts
    sampler = InspectionSampler(
        Cohorts.fixed(times, sizes + failed), "one inspection for each unit"
    )
    return sampler, sampler.batch(failed[None, :], model)
