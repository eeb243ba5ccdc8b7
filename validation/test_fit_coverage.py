"""A quick subset of the study of the intervals of fits."""

import numpy as np
import pytest
from scipy import stats

from validation.fit_coverage import Case, outcomes


def test_intervals_cover():
    """With 30 failures they cover about 0.94. This accepts 0.92 to 0.96."""
    covers, has_note = outcomes(Case("weibull", "random", 50, 0.6), 1000, seed=1)
    low, high = np.divide(stats.binom.interval(0.99, 1000, 0.94), 1000)
    assert covers.mean(axis=0) == pytest.approx((low + high) / 2, abs=(high - low) / 2)
    assert covers.shape == (1000, 5)
    assert not has_note.any()


def test_the_measure_is_covered_where_the_region_bends():
    """Rays from the maximum alone cover two thirds of these."""
    covers, has_note = outcomes(Case("gengamma", "type-I", 200, 0.1), 50, seed=1)
    assert np.sum(covers[:, -1] == 0) <= stats.binom.isf(0.01, len(covers), 0.05)
    assert has_note[:, -1].sum() == len(covers) > 25
