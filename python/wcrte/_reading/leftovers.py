"""The columns that were given no part. Each is harmless, or is named in a warning, or refused."""

from dataclasses import replace

import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.candidates import Candidate, share_in_order
from wcrte._reading.choice import Choice
from wcrte._reading.columns import Column
from wcrte._reading.numbers import read_numbers
from wcrte._reading.request import Request
from wcrte._reading.vocabulary import State
from wcrte._samples.censoring import KINDS
from wcrte._samples.rounding import DIRECTIONS
from wcrte._utils.messages import joined, phrase, shown

_SUMMARIES = frozenset(("total", "totals", "sum", "mean", "average", "median", "grandtotal"))


def take_settings(choice: Choice, request: Request) -> None:
    """Take the columns that repeat an argument's value in every row. The argument comes first."""
    constant = {
        c.name: c
        for c in choice.free
        if c.name in ("censoring", "resolution", "rounding") and c.is_constant
    }
    kind, step, way = map(constant.get, ("censoring", "resolution", "rounding"))
    if kind and _word(kind) in (*KINDS, "interval"):
        choice.take("censoring", kind)
        if request.censoring == "auto":
            request.censoring = _word(kind)
    if step and way and step.is_numeric and _word(way) in DIRECTIONS:
        choice.drop(step, way)
        if request.resolution is None:
            first = replace(step.column, cells=step.column.cells[:1])
            request.resolution = float(read_numbers(first, request.decimal)[0])
        if request.rounding == "nearest":
            request.rounding = _word(way)


def _word(constant: Candidate) -> str:
    return constant.column.text(0).casefold()


def refuse_summaries(columns: list[Column]) -> None:
    for column in (column for column in columns if column.is_text):
        rows = len(column.cells)
        for index in range(max(rows - 10, 1), rows):
            text = column.text(index)
            if vocabulary.squeezed(text) in _SUMMARIES and text not in column.cells[:index]:
                raise column.error(
                    index,
                    f"{shown(text)} marks a summary rather than a unit. {column.mending(index)}",
                )


def refuse_truncation(choice: Choice) -> None:
    """Before the times are chosen, only a name that can mean nothing else is refused."""
    times = choice.taken.get("time") or choice.taken.get("upper")
    for c in choice.having("truncation", "entry"):
        is_surpyval = any(other.name in ("x", "xl", "tl") for other in choice.free)
        if (c.role == "entry" and times is None) or (c.name == "tr" and not is_surpyval):
            continue
        bounds = set(map(vocabulary.code, pd.unique(c.column.cells)[:1000]))
        if bounds <= {"", "0", "inf", "-inf", "false", "no"}:
            choice.drop(c)
        # A start that comes after the lifetime's end is a date, not an age.
        elif c.role == "truncation" or (
            times and not c.counts_rows and share_in_order(c, times) > 0.9
        ):
            raise choice.error(
                f"{c.column.label} says that units were observed only from or up to some age. "
                "Truncation is not supported, and leaving it out would bias every result. Only if "
                f"the column means something else, {c.column.ignoring()}."
            )


def report_unused(choice: Choice) -> None:
    unused = []
    for c in choice.free:
        if c.is_empty or (c.is_constant and _is_harmless_constant(c)):
            continue
        if _labels_rows(c):
            _check_labels(choice, c)
        else:
            unused.append(c.column)
    if not unused:
        return
    names = [column.title for column in unused[:12]] + ["others"] * (len(unused) > 12)
    subject = f"Column {names[0]} is" if len(unused) == 1 else f"The columns {joined(names)} are"
    one = "it" if len(unused) == 1 else "one"
    grouping = phrase("give it to `read_groups` as `group`", shell="give it as `group`")
    ways = [f"If {one} tells groups apart, {grouping}"]
    if "count" not in choice.taken and any(c.is_whole for c in choice.free):
        naming = "give it as `count`" if choice.origin.has_options else "rename it to count"
        ways.append(f"if it counts units, {naming}")
        if choice.status is None and "removals" not in choice.taken:
            ways.append(f"if it counts withdrawals, {naming.replace('count', 'removals')}")
    is_guessed = "time" in choice.taken and choice.taken["time"].time_rank not in (0, 1)
    if any(c.role == "time" or (is_guessed and c.is_numeric) for c in choice.free):
        naming = "give it as `time`" if choice.origin.has_options else "name it alone time"
        ways.append(f"if it is the lifetime, {naming}")
    silencing = "name it in `ignore_columns`" if choice.origin.has_options else "drop it"
    choice.cautions.append(
        f"{subject} not used, so the rows{' of each group' * bool(choice.groups)} are pooled. "
        f"{'; '.join(ways)}; if it does not matter, {silencing}."
    )


def _labels_rows(c: Candidate) -> bool:
    if c.name in ("no", "nr") and c.is_whole:
        return c.counts_rows  # or else it may be the number of units
    return c.role == "label" or (c.counts_rows and not c.column.name and c.column.place == 0)


def _is_harmless_constant(c: Candidate) -> bool:
    """The same cell in every row tells no groups apart, but could still be a count or a status."""
    if c.role in ("group", "label"):
        return c.name not in ("no", "nr")
    return c.role is None and not c.is_numeric and not c.holds_status_words


def _check_labels(choice: Choice, c: Candidate) -> None:
    """A label that repeats within a group means that the rows are not of separate units."""
    column = c.column
    if not column.is_text and (column.cells[1:] > column.cells[:-1]).all():
        return
    keys = pd.DataFrame(dict(enumerate(key.cells for key in (column, *choice.groups))))
    repeats = keys.duplicated().to_numpy() & (column.cells != "")
    if not repeats.any():
        return
    index = repeats.argmax()
    said = f"{shown(column.text(index))} comes more than once in {column.label}"
    if choice.status is not None and "count" not in choice.taken:
        alive = pd.Series(choice.status.states != State.FAILED)
        ends = alive.groupby(pd.factorize(column.cells)[0]).agg(["sum", "last"])
        if len(ends) > 1 and (ends["sum"] == 1).all() and ends["last"].all():
            raise column.error(
                index,
                f"{said}, and each unit's rows end with one that is censored. These look like "
                "repeated repairs, and repairable systems are not supported: keep only the first "
                f"row of each unit. Only if the rows are separate units, {column.ignoring()}.",
            )
    grouping = phrase("give it to `read_groups` as `group`", shell="give it as `group`")
    choice.cautions.append(
        f"{said}, but each row is taken as a separate, independent unit. Repeated failures of one "
        f"system are not supported. If the column tells groups apart, {grouping}."
    )
