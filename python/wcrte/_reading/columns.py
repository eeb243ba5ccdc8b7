"""Columns whose cells remember their lines, so that every complaint can name one."""

import json
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from wcrte._utils.arrays import Integers
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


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


@dataclass(frozen=True)
class Column:
    """`cells` holds floats if the column is known to be plain numbers, and otherwise text."""

    origin: Origin
    lines: Integers
    cells: NDArray[Any]
    name: str = ""
    place: int = 0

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
        """Advice to use this column as the time, status, count, removals, lower or upper."""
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


def sentence(clause: str) -> str:
    return clause[:1].upper() + clause[1:]


def listed(columns: list[Column]) -> str:
    titles = [column.title for column in columns[:12]]
    return ", ".join(titles) + (", ..." if len(columns) > 12 else "")
