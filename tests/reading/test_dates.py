"""Lifetimes from dates and durations. A warning that is not expected is an error."""

import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from tests.reading.reader import read, stream
from wcrte import DataWarning, InputError, Sample, estimate, read_groups, read_sample
from wcrte._reading.frames import DURATION_UNITS

STARTS, ENDS = [date(2020, 1, 5), date(2020, 2, 16)], [date(2021, 3, 1), date(2020, 3, 2)]
LIVES = Sample.from_status([421, 15], [1, 0])  # 366 + 26 + 28 + 1, and 13 + 2
SPANS = [timedelta(hours=6), timedelta(days=1, hours=12), timedelta(days=4)]
IN_DAYS = Sample([0.25, 1.5, 4])
LIBRARIES = [pd.DataFrame, pl.DataFrame, pa.table]


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y-%m-%dT08:30:00+01:00", "%m/%d/%Y", "%m/%d/%Y 8:30 PM"),
        *("%d.%m.%Y", "%d/%m/%Y 08:30", "%d %b %Y", "%d-%b-%Y", '"%B %d, %Y"'),
    ],
)
def test_dates_as_people_type_them(form):
    rows = zip(STARTS, ENDS, ["failed", "running"], strict=True)
    lines = [f"{start:{form}},{end:{form}},{status}" for start, end, status in rows]
    found = read(" / ".join(["installed,removed,status", *lines]))
    assert found == LIVES
    assert found.notes[0] == "The lifetimes run from 'installed' to 'removed', in days."


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("kind", [lambda day: day, lambda day: datetime(*day.timetuple()[:3], 9)])
def test_dates_of_any_library(library, kind):
    starts, ends = ([kind(day) for day in days] for days in (STARTS, ENDS))
    table = library({"start_date": starts, "end_date": ends, "status": [1, 0]})
    assert Sample(table) == LIVES
    assert estimate(table).value == estimate(LIVES).value


def test_dates_and_durations_in_a_workbook():
    rows = zip(STARTS, ENDS, ["failed", "running"], strict=True)
    assert read_sample(workbook(["Pumps"], [], ["start", "end", "status"], *rows)) == LIVES
    assert read_sample(workbook(["life"], *zip(SPANS)), time_unit="hours") == Sample([6, 36, 96])


def test_times_of_day_and_zones():
    text = "start,end / 2020-03-28T12:00+01:00,2020-03-29T12:00+02:00 / "
    text += "2020-01-01 11:30 PM UTC,2020-01-02 12:00 AM UTC"
    assert read(text, time_unit="hours") == Sample([23, 0.5])


def test_a_date_of_entry_and_groups():
    text = (
        "g,born,seen,died / a,2000-01-01,2000-01-11,2000-02-01 / a,2000-01-21,2000-01-11,2000-01-28"
    )
    options = {"start_date": "born", "end_date": "died"}
    with pytest.warns(DataWarning, match="'seen' is not used.*`entry`"):
        read(text, **options)
    found = read_groups(stream(text), "g", entry="seen", time_unit="weeks", **options)
    assert found == {"a": Sample.from_status([31 / 7, 1], [1, 1], entry=[10 / 7, 0])}


def test_dates_that_have_become_numbers_are_no_lifetimes():
    with pytest.raises(InputError, match="named like dates, but hold numbers"):
        read("installed,removed,status / 43835,44256,1 / 43877,43892,0")


def test_years_of_two_digits_get_a_warning():
    with pytest.warns(DataWarning, match="'12/31/99' is 1999-12-31"):
        assert read("start,end / 12/31/99,1/2/00 / 1/1/00,1/31/00") == Sample([2, 30])


def test_a_column_of_numbers_beside_the_dates_is_a_question():
    text = (
        "start_date,end_date,age,status / 2020-01-05,2021-03-01,50,1 / 2020-02-16,2020-03-02,61,0"
    )
    with pytest.raises(InputError, match=r'`start_date="start_date"`.*`time="age"`'):
        read(text)
    assert read(text, start_date=1, end_date=2, ignore_columns="age") == LIVES
    with pytest.warns(DataWarning, match="as `start_date` or `end_date`"):
        assert read(text.replace("age", "hours")) == Sample.from_status([50, 61], [1, 0])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("03/04/2020,01/03/2021 / 01/01/2020,01/01/2021", "line 2: .*2020-04-03 or 2020-03-04"),
        ("1/13/2020,1/14/2020 / 13/1/2020,1/15/2020", "line 3: .*different orders"),
        ("2020-01-05,2020-02-01 / 2020-01-05,", "line 3: there is no date in column 'end'"),
        ("2020-01-05,2020-02-01 / 2020-01-05,2020-01-04", "line 3: .*before its start"),
        ("2020-01-05,2020-02-01 / 2020-01-05,2020-13-01", "line 3: '2020-13-01' is not a date"),
        ("2020-01-05,2020-02-01 / 2020-01-05,2020-02-01 10:00Z", "line 2: .*no time zone"),
        ("2020-01-05,2020-02-01 / 2020-01-05,9999-12-31", "line 3: .*placeholder"),
        ("2020-01-05,2020-02-01 / 2020-01-05,2099-01-01", "line 3: .*placeholder"),
        ("2020-01-05,2020-02-01 / 2020-01-05,2100-01-01", "line 3: .*placeholder"),
        ("2020-01-05,2020-02-01 / 1900-01-01,2020-02-01", "line 3: .*placeholder"),
        ("12/30/1899,1/13/2020 / 1/5/2020,1/14/2020", "line 2: .*placeholder"),
        ("03/04/2020,06.07.2020 / 01/20/2020,05.08.2020", "line 2: '06.07.2020' could be"),
    ],
)
def test_refusals(rows, message):
    with pytest.raises(InputError, match=message):
        read(f"start,end / {rows}", nan_policy="omit")


@pytest.mark.parametrize(
    "series", [list, pd.Series, pl.Series, pa.array, lambda x: np.array(x, dtype="m8[h]")]
)
def test_durations_as_a_sample(series):
    found = Sample(series(SPANS))
    assert (found, found.notes) == (IN_DAYS, ("The durations are read in days.",))
    assert estimate(series(SPANS)).value == estimate(IN_DAYS).value
    assert Sample(series(SPANS), "1,0,2") == Sample([0.25, 1.5, 4], "1,0,2")


@pytest.mark.parametrize("library", LIBRARIES)
def test_durations_in_a_table(library):
    table = library({"entry": [SPANS[0] / 2] * 3, "time": SPANS, "status": [1, 0, 1]})
    found = read_sample(table, time_unit="hours")
    assert found == Sample.from_status([6, 36, 96], [1, 0, 1], entry=3)
    assert "are read in hours" in found.notes[-1]


def test_durations_as_text():
    assert read("elapsed / 6:00:00 / 36:00:00 / 4 days") == IN_DAYS
    with pytest.warns(DataWarning, match="times of day"):
        assert read("time,status / 6:00:00,1 / 12:00:00,1") == Sample([0.25, 0.5])
    with pytest.warns(DataWarning, match="'time' is not used"):
        assert read("time,cycles / 6:00:00,15 / 12:00:00,18") == Sample([15, 18])


def test_no_unit_is_assumed_or_converted_in_silence():
    with pytest.raises(InputError, match="plain numbers, which are never converted"):
        read("time / 5 / 6", time_unit="hours")
    with pytest.raises(InputError, match="Divide them by their unit"):
        Sample.from_status(SPANS, [1, 0, 1])
    with pytest.raises(InputError, match="row 3: '5' is not a duration"):
        Sample([*SPANS[:2], 5])


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("other", ["hours", "cycles"])
def test_named_numbers_come_before_typed_durations(library, other):
    table = library({"time": SPANS, other: [7, 9, 4], "status": [1] * 3})
    with pytest.warns(DataWarning, match="durations in 'time'.*`time=\"time\"`"):
        assert Sample(table) == Sample([7, 9, 4])
    assert read_sample(table, time="time", ignore_columns=other) == IN_DAYS


def test_named_numbers_come_before_written_durations():
    with pytest.warns(DataWarning, match='`time="duration"`'):
        found = read("duration,cycles / 7 days,1000 / 7 days,2500 / 28 days,3100")
    assert found == Sample([1000, 2500, 3100])
    with pytest.warns(DataWarning, match="'lower' and 'upper' are not used"):
        assert read("lower,upper,hours / 0 days,2 days,5 / 2 days,4 days,9") == Sample([5, 9])


def test_the_durations_of_r_rank_as_numbers():
    table = pd.DataFrame({"time": [0.25, 1.5, 4], "cycles": [7, 9, 4]})
    table.attrs[DURATION_UNITS] = {0: "days"}
    with pytest.warns(DataWarning, match="'cycles' is not used"):
        assert read_sample(table) == IN_DAYS


@pytest.mark.parametrize("header", ["time / ", ""])
def test_fractions_of_days(header):
    text = f"{header}1.5 days / 2 days / 0.12345678901234568 days / 4 days"
    assert read(text) == Sample([1.5, 2, 0.12345678901234568, 4])
    assert read(text, time_unit="hours").times[1:].tolist() == [36, 48, 96]


def test_durations_at_entry_are_never_the_lifetimes():
    rows = "3 days,36 days,1 / 2 days,40 days,0 / 5 days,50 days,1"
    expected = Sample.from_status([36, 40, 50], [1, 0, 1], entry=[3, 2, 5])
    assert read(f"entry,exit,status / {rows}") == expected
    with pytest.raises(InputError, match="Name one with `time`"):
        read(f"entry,age,status / {rows}")
    assert read(f"entry,age,status / {rows}", time="age", entry="entry") == expected


@pytest.mark.parametrize("options", [{}, {"ignore_columns": 2}, {"layout": "column"}])
def test_times_in_several_units(options):
    with pytest.raises(InputError, match="in minutes and hours"):
        read("time / 90 min / 2 h / 3 h / 45 min", **options)
    with pytest.raises(InputError, match="in minutes and hours"):
        read("time,unit / 90,min / 2,h", **options)
    assert read("time / 2 hr / 3 hours", ignore_columns=2) == Sample([2, 3])


def test_a_start_at_the_epoch_gets_a_warning():
    with pytest.warns(DataWarning, match="'1970-01-01' is taken as a true date"):
        assert read("start,end / 1970-01-02,1970-01-05 / 1970-01-01,1970-01-09") == Sample([3, 8])


@pytest.mark.parametrize("unit", ["M", "Y"])
def test_months_and_years_of_numpy_are_refused(unit):
    spans = np.array([1, 2, 3], dtype=f"m8[{unit}]")
    for x in (spans, list(spans), np.rec.fromarrays([spans, [1, 0, 1]], names="time,status")):
        with pytest.raises(InputError, match="no fixed length"):
            Sample(x)


@pytest.mark.parametrize(
    "columns",
    [
        {"entry": [0.1, 0, 1], "time": SPANS, "status": [1, 0, 1]},
        {"entry": SPANS, "time": [50, 60, 70], "status": [1, 0, 1]},
        {"lower": [0.1, 0, 1], "upper": SPANS},
    ],
)
def test_durations_are_not_mixed_with_numbers(columns):
    with pytest.raises(InputError, match=r"holds durations, but .* plain numbers"):
        Sample(pd.DataFrame(columns))


def test_a_workbook_that_has_converted_only_some_dates():
    rows = [date(2020, 3, 4), "25/06/2020"], ["20/01/2020", "21/01/2020"]
    with pytest.warns(DataWarning, match="swapped the day and the month"):
        read_sample(workbook(["start", "end"], *rows))


def dated(header, first="", second=""):
    return f"{header} / 2020-01-01,2020-01-31{first} / 2020-01-31,2020-03-01{second}"


def test_a_note_says_that_all_have_failed():
    assert "end in a failure" in read(dated("installed,last_seen")).notes[-1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (dated("start,end,failed,censored", ",2,0", ",4,10"), {}, "life table"),
        (dated("start,end,count", ",1", ",2"), {}, "life table"),
        (dated("lower,upper"), {}, "ages on those dates"),
        (dated("a,b"), {"lower": 1, "upper": 2}, "ages on those dates"),
        (dated("start,end,seen", ",2020-01-05", ","), {"entry": 3}, "line 3: .*its life began"),
        (dated("start,end,entry_age", ",3", ",5"), {}, "ages at exit in a column named time"),
        ("hours,censored / 10,2020-01-05 / 25,2020-01-05", {}, "which units failed"),
        ("hours,failed / 10,2020-01-05 / 25, / 31,2020-03-05", {}, "which units failed"),
        ("a,b / 43835,44256 / 43877,43892", {"start_date": 1, "end_date": 2}, "the whole column"),
        ("time,status / 2 weeks,1 / 3 weeks,0", {}, "as plain numbers"),
        ("time / 1.5 days / 2 weeks", {}, "the whole column"),
        ("time;status / 1.500 days;1 / 2 days;0", {}, "could be 1500 or 1.5"),
    ],
)
def test_questions_and_their_advice(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize("name", ["t", "week"])
def test_named_times_are_taken_before_dates_with_a_note(name):
    with pytest.warns(DataWarning, match="`start_date` or `end_date`"):
        found = read(dated(f"start,end,{name},status", ",5,1", ",9,1"))
    assert (found, f"times from column '{name}'" in found.notes[0]) == (Sample([5, 9]), True)


@pytest.mark.parametrize("header", ["age,strength", "warranty,strength", "cure time,hours"])
def test_a_condition_that_is_written_as_a_duration(header):
    with pytest.warns(DataWarning, match="is not used"):
        assert read(f"{header} / 7 days,10.5 / 28 days,25.1") == Sample([10.5, 25.1])


def test_dates_in_a_preamble():
    assert read("Start,End / 2020-01-05,2020-02-01 /  / hours / 10 / 25") == Sample([10, 25])


@pytest.mark.parametrize("name", ["age_years", "week"])
def test_an_age_or_a_week_is_a_covariate_beside_durations_named_time(name):
    with pytest.warns(DataWarning, match=name):
        found = read(f"time,status,{name} / 10 days,1,55 / 20 days,0,61 / 35 days,1,47")
    assert found == Sample.from_status([10, 20, 35], [1, 0, 1])


@pytest.mark.parametrize("name", ["unit", "time_unit"])
def test_a_column_of_several_units_is_refused_wherever_it_stands(name):
    with pytest.raises(InputError, match="in minutes and hours"):
        read(f"time,status,{name} / 90,1,min / 2,1,h / 3,0,h")
