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
_CLEAR = 3.5  # standard errors; together the tests below flag under 1% of plainly rounded samples
_ROUGH = 0.07  # the least variation of the counts that matters, as a share of them
_STEADY = 0.1  # the share of the units at risk that may leave alive among five points


def is_heaped(sample: Sample) -> bool:
    """Whether the counts on the grid of its failures are rougher than chance makes them."""
    return bool(_heaping(sample))


def _heaping(sample: Sample) -> int:
    """The number of steps at whose multiples they are heaped; 1 if there is none, 0 if unheaped."""
    given = as_given(sample)
    rows = recorded_rows(given)
    if given.resolution or not rows.is_exact or rows.r - len(rows.lower) <= STRAY_TIES * rows.r:
        return 0
    step = _step_of(given)
    centres, counts = _windows(rows, step)
    totals, differences, scores = counts.sum(axis=1), counts @ _WEIGHTS, {}
    for period in _ROUND_NUMBERS:
        is_round = centres % period == 0
        # Up to a period of 4 the windows overlap, and their weights add.
        weights = np.bincount(_OFFSETS % period, _WEIGHTS)[_OFFSETS % period]
        means, excess = totals[is_round].sum() / 5, differences[is_round].sum()
        error = np.sqrt(means * (_WEIGHTS @ weights))
        if excess > max(_CLEAR * error + 6, _ROUGH * 8 * means):
            scores[period] = excess / error
    if scores:
        return max(scores, key=scores.__getitem__) if step else 1
    # For Poisson counts with means m, each term has mean 0, and `pairs` estimates the sum of m^2.
    excess, pairs = np.sum(differences**2 - counts @ _WEIGHTS**2), totals @ (totals - 1) / 25
    lagged = np.convolve(_WEIGHTS, _WEIGHTS)
    least = max(_CLEAR * np.sqrt(2 * pairs * lagged @ lagged), _ROUGH**2 * lagged[4] * pairs)
    return int(excess > least)


def _step_of(sample: Sample) -> float | None:
    rounding = find_rounding(sample)
    return rounding.step if rounding else find_step(recorded_rows(sample).lower)


def _windows(rows: Rows, step: float | None) -> tuple[Integers, Floats]:
    """Points of the grid, and the failures at the five around each.

    They keep clear of the first and the last point, whose cells may be cut short, of a mode that
    may only be sharp, and of large withdrawals. Times on no grid are all far apart.
    """
    spaced = 11 * np.arange(len(rows.lower)) + 1
    points = np.round(rows.lower / step + 0.1).astype(np.int64) if step else spaced
    centres = np.unique(points[:, None] + _OFFSETS)
    centres = centres[(centres > points[0] + 2) & (centres < points[-1] - 2)]
    mode = points[rows.counts.argmax()]
    if rows.counts.max() <= 2 * rows.counts[np.abs(points - mode) == 1].max(initial=0):
        centres = centres[np.abs(centres - mode) > 4]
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
    is_below = (lower == 0) & (upper > 0) & (upper < np.inf)
    may_have_zeros = bool(times[0] == 0 or is_below.any())
    above = _heap_above_limits(rows, is_below, is_moved)
    for direction in ["nearest", *["up"] * bool(times[0]), *["down"] * may_have_zeros]:
        share = DIRECTIONS[direction]
        low = np.maximum(lower - is_moved * share * gaps[places], 0)
        high = upper + is_moved * (1 - share) * gaps[places + 1]
        edge = -1.0 if above is None else high[above]
        is_under = high <= edge * (1 + 1e-9)
        words = "rounded to the nearest" if direction == "nearest" else f"rounded {direction}"
        ends = np.where(is_under, 0, low), np.where(is_under, edge, high)
        readings[words] = Rows.of(*ends, counts, rows.entry)
    if (period := _heaping(sample)) > 1 and (step := _step_of(as_given(sample))):
        # A heap at a round number may draw on all the times around it.
        first = (np.round(lower / step + 0.1) + period // 2) // period * period - period // 2
        is_exact, start = lower == upper, (first - 0.5) * step
        wide = np.where(is_exact, [np.maximum(start, 0), start + period * step], [lower, upper])
        readings[f"in cells of {period * step:g}"] = Rows.of(wide[0], wide[1], counts, rows.entry)
    return readings


def _heap_above_limits(rows: Rows, is_below: Booleans, is_heap: Booleans) -> int | None:
    """The row of the next heap above the detection limits, if both hold enough values to matter.

    A limit may have been applied before the rounding or after it. Either way, the data show how
    many values lie below the top of that heap's cell.
    """
    (times, upper, counts), many = rows.table(), rows.r**0.5
    heaps, limits = np.flatnonzero(is_heap), upper[is_below]
    # One at the first heaps shapes the lower tail however few lie under it, and costs little.
    matters = (tail_sums(counts[is_below] * 1.0) >= many) | (limits <= times[heaps[:2]].max())
    limits = limits[matters & (limits <= times[heaps[-1]])]
    above = heaps[np.searchsorted(times[heaps], limits)]
    above = above[counts[above] >= many]
    return int(above[-1]) if above.size else None
