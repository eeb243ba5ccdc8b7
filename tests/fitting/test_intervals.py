import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from tests.fitting.literal import loglik, sample_of
from wcrte import (
    AccuracyError,
    AccuracyWarning,
    InputError,
    Plan,
    Sample,
    distribution,
    fit,
    measure,
    plots,
)
from wcrte._families.family import FAMILIES
from wcrte._fitting.measure_rule import MeasureRule
from wcrte._fitting.models import family_named
from wcrte._measures.definition import Measure

CUT = stats.chi2(1).ppf(0.95)


def bounds_in(interval):
    return [note for note in interval.notes if " end for " in note]


@pytest.mark.parametrize("kind", ["random", "rounded"])
def test_weibull_intervals_end_where_the_profile_deviance_is_chi_squared(kind, rng):
    sample = sample_of(kind, stats.weibull_min(1.5, scale=100), 15, rng)
    result = fit(sample, "weibull")

    def deviance(time, hazard):
        """Among the members that have this cumulative hazard at this time."""

        def depth(shape):
            model = stats.weibull_min(shape, scale=time / hazard ** (1 / shape))
            return min(-loglik(sample, model), 1e6)

        return 2 * (result.loglik + optimize.minimize_scalar(depth, bounds=(0.3, 5)).fun)

    found = [deviance(end, -math.log(0.9)) for end in result.quantile_interval(0.1)]
    found += [deviance(150, -math.log(end)) for end in result.survival_interval(150)]
    found += [deviance(end, 1) for end in result.params_interval()["scale"]]
    np.testing.assert_allclose(found, CUT, atol=1e-5)


def test_intervals_with_three_parameters(rng):
    x = 10 + 5 * rng.weibull(2, 150)
    result = fit(x, "weibull3")
    for end in result.params_interval()["threshold"]:
        assert 2 * (result.loglik - fit(x - end, "weibull").loglik) == pytest.approx(CUT, abs=1e-4)
    twin = fit(x, stats.weibull_min)
    assert twin.quantile_interval(0.1) == pytest.approx(result.quantile_interval(0.1), rel=1e-6)


def test_the_lognormal_has_closed_forms(rng):
    result = fit(rng.lognormal(3, 2, 25), "lognormal")
    mean, deviation = result.params.values()
    expected = np.diag([1, 0.5]) * deviation**2 / 25
    np.testing.assert_allclose(result.covariance, expected, atol=1e-7)
    assert list(result.covariance.index) == list(result.covariance) == ["meanlog", "sdlog"]
    reach = deviation * math.sqrt(math.expm1(CUT / 25))
    assert result.params_interval()["meanlog"] == pytest.approx((mean - reach, mean + reach))
    assert result.to_dict()["standard_errors"] == result.standard_errors


def test_an_interval_reaches_the_limit_of_its_family():
    x = stats.lomax(6).ppf((np.arange(40) + 0.5) / 40)
    lomax, exponential = fit(x, "lomax"), fit(x, "exponential")
    assert 2 * (lomax.loglik - exponential.loglik) < CUT
    low, high = lomax.params_interval()["shape"]
    assert high == math.inf
    profile = fit(x, stats.lomax, known_params={"c": low, "loc": 0})
    assert 2 * (lomax.loglik - profile.loglik) == pytest.approx(CUT, abs=1e-4)
    # The far quantile is least for an exponential, on the rim of the Lomax region.
    rim = stats.chi2(1).cdf(CUT - 2 * (lomax.loglik - exponential.loglik))
    least = exponential.quantile_interval(0.9999, rim).low
    assert lomax.quantile_interval(0.9999).low == pytest.approx(least, rel=1e-5)


def test_a_region_that_runs_on_to_a_limit_is_followed_all_the_way():
    """As Q grows, the generalised gamma tends to F = (x / end)^power."""
    x = np.random.default_rng(6).lognormal(2, 0.7, 200)
    failed, survivors = x[x < 3], np.sum(x >= 3)
    result = fit(Sample.from_status(np.minimum(x, 3), x < 3), "gengamma")
    power, end = np.meshgrid(np.linspace(1.5, 5, 700), np.linspace(5, 10, 700))
    logliks = len(failed) * np.log(power / end**power) + (power - 1) * np.log(failed).sum()
    logliks += survivors * np.log1p(-((3 / end) ** power))
    measures = end**2 * (1 / (power + 2) - 1 / (2 * power + 2))
    least = measures[2 * (result.loglik - logliks) < CUT].min()
    # One step of the grid moves the measure by 0.25%.
    assert result.measure_interval() == pytest.approx((least, math.inf), rel=2.5e-3)
    assert result.params_interval()["Q"] == (-math.inf, math.inf)
    assert result.params_interval()["sigma"].low == 0
    assert not bounds_in(result.quantile_interval(0.1))


def test_a_limit_that_ends_before_the_middle_of_wide_intervals():
    """The greatest median is at that limit, F = (x / median)^power / 2."""
    rng = np.random.default_rng(2)
    x, times = 5 * rng.weibull(4, 150), rng.uniform(0, 12, 150).round(1) + 0.05
    ends = np.where(x <= times, 0, times), np.where(x <= times, times, np.inf)
    result = fit(Sample.from_intervals(*ends), "gengamma")
    found = result.quantile_interval(0.5)
    cdf = np.minimum((times / found.high) ** np.linspace(1, 8, 2001)[:, None] / 2, 1)
    profile = np.log(np.where(x <= times, cdf, 1 - cdf).prod(axis=1).max())
    assert 2 * (result.loglik - profile) == pytest.approx(CUT, abs=5e-3)
    assert 0 < found.low < fit(result.sample, "weibull").quantile(0.5)
    assert not bounds_in(found)


def test_a_profile_that_levels_off_gives_an_open_end():
    """As d grows, Burr's family tends to the Weibull."""
    plan = Plan(150, inspections=range(200, 1401, 200))
    sample = plan.sample(stats.weibull_min(2, scale=1000), rng=1)
    result = fit(sample, stats.burr12, known_params={"loc": 0})
    assert 2 * (result.loglik - fit(sample, "weibull").loglik) < CUT
    found = result.params_interval()
    assert found["d"].high == found["scale"].high == math.inf
    for name, end in (("d", found["d"].low), ("c", found["c"].high)):
        held = fit(sample, stats.burr12, known_params={"loc": 0, name: end})
        assert 2 * (result.loglik - held.loglik) == pytest.approx(CUT, abs=1e-4)


def test_an_inverse_gaussian_without_drift_has_no_mean_and_no_measure():
    x = stats.invgauss(3).ppf((np.arange(60) + 0.5) / 60)
    sample = Sample.from_status(np.minimum(x, 0.5), x < 0.5)
    result = fit(sample, "invgauss")
    assert 2 * (result.loglik - fit(sample, stats.levy, known_params={"loc": 0}).loglik) < CUT
    assert result.params_interval()["mean"].high == result.measure_interval().high == math.inf


def test_an_end_just_short_of_a_limit():
    """The deviance of the mean has a closed form, and here passes the cut-off only far out."""
    x = stats.lognorm(1.41).ppf((np.arange(20) + 0.5) / 20)
    spreads = [
        np.sum((x - mean) ** 2 / (mean**2 * x))
        for mean in (x.mean(), fit(x, "invgauss").params_interval()["mean"].high)
    ]
    assert 20 * math.log(spreads[1] / spreads[0]) == pytest.approx(CUT, abs=1e-4)


@pytest.mark.parametrize(
    ("family", "failed", "alive"),
    [("weibull", [2, 3, 5], [8, 7, 5]), ("pareto", [2, 3, 6, 5], [6, 5, 2, 3])],
)
def test_single_inspections_give_a_lopsided_region(family, failed, alive):
    times = np.arange(1.0, len(failed) + 1)
    ends = np.append(0 * times, times), np.append(times, np.inf * times)
    result = fit(Sample.from_intervals(*ends, counts=failed + alive), family)
    if family == "weibull":  # the hazard at 0.5 is held, and the shape is free
        held = -math.log(result.survival_interval(0.5).low)
        hazards = held * (times / 0.5) ** np.linspace(1e-9, 2, 20_001)[:, None]
    else:  # the shape is held, and the hazard at 1 is free
        held = result.params_interval()["shape"].low
        hazards = held * np.log(times) + np.linspace(1e-9, 2, 20_001)[:, None]
    profile = (np.log(-np.expm1(-hazards)) @ failed - hazards @ alive).max()
    assert 2 * (result.loglik - profile) == pytest.approx(CUT, abs=1e-3)


def test_single_inspections_that_allow_a_flat_curve():
    """Any share that is the same at all inspections is a limit of both families."""
    times, failed, alive = np.array([5.0, 50, 500]), np.array([3, 4, 5]), np.array([4, 3, 2])
    ends = np.append(0 * times, times), np.append(times, np.inf * times)
    sample = Sample.from_intervals(*ends, counts=np.append(failed, alive))
    result = fit(sample, "pareto")
    high = result.survival_interval(500).high
    flat = failed.sum() * math.log1p(-high) + alive.sum() * math.log(high)
    assert 2 * (result.loglik - flat) == pytest.approx(CUT, abs=1e-3)
    assert fit(sample, "lognormal").params_interval()["meanlog"] == (-math.inf, math.inf)


def test_ends_are_marked_where_the_region_outruns_floating_point():
    """Flat curves lie in both regions. Towards them SciPy's scale tends to 0 or to infinity."""
    sample = Sample.from_intervals([1, 0, 6], [np.inf, 5, np.inf])
    result = fit(sample, stats.invweibull, known_params={"loc": 0})
    assert 2 * (result.loglik - math.log(0.05 * 0.95**2)) < CUT  # so the B10 life has no upper end
    (note,) = bounds_in(result.quantile_interval(0.1))
    assert note.startswith("The upper end for a quantile may be too low")

    sample = Sample.from_intervals([0, 0, 0, 5, 5, 50], [5, 50, 50, np.inf, np.inf, np.inf])
    result = fit(sample, stats.invweibull, known_params={"loc": 0})
    held = -math.log1p(-result.survival_interval(3).high)  # -log F(3), and F(t) follows from c
    early, late = (np.exp(-held * (t / 3) ** -np.linspace(0.1, 3, 20_001)) for t in (5, 50))
    profile = np.log(early * (1 - early) ** 2 * late**2 * (1 - late)).max()
    assert 2 * (result.loglik - profile) == pytest.approx(CUT, abs=1e-3)


def test_a_profile_that_the_range_of_the_scale_bends_to_the_rim_is_marked():
    """The flat curve F = 7/12 is just inside the region, so c has no lower end above 0."""
    failed, alive = [3, 3, 9, 14, 30, 30, 30], [3, 3, 3, 6, 9]
    sample = Sample.from_intervals([0] * 7 + alive, failed + [np.inf] * 5)
    result = fit(sample, stats.invweibull, known_params={"loc": 0})
    assert 2 * (result.loglik - 7 * math.log(7 / 12) - 5 * math.log(5 / 12)) < CUT
    assert result.params_interval()["c"].notes[0].startswith("The lower end for c may be too high")


def test_a_scale_that_overflows_does_not_lead_back_into_the_region():
    """Past floating point, F is 0 at one inspection and not at the next, which suits these data."""
    rng = np.random.default_rng(9)
    x, times = 10 * rng.weibull(1.6, 12), rng.choice([3.0, 6, 9, 14], 12)
    sample = Sample.from_intervals(
        np.where(x < times, 0, times), np.where(x < times, times, np.inf)
    )
    result = fit(sample, stats.nakagami, known_params={"loc": 0})
    found = result.params_interval()["nu"]
    held = fit(sample, stats.nakagami, known_params={"loc": 0, "nu": found.low})
    assert 2 * (result.loglik - held.loglik) == pytest.approx(CUT, abs=1e-4)
    assert not bounds_in(found)


def test_a_ray_along_a_second_shape_stops_while_it_has_its_digits():
    x = np.sort(np.random.default_rng(1).weibull(1.5, 40) * 10).round(3)[::3]
    result = fit(x, stats.burr12, known_params={"loc": 0})
    low = result.quantile_interval(0.1).low
    c, d = np.linspace(0.5, 2, 400)[:, None, None], np.geomspace(1, 1e6, 30)[:, None]
    powers = np.expm1(-math.log(0.9) / d) * (x / low) ** c  # (x / scale)^c, with that B10 life
    logliks = (np.log(c * d * powers / x) - (d + 1) * np.log1p(powers)).sum(axis=-1)
    assert 2 * (result.loglik - logliks.max()) == pytest.approx(CUT, abs=5e-3)


def test_both_arms_of_a_region_are_found():
    x, result = np.array([1, 20, 30]), fit([1, 20, 30], "birnbaum_saunders")
    for scale, shape in ((1e-7, 1.3e4), (1e9, 1.9e4)):
        far = stats.fatiguelife(shape, scale=scale).logpdf(x).sum()
        assert 2 * (result.loglik - far) < stats.chi2(1).ppf(0.99)
    assert result.params_interval(0.99)["scale"] == (0, math.inf)


def test_an_end_that_a_pole_cuts_short_is_marked():
    """Below a shape of 1 the likelihood is unbounded. At 1 its maximum has a closed form."""
    x = 10 + 5 * np.random.default_rng(4).weibull(2.5, 10)
    result = fit(x, "weibull3")
    assert 2 * (result.loglik + 10 * (math.log(x.mean() - x.min()) + 1)) < CUT
    shape = result.params_interval()["shape"]
    assert shape == pytest.approx((1, math.inf))
    assert [note.split(":")[0] for note in bounds_in(shape)] == [
        "The lower end for shape may be too high"
    ]
    assert not bounds_in(result.quantile_interval(0.1))
    with pytest.warns(AccuracyWarning, match="band of the weibull3 fit"):
        plots.probability_plot(result)


@pytest.mark.parametrize(
    ("family", "failures", "words"),
    [
        ("exponential", 3, None),
        ("weibull", 9, "need 10 or more"),
        ("weibull", 10, None),
        ("gengamma", 49, "need 50 or more"),
        ("gengamma", 50, None),
        ("lomax", 20, "near a limit"),
        ("lomax", 300, None),
    ],
)
def test_an_interval_says_where_it_covers_too_seldom(family, failures, words):
    result = fit(stats.lomax(3).ppf((np.arange(failures) + 0.5) / failures), family)
    found = [*result.params_interval().values(), result.quantile_interval(0.1)]
    for interval in [*found, result.survival_interval(1), result.measure_interval()]:
        assert [words in note for note in interval.notes] == [True] * bool(words)


def test_a_region_that_runs_on_to_the_pole_at_time_0_has_only_bounds():
    x = [0, 3, 5, 8, 40, 300]
    result, pole = fit(x, "lomax"), stats.lomax(1e-4, scale=1e-22)
    found = result.measure_interval(until=100)
    assert pole.logpdf(x).sum() > result.loglik
    assert 100**2 / 2 * pole.cdf(100) < found.low  # the kernel F S is less than F
    assert bounds_in(found)[0].startswith("The lower end")


@pytest.mark.parametrize(
    ("x", "until"), [([0, 4, 34, 2.5], 3.2), ([0, 150, 7.9, 92000, 55, 6.9, 740, 12], 34)]
)
def test_a_bounded_measure_can_peak_inside_the_region(x, until):
    result, times = fit(x, "lomax"), (np.arange(400) + 0.5) * until / 400
    shape, scale = np.meshgrid(np.geomspace(0.03, 3, 60), np.geomspace(0.01, 100, 60))
    members = stats.lomax(shape[..., None], scale=scale[..., None])
    measures = (members.sf(times) * members.cdf(times)).mean(axis=-1) * until
    greatest = measures[2 * (result.loglik - members.logpdf(x).sum(axis=-1)) < CUT].max()
    assert greatest <= result.measure_interval(weight=0, until=until).high <= until / 4


def test_an_interval_says_when_a_limit_is_likelier_than_the_fit():
    x = np.random.default_rng(2).weibull(3, 40) * np.tile([1, 20], 20)
    result = fit(x, "gengamma")
    assert fit(x, "pareto").loglik > result.loglik + 0.01
    assert "only a local maximum" in " ".join(result.quantile_interval(0.1).notes)


def test_a_likelier_limit_beyond_a_deep_valley_is_in_the_interval():
    x = np.random.default_rng(2).weibull(6, 100) * np.tile([1, 20], 50)
    result, limit = fit(x, "gengamma"), stats.powerlaw(1 / np.log(x.max() / x).mean(), 0, x.max())
    assert result.params["Q"] < 0
    assert limit.logpdf(x).sum() > result.loglik
    found = result.quantile_interval(0.1)
    assert found.low < limit.ppf(0.1) < result.quantile(0.1) < found.high
    assert "only a local maximum" in " ".join(found.notes)


def test_a_profile_that_is_lost_on_its_way_back_leaves_only_bounds():
    """Burr's family tends to Pareto's as c grows, but SciPy's power overflows on the way."""
    x = np.random.default_rng(0).weibull(6, 100) * np.tile([1, 20], 50)
    result, limit = fit(x, stats.burr12, known_params={"loc": 0}), fit(x, "pareto")
    assert 2 * (result.loglik - limit.loglik) < CUT
    assert bounds_in(result.quantile_interval(0.1))[0].startswith("The lower end")


def test_rounding_noise_beyond_a_valley_is_not_part_of_the_region():
    """At shapes near 1e150, SciPy's density of this family is far too large."""
    x = stats.betaprime(2, 5, scale=20).rvs(200, random_state=2)
    result = fit(x, stats.betaprime, known_params={"loc": 0})
    found = result.quantile_interval(0.9)
    assert found == pytest.approx((result.quantile(0.9),) * 2, rel=0.3)


@pytest.mark.parametrize(
    "x",
    [
        50 * np.random.default_rng(0).pareto(3, 100) * (np.arange(100) >= 15),
        np.array([0, 5.86, 0.29, 0.507, 4.71, 0.125, 2.48, 0.261, 0.0516, 1.64]),
    ],
)
def test_a_pole_at_time_0_beyond_a_valley_is_left_out(x):
    result = fit(x, "lomax")
    low = result.params_interval()["scale"].low
    held = stats.lomax(1 / np.log1p(x / low).mean(), scale=low)  # the best shape at that scale
    assert 2 * (result.loglik - held.logpdf(x).sum()) == pytest.approx(CUT, abs=1e-4)


@pytest.mark.parametrize(
    ("early", "power", "zeros", "scale"),
    [(54, -4.6, 0, 1e-5), (60, -3.8, 1, 0.18), (60, -3.78, 1, 1.015e-4)],
)
def test_a_second_peak_is_part_of_the_region(early, power, zeros, scale):
    x = np.random.default_rng(0).pareto(3, 300)
    x[:early] *= 10**power
    x[:zeros] = 0
    result, other = fit(x, "lomax"), stats.lomax(1 / np.log1p(x / scale).mean(), scale=scale)
    assert 2 * (result.loglik - other.logpdf(x).sum()) < CUT
    assert abs(math.log(result.params["scale"] / scale)) > 5
    low, high = result.quantile_interval(0.5)
    assert low < other.median() < high


def test_a_profile_that_is_given_up_before_a_second_peak_gives_bounds():
    body = stats.lomax(3).ppf((np.arange(50) + 0.5) / 50)
    x = np.append(body[::25] * 10**-43.842, [0, *body])
    result = fit(Sample(x, counts=np.where(x > 0, 1000, 1)), "lomax")
    found = result.params_interval()["scale"]
    assert found.low < 4.7e-47 or bounds_in(found)[0].startswith("The lower end")


def test_a_lomax_scale_far_below_the_times_is_not_yet_a_limit():
    x = np.array([1e-9, 2e-9, 1, 2, 3, 5, 8, 13])
    result = fit(x, "lomax")
    low = result.params_interval()["scale"].low
    held = stats.lomax(1 / np.log1p(x / low).mean(), scale=low)
    assert 2 * (result.loglik - held.logpdf(x).sum()) == pytest.approx(CUT, abs=1e-4)


def test_a_bounded_distribution_has_a_finite_measure():
    family = family_named(stats.genpareto, known_params={"loc": 0})
    theta = np.array([np.zeros(12), np.linspace(-4, -1, 12)])
    power = -1 / family.params(theta, 1.0)["c"]  # S = (1 - x / power)^power
    expected = power**2 * (special.beta(2, power + 1) - special.beta(2, 2 * power + 1))
    found = MeasureRule(family, 1.0, Measure(), 0, math.inf).logs(theta)
    np.testing.assert_allclose(np.exp(found), expected, rtol=2e-5)  # the rule's stated error


@pytest.mark.parametrize("shape", [0.12, 0.26, 0.3])
def test_a_pole_at_the_threshold_leaves_the_measure_finite(shape):
    """The early quantiles round onto the threshold, where the density is taken as 0."""
    threshold, scale = 0.4, np.geomspace(0.1, 1000, 40)
    first, second = (special.gamma(1 + k / shape) * (1 - 2 ** (-k / shape)) for k in (1, 2))
    expected = threshold * scale * first + scale**2 * second / 2
    theta = np.array(np.broadcast_arrays(threshold + scale, np.log(scale / shape), 1 / shape))
    found = MeasureRule(FAMILIES["weibull3"], 1.0, Measure(), 0, math.inf).logs(theta)
    np.testing.assert_allclose(np.exp(found), expected, rtol=2e-5)  # the rule's stated error


def test_the_scale_of_pareto_has_two_degrees_of_freedom(rng):
    result = fit(1 + rng.pareto(3, 2000), "pareto")
    low, high = result.params_interval()["scale"]
    assert high == pytest.approx(result.params["scale"], rel=1e-12)
    # n shape log(first failure / scale) is a unit exponential variable.
    assert 2000 * result.params["shape"] * math.log(high / low) == pytest.approx(math.log(20), 2e-3)


def test_arrays_keep_their_shape_and_scalars_stay_scalars(censored_fluid):
    result, p = fit(censored_fluid, "gamma"), np.array([[0.01, 0.1], [0.5, 0.9]])
    times = result.quantile(p)
    np.testing.assert_allclose(times, result.distribution.ppf(p))
    np.testing.assert_allclose(result.survival(times), 1 - p)
    low, high = result.quantile_interval(p)
    assert result.quantile_interval(0.1) == pytest.approx((low[0, 1], high[0, 1]))
    np.testing.assert_allclose(result.survival_interval(low).low, 1 - p, rtol=1e-6)
    assert type(result.quantile(0.1)) is type(result.survival_interval(3).low) is float
    np.testing.assert_array_equal(result.survival_interval([0, np.inf]), [[1, 0], [1, 0]])
    for call, value in ((result.quantile, 10), (result.survival_interval, [1, -1])):
        with pytest.raises(InputError, match="must"):
            call(value)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_the_fixed_rule_gives_the_measure(family):
    theta = np.array([1.5, 1.4][: family.n_params] if family.n_params < 3 else [3, -1, 0.4])
    theta[-1] = 0.2 if family.name == "lomax" else theta[-1]
    model = distribution(family.name, **family.params(theta, 1.0))
    age, until = model.ppf([0.3, 0.8])
    for member, limits in (
        (Measure(), (0, math.inf)),
        (Measure(0.6, 0, "past"), (0, math.inf)),
        (Measure(1, 1), (age, until)),
        (Measure(0.3, 2), (age, math.inf)),
    ):
        rule = MeasureRule(family, 1.0, member, *limits)
        rule._by_quadrature = None
        options = {
            "weight": member.weight,
            "kind": member.kind,
            "age": limits[0],
            "until": limits[1],
        }
        expected = measure(model, member.alpha, **options)
        assert math.exp(rule.logs(theta[:, None]).item()) == pytest.approx(expected, rel=1e-7)


def test_options_of_the_measure():
    result = fit(Sample.from_status([3, 5, 8, 13], [1, 1, 1, 0]), "exponential")
    options = {"weight": 0, "age": 2, "until": 9}

    def closed_form(rate):
        return -math.expm1(-7 * rate) / rate + math.expm1(-14 * rate) / (2 * rate)

    assert result.measure(**options) == pytest.approx(closed_form(result.params["rate"]))
    # Without ageing the measure is 1 / (2 rate) at any age.
    low, high = result.params_interval()["rate"]
    assert result.measure_interval(weight=0, age=2) == pytest.approx((0.5 / high, 0.5 / low))
    # Up to a fixed time it peaks inside the interval of the rate.
    values = [closed_form(rate) for rate in np.linspace(low, high, 2000)]
    assert result.measure_interval(**options) == pytest.approx((min(values), max(values)), rel=1e-5)


@pytest.mark.parametrize("family", ["weibull", "gompertz"])
def test_an_age_too_far_out_for_floating_point_is_refused(family):
    fitted = fit(stats.weibull_min(4).ppf((np.arange(40) + 0.5) / 40), family)
    age = 1e5 if family == "weibull" else 12
    for method in (fitted.measure, fitted.measure_interval):
        with pytest.raises(AccuracyError, match="floating point"):
            method(age=age)


@pytest.mark.parametrize("hazard", [20, 80, 118])
def test_the_measure_keeps_its_digits_up_to_a_time_far_in_the_tail(hazard):
    fitted, alpha = fit([0.5, 1, 1.5], "exponential"), 0.1
    integrals = [stats.gamma(2).cdf(power * hazard) / power**2 for power in (1, alpha)]
    expected = (integrals[0] - integrals[1]) / (alpha - 1)
    assert fitted.measure(alpha, until=hazard) == pytest.approx(expected, rel=1e-10)


def test_a_finite_measure_beyond_floating_point_is_not_called_infinite():
    """Every moment of a lognormal is finite. Here the log measure is about 2 sdlog^2 / alpha."""
    fitted = fit(np.exp(25 * stats.norm.ppf((np.arange(30) + 0.5) / 30)), "lognormal")
    with pytest.raises(AccuracyError, match="beyond"):
        fitted.measure(0.05)


@pytest.mark.parametrize("family", ["pareto", stats.expon], ids=["named", "of SciPy"])
def test_failures_below_a_limit_take_the_start_of_the_support_off_the_edge(family):
    x = stats.pareto(2, scale=3).ppf((np.arange(60) + 0.5) / 60)
    is_below = x < 3.5
    result = fit(Sample.from_intervals(np.where(is_below, 0, x), np.maximum(x, 3.5)), family)
    name, axis = ("scale", np.log) if family == "pareto" else ("loc", np.positive)
    # Both are exponential on their axis. The rate is free, and the share below the limit binomial.
    rates, above = np.linspace(0.05, 5, 20_000), axis(x[~is_below])

    def profile(start):
        below = is_below.sum() * np.log(-np.expm1(-rates * (axis(3.5) - axis(start))))
        return np.max(below + len(above) * np.log(rates) - rates * np.sum(above - axis(start)))

    for end in result.params_interval()[name]:
        assert 2 * (profile(result.params[name]) - profile(end)) == pytest.approx(CUT, abs=1e-3)
