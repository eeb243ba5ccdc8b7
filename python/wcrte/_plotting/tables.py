"""The studies' tables: their checks, and the labels of their rows."""

from typing import Any

import pandas as pd

from wcrte._utils.errors import InputError

_NAMED = {"alpha": "\u03b1 = {:g}", "significance": "level {:g}", "n": "n = {}", "null": "H0: {}"}
_NAMED |= {"window": "window {}", "scheme": "({})", "max_duration": "duration \u2264 {:g}"}
_NAMED |= {"r": "r = {}"}
_SELF_EXPLAINING = ("against", "statistic", "estimator", "alternative", "plan", "distribution")


def label_of(rows: pd.DataFrame, names: list[str]) -> str:
    """The values that all these rows share."""
    return ", ".join(
        _named(name, rows[name].dropna().iloc[0]) for name in names if rows[name].nunique() == 1
    )


def _named(name: str, value: Any) -> str:
    if name in _NAMED or name in _SELF_EXPLAINING:
        return _NAMED.get(name, "{}").format(value)
    return f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"


def require_table(table: Any, source: str, columns: list[str]) -> None:
    if not isinstance(table, pd.DataFrame) or table.empty or not set(columns) <= set(table):
        raise InputError(f"`table` must hold rows of the result of `{source}`, with its columns.")


def require_one_case(table: pd.DataFrame, columns: list[str]) -> None:
    for name in columns:
        if table[name].nunique(dropna=False) > 1:
            raise InputError(f"`table` has several values of {name}; select the rows of one.")
