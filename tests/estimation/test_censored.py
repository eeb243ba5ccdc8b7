"""Estimates from exact failure times with counts, censoring, `age` and `until`."""

import pickle

import numpy as np
import pytest
from scipy import stats

from wcrte import InputError, Sample, Scheme, compare_estimators, estimate, measure, weights

# S is 4/5 from 1, 8/15 from 3 and 4/15 from 5; the last unit leaves at 8.
WORKED = Sample.from_status([1, 2, 3, 5, 8], [1, 0, 1, 1, 0])


@pytest.mark.parametrize(
    ("options", "by_hand"),
    [
        ({}, 4 * 4 / 25 + 8 * 56 / 225),
        ({"until": 8}, 4 * 4 / 25 + 8 * 56 / 225 + 19.5 * 44 / 225),
        ({"until": 4, "weight": 0}, 2 * 4 / 25 + 56 / 225),
        ({"age": 1, "until": 6, "weight": 0}, 2 * 2 / 9 + 2 / 9),
        ({"alpha": 1, "kind": "past", "weight": 0}, 0.4 * np.log(5) + 14 / 15 * np.log(15 / 7)),
        ({"until": 0.5}, 0),
    ],
)
def test_a_case_worked_by_hand(options, by_hand):
    result = estimate(WORKED, **options)
    assert result.value == pytest.approx(by_hand)
    assert (result.estimator, result.upper_limit) == ("kaplan_meier", options.get("until", 5))
    assert result.range == (result.value, result.value)
    assert pickle.loads(pickle.dumps(result)).to_dict()["value"] == result.value


def test_greenwoods_error_by_hand():
    pulls = np.array([2 * (1 - 8 / 5) * 4 / 5, 2 * (1 - 16 / 15) * 8 / 15])
    variance = pulls.sum() ** 2 / (5 * 4) + pulls[1] ** 2 / (3 * 2)
    assert estimate(WORKED, weight=0).standard_error == pytest.approx(variance**0.5)


@pytest.mark.parametrize("estimator", ["empirical", "kaplan_meier"])
@pytest.mark.parametrize("removed", [0, 3])
@pytest.mark.parametrize("options", [{}, {"alpha": 0.8, "kind": "past", "age": 2, "until": 7.5}])
def test_counts_give_what_their_units_give(estimator, removed, options, rng):
    """Past 10,000 failures the counts are no longer expanded.

    The million come first, so that few are left to resample after `age`, and each of those counts.
    """
    times, counts = np.arange(1.0, 11), [10**6, *rng.integers(1, 6, 9)]
    sample = Sample.from_status(
        np.tile(times, 2), np.repeat([1, 0], 10), counts=[*counts, *[removed] * 10]
    )
    listed = estimate(sample.times, scheme=sample.scheme, estimator=estimator, **options)
    counted = pickle.loads(pickle.dumps(estimate(sample, estimator=estimator, **options)))
    assert counted.scheme is None

    def numbers(found):
        ends = found.confidence_interval(method="smoothed" if options else "auto", rng=1)
        return found.value, found.standard_error, *ends, *found.confidence_interval(rng=1)

    assert numbers(counted) == pytest.approx(numbers(listed), rel=1e-7)
    assert (counted.positions, counted.upper_limit) == (listed.positions, listed.upper_limit)


def test_more_units_than_memory_holds():
    sample = Sample.from_status([1, 2, 3, 3], [1, 1, 1, 0], counts=[10**11] * 4)
    result = estimate(sample, weight=0)
    assert result.value == pytest.approx(3 / 16 + 1 / 4)
    assert result.confidence_interval() == pytest.approx((7 / 16, 7 / 16), rel=1e-5)


def test_a_long_sample_is_summed_in_blocks(rng):
    x = np.sort(rng.exponential(size=70_000))
    # The influence of each value, whose mean square is n times the variance.
    influence = np.append(0, np.cumsum(np.diff(x) * (2 * np.arange(1, len(x)) / len(x) - 1)))
    assert estimate(x, weight=0).standard_error == pytest.approx(influence.std() / len(x) ** 0.5)


@pytest.mark.parametrize("estimator", ["empirical", "vasicek", "lstat", "unbiased"])
def test_age_and_until_select_and_cut_the_values(estimator, rng):
    x = rng.exponential(size=(3, 40))
    batch = estimate(x, axis=1, age=0.3, until=2, estimator=estimator)
    each = [estimate(np.minimum(row[row > 0.3], 2), estimator=estimator) for row in x]
    for result in (batch, pickle.loads(pickle.dumps(batch))):
        assert result.value == pytest.approx([one.value for one in each])
        assert result.standard_error == pytest.approx([one.standard_error for one in each])
        assert result.confidence_interval(method="asymptotic").low == pytest.approx(
            [one.confidence_interval(method="asymptotic").low for one in each]
        )


@pytest.mark.parametrize(
    ("options", "name"),
    [({"alpha": 1, "weight": 0}, "CRE"), ({"alpha": 3, "weight": 0.5, "kind": "past"}, "WCPTE")],
)
def test_estimates_approach_the_measure(options, name, rng):
    x, ends = rng.weibull(2, 50_000), rng.uniform(0, 3, 50_000)
    options |= {"age": 0.4, "until": 1.5}
    result = estimate(Sample.from_status(np.minimum(x, ends), x <= ends), **options)
    truth = measure(stats.weibull_min(2), **options)
    assert result.value == pytest.approx(truth, abs=4 * result.standard_error)
    assert result.standard_error < truth / 100
    assert repr(result).startswith(name)
    assert "at age 0.4 up to 1.5" in repr(result)


def test_kaplan_meier_under_a_scheme(censored_fluid):
    rows = censored_fluid.to_frame()
    status = np.isfinite(rows["upper"])
    same = Sample.from_status(rows["lower"], status, counts=rows["count"], censoring="random")
    result = estimate(censored_fluid, estimator="kaplan_meier")
    assert result.value == pytest.approx(estimate(same).value)
    assert result.standard_error == pytest.approx(estimate(same).standard_error)
    assert weights(6, estimator="kaplan_meier") == pytest.approx(weights(6))
    assert "kaplan_meier" not in set(compare_estimators(5, "exponential")["estimator"])


def test_a_scheme_of_zeros_keeps_its_note():
    x, zeros = np.arange(1.0, 21), Scheme("0*20")
    assert "No unit was withdrawn" in estimate(x, scheme=zeros).notes[-1]
    assert estimate(x, scheme=zeros, estimator="kaplan_meier").notes == ()


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (WORKED, {"until": 9}, "say nothing of the lifetimes beyond 8"),
        (WORKED, {"until": np.inf}, "beyond 8"),
        ([1, 2, 3], {"scheme": "0,0,4", "until": 4}, "beyond 3"),
        (WORKED, {"age": 5}, "no failure after the `age` of 5"),
        ([1, 2, 3], {"age": 2}, "1 failure.* after the `age`"),
        (WORKED, {"age": 3, "until": 2}, "later than `age`"),
        (WORKED, {"estimator": "vasicek"}, "needs a complete or progressively.*random"),
        (WORKED, {"window": 2}, "empirical estimator has none"),
        (WORKED, {"untill": 2}, "no argument 'untill'"),
        (Sample.from_status([1, 2], [0, 0]), {}, "no failure"),
        ([1e40, 2e40], {"weight": 9}, "Change the unit"),
    ],
)
def test_refusals_name_the_cause(x, options, message):
    with pytest.raises(InputError, match=message):
        estimate(x, **options)


def test_until_may_pass_a_curve_that_has_reached_zero():
    sample = Sample.from_status([1, 2, 3, 5], [1, 0, 1, 1])
    assert estimate(sample, until=1e300).value == estimate(sample).value
    assert estimate(sample, until=np.inf).upper_limit is None
