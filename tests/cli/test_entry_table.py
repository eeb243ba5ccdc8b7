"""The command line learns of statistics, estimators and families from their files alone.

Only the help waits for the table of them to be written again.
"""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import wcrte
from wcrte._cli import make_entry_table

ADDED = {
    "_gof/statistics/moment.py": """
from wcrte._gof.statistic import TESTS, StatisticEntry
from wcrte._utils.entries import Option

@TESTS.add
class Moment(StatisticEntry):
    name, title = "moment", "Moment"
    options = (Option("degree", 1, "whole", help="the {power} of 100% of the uniforms"),)

    def compute(self, sample, spec):
        return (sample.u ** spec.settings["degree"]).sum(axis=-1)
""",
    "_measures/estimators/scaled.py": """
from wcrte._measures.estimator import ESTIMATORS
from wcrte._measures.estimators.empirical import Empirical
from wcrte._utils.entries import Option

@ESTIMATORS.add
class Scaled(Empirical):
    name = "scaled"
    options = (Option("scale_by", 1, "number", "a factor"),)

    def spacing_weights(self, spec):
        return spec.option("scale_by") * super().spacing_weights(spec)
""",
    "_families/members/twin.py": """
from wcrte._families.family import FAMILIES
from wcrte._families.members.gompertz import Gompertz

@FAMILIES.add
class Twin(Gompertz):
    name = "twin"
""",
}
PROGRAM = """
import runpy, sys
from wcrte._cli import main

for line in sys.argv[1:]:
    assert main([*line.split(), "--json"]) == 0
    print("=====")
del sys.modules["wcrte._cli.make_entry_table"]
runpy.run_module("wcrte._cli.make_entry_table", run_name="__main__")
"""


def test_the_table_is_fresh():
    # Read from the file, since a command with an unknown flag refreshes the imported table.
    written = runpy.run_path(str(Path(make_entry_table.__file__).with_name("entry_table.py")))
    for name, table in make_entry_table.tables().items():
        assert written[name] == table, "Run: python -m wcrte._cli.make_entry_table"


def test_one_file_adds_an_entry_with_its_flag(tmp_path):
    shutil.copytree(Path(wcrte.__file__).parent, tmp_path / "wcrte")
    for name, text in ADDED.items():
        (tmp_path / "wcrte" / name).write_text(text)
    Path("three.txt").write_text("0.1 0.2 0.3")
    lines = [
        "test three.txt --statistic moment --degree 2 --n-resamples 99",
        "estimate three.txt --estimator empirical,scaled --scale-by 3 --method log",
        "power --n 5 --against A2 --statistic moment --degree 1,2 --n-resamples 100",
        "fit fluid.csv --family twin",
    ]
    Path("fluid.csv").write_text("3 5 6 6.5 7 8")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)

    documents = python("-c", PROGRAM, *lines).split("=====")[:-1]
    text = " ".join(python("-m", "wcrte", "analyze", "--help").split())
    assert all(word in text for word in ("moment", "scaled", "twin", "--scale-by NUMBER"))
    assert "--degree N the {power} of 100% of the uniforms (default: 1)" in text
    assert text.count("twin") == 1  # like its base, it is not among the defaults
    test, estimate, power, fit = (json.loads(document)["result"] for document in documents)
    assert test["tests"][0]["statistic"] == pytest.approx(0.1**2 + 0.2**2 + 0.3**2)
    plain, scaled = (row["value"] for row in estimate["estimates"])
    assert scaled == pytest.approx(3 * plain)
    assert [row["degree"] for row in power["rows"]] == [1, 2]
    assert fit["fit"]["family"] == "twin"
