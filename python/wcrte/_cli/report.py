"""What a command hands back, and how it is printed."""

import json
import math
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte import __version__

FORMAT_VERSION = 1

Panel = Callable[..., object]  # draws on the keyword argument `ax`


@dataclass(frozen=True)
class Report:
    """`text` comes in pieces, so that a long sample is never one string."""

    text: Iterable[str]
    result: Mapping[str, Any]
    panels: Sequence[Panel]
    seed: int | None


def write(report: Report, args: Namespace, warnings: list[str]) -> None:
    if args.json:
        document = {
            "format_version": FORMAT_VERSION,
            "wcrte_version": __version__,
            "command": args.command,
            "seed": report.seed,
            "result": strict(report.result),
            "warnings": warnings,
        }
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        for piece in report.text:
            print(piece)


def strict(value: Any) -> Any:
    """Built-in types that JSON allows: null for a missing value, and "inf" or "-inf"."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return None if value is pd.NA else value
