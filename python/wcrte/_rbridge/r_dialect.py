"""R's spelling of the marked parts of a message, and R's conditions for the core's exceptions."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wcrte._utils.errors import WcrteError, WcrteWarning
from wcrte._utils.extras import MissingExtraError
from wcrte._utils.messages import Dialect

# Names such as `power` and `distribution` are arguments too, which is what messages mean by them.
_FUNCTIONS = (
    "analyze compare_estimators compare_groups estimate fit gof_test null_distribution read_groups "
    "read_sample sample_size search_schemes Plan Sample Scheme"
)
_NAMES = {name: f"wcrte_{name.lower()}()" for name in _FUNCTIONS.split()} | {
    "from_intervals": "wcrte_sample()",
    "from_status": "wcrte_sample()",
    "uniformity_test": "wcrte_test()",
    "n_resamples": "B",
    "nan_policy": "na.rm",
}
_MOST_ITEMS, _LONGEST_TEXT = 6, 40


class RDialect(Dialect):
    """`spellings` holds the argument names that differ in one R function alone."""

    language = "r"

    def __init__(self, spellings: Mapping[str, str] | None = None) -> None:
        self._names = _NAMES | dict(spellings or {})

    def name(self, name: str, starts_sentence: bool) -> str:
        return f"`{self._names.get(name, name)}`"

    def setting(self, name: str, value: Any) -> str:
        value = value == "omit" if name == "nan_policy" else value
        return f"`{self._names.get(name, name)} = {self.value(value)}`"

    def value(self, value: Any) -> str:
        if isinstance(value, pd.DataFrame):
            return "a table"
        if isinstance(value, Mapping):
            return _call("list", value.items(), lambda item: f"{item[0]} = {self.value(item[1])}")
        if isinstance(value, np.ndarray | pd.Categorical):
            return _call("c", np.ravel(value, "F")[: _MOST_ITEMS + 1].tolist(), self.value)
        if isinstance(value, list | tuple):
            return _call("c", value, self.value)
        return _scalar(value) or super().value(value)


def _call(function: str, items: Any, spell: Any) -> str:
    listed = list(items)
    parts = [*map(spell, listed[:_MOST_ITEMS]), *["..."] * (len(listed) > _MOST_ITEMS)]
    return f"{function}({', '.join(parts)})"


def _scalar(value: Any) -> str | None:
    if value is None or isinstance(value, bool):
        return {None: "NULL", True: "TRUE", False: "FALSE"}[value]
    if isinstance(value, str):
        text = value if len(value) <= _LONGEST_TEXT else f"{value[:18]}...{value[-18:]}"
        return json.dumps("two.sided" if text == "two-sided" else text, ensure_ascii=False)
    if isinstance(value, float):
        if math.isnan(value):
            return "NA"
        return repr(value).replace("inf", "Inf").removesuffix(".0")
    return None


def condition(problem: Any) -> dict[str, Any]:
    """The message and classes of an R condition: LimitError is a "wcrte_limit_error"."""
    base, kind = (
        (WcrteWarning, "warning") if isinstance(problem, Warning) else (WcrteError, "error")
    )
    message = str(problem)
    if isinstance(problem, MissingExtraError):
        causes = ["setup"]
    elif isinstance(problem, base):
        ours = [cls for cls in type(problem).__mro__ if issubclass(cls, base) and cls is not base]
        causes = [cls.__name__.lower().removesuffix(kind) for cls in ours]
    else:
        causes, message = ["python"], f"{type(problem).__name__} in Python: {problem}"
    classes = [f"wcrte_{cause}_{kind}" for cause in causes]
    return {"message": message, "classes": [*classes, f"wcrte_{kind}", kind, "condition"]}
