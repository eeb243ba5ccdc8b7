"""Errors and warnings, whose messages are spelled as `messages` describes."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from wcrte._utils.messages import spelled


class WcrteError(Exception):
    """Base class of this package's errors."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(spelled(part) if isinstance(part, str) else part for part in args))


class InputError(WcrteError, ValueError):
    """An argument or a data set that cannot be used."""


class LimitError(InputError):
    """Work past a documented limit."""


class TooLittleError(InputError):
    """Data that neither support a model nor refute it."""


class FitError(WcrteError, ValueError):
    """No maximum likelihood estimate exists, or none was found."""


class AccuracyError(WcrteError, ArithmeticError):
    """A number could not be computed accurately enough to be reported."""


class BeyondRangeError(AccuracyError):
    """An integral that is, or is made of, numbers past the largest double."""


class WcrteWarning(UserWarning):
    """Base class of this package's warnings."""


class TiesWarning(WcrteWarning):
    """Equal values in a test that assumes continuous data."""


class BoundaryWarning(WcrteWarning):
    """A value on an end of the tested distribution's support."""


class OrderWarning(WcrteWarning):
    """An `alpha` that looks like a significance level."""


class ConvergenceWarning(WcrteWarning):
    """Some simulated samples could not be fitted."""


class AccuracyWarning(WcrteWarning):
    """A result is less accurate than usual, or its standard error may mean nothing."""


class DataWarning(WcrteWarning):
    """A column or a feature of the data that could change the answer, and was not used."""


_Held = dict[str, type[WcrteWarning]]
_HELD: ContextVar[_Held | None] = ContextVar("held_warnings", default=None)


@contextmanager
def holding_warnings() -> Iterator[_Held]:
    """Collect this package's warnings in place of giving them, in this thread alone."""
    held: _Held = {}
    token = _HELD.set(held)
    try:
        yield held
    finally:
        _HELD.reset(token)


def warn(message: str, category: type[WcrteWarning]) -> str:
    """Warn at the first line outside this package. The spelled message is returned, for a note."""
    message = spelled(message)
    if (held := _HELD.get()) is not None:
        held[message] = category
        return message
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("wcrte."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
    return message
