"""Rows of cells that remember their lines, so that every complaint can name one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcrte._utils.arrays import Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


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
class Origin:
    """A file or a sheet. `delimiter` is " " for any run of blanks, and "" if nothing splits."""

    name: str
    delimiter: str = ""
    line_word: str = "line"

    def error(self, line: Any, message: str) -> InputError:
        return InputError(f"{self.name}, {self.line_word} {line}: {message}")


@dataclass(frozen=True)
class Column:
    """`cells` holds floats if the whole file was plain numbers, and otherwise text."""

    origin: Origin
    lines: Integers
    cells: NDArray[Any]
    name: str = ""
    place: int = 0

    @property
    def is_text(self) -> bool:
        return bool(self.cells.dtype == object)

    @property
    def label(self) -> str:
        return f"column {shown(self.name) if self.name else self.place + 1}"

    def choice(self, argument: str) -> str:
        """The argument that selects this column."""
        if self.name.replace(" ", "_").isidentifier():
            return f'`{argument}="{self.name}"`'
        return f"`{argument}={self.place + 1}`"

    def text(self, index: Any) -> str:
        return str(self.cells[index]) if self.is_text else f"{self.cells[index]:.15g}"

    def error(self, index: Any, message: str) -> InputError:
        return self.origin.error(self.lines[index], message)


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
