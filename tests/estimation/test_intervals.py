"""Each method's definition. validation/test_studies.py checks how often they cover."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from wcrte import DataWarning, InputError, Sample, Scheme, analyze, datasets, estimate, fit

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


@pytest.mark.parametrize("family", ["weibull", "weibull3", "gompertz", "scipy.stats.gumbel_r"])
def test_the_fitted_interval_inverts_a_literal_simulation(family, rng):
    """The threshold puts `weibull3` on a linear axis, and the Gumbel reaches below time 0."""
    scheme = Scheme("10,0*29")
    x = scheme.sample(stats.weibull_min(1.3, scale=10, loc=1), rng=5)
    result, model = estimate(x, scheme=scheme), fit(x, family, scheme=scheme).distribution
    units = np.sort(np.maximum(model.rvs((20_000, 40), random_state=rng), 0))
    samples = np.sort(np.hstack([units[:, :1], rng.permuted(units[:, 1:], axis=1)[:, :29]]))
    times = np.linspace(0, samples.max(), 20_001)
    truths = integrate.cumulative_trapezoid(times * model.sf(times) * model.cdf(times), times)
    ratios = estimate(samples, scheme=scheme, axis=1).value
    ratios /= np.interp(samples[:, -1], times[1:], truths)
    found = result.confidence_interval(method="fitted", family=family, rng=1, n_resamples=19_999)
    # Both simulations have that error.
    misses = (found - result.value / np.quantile(ratios, [0.975, 0.025])) / found.simulation_errors
    assert np.abs(misses).max() < 4 * 2**0.5


@pytest.mark.parametrize(
    ("scheme", "method"),
    [(None, "smoothed"), (None, "bootstrap"), ("0*39,20", "fiducial"), ("0*39,20", "fitted")],
)
def test_simulation_errors_are_the_spread_over_seeds(scheme, method):
    result = estimate(EVEN**2, scheme=scheme)
    found = [result.confidence_interval(0.9, method, seed, n_resamples=499) for seed in range(60)]
    stated = np.mean([one.simulation_errors for one in found], axis=0)
    # A standard deviation of 60 values has a relative error of 0.09.
    assert stated == pytest.approx(np.std(found, axis=0, ddof=1), rel=0.3)


def test_a_simulated_interval_prints_the_digits_that_it_supports():
    result = estimate(datasets.insulating_fluid())
    for count, most in ((1999, 2), (199_999, 3)):
        found = result.confidence_interval(rng=1, n_resamples=count)
        printed = [float(text) for text in repr(found).split("(")[1].split(")")[0].split(",")]
        assert printed == [float(f"{end:.{most}g}") for end in printed]
        assert np.all(np.abs(np.subtract(printed, found)) < 2 * np.array(found.simulation_errors))
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    exact = result.confidence_interval(method="log")
    assert exact.simulation_errors is None
    assert f"{exact.high:.6g}" in repr(exact)


def test_intervals_that_all_overlap_give_a_range_and_no_standard_error():
    sample = Sample.from_intervals([1, 2, 3, 2.5, 1.5], [6, 7, 8, 9, 5])
    result = estimate(sample)
    assert np.isnan(result.standard_error)
    assert result.range == pytest.approx((0, (5**2 - 3**2) / 2 / 4))
    with pytest.raises(InputError, match=r"too wide.* from 0 to 2"):
        result.confidence_interval()
    text = " ".join(repr(analyze(sample)).split())
    assert "no standard error" in text
    assert "from 0 to 2" in text


def test_only_auto_allows_for_the_bias_of_wide_intervals():
    """One step, from S = 1 to 0.9, lies between giving 0 and giving 10 * 0.9 * 0.1."""
    sample = Sample.from_intervals([0, 10], [10, None], counts=[3, 27])
    result = estimate(sample, weight=0)
    named, auto = (result.confidence_interval(method=name) for name in ("cloglog", "auto"))
    assert "allowance" in auto.method
    assert "allowance" not in named.method
    assert auto.high == pytest.approx(named.high * 0.9 / result.value)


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
