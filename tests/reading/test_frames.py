"""Which DataFrames are one sample of life data, and which are a sample in each column."""

import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

from wcrte import (
    DataWarning,
    InputError,
    Sample,
    compare_groups,
    estimate,
    read_groups,
    read_sample,
)

A, B = [3.5, 1.25, 8, 2], [7, 4, 5, 9]
CENSORED = Sample.from_status([1, 2, 3, 4], [1, 1, 0, 0])


@pytest.mark.parametrize(
    "columns",
    [
        {"a": A, "b": B},
        {"Girth": A, "Height": B, "Volume": A},
        {"x": A, "y": B},
        {"m": B, "n": B},
        {"a": A, "b": A, "c": B, "e": B, "r": B},
        {"left": [3, 9, 1, 12], "right": B},
        {"time1": [1, 2, 3, 4], "time2": B},
        {"hours": A, "cycles": B},
        {"time": A, "b": B},
        {"id": [1, 2, 3, 4], "time": A},
        {"failed": A, "survived": B},
        {"low": B, "high": A},
        {"time": A},
    ],
)
def test_other_frames_go_column_by_column(columns):
    expected = [estimate(values).value for values in columns.values()]
    assert np.asarray(estimate(pd.DataFrame(columns)).value) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    ("columns", "advice"),
    [
        ({"low": [120, 340, 95], "high": [300, 520, 610]}, "rename them to lower and upper"),
        ({"left_eye": [1, 3, 4], "right_eye": [2, 5, 9]}, "rename them to lower and upper"),
        ({"tenure": A, "churn": [0, 1, 1, 0]}, "'churn' looks like a status"),
        ({"tenure": A, "out": [0, 5, 0, 3]}, "'out' looks like a status or a count"),
    ],
)
def test_columns_that_may_describe_one_sample_go_one_by_one_with_a_warning(
    library, columns, advice
):
    with pytest.warns(DataWarning, match=advice):
        found = estimate(library(columns)).value
    assert list(found) == pytest.approx([estimate(c).value for c in columns.values()], rel=1e-14)
    assert isinstance(found, pd.Series if library is pd.DataFrame else np.ndarray)


@pytest.mark.parametrize(
    "tenure",
    [pd.to_timedelta(B, unit="D"), pd.to_datetime(B, unit="D"), [f"{b} months" for b in B]],
)
@pytest.mark.parametrize("other", [[0, 1, 1, 0], [61, 70, 55, 40]])
def test_a_column_is_not_the_lifetimes_for_being_the_only_one_of_numbers(tenure, other):
    with pytest.raises(InputError, match=r"'tenure'.* must hold numbers"):
        estimate(pd.DataFrame({"tenure": tenure, "other": other}))


def test_an_array_of_times_and_status_gets_a_warning():
    with pytest.warns(DataWarning, match="Column 2 looks like a status"):
        estimate(list(zip(A, [0, 1, 1, 0], strict=True)))


@pytest.mark.parametrize(
    "columns",
    [
        {"low": [1, 2, 3], "high": [2, 4, np.inf]},
        {"low": [1, 2, 3], "high": [2, 4, np.inf], "count": 1},
        {"Lower bound (days)": [1, 2, 3], "Upper bound (days)": [2, 4, None]},
    ],
)
def test_ends_that_cannot_be_two_samples_need_no_warning(columns):
    expected = estimate(Sample.from_intervals([1, 2, 3], [2, 4, None])).value
    assert estimate(pd.DataFrame(columns)).value == expected


def test_ends_beside_text_cannot_be_two_samples():
    table = pd.DataFrame({"id": ["a", "b", "c"], "low": [1, 2, 3], "high": [2, 4, 9]})
    with pytest.warns(DataWarning, match="Each failure is taken to lie between"):
        found = estimate(table).value
    assert found == estimate(Sample.from_intervals(table["low"], table["high"])).value


def test_a_polars_frame_keeps_its_censoring():
    table = pl.DataFrame({"time": [5.0, 8, 12, 20, 20], "status": [1, 1, 1, 0, 0]})
    # The sum of S(1 - S) over the steps of x^2 / 2, with S = 0.8 and 0.6.
    assert estimate(table).value == pytest.approx(0.16 * (64 - 25) / 2 + 0.24 * (144 - 64) / 2)


def test_a_frame_and_a_series_of_dask():
    table = dask.dataframe.from_pandas(
        pd.DataFrame({"time": [1, 2, 3, 4], "status": [1, 1, 0, 0]}), 2
    )
    assert Sample(table) == CENSORED
    assert Sample(table["time"]) == Sample([1, 2, 3, 4])


def test_the_nulls_of_a_dictionary_column_stay_missing():
    times, status = (
        pa.chunked_array([pa.array(cells).dictionary_encode()])
        for cells in ([5, None, 7], [1, None, 0])
    )
    with pytest.raises(InputError, match="1 missing value"):
        Sample(times)
    with pytest.raises(InputError, match="entry 2"):
        Sample.from_status([1, 2, 3], status)


def test_an_index_that_describes_the_lifetimes_gets_a_warning():
    table = pd.DataFrame({"hours": B, "status": [1, 1, 0, 1]})
    with pytest.warns(DataWarning, match="The index 'status' is not used"):
        Sample(table.set_index("status"))
    with pytest.warns(DataWarning, match="The index 'hours' is not used"):
        estimate(table["hours"].value_counts())
    assert Sample(table.set_index("status", drop=False)) == Sample(table.rename_axis("id"))


@pytest.mark.parametrize(
    "event",
    [
        [1, 1, 0, 0],
        [True, True, False, False],
        pd.array([True, True, False, False], dtype="boolean"),
        pd.array([1, 1, 0, 0], dtype="Int8"),
        ["Failed", "Failed", "Censored", "Censored"],
        pd.Categorical(["dead", "dead", "alive", "alive"], ["alive", "dead", "unused"]),
        pd.Categorical([1, 1, 0, 0], [1, 0]),
    ],
)
def test_a_status_of_any_type(event):
    table = pd.DataFrame({"duration": [1, 2, 3, 4], "event": event}).set_axis([9, 9, 7, 1])
    before = table.copy()
    assert read_sample(table) == CENSORED
    assert estimate(table).value == estimate(CENSORED).value
    assert table.equals(before)


@pytest.mark.parametrize("other", [["a", "b", "a", "b"], [20, 20, 40, 40]])
def test_a_column_of_groups_beside_times_is_pooled_with_a_warning(other):
    with pytest.warns(DataWarning, match="'oven'.*`read_groups`"):
        assert estimate(pd.DataFrame({"time": A, "oven": other})).value == estimate(A).value


@pytest.mark.parametrize(
    "sample",
    [
        Sample(A),
        Sample([1, 2, 3], counts=[1, 2, 3]),
        Sample([1, 2, 3], [1, 0, 1]),
        CENSORED,
        Sample.from_status([1, 2], [0, 0]),
        Sample.from_intervals([0, 1, 2], [1, 2, None], counts=[1, 2, 3]),
    ],
)
def test_a_sample_s_own_frame_is_read_back(sample):
    assert Sample(sample.to_frame()) == sample


def test_censored_data_of_every_kind():
    data = stats.CensoredData([3], left=[1], right=[9], interval=[[4, 6]])
    assert Sample(data) == Sample.from_intervals([3, 0, 9, 4], [3, 1, None, 6])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": A, "b": B}, "rename 'a' to time"),
        ({"time": [1, None, 3], "status": [1, 1, 0]}, "row 2: the time is missing"),
        ({"time": A, "status": [1, None, 0, 1]}, "row 2: the status .* is missing"),
        ({"time": pd.to_datetime(B, unit="D"), "status": 1}, "A date, .* needs another"),
        ({"time": [[1], [2]], "status": 1}, "row 1: .* is not a number"),
        ({"time": [], "status": []}, "empty"),
        ({"left": [1, 9, 2, 3, 4], "right": [2, 3, 4, 5, 6]}, "row 2: .* is reversed"),
    ],
)
def test_refusals(columns, message):
    with pytest.raises(InputError, match=message):
        Sample(pd.DataFrame(columns))


def test_read_sample_gives_a_frame_the_arguments_of_a_file():
    table = pd.DataFrame({"a": [1, 2, 3, 4, -1], "b": [0, 0, 1, 1, 0]})
    assert read_sample(table, time="a", status=2, failure=0, ignore_lines=5) == CENSORED
    with pytest.raises(InputError, match="`delimiter` is for files"):
        read_sample(table, delimiter=";")


def test_structured_arrays_of_one_length_can_be_groups():
    times, status = {"a": [*A, 6], "b": [*B, 6]}, [1, 1, 1, 1, 0]
    tables = {k: np.rec.fromarrays([t, status], names="time,status") for k, t in times.items()}
    samples = {k: Sample.from_status(t, status) for k, t in times.items()}
    found, expected = (compare_groups(x, n_resamples=99, rng=1) for x in (tables, samples))
    assert repr(found) == repr(expected)


@pytest.mark.parametrize("series", [list, pd.Series, pl.Series, pa.array])
def test_a_dict_of_a_table_s_columns_gets_a_warning(series):
    columns = {"time": series([*A, 6.0]), "status": series([1, 1, 0, 1, 0])}
    with pytest.warns(DataWarning, match="'status' looks like a status"):
        compare_groups(columns, n_resamples=99, rng=1)


def test_the_index_that_arrow_keeps_for_pandas_is_no_sample():
    table = pa.Table.from_pandas(pd.DataFrame({"a": A}, index=[3, 7, 8, 20]))
    assert table.num_columns == 2
    assert estimate(table).value.tolist() == [estimate(A).value]


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
def test_long_serial_numbers_tell_groups_apart(library):
    lots = [10**18 + 1, 10**18 + 2]
    found = read_groups(library({"lot": lots * 2, "time": B}), "lot")
    assert found == {str(lots[0]): Sample(B[::2]), str(lots[1]): Sample(B[1::2])}


def test_an_empty_column_of_deaths_does_not_make_intervals_late_entry():
    table = pd.DataFrame({"start": [0, 10, 20], "end": [10, 20, None], "count": [3, 5, 4]})
    expected = Sample.from_intervals([0, 10, 20], [10, 20, None], counts=[3, 5, 4])
    assert read_sample(table.assign(dead=np.nan)) == expected


def test_the_lower_and_upper_ends_of_an_age_are_intervals():
    found = estimate(pd.DataFrame({"age_lower": [1, 2, 3], "age_upper": [2, 4, 9]}))
    assert found.value == estimate(Sample.from_intervals([1, 2, 3], [2, 4, 9])).value
