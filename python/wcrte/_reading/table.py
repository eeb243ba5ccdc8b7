"""A table whose columns are being given their parts, beginning with those that arguments name."""

from wcrte._reading import vocabulary
from wcrte._reading.columns import Column, titles
from wcrte._reading.options import ReadOptions
from wcrte._reading.status import Status
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

STATUS_ROLES = ("status", "failed", "censored")
_PARTS = {
    "time": "its times",
    "lower": "its lower ends",
    "upper": "its upper ends",
    "entry": "its ages at entry",
    "status": "its status",
    "count": "its counts",
    "removals": "its removals",
    "inspected": "its numbers inspected",
}


class Table:
    """`used` holds columns by their parts, such as "time", and `unused` those that have none yet.

    `header_line` is the line to name in a complaint about the columns as a whole. `warnings` are
    given, and join the `notes`, only once the table is known not to be refused.
    """

    def __init__(
        self,
        columns: list[Column],
        header_line: int | None = None,
        has_found_removals: bool = False,
    ) -> None:
        self.has_found_removals = has_found_removals
        self.columns, self.header_line, self.origin = columns, header_line, columns[0].origin
        self.has_header = len(columns) > 1 and any(column.name for column in columns)
        self.unused = list(columns)
        self.used: dict[str, Column] = {}
        self.groups: list[Column] = []
        self.status: Status | None = None
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def use(self, part: str, column: Column) -> None:
        self.used[part] = column
        self.drop(column)

    def drop(self, *columns: Column) -> None:
        self.unused = [c for c in self.unused if c not in columns]

    def having(self, *roles: str | None) -> list[Column]:
        return [c for c in self.unused if c.role in roles]

    def error(self, message: str) -> InputError:
        return self.origin.error(self.header_line, message)


def take_requested(table: Table, options: ReadOptions) -> None:
    if len(table.columns) == 1 and not (options.columns or options.group or options.ignore_columns):
        table.use("time", table.columns[0])
    for argument, key in options.columns.items():
        (found,) = _find(table, argument, key, several=False)
        for other in (part for part, taken in table.used.items() if taken is found):
            raise InputError(f"`{other}` and `{argument}` name the same column.")
        table.use(argument, found)
    for key in options.ignore_columns:
        table.drop(*_find(table, "ignore_columns", key))
    for key in options.group:
        for found in _find(table, "group", key):
            table.groups.append(found)
            # Survivors stay survivors, even in a group of their own.
            is_status = found.role in STATUS_ROLES and (
                found.is_binary or found.bare_name == "status"
            )
            if not is_status and (found.role == "group" or not found.holds_status_words):
                table.drop(found)


def drop_empty(table: Table) -> None:
    """An empty status or count is kept, to be refused, unless another column does its work."""
    roles = {c.role for c in table.unused if not c.is_empty} | table.used.keys()
    needed = {"time", "count"} | (set() if roles & {*STATUS_ROLES} else {"status", "removals"})
    for c in table.unused:
        if c.is_empty and not c.has_marks and c.role not in needed - roles and not c.end:
            table.drop(c)


def _find(table: Table, argument: str, key: str | int, several: bool = True) -> list[Column]:
    columns = table.columns
    if isinstance(key, str):
        for spelling in (str.strip, vocabulary.squeezed, vocabulary.bare):
            found = [c for c in columns if spelling(c.name) == spelling(key) != ""]
            if len(found) > 1:
                raise table.error(
                    f"several columns are named {shown(key)}; give `{argument}` a number."
                )
            if found:
                return found
        if several and "," in key:
            return [c for part in key.split(",") for c in _find(table, argument, part)]
    number = str(key).strip()
    if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(columns):
        return [columns[int(number) - 1]]
    raise table.error(f"`{argument}` is {shown(key)}, but the columns are {titles(columns)}.")


def note_used(table: Table, options: ReadOptions) -> None:
    """Say which columns are used, unless their names or the arguments leave no doubt."""
    guessed = {part: c for part, c in table.used.items() if part not in options.columns}
    if "start_date" in table.used:
        del guessed["time"]  # which has a note of its own
    time = guessed.get("time")
    has_rivals = any(c.is_numeric and c.role in (None, "time") for c in table.unused)
    has_rivals |= len(table.having("date")) > 1
    is_unknown = time and time.name and time.time_rank is None
    is_chosen = time and time.bare_name != "time" and has_rivals
    is_renamed = "count" in guessed and guessed["count"].bare_name not in ("count", "counts")
    if is_unknown or is_chosen or is_renamed:
        parts = [
            f"{_PARTS[part]} from {table.used[part].label}"
            for part in _PARTS
            if part in table.used and (part != "time" or "start_date" not in table.used)
        ]
        table.notes.append(f"The sample takes {joined(parts)}.")
