"""Ties in one group that another group shows to be rounding, or inspections, that nobody stated."""

import numpy as np

from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled, rows_of

# Beside so many ties, a point of a grid is seldom empty by chance, and so many points hardly ever.
_HEAP = 4
_IN_GAPS = 0.1  # the share of failures in gaps that is well past chance, which gives about 0.02


def is_coarser(rows: Rows, theirs: Rows, start: float = 0.0) -> bool:
    """Whether failures, given as exact, are heaped beside gaps in which another group's lie.

    The units were watched from the age `start`.
    """
    if not rows.is_exact:
        return False
    edges, is_heap = np.concatenate([[start], rows.lower, [rows.last]]), rows.counts >= _HEAP
    # The margin is for times that differ only in their last digits.
    starts, ends = edges[:-1] * (1 + 1e-9), edges[1:] * (1 - 1e-9)
    alongside = theirs.counts @ ((theirs.lower <= rows.last) & (theirs.upper >= start))
    for is_beside in (np.append(is_heap, False), np.append(False, is_heap)):
        is_gap = is_beside & (starts < ends)
        places = np.searchsorted(ends[is_gap], theirs.lower, "right")
        is_inside = np.searchsorted(starts[is_gap], theirs.upper) > places
        are_many = theirs.counts @ is_inside > _IN_GAPS * alongside
        if are_many or np.bincount(places[is_inside]).max(initial=0) >= _HEAP:
            return True
    return False


def readings_of_ties(sample: Sample, others: list[Sample]) -> list[Sample]:
    """With each failure anywhere back to the time before, and anywhere on to the next time.

    The outer cells are as wide as the next, but a first heap reaches back as far as any group's
    failures do. Survivors inside cells move to an end, as in a rounded sample's curve.
    """
    rows, readings = rows_of(sample), []
    assert rows.entry is None
    times, left, counts = rows.lower, rows.survivors, np.append(rows.counts, rows.survivor_counts)
    gaps = np.diff(times if len(times) > 1 else np.append(times, rows.last))
    start = times[0] - gaps[0]
    if rows.counts[0] >= _HEAP:
        start = min(start, *(rows_of(other).lower.min() for other in others))
    for edges in (np.append(max(start, 0), times), np.append(times, times[-1] + gaps[-1])):
        nearest = edges[np.searchsorted((edges[:-2] + edges[1:-1]) / 2, left)]
        # Those that outlived the last failure still do, and no others, so the curve ends as it did.
        moved = np.where(left < times[-1], nearest, np.maximum(left, edges[-1]))
        # A cell from 0 would hold the failures at 0 too, and Turnbull's curve would merge them.
        lower = np.append(np.maximum(edges[:-1], 1e-9 * edges[1:]), moved)
        upper = np.append(edges[1:], np.full(len(left), np.inf))
        readings.append(assembled(Rows.of(lower, upper, counts)))
    return readings
