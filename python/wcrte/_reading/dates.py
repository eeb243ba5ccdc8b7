"""Dates and durations as people write them. pandas does the calendar, and is left no guesses."""

from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.columns import Column
from wcrte._utils.arrays import Floats
from wcrte._utils.messages import shown

_DAY = 86400
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": _DAY, "weeks": 7 * _DAY}
SECONDS |= {"months": 2_629_800, "years": 31_557_600}  # of a year of 365.25 days
_PIVOT = 69  # as in POSIX, the year 69 is 1969 and 68 is 2068
# What databases and spreadsheets hold for a date that is unknown, or has not come yet.
_PLACEHOLDERS = ("1753-01-01", "1899-12-30", "1899-12-31", "1900-01-01")
_YEARS = range(1000, 2099)
_EPOCH = np.datetime64("1970-01-01")  # a time stamp of 0, but also a day on which lives did begin


class Dates(NamedTuple):
    """`note` and `cautions` say how they were read, where that could have been otherwise."""

    moments: list[Any]
    note: str | None
    cautions: list[str]


def cell_text(value: object) -> str:
    """A duration is written with its days, so that it cannot pass for a time of day."""
    return str(pd.Timedelta(value) if isinstance(value, timedelta | np.timedelta64) else value)


def unit_text(unit: str) -> str:
    days = f" of {SECONDS[unit] / _DAY:g} days" * (unit in ("months", "years"))
    return unit + days


def in_unit(spans: Any, unit: str) -> Floats:
    return np.asarray(spans / np.timedelta64(SECONDS[unit], "s"), dtype=float)


def read_durations(column: Column, unit: str) -> Floats:
    places, texts = pd.factorize(column.cells)
    known = [text if cells.DURATION.fullmatch(text) else None for text in texts]
    spans = pd.to_timedelta(pd.Series(known, dtype=object), errors="coerce").to_numpy()
    _refuse_unread(column, places, texts, np.isnat(spans), "a duration such as 36:15:00 or 2 days")
    return in_unit(spans, unit)[places]


def read_dates(columns: list[Column]) -> Dates:
    """Those of each column, with NaT where missing. All must be written in one order."""
    first = columns[0]
    column = Column(
        first.origin,
        np.concatenate([c.lines for c in columns]),
        np.concatenate([_texts(c) for c in columns]),
    )
    places, texts = pd.factorize(column.cells)
    found = [cells.date_parts(text) for text in texts]
    where = np.unique(places, return_index=True)[1]
    written = {index: parts for index, parts in zip(where, found, strict=True) if parts}
    order = _order(column, written)
    moments = _moments(found, order == "day")
    is_placeholder = np.isin(moments.astype("M8[D]"), np.array(_PLACEHOLDERS, dtype="M8[D]"))
    for index, parts in written.items():
        if is_placeholder[places[index]] or int(_year(parts["year"])) not in _YEARS:
            raise column.error(
                index,
                f"{shown(column.text(index))} looks like a placeholder. Write the true date; for "
                "a unit that is still running, that on which it was last seen, and mark it as "
                "censored. If the date is true, put the lifetimes in a column named time.",
            )
    _refuse_unread(column, places, texts, np.isnat(moments), "a date such as 2020-01-31")
    zoned = [index for index, parts in written.items() if parts["zone"]]
    if 0 < len(zoned) < len(written):
        plain = next(index for index, parts in written.items() if not parts["zone"])
        raise column.error(
            plain,
            f"{shown(column.text(plain))} has no time zone, but {shown(column.text(zoned[0]))} "
            "has. Give all the dates one, or none.",
        )
    moments, cautions = moments[places], []
    if short := [index for index, parts in written.items() if len(parts["year"]) == 2]:
        cautions.append(
            f"Years of two digits are taken to lie from 19{_PIVOT} to 20{_PIVOT - 1}, so that "
            f"{shown(column.text(short[0]))} is {moments[short[0]].astype('M8[D]')}. If that is "
            "wrong, write them in full."
        )
    if (is_epoch := moments[: len(first.cells)].astype("M8[D]") == _EPOCH).any():
        cautions.append(
            f"In {first.label}, {shown(first.text(is_epoch.argmax()))} is taken as a true date, "
            "but many programs write it for one that is unknown. Check it."
        )
    # A spreadsheet converts the dates that fit its own order, and leaves the others as text.
    swappable = [i for i, p in written.items() if "name" not in p and int(p.get("day", 13)) <= 12]
    if order and swappable and column.origin.line_word == "row":
        cautions.append(
            f"Some dates are text with the {order} first, and others are not, such as "
            f"{shown(column.text(swappable[0]))}. A spreadsheet may have swapped the day and the "
            "month in those. Check them, and write all the dates one way."
        )
    note = order and f"The dates are read with the {order} first."
    return Dates(np.split(moments, len(columns)), note, cautions)


def _texts(column: Column) -> Any:
    if column.is_text:
        return column.cells
    return np.array([column.text(index) for index in range(len(column.cells))], dtype=object)


def _order(column: Column, written: dict[int, dict[str, str]]) -> str | None:
    """Whether the "day" or the "month" comes first, which a number above 12 proves."""
    pairs = {i: (int(p["first"]), int(p["second"])) for i, p in written.items() if "first" in p}
    days = [index for index, (first, second) in pairs.items() if first > 12 >= second]
    months = [index for index, (first, second) in pairs.items() if second > 12 >= first]
    if days and months:
        rare, usual = sorted([days, months], key=len)
        raise column.error(
            rare[0],
            f"{shown(column.text(rare[0]))} and {shown(column.text(usual[0]))} have the day and "
            "the month in different orders. Write all the dates one way.",
        )
    proved = {written[index]["mark"] for index in days + months}
    for index, (first, second) in pairs.items():
        if first != second and max(first, second) <= 12 and written[index]["mark"] not in proved:
            year = _year(written[index]["year"])
            raise column.error(
                index,
                f"{shown(column.text(index))} could be {year}-{second:02}-{first:02} or "
                f"{year}-{first:02}-{second:02}, and no date of the same form shows whether the "
                "day or the month comes first. Write the dates as year-month-day.",
            )
    return "day" if days else "month" if months else None


def _year(text: str) -> str:
    return text if len(text) == 4 else ("19" if int(text) >= _PIVOT else "20") + text


def _moments(found: list[dict[str, str] | None], is_day_first: bool) -> Any:
    days, clocks = [], []
    day, month = ("first", "second") if is_day_first else ("second", "first")
    for p in found:
        p = p or {"year": "0000", "month": "", "day": "", "clock": ""}
        days.append(f"{_year(p['year'])}-{p.get('month', p.get(month))}-{p.get('day', p.get(day))}")
        clocks.append(p["clock"])
    # The strict form comes first, since the lenient one would turn month 13 into a day.
    dates = pd.to_datetime(pd.Series(days), format="%Y-%m-%d", errors="coerce")
    if any(clocks):
        texts = dates.dt.strftime("%Y-%m-%d ") + [clock or "00:00" for clock in clocks]
        dates = pd.to_datetime(texts, format="mixed", utc=True, errors="coerce")
        dates = dates.dt.tz_localize(None)
    return dates.to_numpy().astype("M8[us]")  # in nanoseconds, 300 years would overflow


def _refuse_unread(column: Column, places: Any, texts: Any, is_unread: Any, wanted: str) -> None:
    codes = [code for code in np.flatnonzero(is_unread) if not cells.is_missing(texts[code])]
    if (wrong := np.isin(places, codes)).any():
        index = wrong.argmax()
        is_usual = wrong.sum() >= len(wrong) / 3  # as when it is one column of up to three
        mend = "Write the whole column in that form." if is_usual else column.mending(index)
        raise column.error(index, f"{shown(column.text(index))} is not {wanted}. {mend}")
