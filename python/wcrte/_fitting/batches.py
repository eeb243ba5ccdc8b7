"""Samples as the batches that families fit."""

import numpy as np

from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._samples.design import Design
from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats

_NEAR_ZERO = -700.0  # on a log axis; the change of variable cancels there, as it does in the limit


def batch_of(family: Family, rows: Rows, unit: float) -> Batch:
    """One sample."""
    exact = slice(None) if rows.is_exact else rows.lower == rows.upper
    spans = slice(0) if rows.is_exact else rows.lower < rows.upper
    failures, right = family.axis(rows.lower[exact], unit), family.axis(rows.survivors, unit)
    lower, counts = rows.lower[spans], rows.counts[exact]
    return Batch(
        np.where(failures > -np.inf, failures, _NEAR_ZERO)[None],
        right[None, right > -np.inf],
        rows.survivor_counts[None, right > -np.inf].astype(float),
        np.where(lower > 0, family.axis(lower, unit), -np.inf)[None],
        family.axis(rows.upper[spans], unit)[None],
        rows.counts[None, spans].astype(float),
        counts.astype(float) if np.any(counts > 1) else None,
    )


def progressive_batch(z: Floats, design: Design) -> Batch:
    """Complete or progressively censored samples, one in each row."""
    withdrawn = design.removals > 0
    return Batch(z, z[:, withdrawn], design.removals[None, withdrawn])
