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
from tests.compatibility.comparison import with_named_components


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


def outcome(line, seed):
    """The JSON of a command, and whether it drew figure.svg."""
    Path("figure.svg").write_text("to be replaced")
    found = with_named_components(document(line))
    found["wcrte_version"] = found["wcrte_version"] == wcrte.__version__
    found["seed"] = found["seed"] and found["seed"] == seed
    found["plotted"] = "<svg" in Path("figure.svg").read_text(encoding="utf-8")
    return found


def write_fluid_files(folder):
    complete = wcrte.datasets.insulating_fluid()
    censored = wcrte.datasets.insulating_fluid_censored()
    times = "".join(f"{time}\n" for time in complete.times)
    rows = "".join(map("{},{}\n".format, censored.times, censored.scheme.removals))
    Path(folder, "fluid.csv").write_text(f"time\n{times}")
    Path(folder, "censored.csv").write_text(f"time,removals\n{rows}")
