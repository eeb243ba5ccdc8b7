"""Plans, and the samples that are drawn under them."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from tests.reference import binomial_bound, dkw_bound
from wcrte import InputError, Plan, Sample, Scheme
from wcrte._censoring.cohorts import Cohorts, FailureCount
from wcrte._censoring.inferred import inferred_plan
from wcrte._censoring.sampling import Truth
from wcrte._distributions.continuous import Continuous
from wcrte._samples.sample import rows_of

EXPONENTIAL = Truth(Continuous("exponential"))


def test_a_limit_stops_the_test():
    sample = Plan(10**7, limit=0.001).sample("exponential", rng=1)
    failing = -math.expm1(-0.001)
    assert (sample.n, sample.censoring) == (10**7, "type_i")
    assert sample.r / 10**7 == pytest.approx(failing, abs=binomial_bound(failing, 10**7))
    assert stats.kstest(sample.times, stats.truncexpon(0.001).cdf).statistic < dkw_bound(sample.r)


def test_random_censoring_is_the_lesser_of_two_times():
    sample = Plan(20_000, censoring_times=stats.expon(scale=2)).sample("exponential", rng=1)
    assert sample.r / 20_000 == pytest.approx(2 / 3, abs=binomial_bound(2 / 3, 20_000))
    assert stats.kstest(sample.times, stats.expon(scale=2 / 3).cdf).statistic < dkw_bound(sample.r)


@pytest.mark.parametrize(
    "plan",
    [
        Plan(20_000, inspections=[0.3, 1, 2]),
        Plan(20_000, resolution=0.7),
        Plan(20_000, resolution=0.1, rounding="up", limit=2),
        Plan(20_000, resolution=1, rounding="down"),
    ],
    ids=repr,
)
def test_each_interval_holds_its_share(plan):
    for lower, upper, count in plan.sample("exponential", rng=1).to_frame().to_numpy():
        share = math.exp(-lower) - math.exp(-upper)
        assert count / 20_000 == pytest.approx(share, abs=binomial_bound(share, 20_000))


def test_a_failed_unit_draws_its_censoring_time_from_the_later_ones(rng):
    # The censoring times' Kaplan-Meier curve puts 1/4 on 2, 3/8 on 4, and 3/8 beyond the last.
    rows = rows_of(Sample.from_status([1, 2, 3, 4, 5], [1, 0, 1, 0, 1]))
    _, sizes = Cohorts.of(rows, np.inf).draw(np.zeros(3), 40_000, rng, FailureCount())
    expected = [1 + 1 / 4, 1 + 3 / 8 + 1 / 2, 3 / 8 + 1 / 2 + 1]
    assert sizes.mean(axis=0) == pytest.approx(expected, abs=4.5 * 0.7 / 200)


def test_censoring_times_inside_a_cell_keep_their_share_of_the_units():
    """The counts are the expected ones of two cohorts of a million, censored at 0.1 and at 2."""
    edges, size = np.arange(0, 2.5, 0.5), 10**6
    failed = -np.diff(np.exp(-edges)) + [-math.expm1(-0.1), 0, 0, 0]
    counts = np.round(size * np.append(failed, np.exp([-0.1, -2]))).astype(int)
    ends = np.append(edges[:-1], [0.1, 2]), np.append(edges[1:], [np.inf, np.inf])
    plan = inferred_plan(Sample.from_intervals(*ends, counts=counts)).near(EXPONENTIAL)
    # Each of the six counts is rounded to a whole number.
    assert plan.cohorts.mean_sizes() == pytest.approx([size, size], abs=3)


def test_failures_given_their_total_follow_the_conditional_law(rng):
    sizes, cdf = np.array([30, 20, 10]), np.array([0.03, 0.1, 0.25])
    splits = np.array([d for d in itertools.product(range(6), repeat=3) if sum(d) == 5])
    chances = stats.binom.pmf(splits, sizes, cdf).prod(axis=1)
    failed, alive = Cohorts.fixed(np.arange(1.0, 4), sizes).draw(cdf, 40_000, rng, FailureCount(5))
    assert np.all(failed.sum(axis=1) == 5)
    assert np.all(failed + alive == sizes)
    # It is exact for rare failures only; 0.03 is 3% of a standard deviation, and 5 standard errors.
    assert failed.mean(axis=0) == pytest.approx(chances @ splits / chances.sum(), abs=0.03)


@pytest.mark.parametrize(("n", "chance", "fewest"), [(20, 0.004, 2), (300, 0.01, 8), (6, 0.5, 5)])
def test_enough_failures_follow_the_truncated_binomial(n, chance, fewest, rng):
    cohort, law = Cohorts.fixed(np.ones(1), np.array([n])), stats.binom(n, chance)
    failed, _ = cohort.draw(np.array([chance]), 40_000, rng, FailureCount(fewest=fewest))
    assert failed.min() == fewest
    beyond = law.sf(fewest) / law.sf(fewest - 1)
    assert np.mean(failed > fewest) == pytest.approx(beyond, abs=binomial_bound(beyond, 40_000))


@pytest.mark.parametrize("rounding", ["up", "down", "nearest"])
def test_a_survivor_of_a_rounded_plan_has_lasted_until_its_time(rounding):
    plan = Plan(40_000, censoring_times=stats.uniform(0, 4), resolution=1, rounding=rounding)
    sample = plan.sample("exponential", rng=1)
    shift = {"up": 0.5, "down": -0.5, "nearest": 0}[rounding]
    for time, _, count in sample.to_frame().query("upper == inf").to_numpy():
        share = np.ptp(stats.uniform(0, 4).cdf(time - shift + np.array([-0.5, 0.5]))) / np.exp(time)
        assert count / 40_000 == pytest.approx(share, abs=binomial_bound(share, 40_000))


def test_replicates_of_staggered_cohorts_fill_each_cell_as_expected(rng):
    sample = Sample.from_intervals(
        [0, 1, 2, 2, 3], [1, 2, 3, np.inf, np.inf], counts=[1, 1, 1, 10**4, 2 * 10**4]
    )
    plan = inferred_plan(sample).near(EXPONENTIAL)
    (batch,) = plan.draw(EXPONENTIAL, 400, rng, FailureCount())
    expected = -np.diff(np.exp(-np.arange(4.0))) * [30_003, 30_003, 20_002]
    assert batch.interval_counts.mean(axis=0) == pytest.approx(expected, abs=4.5 * 85 / 20)
    assert np.all(batch.units == 30_003)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Plan(Scheme("1,2"), limit=3), "leave `limit` out"),
        (lambda: Plan(9, inspections=[2, 1]), "rising"),
        (lambda: Plan(9, inspections=[1], resolution=1), "not both"),
        (lambda: Plan(9, limit=0), "greater than 0"),
        (lambda: Plan(9, censoring_times=stats.norm()), "non-negative"),
        (lambda: Plan(9, rounding="up"), "`resolution`"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        make()
