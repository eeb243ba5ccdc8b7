"""Columns of ages at entry. A warning that is not expected is an error."""

import pandas as pd
import polars as pl
import pytest

from tests.reading.reader import read, stream
from wcrte import DataWarning, InputError, Sample, fit, read_groups
from wcrte._reading.writing import csv_lines

ROWS = "6.5,7,1 / 2.5,8,0 / 3.5,5,1 / 1.5,9,1"
LATE = Sample.from_status([7, 8, 5, 9], [1, 0, 1, 1], entry=[6.5, 2.5, 3.5, 1.5])


@pytest.mark.parametrize(
    "header", ["entry,time,status", "enter,exit,event", "Entry (h),Hours,died"]
)
def test_names_that_leave_no_doubt(header):
    found = read(f"{header} / {ROWS}")
    assert found == LATE
    assert "ages at entry are taken from column" in found.notes[0]
    for library in (pd, pl):
        assert Sample(library.read_csv(stream(f"{header} / {ROWS}"))) == LATE


@pytest.mark.parametrize(
    "header",
    [
        *("start,stop,event", "start,end,status", "entry,duration,event", "trunc,time,status"),
        *("age_entry,time,status", "age_at_entry,mileage,status", "TL,time,status"),
    ],
)
def test_other_names_are_a_question_whose_advice_settles_it(header):
    name = header.split(",")[0]
    with pytest.raises(InputError, match=f'line 1: .*`entry="{name}"`'):
        read(f"{header} / {ROWS}")
    assert read(f"{header} / {ROWS}", entry=name) == LATE


@pytest.mark.parametrize(
    "text",
    [
        "entry,hours / 3,10 / 1,25 / 2,31 / 4,50",
        "entry,exit,status / 43835,44256,1 / 43877,43892,0",
        "duration,count,entry / 10,2,3 / 25,1,7",
        "entry,Hours,Status / 3,110,F / 1,250,S / 4,310,F / 2,500,F / 5,620,S",
        "entry,time,status / 1,110,1 / 2,250,0 / 4,310,1 / 5,500,1 / 6,620,0",
        "time,status,entry / 110,1,101 / 250,0,102 / 310,1,103 / 500,1,104",
    ],
)
def test_numbers_that_may_be_no_ages_are_a_question(text):
    with pytest.raises(InputError, match='`entry="entry"`'):
        read(text)


def test_row_numbers_in_any_place_are_no_ages():
    with pytest.warns(DataWarning, match="'entry' is not used.*`entry`"):
        found = read("lot,entry,hours,status / a,1,10,1 / a,2,25,1 / a,3,31,1")
    assert found == Sample([10, 25, 31])


@pytest.mark.parametrize("entry", [[1, 2, 3], [1998, 1999, 2001]])
def test_any_ages_are_read_back_as_written(entry):
    sample = Sample.from_status([3000, 4000, 5000], [1, 0, 1], entry=entry)
    assert read(" / ".join(csv_lines(sample))) == Sample(sample.to_frame()) == sample


def test_the_letters_of_lifelines():
    with pytest.warns(DataWarning, match="'W' is not used.*`entry`"):
        read(f"W,T,D / {ROWS}", status="D")
    # From a direct likelihood in R.
    expected = pytest.approx({"shape": 4.491521, "scale": 7.966195}, rel=1e-6)
    assert fit(read(f"W,T,D / {ROWS}", entry="W"), "weibull").params == expected


def test_a_duration_beside_the_age_at_exit_is_a_question():
    text = "entry,age,time,death / 1.5,7.5,6,1 / 2,9,7,0 / 4,12,8,1"
    with pytest.raises(InputError, match='`time="age"` and `entry="entry"`'):
        read(text)
    found = read(text, time="age", entry="entry", ignore_columns="time")
    assert found == Sample.from_status([7.5, 9, 12], [1, 0, 1], entry=[1.5, 2, 4])


@pytest.mark.parametrize("cells", [(1, 2, 3), (1998, 1999, 1997), ("2020-01-05", "2021-01-05", "")])
def test_an_entry_that_numbers_or_dates_the_rows_is_no_age(cells):
    with pytest.warns(DataWarning, match="'entry' is not used"):
        found = read("entry,time / {},15 / {},18 / {},19".format(*cells))
    assert found == Sample([15, 18, 19])


def test_spells_of_one_unit_under_a_header_with_a_name_like_a_number():
    text = "id,enter,exit,event,ses.50 / 1,65,70,1,a / 2,61,80,0,a / 1,60,65,0,a"
    found = read(text)
    assert found == Sample.from_status([70, 80, 65], [1, 0, 0], entry=[65, 61, 60])
    assert "spells of one unit" in found.notes[-1]


def test_intervals_with_counts_and_a_code_for_their_entry():
    text = "lower,upper,count,trunccode,trunctime / 0,5,2,1,0 / 5,9,3,3,4 / 9,,7,3,4"
    with pytest.raises(InputError, match='`entry="trunctime"`'):
        read(text)
    with pytest.warns(DataWarning, match="'trunccode' is not used"):
        found = read(text, entry="trunctime")
    assert found == Sample.from_intervals(
        [0, 5, 9], [5, 9, None], counts=[2, 3, 7], entry=[0, 4, 4]
    )
    assert Sample(found.to_frame()) == found


def test_entries_stay_with_their_rows_in_groups_and_past_missing_times():
    text = "g,entry,time / a,1,5 / b,2,NA / b,4,6 / a,3,7 / b,0,2"
    assert read_groups(stream(text), "g", entry="entry", nan_policy="omit") == {
        "a": Sample.from_status([5, 7], [1, 1], entry=[1, 3]),
        "b": Sample.from_status([6, 2], [1, 1], entry=[4, 0]),
    }


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "entry,time / 4,5 / 9,8 / 3,9",
            {"entry": 1},
            "line 3: the unit left at 8, before its entry at 9",
        ),
        ("entry,time / 4,5 / 8,8", {"entry": 1}, "line 3: .*never at risk"),
        (
            "entry,time / 4,5 / NA,8",
            {"entry": 1, "nan_policy": "omit"},
            "line 3: the age at entry .* missing",
        ),
        ("entry,time / 4,5 / -1,8", {"entry": 1}, "line 3: the age at entry .* is -1"),
        ("entry,exit / 1998,2003 / 1999,2004", {}, "calendar"),
        ("entry,time / 2020-01-05,5 / 2020-02-05,8", {"entry": 1}, "holds dates, and not ages"),
        ("entry,time,removals / 4,5,1 / 2,8,0", {"entry": 1}, "removals and a `scheme`"),
        ("entry,time / 4,5 / 2,8", {"entry": 1, "scheme": "1,0"}, "removals and a `scheme`"),
        ("id,enter,exit,event / 1,0,6,0 / 1,5,9,1", {}, "line 3: .*still watched in line 2"),
        ("id,enter,exit,event / 1,6,9,0 / 1,0,6,1", {}, "line 2: .*already failed in line 3"),
        ("x,tl,tr / 5,0,9 / 6,2,8", {"entry": "tl"}, "'tr'.*Right truncation"),
        ("entry (years),time (days),status / 4,5,1 / 2,8,0", {}, "in days and years"),
        ("entry (y),hours / 4,5 / 2,8", {"entry": 1}, "in hours and years"),
        ("lower (h),upper (d) / 4,5 / 2,8", {}, "in hours and days"),
        ("lower,upper / h,days / 1,500 / 3,700", {}, "in hours and days"),
        ("entry,time,status / (years),(days),- / 1,500,1 / 5,700,0", {}, "in days and years"),
        *(
            (f"entry ({unit}),time (days),status / 1,500,1 / 5,700,0", {}, "in days and")
            for unit in ("wks", "mos", "mins", "secs", "kh")
        ),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_entry_beside_the_ends_of_intervals():
    expected = Sample.from_intervals([9, 2, 9], [12, 4, None], entry=[8, 0, 5])
    assert read("lower,upper,entry / 9,12,8 / 2,4,0 / 9,Inf,5") == expected
