import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wcrte import AccuracyWarning, InputError, Scheme, asymptotic_variance, estimate


def test_batches_along_any_axis(rng):
    x = rng.exponential(size=(3, 12, 2))
    result = estimate(x, axis=1, estimator="ebrahimi")
    assert result.value.shape == result.standard_error.shape == (3, 2)
    single = estimate(x[2, :, 1], estimator="ebrahimi")
    assert result.value[2, 1] == pytest.approx(single.value)
    assert result.standard_error[2, 1] == pytest.approx(single.standard_error)
    low, high = result.confidence_interval(rng=1)
    assert (low[2, 1], high[2, 1]) == pytest.approx(single.confidence_interval(rng=1))
    assert "standard_error" in repr(result)
    with pytest.raises(InputError, match="3 dimension"):
        estimate(x, axis=3)


def test_frames_go_column_by_column_with_their_own_sizes():
    frame = pd.DataFrame({"a": [1.0, 2, 4, 8], "b": pd.array([3, None, 1, 9], dtype="Int64")})
    result = estimate(frame, nan_policy="omit")
    assert result.value.to_dict() == {
        "a": estimate(frame["a"]).value,
        "b": estimate([1, 3, 9]).value,
    }
    assert result.n.to_dict() == {"a": 4, "b": 3}
    with pytest.raises(InputError, match=r"x\['name'\]"):
        estimate(frame.assign(name="unit"))


@pytest.mark.parametrize("alpha", [0.8, 1, 2])
def test_standard_error_is_the_corrected_double_sum(alpha, rng):
    x = np.sort(rng.exponential(size=15))
    p = np.arange(1, 15) / 15
    slope = -1 - np.log(1 - p) if alpha == 1 else (1 - alpha * (1 - p) ** (alpha - 1)) / (alpha - 1)
    terms = slope * np.diff(x**2) / 2
    variance = terms @ (np.minimum.outer(p, p) - np.outer(p, p)) @ terms
    assert estimate(x, alpha).standard_error == pytest.approx(np.sqrt(variance / 15))


def test_standard_errors_are_consistent(rng):
    assert estimate(rng.random(200_000)).standard_error == pytest.approx(
        (asymptotic_variance("uniform") / 200_000) ** 0.5, rel=0.01
    )
    scheme = Scheme("100,0*298,200")
    result = estimate(scheme.sample("uniform", 4000, rng=rng), scheme=scheme, axis=1)
    errors = result.value - (result.upper_limit**3 / 3 - result.upper_limit**4 / 4)
    assert errors.std() == pytest.approx(result.standard_error.mean(), rel=0.05)


def test_intervals_scale_and_name_their_method(fluid, rng):
    result = estimate(fluid)
    interval = result.confidence_interval(rng=1)
    assert 0 < interval.low < result.value < interval.high
    assert "bootstrap" in interval.method
    scaled = estimate(fluid.times * 1e100).confidence_interval(rng=1)
    np.testing.assert_allclose(scaled, np.multiply(interval, 1e200))
    assert result.confidence_interval(0.9, "asymptotic") == pytest.approx(
        stats.norm.interval(0.9, result.value, result.standard_error)
    )
    assert "normal" in estimate(rng.random(20_000)).confidence_interval().method


def test_a_censored_estimate_says_what_it_is(censored_fluid):
    result = estimate(censored_fluid)
    assert result.value == pytest.approx(5.722271, abs=5e-7)
    assert result.upper_limit == 7.35
    assert "stops at the last failure, 7.35" in repr(result)
    interval = result.confidence_interval(rng=1, family="gamma")
    assert "fitted gamma family" in interval.method
    assert interval.low < result.value < interval.high
    with pytest.raises(InputError, match="censored sample"):
        result.confidence_interval(method="bootstrap")


def test_too_little_data_gives_no_false_precision():
    assert np.isnan(estimate([1, 2]).standard_error)
    assert estimate([3, 3, 3]).value == 0
    assert estimate([1, 2, 5]).confidence_interval(0.95, "bootstrap", 1).high == np.inf
    for x in ([1, 2], [3, 3, 3]):
        with pytest.raises(InputError, match="some spread"):
            estimate(x).confidence_interval()
    with pytest.raises(InputError, match="too few"):
        estimate([1, 2, 5]).confidence_interval(0.9999)
    with pytest.raises(InputError, match="percentage"):
        estimate([1, 2, 5]).confidence_interval(95)


def test_three_values_do_not_put_a_limit_on_the_estimate():
    result = estimate([1, 2, 3])
    assert result.confidence_interval(rng=1).low < result.value / 1.2


def test_low_orders_warn_of_an_infinite_variance(fluid):
    assert "infinite" in repr(estimate(fluid, 0.5))
    with pytest.warns(AccuracyWarning, match="infinite unless"):
        estimate(fluid, 0.5).confidence_interval(method="log")


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_squares_beyond_floating_point_are_refused(unit):
    with pytest.raises(InputError, match="Change the unit"):
        estimate([unit, 2 * unit])
