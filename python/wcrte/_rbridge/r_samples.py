"""Samples as R holds them: columns on the way in, and one data frame on the way out."""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._fitting.unstated_rounding import find_rounding
from wcrte._reading.intake import as_sample
from wcrte._samples.rows import (
    Rows,
    checked_counts,
    checked_intervals,
    checked_status,
    checked_times,
)
from wcrte._samples.sample import (
    Sample,
    as_given,
    assembled,
    given_scheme,
    has_design,
    has_found_rounding,
    is_listable,
    lacks_ranks,
    recorded_rows,
    stated_scheme,
)


def of_columns(
    time: Any, status: Any, lower: Any, upper: Any, counts: Any, is_group: bool
) -> Sample:
    """From a Surv object, a formula or vectors. A group, unlike a lone sample, may be one unit."""
    if time is not None:
        lower = checked_times(time, "time")
        failed = True if status is None else checked_status(status, lower)
        upper = np.where(failed, lower, np.inf)
    if is_group:
        lower, upper = checked_intervals(lower, upper)
        sample = assembled(Rows.of(lower, upper, checked_counts(counts, lower)))
    else:
        sample = Sample.from_intervals(lower, upper, counts=counts)
    vars(sample)["_length"] = len(lower)
    return sample


def restated(sample: Sample, censoring: Any, resolution: Any, rounding: Any) -> Sample:
    """The same times under the censoring or the rounding that the user states."""
    if resolution is not None or rounding != "nearest":
        step = sample.resolution if resolution is None else resolution
        sample = Sample(sample, resolution=step, rounding=rounding)
    if censoring == "auto":
        return sample
    rows = recorded_rows(sample)
    scheme = given_scheme(sample) if censoring == "progressive" else None
    scheme = scheme or stated_scheme(rows, censoring)
    found = assembled(rows, censoring, scheme, sample.resolution, sample.rounding, sample.notes)
    if not has_found_rounding(sample):
        return found
    return _in_doubt(found, restated(as_given(sample), censoring, None, "nearest"))


def _in_doubt(sample: Sample, given: Sample) -> Sample:
    """As one of the roundings that are found in `given`, if it is one."""
    rounding = find_rounding(given)
    return rounding.same_as(sample) if rounding else sample


def with_notes(frame: pd.DataFrame, notes: list[str], given: Any) -> Sample:
    """One of our own data frames, with what was noted when it was read.

    If its rounding was found in the data `given`, it stays in doubt, unless the rows were changed.
    """
    found = as_sample(frame)
    said = tuple(dict.fromkeys([*notes, *found.notes]))
    rows, scheme = recorded_rows(found), given_scheme(found)
    found = assembled(rows, found.censoring, scheme, found.resolution, found.rounding, said)
    return found if given is None else _in_doubt(found, as_sample(given))


def frame_of(sample: Sample, longest: int) -> pd.DataFrame:
    """A table that the core reads back as the same sample.

    Exact failures of a complete or progressive sample have a row each, if there are at most
    `longest`. Otherwise rows have counts, and what they cannot show is in constant columns.
    Rounded field data can look progressive, and must not come back with a scheme stated.
    """
    rows = recorded_rows(sample)
    is_short = sample.r <= max(longest, len(rows.lower)) or given_scheme(sample) is not None
    # Listing the removals of so many rounded failures would claim ranks that they lack.
    is_short &= is_listable(sample) or sample.censoring == "none" or sample.resolution is None
    is_chance = sample.censoring == "progressive" and _may_be_rounded_field_data(sample)
    if has_design(sample) and is_short and sample.n > 1 and not is_chance:
        removals = {} if sample.scheme is None else {"removals": sample.scheme.removals}
        frame = pd.DataFrame({"time": sample.times, **removals})
        if lacks_ranks(sample):
            frame["unranked"] = True
        if sample.resolution is None:
            return frame
    else:
        lower, upper, counts = rows.table()
        exact = {"time": lower, "status": np.isfinite(upper).astype(int)}
        frame = pd.DataFrame(exact if rows.is_exact else {"lower": lower, "upper": upper})
        frame = frame.assign(count=counts, censoring=sample.censoring)
    if sample.resolution is not None:
        frame = frame.assign(resolution=sample.resolution, rounding=sample.rounding)
    frame.attrs["notes"] = sample.notes
    if has_found_rounding(sample):
        frame.attrs["as_given"] = frame_of(as_given(sample), 0)
    return frame


def _may_be_rounded_field_data(sample: Sample) -> bool:
    is_stated = given_scheme(sample) is not None or sample.resolution is not None
    return not is_stated and find_rounding(sample) is not None


def length_of(x: Any) -> int:
    """How many failures `x` could have listed one by one, so that no counts are expanded."""
    if isinstance(x, dict):
        return max(map(length_of, x.values()), default=0)
    if isinstance(x, Sample):
        return int(vars(x).get("_length", 0))
    return len(x) if isinstance(x, np.ndarray | pd.DataFrame) else 0
