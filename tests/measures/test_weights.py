import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reference import literal_estimate
from wcrte import InputError, Scheme, estimate, measure, weights

WINDOWED = ["vasicek", "ebrahimi", "modified"]
samples = st.lists(st.floats(1e-3, 1), min_size=3, max_size=25)
orders = st.floats(0.2, 30)
spacing_estimators = st.sampled_from(["empirical", *WINDOWED])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 218.2337),
        ({"estimator": "vasicek", "window": 9}, 264.3016),
        ({"estimator": "ebrahimi", "window": 8}, 309.6309),
        ({"estimator": "modified", "window": 5}, 304.8546),
        ({"estimator": "lstat"}, 232.5466),
        ({"estimator": "lstat", "positions": "i/(n+1)"}, 207.3220),
        ({"estimator": "lstat", "scheme": "0*19"}, 207.3220),
        ({"estimator": "unbiased"}, 230.3578),
    ],
)
def test_fluid_check_values(fluid, options, expected):
    assert estimate(fluid, **options).value == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("alpha", [0.4, 1, 1.5, 2, 3])
@pytest.mark.parametrize("n", [3, 4, 11])
def test_every_estimator_is_the_papers_sum(n, alpha, rng):
    x = rng.exponential(size=n)
    cases = [("empirical", None), ("lstat", None)]
    cases += [(name, m) for name in WINDOWED for m in range(1, (n + 1) // 2)]
    cases += [("unbiased", None)] if alpha in (2, 3) else []
    for name, m in cases:
        expected = pytest.approx(literal_estimate(x, alpha, name, m), rel=1e-11)
        assert estimate(x, alpha, estimator=name, window=m).value == expected
        assert weights(n, alpha, estimator=name, window=m) @ np.sort(x) ** 2 == expected


@given(samples, orders, spacing_estimators, st.floats(1e-60, 1e60), st.randoms())
def test_scale_and_order(x, alpha, name, scale, random):
    value = estimate(x, alpha, estimator=name).value
    random.shuffle(x)
    assert estimate(x, alpha, estimator=name).value == value
    scaled = estimate(scale * np.array(x), alpha, estimator=name).value
    assert scaled / scale**2 == pytest.approx(value, abs=1e-14)


@given(samples, orders, st.floats(0.01, 5))
def test_bounded_on_the_unit_interval_and_falling_in_alpha(x, alpha, more):
    bound = np.exp(-1) / 2 if alpha == 1 else alpha ** (alpha / (1 - alpha)) / 2
    assert 0 <= estimate(x, alpha + more).value <= estimate(x, alpha).value <= bound


@given(samples, st.sampled_from(["empirical", "lstat", *WINDOWED]), st.floats(-1e-9, 1e-9))
def test_continuous_through_order_one(x, name, gap):
    near, at = (estimate(x, alpha, estimator=name).value for alpha in (1 + gap, 1))
    assert near == pytest.approx(at, abs=5 * abs(gap) + 1e-15)


def test_a_large_offset_keeps_the_digits():
    noise = np.array([0, 0.25, 0.75, 2.0])
    expected = np.sum(np.diff(noise) * (2e9 + noise[1:] + noise[:-1]) * [3, 4, 3]) / 32
    assert estimate(1e9 + noise).value == pytest.approx(expected, rel=1e-15)


def test_long_samples_cross_block_boundaries(rng):
    x = np.sort(rng.exponential(size=70_001))
    s = 1 - np.arange(1, len(x)) / len(x)
    assert estimate(x).value == pytest.approx(np.diff(x**2) @ (s - s**2) / 2, rel=1e-11)


@pytest.mark.parametrize("name", ["empirical", "lstat", *WINDOWED])
def test_censored_estimators_converge_to_the_truncated_integral(name):
    scheme = Scheme("20000,0*39998,40000")
    times = scheme.expected_uniforms()
    expected = times[-1] ** 3 / 3 - times[-1] ** 4 / 4
    assert expected < measure("uniform") / 2
    # The end effects are of the order of window / r.
    assert estimate(times, scheme=scheme, estimator=name).value == pytest.approx(expected, rel=3e-3)


def test_defaults_are_recorded():
    x = np.arange(1.0, 28)
    assert estimate(x, estimator="vasicek").window == 3
    assert estimate(x[:4], estimator="vasicek").window == 1
    assert estimate(x, 2, estimator="lstat").positions == "i/n"
    assert estimate(x, 1.9, estimator="lstat").positions == "i/(n+1)"
    assert not weights(5).flags.writeable


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 0}, "`alpha` must be greater than 0"),
        ({"alpha": True}, "`alpha` must be one finite number"),
        ({"estimator": "V"}, "`estimator` must be one of"),
        ({"estimator": "vasicek", "window": 5}, "from 1 to 4"),
        ({"estimator": "vasicek", "window": 0}, "from 1 to 4"),
        ({"estimator": "vasicek", "window": 1.5}, "from 1 to 4"),
        ({"window": 2}, "has none"),
        ({"estimator": "unbiased", "alpha": 2.5}, "whole `alpha`"),
        ({"estimator": "unbiased", "alpha": 11}, "whole `alpha`"),
        ({"estimator": "unbiased", "design": "0,0,1"}, "without removals"),
        ({"estimator": "lstat", "alpha": 1, "positions": "i/n"}, "infinite"),
        ({"positions": "i/(n+1)"}, "only the lstat"),
        ({"design": [0, 0, 1]}, "`Scheme`"),
        ({"design": "10"}, "sample size as a number"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        weights(**({"design": 10} | options))
