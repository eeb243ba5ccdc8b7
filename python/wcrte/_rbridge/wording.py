"""The core's messages in R's words, and its exceptions as R's condition classes."""

import re
from typing import Any

from wcrte._utils.errors import WcrteError, WcrteWarning
from wcrte._utils.extras import MissingExtraError

_SPELLINGS = {"n_resamples": "B", "nan_policy": "na.rm", "gof_test": "wcrte_gof_test()"}
_SETTINGS = {'nan_policy="omit"': "na.rm = TRUE", 'nan_policy="raise"': "na.rm = FALSE"}
_PHRASES = {
    "`Scheme`": "`wcrte_scheme()`",
    "a continuous SciPy distribution or a name": "a distribution function or a name",
    "as [5, 0, 5]": "as c(5, 0, 5)",
    '"two-sided"': '"two.sided"',
    "on its last axis": "in each row",
    "has shape": "has dimensions",
    "have shapes": "have dimensions",
    "is an empty list": "is empty",
    "holds booleans": "holds logical values",
}
_LITERALS = {"None": "NULL", "True": "TRUE", "False": "FALSE", "nan": "NA", "inf": "Inf"}
# Text in double quotes is the user's own or a name of ours, and is left alone.
_TOKEN = re.compile(
    r"""`(?P<code>[^`]+)`|"[^"]*"|(?<![\w'])'(?P<text>[^']*)'(?!\w)"""
    r"|array\(\[(?P<array>[^\]]*)\]\)|(?<=not )\[(?P<list>[^\]]*)\]|\((?P<length>\d+),\)"
    r"|(?<![\w/.\\])(?<!\w-)(?P<literal>None|True|False|nan|inf)(?![\w/\\-]|\.\w)"
)


def respell(message: str, spellings: dict[str, str] | None = None) -> str:
    """`spellings` holds the argument names that differ in one R function alone."""
    names = _SPELLINGS | (spellings or {})

    def in_r(match: re.Match[str]) -> str:
        found = match[match.lastgroup or 0]
        match match.lastgroup:
            case "code":
                name, equals, value = _SETTINGS.get(found, found).partition("=")
                name, value = name.strip(), value.strip()
                setting = f" = {_LITERALS.get(value, value)}" if equals else ""
                return f"`{names.get(name, name)}{setting}`".replace("'", '"')
            case "text":
                return f'"{found}"'
            case "array" | "list":
                items = re.sub(r"(?<=\d)\.(?![\d.])", "", " ".join(found.split()))
                return f"c({respell(items)})"
            case "literal":
                return _LITERALS[found]
        return found

    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    return _TOKEN.sub(in_r, message)


def condition(problem: Any, spellings: dict[str, str]) -> dict[str, Any]:
    """The message and classes of an R condition: LimitError is a "wcrte_limit_error"."""
    base, kind = (
        (WcrteWarning, "warning") if isinstance(problem, Warning) else (WcrteError, "error")
    )
    if isinstance(problem, MissingExtraError):
        need = str(problem).partition(", the optional extra")[0]
        causes, message = ["setup"], f"{need} in Python. Run wcrte::install_wcrte(), and restart R."
    elif isinstance(problem, base):
        ours = [cls for cls in type(problem).__mro__ if issubclass(cls, base) and cls is not base]
        causes = [cls.__name__.lower().removesuffix(kind) for cls in ours]
        message = respell(str(problem), spellings)
    else:
        causes, message = ["python"], f"{type(problem).__name__} in Python: {problem}"
    classes = [f"wcrte_{cause}_{kind}" for cause in causes]
    return {"message": message, "classes": [*classes, f"wcrte_{kind}", kind, "condition"]}
