"""Each kind of table, as a file and as a DataFrame. A warning that is not expected is an error."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.reader import read, stream, with_warnings
from wcrte import InputError, Sample, read_sample

COUNTED = Sample.from_status([10, 20, 40], [1, 1, 0], counts=[1, 2, 96])
BY_UNIT = Sample.from_status([10, 15, 20], [1, 0, 1])
INSPECTED = Sample.from_intervals([0, 10, 20], [10, 20, np.inf], counts=[4, 7, 9])
INTERVALS = Sample.from_intervals([0, 10, 15, 50], [5, 20, 15, np.inf])
ONCE = Sample.from_intervals([4, 0, 10], [np.inf, 10, np.inf], counts=[39, 4, 49])
PROGRESSIVE = Sample([0.19, 0.78, 0.96], [0, 0, 3])

PLAIN = [
    *(
        (f"hours,status,{name} / 10,1,1 / 20,1,2 / 30,1,0 / 40,0,96", COUNTED)
        for name in ("count", "quantity", "Qty", "n", "Number of units")
    ),
    ("Number in State,State F or S,Time to F or S / 1,F,10 / 2,F,20 / 96,S,40", COUNTED),
    ("kilocycles,event,count / 10,Fail,1 / 20,Failure,2 / 40,Right-censored,96", COUNTED),
    ("category,time,quantity / F,10,1 / F,20,2 / C,40,96", COUNTED),
    ("km,Failed,Censored / 10,1,0 / 20,2,0 / 40,0,96", COUNTED),
    ("time,No. of failures,No. suspended / 10,1,0 / 20,2,0 / 40,0,96", COUNTED),
    ("time,n.event,n.censor / 10,1,0 / 20,2,0 / 40,0,96", COUNTED),
    ("hours,count / 10,3 / 20,5 / 30,2", Sample([10] * 3 + [20] * 5 + [30] * 2)),
    ("x,n / 10,3 / 20,5 / 30,2", Sample([10] * 3 + [20] * 5 + [30] * 2)),
    ("T,E / 10,1 / 15,0 / 20,1", BY_UNIT),
    ("duration,observed / 10,True / 15,False / 20,True", BY_UNIT),
    ("distance,verdict / 10,Failed / 15,Survived / 20,Failed", BY_UNIT),
    ("miles,mode,event / 10,Wear,Failure / 15,Censored,Removed / 20,Wear,Failure", BY_UNIT),
    ("hours,mode / 10,Wear / 15,Suspended / 20,Wear", BY_UNIT),
    ("fail,time,status / NA,10,1 / NA,15,0 / NA,20,1", BY_UNIT),
    ("id,site,time,failed,censored / a,Oslo,10,1,0 / b,Oslo,15,0,1 / c,Oslo,20,1,0", BY_UNIT),
    ("start,stop,event / 0,10,1 / 0,15,0 / 0,20,1", BY_UNIT),
    ("l,u / 0,5 / 10,20 / 15,15 / 50,Inf", INTERVALS),
    ("L,R / NA,5 / 10,20 / 15,15 / 50,NA", INTERVALS),
    ("left,right / ,5 / 10,20 / 15,15 / 50,", INTERVALS),
    ("lower_bound_days,upper_bound_days / -inf,5 / 10,20 / 15,15 / 50,inf", INTERVALS),
    ("lower,upper,status / NA,5,1 / 10,20,1 / 15,NA,1 / 50,50,0", INTERVALS),
    ("time1,time2,status / 5,1,2 / 10,20,3 / 15,1,1 / 50,1,0", INTERVALS),
    ("lower,upper,event,count / 10,10,left,4 / 10,20,interval,7 / 20,20,right,9", INSPECTED),
    ("HoursL,HoursU,Status,Count / 0,10,Failed,4 / 10,20,Failed,7 / 20,20,Censored,9", INSPECTED),
    (
        "Last Inspected,State End Time,State F or S,Qty / 0,10,F,4 / 10,20,F,7 / 20,20,S,9",
        INSPECTED,
    ),
    ("lower,upper,failed,withdrawn / 0,10,4,0 / 10,20,7,9", INSPECTED),
    ("hours,event,count / 4,Right,39 / 10,Left,4 / 10,Right,49", ONCE),
    ("hours,inspected,failed / 4,39,0 / 10,53,4", ONCE),
    ("X,R / 0.19,0 / 0.78,0 / 0.96,3", PROGRESSIVE),
]
# With what the one warning must say.
WARNED = [
    ("time,status,No. / 10,1,1 / 15,0,2 / 20,1,96", BY_UNIT, "'No.' is not used"),
    ("hours,failure / 10,Wear / 15,Suspended / 20,Crack", BY_UNIT, "2 modes .* are pooled"),
    ("hours,mode / 1,L / 2,R", Sample([1, 2]), "2 modes .* are pooled"),
    ("upper,count / 5,1 / 7,2", Sample([5, 7, 7]), "'upper' are taken as exact times"),
    ("time,operator / 1,A / 2,B / 3,C", Sample([1, 2, 3]), "'operator'.*`group`"),
    ("time,voltage / 1.5,1 / 2,2 / 3,4 / 4,3", Sample([1.5, 2, 3, 4]), "'voltage'.*`group`"),
    ("time,status,sex,age / 10,1,0,61 / 15,0,1,70 / 20,1,1,55", BY_UNIT, "'sex' and 'age'"),
    ("time,status,weight / 10,1,61 / 15,0,70 / 20,1,55", BY_UNIT, "'weight' is not used"),
    ("time,status,Frequency (Hz) / 10,1,5 / 15,0,5 / 20,1,5", BY_UNIT, "Hz.* is not used"),
    ("start,time,status / 1998,10,1 / 1999,15,0 / 1998,20,1", BY_UNIT, "'start' is not used"),
    ("id,time,status / 1,10,1 / 2,15,0 / 1,20,1", BY_UNIT, "more than once in column 'id'"),
    ("hours,mode / 10,Wear / 15,Suspended / 20,Crack", BY_UNIT, "2 modes .* are pooled"),
    ("time,cause,status / 10,a,1 / 15,,0 / 20,b,1", BY_UNIT, "2 modes .* are pooled"),
    ("hours,mode / 1,Failed / 2,Stopped", Sample([1, 2]), "'Stopped'.* taken as a failure"),
    ("time,status / 10,2 / 15,1 / 20,2", BY_UNIT, "as R's Surv reads them"),
    ("x,c,n / 10,0,1 / 20,0,2 / 40,1,96", COUNTED, "as SurPyval writes it"),
    ("xl,xr,c / 5,5,-1 / 10,20,2 / 15,15,0 / 50,50,1", INTERVALS, "as SurPyval writes it"),
    ("time,status,weight / 10,1,1 / 20,1,2 / 40,0,96", COUNTED, "units in column 'weight'"),
    ("hours,status,freq / 10,1,1 / 20,1,2 / 40,0,96", COUNTED, "'freq'.*hertz"),
    (
        "cycles,frequency / 1200,10 / 3400,10 / 950,20 / 4100,20",
        Sample([1200, 3400, 950, 4100], counts=[10, 10, 20, 20]),
        "'frequency'.*hertz",
    ),
    ("depth,conc / 3,ND / 4,ND / 9,1.2", Sample([3, 4, 9]), "'conc'.*if it is the lifetime"),
    ("low,high / 1,3 / 2,5", Sample.from_intervals([1, 2], [3, 5]), "If they are two samples"),
    ("time,status / 5,left / 9,died", Sample.from_intervals([0, 9], [5, 9]), "left-censored"),
]
REFUSED = [
    ("hours,mode / 1,Left / 2,Right", "If that marks a unit that has not failed"),
    ("hours,mode / 1,S / 2,C", "could be a mode of failure or a censored unit"),
    ("x,c,tr / 1,0,5 / 2,0,5", "'tr'.*Right truncation is not supported"),
    ("start,stop,event / 1,5,1 / 0,3,0 / 0,8,1", "'start'.*entry"),
    ("lower,upper,trun_upper / 1,2,5 / 2,3,5", "'trun_upper'.*Right truncation is not supported"),
    ("id,time,status / 1,9,0 / 2,3,1 / 2,5,1 / 2,8,0", "repairable systems are not supported"),
    ("days,fail / 186,5 / 606,16 / 902,12", "no one column counts the units that survived"),
    ("time,n,d / 5,8,2 / 6,6,1 / 7,5,3", "no one column counts the units that survived"),
    ("failure times,censored times / 10,50 / 20,60 / 30,", "separate lists of times"),
    ("time,status / 1,0 / 2,1 / 3,2", "holds '0', '1' and '2'"),
    ("time,status,event / 1,1,1 / 2,0,1 / 3,1,0", "each describe censoring"),
    ("time,mode,status / 1,Censored,1 / 2,Wear,0", "says 'Censored'"),
    ("time,event / 1,Failed / 2,Interval", "an interval needs two ends"),
    ("hours,inspected,failed / 4,39,0 / 10,3,4", "4 units failed, but only 3 were inspected"),
    ("well,conc / A,ND / B,ND / C,0.9 / D,1.2", "'ND' is not a number, here and in 1 more.*limit"),
    ("time,count / 1,2 / 2,1.5", "'count' is '1.5'"),
    ("time,count / 1,0 / 2,1", "at least 2 are needed"),
    ("time,status,count / 10,1,1 / 20,0,3 / Total,,4", "'Total' marks a summary"),
]


def as_file(text):
    return read(text)


def as_frame(text):
    return Sample(pd.read_csv(stream(text)))


both_ways = pytest.mark.parametrize("reader", [as_file, as_frame])


@both_ways
@pytest.mark.parametrize(("text", "expected"), PLAIN)
def test_tables_that_need_no_word(reader, text, expected):
    assert reader(text) == expected


@both_ways
@pytest.mark.parametrize(("text", "expected", "message"), WARNED)
def test_an_assumption_is_a_warning_and_a_note(reader, text, expected, message):
    sample, said = with_warnings(reader, text)
    assert sample == expected
    assert pd.Series(said).str.contains(message).tolist() == [True]
    assert said[0] in sample.notes


@both_ways
@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_refusals(reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(text)


@pytest.mark.parametrize(
    ("text", "advice", "options", "expected"),
    [
        ("time,Censor / 10,1 / 15,0 / 20,1", "`failure=1`", {"failure": 1}, BY_UNIT),
        ("time,event / 10,1 / 15,2 / 20,1", "`failure=1`", {"failure": 1}, BY_UNIT),
        ("time,mode / 10,a / 15, / 20,b", '`failure="a,b"`', {"failure": "a,b"}, BY_UNIT),
        ("time,mode / 10,1 / 15,0 / 20,2", '`failure="1,2"`', {"failure": [1, 2]}, BY_UNIT),
        ("hours,n / 5,1 / 7,2", '`count="n"`', {"count": "n"}, Sample([5, 7, 7])),
        (
            "a,b / 1,5 / 3,6",
            '`upper="b"`',
            {"lower": "a", "upper": 2},
            Sample.from_intervals([1, 3], [5, 6]),
        ),
        ("lower,upper,X,R / 0,10,4,0 / 10,20,7,9", '`count="X"`', {"count": "X"}, INSPECTED),
        (
            "time,failed,censored / 1,1,1 / 2,0,1",
            '`count="failed"` and `removals="censored"`',
            {"count": "failed", "removals": "censored"},
            Sample.from_status([1, 1, 2], [1, 0, 0]),
        ),
        (
            "start,time,status / 3,10,1 / 1,15,0 / 2,20,1",
            '`ignore_columns="start"`',
            {"ignore_columns": "start"},
            BY_UNIT,
        ),
        (
            "lower,upper,observed / 0,5,0 / 10,20,0 / 15,15,1 / 50,Inf,0",
            '`ignore_columns="observed"`',
            {"ignore_columns": ["observed"]},
            INTERVALS,
        ),
    ],
)
def test_advice_that_settles_a_table(text, advice, options, expected):
    for source in (lambda: stream(text), lambda: pd.read_csv(stream(text))):
        with pytest.raises(InputError) as refusal:
            read_sample(source())
        assert advice in str(refusal.value)
        assert read_sample(source(), **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("lower,upper / 1,2 /  / 10,5", {}, r"line 4: the interval \(10, 5\) is reversed"),
        ("left,right / 1,2 / 20,-1", {}, r"line 3: the interval \(20, -1\) is negative"),
        ("left,right / 1,2 / Inf,Inf", {}, "line 3: .*starts at infinity"),
        ("left,right / 1,2 / NA,NA / 2,3", {}, "line 3: the time is missing"),
        ("lower,upper,event / 1,2,Failed / 2,Inf,Failed", {}, "line 3: .*disagrees"),
        ("lower,upper,event / 1,2,Failed / 2,3,Left", {}, "line 3: .*disagrees"),
        ("time / 20 / 10.5 / 30", {"resolution": 1}, "line 3: `resolution` is 1"),
        ("time / 2 / 0", {"resolution": 1, "rounding": "up"}, "line 3: .*rounded up"),
        ("time,status / 5,1 / 5,0 / 9,1", {"censoring": "type_i"}, "line 3: .*before the test"),
        ("lower,upper / 1,2 / 2,3", {"resolution": 1}, "these failures are intervals"),
        ("a,b / 1,2 / 2,3", {"lower": "a"}, "give `upper` too"),
        ("a,b / 1,2 / 2,3", {"lower": "a", "time": "b"}, "not both"),
        ("time,count / 1,2 / 2,3", {"scheme": "0,1"}, "Leave `scheme` out"),
        ("x,0.19,0.78,0.96 / R,0,3", {}, "line 2: this table runs across the page"),
        ("x,0.19,0.78,0.96 / R,0,3,one", {}, "line 2: 'one' is not a number. Correct it.$"),
    ],
)
def test_a_fault_names_its_line(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("i,1,2,3 / x,0.19,0.78,0.96 / R,0,0,3", PROGRESSIVE),
        ("Failure times at 34 / i 1 2 3 / y_i 0.19 0.78 0.96 / R_i 0 0 3", PROGRESSIVE),
        ("Failure time 0.19 0.78 0.96 / Removals 0 0 3", PROGRESSIVE),
        (
            "i;1;2;3 / x;1,5;2;3 / R;2;0;0 / i;4;5 / x;4;5 / R;0;1",
            Sample([1.5, 2, 3, 4, 5], "2,0*3,1"),
        ),
        ("status,F,S,F / time,10,15,20", BY_UNIT),
        ("lower,0,10,20 / upper,10,20, / count,4,7,9", INSPECTED),
    ],
)
def test_tables_printed_across(text, expected):
    assert read(text) == expected


def test_rows_that_start_with_a_label_are_not_read_across():
    text = "T,10,1 / C,15,0 / T,20,1"
    assert read(text, time=2, status=3, ignore_columns=1) == BY_UNIT
    with pytest.raises(InputError, match="could change the answer"):
        read(text)


def test_censoring_and_rounding_as_arguments():
    text = "time,status / 1,1 / 2,1 / 2,0"
    assert read(text).censoring == "progressive"
    options = {"censoring": "random", "resolution": 1, "rounding": "down"}
    assert read(text, **options) == Sample.from_status([1, 2, 2], [1, 1, 0], **options)
    assert read("time,removals / 1,0 / 2,1", **options) == read(text, **options)


def test_rows_without_a_time_are_left_out_with_a_note():
    sample = read("time,status / 10,1 / NA,0 / 15,0 / 20,1", nan_policy="omit")
    assert sample == BY_UNIT
    assert sample.notes == ("1 row(s) without a time are left out.",)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,mode / 10,Wear / NA,NA / 15,Suspended / 20,Wear", BY_UNIT),
        ("n,time / 1,5 / 2,NA / 3,7", Sample([5, 7])),
        # Only the row without a time shows that F is false, or that 1 is a censored unit.
        ("time,status / 5,F / NA,T / 7,F", Sample.from_status([5, 7], [0, 0])),
        ("time,status / 5,1 / NA,2 / 7,1", Sample.from_status([5, 7], [0, 0])),
    ],
)
def test_a_row_without_a_time_changes_no_column_s_meaning(text, expected):
    assert with_warnings(read, text, nan_policy="omit")[0] == expected


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("conc / ND / ND / 0.9 / 1.2 / 2.2 / 3.4", "line 2: 'ND'"),
        ("ND / 0.9 / 1.2", "line 1: 'ND'"),
        ("time /  / BDL / 0.9 / 1.2", "line 3: 'BDL'"),
        ("well conc / A ND / B 0.9 / C 1.2", "line 2: 'ND'"),
        ("time ND ND 0.9 1.2 2.2 / count 1 1 1 2 1", "line 1: 'ND'"),
        ("conc / n.d. / 0.9 / 1.2", "line 2: .*'n.d.'"),
    ],
)
def test_a_nondetect_is_refused_with_advice_that_keeps_it(text, place):
    with pytest.raises(InputError, match=f"{place}.*lower and upper, with 0 and the limit"):
        read(text)


def test_names_that_resemble_a_nondetect():
    assert read("Nd / 0.9 / 1.2") == Sample([0.9, 1.2])
    assert read("conc,ND / 0.9,0 / 1.2,0", time=1, ignore_columns=2) == Sample([0.9, 1.2])


def test_a_header_that_may_be_spoilt_data_gets_a_warning_whose_advice_settles_it():
    text = "Survey / conc / 0.9 / 1.2"
    (said,) = with_warnings(read, text)[1]
    assert "line 2 ('conc'). If that is data, correct it; otherwise give `ignore_lines=1`" in said
    assert read(text, ignore_lines=1).notes == ("The sample takes its times from column 'conc'.",)


def test_the_notes_name_the_titles_and_the_columns_that_were_chosen():
    assert read("Bench 4 /  / hours,event,qty / (h),-,- / 10,1,3 / 50,0,9").notes == (
        "Taken as a title or units, and not as data: line 1 ('Bench 4') and line 4 ('(h)', '-', "
        "'-').",
        "The sample takes its times from column 'hours', its status from column 'event' and its "
        "counts from column 'qty'.",
    )


def test_a_column_that_varies_only_far_down_is_named():
    table = pd.DataFrame({"time": np.arange(100_002.0), "lot": ["A"] * 100_001 + ["B"]})
    assert "'lot'" in with_warnings(read_sample, table)[1][0]


def test_counts_are_not_expanded():
    assert read("time,status,count / 1,1,400000000000 / 2,0,5").r == 4 * 10**11
