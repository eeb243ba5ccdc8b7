"""Grid arguments and tidy tables, shared by the studies."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import pandas as pd

from wcrte._distributions.continuous import Continuous
from wcrte._samples.design import Design
from wcrte._utils import checks
from wcrte._utils.entries import Given, Option
from wcrte._utils.errors import InputError, LimitError

MOST_CELLS = 1_000_000


def combinations(**arguments: Any) -> list[dict[str, Any]]:
    """Every combination of the arguments' values, the last varying fastest."""
    size = math.prod(len(value) if isinstance(value, range) else 1 for value in arguments.values())
    require_small_grid(size)
    values = [checks.listed(value, name) for name, value in arguments.items()]
    require_small_grid(math.prod(len(value) for value in values))
    return [dict(zip(arguments, cell, strict=True)) for cell in product(*values)]


def require_small_grid(cells: int) -> None:
    if cells > MOST_CELLS:
        raise LimitError(f"The grid has {cells:,} cells, past the limit of {MOST_CELLS:,}.")


def labelled(distributions: Any, argument: str) -> dict[str, Continuous]:
    """One distribution, a list of them, or a dict whose keys become their labels."""
    if isinstance(distributions, Mapping):
        if not distributions:
            raise InputError(f"`{argument}` is empty; give at least one distribution.")
        return {str(label): Continuous(value, argument) for label, value in distributions.items()}
    models: dict[str, Continuous] = {}
    for value in checks.listed(distributions, argument):
        model = Continuous(value, argument)
        label = model.label
        label += f" #{len(models) + 1}" if label in models else ""
        models[label] = model
    return models


def design_columns(design: Design) -> dict[str, Any]:
    scheme = None if design.scheme is None else str(design.scheme)
    return {"n": design.n, "r": design.r, "scheme": scheme}


def with_options(
    frame: pd.DataFrame, options: Iterable[Option], rows: Sequence[Given]
) -> pd.DataFrame:
    """Add, at the end, each of these options that has no column and that some row has changed."""
    changed = [o.name for o in options if o.name not in frame and any(map(o.is_set, rows))]
    columns: dict[str, Any] = {name: [row.get(name) for row in rows] for name in changed}
    return frame.assign(**columns)


def table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Options that do not apply to a row are missing, and keep their column's type."""
    frame = pd.DataFrame(rows)
    types: dict[str, Any] = {
        "window": "Int64",
        "alpha": float,
        "error": float,
        "standard_error": float,
    }
    if "r" in frame and frame["r"].isna().any():
        types["r"] = "Int64"
    return frame.astype({name: kind for name, kind in types.items() if name in frame})
