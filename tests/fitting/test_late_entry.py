"""Fits and their intervals under late entry, against literal likelihoods."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.fitting import literal
from wcrte import FitError, Sample, distribution, fit

CUT = stats.chi2(1).ppf(0.95)
MEMBERS = {
    "exponential": {"rate": 0.1},
    "rayleigh": {"scale": 8},
    "weibull": {"shape": 2, "scale": 10},
    "lognormal": {"meanlog": 2, "sdlog": 0.6},
    "loglogistic": {"shape": 3, "scale": 10},
    "gamma": {"shape": 3, "rate": 0.3},
    "pareto": {"shape": 2, "scale": 4},
    "gengamma": {"mu": 2, "sigma": 0.5, "Q": 0.5},
    "invgauss": {"mean": 10, "shape": 30},
    "birnbaum_saunders": {"shape": 0.5, "scale": 10},
    "gompertz": {"shape": 0.2, "rate": 0.02},
    "lomax": {"shape": 1.5, "scale": 10},
    "weibull3": {"shape": 2.5, "scale": 10, "threshold": 3},
}


def loglik(sample, model):
    rows = sample.to_frame()
    plain = Sample.from_intervals(rows["lower"], rows["upper"], counts=rows["count"])
    return literal.loglik(plain, model) - rows["count"] @ model.logsf(rows["entry"])


def sample_of(model, rng, width=0.0, n=150):
    entry = rng.uniform(0, model.median(), n)
    x, ends = model.isf(model.sf(entry) * rng.random(n)), entry + rng.exponential(40, n)
    lower, upper = x + width * rng.random((2, n)) * [[-1], [1]]
    lower, upper = np.where(x < ends, lower.clip(0), ends), np.where(x < ends, upper, np.inf)
    return Sample.from_intervals(lower, upper, entry=entry)


@pytest.mark.parametrize("width", [0, 1], ids=["exact", "intervals"])
@pytest.mark.parametrize("family", MEMBERS)
def test_every_family_maximises_the_likelihood_given_entry(family, width):
    sample = sample_of(distribution(family, **MEMBERS[family]), np.random.default_rng(1), width)
    result = fit(sample, family)
    assert result.loglik == pytest.approx(loglik(sample, result.distribution), abs=1e-7)
    for name, value in result.params.items():
        for factor in (0.999, 1.001):
            other = distribution(family, **result.params | {name: value * factor})
            assert loglik(sample, other) < result.loglik


def test_an_exponential_rate_is_the_failures_over_the_time_at_risk():
    sample = Sample.from_status([7, 8, 5, 9], [1, 0, 1, 1], entry=[6.5, 2.5, 3.5, 1.5])
    assert fit(sample, "exponential").params["rate"] == pytest.approx(3 / 15)
    assert fit(sample, "pareto").params["shape"] == pytest.approx(
        3 / np.log(7 / 6.5 * 8 / 5 * 9 / 5)
    )


def test_a_scipy_family_is_fitted_as_a_named_one_is(rng):
    sample = sample_of(stats.weibull_min(2, scale=10), rng)
    own = fit(sample, stats.exponweib, known_params={"a": 1, "loc": 0})
    assert own.loglik == pytest.approx(fit(sample, "weibull").loglik)


def test_an_interval_ends_where_the_literal_profile_meets_the_cut_off(rng):
    result = fit(sample := sample_of(stats.lognorm(0.6, scale=8), rng, n=40), "lognormal")
    for median in result.quantile_interval(0.5):
        best = optimize.minimize_scalar(
            lambda s, median=median: -loglik(sample, stats.lognorm(s, scale=median)),
            bounds=(0.1, 3),
        )
        assert 2 * (result.loglik + best.fun) == pytest.approx(CUT, abs=1e-3)


def test_a_hazard_that_falls_faster_than_a_weibull_can_has_no_fit():
    x = 10 + 5 * stats.lomax(0.7).ppf((np.arange(50) + 0.5) / 50)
    with pytest.raises(FitError, match="With late entry"):
        fit(Sample.from_status(x, np.ones(50), entry=10), "weibull")


def test_a_pareto_scale_is_open_if_few_were_watched_before_the_first_failure():
    """From the first entry on, the deviance is 2 * shape * log(5 / 1.2) = 4.8: short of 5.99."""
    x = np.append(5, 5 * np.exp(stats.expon(scale=0.6).ppf((np.arange(39) + 0.5) / 39)))
    result = fit(Sample.from_status(x, np.ones(40), entry=[1.2] + [5] * 39), "pareto")
    assert CUT < 2 * result.params["shape"] * np.log(5 / 1.2) < stats.chi2(2).ppf(0.95)
    assert result.params_interval()["scale"] == (0, pytest.approx(5))


@pytest.mark.parametrize(("kind", "seed"), [("entry", 10), ("limits", 12), ("complete", 1)])
def test_no_pareto_on_a_grid_has_its_value_outside_an_interval(kind, seed):
    """Its scale meets the first failure, or goes on below the first entry."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(2, 8, 25) if kind == "entry" else np.zeros(25)
    x = np.maximum(entry, 3) / np.sqrt(rng.random(25) if kind == "entry" else 1 - rng.random(25))
    upper = np.maximum(x, rng.choice([3.05, 3.5, 4], 25) * (kind == "limits"))
    result = fit(Sample.from_intervals(np.where(x < upper, 0, x), upper, entry=entry), "pareto")
    scales = upper.min() * np.exp(-np.geomspace(1e-6, 3, 60))
    members = stats.pareto(np.geomspace(1, 4, 60)[:, None, None], scale=scales[:, None])
    with np.errstate(divide="ignore"):
        terms = np.where(x < upper, members.logcdf(upper), members.logpdf(x))
    is_inside = 2 * (result.loglik - (terms - members.logsf(entry)).sum(axis=-1)) < CUT
    heights = members.sf(np.linspace(1.025, 5.975, 100)) / members.sf(1)
    for values, found in [
        (members.median()[..., 0], result.quantile_interval(0.5)),
        (
            5 * (heights - heights**2).mean(axis=-1),
            result.measure_interval(weight=0, age=1, until=6),
        ),
    ]:
        slack = 0.01 * np.ptp(values[is_inside])  # for the rough integral
        assert found.low - slack < values[is_inside].min()
        assert values[is_inside].max() < found.high + slack
