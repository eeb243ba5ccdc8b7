"""Messages in the reader's own language: Python, R or the shell.

A message is written once, and marks the three kinds of part that differ between them:

- an argument or a function in backticks, as `window`, or with a literal value, as `top=None`;
- a value that is quoted back to the user, through `shown`;
- words that have no common form, through `phrase`.

The dialect in force spells those parts when the message is made. Nothing looks at the other words,
so they can be changed freely.
"""

import ast
import math
import re
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_MARKED = re.compile(r"`(\w+)(?:=([^`]+))?`")
_SENTENCE_START = re.compile(r"(^|[.?] )$")


class Dialect:
    """Python's spelling, which the command line and the R package override."""

    language = "python"

    def name(self, name: str, starts_sentence: bool) -> str:
        return f"`{name}`"

    def setting(self, name: str, value: Any) -> str:
        return f'`{name}="{value}"`' if isinstance(value, str) else f"`{name}={value!r}`"

    def value(self, value: Any) -> str:
        return reprlib.repr(value)


_PYTHON = Dialect()
_DIALECT: ContextVar[Dialect] = ContextVar("dialect", default=_PYTHON)


@contextmanager
def speaking(dialect: Dialect) -> Iterator[None]:
    token = _DIALECT.set(dialect)
    try:
        yield
    finally:
        _DIALECT.reset(token)


def spelled(message: str) -> str:
    """Errors and warnings come through here by themselves; a note or a report must ask."""
    dialect = _DIALECT.get()

    def spell(match: re.Match[str]) -> str:
        if match[2] is None:
            return dialect.name(match[1], bool(_SENTENCE_START.search(message[: match.start()])))
        try:
            return dialect.setting(match[1], ast.literal_eval(match[2]))
        except (ValueError, SyntaxError):
            return match[0]

    return _MARKED.sub(spell, message)


def shown(value: Any) -> str:
    """A short form of the user's value. Backticks in it would pass for an argument's marks."""
    is_numpy_scalar = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return _DIALECT.get().value(value.item() if is_numpy_scalar else value).replace("`", "'")


def shown_number(value: float) -> str:
    """To six digits, for a number that may be infinite or missing."""
    return f"{value:g}" if math.isfinite(value) else shown(value)


def phrase(python: str, **others: str) -> str:
    """The words for the dialect in force; `others` may hold `r` and `shell`."""
    return others.get(_DIALECT.get().language, python)


def joined(names: Any, last: str = "and") -> str:
    """ "a, b and c"."""
    *most, final = names
    return f"{', '.join(most)} {last} {final}" if most else str(final)
