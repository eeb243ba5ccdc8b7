"""Values on their way between R and Python.

Only built-in types cross, with doubles as raw bytes, since reticulate 1.28 converts neither NumPy 2
nor pandas 3, and loses R's NA. Anything else is a dict whose ".kind" says what it stands for.
"""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._distributions.catalogue import distribution
from wcrte._rbridge.r_distribution import CallR, r_distribution
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.errors import InputError

_LARGEST_R_INTEGER = 2**31 - 1


class Decoder:
    """`calls_r` records whether any value that was decoded will call back into R."""

    def __init__(self, call_r: CallR) -> None:
        self._call_r, self.calls_r = call_r, False

    def __call__(self, value: Any) -> Any:
        if isinstance(value, float):
            # R writes 3 for a count too, and messages should quote it as it was written.
            return int(value) if value.is_integer() and abs(value) < 2**53 else value
        if isinstance(value, list):
            return [self(item) for item in value]
        if not isinstance(value, dict):
            return value
        fields = {name: self(item) for name, item in value.items() if name != ".kind"}
        return getattr(self, f"_{value['.kind']}")(**fields)

    def _array(self, data: bytearray, dim: list[int]) -> Any:
        # R's NA is a signalling NaN, which would raise NumPy's warnings.
        values = np.frombuffer(data, dtype=np.float64)
        values[np.isnan(values)] = np.nan
        return values.reshape(dim, order="F")

    def _factor(self, length: int) -> Any:
        return pd.Categorical.from_codes(np.zeros(length, dtype=int), pd.Index(["level"]))

    def _mapping(self, names: list[str], values: list[Any]) -> dict[str, Any]:
        return dict(zip(names, values, strict=True))

    def _frame(self, names: list[str], columns: list[Any]) -> pd.DataFrame:
        return pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1)

    def _survival(self, time: Any, status: Any) -> Sample:
        return Sample.from_status(time, status)

    def _scheme(self, removals: Any) -> Scheme:
        return Scheme(removals)

    def _named(self, name: str, params: dict[str, float]) -> Any:
        if "name" in params:
            raise InputError(f"The {name} distribution has no parameter `name`.")
        return distribution(name, **params)

    def _function(self, **description: Any) -> Any:
        self.calls_r = True
        return r_distribution(self._call_r, **description)


def encode(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | float | str):
        return value
    if isinstance(value, int):
        return value if abs(value) <= _LARGEST_R_INTEGER else float(value)
    if isinstance(value, dict):
        return {name: encode(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return {".kind": "text", "values": list(value)}
    if isinstance(value, np.ndarray):
        return _array(value)
    if isinstance(value, pd.Series):
        return _array(value.to_numpy()) | {"names": [str(label) for label in value.index]}
    if isinstance(value, pd.DataFrame):
        columns = [_column(column) for _, column in value.items()]
        return {".kind": "frame", "names": list(value.columns), "columns": columns}
    if isinstance(value, Scheme):
        fields = {"removals": np.array(value.removals), "n": value.n, "r": value.r}
        return encode(classed("wcrte_scheme", fields | {"notation": str(value)}))
    raise TypeError(f"R cannot be given a {type(value).__name__}.")


def classed(r_class: str, fields: dict[str, Any]) -> dict[str, Any]:
    """A list with an S3 class."""
    return {".kind": "object", "class": r_class, "fields": fields}


def _array(values: Any, kind: str | None = None) -> dict[str, Any]:
    kind = kind or values.dtype.kind
    doubles = np.asarray(values, dtype=np.float64)
    mode = "logical" if kind == "b" else "double"
    if kind in "iu" and not np.any(np.abs(doubles) > _LARGEST_R_INTEGER):
        mode = "integer"
    dim = list(doubles.shape) if doubles.ndim > 1 else None
    return {".kind": "array", "data": bytearray(doubles.ravel("F").data), "dim": dim, "mode": mode}


def _column(column: "pd.Series[Any]") -> dict[str, Any]:
    if column.dtype.kind in "biuf":
        values = column.to_numpy(dtype=np.float64, na_value=np.nan)
        return _array(values, column.dtype.kind) | {"nan_is_na": True}
    return {".kind": "text", "values": [None if pd.isna(item) else item for item in column]}
