"""The column of ages at entry, and the units that were watched in several spells."""

import numpy as np
import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, share_in_order
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import Records
from wcrte._reading.table import STATUS_ROLES, Table
from wcrte._utils.errors import InputError
from wcrte._utils.messages import phrase, shown

_MOSTLY = 0.9
_WRITTEN = ("time,status,count,entry", "lower,upper,count,entry")
_LEAST_CALENDAR = 1800  # years, serial dates and dates written as 20200105 all lie above it


def take_entry(table: Table, options: ReadOptions) -> None:
    """Take the part "entry" in a few known layouts, and ask about any other truncation."""
    times = table.used.get("time") or table.used["upper"]
    is_surpyval = any(c.bare_name in ("x", "xl", "tl") for c in table.columns)
    found = []
    for c in table.having("entry", "truncation"):
        if c.bare_name == "tr" and not is_surpyval:
            continue
        bounds = set(map(vocabulary.code, pd.unique(c.cells)[:1000]))
        if bounds <= {"", "0", "inf", "-inf", "false", "no"}:
            table.drop(c)
        else:
            found.append(c)
    entries = [c for c in found if c.role == "entry"]
    if "time" in table.used and options.time is None and "start_date" not in table.used:
        for c in [table.used["entry"]] if "entry" in table.used else entries:
            _ask_about_exit(table, c, times)
    entries = [c for c in entries if _may_be_ages(table, c, times)]
    if entries and "entry" not in table.used:
        if len(entries) > 1 or not _is_plain(table, entries[0], times):
            raise _question(table, entries[0])
        table.use("entry", entry := entries[0])
        # R holds every sample in our own layout, and would get the note with each result.
        before = [c.name for c in table.columns[: entry.place][-2:]]
        if not _is_as_written(table, entry) and before != ["time", "status"]:
            table.notes.append(f"The ages at entry are taken from {entry.label}.")
    # Ages, which start at 0 or vary, are asked about before the codes that flag them.
    others = [c for c in found if c.role == "truncation"]
    for c in sorted(others, key=lambda c: c.codes <= set("0123") or not c.is_numeric):
        if "entry" not in table.used or not _flags_entry(c, table.used["entry"]):
            raise _question(table, c)


def _is_as_written(table: Table, entry: Column) -> bool:
    names = [c.name for c in table.columns[: entry.place + 1][-4:]]
    times = table.used.get("time") or table.used["lower"]
    return ",".join(names) in _WRITTEN and times.name == names[0]


def _may_be_ages(table: Table, column: Column, times: Column) -> bool:
    """Otherwise it numbers the rows, or is a calendar's, and is left for a warning."""
    if times.bare_name in vocabulary.EXITS or _is_as_written(table, column):
        return True
    return not column.counts_rows and share_in_order(column, times) > _MOSTLY


def _is_plain(table: Table, entry: Column, times: Column) -> bool:
    """Whether the layout says that both are ages, counted from one origin."""
    if times.bare_name == "exit":
        is_known = entry.bare_name in ("entry", "enter")
    else:
        # Durations need no status to tell them from the numbers of the rows.
        is_backed = bool("status" in table.used or table.having(*STATUS_ROLES) or entry.unit)
        is_time = times.bare_name in ("time", vocabulary.unit(times.name))
        if times.bare_name == "upper":
            is_time = is_backed = True
        is_known = entry.bare_name == "entry" and is_time and is_backed
        is_known &= not entry.may_number_rows
    return _is_as_written(table, entry) or (is_known and entry.least < _LEAST_CALENDAR)


def _ask_about_exit(table: Table, entry: Column, times: Column) -> None:
    """If another column is the sum of the two, the times were counted from entry."""
    for c in table.having(None, "time"):
        ages, spans = c.preview[0], times.preview[0]
        is_sum = np.isclose(ages, entry.preview[0] + spans, rtol=1e-3)
        if is_sum.mean() > _MOSTLY and not np.allclose(ages, spans, rtol=1e-3):
            late = f"{c.taking('time')} and {entry.taking('entry').removeprefix('give ')}"
            plain = f"{times.taking('time')} and {entry.ignoring().removeprefix('give ')}"
            if not table.origin.has_options:
                late, plain = f"drop {times.title}, {late}", entry.ignoring()
            raise table.error(
                f"{c.label} is the sum of {entry.title} and {times.title}. If the lifetimes are "
                f"those ages, of units that entered late, {late}. If they began at entry, {plain}."
            )


def _flags_entry(column: Column, entry: Column) -> bool:
    """Whether it has one code for the units that entered late, and another for the rest."""
    is_late = entry.preview[0] > 0
    codes = column.cells[: len(is_late)]
    is_split = np.array_equal(is_late == is_late[0], codes == codes[0])
    return column.bare_name != "tr" and len(column.codes) == 2 and is_split


def _question(table: Table, column: Column) -> InputError:
    taking = column.taking("entry")
    if column.bare_name == "entry" and not table.origin.has_options:  # renaming would not help
        maker = phrase("Sample.from_status or Sample.from_intervals", r="wcrte_sample()")
        taking = f"pass the columns one by one to {maker}"
    late = (
        "If it is the age at which observation of each unit began, and the times are ages too, "
        f"{taking}. If the times are counted from that age, add it to them first. "
        "If both are read off a calendar or a clock, replace them with their difference. "
    )
    if "start_date" in table.used:
        late = (
            "If it is the age at which observation of each unit began, put the ages at exit in a "
            f"column named time, to be used in place of the dates, and {column.taking('entry')}. "
        )
    is_open = "entry" not in table.used and column.bare_name != "tr"
    return table.error(
        f"{column.label} may say that units were observed only from or up to some age, and leaving "
        f"that out would bias every result. {late * is_open}Right truncation is not supported. "
        f"Only if the column means something else, {column.ignoring()}."
    )


def check_spells(table: Table, records: Records) -> None:
    """One unit's rows must not overlap, and only its last may be a failure."""
    if (unit := table.used.get("unit")) is None or records.entry is None:
        return
    keys = pd.DataFrame(dict(enumerate(key.cells for key in (unit, *table.groups))))
    units = keys.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()
    order = np.lexsort((records.lower, records.entry, units))
    order = order[unit.is_filled[order]]
    before, after = order[:-1], order[1:]
    is_same, has_failed = units[before] == units[after], records.upper[before] < np.inf
    wrong = is_same & (has_failed | (records.entry[after] < records.lower[before]))
    if wrong.any():
        place = wrong.argmax()
        earlier = f"{unit.origin.line_word} {unit.lines[before[place]]}"
        fault = (
            f"has already failed in {earlier}, and repairable systems are not supported: keep "
            "each unit's rows up to its first failure"
            if has_failed[place]
            else f"enters while it is still watched in {earlier}. Correct the rows that overlap"
        )
        raise unit.error(
            after[place],
            f"{shown(unit.text(after[place]))} in {unit.label} {fault}. Only if the rows are "
            f"separate units, {unit.ignoring()}.",
        )
    table.notes.append(
        f"Rows with the same label in {unit.label} are spells of one unit, and n counts the rows."
    )
