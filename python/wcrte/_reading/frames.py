"""A DataFrame's columns, and whether together they are life data."""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, Origin, ends_among, share_in_order
from wcrte._reading.table import STATUS_ROLES
from wcrte._utils.errors import InputError

_NAMES_OF_ROLES = ("mode", "failures", "survivors", "inspected", "removed", "entry", "truncation")


def columns_of(frame: pd.DataFrame, has_options: bool, rows: Any = slice(None)) -> list[Column]:
    """Rows are numbered from 1, whatever the index."""
    lines = np.arange(1, len(frame) + 1)[rows]
    if not lines.size or not frame.shape[1]:
        raise InputError("The table is empty; at least 2 lifetimes are needed.")
    origin = Origin("The table", line_word="row", has_options=has_options)
    # The labels 0, 1, 2 are those of a table that was given no names.
    is_named = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    return [
        Column(origin, lines, _cells(series)[rows], str(label).strip() * is_named, place)
        for place, (label, series) in enumerate(frame.items())
    ]


def _cells(series: "pd.Series[Any]") -> Any:
    if series.dtype.kind in "fiu":
        return series.to_numpy(dtype=float, na_value=np.nan)
    try:
        places, values = pd.factorize(series)
    except TypeError:  # cells such as lists
        places, values = pd.factorize(series.map(str))
    return np.array([*(str(value).strip() for value in values), ""], dtype=object)[places]


def is_life_data(frame: pd.DataFrame) -> bool:
    """Whether the columns describe one set of units, rather than each being a sample."""
    names = [str(label) for label in frame.columns]
    known = map(vocabulary.is_known, names)
    if len(names) < 2 or frame.empty or not any(known):
        return False
    columns = columns_of(frame, has_options=False)
    if (ends := ends_among(columns)) and vocabulary.end(ends[0].name) == "lower":
        # Left and right are also the sides of a machine, whose lifetimes are in no order.
        return (
            ends[0].bare_name not in ("left", "l") or share_in_order(*ends) > 0.7 or len(frame) < 4
        )
    if any(map(_speaks_for_itself, columns)):
        return True
    times = [c for c in columns if c.time_rank is not None and not c.is_binary]
    others = [c for c in columns if c not in times]
    if not times or not others:
        return False
    if all(c.time_rank == vocabulary.LETTER for c in times):
        return any(map(_goes_with_a_letter, others))
    roles = (*STATUS_ROLES, *_NAMES_OF_ROLES, "count", "n", "removals")
    if any(c.role in roles or c.is_binary or not (c.is_numeric or c.is_empty) for c in others):
        return True
    labels = [c for c in others if c.role == "label" and len(c.codes) == min(len(frame), 1000)]
    others = [c for c in others if c not in labels]
    kinds = ("group", "label", "weight", "setting")
    return (
        len(times) == 1 and bool(others) and all(c.role in kinds or c.is_repetitive for c in others)
    )


def _speaks_for_itself(c: Column) -> bool:
    """A column that is no sample, whatever the names beside it."""
    if c.role in STATUS_ROLES and c.bare_name != "e":
        return not c.is_numeric or c.codes <= {"0", "1", "2", "3"}
    return c.role in ("count", "removals") and c.is_whole


def _goes_with_a_letter(c: Column) -> bool:
    if c.bare_name == "c":
        return c.codes <= vocabulary.SURPYVAL_CODES.keys()
    if c.role == "removed":
        return c.is_whole and c.least == 0
    is_text = not (c.is_numeric or c.is_empty)
    return is_text or c.role in ("status", "n", "entry", "failures")
