"""The commands run in this process, in a folder with the two bundled samples."""

import json
import shlex
from pathlib import Path

import pytest

import wcrte
from wcrte._cli import main

DATA = Path(wcrte.__file__).parent / "data"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fluid.csv").write_bytes((DATA / "insulating_fluid.csv").read_bytes())
    Path("censored.csv").write_bytes((DATA / "insulating_fluid_censored.csv").read_bytes())


@pytest.fixture
def run(capsys):
    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run


@pytest.fixture
def document(run):
    def document(line):
        status, out, err = run(f"{line} --json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return document
