"""Time a workload on the released commit, taken from git, in a process of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import wcrte
from benchmarks import workloads
from benchmarks.measuring import seconds

COMMIT = "312cd3d"
ROOT = Path(__file__).resolve().parents[1]


def released_seconds(workload: str, size: int) -> float:
    """`workload` names a function of `workloads`."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "released.zip")
        subprocess.run(["git", "archive", "-o", archive, f"{COMMIT}:python"], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, folder)
        process = subprocess.run(
            [sys.executable, "-m", "benchmarks.released", folder, workload, str(size)],
            env=os.environ | {"PYTHONPATH": folder},
            cwd=ROOT,
            check=True,
            stdout=subprocess.PIPE,
            text=True,
        )
    return float(process.stdout)


def _main(folder: str, workload: str, size: str) -> None:
    if not Path(wcrte.__file__).resolve().is_relative_to(Path(folder).resolve()):
        sys.exit(f"Python imported {wcrte.__file__} in place of the released commit.")
    print(seconds(getattr(workloads, workload)(int(size))))


if __name__ == "__main__":
    _main(*sys.argv[1:])
