"""The statistics on spacings and step curves, and the score tests."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from wcrte import InputError, Sample, Scheme, TiesWarning, gof_test
from wcrte._exact.classical_laws import UniformMeanLaw
from wcrte._exact.moments import expected_spacings

ON_SPACINGS = ["spacings", "spacings_ad", "wang"]
TIMES = np.array([1.2, 2.5, 3.1, 4.0, 4.4, 5.9, 7.3, 8.0, 9.5])
STATUS = np.array([1, 0, 1, 1, 0, 1, 1, 0, 0])


def test_check_values_of_the_censored_fluid(censored_fluid):
    # METHODS.md section 5: literal sums, SciPy's irwinhall, and bccp 0.5.0.
    names = ["spacings", "wang", "pb_ad", "pb_cvm", "pb_ks"]
    found = gof_test(censored_fluid, "exponential", statistic=names, n_resamples=9, rng=1)
    statistics = [found[name].statistic for name in names]
    assert statistics == pytest.approx(
        [0.4325217, 16.43035, 0.2554242, 0.05535185, 0.07765387], 1e-6
    )
    assert [found[name].pvalue for name in names[:2]] == pytest.approx(
        [0.544083, 0.575611], abs=1e-6
    )
    assert [found[name].method for name in names[:3]] == ["exact", "exact", "pivotal_monte_carlo"]


@pytest.mark.parametrize("family", ["exponential", "rayleigh", "pareto"])
def test_exact_pvalues_of_a_fitted_family_agree_with_refitting(family, censored_fluid):
    exact = gof_test(censored_fluid, family, statistic=ON_SPACINGS, method="exact")
    simulated = gof_test(censored_fluid, family, statistic=ON_SPACINGS, method="monte_carlo", rng=1)
    for name in ON_SPACINGS:
        error = simulated[name].standard_error
        assert exact[name].pvalue == pytest.approx(simulated[name].pvalue, abs=4.5 * error)
        assert exact[name].critical_values(0.2) == pytest.approx(
            simulated[name].critical_values(0.2), rel=0.05
        )


@pytest.mark.parametrize("count", [1, 2, 12, 13, 40])
def test_the_mean_of_uniforms_has_the_law_of_a_b_spline(count):
    from scipy.interpolate import BSpline

    x = np.linspace(0, 1, 41)
    expected = BSpline.basis_element(np.arange(count + 1.0)).antiderivative()(x * count)
    np.testing.assert_allclose(UniformMeanLaw(count).cdf(x), expected, rtol=0, atol=1e-12)


def test_expected_spacings_are_those_of_normal_order_statistics():
    n = 12
    x = np.linspace(-9, 9, 2001)[:, None]
    ranks = np.arange(1, n + 1)
    densities = stats.beta.pdf(special.ndtr(x), ranks, n + 1 - ranks) * stats.norm.pdf(x)
    means = integrate.trapezoid(x * densities, x, axis=0)
    found = expected_spacings(lambda w: -special.ndtri_exp(-w), np.arange(n, 0, -1.0))
    np.testing.assert_allclose(found, np.diff(means), rtol=1e-6)


def test_weibull_spacings_are_normalised_under_the_scheme(censored_fluid, rng):
    logs = np.log(censored_fluid.scheme.sample("exponential", 400_000, rng=rng))
    shares = np.cumsum(np.diff(np.log(censored_fluid.times)) / np.diff(logs.mean(axis=0)))
    found = gof_test(censored_fluid, "weibull", statistic="spacings", n_resamples=9, rng=1)
    # Each expected spacing is simulated to 1 part in 600.
    assert found.statistic == pytest.approx(np.mean(shares[:-1] / shares[-1]), abs=2e-3)


def test_without_censoring_the_kaplan_meier_statistics_are_the_classical_ones(fluid):
    names = ["ks", "cvm", "ad"]
    found = gof_test(
        fluid, "weibull", statistic=names + [f"km_{name}" for name in names], n_resamples=99, rng=1
    )
    for name in names:
        assert found[f"km_{name}"].statistic == pytest.approx(found[name].statistic)
        assert found[f"km_{name}"].pvalue == found[name].pvalue


def test_the_kaplan_meier_statistics_are_integrals_up_to_the_largest_value():
    model = stats.weibull_min(1.5, scale=9)
    curve = stats.ecdf(stats.CensoredData.right_censored(model.cdf(TIMES), STATUS == 0)).cdf
    u = (np.arange(400_000) + 0.5) / 400_000 * model.cdf(TIMES[-1])
    gaps, step = curve.evaluate(u) - u, u[1] - u[0]
    expected = [
        np.abs(gaps).max(),
        9 * step * gaps @ gaps,
        9 * step * gaps @ (gaps / (u * (1 - u))),
    ]
    found = gof_test(
        Sample.from_status(TIMES, STATUS),
        model,
        statistic=["km_ks", "km_cvm", "km_ad"],
        n_resamples=9,
    )
    assert [result.statistic for result in found.values()] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("is_rounded", [False, True])
@pytest.mark.parametrize("name", ["score_trend", "score_bend", "score_tail"])
def test_a_score_is_the_slope_of_a_wider_likelihood(name, is_rounded):
    times, failed = np.arange(1.0, 10), STATUS == 1
    upper, lower = times[failed] / 8, (times[failed] - is_rounded) / 8
    centre = np.log(-np.log((np.exp(-lower) + np.exp(-upper)) / 2)).mean()
    g = {
        "score_trend": lambda w: np.log(w) - centre,
        "score_bend": lambda w: (np.log(w) - centre) ** 2,
        "score_tail": lambda w: w * np.exp(-centre),
    }[name]

    def loglik(b):
        def log_survival(w):
            return -integrate.quad(lambda v: np.exp(b * g(v)), 0, w, epsabs=1e-13)[0]

        total = sum(map(log_survival, times[~failed] / 8))
        for a, w in zip(lower, upper, strict=True):
            if is_rounded:
                total += np.log(np.exp(log_survival(a)) - np.exp(log_survival(w)))
            else:
                total += b * g(w) + log_survival(w)
        return total

    rounding = {"resolution": 1, "rounding": "up"} if is_rounded else {}
    sample = Sample.from_status(times, failed, **rounding)
    found = gof_test(sample, stats.expon(scale=8), statistic=name, n_resamples=9, rng=1).statistic
    assert found * np.sqrt(5) == pytest.approx((loglik(1e-4) - loglik(-1e-4)) / 2e-4, abs=1e-4)


def test_a_score_that_the_fit_makes_zero_is_refused(fluid):
    with pytest.raises(InputError, match="always 0"):
        gof_test(fluid, "weibull", statistic="score_trend")


def test_refusals():
    with pytest.raises(InputError, match='`statistic="km_ad"`'):
        gof_test(Sample.from_status(TIMES, STATUS), "weibull", statistic="pb_ad")
    with pytest.warns(TiesWarning), pytest.raises(InputError, match="ties at 1, an end"):
        gof_test([1, 1, 2, 5, 7], "weibull", statistic="wang", scheme=Scheme("0*4,2"))
