"""From the chosen columns to a Sample, naming the line of any value that cannot be in one."""

from dataclasses import replace

import numpy as np

from wcrte._reading.layout import Chosen
from wcrte._reading.numbers import read_numbers
from wcrte._reading.options import ReadOptions
from wcrte._reading.status import read_status
from wcrte._reading.table import Column
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import MAX_UNITS, Scheme
from wcrte._utils.arrays import Booleans, Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


def assemble(chosen: Chosen, options: ReadOptions) -> Sample:
    column, failed, scheme = chosen.time, None, options.scheme
    if (own := chosen.status or chosen.removals) and (scheme or options.censor_mark):
        raise InputError(
            f"{column.origin.name} describes censoring in {own.label}. Leave "
            f'`{"scheme" if scheme else "censor_mark"}` out, or give `layout="column"` to ignore '
            "that column."
        )
    if options.censor_mark is not None:
        column, failed = _without_marks(column, options.censor_mark)
    times = read_numbers(column, options.decimal)
    if chosen.status is not None:
        failed = read_status(chosen.status, options.failure)
    if chosen.removals is not None:
        scheme = _read_removals(chosen.removals, options.decimal)
    _check_times(column, times, options.nan_policy, scheme is None and failed is None)
    count = np.count_nonzero(~np.isnan(times) if failed is None else failed)
    if count < 2:
        raise InputError(
            f"{column.origin.name} has {count} failure time(s); at least 2 are needed."
        )
    if failed is not None:
        _check_withdrawals(column, times, failed)
        return Sample.from_status(times, failed)
    if scheme is not None:
        _check_order(column, times, scheme)
    return Sample(times[~np.isnan(times)], scheme)


def _without_marks(column: Column, mark: str) -> tuple[Column, Booleans | None]:
    if not column.is_text:
        return column, None
    failed = np.array([not text.endswith(mark) for text in column.cells])
    bare = np.array([text.removesuffix(mark).rstrip() for text in column.cells], dtype=object)
    return replace(column, cells=bare), None if failed.all() else failed


def _read_removals(column: Column, decimal: str | None) -> Scheme:
    counts = read_numbers(column, decimal)
    wrong = ~((counts >= 0) & (counts == np.floor(counts)) & (counts <= MAX_UNITS))
    if wrong.any():
        index = wrong.argmax()
        found = "missing" if np.isnan(counts[index]) else shown(column.text(index))
        raise column.error(
            index,
            f"the removal count in {column.label} is {found}. Write a whole number from 0 to "
            f"{MAX_UNITS:,}, or name the right column with `removals`.",
        )
    return Scheme(counts)


def _check_times(column: Column, times: Floats, nan_policy: str, is_complete: bool) -> None:
    missing = np.isnan(times)
    if missing.any() and not (is_complete and nan_policy == "omit"):
        mend = (
            'Fill it in, or give `nan_policy="omit"` to leave missing times out.'
            if is_complete
            else "Fill it in: leaving a unit out of a censored sample would change its scheme."
        )
        text = column.text(missing.argmax())
        raise column.error(
            missing.argmax(), f"the time is missing ({shown(text) if text else 'empty'}). {mend}"
        )
    wrong = (times < 0) | np.isinf(times)
    if wrong.any():
        raise column.error(
            wrong.argmax(),
            f"the time is {column.text(wrong.argmax())}, but lifetimes are finite and at least 0. "
            f"Correct it, or give `ignore_lines={column.lines[wrong.argmax()]}`.",
        )


def _check_withdrawals(column: Column, times: Floats, failed: Booleans) -> None:
    stray = ~np.isin(times, times[failed]) if not failed.all() else ~failed
    if stray.any():
        raise column.error(
            stray.argmax(),
            f"a unit is censored at {column.text(stray.argmax())}, when none failed. This is not "
            "progressive type-II censoring, in which units leave only at failure times.",
        )


def _check_order(column: Column, times: Floats, scheme: Scheme) -> None:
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
