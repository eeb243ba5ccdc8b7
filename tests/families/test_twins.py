"""A SciPy family runs as the named family that declares it, under SciPy's names."""

import pickle

import numpy as np
import pytest
from scipy import stats

from tests.fitting.literal import loglik
from wcrte import Sample, datasets, fit, gof_test
from wcrte._families.family import FAMILIES
from wcrte._fitting.models import family_named

TWINS = [
    pytest.param(family, twin, id=f"{family.name}-{twin.family.name}")
    for family in FAMILIES.values()
    for twin in family.scipy_twins
]
FLUID = datasets.insulating_fluid()


@pytest.mark.parametrize(("named", "twin"), TWINS)
def test_a_twin_has_the_same_members_under_scipys_names(named, twin):
    family = family_named(twin.family, known_params=twin.known)
    assert isinstance(family, type(named))
    assert {pickle.loads(pickle.dumps(family)), family, named} == {family, named} != {named}
    theta, levels = np.array([0.8, 0.3, -0.4 if "Q" in named.signed else 0.4]), [0.01, 0.5, 0.99]
    params = family.params(theta[: named.n_params], 3.0)
    assert list(params) == [*(twin.family.shapes or "").replace(",", "").split(), "loc", "scale"]
    expected = named.distribution(**named.params(theta, 3.0)).ppf(levels)
    np.testing.assert_allclose(twin.family(**params).ppf(levels), expected, rtol=1e-9)


def test_standard_errors_are_of_scipys_parameters():
    result = fit(FLUID, stats.lognorm, known_params={"loc": 0})
    logs = np.log(result.sample.times)
    error = logs.std() / np.sqrt(len(logs))
    assert result.family == "scipy.stats.lognorm"
    assert result.standard_errors == pytest.approx(
        {"s": error / np.sqrt(2), "loc": 0, "scale": np.exp(logs.mean()) * error}, rel=1e-5
    )
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_stacys_shape_is_unbounded_where_the_data_allow_a_lognormal():
    result = fit(FLUID, stats.gengamma, known_params={"loc": 0})
    assert result.loglik == pytest.approx(loglik(result.sample, result.distribution))
    assert 2 * (result.loglik - fit(FLUID, "lognormal").loglik) < stats.chi2(1).ppf(0.95)
    intervals = result.params_interval()
    assert intervals["a"].high == np.inf
    assert intervals["c"].low < 0 < intervals["c"].high


def test_a_time_of_zero_is_taken_by_both_spellings():
    x = np.append(0, stats.lomax(2).ppf(np.arange(1, 40) / 40))
    shape, _, scale = stats.lomax.fit(x, 2, floc=0, scale=1)
    assert fit(x, "lomax").params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)
    assert fit(x, stats.lomax, known_params={"loc": 0}).params["c"] == pytest.approx(shape, 1e-3)


@pytest.mark.parametrize(
    ("family", "known", "to_exponential"),
    [
        (stats.expon, {"loc": 0}, lambda x: x),
        (stats.expon, {"loc": 0.1}, lambda x: x - 0.1),
        (stats.weibull_min, {"c": 0.7, "loc": 0}, lambda x: x**0.7),
        (stats.lomax, {"loc": 0, "scale": 5}, lambda x: np.log1p(x / 5)),
    ],
)
def test_a_family_that_only_rescales_the_hazard_is_tested_as_the_exponential(
    family, known, to_exponential
):
    times, scheme = np.array([0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.5, 7.35]), "0,0,3,0,3,0,0,5"
    sample, changed = Sample(times, scheme), Sample(to_exponential(times), scheme)
    for statistic in ("auto", "wang"):
        options = {"statistic": statistic, "n_resamples": 199, "rng": 1}
        ours = gof_test(changed, "exponential", **options)
        theirs = gof_test(sample, family, known_params=known, **options)
        assert (theirs.method, theirs.shares) == (ours.method, ours.shares)
        assert theirs.pvalue == pytest.approx(ours.pvalue, rel=1e-6)
    # The exact law is found again from a stored result, with the same parameters known.
    assert pickle.loads(pickle.dumps(theirs)).ppf(0.9) == pytest.approx(stats.chi2(14).ppf(0.9))


@pytest.mark.parametrize(
    ("family", "known"),
    [(stats.gamma, {"a": 2, "loc": 0}), (stats.weibull_min, {"loc": 0, "scale": 5})],
)
def test_other_families_of_one_parameter_have_no_exact_test(family, known):
    result = gof_test(FLUID, family, known_params=known, statistic="wang", n_resamples=19, rng=1)
    assert result.method != "exact"
