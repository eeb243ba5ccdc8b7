"""Run every benchmark, and rewrite the tables in docs/performance.md."""

import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import scipy

import wcrte
from benchmarks.cases import CASES, SEARCHES, Case
from benchmarks.measuring import duration, peak_megabytes, seconds
from validation.report import markdown_table, publish

_ROOT = Path(__file__).resolve().parents[1]
_R_OVERHEAD_MS = 2


def _ratio(speedup: float) -> str:
    if speedup < 1:
        return f"{1 / speedup:.2g} times as long"
    return f"{speedup:,.{0 if speedup >= 10 else 1}f} times faster"


def _rows(case: Case) -> tuple[list[str], list[str]]:
    work = case.ours(1)
    ours, baseline, memory = seconds(work), seconds(case.baseline()), peak_megabytes(work)
    target = _ratio(case.speedup)
    if np.isfinite(case.megabytes):
        target += f", within {case.megabytes:g} MB"
    met = baseline / ours >= case.speedup and memory <= case.megabytes
    result = [
        duration(ours),
        f"{case.baseline_name}: {duration(baseline)}",
        _ratio(baseline / ours),
    ]
    work = case.ours(10)
    growth = [f"{seconds(work) / ours:.1f} times", f"{memory:,.1f}", f"{peak_megabytes(work):,.1f}"]
    return [case.name, *result, target, "yes" if met else "**no**"], [
        case.name,
        case.grown,
        *growth,
    ]


def _r_row() -> list[str]:
    with tempfile.TemporaryDirectory() as library:
        environment = os.environ | {"R_LIBS": library, "RETICULATE_PYTHON": sys.executable}
        run = partial(
            subprocess.run, env=environment, cwd=_ROOT, check=True, capture_output=True, text=True
        )
        run(["R", "CMD", "INSTALL", "--clean", f"--library={library}", "."])
        from_r, in_python = map(float, run(["Rscript", "benchmarks/r_call.R"]).stdout.split())
    return [
        "A small call from R, once warm",
        duration(from_r / 1e3),
        f"in Python: {duration(in_python / 1e3)}",
        f"{from_r - in_python:.2f} ms more",
        f"{_R_OVERHEAD_MS} ms more",
        "yes" if from_r - in_python <= _R_OVERHEAD_MS else "**no**",
    ]


def main() -> None:
    speeds, growths = zip(*map(_rows, CASES), strict=True)
    machine = (
        f"Measured on {os.cpu_count()} {platform.machine()} cores, with Python "
        f"{platform.python_version()}, NumPy {np.__version__} and SciPy {scipy.__version__}."
    )
    table = markdown_table(
        ["Work", "wcrte", "Baseline", "Ratio", "Target", "Met"], [*speeds, _r_row()]
    )
    publish("performance.md", "speed", f"{table}\n\n{machine}")
    header = ["Work", "Ten times the", "Time", "Peak MB before", "Peak MB after"]
    publish("performance.md", "growth", markdown_table(header, growths))
    searches = [
        [name, duration(seconds(partial(wcrte.search_schemes, *arguments, workers=2)))]
        for name, arguments in SEARCHES.items()
    ]
    publish(
        "performance.md", "search", markdown_table(["Search", "Time with `workers=2`"], searches)
    )


if __name__ == "__main__":
    main()
