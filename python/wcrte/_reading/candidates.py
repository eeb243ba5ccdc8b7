"""What a column could be, from its name and its cells together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column
from wcrte._reading.numbers import glance
from wcrte._reading.vocabulary import ALIVE, ANSWERS, WORDS
from wcrte._utils.arrays import Booleans, Floats

_GLANCED = 100_000
_OF_WHOLE_NUMBERS = ("n", "weight", "failures", "survivors", "inspected")


@dataclass(eq=False)
class Candidate:
    """Most properties look at the first cells only. Those that excuse a column look at all."""

    column: Column

    @cached_property
    def glanced(self) -> tuple[Floats, Booleans]:
        return glance(self.column, _GLANCED)

    @cached_property
    def values(self) -> Floats:
        """Without the missing cells, and with NaN for text."""
        values, is_filled = self.glanced
        return values[is_filled]

    @cached_property
    def codes(self) -> set[str]:
        """Up to a thousand different cells that are not missing, in the spelling of a status."""
        return set(map(vocabulary.code, pd.unique(self.column.cells[:_GLANCED])[:1000])) - {""}

    @cached_property
    def name(self) -> str:
        return vocabulary.bare(self.column.name)

    @cached_property
    def role(self) -> str | None:
        """What the name says, unless the cells rule that out, or say plainly what it does not."""
        role = vocabulary.role(self.column.name)
        if role in ("status", "censored", "mode", "count", "removals", "truncation"):
            return None if role == "mode" and self.is_measured else role
        if self.name == "e" and self.codes and self.codes <= ANSWERS.keys():
            return "status"
        if role not in ("time", "group") and not self.is_numeric and self.codes <= WORDS.keys():
            words = self.codes - {"left", "right"}  # which alone may be two sides
            is_plain = role == "outcome" or any(len(word) > 1 for word in words)
            if is_plain and any(WORDS[word] not in ALIVE for word in words):
                return "status"
        if self.name in ("fail", "failure") and not self.is_numeric and self.codes:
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
        return vocabulary.time_rank(self.column.name) if self.role in (None, "time") else None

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
        is_words = self.column.is_text and not self.is_numeric and bool(self.codes)
        return is_words and self.codes <= ANSWERS.keys() | WORDS.keys()

    @cached_property
    def is_empty(self) -> bool:
        if len(self.values):
            return False
        return all(cells.is_missing(str(cell)) for cell in pd.unique(self.column.cells))

    @cached_property
    def is_constant(self) -> bool:
        return bool((self.column.cells == self.column.cells[0]).all())


def rises(values: Floats) -> bool:
    return not np.any(values[1:] < values[:-1])


def ends_among(candidates: list[Candidate]) -> tuple[Candidate, Candidate] | None:
    """The two columns whose names make them the ends of an interval."""
    usable = [c for c in candidates if c.is_numeric or c.is_empty]
    lower = [c for c in usable if vocabulary.end(c.column.name) in ("lower", "start")]
    upper = [c for c in usable if vocabulary.end(c.column.name) == "upper"]
    is_left = bool(lower) and lower[0].name in ("l", "left")
    if len(upper) != 1 or not is_left or share_in_order(lower[0], upper[0]) < 0.5:
        upper = [c for c in upper if c.name != "r"]  # which more often means removals
    if len(lower) == len(upper) == 1 and not (lower[0].is_empty and upper[0].is_empty):
        return lower[0], upper[0]
    return None


def share_in_order(first: Candidate, second: Candidate) -> float:
    """The share of rows in which the first column's value does not exceed the second's."""
    left, right = first.glanced[0], second.glanced[0]
    compared = np.count_nonzero(~np.isnan(left) & ~np.isnan(right))
    return 1 - int(np.count_nonzero(left > right)) / max(int(compared), 1)
