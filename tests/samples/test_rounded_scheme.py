"""Schemes whose times are rounded, so that withdrawals are made among tied failures."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wcrte import DataWarning, Sample, Scheme, estimate, fit, gof_test, read_groups, read_sample
from wcrte._reading.writing import csv_lines

WAYS = {"up": np.ceil, "nearest": np.round, "down": np.floor}
TRUTH = stats.expon(scale=10)


def with_status(times, scheme, **options):
    counts = [*[1] * scheme.r, *scheme.removals]
    status = np.repeat([1, 0], scheme.r)
    return Sample.from_status(
        np.tile(times, 2), status, counts=counts, censoring="progressive", **options
    )


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("removals", ["9000,0*999", "0*199,8000,0*1799"])
def test_a_block_is_withdrawn_where_its_rank_among_the_ties_puts_it(way, removals, rng):
    scheme = Scheme(removals)
    times = scheme.censor(TRUTH.rvs(scheme.n, random_state=rng), rng=rng)
    rate = scheme.r / (times @ (1 + np.array(scheme.removals)))  # of the unrounded times
    sample = Sample(WAYS[way](times), scheme, resolution=1, rounding=way)
    # Rounding loses little, so the two differ by less than a standard error.
    assert fit(sample, "exponential").params["rate"] == pytest.approx(rate, rel=scheme.r**-0.5)


def test_a_block_that_ends_its_cell_stays_there_and_is_noted():
    scheme = Scheme("0*499,9000,0*499")
    times = TRUTH.ppf(scheme.expected_uniforms())
    times /= times[499] * 1.0001
    rate = scheme.r / (times @ (1 + np.array(scheme.removals)))
    sample = Sample(np.ceil(times), scheme, resolution=1, rounding="up")
    assert fit(sample, "exponential").params["rate"] == pytest.approx(rate, rel=scheme.r**-0.5)
    assert "more than their intervals show" in " ".join(sample.notes)


def test_rows_with_a_status_have_early_withdrawals_spread_through_their_cells():
    scheme, rounding = Scheme("1*500,0*500"), {"resolution": 2.5, "rounding": "up"}
    times = np.ceil(TRUTH.ppf(scheme.expected_uniforms()) / 2.5) * 2.5
    later = Sample(pickle.loads(pickle.dumps(with_status(times, scheme))), **rounding)
    for sample in (with_status(times, scheme, **rounding), later):
        rate = fit(sample, "exponential").params["rate"]
        assert rate == pytest.approx(1 / TRUTH.mean(), rel=scheme.r**-0.5)


def test_a_scheme_supplies_the_ranks_that_rows_with_a_status_lack():
    scheme, rounding = Scheme("0*1999,2400,0*5599"), {"resolution": 2.5, "rounding": "up"}
    times = np.ceil(TRUTH.ppf(scheme.expected_uniforms()) / 2.5) * 2.5
    rows = with_status(times, scheme, **rounding)
    assert "more than their intervals show" in " ".join(rows.notes)
    assert read_sample(io.StringIO("\n".join(csv_lines(rows)))) == rows
    assert rows != Sample(rows, str(rows.scheme)) == Sample(times, str(rows.scheme), **rounding)
    assert Sample(rows, rows.scheme) == rows
    assert Sample(rows, scheme) == Sample(times, scheme, **rounding)


def test_a_stored_kind_does_not_make_field_data_a_scheme_once_their_rounding_is_given():
    rows = ["1,1,5", "1,0,40", "2,1,7", "2,0,30", "3,1,4", "3,0,20"]
    text = "\n".join(["time,status,count,censoring", *(f"{row},progressive" for row in rows)])
    rounding = {"resolution": 1, "rounding": "up"}
    found = read_sample(io.StringIO(text), **rounding)
    assert found == Sample(read_sample(io.StringIO(text)), **rounding)
    assert (found.censoring, "is not used" in found.notes[0]) == ("random", True)
    stated = read_sample(io.StringIO(text), censoring="progressive", **rounding)
    assert stated.censoring == "progressive"
    removed = "time,failures,removed,censoring\n1,5,40,progressive\n2,7,30,progressive"
    assert read_sample(io.StringIO(removed), **rounding).censoring == "progressive"


def test_only_removals_make_a_stored_kind_a_scheme():
    rounding = {"resolution": 1, "rounding": "up"}
    counts = {"counts": [5, 7, 40, 30], **rounding}
    rows = [1, 2, 1, 2], [1, 1, 0, 0]
    text = "time,failures,suspensions,censoring\n1,5,40,progressive\n2,7,30,progressive"
    for found in (
        read_sample(io.StringIO(text), **rounding),
        Sample(read_sample(io.StringIO(text)), **rounding),
    ):
        assert found == Sample.from_status(*rows, censoring="progressive", **counts)
    table = pd.DataFrame({"time": rows[0], "status": rows[1], "count": counts["counts"]})
    with pytest.warns(DataWarning, match="'r' is not used"):
        found = read_sample(table.assign(censoring="progressive", r=0.5), **rounding)
    assert found == Sample.from_status(*rows, censoring="random", **counts)


def test_a_stated_scheme_outlasts_another_rounding():
    rows, counts = ([1, 2, 1, 2], [1, 1, 0, 0]), [5, 7, 40, 30]
    table = pd.DataFrame({"time": rows[0], "status": rows[1], "count": counts})
    stored = Sample(table.assign(censoring="progressive", resolution=1, rounding="nearest"))
    found = Sample.from_status(*rows, counts=counts)
    rounding = {"resolution": 1, "rounding": "up"}
    expected = Sample.from_status(*rows, counts=counts, censoring="progressive", **rounding)
    assert Sample(stored, **rounding) == Sample(found, found.scheme, **rounding) == expected
    assert Sample(found, **rounding).censoring == "random"


@pytest.mark.parametrize("unmarked", [False, None])
def test_each_group_keeps_its_own_mark(unmarked):
    scheme, rounding = Scheme("1*500,0*500"), {"resolution": 2.5, "rounding": "up"}
    times = np.ceil(TRUTH.ppf(scheme.expected_uniforms()) / 2.5) * 2.5
    removals = with_status(times, scheme).scheme.removals
    table = pd.DataFrame({"time": times, "removals": removals, **rounding})
    lots = [table.assign(lot="a", unranked=True), table.assign(lot="b", unranked=unmarked)]
    found = read_groups(pd.concat(lots), "lot")
    rate = fit(found["a"], "exponential").params["rate"]
    assert rate == pytest.approx(1 / TRUTH.mean(), rel=scheme.r**-0.5)
    assert found["b"] == Sample(times, removals, **rounding) != found["a"]
    with pytest.warns(DataWarning, match="'unranked' is not used"):
        read_sample(pd.concat(lots).sort_values("time"), ignore_columns="lot")


@pytest.mark.parametrize(
    ("removals", "cause"), [([3, 0, 0], "not at the last of their tied"), (None, "no removals")]
)
def test_a_mark_that_cannot_hold_is_named(removals, cause):
    table = pd.DataFrame({"time": [1, 1, 2], "removals": removals, "unranked": True})
    with pytest.warns(DataWarning, match=f"'unranked' is not used.*{cause}"):
        found = read_sample(table.dropna(axis=1), resolution=1)
    assert found == Sample([1, 1, 2], removals, resolution=1)


def test_the_curve_keeps_the_time_that_withdrawn_units_were_watched_for():
    scheme = Scheme("9000,0*999")
    times, survival = TRUTH.ppf(scheme.expected_uniforms()), np.cumprod(1 - 1 / scheme.at_risk)
    unrounded = np.diff(times**2 / 2) @ (survival * (1 - survival))[:-1]
    found = estimate(Sample(np.ceil(times), scheme, resolution=1, rounding="up"))
    # A chord through a cell errs by up to (step / mean)^2 / 8 of S, and the curve's end by a cell.
    assert found.value == pytest.approx(unrounded, rel=0.005)


@pytest.mark.filterwarnings("ignore:Rows with a status do not show")  # they did leave evenly
def test_rows_with_a_status_are_tested_as_the_scheme_that_made_them():
    scheme, rounding = Scheme("9*400"), {"resolution": 1, "rounding": "up"}
    times = np.ceil(TRUTH.ppf(scheme.expected_uniforms()))
    later = Sample(pickle.loads(pickle.dumps(with_status(times, scheme))), **rounding)
    given, *others = (
        gof_test(sample, TRUTH, statistic="ad", n_resamples=999, rng=1)
        for sample in (
            Sample(times, scheme, **rounding),
            with_status(times, scheme, **rounding),
            later,
        )
    )
    for result in others:
        assert result.statistic == pytest.approx(given.statistic)
        assert result.ppf(0.5) == pytest.approx(given.ppf(0.5), rel=0.1)
