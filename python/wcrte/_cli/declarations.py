"""The statistics, estimators and families, and their options, read from their source files.

Importing them would import NumPy and SciPy, for which `--help` should not wait.
"""

import ast
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from wcrte._utils.entries import Entry, Option

_ROOT = Path(__file__).parents[2]
_FOLDERS = {
    "statistics": "wcrte/_gof/statistics",
    "estimators": "wcrte/_measures/estimators",
    "families": "wcrte/_families/members",
}
# A statistic may use an estimator, and an estimator is of a measure.
_OPTION_FILES = {"measure": ["wcrte/_measures/definition.py"]}
_OPTION_FILES["estimator"] = [*_OPTION_FILES["measure"], "wcrte/_measures/**/*.py"]
_OPTION_FILES["statistic"] = [*_OPTION_FILES["estimator"], "wcrte/_gof/statistics/*.py"]


def names(entries: str, by_default: bool = False) -> list[str]:
    """Of the "statistics", "estimators" or "families", in their registry's order."""
    found = [
        {"rank": Entry.rank, "by_default": True} | _attributes(path, node.name)
        for path in (_ROOT / _FOLDERS[entries]).glob("*.py")
        for node in _statements(path)
        if isinstance(node, ast.ClassDef)
        and any(getattr(mark, "attr", None) == "add" for mark in node.decorator_list)
    ]
    found.sort(key=lambda entry: (entry["rank"], entry["name"]))
    return [str(entry["name"]) for entry in found if entry["by_default"] or not by_default]


@cache
def options(owner: str) -> dict[str, Option]:
    """Those that a "measure", an "estimator" or a "statistic" may have."""
    paths = (path for pattern in _OPTION_FILES[owner] for path in sorted(_ROOT.glob(pattern)))
    return {option.name: option for path in paths for option in _options_in(path)}


@cache
def _statements(path: Path) -> list[ast.stmt]:
    return ast.parse(path.read_bytes()).body


@cache
def _options_in(path: Path) -> list[Option]:
    if b"Option(" not in path.read_bytes():
        return []
    return [
        Option(
            *map(ast.literal_eval, call.args),
            **{str(named.arg): ast.literal_eval(named.value) for named in call.keywords},
        )
        for statement in _statements(path)
        for call in ast.walk(statement)
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "Option"
    ]


@cache
def _attributes(path: Path, name: str) -> dict[str, Any]:
    """The literal attributes of a class that this file defines or imports, with inherited ones."""
    found: dict[str, Any] = {}
    for node in _statements(path):
        if isinstance(node, ast.ClassDef) and node.name == name:
            for base in reversed(node.bases):
                found |= _attributes(path, ast.unparse(base))
            found |= dict(_literals(node))
        elif isinstance(node, ast.ImportFrom) and any(one.name == name for one in node.names):
            home = _ROOT / f"{(node.module or '').replace('.', '/')}.py"
            if home.parent != _ROOT and home.is_file():
                found |= _attributes(home, name)
    return found


def _literals(node: ast.ClassDef) -> Iterator[tuple[str, Any]]:
    for line in node.body:
        if isinstance(line, ast.Assign | ast.AnnAssign) and line.value is not None:
            target = line.targets[0] if isinstance(line, ast.Assign) else line.target
            pairs = [(target, line.value)]
            if isinstance(target, ast.Tuple) and isinstance(line.value, ast.Tuple):
                pairs = list(zip(target.elts, line.value.elts, strict=False))
            for name, value in pairs:
                with suppress(ValueError):
                    yield ast.unparse(name), ast.literal_eval(value)
