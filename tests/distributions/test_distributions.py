import numpy as np
import pytest
from scipy import integrate, special, stats

from wcrte import InputError, distribution
from wcrte._distributions.continuous import Continuous

Z = np.linspace(0.01, 0.99, 50)


@pytest.mark.parametrize("j", [0.5, 1.5, 3])
def test_stephens_families_follow_the_papers_formulas(j):
    half = 2 ** (j - 1)
    expected = {
        f"A{j}": 1 - (1 - Z) ** j,
        f"A{j}-mirror": Z**j,
        f"B{j}": np.where(Z < 0.5, half * Z**j, 1 - half * (1 - Z) ** j),
        f"C{j}": 0.5 + np.sign(Z - 0.5) * half * np.abs(Z - 0.5) ** j,
    }
    for name, cdf in expected.items():
        model = distribution(name)
        np.testing.assert_allclose(model.cdf(Z), cdf, atol=1e-14)
        np.testing.assert_allclose(model.ppf(cdf), Z, atol=1e-10)
        np.testing.assert_allclose(model.isf(1 - cdf), Z, atol=1e-10)
        assert integrate.quad(model.pdf, Z[0], Z[10])[0] == pytest.approx(cdf[10] - cdf[0])


@pytest.mark.parametrize(
    ("name", "params", "median"),
    [
        ("uniform", {"min": 2, "max": 6}, 4),
        ("exp", {"rate": 2}, np.log(2) / 2),
        ("Rayleigh", {"scale": 2}, 2 * np.sqrt(np.log(4))),
        ("weibull", {"shape": 2, "scale": 3}, 3 * np.sqrt(np.log(2))),
        ("lognormal", {"meanlog": -1, "sdlog": 2}, np.exp(-1)),
        ("log-logistic", {"shape": 2, "scale": 5}, 5),
        ("gamma", {"shape": 1, "rate": 4}, np.log(2) / 4),
        ("gamma", {"shape": 1, "scale": 4}, np.log(2) * 4),
        ("pareto", {"shape": 2, "scale": 3}, 3 * np.sqrt(2)),
        ("beta", {"shape1": 2, "shape2": 1}, np.sqrt(0.5)),
    ],
)
def test_parameters_are_those_of_r(name, params, median):
    model = distribution(name, **params)
    assert model.median() == pytest.approx(median)
    hazards = np.array([1e-3, 0.5, 5])
    np.testing.assert_allclose(Continuous(model).quantile(hazards), model.isf(np.exp(-hazards)))


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("cauchy", {}, "no distribution named 'cauchy'"),
        ("weibull", {"c": 2}, "parameters shape, scale"),
        ("weibull", {"shape": -2}, "`shape` must be greater than 0"),
        ("gamma", {"shape": 1, "rate": 1, "scale": 1}, "not both"),
        ("uniform", {"min": 1, "max": 1}, "below `max`"),
        ("A0", {}, "greater than 0"),
    ],
)
def test_refusals(name, params, message):
    with pytest.raises(InputError, match=message):
        distribution(name, **params)


def test_hazard_and_quantile_hold_where_scipy_underflows():
    model, x = Continuous(stats.gamma(2)), np.array([30.0, 700, 5000])
    np.testing.assert_allclose(model.hazard(x), x - np.log1p(x), rtol=1e-12)
    np.testing.assert_allclose(model.quantile(x - np.log1p(x)), x, rtol=1e-10)


def test_a_users_distribution_with_only_a_cdf_and_density():
    class Lomax(stats.rv_continuous):
        def _cdf(self, x):
            return 1 - (1 + x) ** -3.0

        def _pdf(self, x):
            return 3 * (1 + x) ** -4.0

    # The borrowed name must not select the exponential's shortcuts.
    model, x = Continuous(Lomax(a=0, name="expon")), np.array([1.0, 1e4, 1e30])
    np.testing.assert_allclose(model.hazard(x), special.xlog1py(3, x), rtol=1e-9)
    np.testing.assert_allclose(model.quantile(3 * np.log1p(x)), x, rtol=1e-8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("mu", [0.01, 0.3, 0.4, 20])
def test_inverse_gaussian_quantiles_hold_in_both_tails_without_a_warning(mu):
    frozen, depths = stats.invgauss(mu, scale=18), np.array([1.0, 20, 40, 100])
    early = Continuous(frozen).quantile(-np.log1p(-np.exp(-depths)))
    np.testing.assert_allclose(frozen.logcdf(early), -depths, rtol=1e-9)
    np.testing.assert_allclose(frozen.logsf(Continuous(frozen).quantile(depths)), -depths, 1e-9)
