"""Ties that one grid does not explain, and the cells that such heaps stand for."""

import numpy as np

from wcrte._fitting.unstated_rounding import find_rounding
from wcrte._samples.rounding import DIRECTIONS, find_step
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, as_given, recorded_rows, rows_of
from wcrte._utils.arrays import Booleans, Floats, Integers, tail_sums

STRAY_TIES = 0.05  # as a share of the failures
HEAP = 4  # failures at one time
# A fourth difference takes out the slope and the bend of smooth counts, and leaves their noise.
_OFFSETS, _WEIGHTS = np.arange(-2, 3), np.array([1.0, -4, 6, -4, 1])
_ROUND_NUMBERS = (2, 3, 5, 7, 10, 12)  # of steps
_CLEAR = 3.5  # standard errors; together the tests below flag about 1% of plainly rounded samples
_ROUGH = 0.07  # the least variation of the counts that matters, as a share of them
_STEADY = 0.1  # the share of the units at risk that may leave alive among five points


def is_heaped(sample: Sample) -> bool:
    """Whether the counts on the grid of its failures are rougher than chance makes them."""
    given = as_given(sample)
    rows = recorded_rows(given)
    if given.resolution or not rows.is_exact or rows.r - len(rows.lower) <= STRAY_TIES * rows.r:
        return False
    centres, counts = _windows(rows, given)
    totals, differences = counts.sum(axis=1), counts @ _WEIGHTS
    # For Poisson counts with means m, each term has mean 0, and `pairs` estimates the sum of m^2.
    excess, pairs = np.sum(differences**2 - counts @ _WEIGHTS**2), totals @ (totals - 1) / 25
    lagged = np.convolve(_WEIGHTS, _WEIGHTS)
    if excess > max(_CLEAR * np.sqrt(2 * pairs * lagged @ lagged), _ROUGH**2 * lagged[4] * pairs):
        return True
    for period in _ROUND_NUMBERS:
        is_round = centres % period == 0
        # Up to a period of 4 the windows overlap, and their weights add.
        weights = np.bincount(_OFFSETS % period, _WEIGHTS)[_OFFSETS % period]
        means = totals[is_round].sum() / 5
        error = np.sqrt(means * (_WEIGHTS @ weights))
        if differences[is_round].sum() > max(_CLEAR * error + 6, _ROUGH * 8 * means):
            return True
    return False


def _windows(rows: Rows, sample: Sample) -> tuple[Integers, Floats]:
    """Points of the grid, and the failures at the five around each.

    They keep clear of the first and the last point, whose cells may be cut short, of the mode,
    which may be sharp, and of large withdrawals. Times on no grid are all far apart.
    """
    rounding = find_rounding(sample)
    step = rounding.step if rounding else find_step(rows.lower)
    spaced = 11 * np.arange(len(rows.lower)) + 1
    points = np.round(rows.lower / step + 0.1).astype(np.int64) if step else spaced
    centres = np.unique(points[:, None] + _OFFSETS)
    centres = centres[(centres > points[0] + 2) & (centres < points[-1] - 2)]
    centres = centres[np.abs(centres - points[rows.counts.argmax()]) > 4]
    around = centres[:, None] + _OFFSETS
    failed = np.append(tail_sums(rows.counts * 1.0), 0)
    later = failed[np.searchsorted(points, around)]
    counts = later - failed[np.searchsorted(points, around, side="right")]
    if not step:
        return centres, counts
    alive = np.append(tail_sums(rows.survivor_counts * 1.0), 0)
    first, last = (alive[np.searchsorted(rows.survivors, (centres + d) * step)] for d in (-3, 3))
    is_steady = first - last <= _STEADY * (first + later[:, 0]) + HEAP
    return centres[is_steady], counts[is_steady]


def cells_of_heaps(sample: Sample) -> dict[str, Rows]:
    """With each heap in a cell that reaches towards the times beside it, by the direction's words.

    There are none if heaps are rare. Among heaps, a time of 0 is one, and rules out rounding up.
    """
    rows = rows_of(as_given(sample))
    is_exact = rows.lower == rows.upper
    times, ties = rows.lower[is_exact], rows.counts[is_exact]
    if len(times) < 2 or ties @ (is_heap := ties >= HEAP) <= STRAY_TIES * rows.r:
        return {}
    gaps = np.pad(np.diff(times), 1, mode="edge")
    lower, upper, counts = rows.table()
    places = np.searchsorted(times, lower).clip(max=len(times) - 1)
    is_moved, readings = (lower == upper) & (is_heap | (times == 0))[places], {}
    for direction in ("nearest", "up" if times[0] else "down"):
        share = DIRECTIONS[direction]
        low = np.maximum(lower - is_moved * share * gaps[places], 0)
        high = upper + is_moved * (1 - share) * gaps[places + 1]
        words = "rounded to the nearest" if direction == "nearest" else f"rounded {direction}"
        for more, ends in _beside_limits(lower, low, high, is_moved).items():
            readings[words + more] = Rows.of(*ends, counts, rows.entry)
    return readings


def _beside_limits(
    times: Floats, lower: Floats, upper: Floats, is_heap: Booleans
) -> dict[str, tuple[Floats, Floats]]:
    """A detection limit by a heap's cell was applied to the true values, or to the rounded ones.

    The cell then starts at the limit, or the limit is in effect at the start of the cell.
    """
    heaps, is_below = np.flatnonzero(is_heap), (lower == 0) & (times < upper) & ~is_heap
    cells = heaps[np.searchsorted(times[heaps], upper).clip(max=len(heaps) - 1)]
    is_near = is_below & (upper <= times[cells]) & (upper > 2 * lower[cells] - upper[cells])
    if not np.any(is_near := is_near & (upper != lower[cells]) & (lower[cells] > 0)):
        return {"": (lower, upper)}
    starts = lower.copy()
    np.maximum.at(starts, cells[is_near], upper[is_near])
    return {
        " after the limit": (np.where(starts < upper, starts, lower), upper),
        " before the limit": (lower, np.where(is_near, lower[cells], upper)),
    }
