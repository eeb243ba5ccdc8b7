"""Tables that are printed across the page, with each name at the start of its row."""

from dataclasses import replace

import numpy as np

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Column, Origin
from wcrte._reading.header import HEAD_ROWS
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Row


def is_across(origin: Origin, rows: list[Row], options: ReadOptions) -> bool:
    """Whether every row has a name, one says that it holds times, and no row is a header."""
    by_number = any(str(key).isdecimal() for key in options.columns.values())
    if by_number or options.layout == "list" or len(rows) >= HEAD_ROWS:
        return False
    body = _body(origin, rows)
    names = [row.cells[0] for row in body]
    if not body or not all(names) or any(map(cells.stands_for_number, names)):
        return False
    is_numbered = vocabulary.role(names[0]) == "label" and body[0].cells[1:4] == ["1", "2", "3"]
    above = [row for row in rows if row.line <= body[0].line]
    if origin.delimiter == " ":
        above = [row for row in above[:-1] if len(row.cells) == len(body[0].cells)] + body[:1]
    if not is_numbered and any(_is_name(cell) for row in above for cell in row.cells[1:]):
        return False
    if len(set(names)) < len(names) and not is_numbered and len(body[0].cells) < 6:
        return False  # the labels of groups, such as T and C
    return is_numbered or any(_names_times(row.cells[0]) and _holds_numbers(row) for row in body)


def columns_across(origin: Origin, rows: list[Row]) -> list[Column]:
    """A long table is printed in blocks, so rows of the same name are joined."""
    origin = replace(origin, is_across=True)
    texts: dict[str, list[str]] = {}
    lines: dict[str, list[int]] = {}
    for line, (name, *rest) in _body(origin, rows):
        texts.setdefault(name, []).extend(rest)
        lines.setdefault(name, []).extend([line] * len(rest))
    longest = max(texts, key=lambda name: len(texts[name]))
    for name, found in texts.items():
        if (lack := len(texts[longest]) - len(found)) > 0:
            # The last upper end is often empty, but between blanks a gap would shift the rest.
            if vocabulary.heading(name) != "upper" or lack > 1 or origin.delimiter == " ":
                raise origin.error(
                    max(lines[name], default=rows[-1].line),
                    f"this table runs across the page, but the row has {len(found)} value(s) "
                    f"where another has {len(texts[longest])}. Write NA for a missing one.",
                )
            found += [""] * lack
            lines[name] += lines[name][-1:] * lack
    return [
        Column(origin, np.array(lines[name]), np.array(found, dtype=object), name, place)
        for place, (name, found) in enumerate(texts.items())
    ]


def _body(origin: Origin, rows: list[Row]) -> list[Row]:
    """Without the title: from the first row of numbers, or a row of statuses just above it."""
    if origin.delimiter == " ":
        rows = list(map(_with_whole_name, rows))
    start = next((index for index, row in enumerate(rows) if _holds_numbers(row)), len(rows))
    while 0 < start < len(rows) and len(rows[start - 1].cells) == len(rows[start].cells):
        if origin.delimiter == " " and vocabulary.listed_role(rows[start - 1].cells[0]) not in (
            "status",
            "mode",
            "label",
        ):
            break
        start -= 1
    return rows[start:]


def _with_whole_name(row: Row) -> Row:
    """Undo the split at blanks in "Failure time 0.19 0.78"."""
    first = next((i for i, cell in enumerate(row.cells) if cells.stands_for_number(cell)), 0)
    joined = Row(row.line, [" ".join(row.cells[:first]), *row.cells[first:]])
    return joined if first > 1 and _holds_numbers(joined) else row


def _holds_numbers(row: Row) -> bool:
    rest = row.cells[1:]
    return len(rest) > 1 and 2 * sum(map(cells.stands_for_number, rest)) > len(rest)


def _names_times(name: str) -> bool:
    return vocabulary.time_rank(name) is not None or vocabulary.heading(name) == "lower"


def _is_name(cell: str) -> bool:
    is_code = vocabulary.code(cell) in vocabulary.WORDS or len(cell) == 1
    return not is_code and (vocabulary.heading(cell) is not None or _names_times(cell))
