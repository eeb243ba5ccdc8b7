"""From lines of text to rows of cells: the delimiter, quotes, and what is not data."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from wcrte._reading import cells, loading, vocabulary
from wcrte._reading.columns import Origin
from wcrte._reading.layout import (
    HEAD_ROWS,
    Grid,
    Row,
    find_header,
    is_across,
    table_across,
    table_down,
    trimmed,
)
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_SNIFFED_CHARACTERS = 4000
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"])"?[,;\s]*', re.IGNORECASE)
# A comment, a code fence, or the rule of a typed grid. Three dashes alone are a missing value.
_DECORATION = re.compile(r"(?!\s*---\s*$)\s*(# .*|#|(```|~~~)\w*|[|:+ ]*[-=_]{3}[-=_|:+ ]*)\s*")
_PRINTED_INDEX = re.compile(r"^\s*\[[0-9]+\]\s+")
_OPENING = re.compile(r"^\s*(\w+\s*(=|<-)\s*)?(c\(|[\[({])(?=\s*[0-9.])")
_NEVER_IN_NUMBERS = ("\t", ";", "|")
_UNUSED = "\x1f"
_STARTS_WITH_DIGIT = re.compile(rf'\s*"?({cells.SIGN.pattern}|[+-])?[.,]?[0-9]')
_MOSTLY = 0.8


def text_table(name: str, lines: list[str], options: ReadOptions) -> Table:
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
        delimiter = _find_delimiter(name, list(islice(filled, HEAD_ROWS)), options)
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
        return table_across(origin, rows)
    header, first = find_header(head, origin, options)
    del lines[: first - 1]
    # As numbers, the labels 1.1 and 1.10 would be one group.
    grid = None if options.group else _plain_grid(origin, header, lines, first, options.decimal)
    grid = grid or Grid.of(origin, header, _rows(origin, lines, first))
    lines.clear()
    return table_down(grid, head, options)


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
    records = _reader(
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
        inside = _split(text.partition('"')[0][:_SNIFFED_CHARACTERS], origin.delimiter)
        if any(map(cells.is_number, inside)):
            raise origin.error(
                line, 'a quote (") opens here and runs over later rows. Close it or remove it.'
            )


def _plain_grid(
    origin: Origin, header: Row | None, lines: list[str], first: int, decimal: str | None
) -> Grid | None:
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
    return Grid(origin, header, numbers, np.full(len(values), values.shape[1]), values.ravel())


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    """A CSV reader, which also knows the delimiters "" (none), " " (blanks) and ", "."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    elif delimiter == ", ":
        lines, delimiter = (re.sub(r",(\s|$)", _UNUSED, line) for line in lines), ""
    return csv.reader(lines, delimiter=delimiter or _UNUSED, skipinitialspace=True)


def _split(line: str, delimiter: str) -> list[str]:
    return trimmed(next(_reader([line], delimiter), []))


def _find_delimiter(name: str, head: list[tuple[int, str]], options: ReadOptions) -> str:
    """From the first lines, with their numbers."""
    with_digits = [(line, text) for line, text in head if re.search("[0-9]", text)]
    # Titles come first, so the later half is data whatever it starts with.
    data = [
        (line, text)
        for index, (line, text) in enumerate(with_digits)
        if _STARTS_WITH_DIGIT.match(text) or index >= len(with_digits) // 2
    ]
    if not data:
        return ""
    above = [text for line, text in head if line < data[0][0]]
    best = _best_delimiter([text for _, text in data], above)
    if best in (",", " ") and not (options.columns.keys() - {"time"} or options.group):
        return _unless_in_numbers(
            Origin(name), best, data, above[-1] if above else "", options.decimal
        )
    return best


def _best_delimiter(data: list[str], above: list[str]) -> str:
    found, clean = {}, []
    for delimiter in ("", *_NEVER_IN_NUMBERS, ",", " "):
        parts = [cell for text in data for cell in _split(text, delimiter) if cell]
        if delimiter and not any(delimiter in text for text in data + above[-1:]):
            continue
        found[delimiter] = sum(map(cells.is_date_or_duration, parts))
        if delimiter in ("", ","):
            parts = [cell.replace(" ", "_") for cell in parts]  # those blanks may be delimiters
        found[delimiter] += sum(cells.is_number(cells.unmarked(cell)) for cell in parts)
        if found[delimiter] >= _MOSTLY * len(parts):
            clean.append(delimiter)
    for delimiter in (*_NEVER_IN_NUMBERS, ","):
        if above and _names_two_roles(above[-1], delimiter):
            return delimiter
    for delimiter in _NEVER_IN_NUMBERS:
        if delimiter in clean and any(delimiter in text for text in data):
            return delimiter
    # Blanks come last, since they also split the words of a remark.
    marked = [key for key, count in found.items() if key != " " and count >= len(data) / 2]
    return max(clean or marked or found, key=found.__getitem__)


def _names_two_roles(header: str, delimiter: str) -> bool:
    return len({vocabulary.heading(cell) for cell in _split(header, delimiter)} - {None}) > 1


def _unless_in_numbers(
    origin: Origin, delimiter: str, data: list[tuple[int, str]], header: str, decimal: str | None
) -> str:
    """A comma or a blank may stand inside numbers rather than between them."""
    names = _split(header, delimiter)
    if _names_two_roles(header, delimiter) or (len(names) > 1 and re.search(r"\S,\S", header)):
        return delimiter
    for wider in ("", ", ") if delimiter == "," else ("",):
        rows = [
            Row(line, [re.sub(r"\D+$", "", cells.unmarked(cell)) for cell in _split(text, wider)])
            for line, text in data
        ]
        whole = [(row.line, cell) for row in rows for cell in row.cells if cell]
        doubtful = [(line, cell) for line, cell in whole if delimiter in cell]
        marks = ".," if decimal is None else decimal
        if (
            len(whole) < 2
            or not doubtful
            or any('"' in text or text.count(" ") > 1 > len(wider) for _, text in data)
            or not all(any(cells.number(c, m) is not None for m in marks) for _, c in whole)
        ):
            continue
        padded = any(re.search(f"{delimiter}0[0-9]", cell) for _, cell in doubtful)
        numbered = all(cell.startswith(f"{i},") for i, (_, cell) in enumerate(whole, start=1))
        one_name = delimiter == "," and len(names) == 1 and vocabulary.heading(header) == "time"
        if decimal is not None or padded or (one_name and not numbered):
            return wider
        line, cell = doubtful[0]
        readings = [
            f'`decimal="{mark}"` if it is {value:.15g}'
            for mark in ",."
            if (value := cells.number(cell, mark)) is not None
        ]
        word = "space" if delimiter == " " else ","
        raise origin.error(
            line,
            f"{shown(cell)} could be one number or several. Give {', '.join(readings)}, or "
            f'`delimiter="{word}"` if it is several.',
        )
    return delimiter
