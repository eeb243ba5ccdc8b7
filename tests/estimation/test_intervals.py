"""Each method's definition. validation/test_studies.py checks how often they cover."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wcrte import DataWarning, InputError, Sample, estimate

EVEN = np.arange(1.0, 41)
TYPE_I = Sample.from_status([*EVEN, 45], [1] * 40 + [0], counts=[1] * 40 + [20])


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (EVEN, {}, "smoothed"),
        (EVEN, {"until": 50}, "smoothed"),
        (EVEN, {"until": 30}, "log-log"),
        (TYPE_I, {"until": 45}, "log-log"),
        (TYPE_I, {}, "fiducial"),
        (TYPE_I, {"age": 10, "kind": "past", "alpha": 1}, "fiducial"),
        (Sample(EVEN, resolution=1), {}, "smoothed"),
    ],
)
def test_auto_names_its_choice(x, options, words):
    result = estimate(x, **options)
    interval = result.confidence_interval(rng=1)
    assert words in interval.method
    assert 0 < interval.low < result.value < interval.high < 3 * result.value
    assert interval.notes == ()


def test_cloglog_is_its_formula():
    result = estimate(TYPE_I, until=30, age=10)
    ceiling = (30**2 - 10**2) / 2 / 4
    share, error = result.value / ceiling, result.standard_error / ceiling
    depth = -np.log(1 - share)
    logs = stats.t(50 - 1, np.log(depth), error / (1 - share) / depth).interval(0.9)
    assert result.confidence_interval(0.9) == pytest.approx(ceiling * (1 - np.exp(-np.exp(logs))))


@pytest.mark.parametrize("method", ["smoothed", "fiducial", "cloglog", "log"])
def test_intervals_scale_with_the_unit(method):
    scheme = "0*39,20"
    small, large = (
        estimate(EVEN * unit, weight=2, scheme=scheme).confidence_interval(method=method, rng=1)
        for unit in (1e-60, 1e60)
    )
    np.testing.assert_allclose(np.multiply(small, 1e180), np.divide(large, 1e180))


@pytest.mark.parametrize("scheme", [None, "0*39,20"])
def test_simulated_intervals_are_near_the_normal_one_far_from_zero(scheme):
    result = estimate(EVEN + 1e9, weight=0, scheme=scheme)
    normal = result.confidence_interval(method="log")
    assert result.confidence_interval(rng=1) == pytest.approx(normal, rel=0.25)


@pytest.mark.parametrize(
    ("x", "options", "method", "cause"),
    [
        (EVEN, {}, "cloglog", "whole measure"),
        (EVEN, {}, "fiducial", "complete sample"),
        (TYPE_I, {"until": 30}, "fiducial", "with `until`"),
        (TYPE_I, {}, "fitted", "without a progressive scheme"),
        (EVEN, {"scheme": "0*39,5", "age": 3}, "fitted", "with `age`"),
    ],
)
def test_a_method_that_does_not_apply_is_refused(x, options, method, cause):
    with pytest.raises(InputError, match=cause):
        estimate(x, **options).confidence_interval(method=method)


def test_a_few_dominant_values_are_pointed_out():
    x = np.append(EVEN, [300, 400, 500])
    result = estimate(x)
    share = 1 - estimate(np.minimum(x, 40)).value / result.value
    (note,) = result.notes
    assert f"3 longest lifetimes give {share:.0%}" in note
    interval = pickle.loads(pickle.dumps(result.confidence_interval(rng=1)))
    assert interval.notes == (note,)
    assert "trusted" in repr(interval)
    assert estimate(x, until=40).notes == ()
    assert "In 1 of the 2 samples" in estimate([x, np.arange(43)], axis=1).notes[0]
    assert "rests on 4 failure" in estimate(TYPE_I, until=4.5).notes[0]


def test_the_notes_of_a_sample_are_passed_on():
    frame = pd.DataFrame({"time": EVEN, "status": 1, "supplier": ["A", "B"] * 20})
    with pytest.warns(DataWarning, match="supplier"):
        assert "supplier" in estimate(frame).notes[0]
