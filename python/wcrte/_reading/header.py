"""Where the title ends, which row names the columns, and where the data begin."""

from collections import Counter
from itertools import pairwise

from wcrte._reading import cells, vocabulary
from wcrte._reading.columns import Origin
from wcrte._reading.options import ReadOptions
from wcrte._reading.table import Row
from wcrte._utils.errors import InputError

HEAD_ROWS = 200
_TWO_WORDS = ("failuretime", "failuretimes", "breakdowntime", "breakdowntimes", "survivaltimes")


def find_header(rows: list[Row], origin: Origin, options: ReadOptions) -> tuple[Row | None, int]:
    """The header, if there is one, and the line of the first row of data.

    A row that may be spoilt data counts as data, so that it is refused rather than skipped.
    """
    spaced = origin.delimiter == " "
    patterns = [tuple(map(cells.is_number, row.cells)) for row in rows]
    counts = Counter(pattern for pattern in reversed(patterns) if any(pattern))
    usual = counts.most_common(1)[0][0] if counts else None
    first_clean = next(
        (
            index
            for index, pattern in enumerate(patterns)
            if pattern == usual or (pattern[0] and 2 * sum(pattern) > len(pattern))
        ),
        len(rows),
    )
    named = [
        index
        for index in range(first_clean)
        if not any(patterns[index])
        and _names_times(rows[index], options)
        and not _is_title(rows, index, first_clean, len(usual or ()))
    ]
    if named:
        start = max(i for i in named if i == named[0] or not _holds_units(rows[i])) + 1
    else:
        start = next(
            (index for index in range(first_clean) if _may_be_data(rows[index].cells, spaced)),
            first_clean,
        )
        if (
            start > 1
            and rows[start - 1].line == rows[start - 2].line + 1
            and _holds_units(rows[start - 1])
        ):
            start -= 1
    header = rows[start - 1] if start else None
    if header is not None and start < len(rows) and _holds_units(rows[start]):
        start += 1
    if start == len(rows):
        where = f" in its first {HEAD_ROWS} rows" if len(rows) == HEAD_ROWS else ""
        raise InputError(f"{origin.name} has no numbers{where}; at least 2 lifetimes are needed.")
    return (_rejoined(header) if header and spaced else header), rows[start].line


def _names_times(row: Row, options: ReadOptions) -> bool:
    asked = set(map(vocabulary.squeezed, options.named_columns)) - {""}
    return any(
        vocabulary.heading(cell) in ("time", "lower") or vocabulary.squeezed(cell) in asked
        for cell in row.cells
    )


def _is_title(rows: list[Row], index: int, first_clean: int, width: int) -> bool:
    """Whether a row that speaks of times stands apart from a header below it."""
    if index + 1 == first_clean or any(map(cells.stands_for_number, rows[index + 1].cells)):
        return False
    row, below = rows[index], rows[index + 1]
    return below.line > row.line + 1 or len(row.cells) != len(below.cells) == width


def _may_be_data(row: list[str], spaced: bool) -> bool:
    if not spaced:
        return any(map(cells.stands_for_number, row))
    return (
        cells.stands_for_number(row[0])
        or cells.stands_for_number(" ".join(row[:2]))
        or any(cells.is_number(a) and cells.is_number(b) for a, b in pairwise(row))
    )


def _holds_units(row: Row) -> bool:
    """A dash stands for "no unit" beside others, but alone it is a missing time."""
    units = (cells.is_unit(cell) or cell in ("", "-") for cell in row.cells)
    return row.cells not in ([""], ["-"]) and all(units)


def _rejoined(header: Row) -> Row:
    """Undo the split at blanks in "Failure times" and "time (min)"."""
    names: list[str] = []
    for cell in header.cells:
        if names and (
            cells.is_bracketed(cell) or vocabulary.squeezed(names[-1] + cell) in _TWO_WORDS
        ):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return Row(header.line, names)
