"""What the names of columns and the codes of a status mean. docs/files.md lists them for users."""

import re
from enum import IntEnum
from typing import TypeVar

from wcrte._reading import cells

_Meaning = TypeVar("_Meaning")


def _index(meanings: dict[_Meaning, str]) -> dict[str, _Meaning]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_ROLES = _index(
    {
        "status": "status event delta state failed fustat eventobserved eventstatus eventtype "
        "eventindicator failurestatus statefors statefs fors",
        # A status, unless the cells are measurements.
        "failed": "fail failure dead death died observed events",
        # A status only if the cells are a status's words.
        "outcome": "outcome result category",
        # Some programs write 1 under these names for a censored unit, and others for a failed one.
        "censored": "censored censor cens censoring suspended suspension rightcensored iscensored "
        "survived alive",
        "mode": "mode failuremode failmode modeoffailure cause failurecause causeoffailure "
        "failuretype",
        "count": "count counts freq frequency frequencies quantity qty numberinstate caseweight "
        "caseweights multiplicity",
        "n": "n ni units",
        # Case weights, or else a unit's mass or serial number.
        "weight": "weight weights wt wts w number num",
        "failures": "failures fails deaths",
        "survivors": "suspensions survivors",
        "inspected": "inspected",
        "removals": "removals removal withdrawals scheme",
        # With only 0 and 1 in them, these could as well mark the units that were withdrawn.
        "removed": "removed withdrawn r ri",
        "entry": "entry entrytime entryage ageentry ageatentry agein enter start starttime tstart "
        "startage begin time0 t0 tl delayedentry",
        "truncation": "tr",
        "label": "id unit index no i serial specimen unnamed0 rownames serialnumber serialno "
        "subject patient system engine item vin obs row nr",
        "group": "group grp groups batch lot operator machine supplier vendor plant site line "
        "treatment treat trt rx arm sex gender stage stratum strata dose level stress load "
        "pressure voltage volts kv temperature temp celsius humidity material design",
        "setting": "resolution rounding unranked",
    }
)
# What may follow "number of", "no." or "n".
_NUMBER_OF = re.compile("(?:number|num|no|n)(?:of)?(.+)")
_COUNTED = _index(
    {
        "count": "units items specimens devices cases observations",
        "failures": "fail failed failing failures dead deaths event events",
        "survivors": "censor censored suspended suspensions withdrawn withdrawals removed removals "
        "survivors lost",
        "inspected": "inspected",
    }
)
# From the surest to the least sure: a table's times are the column whose name comes first here.
_TIME_WORDS = _index(
    {
        1: "time times lifetime lifetimes life duration durations ttf futime seconds minutes hours "
        "days weeks months years cycles stime survtime failtime",
        2: "kilocycles megacycles kcycles revolutions megarevolutions operations distance mileage "
        "miles kilomiles km kilometers kilometres kilohours hrs hour day week month survival",
    }
)
EXITS = ("stop", "tstop", "exit", "ageout", "exitage", "ageexit", "ageatexit")
_TIME_LETTERS = frozenset(("t", "ti", "x", "xi", "ximn", "xirn", *EXITS))
LETTER = 3  # the rank of those
_ENDS = _index(
    {
        "lower": "l lo low lb xl from lastinspected",
        "upper": "u r hi high ub xr xu to stateendtime stop tstop stoptime end endtime time2",
        # The start of an interval, or the age at which a unit came under observation.
        "start": "start starttime tstart begin time1",
    }
)
_END_WORDS = _index({"lower": "lower left", "upper": "upper right"})
_END_WORD = re.compile(f"({'|'.join(_END_WORDS)})(?:bound|limit|time)?")
_OF_ENDS = ("age", "bound", "limit", "end", "endpoint", "interval", "l", "u")
_DATE_ENDS = _index(
    {
        "start_date": "start started begin install installed installation inservice commissioned "
        "entry enter birth born",
        "end_date": "end ended stop exit removed removal failed failure death died lastseen",
    }
)
_UNITS = {
    word: spellings.split()[0]
    for spellings in (
        *("ms", "seconds s sec secs second", "minutes min mins minute", "hours h hr hrs hour"),
        *("kilohours kh", "days d day", "weeks wk wks week", "months mo mos month"),
        *("years y yr yrs year", "cycles", "km", "miles mi"),
    )
    for word in spellings.split()
}


class State(IntEnum):
    """What a row's status says of its units."""

    FAILED = 0
    CENSORED = 1  # on the right, unless the row's interval says otherwise
    RIGHT = 2
    LEFT = 3
    INTERVAL = 4


ALIVE = (State.CENSORED, State.RIGHT)
ANSWERS = _index({State.FAILED: "1 true yes y t", State.CENSORED: "0 false no n"})
WORDS = _index(
    {
        State.FAILED: "f fail fails failed failure failures event exact observed uncensored "
        "notcensored dead death died deceased broken",
        State.CENSORED: "c s cens censor censored suspend suspended suspension suspensions "
        "withdrawn removed alive survive survived survivor surviving running stillrunning working "
        "operating inservice runout unfailed notfailed nofail nofailure nonfailure",
        State.RIGHT: "right rightcensored rcensored",
        State.LEFT: "left leftcensored lcensored",
        State.INTERVAL: "interval intervalcensored icensored",
    }
)
INITIALS = {"f": State.FAILED, "r": State.RIGHT, "l": State.LEFT, "i": State.INTERVAL}
SIGNS = _index({State.LEFT: "< <= \u2264", State.RIGHT: "> >= \u2265"})
SURV_CODES = {"0": State.RIGHT, "1": State.FAILED, "2": State.LEFT, "3": State.INTERVAL}
SURPYVAL_CODES = {"-1": State.LEFT, "0": State.FAILED, "1": State.RIGHT, "2": State.INTERVAL}


def squeezed(name: str) -> str:
    """One spelling for a name in any letter case or spacing."""
    return re.sub(r"[\W_]", "", name.casefold())


def bare(name: str) -> str:
    """Squeezed, and without a unit in brackets."""
    return squeezed(cells.BRACKETS.sub("", name))


def words(name: str) -> list[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z]([a-z]|$))", " ", cells.BRACKETS.sub("", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def code(cell: object) -> str:
    """One spelling for 1, 1.0 and "1,0", for a word however written, and "" if it is missing."""
    text = str(cell).strip()
    if (number := cells.number(text.replace(",", "."), ".")) is not None:
        return f"{number + 0:.15g}"
    if cells.is_missing(text):
        return ""
    return squeezed(text) if squeezed(text) in WORDS else text.casefold()


def time_rank(name: str) -> int | None:
    """0 for the name "time", up to LETTER for one that hardly says it; None for other names."""
    if bare(name) == "time":
        return 0
    if bare(name) in _TIME_LETTERS:
        return LETTER
    if bare(name) in _ROLES or cells.stands_for_number(name):
        return None
    parts = words(name)
    parts = parts[:1] if parts[1:2] == ["to"] else parts if len(parts) <= 3 else []
    ranks = [_TIME_WORDS[word] for word in (bare(name), *parts) if word in _TIME_WORDS]
    return min(ranks, default=2 if bare(name).endswith("time") else None)


def listed_role(name: str) -> str | None:
    """The role of the name as a whole, which is surer than that of a word in it."""
    return _ROLES.get(bare(name))


def role(name: str) -> str | None:
    """ "time", or a key of _ROLES, if the name says what a column holds."""
    if bare(name) in _ROLES:
        is_rate = bare(name).startswith("freq") and bare(name) != squeezed(name)  # as in (Hz)
        return None if is_rate else _ROLES[bare(name)]
    if (match := _NUMBER_OF.fullmatch(bare(name))) and match[1] in _COUNTED:
        return _COUNTED[match[1]]
    parts = words(name)
    if any(re.fullmatch("[lr]?trun(c.*|time)?", word) for word in parts):
        return "truncation"
    if time_rank(name) not in (None, LETTER):
        return "time"
    is_flag = name.endswith("Cen") or parts[-1:] == ["cen"]  # as in PbCen
    if is_flag or any(word.startswith("cens") and word != "census" for word in parts):
        return "censored"
    return {"id": "label", "group": "group"}.get(parts[-1]) if parts else None


def end(name: str) -> str | None:
    """The end of an interval that a column would be, if another column were the other end."""
    if bare(name) in _ENDS:
        return _ENDS[bare(name)]
    parts = words(name)
    if role(name) not in (None, "time") or not parts:
        return None
    if parts[-1] in ("l", "u") and role(name) == "time":  # as in HoursL
        return _ENDS[parts[-1]]
    return next((_END_WORDS[found[1]] for found in map(_END_WORD.fullmatch, parts) if found), None)


def date_end(name: str) -> str | None:
    """The end of a life that a column of dates would be."""
    stem = re.sub("^date(of)?|(date|time|datetime|on|at)$", "", bare(name))
    return _DATE_ENDS.get(bare(name)) or _DATE_ENDS.get(stem)


def as_unit(text: str) -> str | None:
    """The unit that the whole text is, in one spelling."""
    return _UNITS.get(squeezed(text))


def unit(name: str) -> str | None:
    """The unit that a name gives in brackets, or else spells out."""
    bracketed = map(as_unit, cells.BRACKETS.findall(name))
    spelled = (word for word in words(name) if word in _UNITS.values())
    return next(filter(None, (*bracketed, *spelled)), None)


def is_known(name: str) -> bool:
    return bool(role(name) or end(name) or time_rank(name))


def describes_lifetimes(name: str) -> bool:
    return is_known(name) and role(name) not in ("group", "label")


def are_plain_ends(*names: str) -> bool:
    """Unlike low and high, or left_eye and right_eye, which could each name a sample."""

    def is_plain(name: str) -> bool:
        if bare(name) in _ENDS:
            return bare(name) not in ("lo", "low", "hi", "high")
        others = [word for word in words(name) if not _END_WORD.fullmatch(word)]
        return all(word in _TIME_WORDS or word in _OF_ENDS for word in others)

    return all(map(is_plain, names))


def heading(name: str) -> str | None:
    """The role of a name so plain that it tells a header from a title or a remark."""
    if bare(name) in ("lower", "upper", "left", "right"):
        return _END_WORDS[bare(name)]
    plain = ("time", "status", "censored", "count", "removals", "removed", "label")
    return role(name) if role(name) in plain else None
