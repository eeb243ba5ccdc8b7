"""Text files as people save them give the clean file's sample, or a message that settles them."""

import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wcrte import InputError, LimitError, Sample, WcrteError, read_sample
from wcrte._reading import loading

# test_columns.py holds the reader to its warnings.
pytestmark = pytest.mark.filterwarnings("ignore::wcrte.DataWarning")

TIMES = [0.19, 0.78, 1.31, 6.5, 12.0]
COMPLETE = Sample(TIMES)
CENSORED = Sample(TIMES, [0, 3, 0, 0, 2])
CLEAN = "time,removals\n0.19,0\n0.78,3\n1.31,0\n6.5,0\n12,2\n"
ONE_COLUMN = "0.19\n0.78\n1.31\n6.5\n12\n"
BY_UNIT = Sample([2, 3.5, 5], [1, 0, 2])


def read(text, **options):
    return read_sample(io.BytesIO(text.encode()), **options)


def by_unit(header, failed, withdrawn, delimiter=","):
    rows = [(5, withdrawn), (2, failed), (2, withdrawn), (3.5, failed), (5, failed), (5, withdrawn)]
    return header + "".join(f"{time}{delimiter}{status}\n" for time, status in rows)


@pytest.mark.parametrize(
    "text",
    [
        ONE_COLUMN,
        "x\n" + ONE_COLUMN,
        "Breakdown of a fluid at 34 kV\n\nTime (min)\n" + ONE_COLUMN,
        "Fluid breakdown times\n\nx\n" + ONE_COLUMN,
        "time\n[min]\n" + ONE_COLUMN,
        "# measured twice\n```text\n" + ONE_COLUMN + "```\n",
        "12\n6.5\n\n  \n.19\n7.8E-1\n+1.31",
        "time\n" + ONE_COLUMN.replace(".", ","),
        '"0,19"\n"0,78"\n"1,31"\n"6,5"\n12\n',
        "\uff10\uff0e\uff11\uff19\n0.78\n1.31\n6.5\n12\n",
        "0.19 0.78 1.31 6.5 12",
        "0.19\xa00.78\xa01.31\xa06.5\xa012",
        "0.19, 0.78, 1.31,\n6.5, 12.",
        "Table 2: times at 34 kV\n12  0.78  1.31\n6.5  0.19\n",
        "Failure times\n0.19 0.78\n1.31 6.5\n12\n",
        "0,19 0,78 1,31\n6,5 12",
        "0,19; 0,78; 1,31; 6,5; 12",
        "0.19\t0.78\t1.31\n6.5\t12\n",
        "x <- c(0.19, 0.78, 1.31,\n 6.5, 12)",
        "[0.19, 0.78, 1.31, 6.5, 12]",
        "[1]  0.19  0.78  1.31\n[4]  6.50 12.00\n",
        '"","x"\n"7",0.19\n"2",0.78\n"9",1.31\n"4",6.5\n"5",12\n',
        '"x"\n"1" 0.19\n"2" 0.78\n"3" 1.31\n"4" 6.5\n"5" 12\n',
        ",0\n0,0.19\n1,0.78\n2,1.31\n3,6.5\n4,12.0\n".replace(",0\n", ",value\n", 1),
        "1 0.19\n2 0.78\n3 1.31\n4 6.5\n5 12\n",
        "unit,Hours,temp\nA1,0.19,20.5\nA2,0.78,21\nB1,1.31,20\nB2,6.5,19\nC1,12,20\n",
        'time,note\n0.19,ran 3 or 4 h\n0.78,"a, b"\n1.31,"two\nlines"\n6.5,\n12,a;b\n',
    ],
)
def test_forms_of_a_complete_sample(text):
    assert read(text) == COMPLETE


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n") + ",,\n,,\n",
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace("time,removals", " TIME (min) , Removals "),
        CLEAN.replace("time,removals", "x_i,R_i"),
        CLEAN.replace("removals", "removals\nhours,-"),
        CLEAN.replace("time,removals\n", ""),
        CLEAN.replace("1.31", "\n\n1.31"),
        "# " + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Fluid test, 34 kV\nOperator,Kim\nVoltage,34\n\n" + CLEAN,
        re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
        re.sub(r"(.*),(.*)", r"\2,\1", CLEAN),
        re.sub(r"(.*),(.*)", r"| \1 | \2 |", CLEAN).replace("\n", "\n|---|---|\n", 1),
        '"time" "removals"\n"1" 0.19 0\n"2" 0.78 3\n"3" 1.31 0\n"4" 6.5 0\n"5" 12 2\n',
        '"";"time";"removals"\n"1";0,19;0\n"2";0,78;3\n"3";1,31;0\n"4";6,5;0\n"5";12;2\n',
    ],
)
def test_forms_of_a_censored_sample(text):
    assert read(text) == CENSORED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, tmp_path):
    path = tmp_path / "données (2).CSV"
    path.write_bytes(CLEAN.replace("time", "time (µs)").encode(encoding))
    assert read_sample(path) == CENSORED


def test_a_code_page_matters_only_for_names():
    content = "длина;срок\n1,5;0,19\n2,5;0,78\n".encode("cp1251")
    assert read_sample(io.BytesIO(content), time="срок", encoding="cp1251") == Sample([0.19, 0.78])
    assert read_sample(io.BytesIO(content), time=2) == Sample([0.19, 0.78])


@pytest.mark.parametrize(
    ("failed", "withdrawn"),
    [(1, 0), ("1.0", "0.0"), ("TRUE", "FALSE"), ("T", "F"), ("F", "S"), ("failed", "Censored")],
)
def test_status_codes(failed, withdrawn):
    assert read(by_unit("time,status\n", failed, withdrawn)) == BY_UNIT


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('time\n"1,234.5"\n"2,000"\n999\n', [999, 1234.5, 2000]),
        ("time\n1,234.5\n2,000\n999\n", [999, 1234.5, 2000]),
        ("time;n\n1.234,5;a\n2.000;b\n", [1234.5, 2000]),
        ("time;n\n1 234,5;a\n2\xa0000;b\n", [1234.5, 2000]),
        ("time;n\n1,234;a\n2,000;b\n", [1.234, 2]),
        ("1.234\n2.000\n", [1.234, 2]),
        ("8,01\n12,5\n", [8.01, 12.5]),
        ("10 20 30\n40 50 60\n", [10, 20, 30, 40, 50, 60]),
        ("1.5 4.5 7.5\n2.5 5.5 8.5\n", [1.5, 2.5, 4.5, 5.5, 7.5, 8.5]),
    ],
)
def test_marks_and_grids_that_the_file_itself_settles(text, expected):
    assert read(text).times.tolist() == expected


# The text, the line and the argument that the message must name, and the sample that it gives.
AMBIGUOUS = [
    ("time\n999\n1,234\n", 3, {"decimal": "."}, Sample([999, 1234])),
    ("time\n999\n1,234\n", 3, {"decimal": ","}, Sample([1.234, 999])),
    ("time\n0.5\n1,234\n", 3, {"decimal": "."}, Sample([0.5, 1234])),
    ("1,234\n2,345\n", 1, {"decimal": "."}, Sample([1234, 2345])),
    ("0,19\n0,78\n", 1, {"decimal": ","}, Sample([0.19, 0.78])),
    ("12,0\n15,3\n", 1, {"delimiter": ","}, Sample([12, 15], [0, 3])),
    ("1,234, 2,345, 999", 1, {"decimal": "."}, Sample([999, 1234, 2345])),
    ("999\n1 234\n", 2, {"decimal": "."}, Sample([999, 1234])),
    ("time;n\n1.234;a\n2.500;b\n", 2, {"decimal": ","}, Sample([1234, 2500])),
    ("a,b\n1.5,2.5\n3.5,0.5\n", 1, {"time": "a"}, Sample([1.5, 3.5])),
    ("4.5 2.5\n3.5 0.5\n", 1, {"layout": "list"}, Sample([0.5, 2.5, 3.5, 4.5])),
    ("4.5 2.5 1.5\n3.5 0.5 9.5\n", 1, {"time": 1}, Sample([3.5, 4.5])),
    ("2.5,1\n2.5,0\n4,1\n", 1, {"status": 2}, Sample([2.5, 4], [1, 0])),
    ("2.5,1\n3,0\n4,1\n", 1, {"removals": 2}, Sample([2.5, 3, 4], [1, 0, 1])),
    ("time,d\n2.5,1\n3,0\n", 1, {"layout": "column"}, Sample([2.5, 3])),
    ("time,removed\n2.5,1\n3,0\n", 1, {"removals": "removed"}, Sample([2.5, 3], [1, 0])),
    (by_unit("time,mark\n", "F", "S"), 1, {"status": "mark"}, BY_UNIT),
    (by_unit("time,censored\n", 0, 1), 2, {"failure": 0}, BY_UNIT),
    (by_unit("time,event\n", 2, 1), 3, {"failure": 2}, BY_UNIT),
    ("time,status,removals\n2,1,0\n3,1,4\n", 1, {"removals": 3}, Sample([2, 3], [0, 4])),
    ("2 2+ 3.5 5 5+ 5+", 1, {"censor_mark": "+"}, BY_UNIT),
    ("12+\n5\n12\n", 1, {"censor_mark": "+"}, Sample([5, 12], [0, 1])),
    ("time\n2\nn/a\n3\n", 3, {"nan_policy": "omit"}, Sample([2, 3])),
    ("2\n---\n3\n", 2, {"nan_policy": "omit"}, Sample([2, 3])),
    (by_unit("time,end of life\n", 1, 0), 1, {"status": 2}, BY_UNIT),
    ("time,result\n2,failed\n3,ok\n", 1, {"layout": "column"}, Sample([2, 3])),
    ("1.5 2\n3.5 4\n", 1, {"layout": "list"}, Sample([1.5, 2, 3.5, 4])),
    ("NA\n2\n3\n", 1, {"nan_policy": "omit"}, Sample([2, 3])),
    ('time\n2\n""\n3\n', 3, {"nan_policy": "omit"}, Sample([2, 3])),
    ("unit,time\na,2\nb,\nc,3\n", 3, {"nan_policy": "omit"}, Sample([2, 3])),
    ("time\nlost\n2\n3\n", 2, {"ignore_lines": 2}, Sample([2, 3])),
    ("0.5 h or so\n2\n3\n", 1, {"ignore_lines": 1}, Sample([2, 3])),
    ("O.5,0\n2.0,3\n3,0\n", 1, {"ignore_lines": 1}, Sample([2, 3], [3, 0])),
    ("5.5 1\n7 1\n9 1\n", 1, {"status": 2}, Sample([5.5, 7, 9])),
    ("about 5\n2\n3\n", 1, {"ignore_lines": 1}, Sample([2, 3])),
    ("#DIV/0!\n2\n3\n", 1, {"ignore_lines": 1}, Sample([2, 3])),
    ("time\n2\n3\ntime\n4\n", 4, {"ignore_lines": 4}, Sample([2, 3, 4])),
    ("unit,time\na,2\nb,3\nTotal,5\n", 4, {"ignore_lines": 4}, Sample([2, 3])),
    ("time\n2\n\n-999\n3\n", 4, {"ignore_lines": 4}, Sample([2, 3])),
]


@pytest.mark.parametrize(("text", "line", "options", "expected"), AMBIGUOUS)
def test_an_ambiguity_names_its_line_and_the_argument_that_settles_it(
    text, line, options, expected
):
    (argument,) = options
    with pytest.raises(InputError, match=f"line {line}: .*`{argument}"):
        read(text)
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("time,removals\n", {}, "no numbers"),
        ("time\n5\n", {}, "1 failure time"),
        ("time\n1\ninf\n", {}, "line 3: the time is inf"),
        ("time\n1\n1e999\n", {}, "line 3: .*finite"),
        ("time\n1\n1_000\n", {}, "line 3"),
        ("time\n1\n10\u00b2\n", {}, "line 3"),
        ("time;n\n0,5;a\n0,7;a\n1.5;b\n", {}, "line 4: .*decimal mark"),
        ("time,removals\n0,19,0\n0,78,3\n", {}, "line 2: there are 3 cell"),
        ("time,removals\n1,0\n2,\n3,1\n", {"nan_policy": "omit"}, "line 3: .*missing"),
        ("time,removals\n1\n2\n", {}, "line 2: .*missing"),
        ("time,removals\n1,0\nNA,1\n3,1\n", {"nan_policy": "omit"}, "line 3: .*censored"),
        ("time,removals\n1,0\n2,1.5\n", {}, "line 3: .*'1.5'"),
        ("time,removals\n2,0\n\n1,3\n", {}, "line 4: the time 1 follows 2"),
        ("0.5 0\n0.7\n0.9 3\n", {}, "line 2"),
        ("time,status\n1,1\n2,0\n3,1\n", {"censoring": "progressive"}, "line 3: .*type-II"),
        ("time,status\n1,1\n2,\n3,1\n", {}, "line 3: the status .* is missing"),
        ("time,status\n1,1\n1,0\n3,2\n4,1\n", {"failure": 1}, "line 4: the status is '2'"),
        ('time,note\n1,"\n2,x\n3,"\n4,y\n5,z\n', {}, "line 2: a quote"),
        (CLEAN, {"time": "hours"}, "the columns are 'time', 'removals'"),
        (CLEAN, {"time": 2, "removals": 2}, "same column"),
        (CLEAN, {"scheme": "0*5"}, "Leave `scheme` out"),
        (CLEAN, {"status": 2, "removals": 2}, "not both"),
        (CLEAN, {"sheet": 1}, "not a workbook"),
        (CLEAN, {"encoding": "morse"}, "`encoding`"),
        (CLEAN, {"delimiter": "ab"}, "`delimiter`"),
        (CLEAN, {"ignore_lines": "3-1"}, "`ignore_lines`"),
        (ONE_COLUMN, {"scheme": "0*4"}, "4 entries"),
        ("\x00\x01\x02\x00\x00", {}, "neither text"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_scheme_and_line_ranges():
    assert read("7\n8\n" + ONE_COLUMN + "9\n", scheme="0,3,0*2,2", ignore_lines="1-2,8") == CENSORED


def test_sources(tmp_path, monkeypatch):
    assert read_sample(io.StringIO(CLEAN)) == CENSORED
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert read_sample("-") == CENSORED
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="Cannot read"):
            read_sample(path)


@pytest.mark.parametrize("suffix", ["", ",a"], ids=["plain numbers", "with text"])
def test_every_bit_of_every_double_survives(suffix):
    times = np.sort(np.exp(np.random.default_rng(1).uniform(-300, 300, 3000)))
    text = f"time{suffix}\n" + "".join(f"{time!r}{suffix}\n" for time in times.tolist())
    assert np.array_equal(read(text).times, times)


@pytest.mark.parametrize(
    ("cell", "cause"), [("1,234", "could be"), ("3 4", "not a number"), ("3;4", "not a number")]
)
def test_a_bad_cell_far_below_the_sniffed_lines(cell, cause):
    with pytest.raises(InputError, match=f"line 1002: .*{cause}"):
        read("time\n" + "12\n" * 1000 + cell + "\n7\n")


def test_an_endless_stream_is_refused_at_the_limit():
    class Endless:
        def read(self, size):
            return b"1\n" * (size // 2)

    assert loading.MAX_LINES > 10**7
    with pytest.raises(LimitError, match="20,000,000 lines"):
        read_sample(Endless())


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(LimitError, match="bytes"):
        read_sample(tmp_path / "huge.csv")


PIECES = [*'0123456789,,;.\t \n\n\n"+-e#|[(', "time", "status", "removals", "NA", "1e999", "x"]


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gives_a_sample_or_this_package_s_error(text):
    try:
        times = read(text).times
    except WcrteError:
        return
    assert len(times) <= len(re.findall("[0-9]+", text))
