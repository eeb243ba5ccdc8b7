"""Whatever users pass as `x`, checked and put in one form."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._reading.assembly import samples_of
from wcrte._reading.batches import table_of_one_sample, warn_of_codes
from wcrte._reading.frames import as_frame, frame_table, lone_column
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._samples.design import Design
from wcrte._samples.rows import Rows
from wcrte._samples.sample import (
    Sample,
    assembled,
    lacks_ranks,
    only_looks_progressive,
    recorded_rows,
    rounded,
)
from wcrte._samples.scheme import Scheme, is_unranked
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.numeric import as_floats, check_lifetimes, shape_text


def as_sample(x: Any, scheme: Any = None, nan_policy: str = "raise") -> Sample:
    """One sample."""
    checks.choice(nan_policy, "nan_policy", ("raise", "omit"))
    frame = as_frame(x)
    if frame is None or frame.shape[1] < 2:
        x = x if frame is None else frame
        frame = lone_column(x)
    if frame is not None:
        x = _of_table(frame_table(frame, has_options=False), scheme, nan_policy)
    x, scheme = _with_scheme(x, scheme)
    if isinstance(x, Sample):
        return x
    values = np.atleast_1d(as_floats(x, "x"))
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(
            f"`x` must be one sample, but has {shape_text(values.shape)}. Pass one column, or a "
            "table with the columns time and status, or time and removals."
        )
    times, size = sorted_rows(values, scheme, nan_policy)
    removals = None if scheme is None else Design(scheme.r, scheme).removals.astype(np.int64)
    notes = omission_notes(times, size)
    return assembled(Rows.of_sorted(times[:size], removals), scheme=scheme, notes=notes)


def unpack(x: Any, scheme: Any, nan_policy: str = "raise") -> tuple[Any, Scheme | None]:
    """A Sample if the data describe their own censoring; else they and the scheme, unchecked."""
    frame = as_frame(x)
    if (lone := lone_column(x if frame is None else frame)) is not None:
        x = as_sample(lone, scheme, nan_policy)
    elif frame is not None:
        if table := table_of_one_sample(frame, nan_policy):
            x = _of_table(table, scheme, nan_policy)
        elif frame is not x:
            x = as_floats(frame, "x")  # only pandas gets its labels back
    elif not isinstance(x, Sample | stats.CensoredData):
        x = as_floats(x, "x")
        if x.ndim == 2 and 1 < x.shape[1] <= 3 < len(x):
            warn_of_codes(x)
    return _with_scheme(x, scheme)


def _with_scheme(x: Any, scheme: Any) -> tuple[Any, Scheme | None]:
    given = None if scheme is None else Scheme(scheme)
    own = _of_censored_data(x) if isinstance(x, stats.CensoredData) else x
    if not isinstance(own, Sample):
        return x, given
    if given is None:
        return own, given
    is_open = only_looks_progressive(own) or (lacks_ranks(own) and not is_unranked(given))
    if given == own.scheme and not is_open:
        return own, given
    # A scheme that agrees with the rows states their kind, and supplies the ranks that they lack.
    if (is_open or lacks_ranks(own)) and given.r == own.r:
        rows = recorded_rows(own)
        if Rows.of_sorted(own.times, np.array(given.removals)) == rows:
            ranked = assembled(rows, "auto", given, notes=own.notes)
            return rounded(ranked, own.resolution, own.rounding), given
    if own.censoring != "none":
        carried = f"the scheme ({own.scheme})" if own.scheme else "its own censoring"
        raise InputError(f"`x` carries {carried}, but `scheme` is ({given}); give one.")
    return rounded(as_sample(own.times, given), own.resolution, own.rounding), given


def _of_censored_data(x: Any) -> Sample:
    # SciPy offers no public access to these values.
    lower = [x._uncensored, x._right, np.zeros(len(x._left)), x._interval[:, 0]]
    upper = [x._uncensored, np.full(len(x._right), np.inf), x._left, x._interval[:, 1]]
    return Sample.from_intervals(np.concatenate(lower), np.concatenate(upper))


def _of_table(table: Table, scheme: Any, nan_policy: str) -> Sample:
    # A lone column has no censoring of its own, and its order is checked against the scheme.
    own = scheme if len(table.columns) == 1 else None
    options = ReadOptions(scheme=own, nan_policy=nan_policy if scheme is None else "raise")
    return samples_of(table, options)[""]


def omission_notes(rows: Floats, sizes: Integers) -> tuple[str, ...]:
    """For what `sorted_rows` gives."""
    count = rows.size - int(sizes.sum())
    return (f"{count:,} missing value(s) are left out.",) if count else ()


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
