"""Which cells are times, and which are status or removals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._reading import cells
from wcrte._reading.numbers import glance
from wcrte._reading.options import ReadOptions
from wcrte._reading.status import holds_status_words
from wcrte._reading.table import Column, Table
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_MOST_COLUMNS = 16_384
_SUMMARIES = frozenset(("total", "totals", "sum", "mean", "average", "median", "grandtotal"))


@dataclass(frozen=True)
class Chosen:
    time: Column
    status: Column | None = None
    removals: Column | None = None


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A column, with what its name and its first cells suggest."""

    column: Column

    @cached_property
    def values(self) -> Floats:
        return glance(self.column)

    @cached_property
    def role(self) -> str | None:
        return cells.role(self.column.name)

    @property
    def is_numeric(self) -> bool:
        return bool(2 * np.isfinite(self.values).sum() >= max(len(self.values), 1))

    @property
    def is_whole(self) -> bool:
        known = self.values[np.isfinite(self.values)]
        return self.is_numeric and bool(np.all((known >= 0) & (known == np.floor(known))))

    @property
    def counts_rows(self) -> bool:
        values = self.values
        starts = len(values) > 1 and (values[0] == 1 or (values[0] == 0 and len(values) > 3))
        return bool(starts and np.all(values[1:] == values[:-1] + 1))

    @property
    def is_binary(self) -> bool:
        return set(self.values.tolist()) == {0, 1}

    @property
    def is_counts(self) -> bool:
        """Whole numbers that cannot be a status of 0 and 1, or of 1 and 2."""
        return self.is_whole and bool(np.nanmin(self.values) == 0 and np.nanmax(self.values) > 1)


def choose_columns(table: Table, options: ReadOptions) -> Chosen:
    if options.layout == "list":
        return Chosen(table.all_cells())
    names = _column_names(table)
    by_columns = options.layout == "column" or any(
        choice is not None for choice in (options.time, options.status, options.removals)
    )
    if not by_columns and sum(map(bool, names)) < 2 and "" not in names[:1] and _is_list(table):
        return Chosen(table.all_cells())
    _require_alignment(table, names)
    candidates = [
        _Candidate(table.column(place, names[place] if place < len(names) else ""))
        for place in range(max(table.width, len(names)))
    ]
    chosen = _choose(candidates, table, options, has_header=len(names) > 1)
    _refuse_summaries(candidates, chosen.time)
    return chosen


def _column_names(table: Table) -> list[str]:
    if table.header is None:
        return []
    names = table.header.cells
    if len(names) == table.width - 1 and table.widths.min() == table.width:
        # R's write.table leaves the row names without a name of their own.
        first = _Candidate(table.column(0))
        distinct = len(set(first.values.tolist())) == len(first.values)
        if first.counts_rows or not first.is_numeric:
            return ["", *names]
        if first.is_whole and distinct and len(names) > 1 and table.origin.delimiter == " ":
            return ["", *names] if all(map(cells.role, names)) else []
    has_roles = len(set(map(cells.role, names)) - {None, "label"}) > 1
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
    columns = [_Candidate(table.column(place)) for place in range(min(table.width, 50))]
    filled = [column for column in columns if len(column.values)]
    if len(filled) < 2 or not all(column.is_numeric for column in filled):
        return False
    if any(c.is_whole and len(c.values) > 1 and np.nanmin(c.values) < 2 for c in filled[1:]):
        return False
    if filled[0].counts_rows and not _rises(glance(table.all_cells())):
        return False
    telling = 2 if len(filled) == 2 else 4  # so many whole numbers in a column are no accident
    mixed = len({column.is_whole for column in filled if len(column.values) >= telling}) > 1
    ragged = table.widths[0] >= 3 and table.widths.min() < table.width
    rising = _rises(glance(table.all_cells())) or (
        len(filled) > 2 and _rises(np.concatenate([column.values for column in filled]))
    )
    return bool(ragged or rising) and not mixed


def _rises(values: Floats) -> bool:
    return not np.any(values[1:] < values[:-1])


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


def _choose(
    columns: list[_Candidate], table: Table, options: ReadOptions, has_header: bool
) -> Chosen:
    line = table.header.line if table.header and has_header else table.lines[0]
    asked = {
        argument: _find(columns, argument, choice, table, line)
        for argument in ("time", "status", "removals")
        if (choice := getattr(options, argument)) is not None
    }
    if len(set(asked.values())) < len(asked):
        raise InputError(f"`time` and `{list(asked)[-1]}` name the same column.")
    free = [c for c in columns if c not in asked.values() and (c.role or len(c.values))]
    if len(free) + len(asked) > 1 and has_header and free and not free[0].column.name:
        free = free[free[0].column.place == 0 :]  # the row names of R or pandas
    time = asked.get("time") or _time_column(free, table, line, has_header)
    others = [c for c in free if c is not time and (c.role not in ("time", "label") or c.is_binary)]
    if "status" in asked or "removals" in asked or options.layout == "column":
        status, removals = asked.get("status"), asked.get("removals")
    else:
        status, removals = _censoring_column(others, time, table, line, has_header)
    if options.failure is not None and status is None:
        raise InputError(
            "`failure` is given, but there is no status column; name it with `status`."
        )
    return Chosen(
        time.column, status.column if status else None, removals.column if removals else None
    )


def _find(
    columns: list[_Candidate], argument: str, choice: str | int, table: Table, line: int
) -> _Candidate:
    if isinstance(choice, str):
        for spelling in (str.strip, cells.squeezed, cells.bare):
            found = [c for c in columns if spelling(c.column.name) == spelling(choice) != ""]
            if len(found) > 1:
                raise table.origin.error(
                    line, f"several columns are named {shown(choice)}; give `{argument}` a number."
                )
            if found:
                return found[0]
    if str(choice).isdecimal() and len(str(choice)) < 9 and 1 <= int(choice) <= len(columns):
        return columns[int(choice) - 1]
    raise table.origin.error(
        line, f"`{argument}` is {shown(choice)}, but the columns are {_listed(columns)}."
    )


def _listed(columns: list[_Candidate]) -> str:
    labels = [candidate.column.label.removeprefix("column ") for candidate in columns[:12]]
    return ", ".join(labels) + (", ..." if len(columns) > 12 else "")


def _time_column(free: list[_Candidate], table: Table, line: int, has_header: bool) -> _Candidate:
    named = [c for c in free if c.role == "time"]
    named = [c for c in named if c.is_numeric] or named
    exact = [c for c in named if cells.bare(c.column.name) == "time"]
    numeric = [c for c in free if c.is_numeric and c.role is None]
    uncounted = [c for c in numeric if not c.counts_rows]
    # Beside whole numbers, 1, 2, 3 could be the times rather than the rows' numbers.
    if any(not c.is_whole or (has_header and np.nanmin(c.values) > 0) for c in uncounted):
        numeric = uncounted
    for group in (exact, named or numeric, free):
        if len(group) == 1 and (group is not free or len(named or numeric) < 2):
            return group[0]
    if not named and len(numeric) == 2 and not numeric[0].counts_rows:
        first, second = numeric
        if second.is_whole and np.nanmin(second.values) <= 1 and not first.is_counts:
            return first
    if not (named or numeric):
        raise table.origin.error(line, "no column holds times; name one with `time`.")
    raise table.origin.error(
        line,
        f"the columns {_listed(named or numeric)} could each be the times. Choose one, as in "
        f'{(named or numeric)[0].column.choice("time")}, or give `layout="list"` if every number '
        "is a time.",
    )


def _censoring_column(
    others: list[_Candidate], time: _Candidate, table: Table, line: int, has_header: bool
) -> tuple[_Candidate | None, _Candidate | None]:
    """(status, removals). A column that might be either is never passed over."""
    status = [c for c in others if c.role in ("status", "censored")]
    removals = [c for c in others if c.role == "removals" or (c.role == "removed" and c.is_counts)]
    if len(status + removals) > 1:
        raise table.origin.error(
            line,
            f"the columns {_listed(status + removals)} each describe censoring. Choose one with "
            "`status` or `removals`.",
        )
    if status or removals:
        return (status[0], None) if status else (None, removals[0])
    suspects = [
        c for c in others if (c.is_whole and not c.counts_rows) or holds_status_words(c.column)
    ]
    if not suspects:
        return None, None
    suspect = suspects[0]
    if not has_header and len(suspects) == 1 and suspect.is_counts and _rises(time.values):
        return None, suspect
    column, mends = suspect.column, []
    if not suspect.is_whole or len(np.unique(suspect.values[np.isfinite(suspect.values)])) <= 2:
        mends.append(f"{column.choice('status')} if it tells failures from withdrawals")
    if suspect.is_whole:
        mends.append(f"{column.choice('removals')} if it counts the units withdrawn at a failure")
    raise table.origin.error(
        line,
        f"{column.label} could describe censoring. Give {', '.join(mends)}, or "
        '`layout="column"` to ignore it.',
    )


def _refuse_summaries(columns: list[_Candidate], time: Column) -> None:
    for column in (c.column for c in columns if c.column.is_text and c.column is not time):
        rows = len(column.cells)
        for index in range(max(rows - 10, 1), rows):
            text = column.text(index)
            if cells.squeezed(text) in _SUMMARIES and text not in column.cells[:index]:
                raise column.error(
                    index,
                    f"{shown(text)} marks a summary rather than a unit. Leave it out with "
                    f"`ignore_lines={column.lines[index]}`.",
                )
