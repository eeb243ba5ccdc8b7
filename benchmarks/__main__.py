"""Run every benchmark, and rewrite the tables in docs/performance.md."""

import argparse
import math
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from importlib.util import find_spec

import numpy as np
import scipy

import wcrte
from benchmarks.cases import CASES, SEARCHES, Case
from benchmarks.measuring import duration, seconds, trace
from benchmarks.released import ROOT
from validation.report import markdown_table, publish

_R_CALL = "A small call from R, once warm"
_R_OVERHEAD_MS = 2
# Work that takes longer than this is run only once at ten times the size.
_QUICK_SECONDS = 0.2
_HEADERS = {
    "speed": ["Work", "wcrte", "Baseline", "Ratio", "Target", "Met"],
    "growth": ["Work", "Ten times the", "Time", "Peak MB before", "Peak MB after"],
    "search": ["Search", "Time with `workers=2`"],
}

Row = list[str]


def _ratio(speedup: float) -> str:
    factor = max(speedup, 1 / speedup)
    words = "faster" if speedup >= 1 else "as long"
    return f"{factor:,.{0 if factor >= 10 else 1}f} times {words}"


def _target(case: Case) -> str:
    parts = []
    if case.speedup:
        parts.append("no slower" if case.speedup == 1 else _ratio(case.speedup).replace(".0 ", " "))
    for limit, unit in ((case.seconds, "s"), (case.megabytes, "MB")):
        if math.isfinite(limit):
            parts.append(f"within {limit:g} {unit}")
    return ", ".join(parts)


def _verdict(**met: bool) -> str:
    missed = [name for name, is_met in met.items() if not is_met]
    return f"**no** ({' and '.join(missed)})" if missed else "yes"


def _rows(case: Case, with_growth: bool) -> dict[str, Row]:
    work = case.ours(1)
    whole, baseline = seconds(work), case.baseline.seconds()
    before = trace(work) if with_growth or math.isfinite(case.megabytes) else None
    ours = whole / case.per
    verdict = _verdict(
        time=baseline / ours >= case.speedup and ours <= case.seconds,
        memory=before is None or before.megabytes <= case.megabytes,
    )
    memory = f", {before.megabytes:,.0f} MB" if before and math.isfinite(case.megabytes) else ""
    times = [duration(ours) + memory, f"{case.baseline.name}: {duration(baseline)}"]
    rows = {"speed": [case.name, *times, _ratio(baseline / ours), _target(case), verdict]}
    if before and with_growth:
        work = case.ours(10)
        after = trace(work)
        growth = seconds(work) / whole if whole < _QUICK_SECONDS else after.seconds / before.seconds
        peaks = [f"{run.megabytes:,.1f}" for run in (before, after)]
        rows["growth"] = [case.name, case.grown, f"{growth:.1f} times", *peaks]
    return rows


def _r_rows() -> dict[str, Row]:
    with tempfile.TemporaryDirectory() as library:
        environment = os.environ | {"R_LIBS": library, "RETICULATE_PYTHON": sys.executable}
        run = partial(
            subprocess.run, env=environment, cwd=ROOT, check=True, capture_output=True, text=True
        )
        run(["R", "CMD", "INSTALL", "--clean", f"--library={library}", "."])
        from_r, in_python = map(float, run(["Rscript", "benchmarks/r_call.R"]).stdout.split())
    row = [
        _R_CALL,
        duration(from_r / 1e3),
        f"in Python: {duration(in_python / 1e3)}",
        f"{from_r - in_python:.2f} ms more",
        f"{_R_OVERHEAD_MS} ms more",
        _verdict(time=from_r - in_python <= _R_OVERHEAD_MS),
    ]
    return {"speed": row}


def _search_rows(name: str) -> dict[str, Row]:
    work = partial(wcrte.search_schemes, *SEARCHES[name], workers=2)
    return {"search": [name, duration(seconds(work))]}


def _machine() -> str:
    return (
        f"Measured on {os.cpu_count()} {platform.machine()} cores, with Python "
        f"{platform.python_version()}, NumPy {np.__version__} and SciPy {scipy.__version__}."
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "patterns",
        nargs="*",
        metavar="PATTERN",
        help="run only the rows whose name holds one of these texts, and leave the page as it is",
    )
    parser.add_argument(
        "--no-growth",
        action="store_true",
        help="skip the runs at ten times the size, and leave the page as it is",
    )
    return parser


def main() -> None:
    parser = _parser()
    given = parser.parse_args()
    jobs = {case.name: partial(_rows, case, not given.no_growth) for case in CASES}
    jobs[_R_CALL] = _r_rows
    jobs |= {f"Search {name}": partial(_search_rows, name) for name in SEARCHES}
    patterns = [pattern.lower() for pattern in given.patterns or [""]]
    chosen = [name for name in jobs if any(pattern in name.lower() for pattern in patterns)]
    if not chosen:
        parser.error("no row matches. The rows are:\n  " + "\n  ".join(jobs))
    for module in {case.baseline.module for case in CASES if case.name in chosen}:
        if module and not find_spec(module):
            parser.error(
                f"a baseline needs {module}. With Python 3.11 or later, run "
                "`pip install -e '.[benchmark]'`."
            )

    tables: dict[str, list[Row]] = {name: [] for name in _HEADERS}
    for name in chosen:
        for table, row in jobs[name]().items():
            tables[table].append(row)
            print(" | ".join(row), file=sys.stderr, flush=True)
    for name, rows in tables.items():
        text = markdown_table(_HEADERS[name], rows)
        if not given.patterns and not given.no_growth:
            publish("performance.md", name, f"{text}\n\n{_machine()}" if name == "speed" else text)
        elif rows:
            print(f"\n{text}")


if __name__ == "__main__":
    main()
