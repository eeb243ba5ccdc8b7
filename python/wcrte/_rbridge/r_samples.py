"""Samples as R holds them: columns on the way in, and one data frame on the way out."""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._fitting.unstated_rounding import find_rounding
from wcrte._reading import vocabulary
from wcrte._reading.frames import FOUND_REMOVALS, frame_table
from wcrte._reading.intake import as_sample
from wcrte._reading.settings import KIND_WORDS, NAMES, Settings, take_settings
from wcrte._reading.writing import laid_out
from wcrte._samples.rows import (
    Rows,
    checked_counts,
    checked_entry,
    checked_intervals,
    checked_status,
    checked_times,
)
from wcrte._samples.sample import (
    Sample,
    as_given,
    assembled,
    given_scheme,
    has_found_rounding,
    is_listable,
    kind_of,
    noted,
    only_looks_progressive,
    recorded_rows,
    stated_scheme,
)
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import joined, shown


def of_columns(
    time: Any,
    status: Any,
    lower: Any,
    upper: Any,
    counts: Any,
    is_group: bool,
    settings: dict[str, Any] | None,
    as_given: Any,
    entry: Any = None,
) -> Sample:
    """From a Surv object, a formula or vectors. A group, unlike a lone sample, may be one unit.

    `settings` and `as_given` are those of a formula's data.
    """
    if time is not None:
        lower = checked_times(time, "time")
        failed = True if status is None else checked_status(status, lower)
        upper = np.where(failed, lower, np.inf)
    if is_group:
        lower, upper = checked_intervals(lower, upper)
        entry = checked_entry(entry, lower, upper)
        sample = assembled(Rows.of(lower, upper, checked_counts(counts, lower), entry))
    else:
        sample = Sample.from_intervals(lower, upper, counts=counts, entry=entry)
    if settings:
        sample = _under_settings(recorded_rows(sample), **settings)
    if as_given is not None:
        sample = _in_doubt(sample, as_sample(as_given))
    vars(sample)["_length"] = len(lower)
    return sample


def _under_settings(rows: Rows, censoring: str, resolution: Any, rounding: str) -> Sample:
    """A formula may make other rows of its data than those that the settings describe."""
    said = []
    try:
        kind_of(rows, censoring)
    except InputError:
        said.append(f"The formula's rows are not of the kind {shown(censoring)} in its data")
        censoring = "auto"
    if resolution is not None and not rows.is_exact:
        said.append("The formula's failures are intervals, but its data have a resolution")
        resolution, rounding = None, "nearest"
    sample = assembled(rows, censoring, None, resolution, rounding)
    for text in said:
        sample = noted(sample, warn(f"{text}, so that column is not used.", DataWarning))
    return sample


def formula_settings(
    frame: pd.DataFrame, groups: list[Any], grouping: list[str], has_own_times: bool
) -> list[Settings]:
    """Those that a formula's data state for each group of rows, as a file's columns would.

    `has_own_times` is whether the formula takes its times from a column as they stand.
    """
    table = frame_table(frame, has_options=False)
    named = [c for c in table.columns if c.bare_name in NAMES and not c.is_empty]
    if not has_own_times:
        table.drop(*(c for c in named if c.bare_name != "censoring"))
    found = take_settings(table, groups)
    if any(one.unranked for one in found):
        del table.used["unranked"]  # it marks removals, which a formula does not take
    unused = [
        c.title
        for c in named
        if c not in table.used.values()
        and c.name not in grouping
        and (c.bare_name != "censoring" or c.codes & (KIND_WORDS - {"interval"}))  # or a status
    ]
    if unused:
        warn(
            f"The formula does not use {joined(unused)} in its data. Settings must hold one value "
            "throughout each group. A resolution needs its rounding, and times that the formula "
            "leaves as they are; unranked needs the removals. Pass the table itself as `x`, or if "
            "these columns do not matter, drop them.",
            DataWarning,
        )
    return found


def warn_of_unused_entry(ranges: pd.DataFrame) -> None:
    """`ranges` has the extremes of each numeric column that a formula leaves out."""
    for name, extremes in ranges.items():
        role = vocabulary.role(str(name))
        # "tr" bounds the times only in SurPyval's layout, and is as likely a treatment.
        is_bound = role == "entry" or (role == "truncation" and vocabulary.bare(str(name)) != "tr")
        if is_bound and not extremes.abs().isin([0, np.inf]).all():
            warn(
                f"The column {shown(name)} of the data is not used, so every unit counts as "
                "watched from age 0. If it holds the ages at entry, write "
                f"Surv({name}, time, status); if it does not matter, drop it."
                + " Right truncation is not supported."
                * (role == "truncation"),
                DataWarning,
            )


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
    Rounded field data can look progressive, and must not come back with a scheme stated. So they
    have counts if they look rounded, and otherwise their removals are marked as only found.
    """
    is_short = sample.r <= max(longest, len(recorded_rows(sample).lower))
    is_short |= given_scheme(sample) is not None
    # Listing the removals of so many rounded failures would claim ranks that they lack.
    is_short &= is_listable(sample) or sample.censoring == "none" or sample.resolution is None
    is_chance = is_short and only_looks_progressive(sample) and find_rounding(sample) is not None
    may_list = is_short and sample.n > 1 and not is_chance
    columns, settings = laid_out(sample, may_list, names_kind=True)
    frame = pd.DataFrame(columns | settings)
    if "count" not in columns and sample.resolution is None:
        frame.attrs[FOUND_REMOVALS] = only_looks_progressive(sample)
        return frame
    frame.attrs["notes"] = sample.notes
    if has_found_rounding(sample):
        frame.attrs["as_given"] = frame_of(as_given(sample), 0)
    return frame


def length_of(x: Any) -> int:
    """How many failures `x` could have listed one by one, so that no counts are expanded."""
    if isinstance(x, dict):
        return max(map(length_of, x.values()), default=0)
    if isinstance(x, Sample):
        return int(vars(x).get("_length", 0))
    return len(x) if isinstance(x, np.ndarray | pd.DataFrame) else 0
