"""From a table in memory, whichever library made it, to columns.

Other libraries than pandas are known by their attributes, so that none of them is imported.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, Origin
from wcrte._reading.dates import cell_text
from wcrte._reading.table import Table
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import shown
from wcrte._utils.numeric import as_array, holds_durations

# The key in a frame's `attrs` for removals that were found from its rows, and so state no scheme.
FOUND_REMOVALS = "wcrte_found_removals"
# The key for the unit of each column of R's durations, which come as plain numbers, by its place.
DURATION_UNITS = "wcrte_duration_units"
# The methods that give the rows of a lazy frame of polars, and a stream or a data set of pyarrow.
_LOADERS = ("collect", "read_all", "to_table")
# Arrow and Parquet keep the unnamed index of pandas as a column.
_STORED_INDEX = re.compile("__index_level_[0-9]+__")


def as_frame(x: Any) -> pd.DataFrame | None:
    """None if `x` has no named columns."""
    if isinstance(x, pd.DataFrame | pd.Series):
        _warn_of_index(x)
        return x if isinstance(x, pd.DataFrame) else None
    if (named := named_columns(x)) is None:
        return None
    named = [(name, column) for name, column in named if not _STORED_INDEX.fullmatch(str(name))]
    arrays = {place: _one_dimensional(*column) for place, column in enumerate(named)}
    return pd.DataFrame(arrays).set_axis([name for name, _ in named], axis=1)


def named_columns(x: Any) -> list[tuple[Any, Any]] | None:
    kind, dtype = type(x), getattr(x, "dtype", None)
    if names := getattr(dtype, "names", None):
        return [(name, x[name]) for name in names]
    if hasattr(kind, "struct") and getattr(dtype, "fields", None):
        return named_columns(x.struct.unnest())
    if hasattr(kind, "schema"):
        for loader in (name for name in _LOADERS if hasattr(kind, name)):
            if (named := named_columns(getattr(x, loader)())) is None:
                raise InputError(f"A {kind.__name__} cannot be read; convert it to pandas first.")
            return named
    if not hasattr(kind, "columns") or getattr(x, "ndim", 2) != 2:
        return None
    if hasattr(kind, "column_names"):
        return list(zip(x.column_names, x.columns, strict=True))
    return [(name, x[name]) for name in x.columns]


def _one_dimensional(name: Any, column: Any) -> "pd.Series[Any]":
    array = column if isinstance(column, np.ndarray) else as_array(column)
    if array.ndim != 1:
        raise InputError(f"The column {shown(name)} must hold one value in each row.")
    values = as_array(np.ma.getdata(array))
    if values.dtype.kind == "S":
        values = np.char.decode(values, errors="replace")
    series = pd.Series(values.astype(values.dtype.newbyteorder("="), copy=False))
    return series.mask(np.ma.getmaskarray(array)) if np.ma.is_masked(array) else series


def _warn_of_index(x: "pd.DataFrame | pd.Series[Any]") -> None:
    """`value_counts` and `groupby` move the times and the status into the index."""
    for level, name in enumerate(x.index.names):
        if (
            isinstance(name, str)
            and vocabulary.describes_lifetimes(name)
            and x.index.get_level_values(level).dtype.kind != "M"
            and name not in (x.columns if isinstance(x, pd.DataFrame) else [x.name])
        ):
            warn(
                f"The index {shown(name)} is not used. If it describes the lifetimes, make it a "
                "column with reset_index(); if it does not matter, give that drop=True.",
                DataWarning,
            )


def frame_table(frame: pd.DataFrame, has_options: bool, rows: Any = slice(None)) -> Table:
    """Rows are numbered from 1, whatever the index."""
    lines = np.arange(1, len(frame) + 1)[rows]
    if not lines.size or not frame.shape[1]:
        raise InputError("The table is empty; at least 2 lifetimes are needed.")
    origin = Origin("The table", line_word="row", has_options=has_options)
    # The labels 0, 1, 2 are those of a table that was given no names.
    is_named = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    columns = [
        Column(origin, lines, _cells(series)[rows], str(label).strip() * is_named, place)
        for place, (label, series) in enumerate(frame.items())
    ]
    for place, dtype in enumerate(frame.dtypes):
        columns[place].unit = "days" if dtype.kind == "m" else ""
    for place, unit in frame.attrs.get(DURATION_UNITS, {}).items():
        columns[place].unit = unit
    return Table(columns, has_found_removals=frame.attrs.get(FOUND_REMOVALS, False))


def lone_column(x: Any) -> pd.DataFrame | None:
    """A table of one column, if `x` is durations, or is such a table and has cells like <0.5."""
    if not isinstance(x, pd.DataFrame):
        return pd.DataFrame({0: pd.Series(as_array(x))}) if holds_durations(x) else None
    if x.shape[1] != 1 or x.empty:
        return None
    if DURATION_UNITS in x.attrs or holds_durations(x.iloc[:, 0]):
        return x
    is_text = x.dtypes.iloc[0].kind in "OU"
    return x if is_text and frame_table(x, has_options=False).columns[0].has_bounds else None


def _cells(series: "pd.Series[Any]") -> Any:
    if series.dtype.kind in "fiu":
        numbers = series.to_numpy(dtype=float, na_value=np.nan)
        # As doubles, long serial numbers that differ would be one label.
        is_long = series.dtype.kind != "f" and (np.abs(numbers) >= 2**53).any()
        if not is_long or series.nunique() == pd.Series(numbers).nunique():
            return numbers
    try:
        places, values = pd.factorize(series)
    except TypeError:  # cells such as lists
        places, values = pd.factorize(series.map(str))
    return np.array([*(cell_text(value).strip() for value in values), ""], dtype=object)[places]
