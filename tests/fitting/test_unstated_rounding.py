"""Rounding that nobody states: when it is found, which way, and what a report says of it."""

import io
import pickle
import re

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from wcrte import (
    DataWarning,
    Sample,
    Scheme,
    TiesWarning,
    analyze,
    compare_groups,
    estimate,
    fit,
    gof_test,
    read_sample,
)
from wcrte._distributions.continuous import Continuous
from wcrte._fitting.unstated_rounding import find_rounding
from wcrte._samples.sample import recorded_rows

WAYS = {"up": np.ceil, "nearest": np.round, "down": np.floor}
QUICK = {"families": "weibull", "n_resamples": 39, "rng": 1}


def records(way, truth, ages, rng):
    x = truth.rvs(len(ages), random_state=rng)
    return Sample.from_status(WAYS[way](np.minimum(x, ages)), x <= ages)


@pytest.mark.parametrize("way", WAYS)
def test_the_direction_is_found_when_a_test_ends_at_a_fixed_time(way, rng):
    sample = records(way, stats.weibull_min(1.5, scale=12), np.full(5000, 10), rng)
    report = analyze(sample, **QUICK)
    assert (report.sample.resolution, report.sample.rounding) == (1, way)
    assert report.sample.censoring == "type_i"
    assert recorded_rows(report.sample) == recorded_rows(sample)


@pytest.mark.parametrize("way", ["up", "down"])
def test_ages_that_were_rounded_like_the_failures_are_put_mid_cell(way, rng):
    truth = stats.weibull_min(1.5, scale=40)
    report = analyze(records(way, truth, rng.uniform(0, 12, 200_000), rng), **QUICK)
    assert any("middles of their cells" in note for note in report.notes)
    low, high = report.fits["weibull"].quantile_interval(0.1, 0.999)
    assert low < truth.ppf(0.1) < high


def test_the_likelihood_that_ranks_interpretations_is_that_of_times_and_status():
    times, status, counts = [1, 1, 2, 2, 3, 3], [1, 0, 1, 0, 1, 0], [4, 9, 6, 7, 2, 8]
    truth = stats.weibull_min(2, scale=3)
    interpretations = find_rounding(Sample.from_status(times, status, counts=counts)).under(
        Continuous(truth)
    )
    (nearest,) = [one for one in interpretations if one.words == "rounded to the nearest 1"]

    def literal(logits):
        ages = np.arange(1.0, 5)  # the last stands for any later age
        chances = np.exp(logits) / np.exp(logits).sum()
        failing = [
            chances @ (truth.cdf(np.minimum(k + 0.5, ages)) - truth.cdf(np.minimum(k - 0.5, ages)))
            for k in (1, 2, 3)
        ]
        leaving = chances[:3] * truth.sf(ages[:3])
        return -(np.log(failing) @ counts[::2] + np.log(leaving) @ counts[1::2])

    best = optimize.minimize(literal, np.zeros(4), method="BFGS", options={"gtol": 1e-8})
    assert nearest.loglik == pytest.approx(-best.fun, abs=1e-4)


def test_few_failures_among_monthly_cohorts_are_rounded_although_none_are_tied():
    months = np.arange(1, 13)
    sample = Sample.from_status(
        [3, 6, 9, 12, *months], [1] * 4 + [0] * 12, counts=[1] * 4 + [8] * 12
    )
    assert analyze(sample, **QUICK).sample.resolution == 1


def test_exact_times_among_cohorts_are_left_as_they_are():
    times = [463.3, 661, 844.3, 1437.8, 1554.8, 2000, 4000]
    sample = Sample.from_status(times, [1] * 5 + [0] * 2, counts=[1] * 5 + [60, 60])
    assert analyze(sample, **QUICK).sample is sample


def test_a_direction_that_matters_and_cannot_be_seen_is_told_with_its_numbers():
    x = np.round(stats.weibull_min(3, scale=8).ppf((np.arange(150) + 0.5) / 150))
    report = analyze(x, **QUICK)
    (note,) = [note for note in report.notes if "it matters" in note]
    told = np.array(re.findall(r"\d+\.\d+", note), dtype=float).reshape(3, 3)
    for way, numbers in zip(WAYS, sorted(told.tolist()), strict=True):
        stated = Sample(x, resolution=1, rounding=way)
        fitted = fit(stated, "weibull")
        expected = [fitted.quantile(0.1), fitted.measure(), estimate(stated).value]
        assert numbers == pytest.approx(expected, rel=1e-3)


def intervals_of(fitted):
    return [
        fitted.quantile_interval([0.1, 0.5]),
        fitted.survival_interval(6, 0.9),
        fitted.measure_interval(weight=0, age=2),
        *fitted.params_interval().values(),
    ]


def test_intervals_hold_those_of_every_direction_that_the_data_allow():
    x = np.round(stats.weibull_min(3, scale=8).ppf((np.arange(150) + 0.5) / 150))
    report = analyze(x, **QUICK)
    stated = [intervals_of(fit(Sample(x, resolution=1, rounding=way), "weibull")) for way in WAYS]
    for fitted in (
        report.fits["weibull"],
        pickle.loads(pickle.dumps(report)).fits["weibull"],
        fit(report.sample, "weibull"),
        gof_test(x, "weibull", statistic="auto", n_resamples=39, rng=1).fit,
    ):
        for found, *each in zip(intervals_of(fitted), *stated, strict=True):
            assert found.low == pytest.approx(np.min([one.low for one in each], axis=0))
            assert found.high == pytest.approx(np.max([one.high for one in each], axis=0))
            assert "widened for the other roundings" in found.method


def test_a_direction_without_an_interval_is_left_out_with_a_note():
    x = np.ceil(0.4 + 6 * np.random.default_rng(0).weibull(1.6, 200))
    report = analyze(x, **QUICK | {"families": "weibull3"})
    stated = Sample(x, resolution=1, rounding=report.sample.rounding)
    low, high = fit(stated, "weibull3").measure_interval()
    assert report.families["measure_low"][0] <= low < high <= report.families["measure_high"][0]
    assert "leaves out a rounding" in " ".join(report.notes)


def test_intervals_are_not_widened_for_directions_that_the_data_rule_out():
    x = np.ceil(stats.weibull_min(1.2, scale=4).ppf((np.arange(20_000) + 0.5) / 20_000))
    found = analyze(x, **QUICK).fits["weibull"]
    stated = fit(Sample(x, resolution=1, rounding="up"), "weibull")
    assert list(map(repr, intervals_of(found))) == list(map(repr, intervals_of(stated)))


def test_a_direction_that_cannot_matter_gets_no_note():
    x = np.round(stats.weibull_min(3, scale=200).ppf((np.arange(100) + 0.5) / 100))
    report = analyze(np.append(x, x[40:60]), **QUICK)
    assert (report.sample.resolution, len(report.notes)) == (1, 1)


def test_the_sample_of_a_report_is_tested_as_the_report_tested_it_even_after_pickling(rng):
    report = analyze(np.round(8 * rng.weibull(2, 150)).clip(1), **QUICK)
    sample = pickle.loads(pickle.dumps(report.sample))
    again = gof_test(sample, "weibull", statistic="auto", n_resamples=39, rng=1)
    assert again.pvalue == report.tests["weibull"].pvalue
    assert "two roundings" in again.notes[-1]


@pytest.mark.parametrize(("per_month", "digits"), [(1 / 12, 2), (1 / 12, 3), (30.4375, 0)])
def test_months_in_another_unit_with_few_digits_are_still_months(per_month, digits, rng):
    x, ages = 40 * rng.weibull(1.5, 5000), rng.integers(1, 13, 5000)
    months = np.ceil(np.minimum(x, ages))
    found = analyze(Sample.from_status(np.round(months * per_month, digits), x <= ages), **QUICK)
    in_months = analyze(Sample.from_status(months, x <= ages), **QUICK).fits["weibull"]
    assert found.sample.resolution == pytest.approx(per_month, rel=2e-3)
    assert found.fits["weibull"].params["shape"] == pytest.approx(in_months.params["shape"])


def test_ties_that_the_grid_does_not_explain_are_warned_of(rng):
    ends_of_months = np.cumsum([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 28, 31])
    days = ends_of_months[np.searchsorted(ends_of_months[:-1], 200 * rng.weibull(2, 300))]
    assert any("does not explain the ties" in note for note in analyze(days, **QUICK).notes)
    with pytest.warns(TiesWarning, match='does not explain the ties.*"spline"'):
        gof_test(days, "weibull", statistic="ad", n_resamples=19)


@pytest.mark.parametrize(
    ("times", "step"),
    [
        ([12, 12, 12, 47, 82], 1),
        ([10, 10, 40, 40], 10),
        ([5, 5, 15, 15, 25], 5),
        (np.repeat([5, 15, 25], [20, 30, 10]), 10),
    ],
)
def test_two_or_three_distinct_times_lie_on_a_grid_through_0_or_are_class_midpoints(times, step):
    report = analyze(times, **QUICK)
    assert (report.sample.resolution, list(report.fits)) == (step, ["weibull"])


def test_one_time_beside_a_0_makes_no_grid():
    assert analyze([0, 5.3], **QUICK).sample.resolution is None


def test_a_fixed_null_is_not_rejected_for_the_direction_that_the_families_chose():
    truth = stats.weibull_min(3, scale=8)
    x = truth.ppf((np.arange(2000) + 0.5) / 2000)
    for way in WAYS.values():
        assert analyze(way(x), null=truth, **QUICK).null_test.pvalue > 0.5


def test_groups_that_are_taken_as_rounded_in_different_directions_are_not_compared_in_silence():
    x = stats.expon(scale=3).ppf((np.arange(500) + 0.5) / 500)
    with pytest.warns(DataWarning, match="not all taken as rounded in one direction"):
        groups = analyze({"a": np.ceil(x), "b": np.floor(x)}, **QUICK)
    assert "shifts them" in " ".join(repr(groups).split())


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("stop", [4.15, 4.65])
def test_a_test_that_stops_inside_a_cell_is_fitted_without_that_cell(way, stop):
    truth = stats.weibull_min(1.5, scale=20)
    x = truth.ppf((np.arange(200_000) + 0.5) / 200_000)
    times = WAYS[way](x[x < stop])
    scheme = Scheme.type_ii(len(x), len(times))
    rows = [*times, times[-1]], [1] * len(times) + [0]
    counts = [1] * len(times) + [len(x) - len(times)]
    rounding = {"resolution": 1, "rounding": way}
    for sample in (
        Sample(times, scheme, **rounding),
        Sample.from_status(*rows, counts=counts, censoring="progressive", **rounding),
        analyze(Sample(times, scheme), **QUICK).sample,
        analyze(Sample.from_status(*rows, counts=counts), **QUICK).sample,
    ):
        assert fit(sample, "weibull").params["shape"] == pytest.approx(1.5, abs=0.005)
        assert "survivors at its start" in " ".join(sample.notes)


def test_the_curve_of_a_scheme_that_was_rounded_down_does_not_lose_its_survivors():
    found = estimate(Sample([0, 1, 1, 2], [0, 0, 0, 96], resolution=1, rounding="down"), weight=0)
    assert found.value < 3 * 0.04 * 0.96


def test_survivors_with_exact_ages_do_not_make_the_true_family_look_wrong(rng):
    x, ages = 40 * rng.weibull(1.5, 200_000), np.round(rng.uniform(0, 12, 200_000) * 30) / 30
    sample = Sample.from_status(np.where(x <= ages, np.ceil(x), ages), x <= ages)
    assert analyze(sample, **QUICK).sample.rounding == "up"


@pytest.mark.parametrize("way", ["up", "down"])
def test_the_withdrawals_of_a_scheme_are_inside_the_cells_of_their_failures(way):
    scheme, truth = Scheme("9*3000"), stats.weibull_min(1.5, scale=20)
    times = WAYS[way](truth.ppf(scheme.expected_uniforms()) / 2) * 2
    fitted = fit(Sample(times, scheme, resolution=2, rounding=way), "weibull")
    low, high = fitted.quantile_interval(0.1)
    assert low < truth.ppf(0.1) < high


def test_families_that_misfit_do_not_choose_the_direction():
    x = np.round(stats.norm(10, 2).ppf((np.arange(5000) + 0.5) / 5000))
    assert analyze(x, **QUICK).sample.rounding == "nearest"


def test_a_family_that_passes_its_test_is_fitted_under_the_rounding_that_suits_it():
    """A thousand units are missing past the last cell: the deviance sees it, the test does not."""
    shares = np.diff(stats.weibull_min(3, scale=5).cdf(np.arange(13)))
    report = analyze(Sample(np.arange(1, 13), counts=(1e9 * shares).astype(int) + 1), **QUICK)
    assert not report.families["rejected"][0]
    assert report.sample.rounding == "up"
    assert report.fits["weibull"].params == pytest.approx({"shape": 3, "scale": 5}, rel=1e-4)


def test_ages_that_were_computed_tie_despite_their_last_digits(rng):
    starts, ages = rng.integers(0, 500, 300) / 10, np.ceil(6 * rng.weibull(1.5, 300)) / 10
    computed, typed = (analyze(x, **QUICK) for x in (np.round(starts + ages, 1) - starts, ages))
    assert computed.fits["weibull"].params == pytest.approx(typed.fits["weibull"].params)


def test_survivors_in_mid_cell_give_the_actuarial_life_table():
    times, status, counts = np.array([1, 1, 2, 2]), np.array([1, 0, 1, 0]), [100, 400, 50, 450]
    first = 1 - 100 / (1000 - 400 / 2)
    second = first * (1 - 50 / (500 - 450 / 2))

    def integral(until):  # of S (1 - S), with S falling evenly through each cell
        s = np.interp(
            np.linspace(0, until, 20_001), [0, until - 2, until - 1, until], [1, 1, first, second]
        )
        return integrate.simpson(s * (1 - s), dx=until / 20_000)

    middles = times - 0.5 * (1 - status)
    up = Sample.from_status(middles, status, counts=counts, resolution=1, rounding="up")
    assert estimate(up, weight=0).value == pytest.approx(integral(2))
    nearest = estimate(Sample.from_status(times, status, counts=counts, resolution=1), weight=0)
    assert f"the estimate is {integral(2.5):.4g}." in nearest.notes[-1]


def test_the_interval_holds_the_truth_though_tied_survivors_outlive_their_cell():
    truth, ages = stats.weibull_min(1.5, scale=40), np.repeat(np.arange(1, 13), 5000)
    x = truth.ppf(np.tile((np.arange(5000) + 0.5) / 5000, 12))
    sample = Sample.from_status(np.round(np.minimum(x, ages)), x <= ages, resolution=1)
    found = estimate(sample)
    value = integrate.quad(lambda t: t * truth.sf(t) * truth.cdf(t), 0, found.upper_limit)[0]
    low, high = found.confidence_interval()
    assert low < found.value + 3 * found.standard_error < value < high
    row = compare_groups({"a": sample, "b": sample}, until=found.upper_limit).table.iloc[0]
    assert (row["low"], row["high"]) == pytest.approx((low, high))


def test_groups_do_not_differ_because_only_one_has_survivors_among_its_failures():
    x = np.tile(stats.weibull_min(1.5, scale=15).ppf((np.arange(2000) + 0.5) / 2000), 8)
    groups = {
        label: Sample.from_status(np.round(np.minimum(x, ages)), x <= ages, resolution=1)
        for label, ages in {"old": 12, "cohorts": np.repeat(np.arange(1, 9), 2000)}.items()
    }
    found = compare_groups(groups, until=7, weight=0)
    assert found.pvalue > 0.3
    assert found.table["ratio_low"][1] < 1 < found.table["ratio_high"][1]


def test_a_fit_says_when_it_takes_rounded_times_as_exact():
    x = stats.weibull_min(3, scale=8).ppf((np.arange(150) + 0.5) / 150)
    samples = np.round(x), x, Sample(np.round(x), resolution=1)
    told = ["look rounded in steps of 1" in repr(fit(one, "weibull")) for one in samples]
    assert told == [True, False, False]


def test_a_scheme_that_stops_in_its_third_cell_is_one_sample_by_every_route():
    times, rounding = np.repeat([1, 2, 3], [133, 236, 31]), {"resolution": 1, "rounding": "up"}
    lines = [f"{time},{3600 * (place == 399)}" for place, time in enumerate(times)]
    rows = Sample.from_status(
        [1, 2, 3, 3], [1, 1, 1, 0], counts=[133, 236, 31, 3600], censoring="progressive"
    )
    table = "time,status,count\n1,1,133\n2,1,236\n3,1,31\n3,0,3600"
    first, second = -np.log(1 - np.array([133, 369]) / 4000)  # two hazards fix the shape
    for sample in (
        Sample(rows, **rounding),
        read_sample(io.StringIO("\n".join(["time,removals", *lines])), **rounding),
        Sample(read_sample(io.StringIO(table), censoring="progressive"), **rounding),
    ):
        assert fit(sample, "weibull").params["shape"] == pytest.approx(np.log2(second / first))
        assert "survivors at its start" in " ".join(sample.notes)
