"""The columns that were given no part. Each is harmless, or is named in a warning, or refused."""

import numpy as np
import pandas as pd

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column, share_in_order
from wcrte._reading.table import Table
from wcrte._reading.vocabulary import State
from wcrte._utils.errors import DataWarning, warn
from wcrte._utils.messages import joined, phrase, shown

_MOST_FLAGS = 5
_SUMMARIES = frozenset(("total", "totals", "sum", "mean", "average", "median", "grandtotal"))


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


def report_unused(table: Table) -> None:
    unused = []
    for c in table.unused:
        if (c.is_empty and not c.has_marks) or (c.is_constant and _is_harmless_constant(c, table)):
            continue
        if not _labels_rows(c):
            unused.append(c)
        elif (index := _first_repeat(table, c)) is None:
            continue
        elif "entry" not in table.used:
            _report_repeat(table, c, index)
        elif "unit" not in table.used:
            table.use("unit", c)  # whose rows may be spells, to be checked once they are read
        else:
            unused.append(c)
    if not unused:
        return
    names = [column.title for column in unused[:12]] + ["others"] * (len(unused) > 12)
    subject = f"Column {names[0]} is" if len(unused) == 1 else f"The columns {joined(names)} are"
    one = "it" if len(unused) == 1 else "one"
    ways = [f"If {one} tells groups apart, {_grouping()}"]
    if "count" not in table.used and any(c.is_whole for c in table.unused):
        naming = "give it as `count`" if table.origin.has_options else "rename it to count"
        ways.append(f"if it counts units, {naming}")
        if table.status is None and "removals" not in table.used:
            ways.append(f"if it counts withdrawals, {naming.replace('count', 'removals')}")
    is_guessed = "time" in table.used and table.used["time"].time_rank not in (0, 1)
    if spans := [c for c in unused if c.role == "time" and c.holds_durations]:
        naming = table.origin.giving("time", spans[0].key)
        ways.append(f"if the durations in {spans[0].title} are the lifetimes, {naming}")
    elif any(c.role == "time" or (is_guessed and _holds_values(c)) for c in table.unused):
        naming = "give it as `time`" if table.origin.has_options else "name it alone time"
        ways.append(f"if it is the lifetime, {naming}")
    if table.status is None and any(c.role is None and _may_be_flags(c) for c in unused):
        ways.append(
            f"if it marks censored values, {_through(table)} as `status`, and for codes other than "
            '< and > give `failure` too, with `censored_side="left"` for detection limits'
        )
    if any(may_be_entry(table, c) for c in unused):
        naming = "give it as `entry`" if table.origin.has_options else "rename it to entry"
        ways.append(
            f"if it is the age at which observation began, and the times are ages, {naming}"
        )
    if "start_date" in table.used and table.having("date") and "entry" not in table.used:
        ways.append(f"if it is the date on which observation began, {_through(table)} as `entry`")
    elif "start_date" not in table.used and len(table.having("date")) > 1:
        ways.append(
            f"if it starts or ends the lives, {_through(table)} as `start_date` or `end_date`"
        )
    silencing = "name it in `ignore_columns`" if table.origin.has_options else "drop it"
    table.warnings.append(
        f"{subject} not used, so the rows{' of each group' * bool(table.groups)} are pooled. "
        f"{'; '.join(ways)}; if it does not matter, {silencing}."
    )


def _holds_values(c: Column) -> bool:
    return bool(np.isfinite(c.values).any()) or c.mostly(cells.DURATION.fullmatch)


def _may_be_flags(c: Column) -> bool:
    return not _holds_values(c) and len(c.codes) <= _MOST_FLAGS


def _through(table: Table) -> str:
    return "give it" if table.origin.has_options else "give it to `read_sample`"


def may_be_entry(table: Table, c: Column) -> bool:
    if table.used.keys() & {"entry", "removals", "start_date"}:
        return False
    times = table.used.get("time") or table.used["upper"]
    is_free = c.role in (None, "time", "weight") and c.is_numeric and not c.is_binary
    return c.role == "entry" or (is_free and share_in_order(c, times) == 1)


def _labels_rows(c: Column) -> bool:
    if c.bare_name in ("no", "nr") and c.is_whole:
        return c.counts_rows  # or else it may be the number of units
    return c.role == "label" or (c.counts_rows and not c.name and c.place == 0)


def _is_harmless_constant(c: Column, table: Table) -> bool:
    """The same cell in every row tells no groups apart, but could still be a count or a status."""
    if c.role == "label" and "entry" in table.used and vocabulary.listed_role(c.name):
        return False  # the spells of one unit, to be checked
    if c.role in ("group", "label"):
        return c.bare_name not in ("no", "nr")
    if c.role == "date":
        return "start_date" not in table.used  # or else all units may have entered on it
    is_status = c.holds_status_words or cells.is_qualifier(c.cells[0])
    return c.role is None and not c.is_numeric and not is_status


def _first_repeat(table: Table, column: Column) -> int | None:
    """A label that repeats within a group means that the rows are not of separate units."""
    if not column.is_text and (column.cells[1:] > column.cells[:-1]).all():
        return None
    keys = pd.DataFrame(dict(enumerate(key.cells for key in (column, *table.groups))))
    repeats = keys.duplicated().to_numpy() & column.is_filled
    return int(repeats.argmax()) if repeats.any() else None


def _report_repeat(table: Table, column: Column, index: int) -> None:
    said = f"{shown(column.text(index))} comes more than once in {column.label}"
    if table.status is not None and "count" not in table.used:
        alive = pd.Series(table.status.states != State.FAILED)
        ends = alive.groupby(pd.factorize(column.cells)[0]).agg(["sum", "last"])
        if len(ends) > 1 and (ends["sum"] == 1).all() and ends["last"].all():
            raise column.error(
                index,
                f"{said}, and each unit's rows end with one that is censored. These look like "
                "repeated repairs, and repairable systems are not supported: keep only the first "
                f"row of each unit. Only if the rows are separate units, {column.ignoring()}.",
            )
    table.warnings.append(
        f"{said}, but each row is taken as a separate, independent unit. Repeated failures of one "
        f"system are not supported. If the column tells groups apart, {_grouping()}."
    )


def pooled(frame: pd.DataFrame, groups: list[str]) -> pd.DataFrame:
    """A grouped tibble as one sample. Counting rows leaves a tibble grouped by time or status."""
    if not (dropped := [name for name in groups if not vocabulary.describes_lifetimes(name)]):
        return frame
    warn(
        f"The table is grouped by {joined(map(shown, dropped))}, but its rows are pooled. To keep "
        "the groups apart, give that to `read_groups` as `group`, or use a formula.",
        DataWarning,
    )
    return frame.drop(columns=dropped)


def warn_of_unused_counts(ranges: pd.DataFrame) -> None:
    """`ranges` has the extremes of each numeric column that a formula in R leaves out."""
    roles = ("count", "n", "removals", "failures", "survivors")
    for name, extremes in ranges.items():
        if vocabulary.role(str(name)) in roles and (extremes != 1).any():
            warn(
                f"The column {shown(name)} of the data is not used, so each row is one unit. If it "
                "counts the units of a row, give it as `counts`; if it counts withdrawals, pass "
                "the table itself as `x`; if it does not matter, give `counts = NULL`.",
                DataWarning,
            )


def _grouping() -> str:
    return phrase("give it to `read_groups` as `group`", shell="give it as `group`")
