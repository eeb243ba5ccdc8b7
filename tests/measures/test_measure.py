import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.reference import k
from wcrte import (
    AccuracyError,
    InputError,
    asymptotic_variance,
    distribution,
    estimate,
    lower_bound,
    measure,
)

ORDERS = [0.3, 1 - 1e-9, 1, 2, 7.5, 200]


@pytest.mark.parametrize("alpha", ORDERS)
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(
    ("family", "shapes"),
    [
        (stats.uniform, ()),
        (stats.expon, ()),
        (stats.rayleigh, ()),
        (stats.pareto, (6.7,)),
        (stats.weibull_min, (0.2,)),
        (stats.weibull_min, (80,)),
    ],
)
def test_closed_forms_agree_with_quadrature(family, shapes, scale, alpha):
    model = family(*shapes, scale=scale)
    by_quadrature = measure(model, alpha, method="quadrature")
    assert by_quadrature / measure(model, alpha) == pytest.approx(1, rel=1e-10)


def test_known_values():
    assert measure("exponential") == pytest.approx(0.75)  # the paper prints 1.5
    assert measure("uniform", 1) == pytest.approx(5 / 36)
    assert measure(distribution("rayleigh", scale=3), 4) == pytest.approx(9 / 4)


@pytest.mark.parametrize("alpha", [0.7, 1, 3])
@pytest.mark.parametrize(
    "model",
    [
        stats.gamma(2.5),
        stats.lognorm(0.5),
        stats.beta(0.5, 0.5),
        stats.triang(0.3),
        stats.expon(loc=3),
        distribution("C2"),
        stats.rv_histogram(([1, 0, 3], [0, 1, 2, 4]), density=False),
    ],
)
def test_quadrature_agrees_with_scipy(model, alpha):
    cuts = np.append(model.ppf([0, 0.1, 0.25, 0.3, 0.5, 0.9, 0.999]), [2, model.support()[1]])
    cuts = np.unique(cuts.clip(*model.support()))
    expected = sum(
        integrate.quad(lambda x: x * k(model.sf(x), alpha), a, b, epsabs=1e-12, limit=200)[0]
        for a, b in zip(cuts[:-1], cuts[1:], strict=True)  # noqa: RUF007
    )
    assert measure(model, alpha) == pytest.approx(expected, rel=1e-8)


def test_a_heavy_tail_whose_scipy_survival_function_is_rounded():
    # For the log-logistic, S - S^2 integrates to a beta function.
    shape = 2.2
    expected = math.gamma(1 + 2 / shape) * math.gamma(1 - 2 / shape) / shape
    assert measure(stats.fisk(shape)) == pytest.approx(expected, rel=1e-8)


def test_a_rare_second_mode_far_out_is_not_lost():
    near, far, share = stats.expon(), stats.lognorm(0.05, scale=1e3), 1e-7

    class Mixture(stats.rv_continuous):
        def _pdf(self, x):
            return (1 - share) * near.pdf(x) + share * far.pdf(x)

        def _sf(self, x):
            return (1 - share) * near.sf(x) + share * far.sf(x)

        def _cdf(self, x):
            return 1 - self._sf(x)

    # The terms left out are of the order of the share.
    assert measure(Mixture(a=0)) == pytest.approx(0.75 + share * far.moment(2) / 2, rel=1e-6)


def test_a_median_near_the_smallest_double():
    # At a huge order, the measure tends to E X^2 / (2 alpha).
    assert 2e12 * measure(stats.gamma(0.001), 1e12) == pytest.approx(0.001 * 1.001, rel=1e-8)


@pytest.mark.parametrize("method", ["auto", "quadrature"])
@pytest.mark.parametrize(("shape", "alpha"), [(2, 2), (2, 1), (1.5, 0.5), (4, 0.5), (3, 0.6)])
def test_pareto_diverges(shape, alpha, method):
    assert measure(stats.pareto(shape), alpha, method=method) == math.inf


@pytest.mark.parametrize("scale", [1e-40, 1, 1e40])
def test_the_tail_index_is_sharp_at_every_shape(scale):
    for shape in np.geomspace(0.3, 15, 25):
        model, critical = stats.pareto(shape, scale=scale), 2 / shape
        assert measure(model, critical, method="quadrature") == math.inf
        if shape > 2:
            found = measure(model, 1.001 * critical, method="quadrature")
            assert found / measure(model, 1.001 * critical) == pytest.approx(1, rel=1e-8)


def test_divergence_is_told_from_slow_convergence():
    assert measure(stats.pareto(2.001), method="quadrature") == pytest.approx(2.001 / 0.002002)
    for model in (
        stats.halfcauchy(),
        stats.fisk(2),
        stats.fisk(0.1),
        stats.lomax(1.99),
        stats.invgamma(2),
    ):
        assert measure(model) == math.inf


@pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="SciPy's newer classes came with 1.15")
def test_scipys_newer_random_variables():
    assert measure(stats.Uniform(a=0, b=2)) == pytest.approx(1 / 3)


@pytest.mark.parametrize("alpha", [0.5, 1, 2, 10])
@pytest.mark.parametrize("model", [stats.expon(scale=4), stats.gamma(3), stats.beta(2, 5)])
def test_lower_bound_follows_its_formula_and_holds(model, alpha):
    eta = integrate.quad(lambda u: math.log(k(u, alpha)), 0, 1)[0]
    expected = math.exp(model.entropy() + model.expect(np.log) + eta)
    assert lower_bound(model, alpha) == pytest.approx(expected, rel=1e-7)
    assert lower_bound(model, alpha) < measure(model, alpha)


@pytest.mark.parametrize("alpha", [0.8, 1, 2])
def test_asymptotic_variance_is_the_double_integral(alpha):
    def factor(x):
        s = 1 - x
        return x * (
            -1 - math.log(s) if alpha == 1 else (1 - alpha * s ** (alpha - 1)) / (alpha - 1)
        )

    expected, _ = integrate.dblquad(
        lambda x, y: 2 * factor(x) * x * factor(y) * (1 - y), 0, 1, 0, lambda y: y, epsabs=1e-11
    )
    assert asymptotic_variance("uniform", alpha) == pytest.approx(expected, abs=2e-11)


def test_asymptotic_variance_matches_simulation(rng):
    model = stats.weibull_min(2, scale=3)
    values = estimate(model.rvs((4000, 500), random_state=rng), axis=1).value
    # A variance from 4,000 normal values errs by sqrt(2 / 4000) = 2.2%.
    assert 500 * values.var() == pytest.approx(asymptotic_variance(model), rel=0.09)


def test_asymptotic_variance_needs_a_fourth_moment():
    assert asymptotic_variance(stats.pareto(4)) == math.inf
    assert asymptotic_variance(stats.expon(), 0.5) == math.inf
    assert asymptotic_variance(stats.pareto(4.05)) < math.inf


@pytest.mark.parametrize(
    ("model", "alpha", "message"),
    [
        (stats.norm(), 2, "non-negative"),
        (stats.poisson(2), 2, "continuous"),
        (stats.gamma, 2, "needs its parameters"),
        (stats.gamma(-1), 2, "valid parameters"),
        (stats.gamma([1, 2]), 2, "one distribution"),
        (stats.expon(), 0, "greater than 0"),
        (stats.expon(), math.nan, "finite number"),
    ],
)
def test_refusals(model, alpha, message):
    with pytest.raises(InputError, match=message):
        measure(model, alpha)


def test_a_finite_value_beyond_floating_point_is_not_called_infinite():
    with pytest.raises(AccuracyError, match="finite but beyond"):
        measure(stats.expon(scale=1e200))
