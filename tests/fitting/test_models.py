"""Whether an argument is a family to fit or one fixed distribution."""

import pickle

import numpy as np
import pytest
from scipy import special, stats

from wcrte import Plan, WcrteWarning, distribution, fit, gof_test, power
from wcrte._distributions.continuous import Continuous

TIMES = 3 * stats.halfnorm.ppf((np.arange(20) + 0.5) / 20)


class HalfNormal(stats.rv_continuous):
    def _pdf(self, x):
        return np.sqrt(2 / np.pi) * np.exp(-(x**2) / 2)

    def _cdf(self, x):
        return special.erf(x / np.sqrt(2))


@pytest.mark.parametrize("name", ["myhalf", "halfnorm", "expon"])
def test_a_users_family_without_shapes_is_fixed_whatever_its_name(name):
    own, expected = HalfNormal(a=0, name=name), stats.kstest(TIMES, stats.halfnorm.cdf).pvalue
    with pytest.warns(WcrteWarning, match=rf"pass {name}\(loc=0, scale=1\).*known_params"):
        result = gof_test(TIMES, own, statistic="ks")
    assert result.fit is None
    assert result.pvalue == pytest.approx(expected)
    # Both pieces of advice lead where they say, without a warning.
    assert gof_test(TIMES, own(loc=0, scale=1), statistic="ks").pvalue == result.pvalue
    fitted = gof_test(TIMES, own, statistic="ks", known_params={"loc": 0}, n_resamples=19, rng=1)
    assert fitted.fit.family == name
    assert fitted.fit.params["scale"] == pytest.approx(np.sqrt(np.mean(TIMES**2)))
    assert fit(TIMES, own).params["loc"] == pytest.approx(TIMES[0])


def test_scipys_own_family_is_fitted_and_so_is_a_copy_of_it():
    for family in (stats.expon, stats.expon(scale=2).dist, pickle.loads(pickle.dumps(stats.expon))):
        result = gof_test(TIMES, family, statistic="ks", n_resamples=19, rng=1)
        assert result.fit.family == "scipy.stats.expon"


@pytest.mark.parametrize(
    ("given", "label", "has_defaults"),
    [
        (stats.expon(), "expon(loc=0, scale=1)", True),
        (distribution("exponential"), "exponential(rate=1)", True),
        (distribution("lognormal"), "lognormal(meanlog=0, sdlog=1)", True),
        (distribution("exponential", rate=1), "exponential(rate=1)", False),
        (stats.expon(scale=2), "expon(scale=2)", False),
        (stats.weibull_min(2), "weibull_min(c=2)", False),
        (stats.uniform(), "uniform", False),
        ("uniform", "uniform", False),
        ("A2", "A2", False),
    ],
)
def test_default_parameters_are_shown(given, label, has_defaults):
    assert Continuous(given).has_default_parameters == has_defaults
    result = gof_test([0.1, 0.4, 0.7], given, statistic="ks")
    assert result.null_hypothesis == f"the data follow {label}"


def test_a_table_keeps_the_short_names_that_programs_select_rows_by():
    table = power(5, ["exponential", stats.expon()], null=stats.expon())
    assert table["against"].tolist() == ["exponential", "expon"]
    assert set(table["null"]) == {"expon"}


def test_a_plan_keeps_the_short_name_of_its_censoring_times():
    plan = Plan(10, censoring_times=stats.expon())
    assert plan.to_dict()["censoring_times"] == "expon"
    table = power(plan, "A2", statistic="ks", n_resamples=39, rng=1)
    assert table["plan"].tolist() == ["random censoring by expon"]
