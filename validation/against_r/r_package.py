"""The R package against the Python package, function by function.

The R package runs in its own process: reticulate inside rpy2 would embed Python in Python.
"""

import json
import math
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from validation.against_r.comparison import Comparison, compare
from validation.against_r.field_calls import field_results
from validation.against_r.python_calls import Results, python_results
from validation.against_r.session import HERE, version

_ROOT = HERE.parents[1]
_SOURCES = ("DESCRIPTION", "LICENSE", "configure", "cleanup", "python", "r-wrapper")
_LIFE_TEST = "time,status\n1.5,1\n1.5,0\n2.25,1\n4,1\n4,0\n4,0\n"
_FIELD_DATA = (
    "lot,hours,status,count\nB,10,1,1\nB,14,0,3\nB,25,1,2\nB,31,1,1\nB,47,1,2\nB,60,0,9\n"
    "A,8,1,2\nA,19,1,1\nA,22,0,4\nA,36,1,3\nA,52,1,1\nA,55,0,6\n"
)
# One core runs on the same doubles. But R may bring it another BLAS, which sums in another order,
# and root finding can turn that last digit into its own stopping tolerance.
_TOLERANCE = 1e-9


def _run(*command: str | Path) -> None:
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def install(folder: Path) -> Path:
    """From a copy, because installing stages files in the source tree."""
    source, library = folder / "source", folder / "library"
    source.mkdir()
    library.mkdir()
    for name in _SOURCES:
        (shutil.copytree if (_ROOT / name).is_dir() else shutil.copy)(_ROOT / name, source / name)
    _run("R", "CMD", "INSTALL", f"--library={library}", source)
    return library


@cache
def both_sides() -> tuple[dict[str, Any], Results]:
    """What the R script reports, and Python's results."""
    for package in ("jsonlite", "reticulate", "survival"):
        version(package)
    rng = np.random.default_rng(1)
    u, x = rng.random(10), 2 * rng.weibull(1.5, 12)
    with TemporaryDirectory() as name:
        data, given, found = (Path(name, file) for file in ("test.csv", "in.json", "out.json"))
        data.write_text(_LIFE_TEST)
        (field := Path(name, "field.csv")).write_text(_FIELD_DATA)
        samples = {"u": [value.hex() for value in u], "x": [value.hex() for value in x]}
        given.write_text(json.dumps(samples | {"path": str(data), "field": str(field)}))
        _run("Rscript", HERE / "rscript" / "r_package.R", install(Path(name)), given, found)
        in_r = json.loads(found.read_text())
        ours = python_results(u, x, data, int(in_r["seed"]))
        for export, cases in field_results(field, int(in_r["seed"])).items():
            ours[export] = ours.get(export, {}) | cases
        return in_r, ours


def _difference(texts: list[str] | None, value: Any) -> float:
    """Infinite if a side lacks the call, or if the lengths or any text differ."""
    if not texts or value is None:
        return math.inf
    ours = np.concatenate([np.ravel(part) for part in value]) if isinstance(value, list) else value
    ours = np.ravel(ours)
    if ours.dtype.kind == "U":
        return 0.0 if ours.tolist() == texts else math.inf
    theirs = np.array([float.fromhex(text.replace("NA", "NaN")) for text in texts])
    if len(ours) != len(theirs):
        return math.inf
    differ = ours != theirs
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.max(np.abs(theirs[differ] / ours[differ] - 1), initial=0))


def compare_exports(in_r: dict[str, Any], in_python: Results) -> list[Comparison]:
    """An export without calls gets a row without cases, which fails."""
    rows = []
    for name in sorted({*in_r["exports"], *in_r["results"], *in_python}):
        theirs, ours = in_r["results"].get(name, {}), in_python.get(name, {})
        differences = [_difference(theirs.get(case), ours.get(case)) for case in theirs | ours]
        source = "the Python package", f"wcrte {in_r['version']}"
        rows.append(compare(f"`{name}`", *source, differences, _TOLERANCE, "relative"))
    return rows


def comparisons() -> list[Comparison]:
    return compare_exports(*both_sides())
