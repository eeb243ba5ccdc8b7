"""A table gives one sample, whichever library holds it, and none of its rows is lost in silence.

The expected samples come from arrays, through constructors that read no table. Of each crossing of
features a few cases run, in which every value occurs; WCRTE_ALL_RELATIONS=1 runs them all.
"""

import inspect
import io
import itertools
import os
import re
import subprocess
import sys
import warnings
from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
from matplotlib.figure import Figure

import wcrte
from wcrte import InputError, Sample, read_groups, read_sample

KINDS = ["complete", "type_i", "random", "progressive", "rounded", "inspected", "mixed"]
KINDS += ["late entry", "left-censored"]
STATUSES = {"0/1": (0, 1), "boolean": (False, True), "words": ("Censored", "Failed")}


def crossed(**features):
    """Parametrises a test over every combination, or over a seeded few."""
    cases = list(itertools.product(*features.values()))
    if os.environ.get("WCRTE_ALL_RELATIONS") != "1":
        rng, size = np.random.default_rng(1), 2 * max(map(len, features.values()))
        columns = [
            [values[place % len(values)] for place in rng.permutation(size)]
            for values in map(list, features.values())
        ]
        cases = list(dict.fromkeys(zip(*columns, strict=True)))
    return pytest.mark.parametrize(tuple(features), cases)


@cache
def life_test(kind, is_counted=False, status="0/1", seed=1):
    """Columns as lists, with None for an open end, and the sample that they describe."""
    rng = np.random.default_rng(seed)
    size, stated = 24, {}
    lives = rng.beta(2, 3, size).round(4)  # below 1, so that they can be tested for uniformity
    counts = rng.integers(1, 4, size) if is_counted else np.ones(size, dtype=int)
    if kind == "progressive":
        times, removals = np.sort(lives), rng.integers(0, 3, size)
        columns = {"time": times, "removals": removals}
        sample = Sample.from_status(
            np.tile(times, 2), np.repeat([1, 0], size), counts=np.append(counts, removals)
        )
    elif kind == "left-censored":
        columns = {"lower": np.where(lives < 0.25, None, lives), "upper": np.maximum(lives, 0.25)}
        sample = Sample.from_intervals(*columns.values(), counts=counts)
    elif kind in ("inspected", "mixed"):
        lower = np.floor(5 * lives) / 5 * (rng.uniform(0.5, 1, size) if kind == "mixed" else 1)
        upper = np.ceil(5 * lives) / 5
        if kind == "mixed":
            lower[:8] = upper[:8] = lives[:8]
        lower = lower.round(4)
        ends = {"lower": np.where(lower > 0, lower, None), "upper": upper.astype(object)}
        ends["upper"][lives > 0.6] = None
        columns, sample = ends, Sample.from_intervals(*ends.values(), counts=counts)
    else:
        limits = {"complete": 1, "random": rng.uniform(0.2, 1, size).round(4)}.get(kind, 0.5)
        times, failed = np.minimum(lives, limits), lives <= limits
        if kind == "rounded":
            times, stated = np.ceil(20 * times) / 20, {"resolution": 0.05, "rounding": "up"}
        columns = {"time": times, "status": np.array(STATUSES[status])[failed.astype(int)]}
        if kind == "late entry":
            columns["entry"] = (times * rng.uniform(-1, 0.8, size)).clip(0).round(4)
        entry = columns.get("entry")
        sample = Sample.from_status(times, failed, counts=counts, entry=entry, **stated)
    columns = {name: values.tolist() for name, values in columns.items()}
    columns |= {"count": counts.tolist()} if is_counted else {}
    return columns | {name: [value] * size for name, value in stated.items()}, sample


def as_file(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    lines = (",".join("NA" if cell is None else str(cell) for cell in row) for row in rows)
    return io.StringIO("\n".join(lines))


def as_masked(columns):
    filled = {
        name: [next(c for c in cells if c is not None) if cell is None else cell for cell in cells]
        for name, cells in columns.items()
    }
    array = np.rec.fromarrays(list(filled.values()), names=list(columns))
    mask = [tuple(cell is None for cell in row) for row in zip(*columns.values(), strict=True)]
    return np.ma.array(np.asarray(array), mask=mask)


def as_bytes(columns):
    """A structured array, with its text as bytes."""
    fields = [
        np.array([cell or "" for cell in cells], dtype="S")
        if any(isinstance(cell, str) for cell in cells)
        else np.array(cells, dtype=float)
        for cells in columns.values()
    ]
    return np.asarray(np.rec.fromarrays(fields, names=list(columns)))


def as_dictionaries(columns):
    """In two chunks, with each value stored once, as Parquet files have it."""
    table = pa.table({name: pa.array(cells).dictionary_encode() for name, cells in columns.items()})
    return pa.concat_tables([table[:5], table[5:]])


TABLES = {
    "pandas": pd.DataFrame,
    "pandas nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame,
    "polars lazy": pl.LazyFrame,
    "polars struct": lambda columns: pl.DataFrame(columns).to_struct(),
    "arrow": pa.table,
    "arrow batch": pa.RecordBatch.from_pydict,
    "arrow stream": lambda columns: pa.table(columns).to_reader(),
    "arrow dataset": lambda columns: pyarrow.dataset.dataset(pa.table(columns)),
    "arrow dictionaries": as_dictionaries,
    "structured": as_bytes,
    "records": lambda columns: pd.DataFrame(columns).to_records(index=False),
    "masked": as_masked,
}
SOURCES = TABLES | {"file": as_file}
SERIES = {
    "list": list,
    "pandas": pd.Series,
    "pandas nullable": pd.array,
    "polars": pl.Series,
    "arrow": pa.array,
    "arrow chunks": lambda cells: pa.chunked_array([cells[:5], cells[5:]]),
}


def functions_of_x():
    """Every public function whose first argument is `x`, so that a new one joins by itself."""
    for module in (wcrte, wcrte.plots):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) and list(inspect.signature(value).parameters)[:1] == ["x"]:
                yield name, value


FUNCTIONS = dict(functions_of_x()) | {
    "Sample": Sample,
    "compare_groups": lambda x: wcrte.compare_groups(
        {"A": x, "B": life_test("random", seed=2)[1]}, n_resamples=99, rng=1
    ),
    "analyze of groups": lambda x: wcrte.analyze(
        {"A": x}, families=["exponential"], n_resamples=99, rng=1
    ),
}


def outcome(name, x, **options):
    """What a function prints, draws or refuses."""
    function = FUNCTIONS[name]
    quick = {"family": "exponential", "families": ["exponential"], "distribution": "exponential"}
    quick |= {"n_resamples": 99, "rng": 1, "age": [0, 0.2] if name == "age_curve" else None}
    taken = inspect.signature(function).parameters
    options |= {key: value for key, value in quick.items() if key in taken}
    if "ax" in taken:
        options["ax"] = Figure().subplots()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcrte.WcrteWarning)
        try:
            result = function(x, **options)
        except InputError as error:
            return str(error)
    return str([line.get_xydata().tolist() for line in result.lines] if "ax" in taken else result)


@cache
def expected_outcome(name, kind, is_counted):
    columns, sample = life_test(kind, is_counted)
    if kind == "progressive" and not is_counted:
        sample = Sample(columns["time"], columns["removals"])
    return outcome(name, sample)


def with_messages(function, *arguments, **options):
    """The result, and all that was said: its notes and warnings, or its refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **options)
        except InputError as error:
            return None, str(error)
    return result, " ".join([*result.notes, *(str(warning.message) for warning in caught)])


@crossed(source=SOURCES, kind=KINDS, is_counted=[False, True], status=STATUSES)
def test_every_source_gives_one_sample(source, kind, is_counted, status):
    columns, sample = life_test(kind, is_counted, status)
    found = read_sample(SOURCES[source](columns))
    assert found == sample
    assert found.notes == ()


@crossed(table=TABLES, function=FUNCTIONS, kind=KINDS, is_counted=[False, True])
def test_every_function_takes_a_table_as_its_sample(table, function, kind, is_counted):
    x = TABLES[table](life_test(kind, is_counted)[0])
    assert outcome(function, x) == expected_outcome(function, kind, is_counted)


@crossed(source=SOURCES, kind=KINDS, is_counted=[False, True])
def test_every_source_gives_the_same_groups(source, kind, is_counted):
    lots = {"lot 9": life_test(kind, is_counted), "lot 10": life_test(kind, is_counted, seed=2)}
    first, second = (columns | {"lot": [lot] * 24} for lot, (columns, _) in lots.items())
    mingled = {
        name: list(itertools.chain(*zip(second[name], first[name], strict=True))) for name in first
    }
    found = read_groups(SOURCES[source](mingled), "lot")
    assert list(found.items()) == [(lot, sample) for lot, (_, sample) in lots.items()]


@crossed(source=SOURCES, kind=KINDS, is_expanded=[False, True])
def test_the_order_of_rows_and_their_counts_change_nothing(source, kind, is_expanded):
    columns, sample = life_test(kind, is_counted=True)
    rng, counts = np.random.default_rng(3), columns["count"]
    if kind == "progressive" and is_expanded:
        counts = counts + columns["removals"]
        columns = {"time": columns["time"] * 2, "status": [1] * 24 + [0] * 24}
    rows = rng.permutation(np.repeat(range(len(counts)), counts if is_expanded else 1))
    names = [name for name in rng.permutation(list(columns)) if name != "count" or not is_expanded]
    shuffled = {str(name): [columns[name][row] for row in rows] for name in names}
    assert read_sample(SOURCES[source](shuffled)) == sample


@crossed(source=SOURCES, kind=KINDS, is_counted=[False, True], has_id=[False, True])
def test_missing_rows_are_refused_or_else_counted(source, kind, is_counted, has_id):
    columns, sample = life_test(kind, is_counted)
    gaps = {name: [*cells[:3], None, *cells[3:], None] for name, cells in columns.items()}
    gaps |= {"id": list(range(101, 127))} if has_id else {}
    place = "line 5" if source == "file" else "row 4"
    with pytest.raises(InputError, match=f'{place}: the time is missing.*nan_policy="omit"'):
        read_sample(SOURCES[source](gaps))
    found = read_sample(SOURCES[source](gaps), nan_policy="omit")
    assert found == sample
    assert found.notes == ("2 row(s) without a time are left out.",)


@crossed(
    series=SERIES,
    function=[n for n, f in FUNCTIONS.items() if "nan_policy" in inspect.signature(f).parameters],
)
def test_missing_values_of_a_series_are_refused_or_else_counted(series, function):
    times = life_test("complete")[0]["time"]
    x = SERIES[series]([None, *times, None, None])
    assert "3 missing value(s)" in outcome(function, x)
    lines = outcome(function, x, nan_policy="omit").splitlines()
    (note,) = [line for line in lines if "3 missing value(s)" in line]
    assert [line for line in lines if line not in (note, "")] == list(
        filter(None, outcome(function, times).splitlines())
    )


@crossed(
    cell=["ND", "n.d.", "BDL", "<LOD", "not detected", "pending", "runout", "(lost)", "-", "#N/A"],
    header=["conc", "time", "site,conc", "site;conc", "site\tconc", "Survey of wells\n\nconc"],
    places=[(0,), (0, 1), (2,), (0, 5)],
)
def test_a_cell_that_is_no_number_is_never_dropped_in_silence(cell, header, places):
    cells = [cell if place in places else f"{1.25 * place + 0.5}" for place in range(6)]
    delimiter = re.search("[,;\t]|$", header)[0]
    rows = [f"W{place}{delimiter}" * bool(delimiter) + text for place, text in enumerate(cells)]
    said = with_messages(read_sample, io.StringIO("\n".join([header, *rows])))[1]
    assert repr(cell) in said


@crossed(table=TABLES, name=["churn", "flag", "z"], codes=[(0, 1), (1, 2), (False, True), "ny"])
def test_an_estimate_never_takes_a_status_for_lifetimes_in_silence(table, name, codes):
    columns = life_test("random")[0]
    x = TABLES[table]({"tenure": columns["time"], name: [codes[s] for s in columns["status"]]})
    said = with_messages(wcrte.estimate, x)[1]
    assert repr(name) in said
    assert "status" in said


@crossed(table=TABLES, function=["estimate", "fit"])
def test_a_table_of_one_column_is_its_values(table, function):
    times = life_test("complete")[0]["time"]
    found, expected = (
        wcrte.fit(x, "weibull").params["shape"] if function == "fit" else wcrte.estimate(x).value
        for x in (TABLES[table]({"hours": times}), times)
    )
    assert np.ravel(found).tolist() == [expected]


def test_polars_needs_no_pyarrow_and_the_package_imports_neither():
    code = """if True:
        import sys
        sys.modules["pyarrow"] = None
        import wcrte
        columns = {"time": [5.0, 8, 12, 20], "status": ["Failed", "Failed", "Censored", "Failed"]}
        assert wcrte.Sample(columns["time"]).r == 4 and "polars" not in sys.modules
        import polars
        assert wcrte.Sample(polars.DataFrame(columns)).r == 3
    """
    subprocess.run([sys.executable, "-c", code], check=True)
