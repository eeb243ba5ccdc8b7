"""Curves, estimates and comparisons of samples whose units enter late."""

import pickle
import re

import numpy as np
import pytest
from scipy import integrate, stats

from wcrte import AccuracyWarning, InputError, Sample, compare_groups, estimate, fit
from wcrte._samples.curves import survival_curve, usable_age

# At risk: 4 at age 4, where the last unit only enters; 4 at 5; 2 at 7; 1 at 9.
SMALL = Sample.from_status([4, 5, 6, 7, 9], [1, 1, 0, 1, 1], entry=[2, 2, 2, 2, 4])
LATER = 20 + np.arange(1, 31.0)


def beside_later(times, status, entry, start=20):
    """Some rows, and thirty units that enter at `start` and fail after 20."""
    columns = ([*times, *LATER], [*status, *[1] * 30], [*entry, *[start] * 30])
    return Sample.from_status(*columns[:2], entry=columns[2])


def named_age(message):
    return float(re.search(r"`age` of (\S+) or more", str(message))[1])


def test_the_curve_and_the_estimate_of_a_worked_case():
    curve, heights = survival_curve(SMALL), np.array([3 / 4, 9 / 16, 9 / 32])
    assert (curve.start, curve.at_risk.tolist()) == (2, [4, 4, 2, 1])
    assert curve.survival == pytest.approx([*heights, 0])
    result = estimate(SMALL, weight=0)
    assert result.value == pytest.approx([1, 2, 2] @ (heights * (1 - heights)))
    pulls = np.cumsum(([1, 2, 2] * heights * (1 - 2 * heights))[::-1])[::-1]
    assert result.standard_error**2 == pytest.approx(pulls**2 @ [1 / 12, 1 / 12, 1 / 2])
    assert result.age == 2
    assert "at age 2" in repr(result)
    assert "watched before 2" in result.notes[0]
    again = pickle.loads(pickle.dumps(result))
    assert again.to_dict() == result.to_dict()
    assert tuple(again.confidence_interval(rng=1)) == tuple(result.confidence_interval(rng=1))


def test_a_later_age_conditions_and_an_earlier_one_is_refused():
    assert estimate(SMALL, weight=0, age=4.5).value == pytest.approx(2 * 3 / 16 + 2 * 15 / 64)
    for age in (0, 1.9):
        with pytest.raises(InputError, match="no unit was watched before 2"):
            estimate(SMALL, age=age)
    with pytest.raises(InputError, match="starts at 2"):
        estimate(SMALL, until=2)


def test_one_age_of_entry_gives_the_ordinary_estimate_at_that_age():
    late, usual = estimate(Sample.from_status(LATER, [1] * 30, entry=20)), estimate(LATER, age=20)
    assert (late.age, late.upper_limit) == (20, None)
    found, expected = ([one.value, *one.confidence_interval(rng=1)] for one in (late, usual))
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("last", "status"), [(5, 0), (5, 1), (20 / 3, 1)], ids=["gap", "zero", "zero at an entry"]
)
def test_an_early_end_of_the_risk_set_is_refused_with_an_age_that_works(last, status):
    sample = beside_later([3, last], [1, status], [1, 1], start=20 / 3)
    for until in (None, 30):
        with pytest.raises(InputError, match="No unit is left at risk") as refusal:
            estimate(sample, until=until)
    assert named_age(refusal.value) == usable_age(sample) == 20 / 3
    assert estimate(sample, age=20 / 3).value == pytest.approx(estimate(LATER).value)
    assert estimate(sample, weight=0, until=5).value == pytest.approx(2 / 4)


def test_a_late_gap_ends_the_curve():
    sample = beside_later([70], [1], [60])
    with pytest.warns(AccuracyWarning, match="leaves them out"):
        result = estimate(sample)
    assert (result.value, result.upper_limit) == (pytest.approx(estimate(LATER).value), 50)
    with pytest.raises(InputError, match="`until` of at most 50"):
        estimate(sample, until=65)


@pytest.mark.parametrize("first", [19, 40], ids=["a large step", "a long wait"])
def test_few_at_risk_early_on_give_a_warning_with_an_age_that_works(first):
    sample = beside_later([first, 45], [1, 1], [1, 1])
    with pytest.warns(AccuracyWarning, match="Few units") as caught:
        result = estimate(sample)
    assert str(caught[0].message) in result.notes
    assert named_age(caught[0].message) == usable_age(sample) == 20
    assert estimate(sample, age=20).notes == ()


def test_no_age_is_named_that_would_leave_no_failure():
    sample = Sample.from_status([2, 6, 6], [1, 0, 0], counts=[1, 1, 40], entry=[1, 1, 3])
    with pytest.warns(AccuracyWarning, match=r"far off\.$"):
        assert estimate(sample).age == usable_age(sample) == 1


def test_what_does_not_apply_is_refused():
    inspected = Sample.from_intervals([2, 3, 5], [4, 6, None], entry=[1, 2, 2])
    for sample in (inspected, Sample(SMALL, resolution=1)):
        with pytest.raises(InputError, match="Fit a family"):
            estimate(sample)
        with pytest.raises(InputError, match=r"Group 'B'.*Fit a family"):
            compare_groups({"A": LATER, "B": sample})
    with pytest.raises(InputError, match="late entry"):
        estimate(SMALL, estimator="vasicek")
    for method in ("bootstrap", "fitted"):
        with pytest.raises(InputError, match="late entry"):
            estimate(SMALL).confidence_interval(method=method)


@pytest.mark.filterwarnings("ignore:Few units")
def test_auto_covers_where_greenwood_alone_does_not():
    rng, model, hits = np.random.default_rng(1), stats.weibull_min(6), []
    for _ in range(100):
        entry, life = model.ppf([rng.beta(3, 4, 80), rng.random(80)])
        entry, life = entry[life > entry], life[life > entry]
        sample = Sample.from_status(life, np.ones(len(life)), entry=entry)
        try:
            result = estimate(sample, until=1.1)
        except InputError:
            continue
        x = np.linspace(result.age, 1.1, 201)
        survival = model.sf(x) / model.sf(x[0])
        truth = integrate.simpson(x * survival * (1 - survival), x=x)
        ends = (result.confidence_interval(method=method) for method in ("auto", "cloglog"))
        hits.append([low <= truth <= high for low, high in ends])
    assert np.mean(hits, axis=0)[0] > 0.92 > 0.8 > np.mean(hits, axis=0)[1]


def test_groups_are_compared_from_the_latest_first_entry():
    early, late = np.arange(1, 61.0), Sample.from_status(LATER, [1] * 30, entry=20)
    result = compare_groups({"early": early, "late": late}, rng=1)
    usual = compare_groups({"early": early[20:], "late": LATER}, age=20, rng=1)
    assert (result.age, result.until, result.pvalue) == (20, None, pytest.approx(usual.pvalue))
    assert "outlived that age" in result.notes[0]
    with pytest.raises(InputError, match=r"Group 'late'.*watched before 20"):
        compare_groups({"early": early, "late": late}, age=10)
    with pytest.warns(AccuracyWarning, match="Group 'thin': Few units"):
        compare_groups({"early": early, "thin": beside_later([19, 45], [1, 1], [1, 1])}, rng=1)


def test_the_default_limit_of_groups_counts_only_units_that_have_entered():
    # Five are at risk up to 46. The four that follow 51 are never there together.
    sample = beside_later([51, 52, 53, 54, 55], [0, 0, 0, 0, 0], [48, 50.5, 51.5, 52.5, 53.5])
    assert compare_groups({"A": sample, "B": LATER}, rng=1).until == 46


def test_heaped_failures_with_late_entry_are_compared_with_a_warning():
    heaped = Sample.from_status([30, 40, 50], [1, 1, 1], counts=[10, 10, 10], entry=20)
    with pytest.warns(AccuracyWarning, match=r"Group 'A'.*heaped") as caught:
        result = compare_groups({"A": heaped, "B": LATER}, weight=0, rng=1)
    assert str(caught[0].message) in result.notes
    assert result.table["value"][0] == pytest.approx(20 * 2 / 9)


def with_dip(later_failures=10):
    """One unit is at risk from 5 to 10, between 300 and at least 100."""
    return Sample.from_status(
        [1, 2, 3, 4, 5, 14, 11, 12, 13, 14],
        [1, 1, 1, 1, 0, 0, 1, 1, 1, 0],
        counts=[30, 30, 30, 30, 180, 1, *[later_failures] * 3, 70],
        entry=[0, 0, 0, 0, 0, 4, 10, 10, 10, 10],
    )


@pytest.mark.filterwarnings("ignore:.*heaped")
@pytest.mark.parametrize("later_failures", [10, 90], ids=["after half", "after a third"])
def test_a_dip_gives_a_warning_with_an_until_and_an_age_that_work(later_failures):
    sample = with_dip(later_failures)
    for until in (None, 8, 14):
        with pytest.warns(AccuracyWarning, match=r"from 5 to 10.*`until` of at most 5") as caught:
            estimate(sample, until=until)
        assert ("`age` of 10 or more" in str(caught[0].message)) == (until != 8)
    heights = np.array([0.9, 0.8, 0.7, 0.6])
    assert estimate(sample, weight=0, until=5).value == pytest.approx(heights @ (1 - heights))
    assert estimate(sample, age=10).notes == ()
    assert usable_age(sample) == 0
    result = compare_groups(
        {"dip": sample, "whole": np.repeat(np.arange(1, 31), 3)}, weight=0, rng=1
    )
    assert (result.until, result.table["value"][0]) == (5, pytest.approx(heights @ (1 - heights)))


def test_a_dwindling_risk_set_has_no_dip():
    # One unit is left from 49 to 50, and then four.
    estimate(beside_later([55, 56, 57, 58], [1] * 4, [49, 50, 50, 50]))


def test_no_until_is_offered_before_the_first_failure():
    sample = Sample.from_status([4, 8, 9, 10, 11], [0, 1, 1, 1, 1], entry=[2, 5, 5, 5, 5])
    for until, more in ((None, ""), (4, " and a later `until`"), (10, "")):
        with pytest.raises(InputError, match=rf"with an `age` of 5 or more{more}\. "):
            estimate(sample, until=until)


def test_the_advice_to_extrapolate_names_the_same_measure():
    sample = Sample.from_status([4, 5, 6, 9], [1, 1, 1, 0], entry=2)
    assert "fit(x, family).measure(age=2)." in repr(estimate(sample))
    said = repr(estimate(sample, 3, weight=0, kind="past", age=2.5))
    assert 'measure(alpha=3, weight=0, kind="past", age=2.5)' in said


def test_survivors_at_age_0_stay_at_risk_beside_late_entries():
    times, status, counts = [0, 0, 1, 2, 3, 4, 3], [1, 0, 1, 1, 1, 1, 0], [10, 100, 5, 5, 5, 5, 1]
    for entry, at_risk in ((3, [130, 20, 15, 10]), (2.5, [130, 20, 15, 11])):
        sample = Sample.from_status(times, status, counts=counts, entry=[0] * 6 + [entry])
        heights = np.cumprod(1 - np.array([10, 5, 5, 5]) / at_risk)
        assert estimate(sample).value == pytest.approx(
            [0.5, 1.5, 2.5, 3.5] @ (heights - heights**2)
        )
        assert fit(sample, "exponential").params["rate"] == pytest.approx(30 / (53 - entry))
    # With no other unit from age 0, they would only leave a gap before the first entry.
    assert estimate(beside_later([0], [0], [0])).age == 20


def test_a_sample_describes_its_first_entry():
    from_new = Sample.from_status([4, 5], [1, 1], entry=[0, 2])
    assert [s.to_dict()["first_entry"] for s in (SMALL, from_new, Sample(LATER))] == [2, 0, None]


def test_a_comparison_says_that_a_dip_ends_it():
    times, status = [1, 1, 9, 3, 4, 5], [1, 0, 0, 1, 1, 1]
    dipping = Sample.from_status(
        times, status, counts=[30, 30, 1, 10, 10, 10], entry=[0] * 3 + [2] * 3
    )
    with pytest.raises(InputError, match="stops at 1, since few are at risk from there to 2"):
        compare_groups({"a": dipping, "b": np.arange(1, 41) / 5}, rng=1)
