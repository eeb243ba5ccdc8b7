"""What the text of one cell can be: a number, a bound, a date, a duration, a unit, or missing."""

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
        "nat",
        *("?", "*", ".", "-", "--", "---", "\u2013", "\u2014"),
    ]
)
_NONDETECT = re.compile(
    # Not Nd, which is an element.
    r"ND|nd|(?i:n[./]d\.?|b\.?d\.?l\.?|bl[dq]|bql|bl?lo[dq]|no[nt][ -]?detect(ed)?|<\s*[a-z]+)"
)
_INFINITY = re.compile(r"[+-]?(inf|infinity|\u221e)", re.IGNORECASE)
_SPOILT_NUMBER = re.compile(
    r"\W{0,3}[0-9]\S*( \S+)?"  # 12+, <5, 3 h
    r"|[0-9]*[.,][0-9]+ .*"  # 0.5 h or so
    r"|\S+ ?[0-9]*[.,][0-9]+\W*"  # roughly 0.5
    r"|(about|approx|approximately|around|ca|circa|over|under)\W*[0-9]\S*"
    r"|#[A-Z/0]+[!?]|#{3,}|[+-]?(inf|infinity|\u221e)|=\S+",
    re.IGNORECASE,
)
SIGN = re.compile("[<>]=?|[\u2264\u2265]")
BOUND = re.compile(rf"({SIGN.pattern})\s*([.,]?[0-9].*)")

_SECONDS = r"[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?"
CLOCK = re.compile(f"(?:[01]?[0-9]|2[0-3]):{_SECONDS}")
FRACTIONAL_DAYS = re.compile(r"(-?[0-9]*\.[0-9]+) days?")
# Not 12:30, which could be hours and minutes, or minutes and seconds.
DURATION = re.compile(
    rf"-?[0-9]+ days?(?:,? \+?{CLOCK.pattern})?|[0-9]+:{_SECONDS}|{FRACTIONAL_DAYS.pattern}"
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
)
_DAY, _NAME = "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<name>[a-z]{3,9})\.?"
_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
_TIME_OF_DAY = (
    r"(?:(?:T|,? +)(?P<clock>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]m)?"
    r"(?P<zone> ?(?:Z|UTC|GMT|[+-][0-9]{2}(?::?[0-9]{2})?))?))?"
)
_DATES = [
    re.compile(date + _TIME_OF_DAY, re.IGNORECASE)
    for date in (
        rf"(?P<year>[0-9]{{4}})([-/.])(?P<month>[0-9]{{1,2}})\2{_DAY}",
        rf"(?P<first>[0-9]{{1,2}})(?P<mark>[-/.]) ?(?P<second>[0-9]{{1,2}})\2 ?{_YEAR}",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}",
    )
]

_UNIT_WORDS = ("ms", "s", "sec", "seconds", "min", "minutes", "h", "hr", "hours", "days", "cycles")
BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def number(cell: str, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark, and the other one groups thousands."""
    if decimal == "." and PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    return float(cell.translate(_CLEANED[decimal])) if _NUMBERS[decimal].fullmatch(cell) else None


def value(cell: str, decimal: str) -> float | None:
    """The number or infinity, which is how the open end of an interval is written."""
    if (found := number(cell, decimal)) is None and _INFINITY.fullmatch(cell):
        return float("-inf" if cell.startswith("-") else "inf")
    return found


def unmarked(cell: str) -> str:
    """Without a sign that marks censoring, as in 12+ or <0.5."""
    return bound[2] if (bound := BOUND.fullmatch(cell)) else cell.rstrip("+*")


def date_parts(cell: str) -> dict[str, str] | None:
    """The year, clock and zone, with the month and day or else the first and second numbers."""
    if (match := next(filter(None, (date.fullmatch(cell) for date in _DATES)), None)) is None:
        return None
    parts = match.groupdict("")
    if name := parts.get("name", "").casefold():
        months = [place for place, month in enumerate(_MONTHS, 1) if month.startswith(name)]
        return parts | {"month": str(months[0])} if months else None
    return parts


def is_date_or_duration(cell: str) -> bool:
    return bool(date_parts(cell) or DURATION.fullmatch(cell))


def likely_value(cell: str) -> float | None:
    """Before the column's decimal mark is known."""
    cell = unmarked(cell)
    found = number(cell, ",") if "," in cell else None
    return value(cell, ".") if found is None else found


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def is_mark(cell: object) -> bool:
    """Whether it is missing as a number, but may be a flag beside one."""
    return str(cell).casefold() in ("*", "n.d.")


def is_nondetect(cell: str) -> bool:
    """Whether a cell says that its value is below a detection limit."""
    return _NONDETECT.fullmatch(cell) is not None


def is_qualifier(cell: object) -> bool:
    """Whether it is a flag that laboratories put beside a detection limit."""
    return cell == "U" or is_nondetect(str(cell)) or SIGN.fullmatch(str(cell)) is not None


def stands_for_number(cell: str) -> bool:
    """Whether a cell is more like a value, good or bad, than a title or a name."""
    is_spoilt = is_nondetect(cell) or _SPOILT_NUMBER.fullmatch(cell[:100]) is not None
    return bool(cell) and (is_spoilt or is_number(cell) or is_missing(cell))


def is_bracketed(cell: str) -> bool:
    return BRACKETS.fullmatch(cell) is not None and not re.search("[0-9]", cell)


def is_unit(cell: str) -> bool:
    return is_bracketed(cell) or cell.casefold() in _UNIT_WORDS
