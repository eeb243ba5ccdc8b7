import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.reference import dkw_bound, life_tests
from wcrte import InputError, LimitError, Scheme


def test_notation_and_constructors():
    scheme = Scheme(" (5, 0 * 8, 5) ")
    assert (scheme.n, scheme.r, scheme.removals) == (20, 10, (5, *[0] * 8, 5))
    assert str(scheme) == "5,0*8,5"
    assert Scheme.type_ii(20, 10) == Scheme("0*9,10")
    assert Scheme.type_iii(20, 10) == Scheme("10,0*9")
    assert len({Scheme("1*2"), Scheme([1.0, 1.0]), Scheme("1,2")}) == 2


@given(st.lists(st.integers(0, 3), min_size=1, max_size=30))
def test_notation_round_trips(removals):
    assert Scheme(str(Scheme(removals))).removals == tuple(removals)


@pytest.mark.parametrize(
    "removals", ["", "1,,2", "-1,2", "1.5,2", "2*0", "a", [1, -1], [0.5], [], [[1]], [True], 3]
)
def test_bad_schemes(removals):
    with pytest.raises(InputError, match="`scheme`"):
        Scheme(removals)


def test_limits_come_before_allocation():
    for make in (
        lambda: Scheme("0*10000000000"),
        lambda: Scheme([1e30, 0]),
        lambda: Scheme.type_ii(10**11, 10**10),
        lambda: Scheme("1*10").sample("uniform", size=10**12),
    ):
        with pytest.raises(LimitError):
            make()
    with pytest.raises(InputError, match="more failures"):
        Scheme.type_ii(3, 4)


def test_expected_uniforms_of_type_ii():
    np.testing.assert_allclose(Scheme("0*4,15").expected_uniforms(), np.arange(1, 6) / 21)


@pytest.mark.parametrize("text", ["0*5", "4,0,0,2,1", "0,0,9"])
def test_sample_and_censor_follow_the_life_test(text, rng):
    scheme, count = Scheme(text), 20_000
    expected = life_tests(scheme.removals, count, rng)
    drawn = stats.gamma(2).cdf(scheme.sample(stats.gamma(2), size=count, rng=rng))
    censored = scheme.censor(rng.random((count, scheme.n)), rng=rng)
    for ours in (drawn, censored):
        for a, b in zip(np.diff(ours, prepend=0).T, np.diff(expected, prepend=0).T, strict=True):
            assert stats.ks_2samp(a, b, method="asymp").statistic < 2 * dkw_bound(count)
        np.testing.assert_allclose(ours.mean(axis=0), scheme.expected_uniforms(), atol=0.008)


def test_shapes_and_seeds():
    scheme = Scheme("1,0,2")
    assert scheme.sample("uniform").shape == (3,)
    assert scheme.sample("uniform", size=(4, 2)).shape == (4, 2, 3)
    assert np.array_equal(scheme.sample("B2", 5, rng=1), scheme.sample("B2", 5, rng=1))


def test_censor_keeps_its_input_and_returns_its_values():
    x = np.array([5.0, 1, 4, 2, 3, 6])
    assert Scheme("0,0,3").censor(x).tolist() == [1, 2, 3]
    assert x.tolist() == [5, 1, 4, 2, 3, 6]
    with pytest.raises(InputError, match="all 6 units"):
        Scheme("0,0,3").censor(x[:5])


def test_from_uniforms_is_balakrishnan_and_sandhus_algorithm(rng):
    removals, w = [3, 0, 1, 2], rng.random(4)
    v = [w[i - 1] ** (1 / (i + sum(removals[-i:]))) for i in range(1, 5)]
    expected = [1 - np.prod(v[-i:]) for i in range(1, 5)]
    np.testing.assert_allclose(Scheme(removals).from_uniforms(w, "uniform"), expected)
    with pytest.raises(InputError, match=r"\(0, 1\]"):
        Scheme(removals).from_uniforms([0, 0.5, 0.5, 0.5], "uniform")


def test_both_far_tails_keep_their_digits():
    gamma = stats.gamma(1)
    assert Scheme([0]).from_uniforms([1e-200], gamma) == pytest.approx(200 * np.log(10))
    tiny = Scheme([10**12 - 1]).from_uniforms([0.5], gamma)
    assert tiny * 1e12 == pytest.approx(np.log(2), rel=1e-10)
