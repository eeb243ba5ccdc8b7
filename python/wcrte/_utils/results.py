"""What all results share: a pickle of their public fields, and a form in built-in types."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import fields
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from wcrte._utils.errors import AccuracyWarning, warn

PICKLE_FORMAT = 2
WIDTH = 96

_Self = TypeVar("_Self", bound="Storable")


class Storable:
    """Pickles as its public name and a state, so that no pickle depends on a private module.

    The state holds only built-in types, arrays, tables and other public objects. By default it is
    the dataclass's fields, so one that is added later needs a default; private parts are rebuilt
    from them on demand.
    """

    def _state(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    @classmethod
    def _from_state(cls: type[_Self], state: dict[str, Any]) -> _Self:
        return cls(**state)

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        name = kind.__name__ if kind.__module__.startswith("wcrte.") else kind
        return stored_as(name, self._state())


def stored_as(name: str | type, state: dict[str, Any]) -> tuple[Any, ...]:
    """The value of `__reduce__`."""
    return import_module("wcrte")._restore, (name, PICKLE_FORMAT, state)


def warn_if_outdated(kind: str, stored: float, now: float, noise: float = 0) -> None:
    """A stored result keeps its numbers, but whatever else it gives is computed from its data."""
    if not math.isclose(stored, now, rel_tol=1e-6, abs_tol=noise):
        message = (
            f"This stored {kind} differs from the one that its data give in this version, which "
            f"any further numbers come from. Make the {kind} again."
        )
        warn(message, AccuracyWarning)


def builtin(value: Any) -> Any:
    """Results become dicts, tables lists of rows, arrays lists, and pandas's NA None."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif hasattr(value, "to_dict"):
        value = value.to_dict()
    elif isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: builtin(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [builtin(item) for item in value]
    return None if value is pd.NA else value


def described(result: Any, names: str, **others: Any) -> dict[str, Any]:
    """The body of a `to_dict`. A scheme is given in its notation."""
    found = {name: getattr(result, name) for name in names.split()} | others
    if found.get("scheme") is not None:
        found["scheme"] = str(found["scheme"])
    return dict(builtin(found))


def error_text(error: float) -> str:
    return "no standard error" if math.isnan(error) else f"standard error {error:.4g}"


def supported(values: Any, errors: Any) -> Any:
    """Simulated numbers, rounded as far as adds no more than their standard errors again.

    Rounding to a unit u adds an error of u / sqrt(12), or about 0.3 u. One digit is always kept.
    """
    with np.errstate(all="ignore"):
        unit = 10 ** np.floor(np.log10(np.minimum(errors / 0.3, np.abs(values))))
        change = np.round(values / unit) * unit - values
    return values + np.where(np.isfinite(change), change, 0)


def note_lines(notes: Iterable[str]) -> list[str]:
    return [
        textwrap.fill(note, WIDTH, initial_indent="  Note: ", subsequent_indent="    ")
        for note in notes
    ]
