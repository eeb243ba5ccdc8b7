"""No column is dropped in silence, and a user who follows the advice gets the right sample.

Each table is written from known rows, under names that the reader may or may not know. The user
here knows what the columns mean, and takes only the advice that is both offered and true.
"""

import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.reader import with_warnings
from wcrte import InputError, Sample, read_sample

NAMES = {
    "time": ["time", "Hours", "kilocycles", "Time to failure (h)", "T", "strength"],
    "count": ["count", "Qty", "freq", "n", "weight", "number", "tally"],
    "removals": ["removals", "R", "withdrawn", "suspensions", "out"],
    "noise": ["batch", "voltage", "furnace", "age", "remark"],
}
ENDS = [("lower", "upper"), ("left", "right"), ("l", "u"), ("seen", "found")]
# A name, and the codes of a failed and of a censored unit.
STATUSES = [
    *((name, 1, 0) for name in ("status", "event", "failed", "E", "observed", "cens", "flag")),
    *((name, 0, 1) for name in ("censored", "Censor", "flag")),
    *((name, "Failed", "Suspended") for name in ("status", "event", "mode", "verdict")),
    *((name, "F", "S") for name in ("state", "outcome", "mark")),
    ("event", 1, 2),
    ("status", 2, 1),
    ("state", "broke", "fine"),
]


@dataclass
class Case:
    table: pd.DataFrame
    parts: dict  # the name of the column for each argument
    codes: tuple
    sample: Sample


@st.composite
def cases(draw):
    def column(elements):
        return np.array(draw(st.lists(elements, min_size=size, max_size=size)))

    size = draw(st.integers(3, 8))
    times = np.cumsum(column(st.integers(3, 40))) + draw(st.sampled_from([0, 0.25]))
    kind = draw(st.sampled_from(["complete", "status", "removals", "intervals"]))
    columns, codes = {"time": times}, ()
    lower, upper, counts = times, times, np.ones(size, dtype=int)
    parts = {"time": draw(st.sampled_from(NAMES["time"]))}
    failed = np.append([True, False], column(st.booleans())[2:])
    if kind == "intervals":
        lower, upper = times - 2, np.where(failed, times, np.inf)
        columns = {
            "lower": lower,
            "upper": np.where(failed, times, draw(st.sampled_from([np.inf, np.nan]))),
        }
        parts = dict(zip(columns, draw(st.sampled_from(ENDS)), strict=True))
    if kind == "status":
        parts["status"], *codes = draw(st.sampled_from(STATUSES))
        columns["status"], upper = np.where(failed, *codes), np.where(failed, times, np.inf)
    if kind != "removals" and draw(st.booleans()):
        columns["count"] = counts = np.append([1, 9], column(st.integers(0, 30))[2:])
        parts["count"] = draw(st.sampled_from(NAMES["count"]))
    sample = Sample.from_intervals(lower, upper, counts=counts)
    if kind == "removals":
        columns["removals"] = column(st.integers(0, 3))
        parts["removals"] = draw(st.sampled_from(NAMES["removals"]))
        sample = Sample(times, columns["removals"])
    named = {parts[part]: values for part, values in columns.items()}
    if draw(st.booleans()):
        levels = draw(st.sampled_from([["A", "B", "K"], [0, 1], [150, 170, 190], [0.5, 61.25]]))
        named[draw(st.sampled_from(NAMES["noise"]))] = column(st.sampled_from(levels))
    return Case(pd.DataFrame(named)[draw(st.permutations(list(named)))], parts, codes, sample)


def noise_in(case):
    return [name for name in case.table if name not in case.parts.values()]


def named_in(case, message):
    return {part: name for part, name in case.parts.items() if repr(name) in message}


def true_options(case, message):
    """Those of the arguments in the message that are true of the columns that it names."""
    offered = set(re.findall(r"`(\w+)[=`]", message))
    options = {part: name for part, name in named_in(case, message).items() if part in offered}
    if "failure" in offered and "status" in named_in(case, message):
        options["failure"] = case.codes[0]
    if not options and any(repr(name) in message for name in noise_in(case)):
        if "ignore_columns" in offered:
            options["ignore_columns"] = noise_in(case)
        elif 'layout="column"' in message:
            options["layout"] = "column"
    return options


@settings(max_examples=150, deadline=None, derandomize=True)
@given(cases(), st.sampled_from([",", ";", "\t"]))
def test_a_file_is_read_rightly_or_its_messages_lead_there(case, delimiter):
    text, options = case.table.to_csv(index=False, sep=delimiter), {}
    while True:
        try:
            sample, said = with_warnings(read_sample, io.StringIO(text), **options)
        except InputError as error:
            message = str(error)
        else:
            assert set(said) <= set(sample.notes)
            message = " ".join(said)
            if sample == case.sample:
                break
        more = options | true_options(case, message)
        assert more != options, f"No way forward from {options}: {message or sample}\n{text}"
        options = more
    for name in noise_in(case):
        is_waived = options.keys() & {"ignore_columns", "layout"}
        assert is_waived or case.table[name].nunique() == 1 or repr(name) in message


@settings(max_examples=100, deadline=None, derandomize=True)
@given(cases())
def test_a_frame_is_read_rightly_or_its_messages_lead_there(case):
    while True:
        try:
            sample, said = with_warnings(Sample, case.table)
        except InputError as error:
            message = str(error)
        else:
            message = " ".join(said)
            if sample == case.sample:
                return
        assert not re.search("`(time|status|count|removals|lower|upper|layout)[=`]", message)
        before = case.table.copy()
        for part, name in named_in(case, message).items():
            if re.search(f"(to|named|alone) {part}", message):
                if part == "status":
                    case.table[name] = (case.table[name] == case.codes[0]).astype(int)
                    case.codes = (1, 0)
                case.table = case.table.rename(columns={name: part})
                case.parts[part] = part
        if before.equals(case.table) and "drop" in message:
            case.table = case.table.drop(columns=[n for n in noise_in(case) if repr(n) in message])
        assert not before.equals(case.table), f"No way forward: {message or sample}\n{before}"
