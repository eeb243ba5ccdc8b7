"""Any sample, once written, is read back exactly and with no argument."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from wcrte import InputError, Sample, read_sample
from wcrte._reading.writing import csv_lines
from wcrte._samples.rows import Rows, entry_fault
from wcrte._samples.sample import assembled
from wcrte._samples.scheme import Scheme


def text_of(sample):
    return "\n".join(csv_lines(sample)) + "\n"


@st.composite
def samples(draw):
    def column(elements):
        return np.array(draw(st.lists(elements, min_size=size, max_size=size)))

    size = draw(st.integers(1, 6))
    step = draw(st.sampled_from([None, None, 1.0, 0.1, 1 / 3]))
    on_grid = st.integers(0, 5).map(lambda steps: steps * (step or 1.0))
    lower = np.sort(column(on_grid if step else on_grid | st.floats(0, 1e300)))
    kind = draw(st.sampled_from(["scheme", "exact", "right", "interval"]))
    widths = {"right": [0, np.inf], "interval": [0, 1, 2.5, np.inf]}.get(kind, [0])
    upper = lower + column(st.sampled_from(widths))
    entry = lower * column(st.sampled_from([0, 0.25, 1])) if draw(st.booleans()) else None
    if entry is not None and entry_fault(entry, lower, upper):
        entry = None
    rows = Rows.of(lower, upper, column(st.sampled_from([1, 1, 3, 10**9])), entry)
    scheme, censoring = None, draw(st.sampled_from(["auto", "random", "type_i", "progressive"]))
    if kind == "scheme":
        scheme = Scheme(column(st.integers(0, 2)))
        rows = Rows.of_sorted(lower, np.array(scheme.removals))
    rounding = draw(st.sampled_from(["nearest", "up", "down"])) if step else "nearest"
    try:
        return assembled(rows, "auto" if kind == "interval" else censoring, scheme, step, rounding)
    except InputError:
        reject()


@settings(max_examples=150, deadline=None, derandomize=True)
@given(samples())
def test_any_sample_is_read_back(sample):
    text = text_of(sample)
    assert read_sample(io.StringIO(text)) == sample, text
    numbers = dict.fromkeys(["time", "lower", "upper", "entry", "resolution"], float)
    assert Sample(pd.read_csv(io.StringIO(text), converters=numbers)) == sample, text


@pytest.mark.parametrize(
    ("sample", "lines"),
    [
        (Sample([2, 0.1 + 0.2, 2]), "time 0.30000000000000004 2.0 2.0"),
        (Sample([1, 1, 2], [2, 0, 0]), "time,removals 1.0,2 1.0,0 2.0,0"),
        (Sample.from_status([1, 5], [1, 0], counts=[2, 7]), "time,status,count 1.0,1,2 5.0,0,7"),
        (Sample.from_intervals([0, 5], [5, None]), "lower,upper,count 0.0,5.0,1 5.0,Inf,1"),
        (
            Sample.from_status([3, 5], [1, 0], entry=[1, 2]),
            "time,status,count,entry 3.0,1,1,1.0 5.0,0,1,2.0",
        ),
        (
            Sample.from_status([1, 5], [1, 0], censoring="random", resolution=1, rounding="up"),
            "time,status,count,censoring,resolution,rounding "
            "1.0,1,1,random,1.0,up 5.0,0,1,random,1.0,up",
        ),
    ],
)
def test_the_format(sample, lines):
    assert text_of(sample).split() == lines.split()


def test_an_argument_overrides_a_setting_in_the_file():
    text = text_of(Sample([2, 4], resolution=2, rounding="up"))
    assert read_sample(io.StringIO(text), resolution=1) == Sample(
        [2, 4], resolution=1, rounding="up"
    )
