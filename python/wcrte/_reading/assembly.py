"""From a table's columns to a sample, or to one for each group."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.censoring_columns import take_censoring
from wcrte._reading.columns import Column
from wcrte._reading.date_columns import check_units, convert_durations, take_dates
from wcrte._reading.late_entry import check_spells, take_entry
from wcrte._reading.left_censoring import (
    drop_echoes,
    sided_status,
    take_signs,
    warn_of_side,
)
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import Records, missing_time, read_ends, read_records
from wcrte._reading.settings import Settings, take_settings
from wcrte._reading.table import Table, drop_empty, note_used, take_requested
from wcrte._reading.time_columns import take_times
from wcrte._reading.unused_columns import refuse_summaries, report_unused
from wcrte._samples.rows import Rows, time_at_fault
from wcrte._samples.sample import Sample, assembled, noted, scheme_of, stated_scheme
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Integers
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import shown, spelled

_DOUBTED_KIND = (
    "The kind in the column of censoring is not used, since rounded times can look progressive by "
    'chance. If a scheme was followed, give `censoring="progressive"`.'
)


def samples_of(table: Table, options: ReadOptions) -> dict[str, Sample]:
    """By the label of their group, which is "" if none is asked for."""
    take_requested(table, options)
    refuse_summaries(table.columns)
    convert_durations(table, options)
    take_dates(table, options)
    take_times(table, options)
    convert_durations(table, options)  # times whose name did not show them
    take_signs(table)
    records, groups, settings = _records(table, options)
    check_spells(table, records)
    samples = {
        label: _sample(table, records[rows], options, stored)
        for (label, rows), stored in zip(groups.items(), settings, strict=True)
    }
    units = sum(sample.n for sample in samples.values())
    # A group may be a single unit, and the file written from it says so by its censoring.
    if units < (1 if "censoring" in table.used else 2):
        counted = "failure time(s)" if records.upper is records.lower else "unit(s)"
        raise InputError(f"{table.origin.name} has {units} {counted}; at least 2 are needed.")
    for label in [label for label, sample in samples.items() if not sample.n]:
        table.warnings.append(f"The group {shown(label)} has no units, and is left out.")
        del samples[label]
    warn_of_side(table, records, options, "random" if options.group else samples[""].censoring)
    # The warnings come only now, so that a refusal has none.
    warned = [warn(text, DataWarning) for text in dict.fromkeys(table.warnings)]
    notes = [*map(spelled, table.notes), *warned]
    for sample in samples.values():
        vars(sample)["notes"] = tuple(dict.fromkeys([*notes, *sample.notes]))
    return samples


def _records(table: Table, options: ReadOptions) -> tuple[Records, dict[str, Any], list[Settings]]:
    """With each group's rows and settings. Rows without a time go first, so they need no status."""
    groups: dict[str, Any] = dict(_groups(table.groups)) if options.group else {"": slice(None)}
    low, high = read_ends(table.used, options)
    times = table.used.get("time") or table.used["lower"]
    missing = np.isnan(low) & ~np.isfinite(high)
    if missing.all():
        if options.nan_policy == "omit":
            raise InputError(f"{table.origin.name} has no row with a time; at least 2 are needed.")
        raise missing_time(times, bool(options.scheme))
    gaps = {c: c.remove_rows(missing) for c in table.columns} if missing.any() else {}
    if gaps and options.group:
        places = np.cumsum(~missing) - 1
        groups = {label: places[rows[~missing[rows]]] for label, rows in groups.items()}
    settings = [Settings()] * len(groups)
    if options.layout == "auto":
        settings = take_settings(table, list(groups.values()), options.decimal)
    _take_other_columns(table, options)
    if gaps:
        removals = gaps[table.used["removals"]] if "removals" in table.used else None
        if removals is not None and not removals.is_empty:
            raise missing_time(gaps[times], True, removals.preview[1].argmax())
        if options.scheme or options.nan_policy == "raise":
            raise missing_time(gaps[times], bool(options.scheme))
        table.notes.append(f"{missing.sum():,} row(s) without a time are left out.")
        low, high = (low[~missing],) * 2 if high is low else (low[~missing], high[~missing])
    if "inspected" in table.used:
        table.notes.append("Each unit is taken to have been inspected once, at its row's time.")
    status = sided_status(table, low, high, options)
    return read_records(table.used, status, low, high, options), groups, settings


def _take_other_columns(table: Table, options: ReadOptions) -> None:
    if options.layout == "auto":
        drop_empty(table)
        drop_echoes(table, options)
        take_entry(table, options)
        take_censoring(table, options)
        report_unused(table)
    note_used(table, options)
    check_units(table, options)
    if "start_date" in table.used and not table.used.keys() & {"status", "removals", "inspected"}:
        table.notes.append("There is no status, so every life is taken to end in a failure.")
    if (entry := table.used.get("entry")) and (options.scheme or "removals" in table.used):
        raise table.error(
            f"{entry.label} says that units entered late, but removals and a `scheme` are for "
            "units that all began together. Give the withdrawn units rows of their own, with a "
            f"status and their ages at entry, or if the column is something else, "
            f"{entry.ignoring()}."
        )
    for part in ("status", "removals", "count") if options.scheme else ("status", "removals"):
        if (own := table.used.get(part)) and (options.scheme or options.censor_mark):
            raise InputError(
                f"{table.origin.name} describes its units in {own.label}. Leave "
                f"`{'scheme' if options.scheme else 'censor_mark'}` out, or {own.ignoring()}."
            )


def _rows(records: Records, scheme: Scheme | None, is_found: bool) -> tuple[Rows, Scheme | None]:
    """With the scheme that is given, or that has a row for each failure and was not just found."""
    lower, upper, counts, removals = records.lower, records.upper, records.counts, records.removals
    entry = records.entry
    if counts is None and removals is not None and len(removals) and not is_found:
        scheme = Scheme(removals)
    if scheme is not None:
        _check_order(records, scheme)
        rows = Rows.of_sorted(
            lower, removals if removals is not None else np.array(scheme.removals)
        )
    elif counts is None and removals is None and entry is None and upper is lower:
        rows = Rows.of_sorted(np.sort(lower))
    else:
        counts = np.ones(len(lower), dtype=np.int64) if counts is None else counts
        if removals is not None:
            lower = np.append(lower, np.where(np.isinf(upper), lower, upper))
            upper = np.append(upper, np.full(len(upper), np.inf))
            counts = np.append(counts, removals)
            entry = None if entry is None else np.tile(entry, 2)
        rows = Rows.of(lower, upper, counts, entry)
    return rows, scheme


def _sample(table: Table, records: Records, options: ReadOptions, stored: Settings) -> Sample:
    """An argument comes before the column of its name."""
    rows, scheme = _rows(records, options.scheme, table.has_found_removals)
    censoring = stored.censoring if options.censoring == "auto" else options.censoring
    resolution = stored.resolution if options.resolution is None else options.resolution
    rounding = stored.rounding if options.rounding == "nearest" else options.rounding
    if censoring not in ("auto", "progressive"):
        scheme = None
    elif stored.unranked:
        scheme = _marked(table, rows, scheme)
    try:
        # Beside rows with a status, a column may hold a kind that was only found.
        if options.censoring != "auto" or records.removals is not None or scheme:
            scheme = scheme or stated_scheme(rows, censoring)
        elif censoring == "progressive" and stored.resolution is None and resolution is not None:
            return noted(assembled(rows, "auto", None, resolution, rounding), _DOUBTED_KIND)
        return assembled(rows, censoring, scheme, resolution, rounding)
    except InputError as error:
        if (fault := time_at_fault(error)) is None:
            raise
        time, is_failure = fault
        here = records.lower == time
        likely = here & (np.isfinite(records.upper) == is_failure)
        raise records.column.error(
            (likely if likely.any() else here).argmax(), str(error)
        ) from None


def _marked(table: Table, rows: Rows, scheme: Scheme | None) -> Scheme | None:
    """The scheme as unranked, unless its removals have been moved or lost since it was marked."""
    if scheme is not None and (of_rows := scheme_of(rows)) == scheme:
        return of_rows
    mark = table.used["unranked"]
    if scheme is not None:
        table.warnings.append(
            f"The mark in {mark.label} is not used, since some removals are not at the last of "
            "their tied failures, so each is taken at the failure in its row. If their ranks are "
            f"unknown, move each to the last of its ties. Otherwise {mark.ignoring()}."
        )
    elif not rows.survivors.size:
        table.warnings.append(
            f"The mark in {mark.label} is not used, since there are no removals. Add them as a "
            f"column, or {mark.ignoring()}."
        )
    return scheme


def _check_order(records: Records, scheme: Scheme) -> None:
    column, times = records.column, records.lower
    if scheme.r != len(times):
        raise InputError(
            f"`scheme` has {scheme.r} entries, but {column.origin.name} has {len(times)} times; "
            "give one removal count for each failure."
        )
    falls = times[1:] < times[:-1]
    if falls.any():
        index = falls.argmax() + 1
        raise column.error(
            index,
            f"the time {column.text(index)} follows {column.text(index - 1)}, but failures with "
            "removals must be in order of time. Sort the times together with their removals.",
        )


def _groups(columns: list[Column]) -> Iterator[tuple[str, Integers]]:
    """Each label with its rows. Labels of several columns name them, as in "volts=200, lot=A"."""
    keys = pd.DataFrame(dict(enumerate(map(_labels, columns))))
    found: dict[Any, Any] = keys.groupby(list(keys), sort=False).indices
    groups = {key if isinstance(key, tuple) else (key,): rows for key, rows in found.items()}
    names = [column.name or column.label for column in columns]
    for key in sorted(groups, key=lambda key: [_natural(label) for label in key]):
        named = map("{}={}".format, names, key)
        yield ", ".join(named if len(key) > 1 else key), groups[key]


def _labels(column: Column) -> Any:
    places, values = pd.factorize(column.cells, use_na_sentinel=False)
    texts = values if column.is_text else [repr(v).removesuffix(".0") for v in values.tolist()]
    return np.array(["NA" if text in ("", "nan") else text for text in texts], dtype=object)[places]


def _natural(label: str) -> tuple[Any, ...]:
    """Numbers by their value, and then text, in which "lot 9" comes before "lot 10"."""
    for mark in ".,":
        if (number := cells.number(label, mark)) is not None:
            return 0, number, label
    parts = re.split("([0-9]{1,18})", label.casefold())
    return 1, [int(part) if place % 2 else part for place, part in enumerate(parts)], label
