"""Quick subsets of the long studies."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest
from scipy import stats

import wcrte
from validation import (
    accuracy,
    calibration,
    calibration_plans,
    coverage,
    field_records,
    group_size,
    spline,
)
from validation.life_tests import LifeTest

DESIGNS = [text for texts in calibration.DESIGNS.values() for text in texts]
CASES = list(zip(calibration.NULLS, cycle(DESIGNS)))


@pytest.mark.parametrize(("null", "removals"), CASES)
def test_size(null, removals):
    low, high = calibration.allowed_range(600, cells=6 * len(CASES))
    for name, size in calibration.sizes(null, removals, 600, seed=1).items():
        assert low <= size <= high, name


@pytest.mark.filterwarnings("ignore:One grid does not explain")  # by chance, in 1 sample of 1,000
@pytest.mark.parametrize(
    "name", ["Weibull, random, 8 of 600 fail", "Exponential, rounded up to 1, n = 200"]
)
def test_size_under_other_plans(name):
    """It accepts up to 0.075. A single statistic may be cautious, but a combination may not."""
    trials = 800
    sizes = calibration_plans.sizes(name, trials, seed=1)
    assert max(sizes.values()) * trials <= stats.binom.isf(1e-2 / len(sizes), trials, 0.05)
    combined = [sizes[test] for test in calibration_plans.COMBINED]
    assert min(combined) * trials >= stats.binom.ppf(1e-3, trials, 0.05)


@pytest.mark.parametrize(
    "design",
    [
        ("Monthly cohorts", "up", 20_000),
        ("A fixed end", "down", 20_000),
        ("Random losses", "up", 20_000),
    ],
    ids=str,
)
def test_field_records_keep_their_family_and_are_covered(design):
    """Read in a wrong direction, or the last in one alone, most are rejected or missed."""
    trials = 15
    size, *covered = field_records.rates(design, trials, trials, seed=1)
    assert max(size, 1 - min(covered)) * trials < stats.binom.isf(1e-3, trials, 0.05) + 0.5


def test_the_size_check_catches_the_plug_in_test():
    samples = np.random.default_rng(1).exponential(size=(600, 19))
    plugged = stats.expon.cdf(samples / samples.mean(axis=1, keepdims=True))
    size = np.mean([wcrte.uniformity_test(u).pvalue <= 0.05 for u in plugged])
    assert size < calibration.allowed_range(600, cells=6 * len(CASES))[0]


@pytest.mark.parametrize(
    ("table", "truth"),
    [("whole", "exponential"), ("fixed", "uniform"), ("last", "Weibull(2)")],
)
def test_default_interval_covers(table, truth):
    case = coverage.TABLES[table][0]
    ends = coverage.relative_ends(replace(case, methods=("auto",), trials=1000), truth, seed=1)
    assert coverage.coverage_of(ends)[0] == pytest.approx(0.95, abs=4 * (0.95 * 0.05 / 1000) ** 0.5)


def test_the_coverage_check_catches_the_normal_interval():
    case = coverage.Case(LifeTest(30), ("log",), 500)
    assert coverage.coverage_of(coverage.relative_ends(case, "exponential", seed=1))[0] < 0.88


@pytest.mark.parametrize("case", [group_size.CASES[2], group_size.CASES[6]])
def test_group_pvalues_are_uniform(case):
    assert stats.kstest(group_size.pvalues(case, 250, seed=1), "uniform").pvalue > 1e-3


@pytest.mark.parametrize("place", [0, 4, 7])
def test_one_population_recorded_in_two_ways_is_not_told_apart(place):
    """With Turnbull's curve taken at its word, these are rejected a fifth of the time or more."""
    found = group_size.pvalues(group_size.IN_INTERVALS[place], 120, seed=1)
    assert len(found) == 120
    assert np.mean(found <= 0.05) <= group_size.HIGHEST_IN_INTERVALS


@pytest.mark.parametrize(
    ("draw", "seed"),
    [*((accuracy.random_case, seed) for seed in range(4)), (accuracy.random_member, 4)],
)
def test_exact_law_against_quasi_monte_carlo(draw, seed):
    case = draw(np.random.default_rng(seed), 5, 6)
    reported, gap, noise = accuracy.check_exact(*case)
    assert reported <= 1e-6
    assert gap <= reported + 6 * noise


@pytest.mark.parametrize("design", ["visits", "limits"])
def test_size_of_the_spline_test(design):
    """With a degree of freedom too few it would be 0.14, and with one too many 0.02."""
    low, high = stats.binom.interval(0.99, 500, 0.05)
    assert low <= 500 * spline.size(design, 30, "weibull", trials=500) <= high


def test_auto_keeps_its_size_on_two_significant_digits():
    """Taken as plainly rounded, a fifth of these samples are rejected."""
    assert spline.size_of_auto("Two significant digits", 200, trials=100)[0] <= 0.1


def test_departure_seldom_tells_a_tail_backwards():
    _, backwards, right = spline.departures("Weibull(2)", 100, trials=40)
    assert backwards < 0.05 < 0.5 < right
