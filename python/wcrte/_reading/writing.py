"""A sample as the lines of a CSV file, which `read_sample` reads back exactly."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wcrte._samples.sample import (
    Sample,
    has_design,
    is_listable,
    kind_of,
    lacks_ranks,
    recorded_rows,
)
from wcrte._utils.arrays import blocks


def csv_lines(sample: Sample) -> Iterator[str]:
    """The header, and then the rows in blocks of many lines. No piece ends with a line end."""
    columns = _columns(sample)
    settings = _settings(sample, has_scheme="removals" in columns)
    yield ",".join([*columns, *settings])
    # Python's repr is the shortest text that reads back as the same double.
    row = ",".join(["{!r}"] * len(columns) + list(settings.values()))
    for block in blocks(len(next(iter(columns.values())))):
        text = "\n".join(map(row.format, *(values[block].tolist() for values in columns.values())))
        yield text.replace("inf", "Inf") if "upper" in columns else text


def _columns(sample: Sample) -> dict[str, Any]:
    rows = recorded_rows(sample)
    if has_design(sample) and is_listable(sample):
        if sample.scheme is None:
            return {"time": sample.times}
        return {"time": sample.times, "removals": np.array(sample.scheme.removals)}
    lower, upper, counts = rows.table()
    if rows.is_exact:
        return {"time": lower, "status": np.isfinite(upper).astype(int), "count": counts}
    return {"lower": lower, "upper": upper, "count": counts}


def _settings(sample: Sample, has_scheme: bool) -> dict[str, str]:
    """What the rows cannot show. Each is a column that holds one value."""
    settings = {}
    is_rounded = sample.resolution is not None
    evident = "progressive" if has_scheme else kind_of(recorded_rows(sample), "auto", is_rounded)
    # A file of one unit is taken for a mistake, unless it states its censoring.
    if sample.censoring != evident or sample.n == 1:
        settings["censoring"] = sample.censoring
    if has_scheme and lacks_ranks(sample):
        settings["unranked"] = "TRUE"
    if is_rounded:
        settings |= {"resolution": repr(sample.resolution), "rounding": sample.rounding}
    return settings
