import numpy as np
import pytest
from scipy import stats

from tests.reference import binomial_bound
from wcrte import (
    BoundaryWarning,
    InputError,
    OrderWarning,
    Scheme,
    TiesWarning,
    gof_test,
    uniformity_test,
)
from wcrte._families.family import FAMILIES
from wcrte._gof.pvalues import Simulated

CLASSICAL = ["ks", "cvm", "ad", "entropy"]
ALL = ["wcrte", *CLASSICAL, "omnibus"]
TIED = [0.2, 0.2, 0.4, 0.6, 0.7, 0.9]
U = [0.03, 0.11, 0.2, 0.26, 0.31, 0.42, 0.5, 0.58, 0.66, 0.8]


def test_statistics_are_scipys():
    results, u = uniformity_test(U, statistic=CLASSICAL, rng=1), np.array(U)
    assert (results["ks"].statistic, results["ks"].pvalue) == pytest.approx(
        tuple(stats.kstest(u, "uniform"))
    )
    assert results["cvm"].statistic == pytest.approx(stats.cramervonmises(u, "uniform").statistic)
    assert results["ad"].statistic == pytest.approx(
        -10 - np.arange(1, 20, 2) @ np.log(u * (1 - u[::-1])) / 10
    )
    assert results["entropy"].statistic == pytest.approx(
        stats.differential_entropy(u, window_length=3, method="vasicek")
    )


def test_censored_statistics_are_those_of_the_equivalent_complete_sample(rng):
    w = rng.random(8)
    scheme = Scheme("0,0,3,0,3,0,0,5")
    censored = uniformity_test(
        scheme.from_uniforms(w, "uniform"), scheme=scheme, statistic=CLASSICAL
    )
    complete = uniformity_test(Scheme("0*8").from_uniforms(w, "uniform"), statistic=CLASSICAL)
    for name in CLASSICAL:
        assert censored[name].statistic == pytest.approx(complete[name].statistic)


@pytest.mark.parametrize("scheme", [None, "5,0*8,5"])
def test_computed_and_simulated_nulls_agree(scheme):
    names = ["wcrte", "ks", "cvm", "ad"]
    exact = uniformity_test(U, scheme=scheme, statistic=names, method="exact")
    simulated = uniformity_test(
        U, scheme=scheme, statistic=names, method="monte_carlo", n_resamples=99_999, rng=1
    )
    for name in names:
        a, b = exact[name], simulated[name]
        assert (a.method, b.method) == ("exact", "monte_carlo")
        assert abs(a.pvalue - b.pvalue) < 4.5 * b.standard_error
        np.testing.assert_allclose(b.critical_values(0.1), a.critical_values(0.1), rtol=0.02)


def test_tails_and_critical_values():
    two, less, greater = (
        uniformity_test(U, alternative=side) for side in ("two-sided", "less", "greater")
    )
    assert less.pvalue + greater.pvalue == pytest.approx(1)
    assert two.pvalue == pytest.approx(2 * less.pvalue)
    assert two.critical_values() == pytest.approx((0.04072965, 0.10161959), abs=1e-8)
    assert less.critical_values(0.025) == pytest.approx((0.04072965, np.inf), abs=1e-8)
    assert two.critical_values(two.pvalue)[0] == pytest.approx(two.statistic)


@pytest.mark.parametrize("name", ALL)
def test_simulated_critical_values_reject_when_the_pvalue_does(name):
    result = uniformity_test(U, statistic=name, method="monte_carlo", n_resamples=199, rng=2)
    for level, rejects in ((result.pvalue, True), (result.pvalue - 1e-6, False)):
        low, high = result.critical_values(level)
        assert (not low <= result.statistic <= high) == rejects


def test_the_papers_transformed_fluid_data(fluid):
    model = stats.expon(scale=1 / 0.0696)
    assert gof_test(fluid, model).statistic == pytest.approx(0.0880, abs=5e-5)
    assert gof_test(fluid, model, alpha=1).statistic == pytest.approx(0.1534, abs=5e-5)
    assert gof_test(fluid, model).pvalue == pytest.approx(
        uniformity_test(model.cdf(fluid.times)).pvalue
    )


@pytest.mark.parametrize(
    ("family", "options", "expected"),
    [
        ("exponential", {"alpha": 1}, 0.033),
        ("exponential", {}, 0.235),
        ("exponential", {"statistic": "ks"}, 0.040),
        ("exponential", {"statistic": "cvm"}, 0.033),
        ("exponential", {"statistic": "ad"}, 0.045),
        ("weibull", {"statistic": "ad"}, 0.38),
    ],
)
def test_refitted_pvalues_of_the_fluid_data(fluid, family, options, expected):
    result = gof_test(fluid, family, rng=1, **options)
    assert result.pvalue == pytest.approx(expected, abs=4 * result.standard_error)
    assert result.method == "pivotal_monte_carlo"
    assert result.fit.family == family


@pytest.mark.parametrize("family", [name for name in FAMILIES if FAMILIES[name].by_default])
def test_pvalues_do_not_depend_on_the_unit(family, censored_fluid):
    times, scheme = censored_fluid.times, censored_fluid.scheme
    plain, small, large = (
        gof_test(times * unit, family, scheme=scheme, statistic=ALL, n_resamples=499, rng=1)
        for unit in (1, 1e-6, 1e6)
    )
    for name in ALL:
        assert small[name].pvalue == plain[name].pvalue == large[name].pvalue
    assert (plain["ad"].method == "parametric_bootstrap") == (family == "gamma")


def test_a_list_of_statistics_shares_the_replicates_of_each(fluid):
    together = gof_test(fluid, "lognormal", statistic=ALL, rng=5)
    assert together["cvm"].pvalue == gof_test(fluid, "lognormal", statistic="cvm", rng=5).pvalue
    components = together["omnibus"].components
    assert {name: part.pvalue for name, part in components.items()} == {
        name: together[name].pvalue for name in ("wcrte", "ad", "entropy")
    }


def test_the_omnibus_is_exact_in_size_with_very_few_replicates(rng):
    trials = 1500
    rejected = sum(
        uniformity_test(rng.random(8), statistic="omnibus", n_resamples=19, rng=rng).pvalue <= 0.1
        for _ in range(trials)
    )
    assert rejected / trials == pytest.approx(0.1, abs=binomial_bound(0.1, trials, z=3.5))


def test_far_tails():
    assert gof_test(
        [0.2, 0.7, 1.1, 2, 40], stats.expon(), statistic="ad"
    ).statistic == pytest.approx(8.001710, abs=5e-7)
    x, model = np.array([1e-30, 1e-25, 1, 1e20, 1e30]), stats.lognorm(1)
    results = gof_test(x, model, statistic=["ad", "entropy"], window=1, rng=1)
    logs = model.logcdf(x) + model.logsf(x[::-1])
    assert results["ad"].statistic == pytest.approx(-5 - np.arange(1, 10, 2) @ logs / 5)
    ends = model.logcdf(1e-25) + model.logsf(1e20)
    assert results["entropy"].statistic == pytest.approx((ends + 2 * np.log(0.5)) / 5 + np.log(2.5))


def test_an_early_failure_whose_probability_underflows():
    x = np.array([1e-7, 0.9, 1, 1.1])
    log_cdf = np.append(50 * np.log(1e-7), np.log(-np.expm1(-(x[1:] ** 50))))
    expected = -4 - np.arange(1, 8, 2) @ (log_cdf - x[::-1] ** 50) / 4
    assert gof_test(x, stats.weibull_min(50), statistic="ad").statistic == pytest.approx(expected)


@pytest.mark.parametrize("name", ALL)
def test_a_pvalue_is_never_zero(name):
    result = uniformity_test(np.linspace(1e-9, 1e-8, 50), statistic=name, rng=1)
    assert 0 < result.pvalue <= 1e-4
    assert result.pvalue_is_bound
    assert "p-value < " in repr(result)


def test_ties_warn_and_never_reject_silently():
    with pytest.warns(TiesWarning, match="such as 0.2") as caught:
        assert uniformity_test(TIED, statistic="entropy", rng=1).pvalue > 0.05
    assert caught[0].filename == __file__
    with pytest.warns(TiesWarning), pytest.raises(InputError, match=r"ties at 0.2 .*`window=2`"):
        uniformity_test(TIED, statistic="entropy", window=1)
    with pytest.warns(TiesWarning), pytest.raises(InputError, match="No window"):
        uniformity_test([0.2, 0.2, 0.2, 0.6, 0.7], statistic="entropy")
    with pytest.warns(TiesWarning):
        result = uniformity_test(TIED, statistic="omnibus", window=1, rng=1)
    assert list(result.components) == ["wcrte", "ad"]
    assert result.pvalue > 0.05
    assert "`window=2`" in result.notes[-1]


@pytest.mark.parametrize("scheme", [None, "1,0,2,0,1"])
@pytest.mark.parametrize("x", [[0, 0.3, 0.5, 0.6, 0.8], [0.1, 0.3, 0.5, 0.6, 1]])
def test_the_rule_for_the_ends(x, scheme):
    finite = uniformity_test(x, scheme=scheme, statistic=["wcrte", "ks", "cvm", "entropy"], rng=1)
    assert all(
        np.isfinite(result.statistic) and 0 < result.pvalue <= 1 for result in finite.values()
    )
    with pytest.raises(InputError, match="is 0 or 1"):
        uniformity_test(x, scheme=scheme, statistic="ad")
    with pytest.warns(BoundaryWarning):
        result = uniformity_test(x, scheme=scheme, statistic="omnibus", rng=1)
    assert list(result.components) == ["wcrte", "entropy"]


@pytest.mark.parametrize(("leaves_out", "expected"), [(False, 4 / 6), (True, 2 / 4)])
def test_failed_replicates_count_against_rejection_unless_left_out(leaves_out, expected):
    tally = Simulated(2.5, "greater", np.array([1, np.nan, 3]), leaves_out)
    tally.add(np.array([np.nan, 2]))
    assert (tally.failed, tally.pvalue().value) == (2, expected)


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.1])
def test_an_order_that_looks_like_a_level(alpha):
    with pytest.warns(OrderWarning, match="`significance`"):
        assert uniformity_test(U, alpha=alpha).alpha == alpha


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: uniformity_test([0.5, 1.5]), "1.5, outside .*`gof_test`"),
        (lambda: gof_test([0.5, 3], stats.pareto(2)), r"0.5, outside the support \[1, inf\]"),
        (lambda: gof_test(U, "normal"), "can be fitted"),
        (lambda: gof_test([1, 2], "weibull"), "at least 3 failures"),
        (lambda: gof_test(U, "weibull", method="exact"), "no exact null"),
        (lambda: uniformity_test(U, statistic="omnibus", method="exact"), "no exact null"),
        (lambda: uniformity_test(U, statistic="chi2"), "`statistic` must be one of"),
        (lambda: uniformity_test(U, statistic="ks", alternative="less"), "no such option"),
        (lambda: uniformity_test(U, window=2), "no such option"),
        (lambda: uniformity_test(U, n_resamples=0), "at least 1"),
        (lambda: uniformity_test(U, rng="seed"), "`rng`"),
        (lambda: uniformity_test([U, U]), "one sample"),
        (lambda: gof_test(U, "weibull", n_resamples=9).critical_values(), "too small"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_quantile_that_the_law_cannot_resolve_is_refused():
    result = gof_test((np.arange(20) + 0.5) / 20, stats.uniform(), statistic="ad")
    assert result.ppf(0.95) == pytest.approx(2.5, abs=0.02)  # Stephens's point, for n above 5
    with pytest.raises(InputError, match="Ask for a larger tail"):
        result.ppf(1 - 1e-15)
