"""From an xlsx workbook to columns."""

import io
import warnings
import zipfile
from contextvars import ContextVar
from itertools import chain
from typing import Any

from wcrte._reading import cells, loading
from wcrte._reading.columns import Origin
from wcrte._reading.dates import cell_text
from wcrte._reading.layout import (
    HEAD_ROWS,
    Grid,
    Row,
    find_header,
    is_across,
    table_across,
    table_down,
    trimmed,
)
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Table
from wcrte._utils.errors import InputError, WcrteError
from wcrte._utils.extras import require_extra
from wcrte._utils.messages import shown

_IS_READING = ContextVar("is_reading_a_workbook", default=False)


class _WhileReading(type):
    def __subclasscheck__(cls, subclass: type) -> bool:
        return _IS_READING.get()


class _ParserWarning(Warning, metaclass=_WhileReading):
    """As a filter's category, this matches any warning, but only in a thread that is reading.

    openpyxl warns of styles and extensions, which are not read. `catch_warnings` would silence
    other threads too, and a plain filter would silence the user's own work with openpyxl.
    """


def workbook_table(name: str, content: bytes, options: ReadOptions) -> Table:
    if not any(entry[2] is _ParserWarning for entry in warnings.filters[:1]):
        warnings.filterwarnings("ignore", category=_ParserWarning, module="openpyxl")
    token = _IS_READING.set(True)
    try:
        book = _Workbook(name, content)
        title = book.choose_sheet(options.sheet)
        rows = book.rows(title)
    except (WcrteError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in many ways, deep inside the parser
        raise InputError(
            f"{name} is damaged, or not an xlsx workbook. Save it again as xlsx or as CSV."
        ) from error
    finally:
        _IS_READING.reset(token)
    origin = Origin(f"{name}, sheet {shown(title)}", line_word="row")
    rows = [row for row in rows if not any(row.line in lines for lines in options.ignored)]
    if is_across(origin, rows, options):
        return table_across(origin, rows)
    header, first = find_header(rows[:HEAD_ROWS], origin, options)
    grid = Grid.of(origin, header, (row for row in rows if row.line >= first))
    return table_down(grid, rows[:HEAD_ROWS], options)


class _Workbook:
    def __init__(self, name: str, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        loading.require_size(name, size, loading.MAX_BYTES, "bytes when unpacked")
        require_extra("openpyxl", "excel", "Reading a workbook")
        from openpyxl import load_workbook

        self.name = name
        self.values, self.formulas = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=only)
            for only in (True, False)
        )

    def choose_sheet(self, asked: str | int | None) -> str:
        titles = [sheet.title for sheet in self.values.worksheets]
        if asked is None:
            return self._sheet_with_data(titles)
        for title in sorted(titles, key=lambda title: title != asked):
            if title.strip().casefold() == str(asked).strip().casefold() and asked == str(asked):
                return title
        if str(asked).isdecimal() and 1 <= int(asked) <= len(titles):
            return titles[int(asked) - 1]
        raise InputError(
            f"`sheet` is {shown(asked)}, but {self.name} has {', '.join(map(shown, titles))}."
        )

    def _sheet_with_data(self, titles: list[str]) -> str:
        visible = [title for title in titles if self.values[title].sheet_state == "visible"]
        filled = [title for title in visible if _has_data(self.rows(title, HEAD_ROWS))]
        if len(filled) > 1:
            raise InputError(
                f"{self.name} has numbers on the sheets {', '.join(map(shown, filled))}. "
                "Choose one with `sheet`."
            )
        return (filled or visible or titles)[0]

    def rows(self, title: str, most: int | None = None) -> list[Row]:
        rows, count = [], 0
        for line, row in enumerate(self._cells(title), start=1):
            count += len(row)
            loading.require_size(self.name, count, loading.MAX_CELLS, "cells")
            loading.require_size(self.name, line, loading.MAX_LINES, "rows")
            if kept := trimmed([_text(value) for value in row]):
                rows.append(Row(line, kept))
            if len(rows) == most:
                break
        return rows

    def _cells(self, title: str) -> Any:
        """Saved results in place of formulas. A formula without one stays, and is not a number."""
        typed: Any = self.formulas[title]
        saved: Any = self.values[title]
        for sheet in (typed, saved):
            sheet.reset_dimensions()  # some programs record too small a range
        results = enumerate(saved.iter_rows())
        for index, row in enumerate(typed.iter_rows()):
            if any(cell.data_type == "f" for cell in row):
                computed = next(found for place, found in results if place == index)
                row = [
                    cell if result.value is None and result.data_type == "n" else result
                    for cell, result in zip(row, computed, strict=True)
                ]
            yield [_formula(cell.value) if cell.data_type == "f" else cell.value for cell in row]


def _has_data(rows: list[Row]) -> bool:
    """A cover sheet may have a date on several rows, but seldom two."""
    texts = list(chain(*(row.cells for row in rows)))
    values = sum(cells.is_number(text) or bool(cells.DURATION.fullmatch(text)) for text in texts)
    pairs = sum(sum(bool(cells.date_parts(text)) for text in row.cells) > 1 for row in rows)
    return values > 1 or pairs > 1


def _formula(value: Any) -> str:
    """Without spaces, so that it is never taken for a title. An array formula is an object."""
    text = value if isinstance(value, str) else getattr(value, "text", None) or "TABLE()"
    return "=" + "".join(text.split()).removeprefix("=")


def _text(value: Any) -> str:
    if isinstance(value, str):
        return loading.plain_forms(value)
    text = "" if value is None else cell_text(value)
    # A stored number is not ambiguous, so it must not look like a grouped 1.234.
    return text + "0" if cells.TWO_WAY_NUMBER.fullmatch(text) else text
