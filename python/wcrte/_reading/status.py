"""A status column as the state of each row's units."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column
from wcrte._reading.vocabulary import ALIVE, ANSWERS, INITIALS, SIGNS, WORDS, State
from wcrte._utils.arrays import Booleans
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

_MOST_CODES = 1000
_PERHAPS_NO_FAILURE = re.compile(
    r"|0|false|no|ok|good|intact|pass(ed)?|left|right|cen|sus|"
    r"(no|not|non|still)\b.*|.*(cens|susp|surviv).*"
)


@dataclass(frozen=True)
class Status:
    """`caution` says what was assumed, where the codes could have meant something else."""

    column: Column
    states: NDArray[np.int8]
    caution: str | None = None

    @property
    def alive(self) -> Booleans:
        return np.isin(self.states, ALIVE, kind="table")


class _Codes:
    """The different codes in a column, and the one that each row holds."""

    def __init__(self, column: Column, failure: list[Any]) -> None:
        self.column = column
        self.places, values = pd.factorize(column.cells, use_na_sentinel=False)
        if len(values) > _MOST_CODES:
            raise column.error(
                0,
                f"{column.label} holds {len(values):,} different values, too many for a status. "
                f"If it is something else, {column.ignoring()}.",
            )
        # Where an empty cell means a failure, a mark such as * must not pass for one.
        named = [part for value in failure for part in str(value).split(",")]
        has_signs = any(value in SIGNS for value in values)
        self.keeps_marks = has_signs or "" in map(vocabulary.code, named)
        self.each = [self.code(value) for value in values]
        self.distinct = list(dict.fromkeys(self.each))

    def code(self, cell: object) -> str:
        is_kept = self.keeps_marks and cells.is_mark(cell)
        return str(cell).casefold() if is_kept else vocabulary.code(cell)

    def first(self, code: str) -> int:
        return int(np.argmax(self.places == self.each.index(code)))

    def written(self, code: str) -> str:
        return self.column.text(self.first(code)) if code else ""

    def error(self, code: str, message: str) -> InputError:
        return self.column.error(self.first(code), message)

    def status(self, meanings: dict[str, State], caution: str | None = None) -> Status:
        states = np.array([meanings[code] for code in self.each], dtype=np.int8)
        return Status(self.column, states[self.places], caution)

    def __str__(self) -> str:
        more = ["others"] if len(self.distinct) > 8 else []
        return joined([shown(self.written(code)) for code in self.distinct[:8]] + more)


def read_status(
    column: Column,
    failure: list[Any],
    is_chosen: bool,
    convention: dict[str, State] | None = None,
    is_left: bool = False,
) -> Status:
    """`failure` holds the codes that the user named; `convention`, those the names imply."""
    role = column.role
    codes = _Codes(column, failure)
    found = {*codes.distinct, *column.codes}  # rows without a time still show the convention
    failed = _named_codes(codes, failure)
    if found & SIGNS.keys():
        return _of_signs(codes, failed, is_chosen or column.bare_name == "status")
    if "" in found - failed and role != "mode":
        blank = f" If empty cells mark the failures, {column.origin.giving('failure', '')}."
        raise codes.error(
            "",
            f"the status in {column.label} is missing. {column.mending(codes.first(''))}"
            f"{blank * (is_chosen and not found & (ANSWERS.keys() | WORDS.keys()))}",
        )
    if failure:
        return codes.status(_named_meanings(codes, failed))
    if convention is not None and found <= convention.keys():
        return codes.status(convention)
    if role == "mode" and not (is_chosen and found <= ANSWERS.keys()):
        return _of_modes(codes)
    if found <= INITIALS.keys() and len(found - {"f"}) > 1:
        return codes.status(INITIALS)
    # Beside detection limits, a flag more often marks the censored values than the others.
    is_two_way = role == "censored" or (is_left and role not in ("status", "failed"))
    is_two_way &= not found <= WORDS.keys()
    if is_two_way and (vocabulary.listed_role(column.name) or is_left or not is_chosen):
        counted = f" If these are counts of units withdrawn, {column.taking('removals')}."
        raise column.error(
            0,
            f"under a name like {shown(column.name)}, programs differ in which of {codes} marks a "
            f"failure. {_asking(codes, is_left)}{counted * all(map(str.isdecimal, found))}",
        )
    if found == {"1", "2"} and column.bare_name == "status":
        return codes.status(
            {"1": State.CENSORED, "2": State.FAILED},
            f"In {column.label}, 2 is taken as a failure and 1 as a censored unit, as R's Surv "
            f"reads them. If 1 marks a failure, {column.origin.giving('failure', 1)}.",
        )
    meanings = ANSWERS | WORDS | ({"f": State.CENSORED} if "t" in found else {})
    for code in codes.distinct:
        if code not in meanings:
            raise codes.error(
                code,
                f"the status is {shown(codes.written(code))}, and {column.label} holds {codes}, "
                f"where 1 for a failure and 0 for a censored unit are expected. "
                f"{_asking(codes, is_left)}",
            )
    if is_two_way:
        said = f"In {column.label}, 1 or true is taken as a failure. If not, give `failure`."
        return codes.status(meanings, f"{said} {of_limits(is_left)}")
    return codes.status(meanings, _doubt_of_left(codes))


def of_limits(is_left: bool) -> str:
    if is_left:
        return "A measured value counts as a failure."
    return (
        "If the censored values are upper bounds, such as detection limits, a measured value "
        'counts as a failure, and `censored_side="left"` is needed too.'
    )


def _of_signs(codes: _Codes, failed: set[str], is_chosen: bool) -> Status:
    """Nothing but the user can say that a column's signs belong to the times."""
    column = codes.column
    if not is_chosen:
        raise column.error(
            0,
            f"{column.label} holds signs. If they stand before the times, as in <0.5, "
            f"{column.taking('status')}. Otherwise {column.ignoring()}.",
        )
    meanings = dict.fromkeys(["", "=", *failed], State.FAILED) | SIGNS
    for code in codes.distinct:
        if code not in meanings or (code in failed and code in SIGNS):
            raise codes.error(
                code,
                f"the status is {shown(codes.written(code))}, and {column.label} holds {codes}. "
                "The signs mark censored values. Name any other code of a measured value, and no "
                "sign, in `failure`.",
            )
    return codes.status(meanings)


def _asking(codes: _Codes, is_left: bool) -> str:
    """Advice for each way in which the codes could be meant."""
    column = codes.column
    limits = f" {of_limits(is_left)}" * (len(codes.distinct) <= 2)
    if not column.origin.has_options:
        return (
            "Put a column named status in its place, with 1 for a failure and 0 for a censored "
            "unit, or pass the table through `read_sample` and name a failure's code with "
            f"`failure`.{limits} If the column is no status, {column.ignoring()}."
        )
    if len(codes.distinct) <= 2:
        ways = [
            f"If {shown(text)} marks a failure, "
            f"{column.origin.giving('failure', int(text) if text.isdecimal() else text)}."
            for text in map(codes.written, sorted(codes.distinct))
        ]
    else:
        ways = [
            "If several codes are modes of failure, pool them by naming them all in `failure`, "
            "with commas between them. Write left and interval in words for units censored so."
        ]
    return f"{' '.join(ways)}{limits} If the column is no status, {column.ignoring()}."


def _named_codes(codes: _Codes, failure: list[Any]) -> set[str]:
    failed, found = set(), {*codes.distinct, *codes.column.codes}
    for value in failure:
        is_whole = codes.code(value) in found
        parts = set(map(codes.code, [value] if is_whole else str(value).split(",")))
        if not parts <= found:
            raise codes.column.error(
                0, f"`failure` is {shown(value)}, but {codes.column.label} holds {codes}."
            )
        failed |= parts
    return failed


def _named_meanings(codes: _Codes, failed: set[str]) -> dict[str, State]:
    others = [code for code in codes.distinct if code not in failed]
    if len(others) < 2:
        return dict.fromkeys(others, State.CENSORED) | dict.fromkeys(failed, State.FAILED)
    meanings = {code: WORDS[code] for code in others if WORDS.get(code, 0) != State.FAILED}
    unknown = [code for code in others if code not in meanings]
    if unknown:
        code = unknown[-1]
        raise codes.error(
            code,
            f"the status is {shown(codes.written(code))}, and {codes.column.label} holds {codes}. "
            "If it marks a failure too, name it in `failure` as well. Competing risks are not "
            "supported: to study one mode, give all other units the code of a censored one.",
        )
    return meanings | dict.fromkeys(failed, State.FAILED)


def _of_modes(codes: _Codes) -> Status:
    """Any label is a mode of failure, unless it is a word for a censored unit."""
    modes = [
        code
        for code in codes.distinct
        if WORDS.get(code, 0) == State.FAILED or code in ("left", "right")
    ]
    for code in modes:
        if _PERHAPS_NO_FAILURE.fullmatch(code):
            rest = ",".join(codes.written(mode) for mode in modes if mode != code)
            advice = f"{codes.column.origin.giving('failure', rest)}. Otherwise " if rest else ""
            raise codes.error(
                code,
                f"the mode of failure is {shown(codes.written(code)) if code else 'missing'}. "
                f"If that marks a unit that has not failed, {advice or 'write censored, or else '}"
                f"{codes.column.ignoring()}.",
            )
    for code in {"c", "s"}.intersection(codes.distinct):
        if not modes or any(len(mode) == 1 and mode not in WORDS for mode in modes):  # A, B, C
            raise codes.error(
                code,
                f"{shown(codes.written(code))} could be a mode of failure or a censored unit. Name "
                "the modes in `failure`, with commas between them.",
            )
    meanings = {code: WORDS.get(code, State.FAILED) for code in codes.distinct}
    status = codes.status(meanings)
    if len(codes.distinct) == 1 and codes.distinct[0] not in WORDS:
        said = (
            f"In {codes.column.label}, {codes} is taken as a mode of failure, so all have failed."
        )
        return codes.status(meanings, said)
    return codes.status(meanings, pooled_modes(codes.column, status))


def pooled_modes(column: Column, status: Status) -> str | None:
    """The caution for several modes. A unit that the status and its mode disagree on is refused."""
    failed = ~status.alive
    modes = {vocabulary.code(cell): cell for cell in pd.unique(column.cells[failed])}
    for code, cell in modes.items():
        if code not in ("c", "s", "right") and WORDS.get(code) in ALIVE:
            raise column.error(
                np.argmax(failed & (column.cells == cell)),
                f"the status is read as a failure, but {column.label} says {shown(cell)}. Correct "
                "one of them, or name the status of a failure with `failure`.",
            )
    names = [shown(cell if column.is_text else code) for code, cell in modes.items() if code]
    if len(names) < 2 or modes.keys() <= WORDS.keys():
        return None
    return (
        f"The {len(names)} modes in {column.label} ({', '.join(names[:8])}"
        f"{', ...' * (len(names) > 8)}) are pooled: each is taken as a failure, since competing "
        "risks are not supported."
    )


def _doubt_of_left(codes: _Codes) -> str | None:
    states = {WORDS.get(code) for code in codes.distinct}
    if "left" not in codes.distinct or states & {State.RIGHT, State.INTERVAL}:
        return None
    return (
        f"In {codes.column.label}, {shown(codes.written('left'))} is taken as left-censored: the "
        "unit had failed by that time. For a unit that left the test alive, write censored."
    )
