"""What the text of one cell can be: a number, a missing value, or a column's name."""

import re

_SPACES = " \xa0\u2009\u202f'\u2019"
_EXPONENT = "(?:[eE][+-]?[0-9]+)?"


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{group}{_SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    whole = f"(?:[0-9]+|{grouped})"
    return re.compile(f"[+-]?(?:{whole}(?:[{decimal}][0-9]+)?|[{decimal}][0-9]+){_EXPONENT}")


PLAIN_NUMBER = re.compile(rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}")
TWO_WAY_NUMBER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_CLEANED = {
    ".": str.maketrans("", "", "," + _SPACES),
    ",": str.maketrans(",", ".", "." + _SPACES),
}
_MISSING = frozenset(
    [
        *("", "na", "n/a", "n.a.", "n.d.", "nan", "<na>", "#n/a", "#nv", "null", "none", "missing"),
        *("?", ".", "-", "--", "---", "\u2013", "\u2014"),
    ]
)
_SPOILT_NUMBER = re.compile(
    r"\W{0,3}[0-9]\S*( \S+)?"  # 12+, <5, 3 h
    r"|[0-9]*[.,][0-9]+ .*"  # 0.5 h or so
    r"|\S+ ?[0-9]*[.,][0-9]+\W*"  # roughly 0.5
    r"|(about|approx|approximately|around|ca|circa|over|under)\W*[0-9]\S*"
    r"|#[A-Z/0]+[!?]|#{3,}|[+-]?(inf|infinity|\u221e)|=\S+",
    re.IGNORECASE,
)

_TIME_WORDS = frozenset(
    [
        *("time", "times", "lifetime", "lifetimes", "life", "duration", "ttf", "futime"),
        *("seconds", "minutes", "hours", "days", "weeks", "months", "years", "cycles"),
    ]
)
_UNIT_WORDS = ("ms", "s", "sec", "seconds", "min", "minutes", "h", "hr", "hours", "days", "cycles")
_ROLES = {
    "status": ("status", "event", "failed", "delta", "state"),
    "removals": ("removals", "removal", "withdrawals", "scheme"),
    # With only 0 and 1 in them, these could as well mark the units that were withdrawn.
    "removed": ("removed", "withdrawn", "r", "ri"),
    # Some programs write 1 under these names for a censored unit, and others for a failed one.
    "censored": ("censored", "censor", "cens", "censoring", "suspended"),
    "label": ("id", "unit", "index", "no", "i", "serial", "specimen", "unnamed0", "rownames"),
}
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def number(cell: str, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark, and the other one groups thousands."""
    if decimal == "." and PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    return float(cell.translate(_CLEANED[decimal])) if _NUMBERS[decimal].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def stands_for_number(cell: str) -> bool:
    """Whether a cell is more like a value, good or bad, than a title or a name."""
    return bool(cell) and (
        is_number(cell) or is_missing(cell) or _SPOILT_NUMBER.fullmatch(cell[:100]) is not None
    )


def is_bracketed(cell: str) -> bool:
    return _UNIT.fullmatch(cell) is not None and not re.search("[0-9]", cell)


def is_unit(cell: str) -> bool:
    return is_bracketed(cell) or cell.casefold() in _UNIT_WORDS


def squeezed(name: str) -> str:
    """One spelling for a name in any letter case or spacing."""
    return re.sub(r"[\W_]", "", name.casefold())


def bare(name: str) -> str:
    """Squeezed, and without a unit in brackets."""
    return squeezed(_UNIT.sub("", name))


def role(name: str) -> str | None:
    """ "time", or a key of _ROLES, if the name says what a column holds."""
    for meaning, names in _ROLES.items():
        if bare(name) in names:
            return meaning
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", _UNIT.sub("", name))
    words = re.findall(r"[^\W_]+", spaced.casefold())
    is_time = bare(name) in _TIME_WORDS or (len(words) <= 3 and _TIME_WORDS.intersection(words))
    return "time" if is_time and not stands_for_number(name) else None
