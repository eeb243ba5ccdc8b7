"""The plan that a sample shows."""

import numpy as np

from wcrte._censoring.cohorts import Cohorts
from wcrte._censoring.sampling import (
    CellPlan,
    CensoredPlan,
    CutSchemePlan,
    SamplingPlan,
    SchemePlan,
    SingleInspectionPlan,
)
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.sample import (
    Sample,
    design_as_run,
    has_design,
    has_large_block,
    has_late_entry,
    has_ranks,
    is_listable,
    recorded_rows,
    rounding_of,
    rows_of,
    stops_inside_cell,
)
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError, LimitError

# Past so many failures, a test that adapts counts them in cells.
GROUPED_FROM = 20_000
_MOST_EXACT_FAILURES = 2_000_000
_MOST_INSPECTIONS = 100_000
_UNKNOWN = "so the times at which each unit was inspected cannot be known."


def why_no_plan(sample: Sample) -> str | None:
    """A sentence, if the rows do not show how another such sample would arise."""
    if has_late_entry(sample):
        return "Some units entered late, and nothing is known of those that failed before entry."
    rows = rows_of(sample)
    if sample.censoring != "interval":
        return None
    if np.any(rows.lower == rows.upper):
        return f"Some failures have exact times and others only intervals, {_UNKNOWN}"
    if _is_inspected_once(rows):
        return None
    gaps = _gaps(rows)
    if np.any(gaps < 0):
        first = np.argmax(gaps < 0)
        pair = (f"({rows.lower[i]:g}, {rows.upper[i]:g}]" for i in (first, first + 1))
        return f"The intervals {' and '.join(pair)} overlap, {_UNKNOWN}"
    if np.count_nonzero(gaps) > max(2, len(gaps) / 2) and not Rounding.behind(rows):
        return f"Most of the intervals neither meet nor lie on a grid, {_UNKNOWN}"
    return None


def _is_inspected_once(rows: Rows) -> bool:
    return not rows.lower.any() and len(rows.upper) > 1


def _gaps(rows: Rows) -> Floats:
    """Ends that were computed, such as 0.1 + 0.2, may miss each other by a rounding error."""
    gaps = (rows.lower[1:] - rows.upper[:-1]) / rows.upper[:-1]
    return np.where(np.abs(gaps) > 1e-9, gaps, 0)


def inferred_plan(sample: Sample, in_cells: bool = False) -> SamplingPlan:
    """With `in_cells`, the failures are counted in a few hundred cells, whatever their times."""
    if reason := why_no_plan(sample):
        raise InputError(
            f"{reason} Such samples cannot be simulated, as this needs. To test a model, use "
            '`gof_test` with `statistic="spline"` and the default `method`.'
        )
    rows, grid = rows_of(sample), rounding_of(sample)
    if sample.censoring == "interval":
        return _of_intervals(rows)
    # Cells would put each one's withdrawals at a single time, which a large block cannot bear.
    needs_ranks = has_large_block(sample) and has_ranks(sample)
    if has_design(sample) and (needs_ranks or not in_cells):
        if stops_inside_cell(sample):
            # Drawing each failure is slow, and only withdrawals before the last cell need it.
            if is_listable(sample) and (sample.r <= GROUPED_FROM or len(rows.survivors) > 1):
                return CutSchemePlan(design_as_run(sample), grid)
        elif grid is None or rows.survivors.size:
            return SchemePlan(design_as_run(sample), grid)
    shown = rows if stops_inside_cell(sample) else recorded_rows(sample)
    censoring = _censoring_text(shown, sample.censoring == "random")
    if grid is not None or in_cells:
        return _in_cells(rows, grid, f"{censoring}, times {grid or 'grouped into cells'}")
    if sample.r > _MOST_EXACT_FAILURES:
        raise LimitError(
            f"This test would simulate each of {sample.r:,} failures, and under such censoring the "
            f'limit is {_MOST_EXACT_FAILURES:,}. Use `statistic="auto"`, which groups them.'
        )
    return CensoredPlan(Cohorts.of(rows, np.inf), censoring)


def _censoring_text(rows: Rows, is_random: bool = False) -> str:
    if not rows.survivors.size:
        return "no censoring"
    if rows.survivors[0] == rows.last and not is_random:
        return f"type-I censoring at {rows.last:g}"
    return "random censoring"


def _in_cells(rows: Rows, grid: Rounding | None, description: str) -> CellPlan:
    if grid is not None and rows.survivors.size:
        rows = _without_partial_cell(rows, grid)
    return CellPlan(Cohorts.of(rows, np.inf), description, grid=grid, rows=rows)


def _without_partial_cell(rows: Rows, grid: Rounding) -> Rows:
    """End the test at the edge below its last censoring time, if no failure lies beyond that cell.

    The data do not say for how much of the cell its failures were watched for, and a wrong guess
    would look like a wrong model.
    """
    edge = grid.opening_edge(rows.survivors[-1])
    return rows if np.any(rows.lower > edge) else rows.ended_at(edge, rows.lower == edge)


def _of_intervals(rows: Rows) -> SamplingPlan:
    if _is_inspected_once(rows):
        return _of_single_inspections(rows)
    censoring = _censoring_text(rows)
    if grid := Rounding.behind(rows):
        return _in_cells(rows, grid, f"{censoring}, inspections every {grid.step:g}")
    edges = np.unique(np.concatenate([[0], rows.lower, rows.upper, rows.survivors[-1:]]))
    edges = edges[np.append(np.diff(edges) > 1e-9 * edges[1:], True)]
    # A unit that left between two failures' intervals marks an inspection there.
    opened, closed = (np.searchsorted(ends, rows.survivors) for ends in (rows.lower, rows.upper))
    edges = np.union1d(edges, rows.survivors[opened <= closed])
    description = f"{censoring}, {len(edges) - 1} common inspections"
    return CellPlan(Cohorts.of(rows, edges[-1]), description, edges, rows=rows)


def _of_single_inspections(rows: Rows) -> SingleInspectionPlan:
    times, places = np.unique(np.append(rows.upper, rows.survivors), return_inverse=True)
    if len(times) > _MOST_INSPECTIONS:
        raise LimitError(
            f"There are {len(times):,} distinct inspection times, and a test can take "
            f'{_MOST_INSPECTIONS:,}. Round them, or use `statistic="spline"`.'
        )
    sizes = np.bincount(places, np.append(rows.counts, rows.survivor_counts)).astype(np.int64)
    return SingleInspectionPlan(Cohorts.fixed(times, sizes), "one inspection for each unit")
