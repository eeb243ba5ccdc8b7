"""What the text of one cell can be: a number, a missing value, or a unit."""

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


def likely_value(cell: str) -> float | None:
    """Before the column's decimal mark is known, and without a sign that marks censoring."""
    cell = cell.rstrip("+*")
    found = number(cell, ",") if "," in cell else None
    return value(cell, ".") if found is None else found


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def is_nondetect(cell: str) -> bool:
    """Whether a cell says that its value is below a detection limit."""
    return _NONDETECT.fullmatch(cell) is not None


def stands_for_number(cell: str) -> bool:
    """Whether a cell is more like a value, good or bad, than a title or a name."""
    is_spoilt = is_nondetect(cell) or _SPOILT_NUMBER.fullmatch(cell[:100]) is not None
    return bool(cell) and (is_spoilt or is_number(cell) or is_missing(cell))


def is_bracketed(cell: str) -> bool:
    return BRACKETS.fullmatch(cell) is not None and not re.search("[0-9]", cell)


def is_unit(cell: str) -> bool:
    return is_bracketed(cell) or cell.casefold() in _UNIT_WORDS
