"""Rows, the kind of censoring that they show, and rounding."""

import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wcrte import InputError, LimitError, Sample
from wcrte._samples.rounding import Rounding, find_step
from wcrte._samples.rows import Rows

ROW = st.tuples(st.integers(0, 4), st.sampled_from([0, 1, 2, np.inf]), st.integers(0, 3))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(ROW, min_size=1, max_size=12))
def test_rows_hold_the_same_units_as_a_literal_count(rows):
    lower, widths, counts = map(np.array, zip(*rows, strict=True))
    units = Counter((low, low + width) for low, width, count in rows for _ in range(count))
    merged = Rows.of(lower.astype(float), (lower + widths).astype(float), counts)
    assert list(zip(*merged.table(), strict=True)) == [(*key, units[key]) for key in sorted(units)]
    assert merged.n == units.total()
    assert merged.r == sum(count for (_, high), count in units.items() if high < np.inf)


@pytest.mark.parametrize(
    ("times", "status", "auto", "allowed"),
    [
        ([1, 2, 1], [1, 1, 0], "progressive", {"progressive", "random"}),
        ([1, 2, 2], [1, 1, 0], "progressive", {"progressive", "type_i", "random"}),
        ([1, 2, 3], [1, 1, 0], "type_i", {"type_i", "random"}),
        ([1, 3, 2], [1, 1, 0], "random", {"random"}),
        ([3, 3], [0, 0], "type_i", {"type_i", "random"}),
    ],
)
def test_the_kind_of_censoring(times, status, auto, allowed):
    assert Sample.from_status(times, status).censoring == auto
    for kind in ("none", "progressive", "type_i", "random", "interval"):
        if kind in allowed:
            assert Sample.from_status(times, status, censoring=kind).censoring == kind
        else:
            with pytest.raises(InputError, match=f'`censoring` is "{kind}"'):
                Sample.from_status(times, status, censoring=kind)


@pytest.mark.parametrize(
    ("rounding", "lower", "upper"),
    [("nearest", [1, 5], [3, 7]), ("up", [0, 4], [2, 6]), ("down", [2, 6], [4, 8])],
)
def test_a_rounded_time_is_its_interval_and_a_survivor_keeps_its_time(rounding, lower, upper):
    sample = Sample.from_status([2, 6, 6.5], [1, 1, 0], resolution=2, rounding=rounding)
    assert sample.to_frame().to_dict("list") == {
        "lower": [*lower, 6.5],
        "upper": [*upper, np.inf],
        "count": [1, 1, 1],
    }
    assert (
        pickle.loads(pickle.dumps(sample)) == sample != Sample.from_status([2, 6, 6.5], [1, 1, 0])
    )


def test_a_grid_need_not_pass_through_0_and_no_interval_is_negative():
    assert Sample([5, 25], resolution=10).to_frame()["lower"].tolist() == [0, 20]
    assert Sample([0, 1], resolution=1).to_frame()["lower"].tolist() == [0, 0.5]


@pytest.mark.parametrize("direction", ["nearest", "up", "down"])
@pytest.mark.parametrize("step", [0.1, 1 / 12, 25])
def test_a_time_lies_in_the_interval_of_its_record(direction, step, rng):
    grid = Rounding(step, direction)
    for time in rng.exponential(8 * step, 20):
        rows = grid.intervals(Rows.of_sorted(grid.recorded(np.array([time]))))
        assert rows.lower[0] <= time <= rows.upper[0] <= rows.lower[0] + step * (1 + 1e-12)


@pytest.mark.parametrize(
    ("times", "step"),
    [([3, 4, 9], 1), ([0.2, 0.6, 1.2], 0.2), ([5, 15, 45], 10), ([1, np.e, np.pi], None)],
)
def test_the_step_of_a_grid(times, step):
    assert find_step(np.array(times, dtype=float)) == step


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Sample([0.5, 1, 2], resolution=1), "times 1 and 0.5 are not a whole number"),
        (lambda: Sample([0, 1], resolution=1, rounding="up"), "cannot have been rounded up"),
        (lambda: Sample([1, 2], rounding="up"), "give the step"),
        (lambda: Sample([1, 2], counts=[1, 1.5]), "entry 2 is 1.5"),
        (lambda: Sample([1, 2], counts=[1]), "2 in all"),
        (lambda: Sample([1, 2], counts=[1, 0]), "at least 2"),
        (lambda: Sample([1, 2], "0,1", counts=[1, 1]), "not both"),
        (lambda: Sample.from_intervals([1, 5], [2, 3]), "row 2, .* is reversed"),
        (lambda: Sample.from_intervals([1, -5], [2, 3]), "row 2, .* is negative"),
        (lambda: Sample.from_intervals([1, None], [2, None]), "Row 2 has neither"),
        (lambda: Sample.from_intervals([1, 2], [2, 3]).times, "only intervals"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_huge_counts_are_compared_and_described_without_being_expanded():
    first, second = (
        Sample.from_status([1, 2, 2], [1, 1, 0], counts=[10**10, 1, last]) for last in (5, 6)
    )
    assert first == pickle.loads(pickle.dumps(first)) != second
    assert "n = 10000000006" in repr(first)
    assert first.to_dict()["r"] == 10**10 + 1
    with pytest.raises(LimitError, match="each of the 10,000,000,001 failures"):
        first.times  # noqa: B018
