"""Values known only to lie below a limit: the signs before them, and flags that mean the left."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcrte._reading import cells
from wcrte._reading.columns import Column
from wcrte._reading.options import ReadOptions
from wcrte._reading.records import Records
from wcrte._reading.status import Status
from wcrte._reading.table import Table
from wcrte._reading.vocabulary import ALIVE, ANSWERS, SIGNS, WORDS, State, code
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


def take_signs(table: Table) -> None:
    """Take < and > off the times, into the part "sign"."""
    time = table.used.get("time")
    if time is None or not time.is_text or not cells.SIGN.search("\n".join(time.cells)):
        return
    found = [cells.BOUND.fullmatch(text) for text in time.cells]
    signs = np.array([match[1] if match else "" for match in found], dtype=object)
    bare = [match[2] if match else text for match, text in zip(found, time.cells, strict=True)]
    if any(found):
        table.use("sign", replace(time, cells=signs))
        table.columns.append(table.used["sign"])
        time.cells = np.array(bare, dtype=object)


def _sides(signs: Column) -> tuple[Booleans, Booleans]:
    states = np.array([SIGNS.get(sign, State.FAILED) for sign in signs.cells])
    return states == State.LEFT, states == State.RIGHT


def drop_echoes(table: Table, options: ReadOptions) -> None:
    """A flag such as `censored` that is true of just the signed values adds nothing to them."""
    if "sign" not in table.used or options.failure:
        return
    is_signed = np.logical_or(*_sides(table.used["sign"]))
    for c in table.unused:
        if c.is_flag and c.codes <= ANSWERS.keys():
            is_true = [ANSWERS.get(code(cell)) == State.FAILED for cell in c.cells]
            if np.array_equal(is_true, is_signed):
                table.drop(c)


def sided_status(table: Table, low: Floats, high: Floats, options: ReadOptions) -> Status | None:
    """The table's status, once the signs and `censored_side` have had their say.

    `low` and `high` are the ends of the rows as they are written.
    """
    status, signs = table.status, table.used.get("sign")
    is_left = options.censored_side == "left"
    if signs and (options.scheme or table.used.keys() & {"removals", "inspected"}):
        index = np.logical_or(*_sides(signs)).argmax()
        raise signs.error(
            index,
            f"a time with the sign {shown(signs.text(index))} cannot go with removals, a `scheme` "
            "or numbers inspected. Write columns named lower, upper and count.",
        )
    if is_left and not (status or signs or options.censor_mark):
        raise InputError(
            '`censored_side="left"` is given, but no status says which values are censored. Name '
            "its column with `status`, or leave `censored_side` out."
        )
    if signs is None:
        if status is None or not is_left:
            return status
        is_flagged = status.states == State.CENSORED
        _refuse_survivors(status.column, is_flagged, np.isinf(high) | np.isnan(high) | (high < low))
        return replace(status, states=_moved(status.states, is_flagged))
    if options.censor_mark:
        raise InputError("The times have signs such as < before them; leave `censor_mark` out.")
    below, above = _sides(signs)
    status = status or Status(signs, np.where(above, State.RIGHT, State.FAILED).astype(np.int8))
    is_flagged = status.states == State.CENSORED
    wrong = (above & ~status.alive) | (below & (status.states == State.RIGHT))
    # A status may call <5 a failure, but a flag that marks the censored values may not.
    is_flag = is_left or (is_flagged & below).any() or status.column.is_flag
    if is_flag and table.status:
        wrong |= below & (status.states == State.FAILED)
    if not is_left and (is_flagged & below).any():
        wrong |= is_flagged & ~below & ~above  # the same code would mean both sides
    if wrong.any():
        index, column = wrong.argmax(), status.column
        sign = f"the sign {shown(signs.text(index))}" if signs.text(index) else "no sign"
        raise column.error(
            index,
            f"the value has {sign}, which disagrees with {shown(column.text(index))} in "
            f"{column.label}. Correct the row, or check `failure` and `censored_side`. If the "
            f"signs alone say which values are censored, {column.ignoring()}.",
        )
    if is_left:
        _refuse_survivors(status.column, is_flagged & ~above, False)
    if "count" in table.used and len(below) > 2 and (below | above).all():
        table.warnings.append(
            "Every time has a sign, and each row is read by itself, so that <20 means from 0 to "
            "20. If the rows are classes, such as from 10 to 20, write columns named lower, upper "
            "and count."
        )
    return replace(status, states=_moved(status.states, below | (is_left & is_flagged & ~above)))


def _says_alive(word: str) -> bool:
    """As "running" does, and "censored" does not."""
    return WORDS.get(word) in ALIVE and word != "c" and not word.startswith("cens")


def _refuse_survivors(column: Column, to_left: Booleans, is_open: Booleans | bool) -> None:
    words = [cell for cell in pd.unique(column.cells) if _says_alive(code(cell))]
    if (wrong := to_left & (is_open | np.isin(column.cells, words))).any():
        raise column.error(
            wrong.argmax(),
            'the row is that of a unit that had not failed, but `censored_side="left"` says that '
            "censored units had. Leave it out, and write left as the status of any that had.",
        )


def _moved(states: NDArray[np.int8], to_left: Booleans) -> NDArray[np.int8]:
    return np.where(to_left, State.LEFT, states).astype(np.int8)


def looks_left_censored(lower: Floats, upper: Floats, counts: Integers | None) -> bool:
    """Whether the censored times look like detection limits.

    The smallest time is censored and the largest is not. Either no failure comes before a censored
    time, or the censored units share a few times.
    """
    counts = np.ones(len(lower), dtype=np.int64) if counts is None else counts
    alive, failed = (upper == np.inf) & (counts > 0), (upper < np.inf) & (counts > 0)
    censored, failures = counts[alive].sum(), counts[failed].sum()
    if min(censored, failures) < 2 or (failed & (lower < upper)).any():
        return False
    if (
        not 0 < lower[alive].min() <= lower[failed].min()
        or lower[alive].max() >= lower[failed].max()
    ):
        return False
    limits, values = np.unique(lower[alive]), np.unique(lower[failed])
    if len(values) == failures and np.isin(limits, values).all():
        return False  # withdrawals at the failures of a progressive test
    return bool(limits[-1] <= values[0] or 2 * len(limits) <= censored)


def warn_of_side(table: Table, records: Records, options: ReadOptions, kind: str) -> None:
    """Unless something says which side is censored. `kind` is that of the sample's censoring."""
    status, origin = table.status, table.origin
    is_stated = options.censoring != "auto" or options.censored_side == "left"
    if status is None or is_stated or table.used.keys() & {"censoring", "entry", "lower", "sign"}:
        return
    column = status.column
    if any(map(_says_alive, column.codes)) or not (status.states == State.CENSORED).any():
        return
    flags = pd.unique(column.cells[status.alive])
    is_named = column.name.endswith("Cen") or any(map(cells.is_qualifier, [column.name, *flags]))
    if is_named or looks_left_censored(records.lower, records.upper, records.counts):
        which = "Some" if is_named else "The smallest"
        table.warnings.append(
            f"{which} times are censored in {column.label}, and are taken as units "
            "that were still running. If they are upper bounds, such as detection limits, "
            f"{origin.giving('censored_side', 'left')}. If not, "
            f"{origin.giving('censoring', kind)}, which stops this warning."
        )
