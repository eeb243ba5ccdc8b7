"""From lines of text to columns."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from wcrte._reading import cells, loading
from wcrte._reading.across import columns_across, is_across
from wcrte._reading.columns import Origin
from wcrte._reading.delimiters import find_delimiter, reader, split
from wcrte._reading.header import HEAD_ROWS, find_header
from wcrte._reading.layout import Columns, columns_down
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Row, Table, trimmed
from wcrte._utils.errors import InputError

_SNIFFED_CHARACTERS = 4000
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"])"?[,;\s]*', re.IGNORECASE)
# A comment, a code fence, or the rule of a typed table. Three dashes alone are a missing value.
_DECORATION = re.compile(r"(?!\s*---\s*$)\s*(# .*|#|(```|~~~)\w*|[|:+ ]*[-=_]{3}[-=_|:+ ]*)\s*")
_PRINTED_INDEX = re.compile(r"^\s*\[[0-9]+\]\s+")
_OPENING = re.compile(r"^\s*(\w+\s*(=|<-)\s*)?(c\(|[\[({])(?=\s*[0-9.])")


def text_columns(name: str, lines: list[str], options: ReadOptions) -> Columns:
    """Lines that are left out are emptied, so that the others keep their numbers."""
    for ignored in options.ignored:
        for index in range(ignored.start - 1, min(ignored.stop - 1, len(lines))):
            lines[index] = ""
    while lines and (not lines[-1].strip() or _DECORATION.fullmatch(lines[-1])):
        lines.pop()
    if not lines:
        raise InputError(f"{name} is empty; at least 2 lifetimes are needed.")
    delimiter = options.delimiter
    if declared := _DECLARED_DELIMITER.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or declared[1], ""
    _unwrap(lines)
    if delimiter is None:
        filled = (
            (number, line[:_SNIFFED_CHARACTERS])
            for number, line in enumerate(lines, start=1)
            if line.strip() and not _DECORATION.fullmatch(line)
        )
        delimiter = find_delimiter(name, list(islice(filled, HEAD_ROWS)), options)
    if delimiter.strip(" "):
        count = sum(line.count(delimiter) for line in lines) + len(lines)
        loading.require_size(name, count, loading.MAX_CELLS, "cells")
    origin = Origin(name, delimiter)
    head = [
        Row(line, row[:_SNIFFED_CHARACTERS])
        for line, row in islice(_rows(origin, lines, 1), HEAD_ROWS)
    ]
    if is_across(origin, head, options):
        rows = [Row(*row) for row in _rows(origin, lines, 1)]
        return Columns(columns_across(origin, rows), None)
    header, first = find_header(head, origin, options)
    del lines[: first - 1]
    # As numbers, the labels 1.1 and 1.10 would be one group.
    table = None if options.group else _plain_table(origin, header, lines, first, options.decimal)
    table = table or Table.of(origin, header, _rows(origin, lines, first))
    lines.clear()
    return columns_down(table, options)


def _unwrap(lines: list[str]) -> None:
    """Take off what surrounds a pasted list or a commented header."""
    first = next(index for index, line in enumerate(lines) if line.strip())
    if lines[first].lstrip().startswith("[1] "):
        lines[:] = [_PRINTED_INDEX.sub("", line) for line in lines]
    elif _OPENING.match(lines[first]) and lines[-1].rstrip().endswith((")", "]", "}")):
        lines[first] = _OPENING.sub("", lines[first])
        lines[-1] = lines[-1].rstrip()[:-1]
    elif re.fullmatch(
        r"# (time|lower)(\W+(status|removals|upper|count))+\s*", lines[first], re.IGNORECASE
    ):
        lines[first] = lines[first][2:]  # as numpy.savetxt writes it
    if re.search(r"[0-9]\.$", lines[-1].rstrip()[-2:]):
        lines[-1] = lines[-1].rstrip()[:-1]


def _rows(origin: Origin, lines: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
    records = reader(
        ("" if _DECORATION.fullmatch(line) else line for line in lines), origin.delimiter
    )
    start = 0
    try:
        for record in records:
            if records.line_num > start + 1:
                _refuse_swallowed_rows(origin, lines[start + 1 : records.line_num], first + start)
            if row := trimmed(record):
                yield first + start, row
            elif lines[start] == '""':  # how a lone missing value is written
                yield first + start, [""]
            start = records.line_num
    except csv.Error:
        raise origin.error(
            first + start, "a cell is too long. Close its quote, or give the `delimiter`."
        ) from None


def _refuse_swallowed_rows(origin: Origin, continued: list[str], line: int) -> None:
    """A quoted cell may run over several lines, but not over what look like rows of data."""
    for text in continued:
        inside = split(text.partition('"')[0][:_SNIFFED_CHARACTERS], origin.delimiter)
        if any(map(cells.is_number, inside)):
            raise origin.error(
                line, 'a quote (") opens here and runs over later rows. Close it or remove it.'
            )


def _plain_table(
    origin: Origin, header: Row | None, lines: list[str], first: int, decimal: str | None
) -> Table | None:
    """The fast way, for rows of equal length that hold nothing but numbers."""
    body: Iterator[str] = iter(lines)
    if origin.delimiter == ", " or (decimal == "," and origin.delimiter == ","):
        return None
    if decimal == "," or (decimal is None and origin.delimiter == ";"):
        if any("." in line for line in lines):
            return None
        body = (line.replace(",", ".") for line in lines)
    try:
        values = np.loadtxt(
            body,
            delimiter=None if origin.delimiter == " " else origin.delimiter or ";",
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    numbers = np.arange(first, first + len(lines))
    if len(values) != len(lines):
        numbers = numbers[[bool(line.strip()) for line in lines]]
    if len(values) != len(numbers) or np.isnan(values).any():
        return None
    if not origin.delimiter and values.shape[1] > 1:
        return None
    return Table(origin, header, numbers, np.full(len(values), values.shape[1]), values.ravel())
