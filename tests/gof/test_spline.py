"""The spline test, its place in `auto` without a plan, and `departure`."""

import pickle

import numpy as np
import pytest
from scipy import interpolate, optimize, stats

from wcrte import (
    AccuracyWarning,
    InputError,
    Plan,
    Sample,
    analyze,
    datasets,
    gof_test,
    power,
)

WEIBULL = stats.weibull_min(1.5, scale=10)


def spline(x, null="weibull", **options):
    return gof_test(x, null, statistic="spline", **options)


def entering_late(rng, n=60):
    x, entry = WEIBULL.rvs(4 * n, random_state=rng), rng.uniform(0, 8, 4 * n)
    x, entry = x[x > entry][:n], entry[x > entry][:n]
    ends = entry + rng.uniform(0, 30, n)
    return Sample.from_status(np.minimum(x, ends), x <= ends, entry=entry)


def overlapping(rng, n=60):
    x = WEIBULL.rvs(n, random_state=rng)
    lower, upper = np.maximum(x - rng.uniform(0, 4, n), 0), x + rng.uniform(0, 4, n)
    return Sample.from_intervals(lower, np.where(np.arange(n) % 10, upper, np.inf))


def below_limits(rng, n=60):
    x, limits = WEIBULL.rvs(n, random_state=rng), rng.choice([2.0, 3, 5], n)
    return Sample.from_intervals(np.where(x < limits, 0, x), np.maximum(x, limits))


WITHOUT_PLAN = [entering_late, overlapping, below_limits]


def literal_ratio(sample, model):
    """By SciPy's natural spline through its values at the knots, and a simplex search."""
    rows = sample.to_frame()
    lower, upper, counts = rows[["lower", "upper", "count"]].to_numpy().T
    is_wide = model.logsf(lower) > np.exp(-9) * model.logsf(upper)
    ends = np.repeat(
        [np.where(is_wide & (upper < np.inf), upper, lower), upper], counts.astype(int), axis=1
    )
    ends = ends[:, np.isfinite(ends[1])]
    times = ends[0] if np.array_equal(*ends) else ends
    knots = np.quantile(np.log(-model.logsf(times)), [0, 1 / 3, 2 / 3, 1])

    def loglik(values):
        curve = interpolate.CubicSpline(knots, values, bc_type="natural")

        def at(t):
            y = np.log(-model.logsf(t))
            inside = y.clip(knots[0], knots[-1])
            return np.exp(curve(inside) + curve(inside, 1) * (y - inside)), curve(inside, 1)

        (early, slope), late, before = at(lower), at(upper)[0], at(rows.get("entry", 0.0))[0]
        masses = np.exp(-early) - np.exp(-late)
        terms = np.where(lower == upper, np.log(early * slope) - early, np.log(masses))
        return np.nan_to_num(counts @ np.asarray(terms + before), nan=-np.inf)

    with np.errstate(all="ignore"):
        options = {"fatol": 1e-9, "xatol": 1e-6}
        best = optimize.minimize(lambda v: -loglik(v), knots, method="Nelder-Mead", options=options)
        return 2 * (-best.fun - loglik(knots))


@pytest.mark.parametrize(
    ("family", "ratio", "df"),
    [("weibull", 0.6405854, 2), ("exponential", 3.1147168, 3), ("lognormal", 0.4881913, 2)],
)
def test_the_ratio_of_the_insulating_fluid(family, ratio, df):
    """The values are from a separate program, and the first also from a simplex search."""
    result = spline(datasets.insulating_fluid(), family)
    assert result.statistic == pytest.approx(ratio, abs=2e-7)
    assert result.options["df"] == pytest.approx(df, abs=0.01)
    assert result.pvalue == pytest.approx(stats.chi2(df).sf(ratio / (1 + 1.25 / 19)), abs=2e-3)


@pytest.mark.parametrize("draw", WITHOUT_PLAN)
@pytest.mark.parametrize("null", ["lognormal", WEIBULL], ids=["fitted", "fixed"])
def test_the_ratio_is_that_of_a_literal_likelihood(draw, null, rng):
    result = spline(sample := draw(rng), null)
    model = null if result.fit is None else result.fit.distribution
    assert result.statistic == pytest.approx(literal_ratio(sample, model), abs=1e-5)
    assert result.options["df"] == pytest.approx(4 if result.fit is None else 2, abs=0.05)


@pytest.mark.parametrize("draw", WITHOUT_PLAN)
def test_without_a_plan_auto_takes_it_and_the_others_name_it(draw, rng):
    sample = draw(rng)
    taken = gof_test(sample, "weibull", statistic="auto")
    assert (taken.name, taken.pvalue) == ("spline", spline(sample).pvalue)
    assert "spline likelihood ratio test" in taken.notes[-1]
    for options in ({"statistic": "ad"}, {"statistic": "spline", "method": "monte_carlo"}):
        with pytest.raises(InputError, match='statistic="spline"'):
            gof_test(sample, "weibull", **options)


def test_a_report_tests_every_family_and_a_fixed_null_without_a_plan(rng):
    report = analyze(sample := overlapping(rng), null=WEIBULL, families=["weibull", "pareto"])
    assert report.families["rejected"].tolist() == [False, True]
    assert report.null_test.pvalue == spline(sample, WEIBULL).pvalue
    assert sum("spline likelihood ratio test" in note for note in report.notes) == 1


def test_a_report_with_late_entry_takes_every_measure_from_one_age(rng):
    x = 20 + WEIBULL.rvs(200, random_state=rng)
    report = analyze(Sample.from_status(x, np.ones(200), entry=20), families="weibull", rng=1)
    shares, model = 1 - np.arange(1, 200) / 200, report.fits["weibull"].distribution
    literal = np.diff(np.sort(x) ** 2) / 2 @ (shares * (1 - shares))
    assert (report.age, report.estimates["value"][0]) == (20, pytest.approx(literal))
    assert report.families["measure"][0] == report.fits["weibull"].measure(age=20)
    distance = stats.kstest(x, lambda t: 1 - model.sf(t) / model.sf(20)).statistic
    assert report.families["largest_gap"][0] == pytest.approx(distance)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample(np.arange(1.0, 10)), "needs 10 failures, and there are 9"),
        (Sample.from_intervals([0, 1, 2], [1, 2, None], counts=[9] * 3), "too few distinct times"),
        (Sample.from_status([5, 9], [1, 0], counts=[20, 30], entry=1), "too few distinct times"),
        (Sample.from_intervals([0, 2, 3], [1, 2, 3], counts=[40, 1, 1]), "very wide limits"),
    ],
)
def test_with_too_little_there_is_no_pvalue(sample, cause):
    with pytest.raises(InputError, match=cause):
        spline(sample)


def test_in_as_many_cells_as_knots_it_is_the_multinomial_ratio():
    edges, counts = np.array([0, 4, 8, 15, np.inf]), np.array([30, 20, 40, 10])
    result = spline(Sample.from_intervals(edges[:-1], edges[1:], counts=counts))
    expected = 100 * np.diff(result.fit.distribution.cdf(edges))
    assert result.statistic == pytest.approx(2 * counts @ np.log(counts / expected), abs=1e-6)
    assert result.options["df"] == 1


def test_a_last_cell_that_was_watched_in_part_is_left_out():
    x = WEIBULL.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert spline(Sample.from_status(np.round(x.clip(0, 9)), x < 9, resolution=1)).pvalue > 0.9


def test_a_family_that_the_spline_does_not_hold_has_more_degrees_of_freedom():
    x = stats.cauchy(1e4).ppf((np.arange(200) + 0.5) / 200)
    assert 2.1 < spline(x, stats.cauchy).options["df"] < 3


def test_a_stored_result_keeps_its_critical_value(rng):
    result = pickle.loads(pickle.dumps(spline(entering_late(rng))))
    expected = stats.chi2(2).isf(0.05) * result.options["correction"]
    assert result.critical_values() == pytest.approx((-np.inf, expected))


def test_with_a_plan_it_can_be_simulated_and_has_a_power(rng):
    x = WEIBULL.rvs(40, random_state=rng)
    simulated = spline(x, method="monte_carlo", n_resamples=199, rng=1)
    assert simulated.statistic == pytest.approx(spline(x).statistic)
    assert simulated.pvalue == pytest.approx(spline(x).pvalue, abs=3 * simulated.standard_error)
    plan, options = Plan(60, limit=15), {"statistic": "spline", "n_resamples": 60, "rng": 1}
    found = power(plan, WEIBULL, null="exponential", **options)["power"].item()
    tests = [spline(plan.sample(WEIBULL, rng=rng), "exponential") for _ in range(60)]
    # Each share has a standard error of 0.06.
    assert found == pytest.approx(np.mean([test.pvalue <= 0.05 for test in tests]), abs=0.25)


@pytest.mark.parametrize("statistic", ["auto", "omnibus", "spline"])
def test_weibull_data_have_more_early_failures_than_a_lognormal_fit(statistic):
    x = stats.weibull_min(2).ppf((np.arange(300) + 0.5) / 300)
    sample = Sample.from_status(np.minimum(x, 1.2), x < 1.2)
    result = gof_test(sample, "lognormal", statistic=statistic, n_resamples=199, rng=1)
    assert np.sum(x < result.fit.quantile(0.01)) == 7
    assert "a heavier lower tail" in result.departure


def test_many_exits_inside_coarse_cells_are_warned_of(rng):
    x, ends = WEIBULL.rvs(40_000, random_state=rng), rng.uniform(0, 15, 40_000)
    times = np.where(x < ends, np.ceil(x / 3) * 3, ends)
    with pytest.warns(AccuracyWarning, match="left inside the cells"):
        spline(Sample.from_status(times, x < ends, resolution=3, rounding="up"))


def test_exits_inside_a_few_cells_give_the_spline_no_knots(rng):
    """With knots at them, it puts each cell's failures after its exits, and always rejects."""
    x, ends = WEIBULL.rvs(500, random_state=rng), rng.uniform(0, 20, 500)
    times = np.where(x < ends, np.ceil(x / 5) * 5, ends)
    assert spline(Sample.from_status(times, x < ends, resolution=5, rounding="up")).pvalue > 0.01


def test_power_counts_only_the_life_tests_that_have_ten_failures():
    options = {"null": WEIBULL, "statistic": "spline", "n_resamples": 200, "rng": 1}
    with pytest.warns(AccuracyWarning, match="could be given the spline test"):
        found = power(Plan(20, limit=WEIBULL.median()), WEIBULL, **options)["testable"].item()
    assert found == pytest.approx(stats.binom(20, 0.5).sf(9), abs=0.11)  # three standard errors
    with pytest.raises(InputError, match="too few failures"):
        spline(np.arange(1.0, 10), method="monte_carlo")
