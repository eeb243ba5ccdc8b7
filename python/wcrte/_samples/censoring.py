"""Which kind of censoring a sample's rows show, and the checks of rows that users give."""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._samples.rows import Rows, fault_at
from wcrte._samples.scheme import MAX_UNITS, Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown
from wcrte._utils.numeric import as_floats

KINDS = ("none", "progressive", "type_i", "random")


def kind_of(rows: Rows, asked: Any, is_rounded: bool = False) -> str:
    """The kind that was asked for if the rows allow it, or for "auto" the narrowest that fits."""
    checks.choice(asked, "censoring", ("auto", *KINDS, "interval"))
    if not rows.is_exact or asked == "interval":
        if asked not in ("auto", "interval") or rows.is_exact:
            held = "no failure is" if rows.is_exact else "some failures are"
            raise InputError(f'`censoring` is "{asked}", but {held} known only within an interval.')
        return "interval"
    if not rows.survivors.size:
        return "none"
    stray = rows.survivors[~np.isin(rows.survivors, rows.lower)]
    early = rows.survivors[rows.survivors < rows.last]
    if asked == "auto":
        # On a grid, withdrawals meet failures by chance.
        if not stray.size and rows.r > 1 and not is_rounded:
            return "progressive"
        return "random" if early.size else "type_i"
    objections = {
        "none": (rows.survivors, ""),
        "progressive": (stray, ", when none failed: this is not progressive type-II censoring"),
        "type_i": (early, f", before the test ended at {rows.last:g}"),
    }
    times, reason = objections.get(asked, (stray[:0], ""))
    if times.size:
        raise fault_at(
            times[0],
            False,
            f'`censoring` is "{asked}", but a unit is censored at {shown(times[0])}{reason}. '
            'Give `censoring="random"`, or leave it out.',
        )
    return str(asked)


def scheme_of(rows: Rows) -> Scheme:
    """Among tied failures the withdrawals follow the last, as in survival analysis at large."""
    removals = np.zeros(rows.r)
    places = np.cumsum(rows.counts)[np.searchsorted(rows.lower, rows.survivors)] - 1
    removals[places] = rows.survivor_counts
    return Scheme(removals)


def column(values: Any, name: str, like: Floats | None = None) -> Floats:
    """One number for each row."""
    array = np.atleast_1d(as_floats(values, name))
    if array.ndim != 1 or (like is not None and array.shape != like.shape):
        wanted = "one entry for each row" + ("" if like is None else f", {len(like):,} in all")
        raise InputError(f"`{name}` needs {wanted}, but has {' by '.join(map(str, array.shape))}.")
    return array


def refuse_rows(wrong: Booleans, values: Floats, complaint: str) -> None:
    if wrong.any():
        found = "missing" if np.isnan(values[wrong][0]) else f"{values[wrong][0]:g}"
        raise InputError(f"{complaint}, but entry {wrong.argmax() + 1} is {found}.")


def checked_times(values: Any, name: str) -> Floats:
    times = column(values, name)
    if np.isnan(times).any():
        raise InputError(f"`{name}` is missing at entry {np.isnan(times).argmax() + 1}.")
    refuse_rows((times < 0) | np.isinf(times), times, f"`{name}` must be finite and not negative")
    return times


def checked_counts(counts: Any, like: Floats) -> Integers:
    if counts is None:
        return np.ones(len(like), dtype=np.int64)
    values = column(counts, "counts", like)
    whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values))
    refuse_rows(~whole, values, "`counts` must hold whole numbers of at least 0")
    if values.sum() > MAX_UNITS:
        raise LimitError(f"`counts` adds up to more than the limit of {MAX_UNITS:,} units.")
    return values.astype(np.int64)


def checked_status(status: Any, like: Floats) -> Booleans:
    if np.any(absent := pd.isna(np.ravel(status))):
        raise InputError(f"`status` is missing at entry {absent.argmax() + 1}.")
    is_logical = pd.api.types.infer_dtype(np.ravel(status), skipna=False) == "boolean"
    codes = column(np.asarray(status, dtype=float) if is_logical else status, "status", like)
    refuse_rows(
        (codes != 0) & (codes != 1), codes, "`status` must be 1 for a failure or 0 for a withdrawal"
    )
    return np.asarray(codes == 1)


def checked_intervals(lower: Any, upper: Any) -> tuple[Floats, Floats]:
    low = column(lower, "lower")
    high = column(upper, "upper", low)
    if (blank := np.isnan(low) & np.isnan(high)).any():
        raise InputError(f"Row {blank.argmax() + 1} has neither a `lower` nor an `upper` end.")
    low = np.where(np.isnan(low) | (low == -np.inf), 0, low)
    high = np.where(np.isnan(high), np.inf, high)
    for wrong, fault in (
        ((low < 0) | (high < 0), "is negative, but lifetimes are at least 0"),
        (np.isinf(low), "starts at infinity"),
        (low > high, "is reversed: `lower` must not exceed `upper`"),
    ):
        if wrong.any():
            row = wrong.argmax()
            raise InputError(
                f"The interval in row {row + 1}, ({low[row]:g}, {high[row]:g}), {fault}."
            )
    return low, high
