import math

import numpy as np
import pytest
from scipy import optimize, stats

from wcrte import FitError, InputError, Sample, Scheme, distribution, fit, measure
from wcrte._families.batch import Batch
from wcrte._families.family import FAMILIES
from wcrte._samples.design import as_design

SEVEN = [name for name, family in FAMILIES.items() if family.by_default]
REGULAR = [name for name in SEVEN if name != "pareto"]


def loglik(sample, family, params):
    model, removals = distribution(family, **params), sample.scheme.removals if sample.scheme else 0
    return np.sum(model.logpdf(sample.times) + np.multiply(removals, model.logsf(sample.times)))


def test_values_of_survreg(censored_fluid):
    assert 1 / fit(censored_fluid, "exponential").params["rate"] == pytest.approx(9.08625)
    assert fit(censored_fluid, "weibull").params == pytest.approx(
        {"shape": 0.974323, "scale": 9.225424}, abs=5e-7
    )
    assert fit(censored_fluid, "lognormal").params == pytest.approx(
        {"meanlog": 1.882415, "sdlog": 1.615386}, abs=5e-7
    )
    assert fit([2, 3, 5], "weibull", scheme=[0, 0, 197]).params == pytest.approx(
        {"shape": 2.108990, "scale": 36.49474}, rel=3e-7
    )


@pytest.mark.parametrize("family", REGULAR)
@pytest.mark.parametrize("data", ["fluid", "censored_fluid"])
def test_fit_is_the_maximum_with_the_right_curvature(family, data, request):
    sample = request.getfixturevalue(data)
    result = fit(sample, family)
    best = np.array(list(result.params.values()))

    def height(point):
        return loglik(sample, family, dict(zip(result.params, point, strict=True)))

    assert result.loglik == pytest.approx(height(best))
    assert result.aic == pytest.approx(2 * len(best) - 2 * result.loglik)
    steps = np.diag(best * 1e-4)
    for step in steps:
        assert abs(height(best + step) - height(best - step)) < 1e-9
    hessian = [
        [
            height(best + a + b)
            - height(best + a - b)
            - height(best - a + b)
            + height(best - a - b)
            for b in steps
        ]
        for a in steps
    ] / (4 * np.outer(best, best) * 1e-8)
    errors = np.sqrt(np.diag(np.linalg.inv(-hessian)))
    np.testing.assert_allclose(list(result.standard_errors.values()), errors, rtol=1e-4)


def test_pareto_has_a_closed_form_and_an_irregular_scale():
    sample = Sample([2, 4, 8], "1,0,2")
    result = fit(sample, "pareto")
    assert result.params == pytest.approx({"shape": 3 / (7 * math.log(2)), "scale": 2})
    assert result.loglik == pytest.approx(loglik(sample, "pareto", result.params))
    assert math.isnan(result.standard_errors["scale"])
    assert "not regular" in repr(result)


@pytest.mark.parametrize("family", SEVEN)
@pytest.mark.parametrize("unit", [1e-6, 1e6, 1e-100])
def test_fits_do_not_depend_on_the_unit(family, unit, censored_fluid):
    plain = fit(censored_fluid, family)
    scaled = fit(censored_fluid.times * unit, family, scheme=censored_fluid.scheme)
    levels = [0.1, 0.9]
    np.testing.assert_allclose(
        scaled.distribution.ppf(levels), unit * plain.distribution.ppf(levels)
    )
    assert scaled.loglik == pytest.approx(plain.loglik - 8 * math.log(unit))


@pytest.mark.parametrize("family", [FAMILIES[name] for name in SEVEN], ids=SEVEN)
@pytest.mark.parametrize(
    "design", [3, 50, "0,0,197", "500,0,0", "0,9999,0,0", "2*10", "0*29,99999"]
)
def test_every_replicate_converges(family, design, rng):
    design = as_design(design)
    members = [(0, math.log(shape)) for shape in (0.05, 1, 300)]
    for theta in [family.standard] if family.pivotal else members:
        z = family.quantile_function(theta)(design.simulate_hazards(400, rng))
        for start in (None, theta):
            withdrawn = design.removals > 0
            batch = Batch(z, z[:, withdrawn], design.removals[None, withdrawn])
            assert np.isfinite(family.solve(batch, start)).all()


def test_data_with_a_large_offset(rng):
    noise = rng.normal(size=30)
    result = fit(1e9 + noise, "lognormal")
    assert result.params["sdlog"] == pytest.approx(noise.std() / 1e9, rel=1e-6)
    assert result.standard_errors["sdlog"] == pytest.approx(noise.std() / 1e9 / 60**0.5, rel=1e-4)
    with pytest.raises(FitError, match="vary too little"):
        fit(1e9 + noise, "gamma")


def test_where_no_estimate_exists():
    with pytest.raises(FitError, match="No maximum likelihood estimate exists"):
        fit([4, 4, 4], "weibull", scheme=[0, 0, 2])
    with pytest.raises(FitError, match="time of 0"):
        fit([0, 1, 2], "weibull")
    with pytest.raises(InputError, match="families that can be fitted"):
        fit([1, 2], "normal")
    assert fit([4, 4, 4], "exponential").params["rate"] == pytest.approx(0.25)
    assert fit([0, 1, 2], "exponential").loglik == pytest.approx(-3)


def test_measure_interval_is_the_profile_likelihood_interval(censored_fluid):
    result = fit(censored_fluid, "weibull")
    assert result.measure() == pytest.approx(measure(result.distribution))

    def profile(value):
        def depth(shape):
            scale = math.sqrt(value / measure(stats.weibull_min(shape)))
            return -loglik(censored_fluid, "weibull", {"shape": shape, "scale": scale})

        return -optimize.minimize_scalar(depth, bounds=(0.2, 4)).fun

    for end in result.measure_interval(confidence_level=0.9):
        assert 2 * (result.loglik - profile(end)) == pytest.approx(stats.chi2(1).ppf(0.9), abs=1e-5)


def test_interval_and_errors_along_the_curved_ridge_of_heavy_censoring():
    sample = Sample([2, 3, 5], [0, 0, 2000])
    result = fit(sample, "weibull")
    level = result.loglik - stats.chi2(1).ppf(0.95) / 2

    def largest_measure(shape):
        def excess(log_scale):
            params = {"shape": shape, "scale": math.exp(log_scale)}
            return loglik(sample, "weibull", params) - level

        peak = math.log((2**shape + 3**shape + 2001 * 5**shape) / 3) / shape
        if excess(peak) < 0:
            return 0
        return measure(stats.weibull_min(shape, scale=math.exp(optimize.brentq(excess, peak, 99))))

    highest = max(largest_measure(shape) for shape in np.arange(0.5, 0.6, 0.001))
    assert result.measure_interval().high == pytest.approx(highest, rel=0.01)  # the grid's error
    for family in REGULAR:
        errors = fit([19, 32, 35, 51], family, scheme=[0, 0, 0, 10**7]).standard_errors
        assert all(0 < error < math.inf for error in errors.values())


def test_an_interval_is_open_where_the_measure_may_be_infinite():
    x = Scheme("0*25").from_uniforms(np.full(25, 0.37), stats.fisk(2.3))
    result = fit(x, "loglogistic")
    low, high = result.measure_interval()
    assert low < result.measure() < high == math.inf
