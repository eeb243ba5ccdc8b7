"""Errors and warnings.

Messages put argument names in backticks, as `window` or `nan_policy="omit"`, so that the R package
and the command line can respell them.
"""

import inspect
import warnings


class WcrteError(Exception):
    """Base class of this package's errors."""


class InputError(WcrteError, ValueError):
    """An argument or a data set that cannot be used."""


class LimitError(InputError):
    """Work past a documented limit."""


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
    """A result is less accurate than its documented bound."""


def warn(message: str, category: type[WcrteWarning]) -> None:
    """Warn at the first line outside this package, however deep the call."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("wcrte."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
