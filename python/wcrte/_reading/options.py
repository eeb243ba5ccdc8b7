"""The arguments of `read_sample` and `read_groups`, checked."""

import re
from dataclasses import dataclass
from typing import Any

from wcrte._reading.dates import SECONDS
from wcrte._samples.rounding import DIRECTIONS
from wcrte._samples.sample import KINDS
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_COLUMN_ARGUMENTS = ("time", "lower", "upper", "status", "count", "removals", "entry")
_DATE_ARGUMENTS = ("start_date", "end_date")
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_LINE_RANGE = re.compile(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?")


@dataclass
class ReadOptions:
    time: str | int | None = None
    lower: str | int | None = None
    upper: str | int | None = None
    status: str | int | None = None
    count: str | int | None = None
    removals: str | int | None = None
    entry: str | int | None = None
    start_date: str | int | None = None
    end_date: str | int | None = None
    time_unit: str | None = None
    censored_side: str = "right"
    group: Any = None
    ignore_columns: Any = None
    scheme: Scheme | None = None
    layout: str = "auto"
    failure: Any = None
    censor_mark: str | None = None
    decimal: str | None = None
    nan_policy: str = "raise"
    censoring: str = "auto"
    resolution: float | None = None
    rounding: str = "nearest"
    sheet: str | int | None = None
    delimiter: str | None = None
    encoding: str | None = None
    ignore_lines: Any = None

    def __post_init__(self) -> None:
        checks.choice(self.layout, "layout", ("auto", "list", "column"))
        checks.choice(self.nan_policy, "nan_policy", ("raise", "omit"))
        checks.choice(self.censoring, "censoring", ("auto", *KINDS, "interval"))
        checks.choice(self.rounding, "rounding", DIRECTIONS)
        checks.choice(self.censored_side, "censored_side", ("right", "left"))
        if self.time_unit is not None:
            checks.choice(self.time_unit, "time_unit", SECONDS)
        if self.decimal is not None:
            checks.choice(self.decimal, "decimal", (".", ","))
        if self.scheme is not None:
            self.scheme = Scheme(self.scheme)
        for name, value in self.columns.items():
            setattr(self, name, _name_or_number(value, name))
        for name in ("group", "ignore_columns"):
            setattr(self, name, [_name_or_number(v, name) for v in _several(getattr(self, name))])
        self.failure = _several(self.failure)
        _require_form(self.censor_mark, "censor_mark", r"[^\d\s.,]+", 'a sign such as "+" or "*"')
        self._refuse_together("status", "removals", "scheme", "censor_mark")
        self._refuse_together("failure", "removals", "scheme", "censor_mark")
        self._refuse_together("count", "scheme")
        for name in ("lower", "upper"):
            for other in ("time", "scheme", "censor_mark"):
                self._refuse_together(other, name)
        for name in _DATE_ARGUMENTS:
            for other in ("time", "lower", "upper", "censor_mark"):
                self._refuse_together(other, name)
        of_columns = (*_COLUMN_ARGUMENTS[1:], *_DATE_ARGUMENTS, "failure")
        unused = {"list": ("time", "group", "ignore_columns", *of_columns), "column": of_columns}
        for name in filter(self._is_given, unused.get(self.layout, ())):
            raise InputError(f'`{name}` has no use with `layout="{self.layout}"`.')
        if self.sheet is not None:
            self.sheet = _name_or_number(self.sheet, "sheet")
        if isinstance(self.delimiter, str):
            self.delimiter = _NAMED_DELIMITERS.get(self.delimiter, self.delimiter)
        _require_form(
            self.delimiter, "delimiter", r'[^\w"\r\n\0.+-]', 'a sign such as ";", "tab" or "space"'
        )
        self.ignored = _line_ranges(self.ignore_lines)

    @property
    def columns(self) -> dict[str, str | int]:
        """The columns that were chosen, by their arguments."""
        names = filter(self._is_given, (*_COLUMN_ARGUMENTS, *_DATE_ARGUMENTS))
        return {name: getattr(self, name) for name in names}

    @property
    def named_columns(self) -> list[str]:
        return [name for name in (*self.columns.values(), *self.group) if isinstance(name, str)]

    def _is_given(self, name: str) -> bool:
        value = getattr(self, name)
        return bool(value) if isinstance(value, list) else value is not None

    def _refuse_together(self, *names: str) -> None:
        given = list(filter(self._is_given, names))
        if len(given) > 1:
            raise InputError(f"Give `{given[0]}` or `{given[1]}`, not both.")


def _several(value: Any) -> list[Any]:
    if value is None:
        return []
    is_one = isinstance(value, str) or not hasattr(value, "__iter__")
    return [value] if is_one or getattr(value, "ndim", 1) == 0 else list(value)


def _name_or_number(value: Any, argument: str) -> str | int:
    return value if isinstance(value, str) else checks.whole(value, argument)


def _require_form(value: Any, name: str, pattern: str, wanted: str) -> None:
    if value is not None and not (isinstance(value, str) and re.fullmatch(pattern, value)):
        raise InputError(f"`{name}` must be {wanted}, not {shown(value)}.")


def _line_ranges(lines: Any) -> list[range]:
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
