"""A sample as a table or as the lines of a CSV file, which `read_sample` reads back exactly."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wcrte._reading.left_censoring import looks_left_censored
from wcrte._samples.sample import (
    Sample,
    has_design,
    is_listable,
    kind_of,
    lacks_ranks,
    recorded_rows,
)
from wcrte._utils.arrays import blocks


def laid_out(
    sample: Sample, may_list: bool, names_kind: bool = False
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The columns of its rows, and the settings: what those cannot show, as one value each.

    A design's failures have a row each if `may_list`, and otherwise rows have counts. Those come
    with the kind of censoring if it is not evident, or if `names_kind`.
    """
    rows, is_rounded = recorded_rows(sample), sample.resolution is not None
    columns: dict[str, Any]
    settings: dict[str, Any] = {}
    if is_listed := may_list and has_design(sample):
        columns = {"time": sample.times}
        if sample.scheme is not None:
            columns["removals"] = np.array(sample.scheme.removals)
        names_kind = False
    else:
        lower, upper, counts = rows.table()
        exact = {"time": lower, "status": np.isfinite(upper).astype(int)}
        columns = (exact if rows.is_exact else {"lower": lower, "upper": upper}) | {"count": counts}
        if rows.entry is not None:
            columns["entry"] = rows.entry
        names_kind = names_kind or sample.censoring != kind_of(rows, "auto", is_rounded)
        # Stated, it spares the reader a warning about the side.
        names_kind |= rows.entry is None and looks_left_censored(lower, upper, counts)
    # A file of one unit is taken for a mistake, unless it states its censoring.
    if names_kind or sample.n == 1:
        settings["censoring"] = sample.censoring
    if is_listed and lacks_ranks(sample):
        settings["unranked"] = True
    if is_rounded:
        settings |= {"resolution": sample.resolution, "rounding": sample.rounding}
    return columns, settings


def csv_lines(sample: Sample) -> Iterator[str]:
    """The header, and then the rows in blocks of many lines. No piece ends with a line end."""
    columns, settings = laid_out(sample, is_listable(sample))
    yield ",".join([*columns, *settings])
    constants = ["TRUE" if value is True else str(value) for value in settings.values()]
    # Python's repr is the shortest text that reads back as the same double.
    row = ",".join(["{!r}"] * len(columns) + constants)
    for block in blocks(len(next(iter(columns.values())))):
        text = "\n".join(map(row.format, *(values[block].tolist() for values in columns.values())))
        yield text.replace("inf", "Inf") if "upper" in columns else text
