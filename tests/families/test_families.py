import pickle

import numpy as np
import pytest
from scipy import optimize, special, stats

from wcrte import FitError, Sample, distribution, fit, gof_test
from wcrte._families.batch import Batch
from wcrte._families.condensing import gauss_rules
from wcrte._families.family import FAMILIES, Family
from wcrte._fitting.models import family_named

MEMBERS = [(family, np.array([0.8, 0.3, 0.4][: family.n_params])) for family in FAMILIES.values()]
MEMBERS += [
    (FAMILIES["gengamma"], np.array([0.8, 0.3, -0.7])),
    (family_named(stats.invgauss, known_params={"loc": 0}), np.array([0.8, 0.3])),
    (family_named(stats.weibull_min, known_params={"scale": 2}), np.array([0.8, 1.3])),
]
each_member = pytest.mark.parametrize(
    ("family", "theta"), MEMBERS, ids=[family.name for family, _ in MEMBERS]
)


@each_member
def test_functions_are_those_of_scipy(family, theta):
    model, w = family.distribution(**family.params(theta, 3.0)), np.geomspace(1e-4, 12, 9)
    z = family.quantile(w, theta)
    times = family.times_at(z, 3.0)
    np.testing.assert_allclose(family.axis(times, 3.0), z, atol=1e-12)
    np.testing.assert_allclose(-model.logsf(times), w, rtol=1e-8)
    np.testing.assert_allclose(family.hazard(z, theta), w, rtol=1e-9)
    densities = family.log_density(z, theta) + family.log_axis_slope(z, 3.0)
    np.testing.assert_allclose(densities, model.logpdf(times), atol=1e-9)
    assert family.hazard(np.array([-np.inf, np.inf]), theta).tolist() == [0, np.inf]


@each_member
def test_the_fast_quantile_function_survives_pickling(family, theta, rng):
    w = np.asfortranarray(np.exp(rng.uniform(-22, 3.4, (40, 5))))
    function = pickle.loads(pickle.dumps(family.quantile_function(theta)))
    np.testing.assert_allclose(function(w), family.quantile(w, theta), rtol=2e-9, atol=2e-9)
    assert {pickle.loads(pickle.dumps(family)), family} == {family}


@pytest.mark.parametrize("q", [-2, -0.3, -0.009, 0.009, 0.3, 2])
def test_generalised_gamma_is_a_power_of_a_gamma_variable(q):
    model, times = distribution("gengamma", mu=0, sigma=0.5, Q=q), np.geomspace(0.2, 3, 7)
    tail = special.gammaincc if q > 0 else special.gammainc
    np.testing.assert_allclose(model.sf(times), tail(q**-2, times ** (2 * q) / q**2), rtol=1e-9)
    log_density = stats.gamma(q**-2, scale=q**2).logpdf(times ** (2 * q))
    slopes = np.log(2 * abs(q) * times ** (2 * q - 1))
    np.testing.assert_allclose(model.logpdf(times), log_density + slopes, atol=1e-9)


def test_generalised_gamma_holds_three_other_families():
    for q, other in (
        (0, stats.lognorm(0.5)),
        (1, stats.weibull_min(2)),
        (0.5, stats.gamma(4, 0, 0.25)),
    ):
        model = distribution("gengamma", mu=0, sigma=0.5, Q=q)
        np.testing.assert_allclose(model.ppf([0.01, 0.9]), other.ppf([0.01, 0.9]))
        np.testing.assert_allclose(model.stats(), other.stats())


def censored_batch(family, theta, rng, intervals):
    draw = family.quantile_function(theta)
    parts = {
        "exact": np.sort(draw(rng.exponential(0.7, (6, 70)))),
        "right": draw(rng.exponential(0.7, (1, 25))),
        "right_counts": rng.poisson(1.0, (6, 25)).astype(float),
    }
    if intervals:
        edges = draw(np.array([[0.2, 0.5, 1, 2]]))
        parts |= {"lower": np.c_[-np.inf, edges[:, :-1]], "upper": edges}
        parts["interval_counts"] = rng.poisson(2.0, (6, 4)).astype(float)
    return Batch(**parts)


@pytest.mark.parametrize("intervals", [False, True])
@pytest.mark.parametrize(("family", "theta"), MEMBERS[:6])
def test_special_solvers_agree_with_the_general_one(family, theta, intervals, rng):
    batch = censored_batch(family, theta, rng, intervals)
    with np.errstate(all="ignore"):
        general = Family.maximize(family, batch, None)
    assert np.isfinite(general).all()
    for start in (None, theta):
        np.testing.assert_allclose(family.solve(batch, start), general, atol=1e-6)
    np.testing.assert_allclose(family.solve(batch.take([3]))[:, 0], general[:, 3], atol=1e-6)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_samples_without_an_estimate_give_nan_and_spoil_no_other(family):
    edges = np.array([[-np.inf, -1, -0.5, 0, 0.4, 1]])
    counts = np.array([[0, 0, 0, 0, 0], [9, 0, 0, 0, 0], [10, 14, 22, 15, 7.0]])
    alive = np.array([[5], [0], [1.0]])
    batch = Batch(
        right=edges[:, -1:],
        right_counts=alive,
        lower=edges[:, :-1],
        upper=edges[:, 1:],
        interval_counts=counts,
    )
    theta = family.solve(batch)
    assert np.isnan(theta[:, :2]).all()
    np.testing.assert_allclose(theta[:, 2], family.solve(batch.take([2]))[:, 0], atol=1e-6)
    # These counts have a light tail, for which Lomax's family has no maximum.
    assert np.isfinite(theta[:, 2]).all() == (family.name != "lomax")


def test_gauss_rules_sum_polynomials_exactly(rng):
    z, counts = rng.normal(size=(3, 30)), rng.poisson(2.0, (3, 30)).astype(float)
    counts[1, 2:] = counts[2] = 0
    ((nodes, weights),) = gauss_rules(z, counts, (4,))
    for degree in range(8):
        sums = (counts * z**degree).sum(axis=1)
        np.testing.assert_allclose((weights * nodes**degree).sum(axis=1), sums, atol=1e-9)


@pytest.mark.parametrize("units", [60, 2000])
@pytest.mark.parametrize(("family", "theta"), MEMBERS[:7])
def test_many_samples_in_cells_have_the_estimates_that_each_has_alone(family, theta, units, rng):
    """Their likelihoods are interpolated together, but for the samples that lie too far out."""
    edges = family.quantile(np.linspace(0, 1.5, 33)[None], theta)
    edges[0, 0] = -np.inf
    shares = -np.diff(np.exp(-np.linspace(0, 1.5, 33)), append=0)
    counts = rng.multinomial(units, shares, 600).astype(float)
    counts[0] = rng.multinomial(units, shares[::-1])
    counts[1, :-1] = 0
    batch = Batch(
        lower=edges[:, :-1],
        upper=edges[:, 1:],
        interval_counts=counts[:, :-1],
        right=edges[:, -1:],
        right_counts=counts[:, -1:],
    )
    found = family.solve(batch, theta)
    alone = np.hstack([family.solve(batch.take([row])) for row in range(8)])
    assert np.isnan(found[0]).tolist() == [row == 1 for row in range(600)]
    np.testing.assert_allclose(found[:, :8], alone, atol=1e-6)


@pytest.mark.parametrize("first_count", [3, 40])
def test_paretos_scale_is_found_inside_a_cell_and_at_its_start(first_count):
    edges, counts = np.array([1.0, 1.5, 2, 3, 6]), np.array([first_count, 3, 9, 14])
    found = fit(Sample.from_intervals(edges[:-1], edges[1:], counts=counts), "pareto")
    shapes, scales = np.meshgrid(np.linspace(0.5, 3.5, 601), np.linspace(0.9, 1.49, 591))
    logs = np.log(np.diff(stats.pareto.cdf(edges, shapes[..., None], scale=scales[..., None])))
    best = np.argmax(logs @ counts)
    assert found.params["scale"] == pytest.approx(scales.flat[best], abs=2e-3)
    assert found.loglik >= (logs @ counts).max()
    assert (found.params["scale"] == pytest.approx(1)) == (first_count == 40)


def test_a_search_that_runs_into_a_pole_finds_no_maximum():
    """Below a shape of 1, the likelihood of exact times rises with the threshold all the way.

    For this sample, rounding errors next to the first failure happen to look like a peak.
    """
    family, theta = FAMILIES["weibull3"], np.array([0.545, -1.61, 0.66])
    hazards = np.random.default_rng(1).exponential(size=(412, 20))[-1:]
    assert np.isnan(family.solve(Batch(np.sort(family.quantile(hazards, theta))), theta)).all()


def inspected_once(failed, alive, unit=1):
    times = unit * np.arange(1, len(failed) + 1)
    lower, upper = np.append(0 * times, times), np.append(times, np.inf * times)
    return Sample.from_intervals(lower, upper, counts=failed + alive)


@pytest.mark.parametrize(
    ("failed", "alive"),
    [
        ([0, 2, 0, 1, 8, 5], [5, 1, 1, 1, 1, 0]),
        ([0, 0, 3, 1, 4, 9, 9, 7], [11, 8, 2, 4, 11, 7, 2, 2]),
        ([0, 1, 3, 3, 10, 12, 8, 7], [11, 7, 2, 2, 5, 4, 3, 2]),
    ],
    ids=["at a corner", "above a smooth peak", "next to the first failure"],
)
def test_a_threshold_is_at_the_peak_of_its_profile_in_any_unit(failed, alive):
    times = np.arange(1, len(failed) + 1)

    def profile(threshold):
        def depth(point):
            hazards = np.exp(point[0]) * np.maximum(times - threshold, 0) ** point[1]
            return alive @ hazards - special.xlogy(failed, -np.expm1(-hazards)).sum()

        return -optimize.minimize(depth, [-1, 1], bounds=[(-9, 9), (0.01, 9)], tol=1e-13).fun

    first = times[np.flatnonzero(failed)[0]]
    highest = max(map(profile, [*np.arange(-1, first, 0.25), first - 0.01]))
    found = fit(inspected_once(failed, alive), "weibull3")
    assert found.loglik == pytest.approx(profile(found.params["threshold"]), abs=1e-7)
    assert found.loglik > highest - 1e-7
    for unit in (0.1, 7):
        other = fit(inspected_once(failed, alive, unit), "weibull3")
        expected = np.array(list(found.params.values())) * [1, unit, unit]
        np.testing.assert_allclose(list(other.params.values()), expected, rtol=1e-5)


@pytest.mark.parametrize("unit", [1, 0.1, 7])
@pytest.mark.parametrize("family", ["weibull3", "scipy.stats.gamma"])
def test_a_ridge_of_thresholds_gives_no_estimate(family, unit):
    """Every threshold from 2 to 3 fits the last two inspections exactly."""
    with pytest.raises(FitError, match="no maximum"):
        fit(inspected_once([0, 0, 18, 31], [51, 58, 36, 6], unit), family)


def test_the_unit_does_not_decide_which_replicates_have_a_threshold():
    counts = [0, 1, 3, 3, 12, 13, 9, 8], [11, 7, 2, 2, 3, 3, 2, 1]
    one, other = (
        gof_test(inspected_once(*counts, unit), "weibull3", statistic="ad", n_resamples=99, rng=1)
        for unit in (1, 0.1)
    )
    assert (one.n_failed, one.pvalue) == (other.n_failed, other.pvalue)
