"""The cells that heaped times stand for in a test."""

from typing import NamedTuple

import numpy as np

from wcrte._gof.heaps import HEAP, STRAY_TIES, Heaps, counts_at, grid_points
from wcrte._samples.rounding import DIRECTIONS
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, as_given, recorded_rows, rounding_of, rows_of
from wcrte._utils.arrays import Floats, Integers, tail_sums

ASSUMES_CELLS = "This assumes that no time was moved out of its cell; true intervals are better."
_SLACK = 1e-4  # a step that was found has as few as five digits
_WORDS = {"nearest": "rounded to the nearest", "up": "rounded up", "down": "rounded down"}


class _Table(NamedTuple):
    """What `Rows.of` takes. Here a time may lie before its entry, until it has become a cell."""

    lower: Floats
    upper: Floats
    counts: Integers
    entry: Floats | None

    def ties(self) -> tuple[Floats, Floats]:
        """The distinct exact times, and the failures at each."""
        is_exact = self.lower == self.upper
        times, places = np.unique(self.lower[is_exact], return_inverse=True)
        return times, np.bincount(places, self.counts[is_exact]) * 1.0


def cells_of_heaps(sample: Sample, heaps: Heaps | None) -> dict[str, Rows]:
    """By the words for each rounding that the data allow. There are none if ties are rare."""
    given = as_given(sample)
    rows, stated = rows_of(given), rounding_of(given)
    lower, upper, counts = rows.table()
    if stated and heaps:
        above = (1 - DIRECTIONS[stated.direction]) * stated.step
        lower, upper = np.where(upper < np.inf, upper - above, lower), upper - above
    table = _Table(lower, upper, counts, rows.entry)
    times, ties = table.ties()
    # However small a heap at 0 is, it would shape the lower tail.
    is_at_zero = heaps and heaps.width and not times.all()
    if len(times) < 2 or not (is_at_zero or ties @ (ties >= HEAP) > STRAY_TIES * rows.r):
        return {}
    ways = [stated.direction] if stated else ["nearest", "up", *["down"] * bool(rows.lower[0] == 0)]
    own = [way for way in ways if way != "up" or times[0]]  # a time of 0 was not rounded up
    if not (heaps and heaps.width):
        return {_WORDS[way]: _in_cells(table, way, stated.step if stated else 0) for way in own}
    pairs = {_WORDS[way]: (way, way) for way in own} | {
        f"{_WORDS[way]} but heaped at the nearest": (way, "nearest")
        for way in ways
        if heaps.step and way != "nearest"
    }
    return {
        words: _in_cells(_gathered(table, heaps, fine, coarse), coarse, heaps.width)
        for words, (fine, coarse) in pairs.items()
    }


def note_on_cells(sample: Sample, heaps: Heaps | None, cells: Rows) -> str:
    if heaps and heaps.width:
        how = f"the failures are counted in cells of {heaps.width:g}, one for each heap"
    else:
        how = (
            f"a time that {HEAP} or more failures share stands for a cell that reaches towards the "
            "times beside it"
        )
    own = recorded_rows(sample)
    limits = own.upper[(own.lower == 0) & (own.upper > 0)]
    if limits.size and cells.lower[0] == 0 and cells.upper[0] > limits[0] * (1 + _SLACK):
        how += (
            f". Beside the detection limits, the {cells.counts[0]:,} values up to "
            f"{cells.upper[0]:g} count only as below that"
        )
    return f"In the test, {how}. {ASSUMES_CELLS}"


def _gathered(table: _Table, heaps: Heaps, fine: str, coarse: str) -> _Table:
    """With all the exact times moved to the heaps, as if every one had been rounded so coarsely."""
    (lower, upper, counts, entry), width = table, heaps.width
    step = heaps.step or 1e-9 * width
    is_exact, points = lower == upper, grid_points(lower, step)
    origin = np.median((lower - points * step)[is_exact])
    origin *= abs(origin) > step / 4
    # In widths: the times, and the middles of their own cells above the lower edge of cell 0.
    times = (lower - origin) / width
    middles = times + (0.5 - DIRECTIONS[fine]) * step / width + DIRECTIONS[coarse]
    is_heap = np.abs(times - np.round(times)) < 0.7 * step / width + _SLACK * times
    is_halved = is_exact & ~is_heap & (np.abs(middles - np.round(middles)) < 0.3 * step / width)
    cells = np.where(is_heap, np.round(times), np.floor(middles - is_halved / 2))
    # Where an edge halves the cell of a time, the halves are half a step apart and the times beside
    # it two steps. So their counts stand in the fourth root of those times' ratio.
    before, after = (
        counts_at(points + side, points[is_exact], counts[is_exact] * 1.0) + 1 for side in (-1, 1)
    )
    later = is_halved / (1 + (before / after) ** 0.25)
    moved = np.diff(np.round(np.cumsum(counts * later)), prepend=0).astype(np.int64)
    if entry is not None:
        edges = (cells + 1 - DIRECTIONS[coarse] - _SLACK) * width + origin
        moved = np.where(is_exact & (entry >= edges), counts, moved)
    times = np.stack([cells, cells + 1]) * width + origin
    counts = np.stack([counts - moved, moved])
    lower, upper = (np.where(is_exact, times, ends)[counts > 0] for ends in (lower, upper))
    entry = None if entry is None else np.stack([entry, entry])[counts > 0]
    return _Table(lower, upper, counts[counts > 0], entry)


def _in_cells(table: _Table, direction: str, width: float) -> Rows:
    """The cell of a heap or its neighbour reaches towards the next times. Others have `width`."""
    is_exact, share = table.lower == table.upper, DIRECTIONS[direction]
    times, ties = table.ties()
    places = np.searchsorted(times, table.lower[is_exact])
    is_heap = (ties >= HEAP) | (times == 0)
    reaches = np.convolve(is_heap, np.ones(3))[1:-1] > 0
    gaps = np.pad(np.diff(times), 1, mode="edge") if len(times) > 1 else np.full(2, width)
    starts = np.maximum(times - share * np.where(reaches, gaps[:-1], width), 0)
    ends = times + (1 - share) * np.where(reaches, gaps[1:], width)
    starts *= starts > _SLACK * ends
    lower, upper = table.lower.copy(), table.upper.copy()
    lower[is_exact], upper[is_exact] = starts[places], ends[places]
    if (above := _heap_above_limits(table, times[is_heap], ties[is_heap])) is not None:
        edge = ends[is_heap][above]
        is_under = upper <= edge * (1 + _SLACK)
        lower[is_under], upper[is_under] = 0, edge
    return Rows.of(lower, upper, table.counts, table.entry)


def _heap_above_limits(table: _Table, heaps: Floats, ties: Floats) -> int | None:
    """Which heap is the next above the detection limits, if both hold enough values to matter.

    A limit may have been applied before the rounding or after it. Either way, the data show how
    many values lie below the top of that heap's cell.
    """
    if not heaps.size:
        return None
    has_failed = table.upper < np.inf
    is_below = has_failed & (table.lower == 0) & (table.upper > 0)
    many = (table.counts @ has_failed) ** 0.5
    limits, places = np.unique(table.upper[is_below] * (1 - _SLACK), return_inverse=True)
    under = tail_sums(np.bincount(places, table.counts[is_below]) * 1.0)
    # One at the first heaps shapes the lower tail however few lie under it, and costs little.
    matters = (under >= many) | (limits <= heaps[:2].max())
    above = np.searchsorted(heaps, limits[matters & (limits <= heaps[-1])])
    above = above[ties[above] >= many]
    return int(above[-1]) if above.size else None
