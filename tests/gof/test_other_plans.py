"""Tests of type-I, randomly censored, rounded and inspected samples."""

import warnings

import numpy as np
import pytest
from scipy import stats

from wcrte import (
    AccuracyWarning,
    InputError,
    Plan,
    Sample,
    Scheme,
    TiesWarning,
    WcrteWarning,
    analyze,
    fit,
    gof_test,
    uniformity_test,
)

MODEL = stats.weibull_min(2, scale=10)
PLANS = {
    "type-I censoring at 11": Plan(120, limit=11),
    "random censoring": Plan(120, censoring_times=stats.uniform(0, 30)),
    "no censoring, times rounded to the nearest 1": Plan(120, resolution=1),
    "random censoring, times rounded up in steps of 2": Plan(
        120, censoring_times=stats.uniform(0, 30), resolution=2, rounding="up"
    ),
    "type-I censoring at 15, 5 common inspections": Plan(120, inspections=[2, 5, 7, 10, 15]),
    "random censoring, inspections every 2": Plan(
        200, inspections=np.arange(2, 17, 2), censoring_times=stats.uniform(0, 25)
    ),
}
TIED_AT_THE_START = [1, 1, 1, 1, 1, 4, 13, 16, 18, 36, 58, 64, 79]


def inspected_once(n, seed):
    rng = np.random.default_rng(seed)
    x, at = MODEL.rvs(n, random_state=rng), rng.uniform(2, 18, n)
    return Sample.from_intervals(np.where(x <= at, 0, at), np.where(x <= at, at, np.inf))


@pytest.mark.parametrize("plan", [*PLANS, "one inspection for each unit"])
def test_each_plan_is_named_keeps_the_true_family_and_rejects_a_false_one(plan):
    sample = PLANS[plan].sample(MODEL, rng=2) if plan in PLANS else inspected_once(400, 2)
    for true, false in ((MODEL, stats.weibull_min(2, scale=16)), ("weibull", "exponential")):
        kept, rejected = (
            gof_test(sample, null, statistic="auto", n_resamples=99, rng=1)
            for null in (true, false)
        )
        assert rejected.pvalue <= 0.01 < kept.pvalue
        assert kept.plan == plan
        assert plan in repr(kept)
        assert "exact in size" not in repr(kept)


def test_auto_alone_lets_a_stray_tie_pass():
    times = MODEL.ppf((np.append(np.arange(40), 20) + 0.5) / 40)
    assert not gof_test(times, "weibull", statistic="auto", n_resamples=19, rng=1).notes
    with pytest.warns(TiesWarning):
        gof_test(times, "weibull", statistic="omnibus", n_resamples=19, rng=1)


def test_asking_for_more_statistics_does_not_change_which_samples_are_simulated():
    sample = Sample.from_status([0.4, 0.5, 0.6, 0.7], [1, 1, 1, 0], counts=[1, 1, 1, 597])
    alone = gof_test(sample, MODEL, statistic="ad", n_resamples=199, rng=1)
    beside = gof_test(sample, MODEL, statistic=["ad", "entropy"], n_resamples=199, rng=1)
    np.testing.assert_array_equal(beside["ad"].replicates, alone.replicates)


def test_missing_zeros_are_pointed_out_where_the_model_expects_some():
    times = np.round(MODEL.ppf((np.arange(100) + 0.5) / 100) / 4) * 4
    floored, plain = (
        gof_test(Sample(x, resolution=4), MODEL, statistic="ad", n_resamples=19, rng=1).notes
        for x in (np.maximum(times, 4), times)
    )
    assert f"expects {100 * MODEL.cdf(2):.2g}" in floored[0]
    assert "from 0 to 6" in floored[0]
    assert not plain


def test_statistics_under_random_censoring_are_those_of_the_exposure_steps():
    times, status = (
        np.array([1.2, 2.5, 3.1, 4.0, 4.4, 5.9, 7.3, 8.0]),
        np.array([1, 0, 1, 1, 0, 1, 1, 0]),
    )
    hazards = -MODEL.logsf(times)
    exposures = [np.minimum(hazards, w).sum() for w in (*hazards[status == 1], np.inf)]
    steps = np.diff(exposures, prepend=0)
    steps[-1] += steps.mean() / 2
    v = -np.expm1(-np.cumsum(steps / np.arange(6, 0, -1)))
    names = ["wcrte", "ks", "cvm", "ad", "entropy"]
    found = gof_test(
        Sample.from_status(times, status), MODEL, statistic=names, n_resamples=9, rng=1
    )
    for name, complete in uniformity_test(v, statistic=names, n_resamples=9).items():
        assert found[name].statistic == pytest.approx(complete.statistic)


def test_rounded_failures_are_spread_evenly_through_their_cells():
    sample = Sample([1, 2, 4], counts=[3, 1, 2], resolution=1, rounding="up")
    spread = np.array([1 / 6, 1 / 2, 5 / 6, 1.5, 3.25, 3.75]) / 5
    names = ["wcrte", "ks", "ad", "entropy"]
    first, second = (
        gof_test(sample, stats.uniform(0, 5), statistic=names, n_resamples=9, rng=seed)
        for seed in (1, 2)
    )
    for name, exact in uniformity_test(spread, statistic=names, n_resamples=9).items():
        assert first[name].statistic == second[name].statistic == pytest.approx(exact.statistic)


def test_the_pvalue_on_a_grid_is_that_of_multinomial_samples(rng):
    def distance(counts):
        return np.abs(np.cumsum(counts, axis=-1) / 40 - np.arange(1, 5) / 4).max(axis=-1)

    counts = np.array([15, 11, 6, 8])
    sample = Sample([1, 2, 3, 4], counts=counts, resolution=1, rounding="up")
    found = gof_test(sample, stats.uniform(0, 4), statistic="ks", rng=1)
    # The spread points add less than half a unit's worth to the distance at an edge.
    simulated = distance(rng.multinomial(40, [0.25] * 4, 100_000))
    slack = 4.5 * found.standard_error
    assert np.mean(simulated > distance(counts) + 1e-9) - slack < found.pvalue
    assert found.pvalue < np.mean(simulated > distance(counts) - 1e-9) + slack


def with_losses_inside_cells(rng):
    x, ends = rng.weibull(0.8, 60_000), rng.integers(1, 21, 60_000) / 20
    times = np.where(x <= ends, np.ceil(4 * x) / 4, ends)
    return Sample.from_status(times, x <= ends, resolution=0.25, rounding="up")


def under_a_scheme(removals, step):
    plan = Plan(Scheme(removals), resolution=step, rounding="up")
    return lambda rng: plan.sample(stats.weibull_min(0.8), rng)


def starting_on_an_edge(rng):
    x, ends = 2 + 2 * rng.pareto(1.5, 30_000), rng.integers(1, 91, 30_000) / 10
    times = np.where(x <= ends, np.ceil(x), ends)
    return Sample.from_status(times, x <= ends, resolution=1, rounding="up")


@pytest.mark.filterwarnings("ignore:So many units left inside")
@pytest.mark.parametrize(
    ("draw", "family"),
    [
        (with_losses_inside_cells, "weibull"),
        (under_a_scheme("2*1000", 0.3), "weibull"),
        (under_a_scheme("0*299,3000,0*2699,300", 0.5), "weibull"),
        (starting_on_an_edge, "pareto"),
    ],
)
def test_the_true_family_is_kept_where_units_leave_inside_cells(draw, family, rng):
    """Wrong replicates put the data beyond nearly all of them, on one side or on the other."""
    run = {"statistic": "ad", "n_resamples": 39, "rng": rng}
    pvalues = np.array([gof_test(draw(rng), family, **run).pvalue for _ in range(20)])
    assert np.sum(pvalues <= 0.05) <= stats.binom.ppf(0.999, 20, 0.05)
    assert pvalues.min() < 0.75


def test_a_report_warns_of_a_fit_that_such_exits_bias(rng):
    with pytest.warns(AccuracyWarning, match="the weibull family is biased"):
        report = analyze(with_losses_inside_cells(rng), families="weibull", n_resamples=19, rng=1)
    assert report.fits["weibull"].params_interval()["shape"].low > 0.8
    assert any("is biased" in note for note in report.notes)


@pytest.mark.parametrize(("end", "is_biased"), [(6.5, True), (7.99, False)])
def test_a_fit_is_biased_by_a_last_cell_that_was_hardly_watched(end, is_biased):
    """The counts are the expected ones. With one early loss, the tested cells are cut too."""
    counts = np.round(5000 * np.diff(stats.weibull_min(3, scale=6).cdf([0, 2, 4, 6, end, np.inf])))
    rows = [2, 4, 6, 8, end, 0.5], [1, 1, 1, 1, 0, 0]
    sample = Sample.from_status(*rows, counts=[*counts, 1], resolution=2, rounding="up")
    run = {"statistic": "ad", "n_resamples": 19, "rng": 1}
    assert (fit(sample, "weibull").params_interval()["scale"].low > 6) == is_biased
    if is_biased:
        with pytest.warns(AccuracyWarning, match="is biased"):
            gof_test(sample, "weibull", **run)
    else:
        assert not any(gof_test(sample, name, **run).notes for name in ("weibull", "exponential"))


@pytest.mark.parametrize("straggler", [6, 6.01, 6.1])
def test_a_fit_is_biased_by_an_end_that_was_rounded_down_too(straggler):
    counts = np.round(5000 * np.diff(stats.weibull_min(3, scale=6).cdf([0, 2, 4, 6, 7, np.inf])))
    rows = [0, 2, 4, 6, 6, straggler], [1, 1, 1, 1, 0, 0]
    sample = Sample.from_status(*rows, counts=[*counts, 1], resolution=2, rounding="down")
    with pytest.warns(AccuracyWarning, match="its true end"):
        found = gof_test(sample, "weibull", statistic="ad", n_resamples=19, rng=1)
    assert found.fit.params_interval()["shape"].low > 3


def test_one_unit_lost_before_a_full_last_cell_is_no_sign_of_bias():
    sample = Sample.from_intervals([0, 2, 4, 6, 6], [2, 4, 6, 8, np.inf], counts=[2, 3, 45, 50, 1])
    found = gof_test(sample, "weibull", statistic="ad", n_resamples=99, rng=1)
    assert not any("is biased" in note for note in found.notes)


def test_withdrawals_that_their_ranks_place_well_are_no_sign_of_bias(rng):
    sample = Plan(Scheme("3000,0*2999"), resolution=0.5, rounding="up").sample(stats.expon(), rng)
    found = gof_test(sample, "exponential", statistic="ad", n_resamples=19, rng=1)
    assert not any("is biased" in note for note in found.notes)


@pytest.mark.parametrize(("early", "plan"), [(0, "type-I censoring"), (50, "progressive type-II")])
def test_very_many_failures_are_drawn_one_by_one_only_for_early_withdrawals(early, plan, rng):
    sample = under_a_scheme(f"{early},0*24998,25000", 0.1)(rng)
    assert gof_test(sample, "weibull", statistic="ad", n_resamples=19, rng=1).plan.startswith(plan)


@pytest.mark.filterwarnings("ignore:So many units left inside")
def test_auto_draws_from_a_scheme_of_any_size_where_the_ranks_matter(rng):
    found = gof_test(
        under_a_scheme("1*21000", 0.25)(rng), "weibull", statistic="auto", n_resamples=19, rng=1
    )
    assert found.plan.startswith("progressive type-II")


def test_a_fit_at_a_corner_is_made_again_for_the_tested_cells():
    plan, truth = Plan(Scheme("2*300"), resolution=1.5), stats.weibull_min(1.3, scale=5)
    run = {"statistic": "ad", "n_resamples": 19, "rng": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", WcrteWarning)
        found = [gof_test(plan.sample(truth, seed), stats.uniform, **run) for seed in range(1, 13)]
    assert np.median([result.pvalue for result in found]) < 0.1


def test_a_large_withdrawal_without_its_rank_is_warned_of(rng):
    sample = under_a_scheme("0*9,500,0*289,100", 0.3)(rng)
    run = {"distribution": stats.weibull_min(0.8), "statistic": "ad", "n_resamples": 19, "rng": 1}
    assert any("unknown times inside one cell" in note for note in gof_test(sample, **run).notes)
    times, counts = np.tile(sample.times, 2), np.append([1] * 300, sample.scheme.removals)
    rounding = {"resolution": 0.3, "rounding": "up", "censoring": "progressive"}
    rows = Sample.from_status(times, np.repeat([1, 0], 300), counts=counts, **rounding)
    many = Sample.from_status(times, np.repeat([1, 0], 300), counts=counts * 10**4, **rounding)
    for one in (rows, many):
        with pytest.warns(AccuracyWarning, match="Give the `?scheme"):
            gof_test(one, **run)


def test_a_null_far_too_short_for_a_rounded_scheme_is_rejected():
    """Its own samples would all fail in one cell, which is also their last."""
    sample = Plan(Scheme.type_ii(200, 100), resolution=1, rounding="up").sample(MODEL, rng=1)
    assert any("last cell" in note for note in sample.notes)
    found = gof_test(sample, stats.expon(scale=0.1), statistic="ks", n_resamples=99, rng=1)
    assert found.pvalue == 0.01


def test_counts_give_the_result_of_their_units():
    times, status, counts = [3, 5, 6, 8, 9, 12, 14], [1, 0, 1, 1, 0, 1, 0], [1, 40, 1, 1, 25, 1, 60]
    counted = Sample.from_status(times, status, counts=counts)
    listed = Sample.from_status(np.repeat(times, counts), np.repeat(status, counts))
    first, second = (
        gof_test(x, "weibull", statistic="km_ad", n_resamples=199, rng=1) for x in (counted, listed)
    )
    assert (first.statistic, first.pvalue) == (second.statistic, second.pvalue)


def test_a_fleet_is_tested_without_expanding_its_units(rng):
    ages = np.linspace(1, 12, 12)
    failures = np.sort(12 * rng.random(30) ** 0.5)
    sample = Sample.from_status(
        np.append(failures, ages), [1] * 30 + [0] * 12, counts=[1] * 30 + [10**10] * 12
    )
    result = gof_test(sample, "weibull", statistic="auto", n_resamples=99, rng=1)
    assert (result.n, result.n_failed) == (12 * 10**10 + 30, 0)


def test_very_many_exact_times_are_tested_in_cells(rng):
    x = MODEL.rvs(30_000, random_state=rng)
    true, false = (
        gof_test(x, name, statistic="auto", n_resamples=99, rng=1)
        for name in ("weibull", "lognormal")
    )
    assert true.plan == "no censoring, times grouped into cells"
    assert false.pvalue <= 0.05 < true.pvalue


@pytest.mark.parametrize(
    ("way", "words"), [(np.ceil, "up in steps of 0.5"), (np.round, "to the nearest 0.5")]
)
def test_auto_finds_the_rounding_and_a_named_statistic_only_warns(way, words, rng):
    x = way(rng.exponential(4, 400)) / 2
    found = gof_test(x, "exponential", statistic="auto", n_resamples=99, rng=1)
    assert words in found.plan
    assert words in found.notes[0]
    assert found.pvalue > 0.05
    with pytest.warns(TiesWarning, match="`resolution=0.5`"):
        assert (
            gof_test(x, "exponential", statistic="ks", n_resamples=99, rng=1).plan == "no censoring"
        )


def test_ties_do_not_blind_the_omnibus():
    with pytest.warns(match="ties|is 0 or 1"):
        result = gof_test(TIED_AT_THE_START, "pareto", statistic="omnibus", rng=1)
    assert list(result.components) == ["wcrte", "ks"]
    assert result.components["wcrte"].pvalue > 0.4 > 0.05 > result.pvalue


@pytest.mark.parametrize(
    ("truth", "family", "words"),
    [
        (stats.lognorm(1), "weibull", "heavier upper tail"),
        (stats.gamma(0.5), "exponential", "heavier lower tail"),
        (stats.weibull_min(1), "lognormal", "lighter upper tail"),
        (stats.expon(scale=1.5), stats.expon(), "longer throughout"),
    ],
)
def test_auto_says_how_the_data_depart(truth, family, words, rng):
    result = gof_test(
        truth.rvs(200, random_state=rng), family, statistic="auto", n_resamples=199, rng=1
    )
    assert words in result.departure
    assert {"wcrte", "ad", "entropy"} <= set(result.components)
    assert sum(result.shares.values()) == pytest.approx(1)


def test_a_fitted_wcrte_test_points_to_auto(fluid):
    assert 'statistic="auto"' in gof_test(fluid, "weibull", n_resamples=9).notes[-1]
    assert not gof_test(fluid, stats.expon(scale=14)).notes


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (Sample.from_intervals([1, 2, 4, 6], [3, 5, 7, 9]), r"\(1, 3\] and \(2, 5\] overlap"),
        (Sample.from_intervals([1, 2, 4, 6], [1, 3, 5, 7]), "exact times and others"),
        (Sample.from_intervals([1, 2, 4, 7, 9.3], [1.4, 2.1, 5, 7.7, 9.9]), "neither meet"),
        (Sample([1, 2, 3], counts=[9, 5, 4], resolution=1), "occupy 3 cell"),
        (Sample.from_status([1, 2, 9], [1, 1, 0], counts=[1, 1, 50]), "at least 3 failures"),
    ],
)
def test_what_cannot_be_tested_is_refused_with_the_reason(sample, message):
    with pytest.raises(InputError, match=message):
        gof_test(sample, "weibull", statistic="auto")


def test_a_survivor_beyond_the_support_refutes_it():
    with pytest.raises(InputError, match=r"7\.0, outside the support"):
        gof_test(Sample.from_status([1, 2, 3, 7], [1, 1, 1, 0]), stats.uniform(0, 5))
