"""A status column as failed or withdrawn."""

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.table import Column
from wcrte._utils.arrays import Booleans
from wcrte._utils.messages import shown

_ANSWERS = {"1": True, "true": True, "yes": True, "y": True, "t": True}
_ANSWERS |= {"0": False, "false": False, "no": False, "n": False}
_WORDS = dict.fromkeys(("f", "fail", "failed", "failure", "event", "dead", "died"), True)
_WORDS |= dict.fromkeys(("c", "s", "censored", "suspended", "suspension"), False)
_WORDS |= dict.fromkeys(("withdrawn", "removed", "alive", "survived", "running"), False)


def _code(value: object) -> str:
    """One spelling for 1, 1.0 and "1,0", and for a word in any letter case."""
    text = str(value).strip().casefold()
    number = cells.number(text.replace(",", "."), ".")
    return text if number is None else f"{number:.15g}"


def holds_status_words(column: Column) -> bool:
    found = {_code(cell) for cell in set(column.cells[:1000]) if not cells.is_missing(str(cell))}
    if len(found) <= 2 and any(len(word) > 1 and word in _WORDS for word in found):
        return True
    return column.is_text and bool(found) and found <= _ANSWERS.keys() | _WORDS.keys()


def read_status(column: Column, failure: str | int | None) -> Booleans:
    places, values = pd.factorize(column.cells)
    codes = [_code(value) for value in values]

    def first(code: str) -> int:
        return int(np.argmax(places == codes.index(code)))

    for code in filter(cells.is_missing, codes):
        raise column.error(first(code), f"the status in {column.label} is missing. Fill it in.")
    distinct = list(dict.fromkeys(codes))
    if failure is not None:
        if _code(failure) not in distinct:
            raise column.error(
                0, f"`failure` is {shown(failure)}, but {column.label} holds {shown(distinct)}."
            )
        withdrawn = [code for code in distinct if code != _code(failure)]
        meanings = {_code(failure): True} | dict.fromkeys(withdrawn[:1], False)
    elif cells.role(column.name) == "censored" and not set(distinct) <= _WORDS.keys():
        raise column.error(
            0,
            f"under a name like {shown(column.name)}, programs differ in which of "
            f"{shown(sorted(distinct))} marks a failure. Say which with `failure`, or give "
            f"{column.choice('removals')} if these are counts.",
        )
    else:
        meanings = _ANSWERS | _WORDS | ({"f": False} if "t" in distinct else {})
    for code in distinct:
        if code not in meanings:
            raise column.error(
                first(code),
                f"the status is {shown(column.text(first(code)))}, and {column.label} holds "
                f"{shown(distinct)}. It needs two codes, 1 for a failure and 0 for a withdrawal; "
                "with two others, name a failure's with `failure`.",
            )
    return np.array([meanings[code] for code in codes])[places]
