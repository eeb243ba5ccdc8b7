"""Rows of cells that remember their lines, so that every complaint can name one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcrte._reading.columns import Column, Origin
from wcrte._utils.arrays import Integers


class Row(NamedTuple):
    line: int
    cells: list[str]


def trimmed(cells: list[str]) -> list[str]:
    """Without spaces around the cells, or empty cells at the end."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


@dataclass(frozen=True)
class Table:
    """The rows below the header, end to end in `cells`."""

    origin: Origin
    header: Row | None
    lines: Integers
    widths: Integers
    cells: NDArray[Any]

    @classmethod
    def of(cls, origin: Origin, header: Row | None, rows: Any) -> "Table":
        lines, widths, cells = [], [], []
        for line, row in rows:
            lines.append(line)
            widths.append(len(row))
            cells += row
        return cls(origin, header, np.array(lines), np.array(widths), np.array(cells, dtype=object))

    @cached_property
    def width(self) -> int:
        return int(self.widths.max())

    @cached_property
    def _starts(self) -> Integers:
        return np.cumsum(self.widths) - self.widths

    def column(self, place: int, name: str = "") -> Column:
        present = self.widths > place
        if self.widths.min() == self.width > place:
            cells = self.cells[place :: self.width]
        else:
            cells = np.full(len(self.lines), "", dtype=object)
            cells[present] = self.cells[self._starts[present] + place]
        return Column(self.origin, self.lines, cells, name, place)

    def all_cells(self) -> Column:
        """In reading order, without the empty ones."""
        filled = self.cells != "" if self.cells.dtype == object else slice(None)
        return Column(self.origin, np.repeat(self.lines, self.widths)[filled], self.cells[filled])
