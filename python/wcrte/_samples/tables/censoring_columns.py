"""Which columns say how many units a row stands for, and whether they failed."""

import numpy as np
import pandas as pd

from wcrte._samples.tables import vocabulary
from wcrte._samples.tables.candidates import Candidate, rises
from wcrte._samples.tables.choice import STATUS_ROLES, Choice, titles
from wcrte._samples.tables.request import Request
from wcrte._samples.tables.status import Status, pooled_modes, read_status
from wcrte._samples.tables.vocabulary import SURPYVAL_CODES, SURV_CODES, State
from wcrte._utils.errors import InputError

_COUNTS_OF_FAILURES = ("event", "failed")  # the names of a status that could be counts as well


def take_censoring(choice: Choice, request: Request) -> None:
    """Take the parts "status", "count", "removals" and "inspected", as far as there are such."""
    if "status" not in choice.taken and not request.failure:
        _take_numbers_failed(choice)
    if "status" in choice.taken:
        _take_status(choice, [choice.taken["status"]], request)
    elif not {"removals", "inspected"} & choice.taken.keys():
        _take_status_or_removals(choice, request)
    if "count" not in choice.taken:
        _take_count(choice)
    if choice.status is None and not {"removals", "inspected"} & choice.taken.keys():
        _ask_about_suspects(choice)
    if "lower" in choice.taken and "count" not in choice.taken:
        _ask_about_grouped_rows(choice)
    if request.failure and choice.status is None:
        raise InputError(
            "`failure` is given, but there is no status column; name it with `status`."
        )
    for mode in choice.having("mode") if choice.status else []:
        assert choice.status is not None
        choice.cautions += filter(None, [pooled_modes(mode.column, choice.status.states)])
        choice.drop(mode)


def _take_numbers_failed(choice: Choice) -> None:
    """A table with the number that failed in each row, beside the number that did not."""
    failed = [
        c
        for c in choice.free
        if c.is_whole and (c.role in ("failures", "failed") or c.name in _COUNTS_OF_FAILURES)
    ]
    asked = choice.taken.get("count")
    if asked is None and (len(failed) != 1 or set(choice.having("status")) - set(failed)):
        return
    count = asked or failed[0]
    partners = choice.having("inspected") if "time" in choice.taken else []
    partners += [
        c for c in choice.having("survivors", "removals", "removed", "censored") if c.is_whole
    ]
    if asked is not None:
        partners = [c for c in partners if c.role in ("inspected", "survivors")]
    are_counts = count.role == "failures" or count.exceeds_one
    if "removals" in choice.taken:
        choice.take("count", count)
    elif len(partners) == 1 and (
        are_counts or partners[0].exceeds_one or partners[0].role in ("inspected", "survivors")
    ):
        if asked is None and choice.having("count"):
            return
        choice.take("count", count)
        choice.take("inspected" if partners[0].role == "inspected" else "removals", partners[0])
    elif asked is None and are_counts and not (count.role == "status" and len(count.codes) <= 2):
        if "lower" not in choice.taken or partners:
            raise _without_survivors(choice, count)
        if count.role == "failures":
            choice.take("count", count)
            choice.cautions.append(
                f"{count.column.title} counts the units in each interval. Any that survived must "
                "have a row too, with an empty upper end."
            )


def _without_survivors(choice: Choice, failed: Candidate) -> InputError:
    column = failed.column
    coded = " If it holds the codes of a status, name a failure's with `failure`."
    return choice.error(
        f"{column.label} seems to count failures, but no one column counts the units that "
        f"survived. If every unit failed, at the time in its row, {column.taking('count')}. "
        "Otherwise add a column named removals, of the units withdrawn at each time, or one named "
        "inspected, if each unit was inspected once. Failures found at repeated inspections need "
        "the columns lower, upper and count, and a row with no upper end for the survivors."
        + (coded if choice.origin.has_options and failed.role != "failures" else "")
    )


def _take_status_or_removals(choice: Choice, request: Request) -> None:
    statuses = choice.having(*STATUS_ROLES) + [c for c in choice.free if _is_surpyval(choice, c)]
    removals = choice.having("removals") + [c for c in choice.having("removed") if c.is_counts]
    if removals and (statuses or len(removals) > 1):
        raise _rivals(choice, statuses + removals)
    if removals:
        choice.take("removals", removals[0])
        return
    is_plain = "time" in choice.taken and not (request.scheme or request.censor_mark)
    modes = [c for c in choice.having("mode") if is_plain or c.holds_status_words]
    if statuses or modes:
        _take_status(choice, statuses or modes, request)


def _is_surpyval(choice: Choice, candidate: Candidate) -> bool:
    first = choice.taken.get("time") or choice.taken["lower"]
    has_names = candidate.name == "c" and first.name in ("x", "xl")
    return has_names and candidate.codes <= SURPYVAL_CODES.keys()


def _take_status(choice: Choice, candidates: list[Candidate], request: Request) -> None:
    """Of several, those that can be read must agree. The others are left, and so get a warning."""
    readings, errors = {}, []
    for candidate in candidates:
        try:
            readings[candidate] = _read(choice, candidate, request)
        except InputError as error:
            errors.append(error)
    if len(candidates) == 1 and errors:
        raise errors[0]
    alive = [np.isin(s.states, (State.CENSORED, State.RIGHT)) for s in readings.values()]
    spoilt = any(c.name == "status" and c not in readings for c in candidates)
    if not alive or spoilt or any((other != alive[0]).any() for other in alive[1:]):
        raise _rivals(choice, candidates)
    best = max(readings, key=lambda candidate: readings[candidate].states.max())
    choice.take("status", best)
    choice.drop(*readings)
    choice.status = readings[best]
    choice.cautions += filter(None, [choice.status.caution])


def _read(choice: Choice, candidate: Candidate, request: Request) -> Status:
    column = candidate.column
    if _is_surpyval(choice, candidate) and not request.failure:
        is_named = request.status is not None and candidate.codes <= {"0", "1"}
        status = read_status(column, [], None if is_named else SURPYVAL_CODES)
        caution = (
            f"In {column.label}, {int(is_named)} is taken as a failure"
            f"{', but SurPyval writes 0 for one' if is_named else ', as SurPyval writes it'}. If "
            f"{int(not is_named)} marks a failure, "
            f"{column.origin.giving('failure', int(not is_named))}."
        )
        return Status(column, status.states, caution)
    is_surv = "lower" in choice.taken and choice.taken["lower"].name == "time1"
    return read_status(column, request.failure, SURV_CODES if is_surv else None)


def _rivals(choice: Choice, candidates: list[Candidate]) -> InputError:
    advice = "Choose one with `status` or `removals`" if choice.origin.has_options else "Keep one"
    return choice.error(f"the columns {titles(candidates)} each describe censoring. {advice}.")


def _take_count(choice: Choice) -> None:
    found = choice.having("count") or choice.having("n") or choice.having("weight")
    if len(found) > 1:
        advice = "Choose one with `count`" if choice.origin.has_options else "Keep one"
        raise choice.error(f"the columns {titles(found)} could each count units. {advice}.")
    for candidate in found:
        column = candidate.column
        times = choice.taken.get("time") or choice.taken["lower"]
        if candidate.role != "count":
            if _is_covariate(candidate, choice, times):
                return
            is_mass = candidate.role == "weight" and candidate.least > 1
            if candidate.counts_rows or is_mass or "removals" in choice.taken:
                raise _question(choice, candidate, ["count"])
        choice.take("count", candidate)
        said = f"Each row stands for the number of units in {column.label}."
        if candidate.role == "weight":
            choice.cautions.append(f"{said} If it is something else, {column.ignoring()}.")
        elif candidate.name not in ("count", "counts"):
            choice.notes.append(said)


def _is_covariate(candidate: Candidate, choice: Choice, times: Candidate) -> bool:
    """A serial number or a mass, which is then named in a warning like any unused column."""
    if candidate.counts_rows:
        return candidate.column.place < times.column.place
    rows_are_units = any(c.column.name for c in choice.having("label")) or candidate.least >= 10
    return candidate.role == "weight" and choice.status is not None and rows_are_units


def _ask_about_suspects(choice: Choice) -> None:
    """With no status in sight, a column that might be one is never passed over."""
    suspects = [c for c in choice.free if _could_be_censoring(c, choice)]
    if not suspects:
        return
    suspect, time = suspects[0], choice.taken.get("time")
    is_bare = not choice.has_header and len(suspects) == len(choice.taken) == 1
    if time and is_bare and suspect.is_counts and rises(time.values):
        choice.take("removals", suspect)
        choice.notes.append(
            f"The numbers in {suspect.column.label} are taken as removals. If they count the "
            f"failures at each time, {suspect.column.taking('count')}."
        )
        return
    parts = ["status"] if not suspect.is_whole or len(suspect.codes) <= 3 else []
    if suspect.is_whole:
        parts += ["removals"] if "count" in choice.taken else ["count", "removals"]
    raise _question(choice, suspect, parts)


def _could_be_censoring(c: Candidate, choice: Choice) -> bool:
    if c.role in ("time", "label"):
        return (c.is_binary and len(c.values) > 2) or (c.role == "time" and c.is_binary)
    if c.role in ("group", "entry", "truncation", "setting") or c.counts_rows:
        return False
    if not c.is_whole:
        return c.holds_status_words
    if "lower" in choice.taken and c.role is None:
        return False  # intervals show their own censoring
    is_named = choice.has_header and c.role is None
    return not is_named or c.least == 0 or c.codes <= {"1", "2"}


def _ask_about_grouped_rows(choice: Choice) -> None:
    """Intervals that all differ, beside whole numbers, are most often a table of counts."""
    ends = pd.DataFrame({part: choice.taken[part].column.cells for part in ("lower", "upper")})
    wholes = [c for c in choice.having(None, "failed") if c.is_whole and not c.counts_rows]
    if wholes and ("removals" in choice.taken or not ends.duplicated().any()):
        raise _question(choice, wholes[0], ["count"])
    if "removals" in choice.taken:
        raise choice.error(
            f"{choice.taken['removals'].column.label} counts withdrawals, but no column counts the "
            "failures in each interval. Add one named count."
        )


def _question(choice: Choice, candidate: Candidate, parts: list[str]) -> InputError:
    column = candidate.column
    counted = "failures" if "removals" in choice.taken else "units"
    conditions = {
        "status": "it tells failures from censored units",
        "count": f"it counts the {counted} in each row",
        "removals": "it counts the units withdrawn at each time",
    }
    ways = {part: f"If {conditions[part]}, {column.taking(part)}" for part in parts}
    if "status" in ways and candidate.codes & vocabulary.ANSWERS.keys():
        ways["status"] += (
            ", and name a failure's code with `failure` unless it is 1 or true"
            if choice.origin.has_options
            else ", with 1 or true for a failure"
        )
    ignoring = column.ignoring()
    if choice.origin.has_options and len(choice.free) == len(choice.taken) == 1:
        ignoring = choice.origin.giving("layout", "column")
    return choice.error(
        f"{column.label} could change the answer. {'. '.join(ways.values())}. Otherwise {ignoring}."
    )
