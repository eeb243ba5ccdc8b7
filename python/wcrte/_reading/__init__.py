"""Samples from files as people save them. Whatever could be read in two ways is refused."""

import os
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
import pandas as pd

from wcrte._reading import loading
from wcrte._reading.assembly import samples_of
from wcrte._reading.frames import as_frame, frame_table
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._reading.text import text_table
from wcrte._reading.workbook import workbook_table
from wcrte._samples.sample import Sample
from wcrte._utils.errors import InputError

__all__ = ["read_groups", "read_sample"]


def read_sample(
    path: str | os.PathLike[str] | IO[Any] | pd.DataFrame | Any,
    *,
    time: str | int | None = None,
    status: str | int | None = None,
    removals: str | int | None = None,
    scheme: Any = None,
    layout: str = "auto",
    failure: str | int | Iterable[str | int] | None = None,
    censor_mark: str | None = None,
    sheet: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_lines: str | int | Iterable[int] | None = None,
    nan_policy: str = "raise",
    count: str | int | None = None,
    lower: str | int | None = None,
    upper: str | int | None = None,
    censoring: str = "auto",
    resolution: float | None = None,
    rounding: str = "nearest",
    ignore_columns: str | int | Iterable[str | int] | None = None,
    entry: str | int | None = None,
    censored_side: str = "right",
    start_date: str | int | None = None,
    end_date: str | int | None = None,
    time_unit: str = "days",
) -> Sample:
    """Read lifetimes from CSV, TSV, a plain list of numbers, an xlsx workbook or a DataFrame.

    Columns are recognised by their names. The arguments that choose them are needed only where a
    table is ambiguous, and then the error names the one to give. A column that is not used, and
    could change the answer, is named in a `DataWarning` and in the sample's notes.

    Parameters
    ----------
    path : str, path, open file or DataFrame
        "-" is standard input. A file may have 20,000,000 lines and 1 GiB. A table of polars or
        pyarrow, or a structured array, is read as a DataFrame is.
    time, status, removals : str or int, optional
        The columns of times, of whether each is a failure, and of the numbers of units withdrawn
        at each time. A column is given by its name, or by its number counted from 1.
    scheme : Scheme, str or array_like, optional
        The removals of a progressive test, for a table that has only the times.
    layout : {"auto", "list", "column"}
        "list" takes every number as a time, and "column" takes one column and ignores the rest.
    failure : str, int or list of them, optional
        The status of a failed unit, or of each mode of failure, as in "Wear,Crack".
    censor_mark : str, optional
        The sign that follows the time of a censored unit, as in 12+.
    sheet : str or int, optional
        The sheet of a workbook.
    delimiter, decimal, encoding : str, optional
        The sign between cells (or "tab" or "space"), the decimal mark, and the text encoding.
    ignore_lines : int, list of int or str, optional
        Lines or rows to leave out, counted from 1, such as 2, [1, 2] or "1-3,21".
    nan_policy : {"raise", "omit"}
        Whether a row without a time is refused or left out.
    count : str or int, optional
        The column of the number of units in each row. Beside `removals` it counts the failures.
    lower, upper : str or int, optional
        The columns of the times between which each failure lies, in place of `time`.
    censoring : {"auto", "progressive", "type_i", "random", "none", "interval"}
        How the units came to be censored, as in `Sample.from_status`.
    resolution : float, optional
        The step to which the failure times were rounded.
    rounding : {"nearest", "up", "down"}
        The direction in which they were rounded.
    ignore_columns : str, int or list of them, optional
        Columns to leave out without a warning, such as "weight" or "age,sex".
    entry : str or int, optional
        The column of the ages at which observation of the units began (late entry). The times must
        be ages too, counted from the same origin. Beside `start_date` it holds dates.
    censored_side : {"right", "left"}
        Whether a censored unit was still running at its time, or had failed by then, as with a
        value below a detection limit. A cell such as <0.5 needs no argument.
    start_date, end_date : str or int, optional
        The columns of the dates on which each life began and ended, in place of `time`.
    time_unit : {"days", "seconds", "minutes", "hours", "weeks", "months", "years"}
        The unit of lifetimes that come from dates or durations. A year is 365.25 days, and a month
        is a twelfth of that.

    Returns
    -------
    Sample

    See Also
    --------
    read_groups

    Examples
    --------
    >>> from io import StringIO
    >>> read_sample(StringIO("Time;Removals\\n0,5;2\\n1,25;0\\n")).scheme
    Scheme("2,0")
    >>> read_sample(StringIO("hours,event,qty\\n10,Failed,3\\n50,Censored,97\\n")).description
    'n = 100, r = 3 failures, type-I censoring at 50'
    >>> read_sample(StringIO("left,right\\n10,20\\n20,30\\n50,\\n")).description
    'n = 3, r = 2 failures, interval censoring'
    """
    options = ReadOptions(**{name: value for name, value in locals().items() if name != "path"})
    return samples_of(_table(path, options), options)[""]


def read_groups(
    path: str | os.PathLike[str] | IO[Any] | pd.DataFrame | Any,
    group: str | int | Iterable[str | int],
    **options: Any,
) -> dict[str, Sample]:
    """Read one sample for each group of a table's rows.

    Parameters
    ----------
    path : str, path, open file or DataFrame
        As in `read_sample`.
    group : str, int or list of them
        The column or columns that tell the groups apart, by name or by number counted from 1.
    **options
        Any argument of `read_sample`. Each holds for all the groups.

    Returns
    -------
    dict of str to Sample
        In natural order: numbers by value, and "lot 9" before "lot 10". A label is the group's
        cell, or for several columns is like "volts=200, lot=A"; an empty cell is "NA". A group
        may have any number of failures, even none.

    Examples
    --------
    >>> from io import StringIO
    >>> text = "volts,hours,status\\n200,9,1\\n200,20,0\\n50,20,0\\n200,4,1\\n"
    >>> {label: (s.n, s.r) for label, s in read_groups(StringIO(text), "volts").items()}
    {'50': (1, 0), '200': (3, 2)}
    """
    for name in options.keys() - read_sample.__annotations__.keys():
        raise TypeError(f"read_groups() got an unexpected keyword argument {name!r}")
    checked = ReadOptions(group=group, **options)
    if not checked.group:
        raise InputError("`group` must name at least one column.")
    return samples_of(_table(path, checked), checked)


def _table(path: Any, options: ReadOptions) -> Table:
    if (frame := as_frame(path)) is not None:
        return _table_in_memory(frame, options)
    name, content = loading.load(path)
    if isinstance(content, bytes) and content.startswith(loading.ZIP_SIGNATURE):
        return workbook_table(name, content, options)
    if options.sheet is not None:
        raise InputError(f"{name} is text, not a workbook; leave `sheet` out.")
    lines = loading.lines_of(name, content, options.encoding)
    del content
    return text_table(name, lines, options)


def _table_in_memory(frame: pd.DataFrame, options: ReadOptions) -> Table:
    for name in ("sheet", "delimiter", "encoding"):
        if getattr(options, name) is not None:
            raise InputError(f"`{name}` is for files, but `path` is a table; leave it out.")
    if options.layout == "list":
        raise InputError('`layout="list"` is for files; put the times of a table in one column.')
    kept = np.ones(len(frame), dtype=bool)
    for rows in options.ignored:
        kept[rows.start - 1 : rows.stop - 1] = False
    return frame_table(frame, has_options=True, rows=kept)
