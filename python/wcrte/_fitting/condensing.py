"""A large sample as a few weighted points that have nearly the same likelihood.

The times are cut into narrow bins, and each bin becomes the two points that share its count and its
first three moments. The error is then of the fourth order in the width of a bin.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from wcrte._families.batch import Batch
from wcrte._utils.arrays import Floats

_BINS = 300  # by rank, and as many again by width
_MANY = 8 * _BINS


def condensed(batch: Batch) -> Batch:
    """For one sample with sorted times. A small one is returned as it is."""
    if batch.exact.size > _MANY:
        exact, counts = _two_point_rules(batch.exact[0], batch.exact_counts)
        batch = replace(batch, exact=exact[None], exact_counts=counts)
    if batch.right.size > _MANY:
        right, counts = _two_point_rules(batch.right[0], batch.right_counts[0])
        batch = replace(batch, right=right[None], right_counts=counts[None])
    return batch


def _two_point_rules(z: Floats, counts: Floats | None) -> tuple[Floats, Floats]:
    # Bins thin out to single times at both ends, where a support may stop.
    ranks = len(z) * special.expit(np.linspace(-1, 1, _BINS) * np.log(len(z)))
    widths = np.searchsorted(z, np.linspace(z[0], z[-1], _BINS))
    starts = np.unique(np.concatenate([[0, 1], ranks.astype(int), widths]).clip(0, len(z) - 1))
    weights = np.ones(len(z)) if counts is None else counts
    sizes, units = np.diff(starts, append=len(z)), np.add.reduceat(weights, starts)
    offsets = z - np.repeat(z[starts], sizes)
    means = np.add.reduceat(weights * offsets, starts) / units
    offsets -= np.repeat(means, sizes)
    squares = weights * offsets**2
    variances = np.add.reduceat(squares, starts) / units
    skews = np.add.reduceat(squares * offsets, starts) / units / np.maximum(2 * variances, 1e-300)
    reach = np.sqrt(skews**2 + variances)
    tilt, middle = skews / np.maximum(reach, 1e-300), z[starts] + means + skews
    points = np.column_stack([middle - reach, middle + reach])
    return points.ravel(), (np.column_stack([1 + tilt, 1 - tilt]) * units[:, None] / 2).ravel()
