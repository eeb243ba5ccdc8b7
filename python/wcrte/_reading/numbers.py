"""A column of cells as numbers, under one decimal mark."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from wcrte._reading import cells
from wcrte._reading.columns import Column, sentence
from wcrte._utils.arrays import Booleans, Floats
from wcrte._utils.messages import shown

_NOT_IN_PLAIN_NUMBERS = re.compile("[^0-9.eE+-]")


def read_numbers(column: Column, decimal: str | None) -> Floats:
    """Missing values become NaN, and any other cell that is not a number is refused."""
    if not column.is_text:
        return np.array(column.cells, dtype=float)
    point_is_sure = decimal == "." or (decimal is None and column.origin.delimiter != ";")
    if point_is_sure and not _NOT_IN_PLAIN_NUMBERS.search("".join(column.cells)):
        with suppress(ValueError):
            return column.cells.astype(float)
    codes, texts = pd.factorize(column.cells)
    mark = decimal or _decimal_mark(column, list(texts))
    values = np.array([cells.value(text, mark) for text in texts], dtype=float)
    for code in np.flatnonzero(np.isnan(values)):
        if not cells.is_missing(texts[code]):
            index = np.argmax(codes == code)
            raise column.error(index, _complaint(column, index, mark))
    return np.asarray(values[codes])


def _complaint(column: Column, index: Any, mark: str) -> str:
    text = column.text(index)
    if cells.is_number(text):
        return (
            f'{shown(text)} does not have the decimal mark "{mark}" of the other numbers. Write '
            "them all one way, or check `decimal`."
        )
    if text[-1] in "+*" and cells.is_number(text[:-1].rstrip()):
        return (
            f"{shown(text)} is not a plain number. If the sign marks a unit withdrawn at that "
            f"time, {column.origin.giving('censor_mark', text[-1])}."
        )
    if text.startswith("="):
        return (
            f"the formula {shown(text)} has no saved result. Open the file in a spreadsheet and "
            "save it again."
        )
    return f"{shown(text)} is not a number. {column.mending(index)}"


def _decimal_mark(column: Column, texts: list[str]) -> str:
    """The mark that the cells prove. 1,234 proves nothing, and needs proof from another cell."""
    semicolons = column.origin.delimiter == ";"
    if not semicolons and not any("," in text for text in texts):
        return "."
    two_way = [text for text in texts if cells.TWO_WAY_NUMBER.fullmatch(text)]
    proofs: dict[str, list[str]] = {".": [], ",": []}
    for text in texts:
        point, comma = (cells.number(text, mark) is not None for mark in ".,")
        if point != comma:
            proofs["." if point else ","].append(text)
    mark = max(proofs, key=lambda mark: len(proofs[mark]))
    if not proofs[mark]:
        # Semicolons are what spreadsheets write where the comma is the decimal mark.
        mark = "," if semicolons else "."
    other = "," if mark == "." else "."
    grouped = next((text for text in two_way if other in text), None)
    if grouped is not None and not any(other in text for text in proofs[mark]):
        raise column.error(
            np.argmax(column.cells == grouped),
            f"{shown(grouped)} could be {cells.number(grouped, mark):g} or "
            f"{cells.number(grouped, other):g}. "
            f"{sentence(column.origin.giving('decimal', mark))} for the first, or "
            f"{column.origin.giving('decimal', other).removeprefix('give ')} for the second.",
        )
    return mark


def glance(column: Column, most: int = 100_000) -> tuple[Floats, Booleans]:
    """The first cells as numbers or NaN, and which are not missing, to tell what a column is."""
    if not column.is_text:
        first = np.asarray(column.cells[:most], dtype=float)
        return first, ~np.isnan(first)
    places, texts = pd.factorize(column.cells[:most])
    values = np.array([_likely_value(text.rstrip("+*")) for text in texts], dtype=float)
    return values[places], np.array([not cells.is_missing(text) for text in texts])[places]


def _likely_value(text: str) -> float | None:
    found = cells.number(text, ",") if "," in text else None
    return cells.value(text, ".") if found is None else found
