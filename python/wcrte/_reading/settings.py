"""The columns that say what a sample's rows cannot, by holding one value throughout each group."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column
from wcrte._reading.records import read_numbers
from wcrte._reading.table import Table
from wcrte._reading.vocabulary import ANSWERS, State
from wcrte._samples.rounding import DIRECTIONS
from wcrte._samples.sample import KINDS

NAMES = ("censoring", "resolution", "rounding", "unranked")
KIND_WORDS = frozenset((*KINDS, "interval"))


@dataclass
class Settings:
    censoring: str = "auto"
    resolution: float | None = None
    rounding: str = "nearest"
    unranked: bool = False


def take_settings(table: Table, groups: list[Any], decimal: str | None = None) -> list[Settings]:
    """Those of each group of rows. A group whose cells are empty states nothing.

    A column that varies within a group, or that holds something else, stays unused.
    """
    found = [Settings() for _ in groups]
    free = [c for c in (*table.groups, *table.unused) if c not in table.used.values()]
    named = {c.bare_name: c for c in free if c.bare_name in NAMES}
    kinds, steps, ways, marks = (_words(named.get(name), groups) for name in NAMES)
    if kinds and {*kinds.values()} <= KIND_WORDS:
        table.use("censoring", named["censoring"])
        for group, word in kinds.items():
            found[group].censoring = word
    if marks and all(vocabulary.code(word) in ANSWERS for word in marks.values()):
        table.use("unranked", named["unranked"])
        for group, word in marks.items():
            found[group].unranked = ANSWERS[vocabulary.code(word)] == State.FAILED  # as 1 and true
    are_paired = all(ways.get(group) in DIRECTIONS for group in steps) and all(
        group in steps or way == "nearest" for group, way in ways.items()
    )
    firsts = {group: _first(named["resolution"], groups[group]) for group in steps}
    if are_paired and any(first.is_numeric for first in firsts.values()):
        table.use("resolution", named["resolution"])
        table.use("rounding", named["rounding"])
        for group, first in firsts.items():
            found[group].resolution = float(read_numbers(first, decimal)[0])
            found[group].rounding = ways[group]
    return found


def _words(column: Column | None, groups: list[Any]) -> dict[int, str]:
    """The one cell of each group that has any, by its place; none if a group has several."""
    words: dict[int, str] = {}
    if column is None:
        return words
    for group, rows in enumerate(groups):
        own = column.cells[rows]
        if not own.size:
            continue
        if not ((own == own[0]).all() or np.all(pd.isna(own))):
            return {}
        word = _first(column, rows).text(0).casefold()
        if (word == "none" and column.bare_name == "censoring") or not cells.is_missing(word):
            words[group] = word
    return words


def _first(column: Column, rows: Any) -> Column:
    return replace(column, lines=column.lines[rows][:1], cells=column.cells[rows][:1])
