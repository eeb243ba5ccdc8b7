"""Columns of durations, and of the dates on which lives began and ended, turned into numbers."""

from dataclasses import replace

import numpy as np

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column, titles
from wcrte._reading.dates import SECONDS, in_unit, read_dates, read_durations, unit_text
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import read_numbers
from wcrte._reading.table import STATUS_ROLES, Table
from wcrte._reading.time_columns import may_be_times
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

_DATES = ("start_date", "end_date")
_TIMES = ("time", "lower", "upper", "entry")
_COUNTS = ("count", "n", "removals", "failures", "survivors", "inspected")
_OF_INTERVALS = (
    "If each failure lies between two dates, write the unit's ages on those dates in columns named "
    "lower and upper."
)


def convert_durations(table: Table, options: ReadOptions) -> None:
    """Unless a unit is asked for, R's durations keep that of the likeliest times."""
    typed = [c for c in table.columns if c.unit]
    typed.sort(key=lambda c: (c not in table.used.values(), c.role != "time", c.time_rank or 0))
    unit = options.time_unit or (typed[0].unit if typed else "days")
    for c in table.columns:
        if not c.is_text:
            if c.unit not in ("", unit):
                c.convert(c.cells * SECONDS[c.unit] / SECONDS[unit], unit)
        elif (c.unit and c in table.unused) or _are_durations(table, c):
            c.convert(_durations(c, unit, options.decimal), unit)


def _durations(column: Column, unit: str, decimal: str | None) -> Floats:
    """Fractions of days are read as numbers, since pandas rounds them and 1.500 may be 1500."""
    matches = map(cells.FRACTIONAL_DAYS.fullmatch, column.cells)
    days = np.array([match[1] if match else "" for match in matches], dtype=object)
    spans = read_durations(replace(column, cells=np.where(days == "", column.cells, "")), unit)
    numbers = read_numbers(replace(column, cells=days), decimal)
    return np.where(days == "", spans, numbers * (SECONDS["days"] / SECONDS[unit]))


def _are_durations(table: Table, column: Column) -> bool:
    """Text is read so only if it is chosen or named as times."""
    if not column.mostly(cells.DURATION.fullmatch):
        return False
    if any(column is table.used.get(part) for part in _TIMES):
        return True
    is_named = vocabulary.role(column.name) in ("time", "entry") or column.end is not None
    is_late = "entry" in table.used or bool(table.having("entry"))
    is_named |= is_late and column.bare_name in vocabulary.EXITS
    if not is_named or column not in table.unused:
        return False
    is_clock = all(cells.CLOCK.fullmatch(t) or cells.is_missing(t) for t in set(column.cells))
    has_numbers = any(c.is_numeric and not c.unit for c in table.having("time"))
    if has_numbers or table.used.keys() & {"time", *_DATES}:
        # Beside other times it may be a time of day, or a condition such as a curing time.
        return not is_clock and len(vocabulary.words(column.name)) == 1
    if is_clock:
        table.warnings.append(
            f"The values in {column.label} are taken as durations. If they are times of day, "
            "write each with its date, in columns named start_date and end_date."
        )
    return True


def check_units(table: Table, options: ReadOptions) -> None:
    """All the times must be in one unit, which a note names if it is ours."""
    used = [c for part in _TIMES if (c := table.used.get(part)) and not c.is_empty]
    durations, plain = [c for c in used if c.unit], [c for c in used if not c.unit]
    if durations and plain:
        raise table.error(
            f"{durations[0].label} holds durations, but {plain[0].label} holds plain numbers, "
            "whose unit is unknown. Write both as durations, or both as numbers in one unit."
        )
    _refuse_mixed_units(table)
    units = {
        unit: c
        for c in plain
        if (unit := vocabulary.as_unit(c.subtitle) or vocabulary.unit(c.name))
    }
    if len(units) > 1:
        raise table.error(
            f"the columns {titles(list(units.values()))} are named as in {joined(list(units))}, "
            "and plain numbers are never converted. Put them in one unit, and name them so."
        )
    if durations:
        named = f" in {joined([c.label for c in used])}" * all(c.name for c in used)
        table.notes.append(f"The durations{named} are read in {unit_text(used[0].unit)}.")
    elif options.time_unit not in (None, "days") and "start_date" not in table.used:
        raise InputError(
            "`time_unit` is for dates and durations, but these times are plain numbers, which are "
            "never converted. Leave it out."
        )


def _refuse_mixed_units(table: Table) -> None:
    """Times such as 90 min and 2 h are split at the blank, and ignoring the units is no cure."""
    time = table.used.get("time")
    for c in table.columns if time else []:
        is_beside = time is not None and not c.name and c.place == time.place + 1
        is_named = c.bare_name in ("unit", "units", "timeunit", "timeunits")
        is_free = c not in [*table.used.values(), *table.groups]
        if not ((is_beside or is_named) and is_free and c.mostly(vocabulary.as_unit)):
            continue
        units = list(filter(None, dict.fromkeys(map(vocabulary.as_unit, dict.fromkeys(c.cells)))))
        if len(units) > 1:
            raise table.error(
                f"{c.label} says that the times are in {joined(units)}, and plain numbers are "
                "never converted. Write them all in one unit, or if the column is something else, "
                "name it so in a header."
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
        for part in _TIMES[:3] if len(dates) > 1 else _TIMES:
            if (c := table.used.get(part)) and c.role == "date":
                advice = _OF_INTERVALS if part in ("lower", "upper") else _advice(table, dates)
                raise table.error(f"{c.label} holds dates, and not ages. {advice}")
        if options.layout != "auto" or not _take_by_name(table, dates):
            return
    _take_lifetimes(table, options)


def _take_by_name(table: Table, dates: list[Column]) -> bool:
    """Only if no column of numbers could be the times instead, or counts the units of a period."""
    numeric = [c for c in table.unused if c.is_numeric and not c.is_binary]
    is_timed = table.used.keys() & {"time", "lower", "upper"}
    if len(dates) < 2 or is_timed or any(c.time_rank is not None or c.end for c in numeric):
        return False
    starts, ends = ([c for c in dates if vocabulary.date_end(c.name) == end] for end in _DATES)
    rivals = [c for c in numeric if may_be_times(c) and not c.counts_rows]
    if rivals and not (starts or ends):
        return False
    if any(vocabulary.heading(c.name) == "lower" for c in dates):
        raise table.error(f"the columns {titles(dates)} hold dates, and not ages. {_OF_INTERVALS}")
    coded = table.having(*STATUS_ROLES, "removed", "weight")
    is_counted = bool(table.used.keys() & {"count", "removals"} or table.having(*_COUNTS))
    is_counted |= any(c.exceeds_one and c.bare_name != "status" for c in coded)
    if rivals or is_counted or len(dates) > 2 or not (starts and ends):
        other = f" If they are in {rivals[0].label}, {rivals[0].taking('time')}." if rivals else ""
        periods = (
            " If each row counts the failures of a period, as in a life table, write the units' "
            "ages at its two ends in columns named lower and upper."
        )
        raise table.error(
            f"the lifetimes may run between dates, in the columns {titles(dates)}. "
            f"{_advice(table, dates)}{other}{periods * is_counted}"
        )
    table.use("start_date", starts[0])
    table.use("end_date", ends[0])
    return True


def _advice(table: Table, dates: list[Column]) -> str:
    passing = "" if table.origin.has_options else "pass the table through `read_sample` and "
    if len(dates) != 2:
        naming = "name the dates on which each life began and ended"
        return f"{(passing + naming).capitalize()} with `start_date` and `end_date`."
    order = {"start_date": 0, None: 1, "end_date": 2}
    start, end = sorted(dates, key=lambda c: order[vocabulary.date_end(c.name)])
    last = replace(end.origin, has_options=True).giving("end_date", end.key).removeprefix("give ")
    way = f"{start.origin.giving('start_date', start.key)} and {last}"
    return f"If each life ran from {start.title} to {end.title}, {way}."


def _take_lifetimes(table: Table, options: ReadOptions) -> None:
    unit = options.time_unit or "days"
    start, end, entry = table.used["start_date"], table.used["end_date"], table.used.get("entry")
    if entry and entry.role != "date":
        raise table.error(
            f"the lifetimes run between dates, so {entry.label} must hold the dates on which "
            "observation began. Or else put the ages at exit in a column named time."
        )
    (began, ended, *entered), note, cautions = read_dates([start, end, *filter(None, [entry])])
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
    if entry and (wrong := np.isnat(entered[0]) & ~np.isnat(began)).any():
        raise entry.error(
            wrong.argmax(),
            f"there is no date in {entry.label}. For a unit that was watched from the start, "
            "write the date on which its life began.",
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
    table.warnings += cautions
