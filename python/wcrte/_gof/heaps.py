"""Finds ties that one grid does not explain, and the round numbers at which they are heaped."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from wcrte._fitting.unstated_rounding import find_rounding, step_behind_digits
from wcrte._samples.rounding import find_step
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, as_given, recorded_rows
from wcrte._utils.arrays import Booleans, Floats, Integers, tail_sums

STRAY_TIES = 0.05  # as a share of the failures
HEAP = 4  # failures at one time
# A fourth difference takes out the slope and the bend of smooth counts, and leaves their noise.
_OFFSETS, _WEIGHTS = np.arange(-2, 3), np.array([1.0, -4, 6, -4, 1])
_ROUND_NUMBERS = (2, 3, 5, 6, 7, 10, 12, 30, 100, 365)  # of steps, or of lesser heaps
_MONTH = 365.25 / 12  # steps, if they are days
_CLEAR = 3.5  # standard errors; together the tests below flag about 1% of plainly rounded samples
_CLEAR_IF_STATED = 6.0  # it takes more to doubt the word of whoever stated the resolution
_LIKELY = 2.5  # standard errors for their period, since cells that are too wide only cost power
_YEARLY = 2.0  # and for years among months, where chance gives that to 1% of samples
_ROUGH = 0.07  # the least variation of the counts that matters, as a share of them
_FEW_WINDOWS = 20  # so few cannot tell scatter from a sharp bend
_STEADY = 0.1  # the largest jump in the counts that censoring or entry may cause, as a share


@dataclass(frozen=True)
class Heaps:
    """They lie at the multiples of `width`, among times on a grid of `step`. Either may be 0."""

    step: float
    width: float


def find_heaps(sample: Sample) -> Heaps | None:
    """None unless its exact failures' counts on their grid are rougher than chance makes them."""
    given = as_given(sample)
    rows = recorded_rows(given)
    is_exact = rows.lower == rows.upper
    times, counts = rows.lower[is_exact], rows.counts[is_exact] * 1.0
    if counts.sum() - len(times) <= STRAY_TIES * rows.r:
        return None
    rounding = find_rounding(given)
    step = given.resolution or (rounding.step if rounding else find_step(times)) or 0.0
    # Times on no grid are all far apart.
    points = grid_points(times, step) if step else 11 * np.arange(len(times)) + 1
    centres = _centres(points, counts)
    if step:
        centres = centres[_is_steady(rows, centres, step)]
    windows = counts_at(centres[:, None] + _OFFSETS, points, counts)
    scores = [_excess(windows[centres % k == 0], k) for k in _ROUND_NUMBERS]
    scores += [_roughness(windows), step and _at_months(points, counts, 0)]
    if max(scores) <= (_CLEAR_IF_STATED if given.resolution else _CLEAR):
        return None
    period, digit = _period(points, counts, centres), step or 1e-6 * times[-1]
    if is_monthly := bool(step and _at_months(points, counts, period) > _CLEAR):
        spacing, period = _MONTH * step, _period_beside_months(points, counts, centres)
    elif (spacing := _spacing(times, counts, digit)) <= step * (period + 1):
        return Heaps(step, step * period)
    # On a grid of three points for each heap, the first takes the times near it.
    cells = np.round(times / spacing).astype(np.int64)
    is_off = np.abs(times - cells * spacing) > min(1.5 * digit, spacing / 6) + 1e-4 * times
    marks = 3 * cells + is_off
    is_yearly = is_monthly and _extra_share(marks, counts, 3, 12) > _YEARLY
    spacing *= _widened(marks, counts, 3 * (12 if is_yearly else 1), _CLEAR) / 3
    return Heaps(step, spacing if spacing > step * (period - 1) else step * period)


def grid_points(times: Floats, step: float) -> Integers:
    """The midpoint of a class has the number of its lower end."""
    return np.floor(times / step + 0.25).astype(np.int64)


def counts_at(wanted: Integers, points: Integers, counts: Floats) -> Floats:
    later = np.append(tail_sums(counts), 0)
    first, last = (np.searchsorted(points, wanted, side) for side in ("left", "right"))
    return np.asarray(later[first] - later[last])


def _centres(points: Integers, counts: Floats) -> Integers:
    """Of windows of five points.

    They keep clear of the first and the last point, whose cells may be cut short, and of peaks that
    may only be sharp. Unlike a heap, such a peak raises the counts beside it too.
    """
    centres = np.unique(points[:, None] + _OFFSETS)
    centres = centres[(centres > points[0] + 2) & (centres < points[-1] - 2)]
    one, two, three, four = (
        counts_at(points + np.array([[-steps], [steps]]), points, counts) for steps in range(1, 5)
    )
    is_peak = np.all(one - 2 * three > 2 * np.sqrt(one + 4 * three), axis=0)
    mode, shoulders = counts.argmax(), one.max(axis=0)
    is_peak[mode] |= shoulders[mode] >= 3 * np.maximum(three, four)[:, mode].min()  # a cliff
    is_peak &= (counts >= shoulders) & (shoulders >= np.maximum(counts / 2, two.max(axis=0)))
    return np.setdiff1d(centres, points[is_peak, None] + np.arange(-4, 5))


def _is_steady(rows: Rows, centres: Integers, step: float) -> Booleans:
    """Whether units leave, enter and pass their detection limits evenly around each.

    Otherwise the counts jump with the number of units that can give an exact time.
    """
    edges, order = (centres[:, None] + np.arange(-3, 4) - 0.25) * step, np.argsort(rows.upper)
    failed, inexact = (
        np.append(0, np.cumsum(counts[order]))[np.searchsorted(rows.upper[order], edges)]
        for counts in (rows.counts, rows.counts * (rows.lower < rows.upper))
    )
    staying = rows.net_exits(edges)
    at_risk = staying[:, 0] + rows.r - failed[:, 0]
    jumps = np.ptp(np.diff([staying, inexact]), axis=2)
    return np.asarray(np.all(jumps <= _STEADY * np.stack([at_risk, failed[:, -1]]) + HEAP, axis=0))


def _excess(windows: Floats, period: int) -> float:
    """That of their centres, in standard errors; 0 unless it is large enough to matter."""
    # Up to a period of 4 the windows overlap, and their weights add.
    weights = np.bincount(_OFFSETS % period, _WEIGHTS)[_OFFSETS % period]
    means, excess = windows.sum() / 5, np.sum(windows @ _WEIGHTS)
    error = np.sqrt(means * (_WEIGHTS @ weights))
    return float((excess - _WEIGHTS.max()) / error) if excess > _ROUGH * 8 * means else 0


def _roughness(windows: Floats) -> float:
    """Like `_excess`, for all the windows at once.

    For Poisson counts of means m, `excess` has mean 0, and `pairs` estimates the sum of m^2.
    """
    totals, lagged = windows.sum(axis=1), np.convolve(_WEIGHTS, _WEIGHTS)
    excess = np.sum((windows @ _WEIGHTS) ** 2 - windows @ _WEIGHTS**2)
    pairs = totals @ (totals - 1) / 25
    is_large = excess > _ROUGH**2 * lagged[4] * pairs
    return float(excess / np.sqrt(2 * pairs * lagged @ lagged)) if is_large else 0


def _period(points: Integers, counts: Floats, centres: Integers) -> int:
    """The number of steps between the heaps that are furthest apart; 0 if they have none."""
    widest = 0
    while True:
        windows = counts_at(centres[:, None] + _OFFSETS, points, counts)
        scores = {
            k: _among_finer(points, centres, windows, k) for k in _ROUND_NUMBERS if k > widest
        }
        if max(scores.values(), default=0) <= _LIKELY:
            return widest
        widest = _widened(points, counts, max(scores, key=scores.__getitem__), _LIKELY)
        # With these levelled, others can show, as thirties do beside sevens.
        beside = counts_at(points + np.array([[-1], [1]]), points, counts).mean(axis=0)
        counts = np.where(points % widest == 0, beside, counts)


def _widened(points: Integers, counts: Floats, period: int, least: float) -> int:
    """That of the largest heaps among those at this period."""
    scores = {k: _extra_share(points, counts, period, k) for k in _ROUND_NUMBERS}
    best = max(scores, key=scores.__getitem__)
    return _widened(points, counts, period * best, least) if scores[best] > least else period


def _at_months(points: Integers, counts: Floats, period: int) -> float:
    """Like `_excess`, for the three days at each whole month among the 15 around it.

    A month's heap is spread over those by the calendar. Days that hold other heaps are left out.
    """
    months = _MONTH * np.unique(np.round(points / _MONTH))
    months = months[(months > points[0] + 8) & (months < _last_fine(points, 2, 3, 5) - 8)]
    days = np.round(months).astype(np.int64)[:, None] + np.arange(-7, 8)
    # Months can make some number of weeks seem the period, but hardly ten.
    is_real = period > 0 and (period % 7 > 0 or period % 10 == 0)
    others = [k for k in _ROUND_NUMBERS if k == 7 or (is_real and period % k == 0)]
    is_free = np.all(days[..., None] % others, axis=2)
    found = counts_at(days, points, counts) * is_free
    shares = is_free[:, 6:9].sum(axis=1) / np.maximum(is_free.sum(axis=1), 1)
    expected = found.sum(axis=1) * shares
    excess, error = found[:, 6:9].sum(axis=1) - expected, np.sqrt(expected @ (1 - shares))
    # One month alone may hold a cluster of another kind.
    least = max(4 * _ROUGH * expected.sum(), excess.max(initial=0) + error)
    return float((excess.sum() - 1) / error) if excess.sum() > least else 0


def _period_beside_months(points: Integers, counts: Floats, centres: Integers) -> int:
    """Unless the months are levelled, the one that falls on day 365 passes for a year's heap."""
    beside = counts_at(points + np.array([[-4], [4]]), points, counts).mean(axis=0)
    is_month = np.abs(points - _MONTH * np.round(points / _MONTH)) <= 1.5
    period = _period(points, np.where(is_month, beside, counts), centres)
    return period if period % 7 else 0  # the weeks that are left would seem to stand out


def _spacing(times: Floats, counts: Floats, digit: float) -> float:
    """That of heaps which are no round number of steps apart, such as years among days; else 0."""
    usual = ndimage.median_filter(counts, 9, mode="mirror")
    least, towers = HEAP, counts * (counts >= 3 * usual)
    while np.count_nonzero(towers >= least) > 1:  # lesser ties may be chance
        width = step_behind_digits(heaps := times[towers >= least], digit)
        if width and np.median(np.diff(heaps)) < 2.5 * width:  # most of its multiples are not bare
            return width
        least *= 2
    return 0.0


def _last_fine(points: Integers, *periods: int) -> int:
    """Beyond it the grid itself is coarser by one of these, as with significant digits."""
    return int(min(points[points % k > 0].max(initial=0) for k in periods))


def _among_finer(points: Integers, centres: Integers, windows: Floats, period: int) -> float:
    """The `_excess` at the multiples of a period, beside the scatter that it leaves unexplained.

    Irregular heaps fall on round numbers too, so it must also be twice any other's clear excess.
    """
    is_mixed = centres + 2 <= _last_fine(points, period, 10)
    remainders, windows = centres[is_mixed] % period, windows[is_mixed]
    differences, means = windows @ _WEIGHTS, windows.mean(axis=1)
    excess, expected = (np.bincount(remainders, values, 2) for values in (differences, means))
    rivals = excess - _LIKELY * np.sqrt(_WEIGHTS @ _WEIGHTS * expected)
    if excess[0] <= 2 * rivals[1:].max(initial=0):
        return 0
    left = differences - means * excess[remainders] / np.maximum(expected[remainders], 1e-9)
    dispersion = (len(windows) > _FEW_WINDOWS) * left @ left / (_WEIGHTS @ _WEIGHTS * means.sum())
    return float(_excess(windows[remainders == 0], period) / max(dispersion, 1) ** 0.5)


def _extra_share(points: Integers, counts: Floats, period: int, k: int) -> float:
    """By how many standard errors every k-th heap holds more of its cell than the others do.

    Mantel and Haenszel's test is made against the heaps before each and against those after, since
    heaping often grows with time. It leaves out the end cells, and gives 0 as `_excess` does.
    """
    cells = (points + period // 2) // period
    counts = counts * ((cells > cells[0]) & (cells < cells[-1]))
    is_heap, is_round, scores = points % period == 0, cells % k == 0, []
    for side in (-1, 1):
        strata = np.unique(side * cells // k, return_inverse=True)[1]
        total, heaped, in_round, both = (
            np.bincount(strata, counts * kept)
            for kept in (1, is_heap, is_round, is_heap & is_round)
        )
        expected = heaped * in_round / np.maximum(total, 1)
        others = (total - heaped) * (total - in_round) / np.maximum(total**2 - total, 1)
        excess, variance = np.sum(both - expected), expected @ others
        scores.append((excess - 1) / variance**0.5 if excess > max(1, _ROUGH * 4 * variance) else 0)
    return float(min(scores))
