"""What a command hands back, and how it is printed."""

import json
import math
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wcrte import __version__
from wcrte._utils.results import builtin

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
            "result": _strict(builtin(report.result)),
            "warnings": warnings,
        }
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        for piece in report.text:
            print(piece)


def _strict(value: Any) -> Any:
    """What JSON allows: null for a missing value, and "inf" or "-inf"."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    return [_strict(item) for item in value] if isinstance(value, list) else value
