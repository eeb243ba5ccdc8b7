"""The parts that a table's columns play, beginning with those that the user names."""

from dataclasses import dataclass, field

from wcrte._reading import vocabulary
from wcrte._reading.candidates import Candidate
from wcrte._reading.columns import Column, Origin, listed
from wcrte._reading.request import Request
from wcrte._reading.status import Status
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

STATUS_ROLES = ("status", "failed", "censored")


@dataclass
class Choice:
    """A table's columns, as they are given their parts one by one.

    `taken` holds them by part, and `free` the rest. `cautions` become warnings and notes.
    """

    origin: Origin
    header_line: int | None
    has_header: bool
    free: list[Candidate]
    taken: dict[str, Candidate] = field(default_factory=dict)
    groups: list[Column] = field(default_factory=list)
    status: Status | None = None
    cautions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def take(self, part: str, candidate: Candidate) -> None:
        self.taken[part] = candidate
        self.drop(candidate)

    def drop(self, *candidates: Candidate) -> None:
        self.free = [c for c in self.free if c not in candidates]

    def having(self, *roles: str | None) -> list[Candidate]:
        return [c for c in self.free if c.role in roles]

    def column(self, part: str) -> Column | None:
        return self.taken[part].column if part in self.taken else None

    def error(self, message: str) -> InputError:
        return self.origin.error(self.header_line, message)


def titles(candidates: list[Candidate]) -> str:
    return listed([candidate.column for candidate in candidates])


def take_requested(choice: Choice, request: Request) -> None:
    everything = choice.free
    for argument, key in request.columns.items():
        (found,) = _find(choice, everything, argument, key, several=False)
        for other in (part for part, taken in choice.taken.items() if taken is found):
            raise InputError(f"`{other}` and `{argument}` name the same column.")
        choice.take(argument, found)
    for key in request.ignore_columns:
        choice.drop(*_find(choice, everything, "ignore_columns", key))
    for key in request.group:
        for found in _find(choice, everything, "group", key):
            choice.groups.append(found.column)
            # Survivors stay survivors, even in a group of their own.
            is_status = found.role in STATUS_ROLES and (found.is_binary or found.name == "status")
            if not is_status and (found.role == "group" or not found.holds_status_words):
                choice.drop(found)


def drop_empty(choice: Choice) -> None:
    """An empty status or count is kept, to be refused, unless another column does its work."""
    roles = {c.role for c in choice.free if not c.is_empty} | choice.taken.keys()
    needed = {"time", "count"} | (set() if roles & {*STATUS_ROLES} else {"status", "removals"})
    for c in choice.free:
        if c.is_empty and c.role not in needed - roles and not vocabulary.end(c.column.name):
            choice.drop(c)


def _find(
    choice: Choice, columns: list[Candidate], argument: str, key: str | int, several: bool = True
) -> list[Candidate]:
    if isinstance(key, str):
        for spelling in (str.strip, vocabulary.squeezed, vocabulary.bare):
            found = [c for c in columns if spelling(c.column.name) == spelling(key) != ""]
            if len(found) > 1:
                raise choice.error(
                    f"several columns are named {shown(key)}; give `{argument}` a number."
                )
            if found:
                return found
        if several and "," in key:
            return [c for part in key.split(",") for c in _find(choice, columns, argument, part)]
    number = str(key).strip()
    if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(columns):
        return [columns[int(number) - 1]]
    raise choice.error(f"`{argument}` is {shown(key)}, but the columns are {titles(columns)}.")
