"""Writes entry_table.py, which lets `--help` list the entries without importing NumPy."""

from dataclasses import astuple
from pathlib import Path
from typing import Any

from wcrte._families.family import FAMILIES
from wcrte._gof.statistic import TESTS, all_options
from wcrte._measures.definition import MEASURE_OPTIONS
from wcrte._measures.estimator import ESTIMATORS, estimator_options

_HEAD = '''"""The entries and their options. Written by `python -m wcrte._cli.make_entry_table`."""

# ruff: noqa: E501
# fmt: off
from typing import Any
'''


def tables() -> dict[str, dict[str, Any]]:
    """The tables of entry_table.py, as the registries have them now."""
    return {
        "NAMES": {
            "statistics": list(TESTS),
            "estimators": list(ESTIMATORS),
            "families": list(FAMILIES),
            "default_families": [name for name, family in FAMILIES.items() if family.by_default],
        },
        "OPTIONS": {name: astuple(option) for name, option in all_options().items()},
        "OPTIONS_OF": {
            "measure": [option.name for option in MEASURE_OPTIONS],
            "estimator": list(dict.fromkeys(option.name for option in estimator_options())),
            "statistic": list(all_options()),
        },
    }


def _source(name: str, table: dict[str, Any]) -> str:
    rows = "".join(f"    {key!r}: {value!r},\n" for key, value in table.items())
    return f"\n{name}: dict[str, Any] = {{\n{rows}}}\n"


if __name__ == "__main__":
    text = _HEAD + "".join(_source(name, table) for name, table in tables().items())
    Path(__file__).with_name("entry_table.py").write_text(text, encoding="utf-8")
