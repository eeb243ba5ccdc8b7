"""The column of ages at entry, and the units that were watched in several spells."""

import re

import numpy as np
import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, share_in_order
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import Records
from wcrte._reading.table import Table
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_MOSTLY = 0.9
_SINCE_ENTRY = re.compile("duration|futime|follow|elapsed|exposure|since|study")
# Years, and dates written as 20200105.
_CALENDARS = ((1800, 2100), (18000101, 21001231))


def take_entry(table: Table, options: ReadOptions) -> None:
    """Take the part "entry" if its name leaves no doubt, and ask about any other truncation."""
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
    entries = [c for c in entries if _may_be_ages(c, times)]
    if entries and "entry" not in table.used:
        if len(entries) > 1 or not _is_plain(table, entries[0], times):
            raise _question(table, entries[0])
        table.use("entry", entries[0])
    # Ages, which start at 0 or vary, are asked about before the codes that flag them.
    others = [c for c in found if c.role == "truncation"]
    for c in sorted(others, key=lambda c: c.codes <= set("0123") or not c.is_numeric):
        if "entry" not in table.used or not _flags_entry(c, table.used["entry"]):
            raise _question(table, c)


def _may_be_ages(column: Column, times: Column) -> bool:
    """Otherwise it numbers the rows, or is a calendar's, and is left for a warning."""
    if times.bare_name in vocabulary.EXITS:
        return True
    is_serial = column.counts_rows and (column.place == 0 or column.bare_name != "entry")
    least = 0.5 if column.bare_name in vocabulary.PLAIN_ENTRY else _MOSTLY
    return not is_serial and share_in_order(column, times) > least


def _is_plain(table: Table, entry: Column, times: Column) -> bool:
    """Whether the names say that both are ages, counted from one origin."""
    if [c.name for c in table.columns[entry.place - 1 : entry.place + 1]] == ["count", "entry"]:
        return True  # as a sample is written
    first, last = entry.least, np.nanmax(entry.values)
    return (
        entry.bare_name in vocabulary.PLAIN_ENTRY
        and ("age" in entry.bare_name) == ("age" in times.bare_name)
        and not _SINCE_ENTRY.search(times.bare_name)
        and not any(low <= first and last <= high for low, high in _CALENDARS)
    )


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
    late = (
        "If it is the age at which observation of each unit began, and the times are ages too, "
        f"{column.taking('entry')}. If the times are counted from that age, add it to them first. "
        "If both are read off a calendar or a clock, replace them with their difference. "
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
