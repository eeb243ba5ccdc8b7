"""The command as a process: help, pipes and Ctrl-C."""

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from wcrte._cli.parser import COMMANDS, build_parser

WCRTE = [sys.executable, "-m", "wcrte"]
LONG_SAMPLE = [*WCRTE, "simulate", "--n", "200000", "--distribution", "uniform", "--seed", "1"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_help_has_examples_and_does_not_import_numpy(command):
    line = [sys.executable, "-X", "importtime", "-m", "wcrte", *command, "--help"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert "argparse" in done.stderr
    assert "numpy" not in done.stderr
    examples = done.stdout.partition("examples:\n")[2].splitlines()
    assert len(examples) >= 2
    for example in examples:
        if "--help" not in example:
            assert build_parser().parse_args(shlex.split(example.split("|")[0])[1:]).command


def test_standard_input():
    text = "Time;Removals\r\n1,0;1\r\n3,0;0\r\n".encode("utf-16")
    done = subprocess.run([*WCRTE, "estimate", "-", "--json"], input=text, stdout=PIPE, check=True)
    # (9 - 1) / 2 times S - S^2, at S = 3/4.
    assert json.loads(done.stdout)["result"]["estimates"][0]["value"] == pytest.approx(0.75)


@posix
def test_a_closed_pipe_is_quiet():
    with subprocess.Popen(LONG_SAMPLE, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline() == b"time\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
def test_a_write_that_stops_halfway_leaves_the_old_file():
    import resource

    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = subprocess.run(
        [*LONG_SAMPLE, "--output", "fluid.csv", "--force"],
        capture_output=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (done.returncode, b"Cannot write fluid.csv" in done.stderr) == (1, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@posix
def test_ctrl_c_during_long_work(tmp_path):
    (tmp_path / "tied.txt").write_text("0.1 0.2 0.2 0.7 0.9")
    before = set(tmp_path.iterdir())
    line = [*WCRTE, "test", "tied.txt", "--method", "monte_carlo", "--n-resamples", "1e9"]
    with subprocess.Popen(
        [*line, "--workers", "2", "--plot", "plot.png", "--json"],
        cwd=tmp_path,
        stdout=PIPE,
        stderr=PIPE,
        # A test run in the background would otherwise hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"ties" in process.stderr.readline()  # under --json, as the work begins
        process.send_signal(signal.SIGINT)
        assert process.communicate() == (b"", b"wcrte: interrupted\n")
    assert process.returncode == 130
    assert set(tmp_path.iterdir()) == before
