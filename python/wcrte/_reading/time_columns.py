"""Which column holds the times, or which two hold the ends of intervals."""

import re
from itertools import permutations

import numpy as np

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, ends_among, share_in_order, titles
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import STATUS_ROLES, Table
from wcrte._utils.errors import InputError

_CALENDAR = ("hour", "day", "week", "month")
# Names that could also be those of a column of times, as "failures" is.
_LAST_RESORT = (None, "time", "failed", "failures", "n", "weight", "group", "entry", "setting")


def take_times(table: Table, options: ReadOptions) -> None:
    """Take the part "time", or the parts "lower" and "upper"."""
    if table.has_header and len(table.unused) + len(table.used) > 1:
        for c in table.unused[:1]:
            if c.place == 0 and not c.name:
                c.role = "label"  # the row names of R or pandas
    given = [part for part in ("lower", "upper") if part in table.used]
    if len(given) == 1:
        other = "upper" if given == ["lower"] else "lower"
        found = [c for c in table.unused if c.end == other]
        if len(found) != 1:
            raise table.error(f"`{given[0]}` is one end of an interval; give `{other}` too.")
        table.use(other, found[0])
    if given or "time" in table.used:
        return
    may_be_intervals = options.layout == "auto" and not (options.scheme or options.censor_mark)
    ends = ends_among(table.unused) if may_be_intervals else None
    if ends is not None and any(c.was_text for c in ends) and _plain_times(table.unused):
        ends = None
    if ends is not None and _are_intervals(table, *ends):
        table.use("lower", ends[0])
        table.use("upper", ends[1])
        _warn_of_two_samples(table, *ends)
    else:
        time = _time_column(table)
        table.use("time", time)
        _refuse_serial_dates(table, time)
        if vocabulary.heading(time.name) in ("lower", "upper") and options.layout == "auto":
            table.warnings.append(
                f"The values in {time.label} are taken as exact times. If they are one end "
                "of an interval, add the other, so that there are columns named lower and upper."
            )


def _refuse_serial_dates(table: Table, time: Column) -> None:
    """A spreadsheet's dates become numbers when they lose their format."""
    own = vocabulary.date_end(time.name) if time.time_rank is None else None
    for c in table.unused if own else []:
        is_other_end = vocabulary.date_end(c.name) not in (None, own)
        # The question about late entry covers dates too.
        if is_other_end and c.role != "truncation" and c.is_numeric and c.least > 1:
            raise table.error(
                f"the columns {titles([time, c])} are named like dates, but hold numbers. If each "
                "life ran from one to the other, write them as dates, or put their difference in "
                f"a column named time. If the first holds the lifetimes, {time.taking('time')}."
            )


def _are_intervals(table: Table, lower: Column, upper: Column) -> bool:
    is_start = lower.end == "start"
    rivals = [c for c in table.having("time") if c not in (lower, upper) and c.is_numeric]
    if rivals and (is_start or rivals[0].bare_name == "time"):
        return False
    if rivals:
        raise table.error(
            f"the times could be {rivals[0].label}, or lie between {lower.title} and "
            f"{upper.title}. If they are the first, {rivals[0].taking('time')}. "
            f"Otherwise {rivals[0].ignoring()}."
        )
    if not is_start:
        return True
    statuses = [c for c in table.having(*STATUS_ROLES) if c.role == "status" or not c.is_empty]
    statuses += filter(None, [table.used.get("status")])
    if statuses:
        states = {vocabulary.WORDS.get(code) for code in statuses[0].codes}
        is_surv = lower.bare_name == "time1" and "3" in statuses[0].codes
        if is_surv or states & {vocabulary.State.LEFT, vocabulary.State.INTERVAL}:
            return True
        lower.role, upper.role = "truncation", "time"
        return False
    if lower.bare_name != "time1" and ("count" in table.used or table.having("count", "failures")):
        return True
    raise _several_times(table, [lower, upper])


def _warn_of_two_samples(table: Table, lower: Column, upper: Column) -> None:
    is_backed = table.used.keys() & {"status", "count"} or table.having(*STATUS_ROLES, "count")
    is_open = np.isinf(upper.values).any()
    if not (is_backed or is_open or vocabulary.are_plain_ends(lower.name, upper.name)):
        table.warnings.append(
            f"Each failure is taken to lie between {lower.title} and {upper.title}. If so, "
            f"{lower.taking('lower')} and {upper.taking('upper').removeprefix('give ')}. If they "
            f"are two samples, take one at a time: {lower.taking('time')}."
        )


def _time_column(table: Table) -> Column:
    free = [c for c in table.unused if c.role == "time" or not c.is_empty]
    spans = [c for c in free if c.holds_durations]
    free = [c for c in free if c.role != "entry" or spans in ([], [c])]
    _refuse_separate_lists(table, free)
    named = [c for c in free if c.role == "time" and not _is_calendar(c, free)]
    measured = [c for c in named if c.is_numeric and not c.holds_classes]
    spans = [c for c in spans if c.bare_name == "time" and c in measured]
    named = _plain_times(free) or spans or measured or [c for c in named if c.time_rank in (0, 1)]
    if named:
        best = min(c.time_rank or 0 for c in named)
        named = [c for c in named if (c.time_rank or 0) == best]
        if len(named) > 1:
            raise _several_times(table, named)
        return named[0]
    numeric = [c for c in free if c.is_numeric and c.role in _LAST_RESORT]
    letters = [c for c in numeric if c.time_rank == vocabulary.LETTER]
    if len(letters) == 1 and _is_backed(letters[0], table):
        return letters[0]
    unexplained = [c for c in numeric if c.role == "time" or may_be_times(c)]
    numeric = unexplained or numeric
    uncounted = [c for c in numeric if not c.counts_rows]
    # Beside whole numbers, 1, 2, 3 could be the times rather than the rows' numbers.
    if any(not c.is_whole or (table.has_header and c.least > 0) for c in uncounted):
        numeric = uncounted
    if len(numeric) == 2 and not numeric[0].counts_rows:
        first, second = numeric
        if second.is_whole and not first.is_counts and not np.isinf(first.values).any():
            # The user is then asked what the second is.
            is_code = second.least == 0 or second.codes <= {"1", "2"}
            if is_code or (second.least == 1 and (second.role or not table.has_header)):
                return first
    if len(numeric) > 1:
        raise _several_times(table, numeric)
    rest = [c for c in free if not (c.role == "label" and (c.counts_rows or not c.is_numeric))]
    for found in (numeric, free, rest):
        if len(found) == 1 and found[0].role != "date":
            return found[0]
    advice = "Name one with `time`" if table.origin.has_options else "Name one of them time"
    if dates := table.having("date"):
        advice = f"A date, as in {dates[0].label}, needs another: name them start_date and end_date"
    raise table.error(f"no column holds times. {advice}.")


def _plain_times(columns: list[Column]) -> list[Column]:
    """These come before durations, which may be a condition of the test, and get a warning."""
    plain = [c for c in columns if c.is_numeric and not c.was_text]
    named = [c for c in plain if c.role == "time" and not c.holds_classes]
    if any(c.holds_durations and c.bare_name == "time" for c in columns):
        # Beside those, an age or a month is a covariate.
        named = [c for c in named if not {"age", *_CALENDAR} & set(vocabulary.words(c.name))]
    return [c for c in named if not _is_calendar(c, plain)]


def _is_calendar(column: Column, free: list[Column]) -> bool:
    """A day or a week may only say when something else was measured."""
    rivals = (c for c in free if c.is_numeric and not c.is_binary and not c.counts_rows)
    return column.bare_name in _CALENDAR and any(
        may_be_times(c) or (c.role == "time" and c.bare_name not in _CALENDAR) for c in rivals
    )


def _refuse_separate_lists(table: Table, free: list[Column]) -> None:
    """Failure times in one column and censoring times in another are not a table of units."""
    lists = [
        [
            c
            for c in free
            if c.is_numeric and re.search(pattern, c.bare_name) and not c.codes <= {"0", "1", "2"}
        ]
        for pattern in ("fail", "cens|susp|surviv(or|ed)")
    ]
    others = [
        c for c in free if c.is_numeric and c not in lists[0] + lists[1] and c.role != "label"
    ]
    if all(lists) and not others and "status" not in table.used:
        raise table.error(
            f"the columns {titles(lists[0] + lists[1])} seem to be separate lists of times. Put "
            "all the times in one column, beside a column named status that is 1 for a failure "
            "and 0 for a censored unit."
        )


def _is_backed(letter: Column, table: Table) -> bool:
    """x is as often a covariate as a time, so it needs the company that it has in life data."""
    if letter.bare_name.startswith("x"):
        return any(c.role in ("n", "count", "removed") or c.bare_name == "c" for c in table.unused)
    company = table.used.keys() & {"status", "entry"}
    has_deaths = any(c.bare_name == "d" and c.is_binary for c in table.unused)
    return bool(company or has_deaths or table.having(*STATUS_ROLES, "n", "count", "entry"))


def may_be_times(column: Column) -> bool:
    """A breakdown voltage may be, or the N of an S-N table, but not a stress at a few levels."""
    if column.holds_classes:
        return False
    if column.role is None:
        return True
    is_varied = column.is_measured or column.least > 1
    is_open = column.role in ("group", "n", "weight", "failed", "failures")
    return is_open and is_varied and not column.is_repetitive


def _several_times(table: Table, found: list[Column]) -> InputError:
    first = next((c for c in found if c.has_bounds), found[0])
    ways = [f"If one is, {first.taking('time')}, or likewise for another"]
    if table.origin.has_options and not table.has_header:
        ways[0] += ", and give the others their parts with `status`, `count` or `removals`"
    pairs = [pair for pair in permutations(found[:6], 2) if share_in_order(*pair) == 1]
    if pairs:
        low, high = pairs[0]
        ways.append(
            f"If each failure lies between two of them, {low.taking('lower')} and "
            f"{high.taking('upper').removeprefix('give ')}, or likewise. If each life ran from "
            "one to another, put their difference in a column named time"
        )
        if table.origin.has_options:
            ways.append("If one is the age at which observation began, give it as `entry`")
    if len(table.having("date")) > 1 and table.origin.has_options:
        ways.append("If each life ran between two dates, give `start_date` and `end_date`")
    if table.header_line is not None:
        ways.append('If every number is a time, give `layout="list"`')
        if len(found) >= len(first.cells) and not table.has_header:
            ways.append("If the table runs across the page, start the row of times with time")
    return table.error(f"the columns {titles(found)} could each be the times. {'. '.join(ways)}.")
