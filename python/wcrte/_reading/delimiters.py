"""What separates the cells of a text file."""

import csv
import re
from collections.abc import Iterable
from typing import Any

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Origin
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Row, trimmed
from wcrte._utils.messages import shown

_NEVER_IN_NUMBERS = ("\t", ";", "|")
_UNUSED = "\x1f"
_STARTS_WITH_DIGIT = re.compile(r'\s*"?[+-]?[.,]?[0-9]')
_MOSTLY = 0.8


def reader(lines: Iterable[str], delimiter: str) -> Any:
    """A CSV reader, which also knows the delimiters "" (none), " " (blanks) and ", "."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    elif delimiter == ", ":
        lines, delimiter = (re.sub(r",(\s|$)", _UNUSED, line) for line in lines), ""
    return csv.reader(lines, delimiter=delimiter or _UNUSED, skipinitialspace=True)


def split(line: str, delimiter: str) -> list[str]:
    return trimmed(next(reader([line], delimiter), []))


def find_delimiter(name: str, head: list[tuple[int, str]], options: ReadOptions) -> str:
    """From the first lines, with their numbers."""
    with_digits = [(line, text) for line, text in head if re.search("[0-9]", text)]
    # Titles come first, so the later half is data whatever it starts with.
    data = [
        (line, text)
        for index, (line, text) in enumerate(with_digits)
        if _STARTS_WITH_DIGIT.match(text) or index >= len(with_digits) // 2
    ]
    if not data:
        return ""
    above = [text for line, text in head if line < data[0][0]]
    best = _best_delimiter([text for _, text in data], above)
    if best in (",", " ") and not (options.columns.keys() - {"time"} or options.group):
        return _settle(Origin(name), best, data, above[-1] if above else "", options.decimal)
    return best


def _best_delimiter(data: list[str], above: list[str]) -> str:
    found, clean = {}, []
    for delimiter in ("", *_NEVER_IN_NUMBERS, ",", " "):
        parts = [cell for text in data for cell in split(text, delimiter) if cell]
        if delimiter and not any(delimiter in text for text in data + above[-1:]):
            continue
        if delimiter in ("", ","):
            parts = [cell.replace(" ", "_") for cell in parts]  # those blanks may be delimiters
        found[delimiter] = sum(cells.is_number(cell.rstrip("+*")) for cell in parts)
        if found[delimiter] >= _MOSTLY * len(parts):
            clean.append(delimiter)
    for delimiter in (*_NEVER_IN_NUMBERS, ","):
        if above and _names_two_roles(above[-1], delimiter):
            return delimiter
    for delimiter in _NEVER_IN_NUMBERS:
        if delimiter in clean and any(delimiter in text for text in data):
            return delimiter
    # Blanks come last, since they also split the words of a remark.
    marked = [key for key, count in found.items() if key != " " and count >= len(data) / 2]
    return max(clean or marked or found, key=found.__getitem__)


def _names_two_roles(header: str, delimiter: str) -> bool:
    return len({vocabulary.heading(cell) for cell in split(header, delimiter)} - {None}) > 1


def _settle(
    origin: Origin, delimiter: str, data: list[tuple[int, str]], header: str, decimal: str | None
) -> str:
    """A comma or a blank may stand inside numbers rather than between them."""
    names = split(header, delimiter)
    if _names_two_roles(header, delimiter) or (len(names) > 1 and re.search(r"\S,\S", header)):
        return delimiter
    for wider in ("", ", ") if delimiter == "," else ("",):
        rows = [
            Row(line, [re.sub(r"\D+$", "", cell) for cell in split(text, wider)])
            for line, text in data
        ]
        whole = [(row.line, cell) for row in rows for cell in row.cells if cell]
        doubtful = [(line, cell) for line, cell in whole if delimiter in cell]
        marks = ".," if decimal is None else decimal
        if (
            len(whole) < 2
            or not doubtful
            or any('"' in text or text.count(" ") > 1 > len(wider) for _, text in data)
            or not all(any(cells.number(c, m) is not None for m in marks) for _, c in whole)
        ):
            continue
        padded = any(re.search(f"{delimiter}0[0-9]", cell) for _, cell in doubtful)
        numbered = all(cell.startswith(f"{i},") for i, (_, cell) in enumerate(whole, start=1))
        one_name = delimiter == "," and len(names) == 1 and vocabulary.heading(header) == "time"
        if decimal is not None or padded or (one_name and not numbered):
            return wider
        line, cell = doubtful[0]
        readings = [
            f'`decimal="{mark}"` if it is {value:.15g}'
            for mark in ",."
            if (value := cells.number(cell, mark)) is not None
        ]
        word = "space" if delimiter == " " else ","
        raise origin.error(
            line,
            f"{shown(cell)} could be one number or several. Give {', '.join(readings)}, or "
            f'`delimiter="{word}"` if it is several.',
        )
    return delimiter
