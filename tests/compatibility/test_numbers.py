"""Programs written for a release still give its numbers."""

from copy import deepcopy
from functools import cache

import pytest

from tests.compatibility.comparison import differences
from tests.compatibility.releases import FIRST, SECOND, entries

SEED = 1  # not one of the seeds behind the records


@cache
def python_result(release, name):
    return release.python_program.CASES[name](SEED)


@pytest.fixture(autouse=True)
def folder(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    release.files.write_all(tmp_path)


@pytest.mark.parametrize(("release", "name"), entries("python_numbers"), ids=str)
def test_python_gives_the_released_numbers(release, name):
    found = python_result(release, name)
    assert list(differences(release.load("python_numbers")[name], found, name)) == []


@pytest.mark.parametrize(("release", "name"), entries("shell_numbers"), ids=str)
def test_the_shell_gives_the_released_numbers(release, name):
    found = release.shell_program.CASES[name](SEED)
    assert list(differences(release.load("shell_numbers")[name], found, name)) == []


@pytest.mark.parametrize(
    ("release", "path", "change"),
    [
        (FIRST, "estimates/complete/value", lambda value: value * (1 + 1e-8)),
        (FIRST, "estimates/complete/estimator", lambda value: "unbiased"),
        (FIRST, "fits/weibull/params/shape", lambda value: value * (1 + 1e-5)),
        (FIRST, "fits/weibull/measure_interval/low", lambda value: value * (1 + 1e-3)),
        (FIRST, "exact_tests/wcrte/pvalue", lambda value: value + 1e-4),
        (FIRST, "exact_tests/wcrte/error", lambda value: 1e-3),
        (FIRST, "simulated_tests/gamma/pvalue", lambda value: value + 0.1),
        (FIRST, "simulated_tests/gamma/pvalue", lambda value: None),
        (SECOND, "estimates/rounded up/value", lambda value: value * (1 + 1e-8)),
        (SECOND, "fits/inspected/weibull/params/shape", lambda value: value * (1 + 1e-5)),
        (SECOND, "profiles/type-I/quantile/low", lambda value: value * (1 + 1e-3)),
        (SECOND, "simulated_tests/random/pvalue", lambda value: value + 0.25),
    ],
)
def test_the_guard_sees_a_changed_number(release, path, change):
    case, *keys, last = path.split("/")
    recorded = release.load("python_numbers")[case]
    branch = found = deepcopy(python_result(release, case))
    for key in keys:
        branch = branch[key]
    branch[last] = change(branch[last])
    assert [text.split(" was ")[0] for text in differences(recorded, found, case)] == [path]
    del branch[last]
    assert f"{path} is gone" in differences(recorded, found, case)
