"""From a table's columns to a sample, or to one for each group."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.censoring_columns import take_censoring
from wcrte._reading.columns import Column
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import Records, missing_time, read_ends, read_records
from wcrte._reading.table import Table, drop_empty, note_used, take_requested, take_settings
from wcrte._reading.time_columns import take_times
from wcrte._reading.unused_columns import refuse_summaries, refuse_truncation, report_unused
from wcrte._samples.rows import Rows, time_at_fault
from wcrte._samples.sample import Sample, assembled, stated_scheme
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Booleans, Integers
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import shown, spelled


def samples_of(table: Table, options: ReadOptions) -> dict[str, Sample]:
    """By the label of their group, which is "" if none is asked for."""
    asked = options.censoring  # a column of that name may hold a kind that was only found
    take_requested(table, options)
    take_times(table, options)
    refuse_summaries(table.columns)
    groups = dict(_groups(table.groups)) if options.group else {}
    records, kept = _records(table, options)
    if options.group:
        places = np.cumsum(kept) - 1
        parts = {label: records[places[rows[kept[rows]]]] for label, rows in groups.items()}
    else:
        parts = {"": records}
    samples = {
        label: _sample(part, options, asked, "unranked" in table.used)
        for label, part in parts.items()
    }
    units = sum(sample.n for sample in samples.values())
    # A group may be a single unit, and the file written from it says so by its censoring.
    if units < (1 if "censoring" in table.used else 2):
        counted = "failure time(s)" if records.upper is records.lower else "unit(s)"
        raise InputError(f"{table.origin.name} has {units} {counted}; at least 2 are needed.")
    for label in [label for label, sample in samples.items() if not sample.n]:
        table.warnings.append(f"The group {shown(label)} has no units, and is left out.")
        del samples[label]
    notes = (
        *map(spelled, table.notes),
        *(warn(text, DataWarning) for text in table.warnings),
    )
    for sample in samples.values():
        vars(sample)["notes"] = tuple(
            dict.fromkeys([*notes, *sample.notes])
        )  # only now, so that a refusal comes without warnings
    return samples


def _records(table: Table, options: ReadOptions) -> tuple[Records, Booleans]:
    """With which rows were kept. Those without a time go first, so that they need no status."""
    low, high = read_ends(table.used, options)
    times = table.used.get("time") or table.used["lower"]
    missing = np.isnan(low) & ~np.isfinite(high)
    if missing.all():
        if options.nan_policy == "omit":
            raise InputError(f"{table.origin.name} has no row with a time; at least 2 are needed.")
        raise missing_time(times, bool(options.scheme))
    gaps = {c: c.remove_rows(missing) for c in table.columns} if missing.any() else {}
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
    return read_records(table.used, table.status, low, high, options), ~missing


def _take_other_columns(table: Table, options: ReadOptions) -> None:
    if options.layout == "auto":
        take_settings(table, options)
        drop_empty(table)
        refuse_truncation(table)
        take_censoring(table, options)
        report_unused(table)
    note_used(table, options)
    for part in ("status", "removals", "count") if options.scheme else ("status", "removals"):
        if (own := table.used.get(part)) and (options.scheme or options.censor_mark):
            raise InputError(
                f"{table.origin.name} describes its units in {own.label}. Leave "
                f"`{'scheme' if options.scheme else 'censor_mark'}` out, or {own.ignoring()}."
            )


def _sample(records: Records, options: ReadOptions, asked: str, is_unranked: bool) -> Sample:
    lower, upper, counts, removals = records.lower, records.upper, records.counts, records.removals
    scheme = options.scheme
    if counts is None and removals is not None and len(removals):
        scheme = Scheme(removals)
    if scheme is not None:
        _check_order(records, scheme)
        rows = Rows.of_sorted(
            lower, removals if removals is not None else np.array(scheme.removals)
        )
    elif counts is None and upper is lower:
        rows = Rows.of_sorted(np.sort(lower))
    else:
        counts = np.ones(len(lower), dtype=np.int64) if counts is None else counts
        if removals is not None:
            lower = np.append(lower, np.where(np.isinf(upper), lower, upper))
            upper = np.append(upper, np.full(len(upper), np.inf))
            counts = np.append(counts, removals)
        rows = Rows.of(lower, upper, counts)
    if options.censoring not in ("auto", "progressive"):
        scheme = None
    try:
        if scheme is None:
            scheme = stated_scheme(rows, asked)
        elif is_unranked and (of_rows := stated_scheme(rows, "progressive")) == scheme:
            scheme = of_rows
        return assembled(rows, options.censoring, scheme, options.resolution, options.rounding)
    except InputError as error:
        if (fault := time_at_fault(error)) is None:
            raise
        time, is_failure = fault
        here = records.lower == time
        likely = here & (np.isfinite(records.upper) == is_failure)
        raise records.column.error(
            (likely if likely.any() else here).argmax(), str(error)
        ) from None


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
