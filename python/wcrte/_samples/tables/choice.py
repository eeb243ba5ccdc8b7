"""Which columns hold the times. `censoring_columns` goes on to those that qualify them."""

from dataclasses import dataclass, field

from wcrte._samples.tables import vocabulary
from wcrte._samples.tables.candidates import Candidate, ends_among, share_in_order
from wcrte._samples.tables.columns import Column, Origin, listed, sentence
from wcrte._samples.tables.request import Request
from wcrte._samples.tables.status import Status
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

STATUS_ROLES = ("status", "failed", "censored")
# Names that could also be those of a column of times, as "failures" is.
_LAST_RESORT = (None, "failed", "failures", "n", "weight", "group", "entry", "setting")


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
    # An empty status or count is a fault, unless another column does its work.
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


def take_times(choice: Choice, request: Request) -> None:
    """Take the part "time", or the parts "lower" and "upper"."""
    if choice.has_header and len(choice.free) + len(choice.taken) > 1:
        for c in choice.free[:1]:
            if c.column.place == 0 and not c.column.name:
                vars(c)["role"] = "label"  # the row names of R or pandas
    given = [part for part in ("lower", "upper") if part in choice.taken]
    if len(given) == 1:
        other = "upper" if given == ["lower"] else "lower"
        found = [c for c in choice.free if vocabulary.end(c.column.name) == other]
        if len(found) != 1:
            raise choice.error(f"`{given[0]}` is one end of an interval; give `{other}` too.")
        choice.take(other, found[0])
    if given or "time" in choice.taken:
        return
    may_be_intervals = request.layout == "auto" and not (request.scheme or request.censor_mark)
    ends = ends_among(choice.free) if may_be_intervals else None
    if ends is not None and _are_intervals(choice, *ends):
        choice.take("lower", ends[0])
        choice.take("upper", ends[1])
    else:
        time = _time_column(choice)
        choice.take("time", time)
        if time.name != "time" and any(
            c.is_numeric and c.role in (None, "time") for c in choice.free
        ):
            choice.notes.append(f"The times are taken from {time.column.label}.")


def _are_intervals(choice: Choice, lower: Candidate, upper: Candidate) -> bool:
    is_start = vocabulary.end(lower.column.name) == "start"
    rivals = [c for c in choice.having("time") if c not in (lower, upper) and c.is_numeric]
    if rivals and (is_start or rivals[0].name == "time"):
        return False
    if rivals:
        raise choice.error(
            f"the times could be {rivals[0].column.label}, or lie between {lower.column.title} and "
            f"{upper.column.title}. If they are the first, {rivals[0].column.taking('time')}. "
            f"Otherwise {rivals[0].column.ignoring()}."
        )
    if not is_start:
        return True
    statuses = [*choice.having(*STATUS_ROLES), *filter(None, [choice.taken.get("status")])]
    if statuses:
        states = {vocabulary.WORDS.get(code) for code in statuses[0].codes}
        is_surv = lower.name == "time1" and "3" in statuses[0].codes
        if is_surv or states & {vocabulary.State.LEFT, vocabulary.State.INTERVAL}:
            return True
        vars(lower)["role"], vars(upper)["role"] = "truncation", "time"
        return False
    if lower.name != "time1" and ("count" in choice.taken or choice.having("count", "failures")):
        return True
    raise _several_times(choice, [lower, upper])


def _time_column(choice: Choice) -> Candidate:
    free = [c for c in choice.free if c.role == "time" or not c.is_empty]
    named = [c for c in free if c.role == "time"]
    named = [c for c in named if c.is_numeric] or [c for c in named if c.time_rank in (0, 1)]
    if named:
        best = min(c.time_rank or 0 for c in named)
        named = [c for c in named if (c.time_rank or 0) == best]
        if len(named) > 1:
            raise _several_times(choice, named)
        return named[0]
    numeric = [c for c in free if c.is_numeric and c.role in _LAST_RESORT]
    letters = [c for c in numeric if c.time_rank is not None]
    if len(letters) == 1 and _is_backed(letters[0], choice):
        return letters[0]
    unexplained = [c for c in numeric if c.role is None or _may_be_times(c)]
    numeric = unexplained or numeric
    uncounted = [c for c in numeric if not c.counts_rows]
    # Beside whole numbers, 1, 2, 3 could be the times rather than the rows' numbers.
    if any(not c.is_whole or (choice.has_header and c.least > 0) for c in uncounted):
        numeric = uncounted
    if len(numeric) == 2 and not numeric[0].counts_rows:
        first, second = numeric
        if second.is_whole and second.least <= 1 and not first.is_counts:
            return first
    if len(numeric) > 1:
        raise _several_times(choice, numeric)
    rest = [c for c in free if not (c.role == "label" and (c.counts_rows or not c.is_numeric))]
    for found in (numeric, free, rest):
        if len(found) == 1:
            return found[0]
    advice = "Name one with `time`" if choice.origin.has_options else "Name one of them time"
    raise choice.error(f"no column holds times. {advice}.")


def _is_backed(letter: Candidate, choice: Choice) -> bool:
    """x is as often a covariate as a time, so it needs the company that it has in life data."""
    if letter.name.startswith("x"):
        return any(c.role in ("n", "count", "removed") or c.name == "c" for c in choice.free)
    return "status" in choice.taken or bool(choice.having(*STATUS_ROLES, "n", "count", "entry"))


def _may_be_times(candidate: Candidate) -> bool:
    """Such as a breakdown voltage, or the N of an S-N table."""
    if candidate.role in ("group", "n", "weight"):
        return (not candidate.is_repetitive and candidate.least > 1) or candidate.is_measured
    return False


def _several_times(choice: Choice, found: list[Candidate]) -> InputError:
    first, second = (candidate.column for candidate in found[:2])
    ways = [f"{sentence(first.taking('time'))}, or likewise for another"]
    if choice.origin.line_word == "line" or choice.header_line is not None:
        ways[0] += ', or give `layout="list"` if every number is a time'
    if len(found) == 2 and share_in_order(*found) == 1:
        ways.insert(
            0,
            f"If each failure lies between the two, {first.taking('lower')} and "
            f"{second.taking('upper').removeprefix('give ')}. If a unit's life ran from the one "
            "to the other, put their difference in a column named time",
        )
        ways[1] = f"If one of them is the lifetime, {ways[1][0].lower()}{ways[1][1:]}"
    return choice.error(f"the columns {titles(found)} could each be the times. {'. '.join(ways)}.")
