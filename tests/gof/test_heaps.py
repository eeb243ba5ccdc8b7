"""Tests of times that are heaped on round numbers, or recorded to a few digits."""

import numpy as np
import pytest
from scipy import stats

from wcrte import InputError, Sample, TiesWarning, analyze, gof_test, uniformity_test

WEIBULL = stats.weibull_min(1.5, scale=10)
N = 5000


def auto(x, null="weibull"):
    return gof_test(x, null, statistic="auto", n_resamples=19, rng=1)


def quantiles(model, n=N):
    """A test that reads such values rightly finds next to no misfit in their own family."""
    return model.ppf((np.arange(n) + 0.5) / n)


def evenly(multiplier, n=N):
    return np.arange(n) * multiplier % 1


def heaped(x, shares, fine=np.round, coarse=np.round):
    kinds = np.searchsorted(np.cumsum([*shares.values()]), evenly(5**0.5 / 2 - 0.5, len(x)))
    periods = np.array([*shares, 1])[kinds]
    return np.where(periods == 1, fine(x), periods * coarse(x / periods))


def cells_of(result):
    return next(note for note in result.notes if note.startswith("In the test"))


def two_digits(rng, n=200):
    return np.array([float(f"{x:.2g}") for x in 150 * rng.weibull(3, n)])


def on_fives(rng):
    x = 50 * rng.weibull(2, 400)
    return np.where(rng.random(400) < 0.3, 5 * np.round(x / 5), np.round(x))


def on_one_time(rng):
    x = WEIBULL.rvs(500, random_state=rng)
    return np.where((np.abs(x - 10) < 2) & (rng.random(500) < 0.6), 10, x)


@pytest.mark.parametrize("draw", [two_digits, on_fives, on_one_time])
def test_heaped_times_go_to_the_spline_test(draw, rng):
    result = gof_test(x := draw(rng), "weibull", statistic="auto")
    assert (result.name, result.n) == ("spline", len(x))
    assert any("One grid does not explain the ties" in note for note in result.notes)
    with pytest.warns(TiesWarning, match='statistic="spline"'):
        gof_test(x, "weibull", statistic="ad", n_resamples=19)


@pytest.mark.parametrize(
    ("shape", "scale", "n"), [(0.5, 5, 100_000), (20, 30, 20_000), (2, 50, 200)]
)
def test_plain_rounding_is_not_taken_for_heaps(shape, scale, n, rng):
    x = np.ceil(scale * rng.weibull(shape, n))
    assert gof_test(x, "weibull", statistic="auto", n_resamples=19, rng=1).name == "auto"


@pytest.mark.parametrize("is_rounded_first", [False, True])
@pytest.mark.parametrize(
    ("limits", "rounded"), [([1], np.round), ([0.5, 2.1], np.round), ([1], np.floor)]
)
def test_detection_limits_among_rounded_values(is_rounded_first, limits, rounded):
    """These values lie at the true family's quantiles."""
    x = stats.lognorm(1, scale=2).ppf((np.arange(5000) + 0.5) / 5000)
    limits = np.resize(limits, 5000)
    is_below = (rounded(x) if is_rounded_first else x) < limits
    ends = np.where(is_below, 0, rounded(x)), np.where(is_below, limits, rounded(x))
    assert auto(Sample.from_intervals(*ends), "lognormal").pvalue > 0.5


def test_a_limit_that_few_values_lie_under():
    x = stats.lognorm(0.5, scale=3).ppf((np.arange(5000) + 0.5) / 5000)
    sample = Sample.from_intervals(np.where(x < 1, 0, x.round()), np.maximum(x.round(), 1))
    assert auto(sample, "lognormal").pvalue > 0.5


def test_a_high_limit_beside_a_small_heap_does_not_hide_a_misfit():
    x, limits = stats.lognorm(1, scale=2).ppf((np.arange(1000) + 0.5) / 1000), [0.5] * 6 + [5]
    is_below = x < np.resize(limits, 1000)
    ends = (
        np.where(is_below, 0, x.round(1)),
        np.where(is_below, np.resize(limits, 1000), x.round(1)),
    )
    assert auto(Sample.from_intervals(*ends)).pvalue < 1e-6


@pytest.mark.parametrize(
    ("shares", "scale", "width"),
    [
        ({2: 0.3}, 5, 2),
        ({5: 0.3}, 10, 5),
        ({5: 0.2, 10: 0.2}, 20, 10),
        ({6: 0.15, 12: 0.2}, 30, 12),
        ({7: 0.2, 30: 0.1}, 70, 30),
        ({10: 0.3, 50: 0.1}, 120, 50),
    ],
)
@pytest.mark.parametrize(
    "ways",
    [
        (np.round, np.round),
        *((way, heaps) for way in (np.ceil, np.floor) for heaps in (way, np.round)),
    ],
)
def test_heaps_that_are_wide_beside_the_spread(shares, scale, width, ways):
    times = heaped(quantiles(stats.weibull_min(1.5, scale=scale)), shares, *ways)
    result = auto(times)
    assert f"in cells of {width}," in cells_of(result)
    assert result.pvalue > 0.3
    assert auto(times, "lognormal").pvalue < 1e-3


def censored(x, times, ends):
    return Sample.from_status(np.where(x < ends, times, ends), x < ends)


def entering(x, times, ages):
    is_seen = x > ages
    return Sample.from_status(
        np.maximum(times, ages + 1)[is_seen], 1 + 0 * x[is_seen], entry=ages[is_seen]
    )


KINDS = {
    "type-I": lambda x, times: censored(x, times, 15),
    "random": lambda x, times: censored(x, times, np.ceil(30 * evenly(2**0.5))),
    "limit": lambda x, t: Sample.from_intervals(np.where(x < 3.5, 0, t), np.where(x < 3.5, 3.5, t)),
    "entry": lambda x, times: entering(x, times, np.floor(8 * evenly(2**0.5))),
    "stated": lambda x, times: Sample(times, resolution=1),
    "tenths": lambda x, times: Sample(times / 10, resolution=0.1),
}


@pytest.mark.filterwarnings("ignore:So many units left inside")
@pytest.mark.parametrize("kind", KINDS)
def test_wide_heaps_in_each_kind_of_sample(kind):
    sample = KINDS[kind](x := quantiles(WEIBULL), heaped(x, {5: 0.3}))
    assert auto(sample).pvalue > 0.3
    assert auto(sample, "exponential").pvalue < 1e-6


def test_in_cells_of_five_it_is_the_test_of_those_intervals():
    x = quantiles(stats.gamma(3, scale=4))
    middles = 5 * np.round(x / 5)
    cells = Sample.from_intervals(np.maximum(middles - 2.5, 0), middles + 2.5)
    expected = gof_test(cells, "weibull", statistic="spline").statistic
    assert auto(Sample(heaped(x, {5: 0.3}), resolution=1)).statistic == pytest.approx(expected)


def test_too_few_wide_cells_give_no_pvalue():
    sample = censored(x := quantiles(WEIBULL), heaped(x, {5: 0.3}), 10)
    with pytest.raises(InputError, match=r"heaped at multiples of 5.*too few distinct times"):
        auto(sample)
    report = analyze(sample, families=["weibull", "exponential"], rng=1)
    assert [*report.tests] == ["exponential"]
    assert any("heaped at multiples of 5" in note for note in report.notes)
    assert "in cells of 5," in cells_of(report)


def test_a_reading_that_leaves_the_support_is_passed_over():
    shares = heaped(100 * quantiles(stats.uniform()), {5: 0.3}) / 100
    assert uniformity_test(shares, statistic="auto").pvalue > 0.3


@pytest.mark.parametrize("digits", [1, 2])
def test_significant_digits_keep_their_own_cells(digits):
    x = [float(f"{time:.{digits}g}") for time in quantiles(stats.weibull_min(3, scale=150))]
    assert "reaches towards the times beside it" in cells_of(result := auto(x))
    assert result.pvalue > 0.3
    assert auto(x, "lognormal").pvalue < 1e-6


def test_irregular_clusters_have_no_period(rng):
    days = np.arange(1, 600)
    times = np.repeat(days, rng.poisson(1e4 * WEIBULL.pdf(days / 20) / 20 * rng.gamma(1, size=599)))
    assert "reaches towards the times beside it" in cells_of(auto(times))


def test_detection_limits_are_not_taken_for_heaps():
    x, limits = quantiles(stats.weibull_min(1.5, scale=30), 50_000), [4.5, 11.5, 23.5]
    is_below = x < (limits := np.resize(limits, 50_000))
    ends = np.where(is_below, 0, x.round()), np.where(is_below, limits, x.round())
    assert "reaches towards the times beside it" in cells_of(auto(Sample.from_intervals(*ends)))


@pytest.mark.parametrize("unit", [7, 12, 365.25])
@pytest.mark.parametrize("way", [np.round, np.floor])
@pytest.mark.parametrize("end", [15, 100])
def test_the_unit_of_time_does_not_matter(unit, way, end):
    times = heaped(x := quantiles(WEIBULL, 400), {5: 0.3}, way, way)
    expected = auto(censored(x, times, end), "lognormal").pvalue
    found = auto(censored(x / unit, times / unit, end / unit), "lognormal").pvalue
    assert found == pytest.approx(expected, rel=1e-4)


def test_an_interval_from_next_to_0_is_one_from_0():
    upper, counts = np.arange(5.0, 45, 5), [40, 55, 45, 30, 15, 8, 5, 2]
    samples = (
        Sample.from_intervals((upper - 5).clip(low), upper, counts=counts) for low in (0, 1e-9)
    )
    first, second = (gof_test(one, "lognormal", statistic="spline").statistic for one in samples)
    assert second == pytest.approx(first, rel=1e-5)


MONTH = 365.25 / 12


def by_the_calendar(days):
    """Some ends are a whole number of months after their start."""
    starts = np.datetime64("2015-01") + np.arange(len(days)) % 47
    ends = starts + np.round(days / MONTH).astype(int)
    whole = (ends.astype("M8[D]") - starts.astype("M8[D]")).astype(float)
    return np.where(evenly(2**0.5, len(days)) < 0.4, whole, days.round())


OFF_THE_GRID = {
    "unrounded": lambda x: heaped(x, {5: 0.3}, fine=np.array),
    "years": lambda x: heaped(300 * x, {365.25: 0.3}) / 365.25,
    "months": lambda x: heaped(10 * x, {MONTH: 0.3}).round(),
    "whole days of months": lambda x: np.floor(heaped(10 * x, {MONTH: 0.3}, fine=np.array)),
    "weeks and months": lambda x: heaped(8 * x, {7: 0.3, MONTH: 0.3}).round(),
    "months and hundreds": lambda x: heaped(20 * x, {MONTH: 0.2, 100: 0.2}).round(),
    "months and years": lambda x: heaped(100 * x, {MONTH: 0.3, 365.25: 0.2}).round(),
    "calendar months": lambda x: by_the_calendar(30 * x),
}


@pytest.mark.parametrize("kind", OFF_THE_GRID)
def test_heaps_that_are_no_round_number_of_steps_apart(kind):
    times = OFF_THE_GRID[kind](quantiles(WEIBULL, 2000))
    assert auto(times).pvalue > 0.3
    assert auto(times, "lognormal").pvalue < 1e-6


@pytest.mark.parametrize(("years", "width"), [(0, 30.4375), (0.1, 365.25)])
def test_the_twelfth_month_is_a_year_only_if_it_stands_out(years, width):
    days = heaped(quantiles(stats.weibull_min(1.5, scale=400), 300), {MONTH: 0.3, 365.25: years})
    assert f"in cells of {width}," in cells_of(auto(days.round()))


def test_two_sharp_modes_are_not_heaps():
    x = np.append(quantiles(stats.norm(10)), quantiles(stats.norm(20))).round()
    result = auto(x)
    assert (result.name, result.pvalue) == ("auto", 0.05)  # the least that 19 replicates give
