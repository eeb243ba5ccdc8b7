"""One added file is all that a new statistic, estimator or family takes, in every language."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import wcrte

pytestmark = pytest.mark.xdist_group("r_examples")

HOMES = {
    "statistic": "_gof/statistics",
    "estimator": "_measures/estimators",
    "family": "_families/members",
}
X = np.array([0.11, 0.2, 0.26, 0.42, 0.5, 0.58, 0.8])
MOMENT, UNBIASED = np.mean(X**3), wcrte.estimate(X, estimator="unbiased").value
SCALE = np.sqrt(np.mean(X**2))  # the half-normal estimate, in closed form

IN_PYTHON = f"""
import json, wcrte
x = {X.tolist()}
report = wcrte.analyze(x, statistic="moment", exponent=3, n_resamples=39, rng=1)
powers = wcrte.power(20, "A2", statistic=["moment", "ks"], exponent=[1, 3], n_resamples=200, rng=1)
rows = wcrte.compare_estimators(10, "exponential", estimator=["empirical", "inflated"], lost=[1, 5])
def refusal(call):
    try:
        call()
    except wcrte.InputError as error:
        return str(error)
print(json.dumps({{
    "moment": wcrte.uniformity_test(x, statistic="moment", exponent=3, n_resamples=9).statistic,
    "estimates": dict(zip(report.estimates["estimator"], report.estimates["value"])),
    "scale": report.fits["halfnormal"].params["scale"],
    "title": report.tests["halfnormal"].title,
    "powers": powers[["statistic", "exponent"]].fillna(0).values.tolist(),
    "lost": rows["lost"].fillna(0).tolist(),
    "means": rows["mean"].tolist(),
    "median": wcrte.distribution("halfnormal", scale=2).median(),
    "refusals": [
        refusal(lambda: wcrte.uniformity_test(x, statistic="other")),
        refusal(lambda: wcrte.uniformity_test(x, exponent=3)),
        refusal(lambda: wcrte.estimate(x, estimator="other")),
        refusal(lambda: wcrte.fit(x, "other")),
    ],
}}))
"""
IN_R = f"""
library(wcrte)
x <- c({", ".join(map(str, X))})
cat(sprintf("%.15g", c(
  wcrte_gof_test(x, "punif", max = 1, statistic = "moment", exponent = 3, B = 9)$statistic,
  coef(wcrte_estimate(x, estimator = "inflated")), coef(wcrte_fit(x, "halfnormal"))
)))
"""


@pytest.fixture(scope="module")
def run(r_library, tmp_path_factory):
    """Runs a command on a copy of the R package and its Python core, with the three files added."""
    library = shutil.copytree(r_library, tmp_path_factory.mktemp("entries") / "library")
    core = library / "wcrte" / "python"
    for name, home in HOMES.items():
        shutil.copy(Path(__file__).with_name(f"{name}.py"), core / "wcrte" / home / "added.py")
    places = {"PYTHONPATH": str(core), "R_LIBS": str(library), "RETICULATE_PYTHON": sys.executable}

    def run(*command, **options):
        return subprocess.check_output(command, env=os.environ | places, text=True, **options)

    return run


def test_in_python(run):
    found = json.loads(run(sys.executable, "-c", IN_PYTHON))
    values = [found["moment"], found["estimates"]["inflated"], found["scale"], found["median"]]
    assert values == pytest.approx([MOMENT, UNBIASED, SCALE, 2 * 0.6744898], rel=1e-6)
    assert found["title"] == "Moment test, exponent 3"
    assert found["powers"] == [["moment", 1], ["moment", 3], ["ks", 0]]
    # The measure is 3/4, and the empirical estimator's mean is (n - 1) / n of it.
    assert (found["lost"], found["means"]) == ([0, 1, 5], pytest.approx([0.675, 0.75, 1.35]))
    words = ["moment", "no such option", "inflated", "halfnormal"]
    assert [word in text for word, text in zip(words, found["refusals"], strict=True)] == [True] * 4


def test_in_the_shell(run):
    command = sys.executable, "-m", "wcrte"
    flags = "--statistic", "moment", "--exponent", "3", "--n-resamples", "99", "--json"
    found = json.loads(run(*command, "test", "-", *flags, input="\n".join(map(str, X))))
    assert found["result"]["tests"][0]["statistic"] == pytest.approx(MOMENT)
    run(sys.executable, "-m", "wcrte._cli.make_entry_table")  # which only the help needs
    helps = run(*command, "test", "--help") + run(*command, "analyze", "--help")
    assert [
        word for word in ("moment", "--exponent", "inflated", "halfnormal") if word not in helps
    ] == []


def test_in_r(run):
    found = [float(value) for value in run("Rscript", "-e", IN_R).split()]
    assert found == pytest.approx([MOMENT, UNBIASED, SCALE], rel=1e-6)
