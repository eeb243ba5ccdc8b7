"""The chosen columns as numbers, naming the line of any value that cannot be in a sample."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcrte._reading.choice import Choice
from wcrte._reading.columns import Column
from wcrte._reading.numbers import read_numbers
from wcrte._reading.request import Request
from wcrte._reading.status import Status
from wcrte._reading.vocabulary import State
from wcrte._samples.scheme import MAX_UNITS
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import LimitError
from wcrte._utils.messages import shown


@dataclass(frozen=True)
class Records:
    """In each row, `counts` units (or one) failed in (lower, upper], and then `removals` left.

    `upper` is `lower` itself if all are exact failures, and NaN in a row that is left out.
    `column` is where the times stand.
    """

    column: Column
    lower: Floats
    upper: Floats
    counts: Integers | None
    removals: Integers | None

    def __getitem__(self, rows: Any) -> "Records":
        column = replace(self.column, lines=self.column.lines[rows], cells=self.column.cells[rows])
        lower = self.lower[rows]
        return Records(
            column,
            lower,
            lower if self.upper is self.lower else self.upper[rows],
            None if self.counts is None else self.counts[rows],
            None if self.removals is None else self.removals[rows],
        )


def read_records(choice: Choice, request: Request) -> Records:
    counts, removals, inspected = (
        None if (column := choice.column(part)) is None else _read_counts(column, part, request)
        for part in ("count", "removals", "inspected")
    )
    if (column := choice.column("time")) is None:
        column = choice.taken["lower"].column
        lower, upper = _read_intervals(column, choice.taken["upper"].column, choice.status, request)
    else:
        lower, upper = _read_times(column, choice.status, request)
    if np.isnan(upper).any():
        _check_missing(
            column, np.isnan(upper), request, bool(request.scheme) or removals is not None
        )
    if inspected is not None and counts is not None:
        if (counts > inspected).any():
            index = (counts > inspected).argmax()
            raise column.error(
                index, f"{counts[index]} units failed, but only {inspected[index]} were inspected."
            )
        lower, removals = np.zeros(len(upper)), inspected - counts
        choice.notes.append("Each unit is taken to have been inspected once, at its row's time.")
    return Records(column, lower, upper, counts, removals)


def _read_counts(column: Column, part: str, request: Request) -> Integers:
    counts = read_numbers(column, request.decimal)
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


def _read_times(column: Column, status: Status | None, request: Request) -> tuple[Floats, Floats]:
    alive = None
    if request.censor_mark is not None and column.is_text:
        mark = request.censor_mark
        alive = np.array([text.endswith(mark) for text in column.cells])
        bare = [text.removesuffix(mark).rstrip() for text in column.cells]
        column = replace(column, cells=np.array(bare, dtype=object))
    lower = times = read_numbers(column, request.decimal)
    if (wrong := (times < 0) | np.isinf(times)).any():
        raise column.error(
            wrong.argmax(),
            f"the time is {column.text(wrong.argmax())}, but lifetimes are finite and at least 0. "
            f"{column.mending(wrong.argmax())}",
        )
    if status is not None:
        if (wrong := status.states == State.INTERVAL).any():
            raise column.error(
                wrong.argmax(),
                f"the status is {shown(status.column.text(wrong.argmax()))}, but an interval needs "
                "two ends. Put them in columns named lower and upper.",
            )
        alive = status.alive
        if (left := status.states == State.LEFT).any():
            lower = np.where(left, 0, times)
    if alive is None or not alive.any():
        return lower, times
    return lower, np.where(alive & ~np.isnan(times), np.inf, times)


def _read_intervals(
    first: Column, second: Column, status: Status | None, request: Request
) -> tuple[Floats, Floats]:
    low, high = (read_numbers(column, request.decimal) for column in (first, second))
    low[low == -np.inf] = np.nan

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
    blank = np.isnan(low) & ~np.isfinite(high)
    if status is not None:
        low = np.where(left, 0, np.where(alive & np.isnan(low), single, low))
        high = np.where(alive, np.inf, single)
    high = np.where(blank, np.nan, np.where(np.isnan(high), np.inf, high))
    return np.nan_to_num(low, nan=0), high


def _check_missing(column: Column, missing: Booleans, request: Request, has_scheme: bool) -> None:
    if request.nan_policy == "omit" and not has_scheme:
        return
    mend = (
        "Fill it in: leaving a unit out of a censored sample would change its scheme."
        if has_scheme
        else 'Fill it in, or give `nan_policy="omit"` to leave missing times out.'
    )
    text = column.text(missing.argmax())
    raise column.error(
        missing.argmax(), f"the time is missing ({shown(text) if text else 'empty'}). {mend}"
    )
