import numpy as np
import pytest
from scipy import integrate, interpolate

from tests.reference import dkw_bound, life_tests
from wcrte import AccuracyWarning, InputError, LimitError, Scheme, null_distribution, weights
from wcrte._exact import estimator_law, exact


@pytest.mark.parametrize(
    ("design", "alpha", "lower", "upper"),
    [
        (10, 1, 0.06743845, 0.15756287),
        (10, 2, 0.04072965, 0.10161959),
        (20, 2, 0.05544779, 0.09838832),
        (100, 2, 0.07241864, 0.09156054),
        ("10,0*9", 2, 0.04493639, 0.10713506),
    ],
)
def test_check_quantiles(design, alpha, lower, upper):
    quantiles = null_distribution(design, alpha).ppf([0.025, 0.975])
    np.testing.assert_allclose(quantiles, [lower, upper], atol=1e-8, rtol=0)


def test_check_quantiles_that_a_coarse_mesh_gets_wrong():
    assert null_distribution(300).ppf(0.025) == pytest.approx(0.077359, abs=5e-7)
    assert null_distribution("0*9,20").ppf(0.975) == pytest.approx(0.018794, abs=5e-7)


@pytest.mark.parametrize(
    ("design", "options"),
    [
        (3, {}),
        (4, {"estimator": "lstat", "alpha": 0.3}),
        (5, {"estimator": "lstat", "alpha": 1.001, "positions": "i/n"}),
        (7, {"estimator": "vasicek", "window": 3}),
        (12, {"estimator": "ebrahimi", "alpha": 1}),
        (15, {"estimator": "unbiased", "alpha": 4}),
        (60, {"estimator": "modified", "window": 29, "alpha": 40}),
        ("0,0,197", {}),
        ("0*4,995", {"alpha": 0.5}),
        ("0*3,1000,0", {}),
        ("4,0*2,1316,0", {"estimator": "modified", "alpha": 0.75, "window": 1}),
        ("784,0*5,397,0", {"estimator": "lstat", "alpha": 0.75}),
        ("2*10", {"estimator": "lstat"}),
        ("5,0*8,5", {"estimator": "modified"}),
        (3, {"weight": 0, "alpha": 0.3, "kind": "past"}),
        (8, {"weight": 0, "alpha": 1}),
        (9, {"weight": 0.5, "alpha": 0.5, "kind": "past", "estimator": "lstat"}),
        (12, {"weight": 3, "alpha": 3, "kind": "past", "estimator": "unbiased"}),
        (50, {"weight": 0.1, "alpha": 1, "kind": "past", "estimator": "ebrahimi"}),
        ("0*4,995", {"weight": 0, "kind": "past", "alpha": 0.5}),
        ("5,0*8,5", {"weight": 2.5}),
    ],
)
def test_exact_law_agrees_with_simulation(design, options, rng):
    removals = [0] * design if isinstance(design, int) else Scheme(design).removals
    count = 200_000
    power = options.get("weight", 1) + 1
    simulated = np.sort(life_tests(removals, count, rng) ** power @ weights(design, **options))
    law = null_distribution(design, **options)
    assert law.error <= (1e-6 if len(removals) >= 5 else 1e-4)
    gap = law.cdf(simulated[199::200]) - np.arange(200, count + 1, 200) / count
    assert np.abs(gap).max() < dkw_bound(count)
    assert abs(law.mean() - simulated.mean()) < 4.5 * law.std() / count**0.5


@pytest.mark.parametrize("removals", [(0, 0), (0, 50), (1000, 0), (3, 4)])
def test_reported_error_holds_against_a_single_integral(removals):
    scheme = Scheme(removals)
    law, (_, c), (first, second) = null_distribution(scheme), weights(scheme), scheme.at_risk

    def survival(x):
        def beyond(u):
            return (
                first * (1 - u) ** (first - 1) * ((1 - np.sqrt(u * u + x / c)) / (1 - u)) ** second
            )

        top = np.sqrt(1 - x / c)
        return integrate.quad(beyond, 0, top, points=top * 0.1 ** np.arange(1, 8), epsabs=1e-11)[0]

    for x in c * np.append(np.geomspace(1e-12, 0.9, 30), [0.99, 0.9999]):
        assert law.sf(x) == pytest.approx(survival(x), abs=law.error)


@pytest.mark.parametrize("text", ["0*5", "0*4,300", "0*3,300,0"])
def test_six_digits_against_a_closed_form_mean(text):
    """E T is the integral of the survival function, and E U^2 has a product formula."""
    scheme = Scheme(text)
    law, g = null_distribution(scheme), scheme.at_risk
    mean = weights(scheme) @ (1 - 2 * np.cumprod(g / (g + 1)) + np.cumprod(g / (g + 2)))
    top = min(law.ppf(1.0), 100 * mean)
    root = np.linspace(0, 1, 4001)
    area = integrate.simpson(2 * top * root * law.sf(top * root**2), x=root)
    assert area == pytest.approx(mean, abs=law.error * top)
    assert law.mean() == pytest.approx(mean, rel=1e-7)


@pytest.mark.parametrize("text", ["0*300", "0*79,400", "0*9,20"])
def test_a_refined_mesh_and_a_narrowed_range_keep_the_mean(text):
    """These designs need a finer mesh than the first, and the longer two have their tails cut."""
    scheme = Scheme(text)
    law, g = null_distribution(scheme), scheme.at_risk
    mean = weights(scheme) @ (1 - 2 * np.cumprod(g / (g + 1)) + np.cumprod(g / (g + 2)))
    x = np.linspace(0, 8 * mean, 4001)
    assert law.error <= 1e-6
    # Errors arise within about six standard deviations of the mean.
    assert integrate.simpson(law.sf(x), x=x) == pytest.approx(mean, abs=12 * law.std() * law.error)


def test_a_missed_target_is_reported(monkeypatch):
    """A design that misses it unaided, such as "0*4,1000000" at a weight of 5, takes too long."""
    monkeypatch.setattr(exact, "_MOST_TERMS", 32)
    monkeypatch.setattr(estimator_law, "_exact_null", estimator_law._exact_null.__wrapped__)
    with pytest.warns(AccuracyWarning, match="estimated error is"):
        assert null_distribution(5).error > 1e-6


@pytest.mark.parametrize("design", [1500, "0*1499,4000", "1*1500", "0*1470,1000000,0*29"])
def test_approximation_is_within_its_stated_error(design):
    law = null_distribution(design, method="exact")
    approximate = null_distribution(design, method="approximation")
    x = law.ppf(np.linspace(0.001, 0.999, 100))
    assert np.abs(approximate.cdf(x) - law.cdf(x)).max() < approximate.error < 5e-3
    assert approximate.var() == pytest.approx(law.var(), rel=1e-3)


@pytest.mark.parametrize(
    ("design", "member"),
    [(1500, {"weight": 0.5, "alpha": 0.3, "kind": "past"}), ("1*1200", {"weight": 3})],
)
def test_approximation_holds_for_other_members(design, member):
    law = null_distribution(design, method="exact", **member)
    approximate = null_distribution(design, method="approximation", **member)
    x = law.ppf(np.linspace(0.001, 0.999, 100))
    assert np.abs(approximate.cdf(x) - law.cdf(x)).max() < approximate.error < 5e-3
    assert approximate.mean() == pytest.approx(law.mean(), abs=1e-4 * law.std())


@pytest.mark.parametrize("kind", ["residual", "past"])
def test_without_a_weight_the_law_is_a_b_spline(kind):
    """The density of a weighted sum of uniform spacings is a B-spline on those weights."""
    law = null_distribution(9, 0.7, weight=0, kind=kind)
    s = np.arange(10) / 9
    knots = np.sort((s - s**0.7) / (0.7 - 1))
    spline = interpolate.BSpline.basis_element(knots).antiderivative()
    x = np.linspace(0, knots[-1], 40)
    assert law.cdf(x) == pytest.approx(spline(x) / spline(knots[-1]), abs=law.error)


def test_a_weight_beyond_the_limit_is_refused_at_once():
    with pytest.raises(LimitError, match="monte_carlo"):
        null_distribution(6, weight=60)


def test_a_million_values_get_the_named_approximation():
    law = null_distribution(10**6)
    assert law.method == "approximation"
    assert law.error < 1e-5
    assert law.mean() == pytest.approx((1 - 1e-6) / 12, rel=1e-9)
    assert law.var() == pytest.approx(1 / 420e6, rel=1e-4)
    with pytest.raises(LimitError, match="20,000"):
        null_distribution(10**6, method="exact")


def test_ends_shapes_and_refusals():
    law = null_distribution(10)
    assert law.cdf([-np.inf, 0, 0.125, np.inf]).tolist() == [0, 0, 1, 1]
    assert law.ppf([0, 1]).tolist() == pytest.approx([0, 0.125])
    assert law.cdf(law.ppf([[0.3]])) == pytest.approx(np.array([[0.3]]))
    assert isinstance(law.sf(0.1), float)
    for q, message in [(1.5, r"in \[0, 1\]"), (np.nan, "missing"), (1e-12, "lost in")]:
        with pytest.raises(InputError, match=message):
            law.ppf(q)
