"""Values on their way between R and Python.

Only built-in types cross, with doubles as raw bytes, since reticulate 1.28 converts neither NumPy 2
nor pandas 3, and loses R's NA. Anything else is a dict whose ".kind" says what it stands for.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wcrte._censoring.plan import Plan
from wcrte._distributions.named import SCIPY_DEFAULTS, distribution, labelled_as
from wcrte._families.scipy_family import PREFIX
from wcrte._fitting.fits import Fit, fit
from wcrte._fitting.models import family_named
from wcrte._rbridge import r_samples
from wcrte._rbridge.r_distribution import CallR, r_distribution
from wcrte._reading.frames import DURATION_UNITS, FOUND_REMOVALS
from wcrte._reading.unused_columns import pooled
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme, is_unranked, unranked
from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined
from wcrte._utils.results import warn_if_outdated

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

    def _array(self, data: bytearray, dim: list[int], columns: list[str] | None = None) -> Any:
        # R's NA is a signalling NaN, which would raise NumPy's warnings.
        values = np.frombuffer(data, dtype=np.float64)
        values[np.isnan(values)] = np.nan
        shaped = values.reshape(dim, order="F")
        return shaped if columns is None else pd.DataFrame(shaped, columns=columns)

    def _factor(self, codes: Any, levels: list[str], is_text: bool) -> Any:
        places = np.nan_to_num(codes).astype(int) - 1
        if is_text:
            return np.array([*levels, None], dtype=object)[places]
        return pd.Categorical.from_codes(places, pd.Index(levels))

    def _mapping(self, names: list[str], values: list[Any]) -> dict[str, Any]:
        return dict(zip(names, values, strict=True))

    def _frame(
        self,
        names: list[str],
        columns: list[Any],
        groups: list[str],
        notes: list[str],
        as_given: Any,
        is_found: bool,
        units: list[str],
    ) -> pd.DataFrame | Sample:
        frame = pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1)
        frame.attrs[FOUND_REMOVALS] = is_found
        if notes and not any(units):
            return r_samples.with_notes(frame, notes, as_given)
        kept = pooled(frame, groups)
        own = [unit for name, unit in zip(names, units, strict=True) if name in kept.columns]
        if any(own):
            kept.attrs[DURATION_UNITS] = {place: unit for place, unit in enumerate(own) if unit}
        return kept

    def _columns(self, **columns: Any) -> Sample:
        return r_samples.of_columns(**columns)

    def _scheme(self, removals: Any, is_unranked: bool) -> Scheme:
        return unranked(removals) if is_unranked else Scheme(removals)

    def _plan(self, arguments: dict[str, Any]) -> Plan:
        return Plan(**arguments)

    def _fit(self, data: Any, family: str, known_params: dict[str, float], loglik: float) -> Fit:
        found = fit(data, family, known_params=known_params or None)
        warn_if_outdated("fit", loglik, found.loglik, noise=1e-6)
        return found

    def _named(self, name: str, params: dict[str, float], fitted_to: str | None = None) -> Any:
        if name.startswith(PREFIX):
            frozen = _scipy_distribution(name, params)
        elif "name" in params:
            raise InputError(f"The {name} distribution has no parameter `name`.")
        else:
            frozen = distribution(name, **params)
        if fitted_to is not None:
            frozen.wcrte_fitted_to = fitted_to
        return frozen

    def _function(self, **description: Any) -> Any:
        self.calls_r = True
        return r_distribution(self._call_r, **description)


def _scipy_distribution(name: str, params: dict[str, Any]) -> Any:
    family = family_named(name, "distribution")
    values = SCIPY_DEFAULTS | {key: checks.real(params[key], key) for key in params}
    if set(values) != set(family.parameters):
        raise InputError(f"The {name} distribution has the parameters {joined(family.parameters)}.")
    return labelled_as(family.distribution(**values), name, params, SCIPY_DEFAULTS)


class Encoder:
    """`tables` holds each data frame once, however many results share it."""

    def __init__(self) -> None:
        self.tables: list[dict[str, Any]] = []
        self._seen: dict[int, tuple[int, pd.DataFrame]] = {}

    def __call__(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, bool | float | str):
            return value
        if isinstance(value, int):
            return value if abs(value) <= _LARGEST_R_INTEGER else float(value)
        if isinstance(value, dict):
            return {name: self(item) for name, item in value.items()}
        if isinstance(value, list | tuple):
            is_text = all(isinstance(item, str) for item in value)
            return {".kind": "text", "values": list(value)} if is_text else _array(np.array(value))
        if isinstance(value, np.ndarray):
            return _array(value)
        if isinstance(value, pd.Series):
            return _array(value.to_numpy()) | {"names": [str(label) for label in value.index]}
        if isinstance(value, pd.DataFrame):
            return {".kind": "table", "place": self._place_of(value)}
        if isinstance(value, Scheme):
            fields = {"removals": np.array(value.removals), "n": value.n, "r": value.r}
            mark = {"unranked": True} if is_unranked(value) else {}
            return self(classed("wcrte_scheme", fields | {"notation": str(value)} | mark))
        raise TypeError(f"R cannot be given a {type(value).__name__}.")

    def _place_of(self, frame: pd.DataFrame) -> int:
        if id(frame) not in self._seen:
            self.tables.append(_table(frame))
            self._seen[id(frame)] = len(self.tables), frame  # kept, so that its id stays its own
        return self._seen[id(frame)][0]


def _table(frame: pd.DataFrame) -> dict[str, Any]:
    given = frame.attrs.get("as_given")
    return {
        "names": list(frame.columns),
        "columns": [_column(column) for _, column in frame.items()],
        "notes": list(frame.attrs.get("notes", ())),
        "as_given": None if given is None else _table(given),
        "is_found": frame.attrs.get(FOUND_REMOVALS, False),
    }


def labelled(values: Mapping[Any, Any], r_class: str | None = None) -> dict[str, Any]:
    """A named list whose names are users' labels, which could be any text."""
    items = {str(place): value for place, value in enumerate(values.values())}
    return {".kind": "labelled", "names": list(map(str, values)), "items": items, "class": r_class}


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
    return {".kind": "text", "values": [None if pd.isna(item) else str(item) for item in column]}
