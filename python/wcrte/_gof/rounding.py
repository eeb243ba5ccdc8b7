"""Tied times on a grid, taken as rounded without being asked."""

import math
from collections.abc import Sequence

import numpy as np

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._fitting.fits import fit_family
from wcrte._gof.hypothesis import Null
from wcrte._samples.rounding import DIRECTIONS, find_step, has_many_ties
from wcrte._samples.sample import Sample, noted, recorded_rows, rounded, rounding_of, rows_of
from wcrte._utils.errors import FitError, InputError

# In log-likelihood. Rounding to the nearest is assumed unless the data clearly prefer another way.
_CLEAR_PREFERENCE = 2.0


def as_rounded(sample: Sample, nulls: Sequence[Null]) -> Sample:
    """The sample itself, or with a resolution and a note if it has many ties on a grid.

    A wrong direction looks like a wrong model near 0, so the hypotheses get the benefit of the
    doubt.
    """
    rows = recorded_rows(sample)
    step = find_step(rows.lower) if sample.resolution is None and has_many_ties(rows) else None
    if step is None:
        return sample
    # Without a time of 0, rounding down differs from rounding to the nearest only by a small shift.
    ways = [way for way in DIRECTIONS if way != ("up" if rows.lower[0] == 0 else "down")]
    try:
        nearest, other = (rounded(sample, step, way) for way in ways)
    except InputError:  # a grid too fine to matter
        return sample
    is_other = _best_loglik(other, nulls) > _best_loglik(nearest, nulls) + _CLEAR_PREFERENCE
    chosen = other if is_other else nearest
    return noted(
        chosen,
        f"Many times are tied and all lie on a grid, so they are tested as {rounding_of(chosen)}"
        f"{', which fits clearly better than to the nearest' if is_other else ''}. The data cannot "
        "show the direction for certain; give `resolution` and `rounding` with the sample to set "
        "them.",
    )


def _best_loglik(sample: Sample, nulls: Sequence[Null]) -> float:
    best = -math.inf
    for null in nulls:
        if isinstance(null, Continuous):
            rows = rows_of(sample)
            lower, upper = null.hazard(rows.lower), null.hazard(rows.upper)
            with np.errstate(divide="ignore", invalid="ignore"):
                cells = rows.counts @ (np.log(cdf_at(upper - lower)) - lower)
            best = max(best, float(cells - rows.survivor_counts @ null.hazard(rows.survivors)))
            continue
        try:
            best = max(best, fit_family(null, sample).loglik)
        except FitError:
            continue
    return best
