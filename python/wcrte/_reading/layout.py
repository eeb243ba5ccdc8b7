"""Whether the cells of a file are a list of times or columns, and the names of those."""

from typing import NamedTuple

import numpy as np

from wcrte._reading import vocabulary
from wcrte._reading.candidates import Candidate, rises
from wcrte._reading.columns import Column
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table

_MOST_COLUMNS = 16_384


class Columns(NamedTuple):
    """With the line of their header, or else of their first row."""

    columns: list[Column]
    line: int | None


def columns_down(table: Table, options: ReadOptions) -> Columns:
    if options.layout == "list":
        return Columns([table.all_cells()], int(table.lines[0]))
    names = _column_names(table)
    by_columns = (
        options.layout == "column" or options.columns or options.group or options.ignore_columns
    )
    if not by_columns and sum(map(bool, names)) < 2 and "" not in names[:1] and _is_list(table):
        return Columns([table.all_cells()], int(table.lines[0]))
    _require_alignment(table, names)
    columns = [
        table.column(place, names[place] if place < len(names) else "")
        for place in range(max(table.width, len(names)))
    ]
    return Columns(columns, table.header.line if table.header and names[1:] else table.lines[0])


def _is_known(name: str) -> bool:
    return bool(vocabulary.role(name) or vocabulary.end(name) or vocabulary.time_rank(name))


def _column_names(table: Table) -> list[str]:
    if table.header is None:
        return []
    names = table.header.cells
    if len(names) == table.width - 1 and table.widths.min() == table.width:
        # R's write.table leaves the row names without a name of their own.
        first = Candidate(table.column(0))
        distinct = len(set(first.values.tolist())) == len(first.values)
        if first.counts_rows or not first.is_numeric:
            return ["", *names]
        if first.is_whole and distinct and len(names) > 1 and table.origin.delimiter == " ":
            return ["", *names] if all(map(_is_known, names)) else []
    has_roles = len(set(map(vocabulary.heading, names)) - {None, "label"}) > 1
    is_title = len(names) == 1 < table.width or (
        table.origin.delimiter == " " and len(names) != table.width and not has_roles
    )
    return [] if is_title else names


def _is_list(table: Table) -> bool:
    """Several times to a line: one line, lines of unequal length, or times in rising order."""
    if len(table.lines) == 1 or table.width == 1:
        return table.width > 1
    if table.widths[0] < 2:
        return False
    columns = [Candidate(table.column(place)) for place in range(min(table.width, 50))]
    filled = [column for column in columns if len(column.values)]
    if len(filled) < 2 or not all(column.is_numeric for column in filled):
        return False
    if any(c.is_whole and len(c.values) > 1 and np.nanmin(c.values) < 2 for c in filled[1:]):
        return False
    if filled[0].counts_rows and not rises(Candidate(table.all_cells()).values):
        return False
    telling = 2 if len(filled) == 2 else 4  # so many whole numbers in a column are no accident
    mixed = len({column.is_whole for column in filled if len(column.values) >= telling}) > 1
    ragged = table.widths[0] >= 3 and table.widths.min() < table.width
    rising = rises(Candidate(table.all_cells()).values) or (
        len(filled) > 2 and rises(np.concatenate([column.values for column in filled]))
    )
    return bool(ragged or rising) and not mixed


def _require_alignment(table: Table, names: list[str]) -> None:
    spaced, width = table.origin.delimiter == " ", len(names) or int(table.widths[0])
    if table.width > _MOST_COLUMNS:
        width = _MOST_COLUMNS
    elif not names and not spaced and table.origin.delimiter != ",":
        return
    if table.origin.line_word == "row":
        return  # a sheet's cells cannot slip into the next column
    wrong = table.widths != width if spaced else table.widths > width
    if wrong.any():
        index = wrong.argmax()
        mend = ' If every number is a time, give `layout="list"`.' if not names else ""
        if table.origin.delimiter == ",":
            mend = " A number with a comma in it needs quotes, or another `delimiter`." + mend
        raise table.origin.error(
            table.lines[index],
            f"there are {table.widths[index]} cell(s) for {width} column(s). Correct the line, or "
            f"if it is not data, give `ignore_lines={table.lines[index]}`.{mend}",
        )
