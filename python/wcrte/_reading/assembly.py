"""From a table's columns to a sample, or to one for each group."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells, leftovers
from wcrte._reading.candidates import Candidate
from wcrte._reading.choice import Choice, drop_empty, take_requested
from wcrte._reading.columns import Column
from wcrte._reading.records import Records, read_records
from wcrte._reading.request import Request
from wcrte._reading.status_columns import take_censoring
from wcrte._reading.time_columns import take_times
from wcrte._samples.rows import Rows, time_at_fault
from wcrte._samples.sample import Sample, assembled
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Integers
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import shown, spelled


def samples_of(
    columns: list[Column], header_line: int | None, request: Request
) -> dict[str, Sample]:
    """By the label of their group, which is "" if none is asked for.

    `header_line` is the line to name in a complaint about the columns as a whole.
    """
    choice = _choose(columns, header_line, request)
    records = read_records(choice, request)
    kept = ~np.isnan(records.upper)
    if not kept.all():
        choice.notes.append(f"{(~kept).sum():,} row(s) without a time are left out.")
    if request.group:
        parts = {label: records[rows[kept[rows]]] for label, rows in _groups(choice.groups)}
    else:
        parts = {"": records if kept.all() else records[kept]}
    samples = {label: _sample(part, request) for label, part in parts.items()}
    units = sum(sample.n for sample in samples.values())
    # A group may be a single unit, and the file written from it says so by its censoring.
    if units < (1 if "censoring" in choice.taken else 2):
        counted = "failure time(s)" if records.upper is records.lower else "unit(s)"
        raise InputError(f"{choice.origin.name} has {units} {counted}; at least 2 are needed.")
    for label in [label for label, sample in samples.items() if not sample.n]:
        choice.cautions.append(f"The group {shown(label)} has no units, and is left out.")
        del samples[label]
    notes = (*map(spelled, choice.notes), *(warn(text, DataWarning) for text in choice.cautions))
    for sample in samples.values():
        vars(sample)["notes"] = notes  # only now, so that a refusal comes without warnings
    return samples


def _choose(columns: list[Column], line: int | None, request: Request) -> Choice:
    has_header = len(columns) > 1 and any(column.name for column in columns)
    choice = Choice(columns[0].origin, line, has_header, list(map(Candidate, columns)))
    if len(columns) == 1 and not (request.columns or request.group or request.ignore_columns):
        choice.take("time", choice.free[0])
    take_requested(choice, request)
    if request.layout == "auto":
        leftovers.take_settings(choice, request)
        leftovers.refuse_truncation(choice)
    drop_empty(choice)
    take_times(choice, request)
    leftovers.refuse_summaries(columns)
    if request.layout == "auto":
        leftovers.refuse_truncation(choice)
        take_censoring(choice, request)
        leftovers.report_unused(choice)
    for part in ("status", "removals", "count") if request.scheme else ("status", "removals"):
        if (own := choice.column(part)) and (request.scheme or request.censor_mark):
            raise InputError(
                f"{choice.origin.name} describes its units in {own.label}. Leave "
                f"`{'scheme' if request.scheme else 'censor_mark'}` out, or {own.ignoring()}."
            )
    return choice


def _sample(records: Records, request: Request) -> Sample:
    lower, upper, counts, removals = records.lower, records.upper, records.counts, records.removals
    scheme = request.scheme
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
    if request.censoring not in ("auto", "progressive"):
        scheme = None
    try:
        return assembled(rows, request.censoring, scheme, request.resolution, request.rounding)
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
