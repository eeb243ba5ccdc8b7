"""Whether columns that could be a batch describe one set of units, or are a sample each."""

from collections.abc import Mapping, Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, ends_among, share_in_order
from wcrte._reading.frames import frame_table, named_columns
from wcrte._reading.table import STATUS_ROLES, Table
from wcrte._samples.sample import Sample
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import DataWarning, warn
from wcrte._utils.messages import shown
from wcrte._utils.numeric import as_floats

_OF_UNITS = (
    *STATUS_ROLES,
    *("mode", "failures", "survivors", "inspected", "removed", "removals", "count", "n"),
    *("entry", "truncation"),
)
_OF_CONDITIONS = ("group", "label", "weight", "setting")
_MOSTLY = 0.7
_CHECKED_ROWS, _CHECKED_COLUMNS = 1000, 100


def table_of_one_sample(frame: pd.DataFrame, nan_policy: str) -> Table | None:
    """None if each column is a sample. Where that is in doubt, a warning says so."""
    if frame.shape[1] < 2 or frame.empty:
        return None
    first = frame.head(_CHECKED_ROWS) if len(frame) > _CHECKED_ROWS else frame
    labels, values = list(frame.columns), first.to_numpy()
    is_numeric = values.dtype.kind in "fiu"
    if not is_numeric or any(vocabulary.is_known(str(label)) for label in labels):
        table = frame_table(frame, has_options=False)
        if _describe_units(table.columns) or _are_intervals(table.columns, nan_policy):
            return table
    warn_of_codes(values if is_numeric else as_floats(first, "x"), labels)
    return None


def warn_of_codes(values: Floats, names: Sequence[object] = ()) -> None:
    """Warn of a column that looks like a status or removals, beside one that does not."""
    first = values[:_CHECKED_ROWS, :_CHECKED_COLUMNS]
    is_filled, is_code = ~np.isnan(first), (first == 0) | (first == 1) | (first == 2)
    if not is_code.any():
        return
    is_status = (is_code == is_filled).all(axis=0) & is_filled.any(axis=0)
    is_whole = ((first == np.floor(first)) == is_filled).all(axis=0)
    is_removals = is_whole & ((first == 0).mean(axis=0) >= 0.5)
    coded = is_status | is_removals
    if len(first) > 2 and coded.any() and not coded.all():
        place = int(coded.argmax())
        warn(
            f"Column {shown(names[place]) if names else place + 1} looks like a status or a count, "
            "but its values are taken as lifetimes. If the columns describe one set of units, pass "
            "a table in which they are named time and status (1 for a failure, 0 for a censored "
            "unit), or count, or removals.",
            DataWarning,
        )


def warn_of_columns_as_groups(groups: Mapping[Any, Any]) -> None:
    """A dict holds a sample under each label, but users also write a table's columns so."""
    columns = list(groups.values())
    if len(columns) > 1 and all(map(_is_series, columns)) and len(set(map(len, columns))) == 1:
        first = [as_floats(one, "x")[:_CHECKED_ROWS].ravel() for one in columns]
        warn_of_codes(np.column_stack(first), list(groups))


def _is_series(x: Any) -> bool:
    """Plain values, of any library."""
    is_described = isinstance(x, Sample | stats.CensoredData | pd.DataFrame)
    return isinstance(x, Sized) and not is_described and named_columns(x) is None


def _describe_units(columns: list[Column]) -> bool:
    has_text = any(not (c.is_numeric or c.is_empty) for c in columns)
    has_times = any(c.time_rank is not None for c in columns)
    has_dates = sum(c.role == "date" for c in columns) > 1
    if (has_text and has_times) or has_dates or any(map(_is_no_sample, columns)):
        return True
    times = [c for c in columns if c.time_rank is not None and not c.is_binary]
    others = [c for c in columns if c not in times]
    if not times or not others:
        return False
    if all(c.time_rank == vocabulary.LETTER for c in times):
        return any(map(_goes_with_a_letter, others))
    if any(c.role in _OF_UNITS or c.is_binary for c in others):
        return True
    rows = min(len(times[0].cells), _CHECKED_ROWS)
    others = [c for c in others if c.role != "label" or len(c.codes) != rows]
    return (
        len(times) == 1
        and bool(others)
        and all(c.role in _OF_CONDITIONS or c.is_repetitive for c in others)
    )


def _is_no_sample(c: Column) -> bool:
    """Whatever the names beside it."""
    if c.has_bounds:
        return True
    if c.role in STATUS_ROLES and c.bare_name != "e":
        return not c.is_numeric or c.codes <= {"0", "1", "2", "3"}
    return (c.is_text and c.holds_status_words) or (c.role in ("count", "removals") and c.is_whole)


def _goes_with_a_letter(c: Column) -> bool:
    if c.bare_name == "c":
        return c.codes <= vocabulary.SURPYVAL_CODES.keys()
    if c.role == "removed":
        return c.is_whole and c.least == 0
    return c.role in ("status", "n", "entry", "failures")


def _are_intervals(columns: list[Column], nan_policy: str) -> bool:
    if (ends := ends_among(columns)) is None or ends[0].end != "lower":
        return False
    lower, upper = ends
    is_ordered = share_in_order(lower, upper) > _MOSTLY
    if vocabulary.are_plain_ends(lower.name, upper.name):
        # Left and right are also the sides of a machine, whose lifetimes are in no order.
        return is_ordered or lower.bare_name not in ("left", "l") or len(lower.cells) < 4
    values = np.concatenate([lower.preview[0], upper.preview[0]])
    is_open = np.isinf(values).any() or (nan_policy == "raise" and np.isnan(values).any())
    others = [c for c in columns if c not in ends]
    if is_open or any(c.role not in (None, "time", "label") or not c.is_numeric for c in others):
        return True
    if is_ordered:
        warn(
            f"The values in {lower.title} and {upper.title} are taken as exact lifetimes. If each "
            "failure lies between the two, rename them to lower and upper.",
            DataWarning,
        )
    return False
