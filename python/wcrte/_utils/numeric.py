"""Users' containers as float64 arrays, refusing whatever is not a number."""

import numbers
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError
from wcrte._utils.messages import phrase, shown

_KINDS = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def as_floats(values: Any, name: str) -> Floats:
    """Missing values of any kind become NaN. The result may share memory with `values`."""
    if isinstance(values, pd.DataFrame):
        columns = [as_floats(column, f"{name}[{shown(label)}]") for label, column in values.items()]
        return np.stack(columns, axis=1) if columns else np.empty((0, 0))
    if isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        raise InputError(f"`{name}` holds categories (a factor); convert it to numbers first.")
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, as_floats(values.data, name))
    if isinstance(values, list | tuple):
        # NumPy would turn [True, 2.5] into numbers without a word.
        try:
            array = np.array(values, dtype=object)
        except ValueError:
            raise InputError(f"`{name}` holds arrays of different shapes.") from None
    else:
        array = as_array(values)
    if array.dtype.kind in "mO" and holds_durations(array.ravel()):
        raise InputError(
            f"`{name}` must hold numbers, but holds durations. Divide them by their unit, or pass "
            "them in a table to `read_sample`."
        )
    if array.dtype.kind == "O":
        try:
            return _from_objects(array, name)
        except OverflowError:
            raise InputError(f"`{name}` holds a number too large for floating point.") from None
    if array.dtype.kind not in "fiu":
        found = _kind_text(array.dtype.kind, f"values of type {array.dtype}")
        example = f", such as {shown(array.flat[0])}" if array.size else ""
        raise InputError(f"`{name}` must hold numbers, but holds {found}{example}.")
    return array.astype(np.float64, copy=False)


def as_array(values: Any) -> Any:
    # On its own way to NumPy, pyarrow puts values in place of a dictionary column's nulls.
    array = np.asarray(values.to_pandas() if hasattr(type(values), "to_pylist") else values)
    if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] in ("M", "Y", "generic"):
        raise InputError(
            f"Durations of the type {array.dtype} have no fixed length. Pass them as plain "
            "numbers, with astype(float)."
        )
    return array


def holds_durations(values: Any) -> bool:
    """Whether it is a series of them. Only the first value that is not missing is looked at."""
    if not isinstance(values, list | tuple):
        if not (hasattr(values, "__array__") and getattr(values, "ndim", 1) == 1):
            return False
        if np.ma.isMaskedArray(values) or (values := as_array(values)).dtype.kind not in "mO":
            return False
    first = next((item for item in values if item is not None and item is not pd.NaT), None)
    return isinstance(first, timedelta | np.timedelta64)


def _kind_text(kind: str, otherwise: str) -> str:
    return phrase("booleans", r="logical values") if kind == "b" else _KINDS.get(kind, otherwise)


def _from_objects(array: Any, name: str) -> Floats:
    kinds = set(map(type, array.flat))
    missing = {type(None), type(pd.NA), type(np.ma.masked)}
    for kind in kinds - missing:
        if kind in (bool, np.timedelta64) or not issubclass(kind, numbers.Real | Decimal):
            example = next(item for item in array.flat if type(item) is kind)
            found = _kind_text(np.dtype(kind).kind, f"a {kind.__name__}")
            raise InputError(f"`{name}` must hold numbers, but holds {found}: {shown(example)}.")
    if kinds & missing:
        filled = [np.nan if type(item) in missing else item for item in array.flat]
        return np.array(filled, dtype=np.float64).reshape(array.shape)
    return np.asarray(array, dtype=np.float64)


def check_lifetimes(smallest: float, largest: float, name: str) -> None:
    """Refuse a sample, given its extremes, that cannot be lifetimes."""
    if np.isinf(smallest) or np.isinf(largest):
        raise InputError(f"`{name}` holds an infinite value; lifetimes must be finite.")
    if smallest < 0:
        raise InputError(f"`{name}` holds the negative value {smallest:g}; lifetimes are >= 0.")


def shape_text(shape: tuple[int, ...]) -> str:
    return phrase(f"shape {shape}", r=f"dimensions {' by '.join(map(str, shape))}")
