"""The values of flags, from text. Their ranges are checked by the functions that use them."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from decimal import Decimal
from typing import Any

_MOST_IN_RANGE = 10_000
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()]*\))")


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a number such as 0.5, not {text!r}")


def whole(text: str) -> int:
    if re.fullmatch(r"\s*[+-]?[0-9]{1,40}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[0-9]+(\.[0-9]*)?([eE]\+?[0-9]{1,2})?\s*", text) and number(text) % 1 == 0:
        return int(number(text))
    raise ArgumentTypeError(f"expected a whole number, not {text!r}")


def seed(text: str) -> int:
    if (value := whole(text)) < 0:
        raise ArgumentTypeError(f"expected a whole number of at least 0, not {text!r}")
    return value


def whole_or_all(text: str) -> int | None:
    return None if text == "all" else whole(text)


def parameters(text: str) -> dict[str, float]:
    """From "shape=2, scale=1"."""
    pairs = [part.partition("=") for part in text.split(",") if part.strip()]
    found = {name.strip(): number(value) for name, equals, value in pairs if equals}
    if len(found) < len(pairs):
        raise ArgumentTypeError(f"expected distinct names with values, such as loc=0, not {text!r}")
    return found


def names(text: str) -> list[str]:
    return [part.strip() for part in _COMMA_OUTSIDE_BRACKETS.split(text)]


def several(convert: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    """Values between commas, each of which may be a range FIRST:LAST or FIRST:LAST:STEP."""

    def parse(text: str) -> list[Any]:
        return [convert(value) for part in text.split(",") for value in _expand(part)]

    return parse


def _expand(part: str) -> list[str]:
    if ":" not in part:
        return [part]
    # In decimals, 0.1:0.3:0.1 ends at 0.3 exactly.
    first, last, *steps = (Decimal(repr(number(piece))) for piece in part.split(":"))
    step = steps[0] if steps else 1
    if len(steps) > 1 or step <= 0 or not 0 <= (last - first) / step < _MOST_IN_RANGE:
        raise ArgumentTypeError(
            f"expected a rising range FIRST:LAST:STEP of at most {_MOST_IN_RANGE:,} values, "
            f"not {part!r}"
        )
    return [str(first + index * step) for index in range(int((last - first) / step) + 1)]
