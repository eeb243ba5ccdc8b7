"""Values below a detection limit. A warning that is not expected is an error."""

import pandas as pd
import pytest

from tests.reading.reader import read, stream
from wcrte import DataWarning, InputError, Sample, estimate, fit, read_sample
from wcrte._reading.writing import csv_lines

VALUES = [0.9, 1.2, 2.2, 3.4]
LIMITED = Sample.from_intervals([0, 0, *VALUES], [0.5, 0.5, *VALUES])


def flagged(header, below, measured="FALSE"):
    return " / ".join([header, below, below, *(f"{value},{measured}" for value in VALUES)])


def test_the_fit_is_that_of_survreg():
    found = fit(read("conc / <0.5 / <0.5 / 0.9 / 1.2 / 2.2 / 3.4"), "weibull").params
    assert found == pytest.approx({"shape": 1.092916, "scale": 1.409652}, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("< 0.5 / \u22640.5 / 0.9 / 1.2 / 2.2 / 3.4", {}),
        ("<=0.5 < .5 0.9 1.2 2.2 3.4", {}),
        ("id conc / a <0.5 / b <0.5 / c 0.9 / d 1.2 / e 2.2 / f 3.4", {}),
        ("conc;count / <0,5;2 / 0,9;1 / 1,2;1 / 2,2;1 / 3,4;1", {}),
        ("conc / <0,5 / <0,5 / 0,9 / 1,2 / 2,2 / 3,4", {"decimal": ","}),
        ("0.5* 0.5* 0.9 1.2 2.2 3.4", {"censor_mark": "*", "censored_side": "left"}),
        (flagged("conc,censored", "<0.5,TRUE"), {}),
        (flagged("conc,censored", "<0.5,TRUE"), {"failure": "FALSE"}),
        (flagged("conc,status", "<0.5,0", 1), {}),
        (flagged("conc,status", "<0.5,1", 1), {}),
        (flagged("conc,remark", "0.5,<", ""), {"status": "remark"}),
        (flagged("conc,status", "0.5,<", "="), {}),
        (flagged("conc,qual", "0.5,<", "J"), {"status": 2, "failure": "J"}),
        (flagged("conc,qual", "0.5,U", ""), {"status": 2, "failure": "", "censored_side": "left"}),
        (flagged("conc,status", "0.5,0", 1), {"censored_side": "left"}),
    ],
)
def test_ways_to_write_a_limit(text, options):
    assert read(text, **options) == LIMITED


def test_signs_on_both_sides_in_a_frame_and_past_a_missing_value():
    table = pd.DataFrame({"conc": ["< 1", None, "2", ">5"]})
    assert read_sample(table, nan_policy="omit") == Sample.from_intervals([0, 2, 5], [1, 2, None])


def test_a_frame_of_one_column_as_a_sample():
    table = pd.DataFrame({"conc": ["<0.5", "<0.5", *map(str, VALUES)]})
    assert Sample(table) == LIMITED
    for x in (table, table.assign(site="a")):
        assert estimate(x).value == estimate(LIMITED).value


def test_a_status_keeps_its_survivors_beside_a_sign():
    expected = Sample.from_intervals([0, 7, 9], [5, None, None])
    assert read("time,status / <5,1 / 7,0 / 9,0") == expected


@pytest.mark.parametrize("header", ["conc,censored", "Pb,PbCen", "conc,nondetect"])
def test_the_advice_on_a_flag_leads_to_the_left(header):
    text = flagged(header, "0.5,TRUE")
    with pytest.raises(InputError, match='`censored_side="left"`'):
        read(text)
    with pytest.raises(InputError, match='`failure="FALSE"`'):
        read(text, status=2, censored_side="left")
    assert read(text, status=2, failure="FALSE", censored_side="left") == LIMITED


@pytest.mark.parametrize(
    "text", [flagged("conc,status", "0.5,0", 1), "T,event / 1,0 / 1,0 / 2,1 / 5,0 / 5,0 / 9,1"]
)
def test_a_warning_where_the_smallest_times_are_censored(text):
    with pytest.warns(DataWarning, match='`censored_side="left"`.*`censoring="random"`'):
        found = read(text)
    assert read(text, censoring="random") == found
    assert read(" / ".join(csv_lines(found))) == found
    assert read(text.replace(",0 ", ",running ")) == found


def test_a_status_of_unknown_name_is_no_echo_of_the_signs():
    text = "time,cracked / <5,yes / <6,yes / 7,no / 9,no"
    with pytest.raises(InputError, match='`status="cracked"`'):
        read(text)
    assert read(text, status=2) == Sample.from_intervals([0, 0, 7, 9], [5, 6, None, None])


@pytest.mark.parametrize("codes", [("<", ""), ("<", "<"), ("<", "J"), ("ND", "D"), ("U", "")])
def test_flags_are_not_guessed_but_named_with_their_arguments(codes):
    text = flagged("conc,qual", f"0.5,{codes[0]}", codes[1])
    with pytest.warns(DataWarning, match="'qual' is not used.*`status`.*`failure`.*`censored_s"):
        assert read(text) == Sample([0.5, 0.5, *VALUES])


@pytest.mark.parametrize(("name", "codes"), [("PbCen", ("TRUE", "FALSE")), ("qual", ("ND", "D"))])
def test_a_warning_where_the_name_or_a_code_speaks_of_limits(name, codes):
    text = "Pb,{} / 1,{no} / 2,{yes} / 3,{no}".format(name, yes=codes[0], no=codes[1])
    with pytest.warns(DataWarning, match='`censored_side="left"`'):
        read(text, status=2, failure=codes[1])
    with pytest.raises(InputError, match="A measured value counts") as caught:
        read(text, status=2, censored_side="left")
    assert "censored_side" not in str(caught.value)


@pytest.mark.parametrize("mark", ["*", "n.d."])
def test_a_mark_among_empty_cells_is_a_code(mark):
    text = flagged("conc,flag", f"0.5,{mark}", "")
    with pytest.warns(DataWarning, match="'flag' is not used.*`status`"):
        read(text)
    assert read(text, status="flag", failure="", censored_side="left") == LIMITED
    with pytest.raises(InputError, match="is missing"):
        read(text.replace("flag", "censored"))
    with pytest.raises(InputError, match="line 3: the status is"):
        read(f"conc,status / 0.5,< / 0.7,{mark} / 0.9,")
    with pytest.raises(InputError, match=r"line 3: the status .* is missing"):
        read(f"hours,status / 5,1 / 7,{mark} / 9,1", failure=1)


@pytest.mark.parametrize("name", ["ND", "nondetect", "BDL", "non_detect"])
def test_a_flag_named_for_nondetects_makes_no_survivors(name):
    text = flagged(f"conc,{name}", "<0.5,TRUE")
    assert read(text) == read(text, status=name, failure="FALSE") == LIMITED
    with pytest.raises(InputError, match=r"disagrees.*`failure`"):
        read(text, status=name)


def test_a_tally_of_signs_may_be_of_classes():
    with pytest.warns(DataWarning, match="If the rows are classes"):
        read("hours,count / <10,3 / <20,5 / >20,10")


@pytest.mark.parametrize("header", ["age_group,strength", "age,strength", "cure_time,hours"])
def test_classes_are_no_rival_to_the_times(header):
    with pytest.warns(DataWarning, match="is not used"):
        assert read(f"{header} / <50,10.5 / >50,25.1") == Sample([10.5, 25.1])


def test_early_withdrawals_at_a_failure_are_no_limits():
    assert read("time,status / 1,1 / 1,0 / 1,0 / 4,1") == Sample([1, 4], [2, 0])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (flagged("conc,censored", "<0.5,TRUE"), {"failure": "TRUE"}, "line 2: .*disagrees"),
        ("conc,status / <1,0 / 2,0 / 3,1", {}, "line 3: the value has no sign"),
        ("conc,status / 1,1 / >2,1", {}, "line 3: .*disagrees"),
        ("conc / <0,5 / <0,5 / 0,9 / 1,2", {}, "line 2: .*one number or several"),
        ("time,removals / <5,2 / 7,0", {}, "line 2: .*cannot go with removals"),
        ("<5 / 7", {"scheme": "2,0"}, "line 1: .*cannot go with removals"),
        ("conc,censored / 1,< / 2,=", {}, '`status="censored"`'),
        ("conc,qual / 1,< / 2,J", {"status": 2}, "line 3: .*measured value.*`failure`"),
        ("conc,qual / 1,< / 2,>", {"status": 2, "failure": ">"}, "line 3: .*no sign"),
        ("conc,qual / 1,U / 2,", {"status": 2}, '`failure=""`'),
        ("time,status / 5,failed / 7,running", {"censored_side": "left"}, "line 3: .*not failed"),
        ("lower,upper,status / 2,2,1 / 5,,0", {"censored_side": "left"}, "line 3: .*not failed"),
        ("time / 5 / 7", {"censored_side": "left"}, "no status says"),
        ("time / 5 / 7", {"censored_side": "below"}, "`censored_side` must be"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        read_sample(stream(text), **options)
