"""The reader's options, checked."""

import re
from dataclasses import dataclass
from typing import Any

from wcrte._reading.request import Request, name_or_number, require_form
from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_LINE_RANGE = re.compile(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?")


@dataclass
class ReadOptions(Request):
    """With the options that concern a file's form."""

    sheet: str | int | None = None
    delimiter: str | None = None
    encoding: str | None = None
    ignore_lines: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sheet is not None:
            self.sheet = name_or_number(self.sheet, "sheet")
        if isinstance(self.delimiter, str):
            self.delimiter = _NAMED_DELIMITERS.get(self.delimiter, self.delimiter)
        require_form(
            self.delimiter, "delimiter", r'[^\w"\r\n\0.+-]', 'a sign such as ";", "tab" or "space"'
        )
        self.ignored = _line_ranges(self.ignore_lines)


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
