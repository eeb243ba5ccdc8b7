"""The selected columns as numbers, naming the line of any value that cannot be in a sample."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.columns import Column
from wcrte._reading.options import ReadOptions
from wcrte._reading.status import Status
from wcrte._reading.vocabulary import State
from wcrte._samples.rows import entry_fault
from wcrte._samples.scheme import MAX_UNITS
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown

_NONDETECTS = (
    "If it marks a value below a detection limit, leaving it out would bias every result. Write "
    "the limit in its place, as in <0.5; or write columns named lower and upper, with 0 and the "
    "limit in such a row."
)
_NOT_IN_PLAIN_NUMBERS = re.compile("[^0-9.eE+-]")


@dataclass(frozen=True)
class Records:
    """In each row, `counts` units (or one) failed in (lower, upper], and then `removals` left.

    `upper` is `lower` itself if all are exact failures. `column` is where the times stand.
    """

    column: Column
    lower: Floats
    upper: Floats
    counts: Integers | None
    removals: Integers | None
    entry: Floats | None

    def __getitem__(self, rows: Any) -> "Records":
        column = replace(self.column, lines=self.column.lines[rows], cells=self.column.cells[rows])
        lower = self.lower[rows]
        return Records(
            column,
            lower,
            lower if self.upper is self.lower else self.upper[rows],
            None if self.counts is None else self.counts[rows],
            None if self.removals is None else self.removals[rows],
            None if self.entry is None else self.entry[rows],
        )


def read_ends(used: dict[str, Column], options: ReadOptions) -> tuple[Floats, Floats]:
    """The two ends of each row as they are written, before any status. Plain times are both."""
    if "time" not in used:
        low, high = (read_numbers(used[part], options.decimal) for part in ("lower", "upper"))
        return np.where(low == -np.inf, np.nan, low), high
    column, mark = used["time"], options.censor_mark
    if mark is None or not column.is_text:
        times = read_numbers(column, options.decimal)
        return times, times
    alive = np.array([text.endswith(mark) for text in column.cells])
    bare = [text.removesuffix(mark).rstrip() for text in column.cells]
    times = read_numbers(replace(column, cells=np.array(bare, dtype=object)), options.decimal)
    if alive.any() and options.censored_side == "left":
        return np.where(alive & (times > 0), 0, times), times
    return times, np.where(alive, np.inf, times) if alive.any() else times


def read_records(
    used: dict[str, Column], status: Status | None, low: Floats, high: Floats, options: ReadOptions
) -> Records:
    """`low` and `high` are from `read_ends`, without the rows that have no time."""
    counts, removals, inspected = (
        None if (column := used.get(part)) is None else _read_counts(column, part, options)
        for part in ("count", "removals", "inspected")
    )
    if (column := used.get("time")) is None:
        column = used["lower"]
        lower, upper = _intervals(column, used["upper"], low, high, status)
    else:
        lower, upper = _times(column, low, high, status)
    if inspected is not None and counts is not None:
        if (counts > inspected).any():
            index = (counts > inspected).argmax()
            raise column.error(
                index, f"{counts[index]} units failed, but only {inspected[index]} were inspected."
            )
        lower, removals = np.zeros(len(upper)), inspected - counts
    entry = _read_entry(used["entry"], lower, upper, options) if "entry" in used else None
    return Records(column, lower, upper, counts, removals, entry)


def _read_entry(column: Column, lower: Floats, upper: Floats, options: ReadOptions) -> Floats:
    ages = read_numbers(column, options.decimal)
    ages[ages == -np.inf] = 0  # as SurPyval writes it
    if (wrong := ~((ages >= 0) & (ages < np.inf))).any():
        index = wrong.argmax()
        found = "missing" if np.isnan(ages[index]) else column.text(index)
        raise column.error(
            index,
            f"the age at entry in {column.label} is {found}. Write an age, which is 0 for a unit "
            f"that was watched from the start, or if the column is something else, "
            f"{column.ignoring()}.",
        )
    if fault := entry_fault(ages, lower, upper):
        other = "" if options.entry else f" If {column.label} is no age, {column.ignoring()}."
        raise column.error(fault[0], fault[1] + other)
    return ages


def _read_counts(column: Column, part: str, options: ReadOptions) -> Integers:
    counts = read_numbers(column, options.decimal)
    wrong = ~((counts >= 0) & (counts == np.floor(counts)) & (counts <= MAX_UNITS))
    if wrong.any():
        index = wrong.argmax()
        found = "missing" if np.isnan(counts[index]) else shown(column.text(index))
        raise column.error(
            index,
            f"the {'removal ' * (part == 'removals')}count in {column.label} is {found}. Write a "
            f"whole number from 0 to {MAX_UNITS:,}, or if the column is something else, "
            f"{column.ignoring()}.",
        )
    if counts.sum() > MAX_UNITS:
        raise LimitError(
            f"{column.origin.name}: {column.label} adds up to more than the limit of "
            f"{MAX_UNITS:,} units."
        )
    return counts.astype(np.int64)


def _times(
    column: Column, times: Floats, high: Floats, status: Status | None
) -> tuple[Floats, Floats]:
    if (wrong := (times < 0) | np.isinf(times)).any():
        raise column.error(
            wrong.argmax(),
            f"the time is {column.text(wrong.argmax())}, but lifetimes are finite and at least 0. "
            f"{column.mending(wrong.argmax())}",
        )
    if status is None:
        return times, high
    if (wrong := status.states == State.INTERVAL).any():
        raise column.error(
            wrong.argmax(),
            f"the status is {shown(status.column.text(wrong.argmax()))}, but an interval needs "
            "two ends. Put them in columns named lower and upper.",
        )
    alive, left = status.alive, status.states == State.LEFT
    lower = np.where(left, 0, times) if left.any() else times
    return lower, np.where(alive, np.inf, times) if alive.any() else times


def _intervals(
    first: Column, second: Column, low: Floats, high: Floats, status: Status | None
) -> tuple[Floats, Floats]:
    def refuse(wrong: Booleans, fault: str) -> None:
        if wrong.any():
            index = wrong.argmax()
            ends = ", ".join(column.text(index) or "empty" for column in (first, second))
            raise first.error(index, f"the interval ({ends}) {fault}")

    if status is not None and first.name == "time1":
        # R's Surv fills the second time with 1 where a row has no use for it.
        high = np.where((status.states != State.INTERVAL) & (high == 1), low, high)
    refuse(
        (low < 0) | (high < 0),
        "is negative, but lifetimes are at least 0. Leave an end empty where there is none.",
    )
    refuse(np.isinf(low), "starts at infinity. A survivor's time is the lower end.")
    if status is not None:
        # With a status, a row's one time may stand at either end, or at both.
        alive, left = status.alive, status.states == State.LEFT
        high[(alive | left) & (high == 0)] = np.nan
        single = np.where(np.isfinite(high), high, low)
        is_span = (low < high) & np.isfinite(high)
        # Unless intervals have a word of their own, "censored" may be meant for them.
        is_vague = (status.states == State.CENSORED) & ~(status.states == State.INTERVAL).any()
        refuse(
            (is_span & (low == 0) & alive)
            | ((is_span | (np.isnan(low) & np.isfinite(high))) & is_vague)
            | (is_span & (low > 0) & left)
            | (np.isinf(high) & ~alive)
            | (np.isnan(high) & (status.states == State.INTERVAL)),
            f"disagrees with its status in {status.column.label}. A survivor needs its last "
            "time as the lower end, and no upper end. Correct the row, or if the "
            f"ends alone say when the units failed, {status.column.ignoring()}.",
        )
    refuse(low > high, "is reversed: its lower end must not exceed its upper end.")
    refuse(np.isnan(low) & ~np.isfinite(high), "has no time. Fill it in, or leave the row out.")
    if status is not None:
        low = np.where(left, 0, np.where(alive & np.isnan(low), single, low))
        high = np.where(alive, np.inf, single)
    return np.nan_to_num(low, nan=0), np.where(np.isnan(high), np.inf, high)


def missing_time(gaps: Column, has_scheme: bool, index: Any = 0) -> InputError:
    """The refusal of a row without a time. `gaps` holds the cells of such rows."""
    text = gaps.text(index)
    if has_scheme:
        mend = "Fill it in: leaving a unit out of a censored sample would change its scheme."
    elif cells.is_nondetect(text):
        mend = f'{_NONDETECTS} Otherwise give `nan_policy="omit"` to leave missing times out.'
    else:
        mend = 'Fill it in, or give `nan_policy="omit"` to leave missing times out.'
    return gaps.error(index, f"the time is missing ({shown(text) if text else 'empty'}). {mend}")


def read_numbers(column: Column, decimal: str | None) -> Floats:
    """Missing values become NaN, and any other cell that is not a number is refused."""
    if not column.is_text:
        return np.array(column.cells, dtype=float)
    point_is_sure = decimal == "." or (decimal is None and column.origin.delimiter != ";")
    if point_is_sure and not _NOT_IN_PLAIN_NUMBERS.search("".join(column.cells)):
        with suppress(ValueError):
            return column.cells.astype(float)
    codes, texts = pd.factorize(column.cells)
    mark = decimal or _decimal_mark(column, list(texts))
    values = np.array([cells.value(text, mark) for text in texts], dtype=float)
    for code in np.flatnonzero(np.isnan(values)):
        if not cells.is_missing(texts[code]):
            index = np.argmax(codes == code)
            raise column.error(index, _complaint(column, index, mark))
    return np.asarray(values[codes])


def _complaint(column: Column, index: Any, mark: str) -> str:
    text = column.text(index)
    if cells.is_number(text):
        return (
            f'{shown(text)} does not have the decimal mark "{mark}" of the other numbers. Write '
            "them all one way, or check `decimal`."
        )
    if text[-1] in "+*" and cells.is_number(text[:-1].rstrip()):
        return (
            f"{shown(text)} is not a plain number. If the sign marks a unit withdrawn at that "
            f"time, {column.origin.giving('censor_mark', text[-1])}."
        )
    if cells.is_nondetect(text):
        count = np.count_nonzero(column.cells == text)
        more = f", here and in {count - 1:,} more cell(s)" if count > 1 else ""
        return f"{shown(text)} is not a number{more}. {_NONDETECTS}"
    if cells.BOUND.fullmatch(text):
        return (
            f"{shown(text)} is not a plain number. Only a column of times takes such a sign. The "
            "open end of an interval is left empty."
        )
    if text.startswith("="):
        return (
            f"the formula {shown(text)} has no saved result. Open the file in a spreadsheet and "
            "save it again."
        )
    if column.name and not column.is_numeric:
        return (
            f"{shown(text)} is not a number, nor are most cells in {column.label}. Write them as "
            "plain numbers, all in one unit."
        )
    return f"{shown(text)} is not a number. {column.mending(index)}"


def _decimal_mark(column: Column, texts: list[str]) -> str:
    """The mark that the cells prove. 1,234 proves nothing, and needs proof from another cell."""
    semicolons = column.origin.delimiter == ";"
    if not semicolons and not any("," in text for text in texts):
        return "."
    two_way = [text for text in texts if cells.TWO_WAY_NUMBER.fullmatch(text)]
    proofs: dict[str, list[str]] = {".": [], ",": []}
    for text in texts:
        point, comma = (cells.number(text, mark) is not None for mark in ".,")
        if point != comma:
            proofs["." if point else ","].append(text)
    mark = max(proofs, key=lambda mark: len(proofs[mark]))
    if not proofs[mark]:
        # Semicolons are what spreadsheets write where the comma is the decimal mark.
        mark = "," if semicolons else "."
    other = "," if mark == "." else "."
    grouped = next((text for text in two_way if other in text), None)
    if grouped is not None and not any(other in text for text in proofs[mark]):
        advice = column.origin.giving("decimal", mark)
        raise column.error(
            np.argmax(column.cells == grouped),
            f"{shown(grouped)} could be {cells.number(grouped, mark):g} or "
            f"{cells.number(grouped, other):g}. "
            f"{advice[0].upper()}{advice[1:]} for the first, or "
            f"{column.origin.giving('decimal', other).removeprefix('give ')} for the second.",
        )
    return mark
