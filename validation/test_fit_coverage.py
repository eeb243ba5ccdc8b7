"""A quick subset of the study of the intervals of fits."""

import math

import pytest

from validation.fit_coverage import Case, coverage


@pytest.mark.parametrize(
    "case", [Case("weibull", "random", 60, 0.6, 120), Case("weibull", "inspected", 100, 0.9, 60)]
)
def test_intervals_cover(case):
    found, fitted = coverage(case, seed=1)
    assert fitted == case.trials
    assert min(found.values()) >= 0.95 - 3.5 * math.sqrt(0.95 * 0.05 / fitted)
    assert min(found.values()) < 1
