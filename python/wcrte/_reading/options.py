"""The reader's options, checked."""

import re
from dataclasses import dataclass
from typing import Any

from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_LINE_RANGE = re.compile(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?")


@dataclass
class ReadOptions:
    time: str | int | None
    status: str | int | None
    removals: str | int | None
    scheme: Scheme | None
    layout: str
    failure: str | int | None
    censor_mark: str | None
    sheet: str | int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    ignored: list[range]
    nan_policy: str

    def __post_init__(self) -> None:
        checks.choice(self.layout, "layout", ("auto", "list", "column"))
        checks.choice(self.nan_policy, "nan_policy", ("raise", "omit"))
        if self.decimal is not None:
            checks.choice(self.decimal, "decimal", (".", ","))
        for name in ("time", "status", "removals", "sheet"):
            if not isinstance(value := getattr(self, name), str | None):
                setattr(self, name, checks.whole(value, name))
        if isinstance(self.delimiter, str):
            self.delimiter = _NAMED_DELIMITERS.get(self.delimiter, self.delimiter)
        _require_form(
            self.delimiter, "delimiter", r'[^\w"\r\n\0.+-]', 'a sign such as ";", "tab" or "space"'
        )
        _require_form(self.censor_mark, "censor_mark", r"[^\d\s.,]+", 'a sign such as "+" or "*"')
        self._refuse_together("status", "removals", "scheme", "censor_mark")
        for name in ("removals", "scheme", "censor_mark"):
            self._refuse_together("failure", name)
        unused = {"list": ("time",), "column": ()}
        if self.layout in unused:
            for name in ("status", "removals", "failure", *unused[self.layout]):
                if getattr(self, name) is not None:
                    raise InputError(f'`{name}` has no use with `layout="{self.layout}"`.')

    @property
    def named_columns(self) -> list[str]:
        return [name for name in (self.time, self.status, self.removals) if isinstance(name, str)]

    def _refuse_together(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"Give `{given[0]}` or `{given[1]}`, not both.")


def _require_form(value: Any, name: str, pattern: str, wanted: str) -> None:
    if value is not None and not (isinstance(value, str) and re.fullmatch(pattern, value)):
        raise InputError(f"`{name}` must be {wanted}, not {shown(value)}.")


def line_ranges(lines: Any) -> list[range]:
    if lines is None or (isinstance(lines, list | tuple) and not lines):
        return []
    if not isinstance(lines, str):
        numbers = [checks.whole(n, "ignore_lines") for n in checks.listed(lines, "ignore_lines")]
        return [range(number, number + 1) for number in numbers]
    ranges = []
    for part in lines.split(","):
        match = _LINE_RANGE.fullmatch(part)
        if match is None or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(
                f'`ignore_lines` must hold line numbers from 1, as in "1-3,21", not {shown(lines)}.'
            )
        ranges.append(range(int(match[1]), int(match[2] or match[1]) + 1))
    return ranges
