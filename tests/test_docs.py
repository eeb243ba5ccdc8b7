import doctest
import importlib
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wcrte
from tests.pages import FLAGS, PAGES, ROOT, Checker, assert_shows, code_blocks, pages_with


def name_of(page):
    return page.name


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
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
    result = doctest.DocTestRunner(Checker(), optionflags=FLAGS).run(examples)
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


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in wcrte.__all__ if name not in text] == []
