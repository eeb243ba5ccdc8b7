import math

import numpy as np
import pytest
from scipy import stats

from tests.reference import dkw_bound
from wcrte import InputError, uniformity_test
from wcrte._exact.classical_laws import QuadraticLaw, quadratic_cdf


@pytest.mark.parametrize("n", [2, 5, 20])
def test_quadratic_laws_agree_with_simulation(n, rng):
    count, odd = 400_000, 2 * np.arange(1, n + 1) - 1
    u = np.sort(rng.random((count, n)))
    simulated = {
        "cvm": ((u - odd / (2 * n)) ** 2).sum(axis=1) + 1 / (12 * n),
        "ad": -n - (np.log(u) + np.log1p(-u[:, ::-1])) @ odd / n,
    }
    levels = np.array([0.05, 0.5, 0.9, 0.99])
    for name, values in simulated.items():
        found = QuadraticLaw(name, n).cdf(np.quantile(values, levels))
        assert np.abs(found - levels).max() < dkw_bound(count)


def test_cvm_near_its_minimum_is_the_volume_of_a_ball():
    n, radius = 5, 0.095  # the ball lies within the simplex up to a radius of 1 / (2n)
    volume = math.factorial(n) * math.pi ** (n / 2) * radius**n / math.gamma(n / 2 + 1)
    value, error = quadratic_cdf("cvm", n, radius**2 + 1 / (12 * n))
    assert value == pytest.approx(volume, abs=error)
    assert error < 1e-6


def test_limits_match_the_published_five_percent_points():
    # Anderson and Darling (1952) for CvM; Marsaglia and Marsaglia (2004) for AD.
    assert quadratic_cdf("cvm", None, 0.46136)[0] == pytest.approx(0.95, abs=3e-6)
    assert quadratic_cdf("ad", None, 2.4923672)[0] == pytest.approx(0.95, abs=1e-7)


@pytest.mark.parametrize(("name", "x"), [("cvm", 0.1), ("ad", 1.9)])
def test_interpolation_beyond_the_exact_sizes_is_within_its_error(name, x):
    law, point = QuadraticLaw(name, 200), np.array([x])
    assert law.cdf(point) == pytest.approx(
        quadratic_cdf(name, 200, x)[0], abs=law.error_at(point)[0]
    )
    assert law.error_at(point) < 1e-5


def test_cvm_is_not_zero_where_scipy_says_so(rng):
    result = uniformity_test([0.01, 0.02, 0.03, 0.04, 0.05], statistic="cvm")
    # So large a statistic needs every value within 0.1 of one end, so sample only there.
    u = np.sort(rng.random((200_000, 5))) / 5
    share = np.mean(((u - np.arange(0.1, 1, 0.2)) ** 2).sum(axis=1) + 1 / 60 >= result.statistic)
    assert result.pvalue == pytest.approx(2 * share / 5**5, rel=0.25)
    assert not result.pvalue_is_bound


def test_large_samples_say_that_they_are_approximate(rng):
    u = rng.random(300)
    result = uniformity_test(u, statistic="cvm")
    assert result.method == "approximation"
    assert result.pvalue == pytest.approx(stats.cramervonmises(u, "uniform").pvalue, abs=2e-5)
    with pytest.raises(InputError, match="exact up to 100"):
        uniformity_test(u, statistic="cvm", method="exact")


@pytest.mark.parametrize("name", ["cvm", "ad"])
def test_a_very_regular_large_sample_has_no_probability_below_it(name):
    """Its statistic is about 1 / r, where the limiting law's probability is below 1e-50."""
    assert QuadraticLaw(name, 10**7).cdf(np.array([1e-8, 1e-7])).tolist() == [0, 0]
