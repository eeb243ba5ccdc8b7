"""Samples of lifetimes, and the checks that all data pass at the door."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from wcrte._samples.design import Design
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown
from wcrte._utils.numeric import as_floats, check_lifetimes


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
    """Sorted failure times, with their scheme if there is one. Pass it wherever `x` is asked for.

    >>> Sample([2, 3, 5], scheme=[0, 0, 7]).n
    10
    """

    times: Floats
    scheme: Scheme | None

    def __init__(self, times: Any, scheme: Any = None) -> None:
        checked, design = one_sample(times, scheme)
        checked.flags.writeable = False
        object.__setattr__(self, "times", checked)
        object.__setattr__(self, "scheme", design.scheme)

    @classmethod
    def from_status(cls, times: Any, status: Any) -> "Sample":
        """From one row per unit, with status 1 for a failure and 0 for a withdrawal."""
        return cls(*_from_status(times, status))

    @property
    def n(self) -> int:
        """The number of units on test."""
        return self.r if self.scheme is None else self.scheme.n

    @property
    def r(self) -> int:
        """The number of failures observed."""
        return len(self.times)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Sample)
            and self.scheme == other.scheme
            and np.array_equal(self.times, other.times)
        )

    def __repr__(self) -> str:
        design = Design(self.r, self.scheme)
        return f"Sample ({design})\n  times from {self.times[0]:g} to {self.times[-1]:g}"


def unpack(x: Any, scheme: Any) -> tuple[Any, Scheme | None]:
    """Take the scheme out of data that carry their own."""
    own = None
    if isinstance(x, Sample):
        x, own = x.times, x.scheme
    elif isinstance(x, stats.CensoredData):
        x, own = _from_censored_data(x)
    elif isinstance(x, pd.DataFrame):
        columns = {str(label).strip().lower(): column for label, column in x.items()}
        if {"time", "status", "removals"} <= columns.keys():
            raise InputError("`x` has both a status and a removals column; keep one of them.")
        if {"time", "status"} <= columns.keys():
            x, own = _from_status(columns["time"], columns["status"])
        elif {"time", "removals"} <= columns.keys():
            x, own = columns["time"], Scheme(columns["removals"])
        elif "time" in columns:
            _refuse_unnamed_status(x)
    given = None if scheme is None else Scheme(scheme)
    if own is not None and given is not None and own != given:
        raise InputError(f"`x` carries the scheme ({own}), but `scheme` is ({given}); give one.")
    return x, own or given


def _refuse_unnamed_status(table: pd.DataFrame) -> None:
    for label, column in table.items():
        if set(column.dropna().unique()) == {0, 1}:
            raise InputError(
                f"`x` has a column of times and the column {label!r} of 0 and 1, which may mark "
                "censoring. Name it status (1 for a failure) or removals, or leave it out."
            )


def sorted_rows(values: Floats, scheme: Scheme | None, nan_policy: str) -> tuple[Floats, Integers]:
    """A checked copy sorted along the last axis, with NaN last, and each sample's size."""
    omit = checks.choice(nan_policy, "nan_policy", ("raise", "omit")) == "omit"
    if values.size == 0:
        raise InputError("`x` is empty; at least 2 lifetimes are needed.")
    if scheme is not None and values.shape[-1] != scheme.r:
        raise InputError(
            f"`scheme` has {scheme.r} entries, but `x` has {values.shape[-1]} failure times; "
            "give one removal count for each failure."
        )
    rows = np.array(values, order="C")
    rows.sort(axis=-1)
    sizes = np.full(rows.shape[:-1], rows.shape[-1])
    largest = rows[..., -1]
    if np.isnan(largest).any():
        missing = np.isnan(rows).sum(axis=-1)
        if scheme is not None or not omit:
            mend = (
                'use `nan_policy="omit"` to leave them out'
                if scheme is None
                else "with a `scheme` none can be left out, since each time has its removals"
            )
            raise InputError(f"`x` holds {missing.sum()} missing value(s) (NaN or NA); {mend}.")
        sizes, largest = sizes - missing, np.fmax.reduce(rows, axis=-1)
    if sizes.min() < 2:
        raise InputError(f"`x` has a sample of {sizes.min()} value(s); at least 2 are needed.")
    check_lifetimes(rows[..., 0].min(), largest.max(), "x")
    if scheme is not None and not np.array_equal(rows, values):
        *row, place = np.argwhere(np.diff(values) < 0)[0]
        before, after = values[(*row, place)], values[(*row, place + 1)]
        raise InputError(
            f"`x` is not sorted ({after:g} follows {before:g}), so it is unclear which removal in "
            "`scheme` belongs to which time. Sort the times together with their removals."
        )
    return rows, sizes


def one_sample(x: Any, scheme: Any = None, nan_policy: str = "raise") -> tuple[Floats, Design]:
    x, scheme = unpack(x, scheme)
    values = np.atleast_1d(as_floats(x, "x"))
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(
            f"`x` must be one sample, but has shape {values.shape}. Pass one column, or a table "
            "with the columns time and status, or time and removals."
        )
    times, size = sorted_rows(values, scheme, nan_policy)
    return times[:size], Design(int(size), scheme)


def _from_status(times: Any, status: Any) -> tuple[Floats, Scheme | None]:
    values = as_floats(times, "time")
    if np.any(absent := pd.isna(np.ravel(status))):
        raise InputError(f"`status` is missing at entry {absent.argmax() + 1}.")
    is_logical = pd.api.types.infer_dtype(np.ravel(status), skipna=False) == "boolean"
    codes = np.asarray(status, dtype=float) if is_logical else as_floats(status, "status")
    if values.ndim != 1 or values.shape != codes.shape:
        raise InputError(
            f"`time` and `status` need one entry for each unit, but have shapes {values.shape} "
            f"and {codes.shape}."
        )
    unknown = (codes != 0) & (codes != 1)
    if unknown.any():
        raise InputError(
            f"`status` must be 1 for a failure or 0 for a withdrawal, but entry "
            f"{unknown.argmax() + 1} is {codes[unknown][0]:g}."
        )
    if np.isnan(values).any():
        raise InputError(f"`time` is missing at entry {np.isnan(values).argmax() + 1}.")
    return _attach_withdrawals(values[codes == 1], values[codes == 0])


def _from_censored_data(data: Any) -> tuple[Floats, Scheme | None]:
    # SciPy offers no public access to these values.
    if len(data._left) or len(data._interval):
        raise InputError(
            "`x` has left- or interval-censored values; this is not progressive type-II censoring."
        )
    return _attach_withdrawals(data._uncensored, data._right)


def _attach_withdrawals(failures: Floats, withdrawn: Floats) -> tuple[Floats, Scheme | None]:
    failures = np.sort(failures)
    if withdrawn.size == 0:
        return failures, None
    stray = withdrawn[~np.isin(withdrawn, failures)]
    if stray.size:
        raise InputError(
            f"A unit is censored at {shown(stray[0])}, when none failed: this is not "
            "progressive type-II censoring, in which units leave only at failure times."
        )
    # Among tied failures the withdrawals follow the last, as in survival analysis at large.
    places = np.searchsorted(failures, withdrawn, side="right") - 1
    return failures, Scheme(np.bincount(places, minlength=failures.size))
