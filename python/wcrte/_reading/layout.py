"""Where a file's title ends, which row or column holds the names, and whether it is a list."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column, Origin, rises
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._utils.arrays import Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

HEAD_ROWS = 200
_TWO_WORDS = ("failuretime", "failuretimes", "breakdowntime", "breakdowntimes", "survivaltimes")
_MOST_QUOTED = 4
_MOST_COLUMNS = 16_384


class Row(NamedTuple):
    line: int
    cells: list[str]


def trimmed(cells: list[str]) -> list[str]:
    """Without spaces around the cells, or empty cells at the end."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


@dataclass(frozen=True)
class Grid:
    """The rows below the header, end to end in `cells`."""

    origin: Origin
    header: Row | None
    lines: Integers
    widths: Integers
    cells: NDArray[Any]

    @classmethod
    def of(cls, origin: Origin, header: Row | None, rows: Any) -> "Grid":
        lines, widths, cells = [], [], []
        for line, row in rows:
            lines.append(line)
            widths.append(len(row))
            cells += row
        return cls(origin, header, np.array(lines), np.array(widths), np.array(cells, dtype=object))

    @cached_property
    def width(self) -> int:
        return int(self.widths.max())

    @cached_property
    def _starts(self) -> Integers:
        return np.cumsum(self.widths) - self.widths

    def column(self, place: int, name: str = "") -> Column:
        present = self.widths > place
        if self.widths.min() == self.width > place:
            cells = self.cells[place :: self.width]
        else:
            cells = np.full(len(self.lines), "", dtype=object)
            cells[present] = self.cells[self._starts[present] + place]
        return Column(self.origin, self.lines, cells, name, place)

    def all_cells(self) -> Column:
        """In reading order, without the empty ones."""
        filled = self.cells != "" if self.cells.dtype == object else slice(None)
        return Column(self.origin, np.repeat(self.lines, self.widths)[filled], self.cells[filled])


def find_header(rows: list[Row], origin: Origin, options: ReadOptions) -> tuple[Row | None, int]:
    """The header, if there is one, and the line of the first row of data.

    A row that may be spoilt data counts as data, so that it is refused rather than skipped.
    """
    spaced = origin.delimiter == " "
    # Beside numbers, a date is more often part of a title.
    last = [cell for row in rows[-2:] for cell in row.cells]
    has_dates = any(map(cells.is_date_or_duration, last))
    is_dated = has_dates and not any(map(_is_value, last))
    is_value = cells.is_date_or_duration if is_dated else _is_value
    patterns = [tuple(map(is_value, row.cells)) for row in rows]
    counts = Counter(pattern for pattern in reversed(patterns) if any(pattern))
    usual = counts.most_common(1)[0][0] if counts else None
    first_clean = next(
        (
            index
            for index, pattern in enumerate(patterns)
            if pattern == usual or (pattern[0] and 2 * sum(pattern) > len(pattern))
        ),
        len(rows),
    )
    named = [
        index
        for index in range(first_clean)
        if not any(patterns[index])
        and _names_times(rows[index], options, has_dates)
        and not _is_title(rows, index, first_clean, len(usual or ()))
    ]
    if named:
        start = max(i for i in named if i == named[0] or not _holds_units(rows[i])) + 1
    else:
        place = usual.index(True) if usual else 0
        start = next(
            (
                i
                for i in range(first_clean)
                if _may_be_data(rows[i].cells, spaced, place) or (is_dated and any(patterns[i]))
            ),
            first_clean,
        )
        if (
            start > 1
            and rows[start - 1].line == rows[start - 2].line + 1
            and _holds_units(rows[start - 1])
        ):
            start -= 1
    header = rows[start - 1] if start else None
    if header is not None and start < len(rows) and _holds_units(rows[start]):
        start += 1
    if start == len(rows):
        where = f" in its first {HEAD_ROWS} rows" if len(rows) == HEAD_ROWS else ""
        raise InputError(f"{origin.name} has no numbers{where}; at least 2 lifetimes are needed.")
    return (_rejoined(header) if header and spaced else header), rows[start].line


def _is_value(cell: str) -> bool:
    bound = cells.BOUND.fullmatch(cell)
    return cells.is_number(bound[2] if bound else cell)


def _names_times(row: Row, options: ReadOptions, has_dates: bool = True) -> bool:
    asked = set(map(vocabulary.squeezed, options.named_columns)) - {""}
    has_entry = "entry" in map(vocabulary.listed_role, row.cells)
    if has_entry and any(vocabulary.bare(cell) in vocabulary.EXITS for cell in row.cells):
        return True
    if has_dates and {"start_date", "end_date"} <= set(map(vocabulary.date_end, row.cells)):
        return True
    return any(
        vocabulary.heading(cell) in ("time", "lower") or vocabulary.squeezed(cell) in asked
        for cell in row.cells
    )


def _is_title(rows: list[Row], index: int, first_clean: int, width: int) -> bool:
    """Whether a row that speaks of times stands apart from a header below it."""
    if index + 1 == first_clean or any(map(cells.stands_for_number, rows[index + 1].cells)):
        return False
    row, below = rows[index], rows[index + 1]
    return below.line > row.line + 1 or len(row.cells) != len(below.cells) == width


def _may_be_data(row: list[str], spaced: bool, place: int) -> bool:
    """`place` is that of the first column of numbers. Elsewhere, ND may name a column of flags."""
    if any(map(cells.is_nondetect, row[place : place + 1])):
        return True
    if not spaced:
        return any(cells.stands_for_number(cell) and not cells.is_nondetect(cell) for cell in row)
    return (
        cells.stands_for_number(row[0])
        or cells.stands_for_number(" ".join(row[:2]))
        or any(cells.is_number(a) and cells.is_number(b) for a, b in pairwise(row))
    )


def _holds_units(row: Row) -> bool:
    """A dash stands for "no unit" beside others, but alone it is a missing time."""
    units = (cells.is_unit(cell) or cell in ("", "-") for cell in row.cells)
    return row.cells not in ([""], ["-"]) and all(units)


def _rejoined(header: Row) -> Row:
    """Undo the split at blanks in "Failure times" and "time (min)"."""
    names: list[str] = []
    for cell in header.cells:
        if names and (
            cells.is_bracketed(cell) or vocabulary.squeezed(names[-1] + cell) in _TWO_WORDS
        ):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return Row(header.line, names)


def table_down(grid: Grid, head: list[Row], options: ReadOptions) -> Table:
    """`head` holds the file's first rows."""
    table = _columns_or_list(grid, options)
    above = [row for row in head if row.line < grid.lines[0]]
    if grid.header is None or not any(column.name for column in table.columns):
        return _with_titles(table, above)
    line, names = grid.header
    for row in (row for row in above if row.line > line):
        for column, cell in zip(table.columns, row.cells, strict=False):
            column.subtitle = cell
    before = next((row for row in above if row.line == line - 1), None)
    is_known = _names_times(grid.header, options) or all(map(vocabulary.is_known, names))
    # Two lines of the same form may be a title and a header, or a header and a spoilt row.
    if before and len(before.cells) == len(names) and not is_known:
        table.warnings.append(
            f"The columns are taken to be named by {_quoted(grid.header, grid.origin)}. If that is "
            f"data, correct it; otherwise {grid.origin.giving('ignore_lines', line - 1)}."
        )
    return _with_titles(table, [row for row in above if row.line != line])


def _with_titles(table: Table, rows: list[Row]) -> Table:
    if rows:
        quoted = [_quoted(row, table.origin) for row in rows[:_MOST_QUOTED]]
        quoted += [f"{len(rows) - _MOST_QUOTED} more"] * (len(rows) > _MOST_QUOTED)
        table.notes.append(f"Taken as a title or units, and not as data: {joined(quoted)}.")
    return table


def _quoted(row: Row, origin: Origin) -> str:
    texts = [" ".join(row.cells)] if origin.delimiter == " " else list(filter(None, row.cells))
    quoted = [*map(shown, texts[:_MOST_QUOTED]), *["..."] * (len(texts) > _MOST_QUOTED)]
    return f"{origin.line_word} {row.line} ({', '.join(quoted)})"


def _columns_or_list(grid: Grid, options: ReadOptions) -> Table:
    if options.layout == "list":
        return Table([grid.all_cells()], int(grid.lines[0]))
    names = _column_names(grid)
    by_columns = (
        options.layout == "column" or options.columns or options.group or options.ignore_columns
    )
    if not by_columns and sum(map(bool, names)) < 2 and "" not in names[:1] and _is_list(grid):
        return Table([grid.all_cells()], int(grid.lines[0]))
    _require_alignment(grid, names)
    columns = [
        grid.column(place, names[place] if place < len(names) else "")
        for place in range(max(grid.width, len(names)))
    ]
    return Table(columns, grid.header.line if grid.header and names[1:] else grid.lines[0])


def _column_names(grid: Grid) -> list[str]:
    if grid.header is None:
        return []
    names = grid.header.cells
    if len(names) == grid.width - 1 and grid.widths.min() == grid.width:
        # R's write.table leaves the row names without a name of their own.
        first = grid.column(0)
        distinct = len(set(first.values.tolist())) == len(first.values)
        if first.counts_rows or not first.is_numeric:
            return ["", *names]
        if first.is_whole and distinct and len(names) > 1 and grid.origin.delimiter == " ":
            return ["", *names] if all(map(vocabulary.is_known, names)) else []
    has_roles = len(set(map(vocabulary.heading, names)) - {None, "label"}) > 1
    is_title = len(names) == 1 < grid.width or (
        grid.origin.delimiter == " " and len(names) != grid.width and not has_roles
    )
    return [] if is_title else names


def _is_list(grid: Grid) -> bool:
    """Several times to a line: one line, lines of unequal length, or times in rising order."""
    if len(grid.lines) == 1 or grid.width == 1:
        return grid.width > 1
    if grid.widths[0] < 2:
        return False
    columns = [grid.column(place) for place in range(min(grid.width, 50))]
    filled = [column for column in columns if len(column.values)]
    if len(filled) < 2 or not all(column.is_numeric for column in filled):
        return False
    if any(c.is_whole and len(c.values) > 1 and np.nanmin(c.values) < 2 for c in filled[1:]):
        return False
    if filled[0].counts_rows and not rises(grid.all_cells().values):
        return False
    telling = 2 if len(filled) == 2 else 4  # so many whole numbers in a column are no accident
    mixed = len({column.is_whole for column in filled if len(column.values) >= telling}) > 1
    ragged = grid.widths[0] >= 3 and grid.widths.min() < grid.width
    rising = rises(grid.all_cells().values) or (
        len(filled) > 2 and rises(np.concatenate([column.values for column in filled]))
    )
    return bool(ragged or rising) and not mixed


def _require_alignment(grid: Grid, names: list[str]) -> None:
    spaced, width = grid.origin.delimiter == " ", len(names) or int(grid.widths[0])
    if grid.width > _MOST_COLUMNS:
        width = _MOST_COLUMNS
    elif not names and not spaced and grid.origin.delimiter != ",":
        return
    if grid.origin.line_word == "row":
        return  # a sheet's cells cannot slip into the next column
    wrong = grid.widths != width if spaced else grid.widths > width
    if wrong.any():
        index = wrong.argmax()
        mend = ' If every number is a time, give `layout="list"`.' if not names else ""
        if grid.origin.delimiter == ",":
            mend = " A number with a comma in it needs quotes, or another `delimiter`." + mend
        raise grid.origin.error(
            grid.lines[index],
            f"there are {grid.widths[index]} cell(s) for {width} column(s). Correct the line, or "
            f"if it is not data, give `ignore_lines={grid.lines[index]}`.{mend}",
        )


def is_across(origin: Origin, rows: list[Row], options: ReadOptions) -> bool:
    """Whether every row has a name, one says that it holds times, and no row is a header."""
    by_number = any(str(key).isdecimal() for key in options.columns.values())
    if by_number or options.layout == "list" or len(rows) >= HEAD_ROWS:
        return False
    body = _body(origin, rows)
    names = [row.cells[0] for row in body]
    if not body or not all(names) or any(map(cells.stands_for_number, names)):
        return False
    is_numbered = vocabulary.role(names[0]) == "label" and body[0].cells[1:4] == ["1", "2", "3"]
    above = [row for row in rows if row.line <= body[0].line]
    if origin.delimiter == " ":
        above = [row for row in above[:-1] if len(row.cells) == len(body[0].cells)] + body[:1]
    if not is_numbered and any(_is_name(cell) for row in above for cell in row.cells[1:]):
        return False
    if len(set(names)) < len(names) and not is_numbered and len(body[0].cells) < 6:
        return False  # the labels of groups, such as T and C
    return is_numbered or any(_is_time_name(row.cells[0]) and _holds_numbers(row) for row in body)


def table_across(origin: Origin, rows: list[Row]) -> Table:
    """A long table is printed in blocks, so rows of the same name are joined."""
    origin = replace(origin, is_across=True)
    texts: dict[str, list[str]] = {}
    lines: dict[str, list[int]] = {}
    body = _body(origin, rows)
    for line, (name, *rest) in body:
        texts.setdefault(name, []).extend(rest)
        lines.setdefault(name, []).extend([line] * len(rest))
    longest = max(texts, key=lambda name: len(texts[name]))
    for name, found in texts.items():
        if (lack := len(texts[longest]) - len(found)) > 0:
            # The last upper end is often empty, but between blanks a gap would shift the rest.
            if vocabulary.heading(name) != "upper" or lack > 1 or origin.delimiter == " ":
                raise origin.error(
                    max(lines[name], default=rows[-1].line),
                    f"this table runs across the page, but the row has {len(found)} value(s) "
                    f"where another has {len(texts[longest])}. Write NA for a missing one.",
                )
            found += [""] * lack
            lines[name] += lines[name][-1:] * lack
    columns = [
        Column(origin, np.array(lines[name]), np.array(found, dtype=object), name, place)
        for place, (name, found) in enumerate(texts.items())
    ]
    return _with_titles(Table(columns), rows[: len(rows) - len(body)])


def _body(origin: Origin, rows: list[Row]) -> list[Row]:
    """Without the title: from the first row of numbers, or a row of statuses just above it."""
    if origin.delimiter == " ":
        rows = list(map(_with_whole_name, rows))
    start = next((index for index, row in enumerate(rows) if _holds_numbers(row)), len(rows))
    while 0 < start < len(rows) and len(rows[start - 1].cells) == len(rows[start].cells):
        if origin.delimiter == " " and vocabulary.listed_role(rows[start - 1].cells[0]) not in (
            "status",
            "mode",
            "label",
        ):
            break
        start -= 1
    return rows[start:]


def _with_whole_name(row: Row) -> Row:
    """Undo the split at blanks in "Failure time 0.19 0.78"."""
    first = next((i for i, cell in enumerate(row.cells) if cells.stands_for_number(cell)), 0)
    joined = Row(row.line, [" ".join(row.cells[:first]), *row.cells[first:]])
    return joined if first > 1 and _holds_numbers(joined) else row


def _holds_numbers(row: Row) -> bool:
    rest = row.cells[1:]
    return len(rest) > 1 and 2 * sum(map(cells.stands_for_number, rest)) > len(rest)


def _is_time_name(name: str) -> bool:
    return vocabulary.time_rank(name) is not None or vocabulary.heading(name) == "lower"


def _is_name(cell: str) -> bool:
    is_code = vocabulary.code(cell) in vocabulary.WORDS or len(cell) == 1
    return not is_code and (vocabulary.heading(cell) is not None or _is_time_name(cell))
