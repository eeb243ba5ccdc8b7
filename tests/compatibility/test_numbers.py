"""Programs written for the release still give its numbers."""

from copy import deepcopy
from functools import cache

import pytest

from tests.compatibility import files, python_program, shell_program
from tests.compatibility.comparison import differences, load

PYTHON, SHELL = load("python_numbers"), load("shell_numbers")
SEED = 1  # not one of the seeds behind the records


@cache
def python_result(name):
    return python_program.CASES[name](SEED)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files.write_all(tmp_path)


@pytest.mark.parametrize("name", PYTHON)
def test_python_gives_the_released_numbers(name, folder):
    assert list(differences(PYTHON[name], python_result(name), name)) == []


@pytest.mark.parametrize("name", SHELL)
def test_the_shell_gives_the_released_numbers(name, folder):
    assert list(differences(SHELL[name], shell_program.CASES[name](SEED), name)) == []


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("estimates/complete/value", lambda value: value * (1 + 1e-8)),
        ("estimates/complete/estimator", lambda value: "unbiased"),
        ("fits/weibull/params/shape", lambda value: value * (1 + 1e-5)),
        ("fits/weibull/measure_interval/low", lambda value: value * (1 + 1e-3)),
        ("exact_tests/wcrte/pvalue", lambda value: value + 1e-4),
        ("exact_tests/wcrte/error", lambda value: 1e-3),
        ("simulated_tests/gamma/pvalue", lambda value: value + 0.1),
        ("simulated_tests/gamma/pvalue", lambda value: None),
    ],
)
def test_the_guard_sees_a_changed_number(path, change):
    case, *keys, last = path.split("/")
    branch = found = deepcopy(python_result(case))
    for key in keys:
        branch = branch[key]
    branch[last] = change(branch[last])
    assert [text.split()[0] for text in differences(PYTHON[case], found, case)] == [path]
    del branch[last]
    assert f"{path} is gone" in differences(PYTHON[case], found, case)
