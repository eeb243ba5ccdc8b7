import doctest
import importlib
import inspect
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wcrte
from tests.pages import FLAGS, PAGES, ROOT, assert_shows, code_blocks, copy_example_data, pages_with


def name_of(page):
    return page.name


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    copy_example_data(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def test_docstring_examples():
    names = [found.name for found in pkgutil.walk_packages(wcrte.__path__, "wcrte.")]
    results = [doctest.testmod(importlib.import_module(name), optionflags=FLAGS) for name in names]
    assert sum(result.attempted for result in results) > 20
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", pages_with("pycon"), ids=name_of)
def test_python_examples(page):
    text = "\n".join(code_blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", pages_with("console"), ids=name_of)
def test_shell_examples(page, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for example in re.split(r"^\$ ", "".join(code_blocks(page, "console")), flags=re.M)[1:]:
        command, expected = example.split("\n", 1)
        assert_shows(expected, subprocess.check_output(command, shell=True, text=True))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def first_cells(page, heading):
    """The names that are set as code in the first column of a section's tables."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    section = re.search(rf"^## {heading}\n(.*?)(?=^## |\Z)", text, re.M | re.S)[1]
    return set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|([^|]*)", section, re.M))))


def test_the_reference_has_a_row_for_each_error_and_warning():
    classes = {name: getattr(wcrte, name) for name in wcrte.__all__ if name[0].isupper()}
    raised = {name for name, value in classes.items() if issubclass(value, Exception)}
    assert first_cells("reference.md", "Errors and warnings") == raised


def test_the_reference_has_a_row_for_each_function():
    functions = {name for name in wcrte.__all__ if inspect.isfunction(getattr(wcrte, name))}
    assert first_cells("reference.md", "Which function") == functions


@pytest.mark.parametrize(
    ("file", "line"), [("DESCRIPTION", "Version: "), ("CITATION.cff", "version: ")]
)
def test_the_versions_agree(file, line):
    assert line + wcrte.__version__ in (ROOT / file).read_text(encoding="utf-8").splitlines()
