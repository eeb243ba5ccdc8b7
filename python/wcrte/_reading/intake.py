"""Whatever users pass as `x`, checked and put in one form."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from wcrte._reading.assembly import samples_of
from wcrte._reading.frames import columns_of, is_life_data
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._samples.design import Design
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled, rounded
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.numeric import as_floats, check_lifetimes, shape_text


def as_sample(x: Any, scheme: Any = None, nan_policy: str = "raise") -> Sample:
    """One sample."""
    checks.choice(nan_policy, "nan_policy", ("raise", "omit"))
    if isinstance(x, pd.DataFrame) and x.shape[1] > 1:
        x = _of_table(x, nan_policy if scheme is None else "raise")
    x, scheme = unpack(x, scheme)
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
    return assembled(Rows.of_sorted(times[:size], removals), scheme=scheme)


def unpack(x: Any, scheme: Any, nan_policy: str = "raise") -> tuple[Any, Scheme | None]:
    """A Sample if the data describe their own censoring; else they and the scheme, unchecked."""
    given, own = (
        None if scheme is None else Scheme(scheme),
        _carried(x, nan_policy if scheme is None else "raise"),
    )
    if own is None:
        return x, given
    if given is None or given == own.scheme:
        return own, given
    if own.censoring != "none":
        carried = f"the scheme ({own.scheme})" if own.scheme else "its own censoring"
        raise InputError(f"`x` carries {carried}, but `scheme` is ({given}); give one.")
    return rounded(as_sample(own.times, given), own.resolution, own.rounding), given


def _carried(x: Any, nan_policy: str) -> Sample | None:
    if isinstance(x, stats.CensoredData):
        # SciPy offers no public access to these values.
        lower = [x._uncensored, x._right, np.zeros(len(x._left)), x._interval[:, 0]]
        upper = [x._uncensored, np.full(len(x._right), np.inf), x._left, x._interval[:, 1]]
        return Sample.from_intervals(np.concatenate(lower), np.concatenate(upper))
    if isinstance(x, pd.DataFrame) and is_life_data(x):
        return _of_table(x, nan_policy)
    return x if isinstance(x, Sample) else None


def _of_table(table: pd.DataFrame, nan_policy: str) -> Sample:
    columns = columns_of(table, has_options=False)
    return samples_of(Table(columns), ReadOptions(nan_policy=nan_policy))[""]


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
