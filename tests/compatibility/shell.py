"""Runs `python -m wcrte` in this process, which saves the start of a Python for each command."""

import io
import json
import runpy
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import wcrte


def run(line):
    """What the command prints. It must succeed."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    arguments = patch.object(sys, "argv", ["wcrte", *shlex.split(line)])
    with arguments, redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("wcrte", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    assert not status, f"wcrte {line} ended with status {status}: {err.getvalue()}"
    return out.getvalue()


def document(line):
    return json.loads(run(f"{line} --json"))


def write_fluid_files(folder):
    complete = wcrte.datasets.insulating_fluid()
    censored = wcrte.datasets.insulating_fluid_censored()
    times = "".join(f"{time}\n" for time in complete.times)
    rows = "".join(map("{},{}\n".format, censored.times, censored.scheme.removals))
    Path(folder, "fluid.csv").write_text(f"time\n{times}")
    Path(folder, "censored.csv").write_text(f"time,removals\n{rows}")
