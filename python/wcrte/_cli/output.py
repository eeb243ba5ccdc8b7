"""What a command hands back, and how it is printed: as JSON, or as tables for a terminal."""

import json
import math
import re
import textwrap
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wcrte import __version__
from wcrte._exact.law import rounded_up
from wcrte._utils.results import WIDTH, builtin

FORMAT_VERSION = 1

Panel = Callable[..., object]  # draws on the keyword argument `ax`
_DIGITS = {"doubt": 1, "standard_error": 4, "duration": 4, "bias": 4, "variance": 4, "mse": 4}


@dataclass(frozen=True)
class Output:
    """`text` comes in pieces, so that a long sample is never one string."""

    text: Iterable[str]
    result: Mapping[str, Any]
    panels: Sequence[Panel]
    seed: int | None


def write(output: Output, args: Namespace, warnings: list[str]) -> None:
    if args.json:
        document = {
            "format_version": FORMAT_VERSION,
            "wcrte_version": __version__,
            "command": args.command,
            "seed": output.seed,
            "result": _strict(builtin(output.result)),
            "warnings": warnings,
        }
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        for piece in output.text:
            print(piece)


def is_noted(message: str, text: Iterable[str]) -> bool:
    """Whether the text has this message, however its lines were broken, or its groups are named."""
    colons = re.finditer(": (?=[A-Z])", message) if message.startswith("In the group") else ()
    forms = ["".join(message[start:].split()) for start in (0, *(one.end() for one in colons))]
    return any(form in "".join(piece.split()) for piece in text for form in forms)


def _strict(value: Any) -> Any:
    """What JSON allows: null for a missing value, and "inf" or "-inf"."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    return [_strict(item) for item in value] if isinstance(value, list) else value


def table_text(title: str, table: pd.DataFrame, always: Collection[str]) -> str:
    """A column with one value throughout goes above the table, unless it is `always` shown."""
    table = table.dropna(axis="columns", how="all")
    if "r" in table and table["r"].equals(table["n"]) and "scheme" not in table:
        table = table.drop(columns="r")
    usual = {"n_failed": 0, "testable": 1}
    table = table.drop(columns=[k for k in usual if k in table and (table[k] == usual[k]).all()])
    if "error" in table:  # giving the largest for all the rows saves a column
        table = table.assign(error=rounded_up(max(table["error"].max(), 1e-16)))
        table = table.rename(columns={"error": "estimated error"})
    columns = {str(name): [_cell(str(name), value) for value in table[name]] for name in table}
    shared = {
        name: cells[0]
        for name, cells in columns.items()
        if len(set(cells)) == 1 and name not in always
    }
    aligned = []
    for name, cells in columns.items():
        if name not in shared:
            pad = str.rjust if pd.api.types.is_numeric_dtype(table[name]) else str.ljust
            width = max(map(len, [name, *cells]))
            aligned.append([pad(text, width) for text in (name, *cells)])
    settings = "; ".join(f"{name}:\0{value}" for name, value in shared.items())
    above = textwrap.wrap(settings, WIDTH - 2, break_on_hyphens=False, break_long_words=False)
    rows = ["  ".join(row).rstrip() for row in zip(*aligned, strict=True)]
    return "\n".join([title, *("  " + line.replace("\0", " ") for line in above), "", *rows])


def _cell(name: str, value: Any) -> str:
    if pd.isna(value):
        return "-"
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if name.startswith("power"):
        return f"{value:.4f}"
    return f"{value:.{_DIGITS.get(name, 7)}g}"


def heading(title: str, is_first: bool = False) -> str:
    return "\n" * (not is_first) + f"== {title} ".ljust(WIDTH, "=") + "\n"


def note(text: str) -> str:
    return "\n" + textwrap.fill(text, WIDTH, break_on_hyphens=False)
