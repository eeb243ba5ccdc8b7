"""Tables that are printed across the page, with each name at the start of its row."""

import numpy as np

from wcrte._reading.table import Row
from wcrte._samples.tables import cells, vocabulary
from wcrte._samples.tables.columns import Column, Origin


def is_across(rows: list[Row]) -> bool:
    """Whether every row has a name, one of them is that of times, and no row is a header."""
    body = _body(rows)
    if not body or any(cells.stands_for_number(row.cells[0]) or not row.cells[0] for row in body):
        return False
    above = [row for row in rows[: rows.index(body[0]) + 1] if len(row.cells) == len(body[0].cells)]
    if any(_is_name(cell) for row in above for cell in row.cells[1:]):
        return False
    return any(_names_times(row.cells[0]) and _holds_numbers(row) for row in body)


def columns_across(origin: Origin, rows: list[Row]) -> list[Column]:
    """A long table is printed in blocks, so rows of the same name are joined."""
    origin = Origin(origin.name, origin.delimiter, origin.line_word, is_across=True)
    texts: dict[str, list[str]] = {}
    lines: dict[str, list[int]] = {}
    for line, (name, *rest) in _body(rows):
        texts.setdefault(name, []).extend(rest)
        lines.setdefault(name, []).extend([line] * len(rest))
    longest = max(texts, key=lambda name: len(texts[name]))
    for name, found in texts.items():
        if (lack := len(texts[longest]) - len(found)) > 0:
            # The last of a row of upper ends is often empty, but elsewhere a gap shifts the rest.
            if vocabulary.end(name) != "upper" or len(set(lines[name])) != 1 or name in "rR":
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


def _body(rows: list[Row]) -> list[Row]:
    """Without the title: from the first row of numbers, and any named rows just above it."""
    start = next((index for index, row in enumerate(rows) if _holds_numbers(row)), len(rows))
    while 0 < start < len(rows) and len(rows[start - 1].cells) == len(rows[start].cells):
        start -= 1
    return rows[start:]


def _holds_numbers(row: Row) -> bool:
    rest = row.cells[1:]
    return len(rest) > 1 and 2 * sum(map(cells.stands_for_number, rest)) > len(rest)


def _names_times(name: str) -> bool:
    return vocabulary.time_rank(name) is not None or vocabulary.heading(name) == "lower"


def _is_name(cell: str) -> bool:
    is_code = vocabulary.code(cell) in vocabulary.WORDS or len(cell) == 1
    return not is_code and (vocabulary.heading(cell) is not None or _names_times(cell))
