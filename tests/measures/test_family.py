"""The members of the family: other weights, past measures, and limits on the integral."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import wcrte
from tests.reference import literal_estimate
from wcrte._measures.definition import Measure

KINDS = ("residual", "past")


def k(s, alpha):
    return special.entr(s) if alpha == 1 else (s - s**alpha) / (alpha - 1)


def literal(model, alpha, weight, kind, age=0, until=math.inf):
    """The definition, by SciPy's quadrature."""

    def integrand(x):
        if kind == "residual":
            return x**weight * k(model.sf(x) / model.sf(age), alpha)
        return x**weight * k(min((model.cdf(x) - model.cdf(age)) / model.sf(age), 1), alpha)

    low, high = model.support()
    return integrate.quad(integrand, max(low, age), min(high, until), epsabs=1e-11, limit=200)[0]


def test_names_are_those_of_the_literature():
    members = itertools.product(KINDS, (1, 0), (2, 1))
    names = [Measure(alpha, weight, kind).name for kind, weight, alpha in members]
    assert names == ["WCRTE", "WCRE", "CRTE", "CRE", "WCPTE", "WCPE", "CPTE", "CPE"]
    assert str(Measure(2, 0.5)) == "WCRTE (alpha = 2, weight x^0.5)"


@pytest.mark.parametrize("method", ["auto", "quadrature"])
def test_closed_forms_without_a_weight(method):
    def measure(model, alpha, kind="residual"):
        return wcrte.measure(model, alpha, weight=0, kind=kind, method=method)

    for alpha in (0.3, 1, 2, 7):
        assert measure(stats.expon(scale=1 / 3), alpha) == pytest.approx(1 / (3 * alpha), rel=1e-9)
    for kind in KINDS:
        assert measure("uniform", 1, kind) == pytest.approx(1 / 4, rel=1e-9)
        # Half of Gini's mean difference, which for a lognormal is 2 E(X) erf(sigma / 2).
        half_gini = math.exp(0.5) * math.erf(0.5)
        assert measure(stats.lognorm(1), 2, kind) == pytest.approx(half_gini, rel=1e-9)
    assert measure("exponential", 1, "past") == pytest.approx(math.pi**2 / 6 - 1, rel=1e-9)


@pytest.mark.parametrize(
    "model",
    [stats.uniform(), stats.uniform(1, 2), stats.expon(2), stats.rayleigh(), stats.pareto(9)],
    ids=lambda model: model.dist.name,
)
def test_closed_forms_agree_with_quadrature(model):
    for alpha, weight, kind in itertools.product((0.6, 2), (0, 2.5), KINDS):
        member = {"alpha": alpha, "weight": weight, "kind": kind}
        computed = wcrte.measure(model, **member, method="quadrature")
        assert wcrte.measure(model, **member) == pytest.approx(computed, rel=1e-8)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("model", "alpha", "weight", "limits"),
    [
        (stats.gamma(2), 0.5, 0.5, {}),
        (stats.gamma(2), 1, 1, {"age": 1.5}),
        (stats.weibull_min(0.7), 3, 0, {"until": 2}),
        (stats.beta(2, 3), 0.4, 2, {"age": 0.3, "until": 0.8}),
        (stats.pareto(0.5), 1.5, 1, {"age": 0.5, "until": 40}),
        (stats.expon(), 0.5, 1, {"until": 1e-3}),
    ],
)
def test_the_measure_is_its_definition(model, alpha, weight, limits, kind):
    computed = wcrte.measure(model, alpha, weight=weight, kind=kind, **limits)
    assert computed == pytest.approx(literal(model, alpha, weight, kind, **limits), rel=1e-6)


def test_an_exponential_unit_does_not_age():
    for age in (1e-9, 3, 500):
        # The integral of (age + y) k(exp(-y)) over y.
        assert wcrte.measure("exponential", age=age) == pytest.approx(age / 2 + 0.75, rel=1e-8)


def test_a_past_measure_of_small_order_follows_an_underflowing_lower_tail():
    # F = x^400 on (0, 1), so the measure is 400 / ((400 + q)(400 alpha + q)) with q = 2.
    computed = wcrte.measure(stats.powerlaw(400), 0.005, kind="past")
    assert computed == pytest.approx(400 / (402 * 4), rel=1e-7)


@pytest.mark.parametrize("method", ["auto", "quadrature"])
@pytest.mark.parametrize(("alpha", "weight"), [(0.5, 0), (0.5, 1), (1, 0.5), (3, 2)])
def test_divergence_begins_where_the_tail_says(alpha, weight, method):
    for kind, decay in (("residual", min(alpha, 1)), ("past", 1)):
        edge = (weight + 1) / decay
        for shape, finite in ((0.98 * edge, False), (edge, False), (1.02 * edge, True)):
            value = wcrte.measure(
                stats.pareto(shape), alpha, weight=weight, kind=kind, method=method
            )
            assert math.isfinite(value) == finite


def test_limits_outside_the_support_change_nothing():
    model = stats.uniform(1, 1)
    assert wcrte.measure(model, age=0.5, until=9) == wcrte.measure(model)
    assert wcrte.measure(model, until=math.inf) == wcrte.measure(model)
    assert wcrte.measure(model, until=0.5) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weight": -1}, "at least 0"),
        ({"weight": [1, 2]}, "one finite number"),
        ({"kind": "future"}, '"residual", "past"'),
        ({"age": -1}, "at least 0"),
        ({"age": 1}, "survives beyond 1"),
        ({"age": 0.5, "until": 0.5}, "later than"),
        ({"until": math.nan}, "finite number"),
    ],
)
def test_bad_members_and_limits_are_refused(options, cause):
    with pytest.raises(wcrte.InputError, match=cause):
        wcrte.measure("uniform", **options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("alpha", [0.4, 1, 3])
def test_kernel_and_slope(alpha, kind):
    member, s = Measure(alpha, 1, kind), np.array([0.02, 0.5, 0.97])
    assert member.kernel(-np.log(s)) == pytest.approx(k(s if kind == "residual" else 1 - s, alpha))
    difference = (member.kernel(-np.log(s + 1e-6)) - member.kernel(-np.log(s - 1e-6))) / 2e-6
    assert member.slope(-np.log(s)) == pytest.approx(difference, rel=1e-6)
    ends, steep = np.array([0, np.inf]), 1 / (alpha - 1) if alpha > 1 else math.inf
    assert member.kernel(ends).tolist() == [0, 0]
    assert member.slope(ends).tolist() == ([-1, steep] if kind == "residual" else [-steep, 1])


@pytest.mark.parametrize("weight", [0, 0.5, 1, 3])
def test_spacings_keep_their_digits(weight):
    spacings = Measure(2, weight).spacings(np.array([0, 0, 1e12, 1e12 + 1]))
    expected = [0, 1e12 ** (weight + 1) / (weight + 1), (1e12 + 0.5) ** weight]
    assert spacings == pytest.approx(expected, rel=1e-13)


def estimate(x, alpha, **options):
    weights = wcrte.weights(len(x), alpha, **options)
    return weights @ np.sort(x) ** (options["weight"] + 1)


def test_the_fluid_data():
    x = wcrte.datasets.insulating_fluid().times
    # From scipy.stats.lmoment(x, 2), and from literal sums over the spacings.
    assert estimate(x, 2, weight=0, estimator="unbiased") == pytest.approx(9.13239766, abs=1e-8)
    assert estimate(x, 1, weight=0) == pytest.approx(17.3428880, abs=1e-7)
    assert estimate(x, 1, weight=0, kind="past") == pytest.approx(10.5158510, abs=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_the_unbiased_estimator_averages_over_subsets(kind):
    x = np.random.default_rng(1).exponential(size=7)
    y, triples = x**2.5 / 2.5, np.array(list(itertools.combinations(x**2.5 / 2.5, 3)))
    gap = (
        y.mean() - triples.min(1).mean() if kind == "residual" else triples.max(1).mean() - y.mean()
    )
    assert estimate(x, 3, weight=1.5, kind=kind, estimator="unbiased") == pytest.approx(gap / 2)


@pytest.mark.parametrize("estimator", ["empirical", "lstat"])
def test_without_a_weight_the_past_is_the_residual_of_the_mirror_image(estimator):
    past = wcrte.weights(11, 0.7, weight=0, kind="past", estimator=estimator)
    residual = wcrte.weights(11, 0.7, weight=0, estimator=estimator)
    assert past == pytest.approx(-residual[::-1], abs=1e-14)


@pytest.mark.parametrize("estimator", ["empirical", "vasicek", "ebrahimi", "modified", "lstat"])
def test_estimators_are_their_literal_sums(estimator):
    x = np.random.default_rng(2).exponential(size=9)
    window = None if estimator in ("empirical", "lstat") else 3
    for alpha, weight, kind in itertools.product((0.5, 1, 3), (0, 2.5), KINDS):
        value = estimate(x, alpha, weight=weight, kind=kind, estimator=estimator, window=window)
        assert value == pytest.approx(literal_estimate(x, alpha, estimator, window, weight, kind))


@pytest.mark.parametrize("kind", KINDS)
def test_the_lower_bound_of_each_member(kind):
    # For Exp(1), H = 1 and E log X is minus Euler's constant; at alpha = 2, eta = -2.
    for weight in (0, 2.5):
        bound = wcrte.lower_bound("exponential", weight=weight, kind=kind)
        assert bound == pytest.approx(math.exp(1 - weight * np.euler_gamma - 2), rel=1e-8)
        member = {"alpha": 0.5, "weight": weight, "kind": kind}
        assert wcrte.lower_bound("B2", **member) < wcrte.measure("B2", **member)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("model", "alpha", "weight"),
    [(stats.uniform(1, 2), 0.25, 1), (stats.expon(), 1, 0), (stats.lognorm(0.3), 0.9, 1.5)],
)
def test_the_limiting_variance_is_its_double_sum(model, alpha, weight, kind):
    logits = np.linspace(-60, 60, 20_001)  # the midpoint rule errs by about 1e-6 at this step
    x = np.where(logits < 0, model.ppf(special.expit(logits)), model.isf(special.expit(-logits)))
    middles = (logits[1:] + logits[:-1]) / 2
    below, above = special.expit(middles), special.expit(-middles)
    s = above if kind == "residual" else below
    slopes = -1 - np.log(s) if alpha == 1 else (1 - alpha * s ** (alpha - 1)) / (alpha - 1)
    g = np.diff(x ** (weight + 1)) / (weight + 1) * slopes
    expected = 2 * np.sum(g * above * (np.cumsum(g * below) - g * below / 2))
    computed = wcrte.asymptotic_variance(model, alpha, weight=weight, kind=kind)
    assert computed == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "alpha", "weight", "finite"),
    [
        # The upper tail needs an index above 2 (weight + 1), at every order.
        (stats.pareto(4.1), 0.3, 1, True),
        (stats.pareto(4), 0.3, 1, False),
        (stats.pareto(2.1), 2, 0, True),
        # A lower tail x^b needs b (1/2 - alpha) below weight + 1, or below 1 if it is shifted.
        (stats.weibull_min(7.9), 0.25, 1, True),
        (stats.weibull_min(8), 0.25, 1, False),
        (stats.weibull_min(4.1), 0.25, 0, False),
        (stats.weibull_min(3.5, loc=1), 0.25, 1, True),
        (stats.weibull_min(4.5, loc=1), 0.25, 1, False),
        (stats.lognorm(1), 0.499, 1, False),
        (stats.lognorm(1), 0.5, 1, True),
    ],
)
def test_the_variance_of_a_past_measure_can_diverge_in_either_tail(model, alpha, weight, finite):
    variance = wcrte.asymptotic_variance(model, alpha, weight=weight, kind="past")
    assert math.isfinite(variance) == finite
