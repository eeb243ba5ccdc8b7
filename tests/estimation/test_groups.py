import json
import pickle

import numpy as np
import pytest
from scipy import stats

from wcrte import InputError, Sample, compare_groups, estimate


def censored(rng, n, scale=1.0):
    x, ends = scale * rng.weibull(2, n), rng.uniform(0, 3, n)
    return Sample.from_status(np.minimum(x, ends), x <= ends, censoring="random")


def test_large_groups_get_walds_test(rng):
    groups = {name: censored(rng, n) for name, n in [("a", 20_000), ("b", 9000), ("c", 30_000)]}
    result = compare_groups(groups, until=1.3)
    each = [estimate(sample, until=1.3) for sample in groups.values()]
    values, errors = np.transpose([(one.value, one.standard_error) for one in each])
    wald = np.sum((values - np.average(values, weights=errors**-2)) ** 2 / errors**2)
    assert result.statistic == pytest.approx(wald, rel=0.03)
    assert result.pvalue == pytest.approx(stats.chi2(2).sf(result.statistic))
    ratio, error = values[1] / values[0], np.hypot(*(errors / values)[:2])
    ends = result.table.loc[1, ["ratio_low", "ratio", "ratio_high"]].tolist()
    assert ends == pytest.approx(ratio * np.exp([-1.96 * error, 0, 1.96 * error]), rel=1e-3)
    assert result.table.loc[2, ["low", "high"]].tolist() == pytest.approx(
        each[2].confidence_interval()
    )


@pytest.mark.parametrize("until", [None, 0.9])
def test_the_ratios_interval_ends_at_one_at_the_pvalues_level(until, rng):
    groups = {"a": rng.weibull(2, 40), "b": 1.4 * rng.weibull(2, 25)}
    pvalue = compare_groups(groups, until=until, rng=1).pvalue
    table = compare_groups(groups, until=until, rng=1, confidence_level=1 - pvalue).table
    assert np.abs(np.log(table.loc[1, ["ratio_low", "ratio_high"]].tolist())).min() < 2e-3


def test_a_clear_difference_is_found(rng):
    x = rng.weibull(2, 200)
    result = compare_groups({"a": x, "b": 2 * x}, rng=1)
    assert result.pvalue < 1e-6
    assert result.table["ratio_low"][1] < 4 < result.table["ratio_high"][1]
    assert result.until is None


def inspected(x, times):
    edges = np.array([0, *times, np.inf])
    cells = np.searchsorted(edges, x)
    return Sample.from_intervals(edges[cells - 1], edges[cells])


def test_coarse_inspections_leave_the_ratio_open(rng):
    x, y = 10 * rng.weibull(2, (2, 500))
    coarse = inspected(y, [8, 16])
    result = compare_groups({"exact": x, "coarse": coarse}, weight=0)
    assert (result.statistic, result.pvalue) == (0, 1)
    least, greatest = estimate(coarse, weight=0, until=16).range
    assert result.table["low"][1] <= least < greatest <= result.table["high"][1]
    low, high = estimate(x, weight=0, until=16).confidence_interval()
    ends = result.table.loc[1, ["ratio_low", "ratio_high"]].tolist()
    assert ends[0] <= 1.001 * least / high < 1 < 0.999 * greatest / low <= ends[1]


def test_a_difference_beyond_the_rounding_is_found(rng):
    x, y = (np.ceil(scale * rng.weibull(2, 300)) for scale in (10, 17))
    groups = {"a": Sample(x, resolution=1, rounding="up"), "b": inspected(y, range(1, 60))}
    result = compare_groups(groups, weight=0, rng=1)
    assert result.pvalue < 0.01
    assert 1 < result.table["ratio_low"][1] < 1.7 < result.table["ratio_high"][1]


@pytest.mark.parametrize("times", [range(5, 45, 5), [3, 7, 12, 20, 35]])
@pytest.mark.parametrize("step", [1e-9, 1])
def test_unstated_inspections_are_allowed_for_where_the_groups_differ_in_them(times, step, rng):
    x, y = 10 * rng.weibull(2, (2, 2000))
    groups = {"a": np.ceil(x / step) * step, "b": np.array(times)[np.searchsorted(times, y)]}
    result = compare_groups(groups, rng=1)
    assert result.table["ratio"][1] > 1.2
    assert result.pvalue > 0.05
    assert result.notes[-1].startswith("Group 'b': The failures are heaped")


@pytest.mark.parametrize("times", [[1, 2, 3], [16, 20, 25], [3], [*range(1, 16), 40]])
def test_a_few_unstated_inspections_are_allowed_for_too(times, rng):
    x, y = 10 * rng.weibull(2, (2, 2000))
    found_at = np.append(times, times[-1])[np.searchsorted(times, y)]
    groups = {"a": np.ceil(4 * x) / 4, "b": Sample.from_status(found_at, y <= times[-1])}
    if len(times) == 1:  # one step gives no spread before its own time
        groups["b"] = Sample.from_status(np.where(y <= 3, 3, 3.5), y <= 3)
    assert compare_groups(groups, weight=0, rng=1).pvalue > 0.05


@pytest.mark.parametrize(("shape", "end"), [(8, 2), (2, 1)])
def test_so_is_one_heap_that_was_rounded_down(shape, end, rng):
    x, y = end * rng.weibull(shape, (2, 400))
    exact, heaped = (Sample.from_status(np.minimum(t, end), t < end) for t in (x, np.floor(y)))
    assert compare_groups({"a": exact, "b": heaped}, rng=1).pvalue > 0.05


def test_a_heap_at_time_0_stays_apart_from_the_next():
    heaped = Sample.from_status([0, 12, 24], [1, 1, 0], counts=[4, 10, 30])
    result = compare_groups({"a": heaped, "b": np.linspace(1, 40, 30)}, age=1, rng=1)
    assert result.table["value"][0] == estimate(heaped, age=1, until=24).value


def test_unstated_rounding_far_from_time_0_keeps_its_power(rng):
    groups = {"a": rng.normal(1000, 8, 200), "b": np.round(rng.normal(1000, 4.5, 200))}
    result = compare_groups(groups, rng=1)
    assert "heaped" in result.notes[0]
    assert result.pvalue < 0.001


def test_a_survivor_among_heaps_leaves_the_curve_at_0():
    heaped = Sample.from_status([5, 10, 15, 14], [1, 1, 1, 0], counts=[10, 10, 10, 1])
    result = compare_groups({"a": np.arange(1, 60) / 2, "b": heaped}, until=20, rng=1)
    assert result.table["value"][1] == estimate(heaped, until=20).value


@pytest.mark.parametrize("record", [np.positive, lambda months: np.round(months / 12, 2)])
def test_groups_on_one_grid_are_taken_as_exact(record, rng):
    x, y = (record(np.ceil(scale * rng.weibull(2, 2000))) for scale in (7, 8))
    result = compare_groups({"a": x, "b": y, "scant": [0.33, 7.1]}, weight=0, rng=1)
    assert result.pvalue < 1e-3
    assert "look rounded" in result.notes[0]
    assert "heaped" not in " ".join(result.notes)


def test_a_group_whose_intervals_all_overlap_is_left_out_with_its_range():
    overlapping = Sample.from_intervals([1, 3], [5, 8], counts=[250, 250])
    result = compare_groups({"a": range(1, 30), "b": range(2, 40), "c": overlapping}, rng=1)
    assert result.df == 1
    assert "from 0 to 2" in result.notes[0]


def test_simulated_ends_are_printed_with_fewer_digits(rng):
    result = compare_groups({"a": rng.lognormal(size=20), "b": rng.lognormal(size=20)}, rng=1)
    cells = repr(result).splitlines()[3].split()
    for name, cell in (("high", cells[6]), ("ratio_high", cells[9])):
        assert float(cell) == float(f"{float(cell):.2g}") != result.table[name][1]
        assert float(cell) == pytest.approx(result.table[name][1], rel=1 / 3)


def test_the_default_limit_is_where_the_first_censored_group_runs_low():
    groups = {
        "complete": np.arange(1.0, 9),
        "short": Sample.from_status([2, 4, 6, 12, 15], [1, 1, 1, 0, 0], counts=[3, 3, 3, 26, 4]),
        "long": Sample.from_intervals([0, 10, 20], [10, 20, None], counts=[9, 9, 9]),
        "scant": Sample.from_status([1, 2], [1, 0], counts=[1, 50]),
    }
    result = compare_groups(groups, weight=0, rng=1)
    assert (result.until, result.df, result.name) == (12, 2, "CRTE")
    assert result.table["value"].tolist()[:3] == pytest.approx(
        [estimate(groups[name], weight=0, until=12).value for name in list(groups)[:3]]
    )
    assert result.table["value"].isna().tolist() == [False, False, False, True]
    assert "Group 'short': The times look rounded in steps of 2" in result.notes[0]
    assert "Group 'long': The value spreads failures evenly" in result.notes[1]
    assert "Group 'scant': It has too few" in result.notes[2]
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert json.loads(json.dumps(result.to_dict()))["table"][1]["n"] == 39


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        ([[1, 2, 3], [2, 3, 4]], {}, "dict of at least two"),
        ({"a": [1, 2, 3]}, {}, "at least two"),
        ({"a": [1, 2, 3], "b": [4, 4, 4]}, {}, "not so for 'b'"),
        ({"a": [1, 2, 3], "b": [1, -2, 3]}, {}, "Group 'b': .*negative"),
        ({"a": [1, 2, 3], "b": Sample([1, 2, 3], "0,0,5")}, {"until": 4}, "Group 'b': `until`"),
        ({"a": [1, 2, 3], "b": [2, 3, 5]}, {"n_resamples": 9}, "too few"),
    ],
)
def test_refusals_name_the_cause(samples, options, message):
    with pytest.raises(InputError, match=message):
        compare_groups(samples, **options)
