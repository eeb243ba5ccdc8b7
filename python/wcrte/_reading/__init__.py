"""Samples from files as people save them. Whatever could be read in two ways is refused."""

import os
from collections.abc import Iterable
from typing import IO, Any

from wcrte._reading import loading
from wcrte._reading.assembly import assemble
from wcrte._reading.layout import choose_columns
from wcrte._reading.options import ReadOptions, line_ranges
from wcrte._reading.text import text_table
from wcrte._reading.workbook import workbook_table
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.errors import InputError

__all__ = ["read_sample"]


def read_sample(
    path: str | os.PathLike[str] | IO[Any],
    *,
    time: str | int | None = None,
    status: str | int | None = None,
    removals: str | int | None = None,
    scheme: Any = None,
    layout: str = "auto",
    failure: str | int | None = None,
    censor_mark: str | None = None,
    sheet: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_lines: str | int | Iterable[int] | None = None,
    nan_policy: str = "raise",
) -> Sample:
    """Read lifetimes from CSV, TSV, a plain list of numbers or an xlsx workbook.

    `path` is a file's name, an open file, or "-" for standard input, of at most 20,000,000 lines
    and 1 GiB. It holds times alone, times and removals, or times and status. The options are
    needed only where a file is ambiguous, and then the error names the one to give.

    `time`, `status`, `removals` and `sheet` are names, or numbers counted from 1. `scheme` gives
    the removals of a file that has none. `layout="list"` takes every number as a time, and
    `layout="column"` takes one column and ignores the rest. `failure` is the status of a failed
    unit, and `censor_mark` follows the time of a withdrawn one, as in 12+. `decimal` is "." or ",".
    `ignore_lines` holds line numbers, such as 2, [1, 2] or "1-3,21".

    >>> from io import StringIO
    >>> read_sample(StringIO("Time;Removals\\n0,5;2\\n1,25;0\\n")).scheme
    Scheme("2,0")
    """
    options = ReadOptions(
        time=time,
        status=status,
        removals=removals,
        scheme=None if scheme is None else Scheme(scheme),
        layout=layout,
        failure=failure,
        censor_mark=censor_mark,
        sheet=sheet,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        ignored=line_ranges(ignore_lines),
        nan_policy=nan_policy,
    )
    name, content = loading.load(path)
    if isinstance(content, bytes) and content.startswith(loading.ZIP_SIGNATURE):
        table = workbook_table(name, content, options)
    elif sheet is not None:
        raise InputError(f"{name} is text, not a workbook; leave `sheet` out.")
    else:
        lines = loading.lines_of(name, content, encoding)
        del content
        table = text_table(name, lines, options)
        del lines
    return assemble(choose_columns(table, options), options)
