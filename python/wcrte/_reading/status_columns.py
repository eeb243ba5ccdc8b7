"""Which columns say whether a row's units failed."""

from dataclasses import replace

import numpy as np

from wcrte._reading import count_columns, vocabulary
from wcrte._reading.candidates import Candidate, rises
from wcrte._reading.choice import STATUS_ROLES, Choice, titles
from wcrte._reading.count_columns import question
from wcrte._reading.request import Request
from wcrte._reading.status import Status, pooled_modes, read_status
from wcrte._reading.vocabulary import ANSWERS, SURPYVAL_CODES, SURV_CODES
from wcrte._utils.arrays import Booleans
from wcrte._utils.errors import InputError


def take_censoring(choice: Choice, request: Request) -> None:
    """Take the parts "status", "count", "removals" and "inspected", as far as there are such."""
    if "status" not in choice.taken and not request.failure:
        count_columns.take_numbers_failed(choice)
    if "status" in choice.taken:
        _take_status(choice, [choice.taken["status"]], request)
    elif not {"removals", "inspected"} & choice.taken.keys():
        _take_status_or_removals(choice, request)
    if "count" not in choice.taken:
        count_columns.take_count(choice)
    if choice.status is None and not {"removals", "inspected"} & choice.taken.keys():
        _ask_about_suspects(choice)
    if "lower" in choice.taken and "count" not in choice.taken:
        count_columns.ask_about_grouped_rows(choice)
    if request.failure and choice.status is None:
        raise InputError(
            "`failure` is given, but there is no status column; name it with `status`."
        )
    if choice.status is not None:
        for mode in choice.having("mode"):
            choice.cautions += filter(None, [pooled_modes(mode.column, choice.status)])
            choice.drop(mode)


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
    """Of several, those plainly named must agree. Others that do not are left for a warning."""
    readings = {}
    for candidate in candidates:
        try:
            readings[candidate] = _read(choice, candidate, request)
        except InputError:
            if len(candidates) == 1:
                raise
    named = [
        c for c in candidates if vocabulary.listed_role(c.column.name) in ("status", "censored")
    ]
    leaders = [c for c in named if c in readings] or list(readings)
    if not leaders:
        raise _rivals(choice, candidates)
    best = max(leaders, key=lambda c: readings[c].states.max())
    alive = readings[best].alive
    agreeing = [
        c
        for c in candidates
        if c is best
        or (np.array_equal(readings[c].alive, alive) if c in readings else _echoes(c, alive))
    ]
    if not set(named + leaders) <= set(agreeing):
        raise _rivals(choice, candidates)
    choice.take("status", best)
    choice.drop(*agreeing)
    choice.status = readings[best]
    choice.cautions += filter(None, [choice.status.caution])


def _echoes(candidate: Candidate, alive: Booleans) -> bool:
    """Whether a column of 0 and 1 marks just the censored units, or just the others."""
    if candidate.role != "censored" or not candidate.codes <= ANSWERS.keys():
        return False
    try:
        zeros = read_status(Candidate(replace(candidate.column, name="")), [], True).alive
    except InputError:
        return False
    return np.array_equal(zeros, alive) or np.array_equal(zeros, ~alive)


def _read(choice: Choice, candidate: Candidate, request: Request) -> Status:
    column, is_chosen = candidate.column, request.status is not None
    if _is_surpyval(choice, candidate) and not request.failure:
        failure = int(is_chosen and candidate.codes <= {"0", "1"})
        status = read_status(candidate, [], is_chosen, None if failure else SURPYVAL_CODES)
        caution = (
            f"In {column.label}, {failure} is taken as a failure"
            f"{', but SurPyval writes 0 for one' if failure else ', as SurPyval writes it'}. If "
            f"{1 - failure} marks a failure, {column.origin.giving('failure', 1 - failure)}."
        )
        return replace(status, caution=caution)
    is_surv = "lower" in choice.taken and choice.taken["lower"].name == "time1"
    return read_status(candidate, request.failure, is_chosen, SURV_CODES if is_surv else None)


def _rivals(choice: Choice, candidates: list[Candidate]) -> InputError:
    advice = "Choose one with `status` or `removals`" if choice.origin.has_options else "Keep one"
    if len(candidates) == 2 and all(c.is_whole for c in candidates):
        first, second = (
            c.column for c in sorted(candidates, key=lambda c: c.role not in STATUS_ROLES[:2])
        )
        advice += (
            f". If they are the numbers that failed and that were withdrawn in each row, "
            f"{first.taking('count')} and {second.taking('removals').removeprefix('give ')}"
        )
    return choice.error(f"the columns {titles(candidates)} each describe censoring. {advice}.")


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
    raise question(choice, suspect, parts)


def _could_be_censoring(c: Candidate, choice: Choice) -> bool:
    if c.role in ("time", "label"):
        return c.is_binary and (c.role == "time" or len(c.values) > 2)
    if c.role in ("group", "entry", "truncation", "setting"):
        return False
    if c.counts_rows and c.role in (None, "n", "weight"):
        return False
    if not c.is_whole:
        return c.holds_status_words
    if "lower" in choice.taken and c.role is None:
        return False  # intervals show their own censoring
    is_named = choice.has_header and c.role is None
    return not is_named or c.least == 0 or c.codes <= {"1", "2"}
