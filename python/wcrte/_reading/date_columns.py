"""Columns of durations, and of the dates on which lives began and ended, turned into numbers."""

from dataclasses import replace

import numpy as np

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column, titles
from wcrte._reading.dates import SECONDS, in_unit, read_dates, read_durations, unit_text
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._reading.time_columns import may_be_times
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

_DATES = ("start_date", "end_date")
_TIMES = ("time", "lower", "upper", "entry")


def convert_durations(table: Table, options: ReadOptions) -> None:
    """Unless a unit is asked for, R's durations keep that of the likeliest times."""
    typed = [c for c in table.columns if c.unit]
    typed.sort(key=lambda c: (c not in table.used.values(), c.role != "time", c.time_rank or 0))
    unit = options.time_unit or (typed[0].unit if typed else "days")
    for c in table.columns:
        if c.unit:
            c.convert(
                c.cells if c.unit == unit else c.cells * SECONDS[c.unit] / SECONDS[unit], unit
            )
        elif c.mostly(cells.DURATION.fullmatch) and _are_durations(table, c):
            c.convert(read_durations(c, unit), unit)


def _are_durations(table: Table, column: Column) -> bool:
    """A column that only accompanies the times stays text, as it may tell when they were taken."""
    is_chosen = any(column is table.used.get(part) for part in _TIMES)
    if not is_chosen and (column not in table.unused or column.role in ("group", "label")):
        return False
    is_named = column.role in ("time", "entry") or column.end is not None
    has_times = table.used.keys() & {"time", "start_date", "end_date"} or any(
        c.role == "time" and c.is_numeric and not c.unit for c in table.unused
    )
    if not is_chosen and has_times and column.role != "entry":
        return False
    if not all(cells.CLOCK.fullmatch(text) or cells.is_missing(text) for text in set(column.cells)):
        return True
    if is_named and not is_chosen:
        table.warnings.append(
            f"The values in {column.label} are taken as durations. If they are times of day, "
            "write each with its date, in columns named start_date and end_date."
        )
    return is_chosen or is_named


def note_durations(table: Table, options: ReadOptions) -> None:
    if used := [c for part in _TIMES if (c := table.used.get(part)) and c.unit]:
        named = f" in {joined([c.label for c in used])}" * all(c.name for c in used)
        table.notes.append(f"The durations{named} are read in {unit_text(used[0].unit)}.")
    elif options.time_unit not in (None, "days") and "start_date" not in table.used:
        raise InputError(
            "`time_unit` is for dates and durations, but these times are plain numbers, which are "
            "never converted. Leave it out."
        )


def take_dates(table: Table, options: ReadOptions) -> None:
    """Take the parts "start_date" and "end_date", and make the part "time" of them."""
    given = [part for part in _DATES if part in table.used]
    dates = table.having("date")
    if len(given) == 1:
        (other,) = set(_DATES) - set(given)
        if len(dates) != 1:
            raise table.error(f"`{given[0]}` is one end of a life; give `{other}` too.")
        table.use(other, dates[0])
    elif not given:
        for c in (c for part in _TIMES if (c := table.used.get(part)) and c.role == "date"):
            if c is not table.used.get("entry") or len(dates) < 2:
                raise table.error(f"{c.label} holds dates, and not ages. {_advice(table, dates)}")
        if options.layout != "auto" or not _take_by_name(table, dates):
            return
    _take_lifetimes(table, options)


def _take_by_name(table: Table, dates: list[Column]) -> bool:
    """Only if no column of numbers could be the times instead."""
    numeric = [c for c in table.unused if c.is_numeric and not c.is_binary]
    is_timed = table.used.keys() & {"time", "lower", "upper"}
    if len(dates) < 2 or is_timed or any(c.role == "time" or c.end for c in numeric):
        return False
    starts, ends = ([c for c in dates if vocabulary.date_end(c.name) == end] for end in _DATES)
    rivals = [c for c in numeric if may_be_times(c) and not c.counts_rows]
    if rivals and not (starts or ends):
        return False
    if rivals or len(dates) > 2 or not (starts and ends):
        other = f" If they are in {rivals[0].label}, {rivals[0].taking('time')}." if rivals else ""
        raise table.error(
            f"the lifetimes may run between dates, in the columns {titles(dates)}. "
            f"{_advice(table, dates)}{other}"
        )
    table.use("start_date", starts[0])
    table.use("end_date", ends[0])
    return True


def _advice(table: Table, dates: list[Column]) -> str:
    if len(dates) != 2:
        naming = "Name the dates on which each life began and ended"
        if table.origin.has_options:
            return f"{naming} with `start_date` and `end_date`."
        return f"{naming} start_date and end_date, and drop the others."
    order = {"start_date": 0, None: 1, "end_date": 2}
    start, end = sorted(dates, key=lambda c: order[vocabulary.date_end(c.name)])
    if table.origin.has_options:
        way = f"{start.taking('start_date')} and {end.taking('end_date').removeprefix('give ')}"
    else:
        way = "name them start_date and end_date, and drop any other column that could be times"
    return f"If each life ran from {start.title} to {end.title}, {way}."


def _take_lifetimes(table: Table, options: ReadOptions) -> None:
    unit = options.time_unit or "days"
    start, end, entry = table.used["start_date"], table.used["end_date"], table.used.get("entry")
    if entry and entry.role != "date":
        raise table.error(
            f"the lifetimes run between dates, so {entry.label} must hold the dates on which "
            "observation began. Or else put the ages at exit in a column named time."
        )
    (began, ended, *entered), note, caution = read_dates([start, end, *filter(None, [entry])])
    if (wrong := np.isnat(ended) & ~np.isnat(began)).any():
        raise end.error(
            wrong.argmax(),
            f"there is no date in {end.label}. If the unit is still running, write the date on "
            "which it was last seen, and mark it as censored in a column named status. Leaving "
            "such units out would bias every result.",
        )
    if (wrong := np.isnat(began)).any() and options.nan_policy == "raise":
        raise start.error(
            wrong.argmax(),
            f'there is no date in {start.label}. Fill it in, or give `nan_policy="omit"` to leave '
            "such rows out.",
        )
    if (wrong := ended < began).any():
        index = wrong.argmax()
        raise end.error(
            index,
            f"the life ends on {shown(end.text(index))}, before its start on "
            f"{shown(start.text(index))}. Correct it, or check `start_date` and `end_date`.",
        )
    table.use("time", replace(end, cells=in_unit(ended - began, unit), name="duration"))
    if entry:  # a unit that began after observation did was watched from age 0
        table.use("entry", replace(entry, cells=np.maximum(in_unit(entered[0] - began, unit), 0)))
    table.columns += [table.used[part] for part in ("time", "entry") if part in table.used]
    said = f"The lifetimes run from {start.title} to {end.title}, in {unit_text(unit)}."
    table.notes += filter(None, [said, note])
    table.warnings += filter(None, [caution])
