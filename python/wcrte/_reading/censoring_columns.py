"""Which columns say how many units a row stands for, and whether they failed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, rises, share_in_order, titles
from wcrte._reading.options import ReadOptions
from wcrte._reading.status import Status, of_limits, pooled_modes, read_status
from wcrte._reading.table import STATUS_ROLES, Table
from wcrte._reading.unused_columns import may_be_entry
from wcrte._reading.vocabulary import ANSWERS, SURPYVAL_CODES, SURV_CODES
from wcrte._utils.arrays import Booleans
from wcrte._utils.errors import InputError

_SHORT_RUN = 5  # counts may run 1, 2, 3 by chance, but not much further
_LEAST_MASS = 10  # a table of counts nearly always has a row with fewer units


def take_censoring(table: Table, options: ReadOptions) -> None:
    """Take the parts "status", "count", "removals" and "inspected", as far as there are such."""
    if "status" not in table.used and not options.failure:
        _take_numbers_failed(table)
    if "status" in table.used:
        _take_status(table, [table.used["status"]], options)
    elif not {"removals", "inspected"} & table.used.keys():
        _take_status_or_removals(table, options)
    if "count" not in table.used:
        _take_count(table)
    if table.status is None and not {"removals", "inspected"} & table.used.keys():
        _ask_about_suspects(table, options)
    if "lower" in table.used and "count" not in table.used:
        _ask_about_grouped_rows(table)
    if options.failure and table.status is None:
        raise InputError(
            "`failure` is given, but there is no status column; name it with `status`."
        )
    if table.status is not None:
        for mode in table.having("mode"):
            table.warnings += filter(None, [pooled_modes(mode, table.status)])
            table.drop(mode)


def _take_status_or_removals(table: Table, options: ReadOptions) -> None:
    statuses = table.having(*STATUS_ROLES) + [c for c in table.unused if _is_surpyval(table, c)]
    if "entry" in table.used and not statuses:  # lifelines has W, T and D
        statuses = [c for c in table.having(None) if c.bare_name == "d" and c.is_binary]
    removals = table.having("removals") + [c for c in table.having("removed") if c.is_counts]
    if removals and (statuses or len(removals) > 1):
        raise _rivals(table, statuses + removals)
    if removals:
        table.use("removals", removals[0])
        return
    is_plain = "time" in table.used and not (options.scheme or options.censor_mark)
    modes = [c for c in table.having("mode") if is_plain or c.holds_status_words]
    if statuses or modes:
        _take_status(table, statuses or modes, options)


def _is_surpyval(table: Table, column: Column) -> bool:
    first = table.used.get("time") or table.used["lower"]
    has_names = column.bare_name == "c" and first.bare_name in ("x", "xl")
    return has_names and column.codes <= SURPYVAL_CODES.keys()


def _take_status(table: Table, columns: list[Column], options: ReadOptions) -> None:
    """Of several, those plainly named must agree. Others that do not are left for a warning."""
    readings = {}
    for column in columns:
        try:
            readings[column] = _read(table, column, options)
        except InputError:
            if len(columns) == 1:
                raise
    named = [c for c in columns if vocabulary.listed_role(c.name) in ("status", "censored")]
    leaders = [c for c in named if c in readings] or list(readings)
    if not leaders:
        raise _rivals(table, columns)
    best = max(leaders, key=lambda c: readings[c].states.max())
    alive = readings[best].alive
    agreeing = [
        c
        for c in columns
        if c is best
        or (np.array_equal(readings[c].alive, alive) if c in readings else _echoes(c, alive))
    ]
    if not set(named + leaders) <= set(agreeing):
        raise _rivals(table, columns)
    table.use("status", best)
    table.drop(*agreeing)
    table.status = readings[best]
    table.warnings += filter(None, [table.status.caution])


def _echoes(column: Column, alive: Booleans) -> bool:
    """Whether a column of 0 and 1 marks just the censored units, or just the others."""
    if column.role != "censored" or not column.codes <= ANSWERS.keys():
        return False
    try:
        zeros = read_status(replace(column, name=""), [], True).alive
    except InputError:
        return False
    return np.array_equal(zeros, alive) or np.array_equal(zeros, ~alive)


def _read(table: Table, column: Column, options: ReadOptions) -> Status:
    is_chosen = options.status is not None
    if _is_surpyval(table, column) and not options.failure:
        failure = int(is_chosen and column.codes <= {"0", "1"})
        status = read_status(column, [], is_chosen, None if failure else SURPYVAL_CODES)
        caution = (
            f"In {column.label}, {failure} is taken as a failure"
            f"{', but SurPyval writes 0 for one' if failure else ', as SurPyval writes it'}. If "
            f"{1 - failure} marks a failure, {column.origin.giving('failure', 1 - failure)}."
        )
        return replace(status, caution=caution)
    is_surv = "lower" in table.used and table.used["lower"].bare_name == "time1"
    convention, is_left = SURV_CODES if is_surv else None, options.censored_side == "left"
    return read_status(column, options.failure, is_chosen, convention, is_left)


def _rivals(table: Table, columns: list[Column]) -> InputError:
    advice = "Choose one with `status` or `removals`" if table.origin.has_options else "Keep one"
    if len(columns) == 2 and all(c.is_whole for c in columns):
        first, second = sorted(columns, key=lambda c: c.role not in STATUS_ROLES[:2])
        advice += (
            f". If they are the numbers that failed and that were withdrawn in each row, "
            f"{first.taking('count')} and {second.taking('removals').removeprefix('give ')}"
        )
    return table.error(f"the columns {titles(columns)} each describe censoring. {advice}.")


def _ask_about_suspects(table: Table, options: ReadOptions) -> None:
    """With no status in sight, a column that might be one is never passed over."""
    for c in table.having("date"):
        if vocabulary.role(c.name) in STATUS_ROLES:
            raise table.error(
                f"{c.label} holds dates, but may say which units failed. Add a column named "
                "status, with 1 for a failure and 0 for a censored unit. If every unit failed, "
                f"{c.ignoring()}."
            )
    suspects = [c for c in table.unused if _could_be_censoring(c, table)]
    if not suspects:
        return
    suspect, time = suspects[0], table.used.get("time")
    is_bare = not table.has_header and len(suspects) == len(table.used) == 1
    if time and is_bare and suspect.is_counts and rises(time.values):
        table.use("removals", suspect)
        table.notes.append(
            f"The numbers in {suspect.label} are taken as removals. If they count the "
            f"failures at each time, {suspect.taking('count')}."
        )
        return
    parts = ["status"] if not suspect.is_whole or len(suspect.codes) <= 3 else []
    if suspect.is_whole:
        parts += ["removals"] if "count" in table.used else ["count", "removals"]
    raise _question(table, suspect, parts, options.censored_side == "left")


def _could_be_censoring(c: Column, table: Table) -> bool:
    if c.was_text:
        return False
    if c.role in ("time", "label"):
        return c.is_binary and (c.role == "time" or len(c.values) > 2)
    if c.role in ("group", "entry", "truncation", "setting", "date"):
        return False
    if c.counts_rows and c.role in (None, "n", "weight"):
        return False
    if not c.is_whole:
        return c.holds_status_words
    if "lower" in table.used and c.role is None:
        return False  # intervals show their own censoring
    is_named = table.has_header and c.role is None
    return not is_named or c.least == 0 or c.codes <= {"1", "2"}


def _take_numbers_failed(table: Table) -> None:
    """A table with the number that failed in each row, beside the number that did not."""
    failed = table.used.get("count") or _numbers_failed(table)
    if failed is None:
        return
    if "removals" in table.used:
        if _are_counts(failed):
            table.use("count", failed)
        return
    roles = ["survivors"] + ["inspected"] * ("time" in table.used)
    partners = table.having(*roles)
    if "count" not in table.used:
        if _are_counts(failed):
            partners += [c for c in table.having("removals", "removed", "censored") if c.is_whole]
        elif failed.bare_name.startswith("fail"):
            partners += [c for c in table.having("removed", "censored") if c.exceeds_one]
    if len(partners) == 1 and ("count" in table.used or not table.having("count")):
        table.use("count", failed)
        table.use("inspected" if partners[0].role == "inspected" else "removals", partners[0])
    elif "count" in table.used or not _are_counts(failed):
        return
    elif failed.role == "failures" and "lower" in table.used and not partners:
        table.use("count", failed)
        table.warnings.append(
            f"The units in each interval are counted in {failed.label}. Any that survived "
            "must have a row too, with no upper end."
        )
    elif failed.role != "status" or len(failed.codes) > 2:
        raise _without_survivors(table, failed)


def _numbers_failed(table: Table) -> Column | None:
    found = [
        c
        for c in table.unused
        if c.is_whole and (c.role in ("failures", "failed") or c.bare_name in ("event", "failed"))
    ]
    return found[0] if len(found) == 1 and set(table.having("status")) <= set(found) else None


def _are_counts(failed: Column) -> bool:
    return failed.role == "failures" or failed.exceeds_one


def _without_survivors(table: Table, failed: Column, units: Column | None = None) -> InputError:
    other = ""
    if units is not None:
        other = f" If instead {units.title} counts the units in each row, {units.taking('count')}."
    elif table.origin.has_options and failed.role != "failures":
        other = " If it holds the codes of a status, name a failure's with `failure`."
    return table.error(
        f"{failed.label} seems to count failures, but no one column counts the units that "
        f"survived. If every unit failed, at the time in its row, {failed.taking('count')}. "
        "Otherwise add a column named removals, of the units withdrawn at each time, or one named "
        "inspected, if each unit was inspected once. Failures found at repeated inspections need "
        "the columns lower, upper and count, and a row with no upper end for the survivors." + other
    )


def _take_count(table: Table) -> None:
    found = table.having("count") or table.having("n") or table.having("weight")
    if len(found) > 1:
        advice = "Choose one with `count`" if table.origin.has_options else "Keep one"
        raise table.error(f"the columns {titles(found)} could each count units. {advice}.")
    if not found or _is_covariate(found[0], table):
        return
    count = found[0]
    if count.role != "count":
        is_mass = count.role == "weight" and count.least > 1
        if count.counts_rows or is_mass or "removals" in table.used:
            raise _question(table, count, ["count"])
        # Beside smaller whole numbers, n may be the number at risk or the number tested.
        for other in table.having(None) if table.status is None else []:
            if other.exceeds_one and not other.counts_rows and share_in_order(other, count) == 1:
                raise _without_survivors(table, other, count)
    table.use("count", count)
    if count.role == "weight" or count.bare_name.startswith("freq"):
        rival = "something else" if count.role == "weight" else "a rate, as in hertz"
        if may_be_entry(table, count):
            rival = f"an age at entry, {count.taking('entry')}. If it is {rival}"
        table.warnings.append(
            f"Each row stands for the number of units in {count.label}. If that is so, "
            f"{count.taking('count')}. If it is {rival}, {count.ignoring()}."
        )


def _is_covariate(column: Column, table: Table) -> bool:
    """A serial number or a mass, which is then named in a warning like any unused column."""
    if column.role == "count":
        return False
    if column.counts_rows:
        times = table.used.get("time") or table.used["lower"]
        return column.place < times.place or len(column.values) > _SHORT_RUN
    has_ids = any(c.name for c in table.having("label"))
    is_censored = table.status is not None or "removals" in table.used
    return column.role == "weight" and is_censored and (has_ids or column.least >= _LEAST_MASS)


def _ask_about_grouped_rows(table: Table) -> None:
    """Intervals that all differ, beside whole numbers, are most often a table of counts."""
    ends = pd.DataFrame({part: table.used[part].cells for part in ("lower", "upper")})
    wholes = [c for c in table.having(None, "failed") if c.exceeds_one and not c.counts_rows]
    if wholes and ("removals" in table.used or not ends.duplicated().any()):
        raise _question(table, wholes[0], ["count"])
    if "removals" in table.used:
        raise table.error(
            f"{table.used['removals'].label} counts withdrawals, but no column counts the "
            "failures in each interval. Add one named count."
        )


def _question(table: Table, column: Column, parts: list[str], is_left: bool = False) -> InputError:
    counted = "failures" if "removals" in table.used else "units"
    conditions = {
        "status": "it tells failures from censored units",
        "count": f"it counts the {counted} in each row",
        "removals": "it counts the units withdrawn at each time",
    }
    ways = {part: f"If {conditions[part]}, {column.taking(part)}" for part in parts}
    if "status" in ways and column.codes & vocabulary.ANSWERS.keys():
        ways["status"] += (
            ", and name a failure's code with `failure` unless it is 1 or true"
            if table.origin.has_options
            else ", with 1 or true for a failure"
        )
        if table.origin.has_options:
            ways["status"] += f". {of_limits(is_left).removesuffix('.')}"
    if may_be_entry(table, column):
        ways["entry"] = f"If it is the age at which observation began, {column.taking('entry')}"
    ignoring = column.ignoring()
    if table.origin.has_options and len(table.unused) == len(table.used) == 1:
        ignoring = table.origin.giving("layout", "column")
    return table.error(
        f"{column.label} could change the answer. {'. '.join(ways.values())}. Otherwise {ignoring}."
    )
