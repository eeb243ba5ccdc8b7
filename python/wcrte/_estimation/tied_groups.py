"""Ties in one group that another group shows to be rounding, or inspections, that nobody stated."""

import numpy as np

from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled, rows_of

# An empty stretch between two times with so many failures each is hardly chance.
_HEAP = 4
_IN_GAPS = 0.1  # the share of another group's failures that must lie in such stretches


def is_coarser(sample: Sample, other: Sample) -> bool:
    """Whether its failures, given as exact, are heaped on times between which the other's lie."""
    rows, theirs = rows_of(sample), rows_of(other)
    if not rows.is_exact:
        return False
    is_gap = (rows.counts[:-1] >= _HEAP) & (rows.counts[1:] >= _HEAP)
    # The margin lets times that were computed differ in their last digits.
    starts, ends = rows.lower[:-1][is_gap] * (1 + 1e-9), rows.lower[1:][is_gap] * (1 - 1e-9)
    meets_gap = np.searchsorted(starts, theirs.upper) > np.searchsorted(ends, theirs.lower, "right")
    return bool(theirs.counts @ meets_gap >= _IN_GAPS * theirs.r)


def readings_of_ties(sample: Sample) -> list[Sample]:
    """With each failure anywhere back to the time before, and anywhere on to the next time.

    Survivors inside those cells move to the nearer end, as in a rounded sample's curve.
    """
    rows = rows_of(sample)
    times, left, readings = rows.lower, rows.survivors, []
    for edges in (np.append(0, times), np.append(times, 2 * times[-1] - times[-2])):
        nearest = edges[np.searchsorted((edges[:-1] + edges[1:]) / 2, left)]
        lower = np.append(edges[:-1], np.where(left < edges[-1], nearest, left))
        upper = np.append(edges[1:], np.full(len(left), np.inf))
        counts = np.append(rows.counts, rows.survivor_counts)
        readings.append(assembled(Rows.of(lower, upper, counts)))
    return readings
