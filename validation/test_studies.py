"""Quick subsets of the long studies."""

from itertools import cycle

import numpy as np
import pytest
from scipy import stats

import wcrte
from validation import accuracy, calibration, coverage

DESIGNS = [text for texts in calibration.DESIGNS.values() for text in texts]
CASES = list(zip(calibration.NULLS, cycle(DESIGNS)))


@pytest.mark.parametrize(("null", "removals"), CASES)
def test_size(null, removals):
    low, high = calibration.allowed_range(600, cells=6 * len(CASES))
    for name, size in calibration.sizes(null, removals, 600, seed=1).items():
        assert low <= size <= high, name


def test_the_size_check_catches_the_plug_in_test():
    samples = np.random.default_rng(1).exponential(size=(600, 19))
    plugged = stats.expon.cdf(samples / samples.mean(axis=1, keepdims=True))
    size = np.mean([wcrte.uniformity_test(u).pvalue <= 0.05 for u in plugged])
    assert size < calibration.allowed_range(600, cells=6 * len(CASES))[0]


@pytest.mark.parametrize(("truth", "target"), coverage.TARGETS.items())
def test_default_interval_covers(truth, target):
    assert target <= coverage.covered(truth, 30, "auto", 1500, seed=1) < 0.98


def test_censored_interval_covers():
    found = coverage.covered("Weibull(2)", "0*9,10", "auto", 500, seed=1)
    assert found == pytest.approx(0.95, abs=4 * (0.95 * 0.05 / 500) ** 0.5)


@pytest.mark.parametrize("seed", range(4))
def test_exact_law_against_quasi_monte_carlo(seed):
    case = accuracy.random_case(np.random.default_rng(seed), 5, 6)
    reported, gap, noise = accuracy.check_exact(*case)
    assert reported <= 1e-6
    assert gap <= reported + 6 * noise
