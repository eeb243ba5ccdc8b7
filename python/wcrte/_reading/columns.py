"""A column: its cells with their lines, and what its name and cells suggest that it is."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcrte._reading import cells, vocabulary
from wcrte._reading.vocabulary import ALIVE, ANSWERS, WORDS
from wcrte._utils.arrays import Booleans, Floats, Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_PREVIEWED = 100_000
_NEARLY_FULL = 0.75
_OF_WHOLE_NUMBERS = ("n", "weight", "failures", "survivors", "inspected")


@dataclass(frozen=True)
class Origin:
    """A file, a sheet or a DataFrame.

    `delimiter` is " " for any run of blanks, and "" if nothing splits. A DataFrame that is passed
    as `x` has no options, so advice must tell its owner to change the table itself.
    """

    name: str
    delimiter: str = ""
    line_word: str = "line"
    has_options: bool = True
    is_across: bool = False

    def error(self, line: Any, message: str) -> InputError:
        if line is None:
            return InputError(f"{self.name}: {message}")
        return InputError(f"{self.name}, {self.line_word} {line}: {message}")

    def giving(self, argument: str, value: str | int) -> str:
        """Advice to set an option."""
        setting = f"`{argument}={json.dumps(value, ensure_ascii=False).replace('`', '')}`"
        if self.has_options:
            return f"give {setting}"
        return f"pass the table through `read_sample` with {setting}"


@dataclass(eq=False)
class Column:
    """`cells` holds floats if the column is known to be plain numbers, and otherwise text.

    Most properties look at the first cells only. Those that excuse a column look at all.
    """

    origin: Origin
    lines: Integers
    cells: NDArray[Any]
    name: str = ""
    place: int = 0
    unit: str = ""  # of durations that came with a type, or have been converted
    was_text: bool = False  # durations, other than R's, which come as numbers
    subtitle: str = ""  # its cell in a row of units below the header

    @property
    def is_text(self) -> bool:
        return bool(self.cells.dtype == object)

    @property
    def title(self) -> str:
        return shown(self.name) if self.name else str(self.place + 1)

    @property
    def label(self) -> str:
        return f"column {self.title}"

    @property
    def key(self) -> str | int:
        """The value of an option that selects this column."""
        is_plain = self.name.replace(" ", "_").replace(".", "_").isidentifier()
        return self.name if is_plain else self.place + 1

    def taking(self, role: str) -> str:
        """Advice to use this column as the part that `role` names."""
        if self.origin.has_options:
            return self.origin.giving(role, self.key)
        return f"rename {self.title} to {role}"

    def ignoring(self) -> str:
        if self.origin.has_options:
            return self.origin.giving("ignore_columns", self.key)
        return f"drop {self.title}"

    def mending(self, index: Any) -> str:
        """A sentence of advice on a bad cell."""
        if self.origin.is_across:
            return "Correct it."
        skip = self.origin.giving("ignore_lines", int(self.lines[index]))
        skip = skip if self.origin.has_options else "drop the row"
        return f"Correct it, or if this is not data, {skip}."

    def text(self, index: Any) -> str:
        return str(self.cells[index]) if self.is_text else f"{self.cells[index]:.15g}"

    def error(self, index: Any, message: str) -> InputError:
        return self.origin.error(self.lines[index], message)

    def remove_rows(self, rows: Booleans) -> "Column":
        """Returns what is removed. What the column seems to be is still judged from every row."""
        _ = self.preview, self.codes
        removed = replace(self, lines=self.lines[rows], cells=self.cells[rows])
        self.lines, self.cells = self.lines[~rows], self.cells[~rows]
        return removed

    def convert(self, durations: Floats, unit: str) -> None:
        """What was judged from the cells as they were written is forgotten."""
        fresh = replace(self, cells=durations, unit=unit, was_text=self.was_text or self.is_text)
        vars(self).clear()
        vars(self).update(vars(fresh))

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether the first cells that are not missing are mostly text of some form."""
        if not self.is_text:
            return False
        texts = pd.unique(self.cells[:_PREVIEWED])[:20]
        results = [bool(test(text)) for text in texts if not cells.is_missing(text)]
        return any(results) and 2 * sum(results) >= len(results)

    @cached_property
    def preview(self) -> tuple[Floats, Booleans]:
        """The first cells as numbers or NaN, and which of them are not missing."""
        if not self.is_text:
            first = np.asarray(self.cells[:_PREVIEWED], dtype=float)
            return first, ~np.isnan(first)
        places, texts = pd.factorize(self.cells[:_PREVIEWED])
        values = np.array([cells.likely_value(text) for text in texts], dtype=float)
        return values[places], np.array([not cells.is_missing(text) for text in texts])[places]

    @cached_property
    def values(self) -> Floats:
        """Without the missing cells, and with NaN for text."""
        values, is_filled = self.preview
        return values[is_filled]

    @cached_property
    def codes(self) -> set[str]:
        """Up to a thousand different cells that are not missing, in the spelling of a status."""
        return set(map(vocabulary.code, pd.unique(self.cells[:_PREVIEWED])[:1000])) - {""}

    @cached_property
    def bare_name(self) -> str:
        return vocabulary.bare(self.name)

    @cached_property
    def role(self) -> str | None:
        """What the name says, unless the cells rule that out, or say plainly what it does not."""
        role = vocabulary.role(self.name)
        if self.mostly(cells.date_parts):
            return "date"
        if role in ("status", "censored", "mode", "count", "removals", "truncation"):
            return None if role == "mode" and self.is_measured else role
        if self.bare_name == "e" and self.codes and self.codes <= ANSWERS.keys():
            return "status"
        if role not in ("time", "group") and not self.is_numeric and self.codes <= WORDS.keys():
            words = self.codes - {"left", "right"}  # which alone may be two sides
            is_plain = role == "outcome" or any(len(word) > 1 for word in words)
            if is_plain and any(WORDS[word] not in ALIVE for word in words):
                return "status"
        if self.bare_name in ("fail", "failure") and not self.is_numeric and self.codes:
            is_status = self.codes <= ANSWERS.keys() | WORDS.keys()
            return role if is_status else "mode"
        ruled_out = (
            role == "outcome"
            or (role == "failed" and self.is_measured)
            or (role in _OF_WHOLE_NUMBERS and not self.is_whole)
            or (role == "entry" and not self.is_numeric)
        )
        return None if ruled_out else role

    @cached_property
    def time_rank(self) -> int | None:
        return vocabulary.time_rank(self.name) if self.role in (None, "time") else None

    @cached_property
    def end(self) -> str | None:
        return vocabulary.end(self.name)

    @cached_property
    def is_numeric(self) -> bool:
        return bool(2 * (~np.isnan(self.values)).sum() >= max(len(self.values), 1))

    @cached_property
    def is_whole(self) -> bool:
        known = self.values[~np.isnan(self.values)]
        whole = (known >= 0) & (known < np.inf) & (known == np.floor(known))
        return self.is_numeric and bool(whole.all())

    @property
    def is_measured(self) -> bool:
        return self.is_numeric and not self.is_whole

    @property
    def least(self) -> float:
        return float(np.nanmin(self.values))

    @property
    def counts_rows(self) -> bool:
        values = self.values
        starts = len(values) > 1 and (values[0] == 1 or (values[0] == 0 and len(values) > 3))
        return bool(starts and np.all(values[1:] == values[:-1] + 1))

    @property
    def may_number_rows(self) -> bool:
        """As row numbers do once the rows are sorted, or a few are taken out."""
        values = self.values[~np.isnan(self.values)]
        if self.unit or not self.is_whole or not 1 < len(values) == len(np.unique(values)):
            return False
        return bool(len(values) >= _NEARLY_FULL * (np.ptp(values) + 1))

    @property
    def is_binary(self) -> bool:
        zeros, ones = self.values == 0, self.values == 1
        return bool(zeros.any() and ones.any() and (zeros | ones).all())

    @property
    def exceeds_one(self) -> bool:
        return self.is_whole and bool(np.nanmax(self.values) > 1)

    @property
    def is_counts(self) -> bool:
        """Whole numbers that cannot be a status of 0 and 1, or of 1 and 2."""
        return self.exceeds_one and self.least == 0

    @property
    def is_repetitive(self) -> bool:
        return 2 * len(self.codes) <= min(len(self.values), 100)

    @property
    def holds_status_words(self) -> bool:
        if any(len(word) > 1 and word in WORDS for word in self.codes - {"left", "right"}):
            return True
        is_words = self.is_text and not self.is_numeric and bool(self.codes)
        return is_words and self.codes <= ANSWERS.keys() | WORDS.keys()

    @cached_property
    def is_empty(self) -> bool:
        if len(self.values):
            return False
        return all(cells.is_missing(str(cell)) for cell in pd.unique(self.cells))

    @property
    def has_marks(self) -> bool:
        """Whether a mark such as * sets some rows apart, even if the others are empty."""
        return self.is_text and not self.is_constant and any(map(cells.is_mark, set(self.cells)))

    @property
    def is_flag(self) -> bool:
        """Whether the name says that it marks the censored values."""
        return self.role == "censored" or any(map(cells.is_qualifier, (self.name, self.bare_name)))

    @property
    def holds_durations(self) -> bool:
        return bool(self.unit) or self.mostly(cells.DURATION.fullmatch)

    @property
    def has_bounds(self) -> bool:
        return self.is_text and any(map(cells.BOUND.fullmatch, pd.unique(self.cells[:_PREVIEWED])))

    @property
    def holds_classes(self) -> bool:
        """Such as <50 and >50, with no measured value among them."""
        return self.has_bounds and not any(map(cells.is_number, self.cells[:_PREVIEWED]))

    @property
    def is_filled(self) -> Booleans:
        return np.asarray(self.cells != "" if self.is_text else ~np.isnan(self.cells))

    @cached_property
    def is_constant(self) -> bool:
        return bool((self.cells == self.cells[0]).all())


def rises(values: Floats) -> bool:
    return not np.any(values[1:] < values[:-1])


def ends_among(columns: list[Column]) -> tuple[Column, Column] | None:
    """The two columns whose names make them the ends of an interval."""
    usable = [c for c in columns if c.is_numeric or c.is_empty]
    lower = [c for c in usable if c.end in ("lower", "start")]
    upper = [c for c in usable if c.end == "upper"]
    is_left = bool(lower) and lower[0].bare_name in ("l", "left")
    if len(upper) != 1 or not is_left or share_in_order(lower[0], upper[0]) < 0.5:
        upper = [c for c in upper if c.bare_name != "r"]  # which more often means removals
    if len(lower) == len(upper) == 1 and not (lower[0].is_empty and upper[0].is_empty):
        return lower[0], upper[0]
    return None


def share_in_order(first: Column, second: Column) -> float:
    """The share of rows in which the first column's value does not exceed the second's."""
    left, right = first.preview[0], second.preview[0]
    compared = np.count_nonzero(~np.isnan(left) & ~np.isnan(right))
    return 1 - int(np.count_nonzero(left > right)) / max(int(compared), 1)


def titles(columns: list[Column]) -> str:
    first = [column.title for column in columns[:12]]
    return ", ".join(first) + (", ..." if len(columns) > 12 else "")
