"""The examples in the README and the manual."""

import doctest
import re
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return [page for page in PAGES if code_blocks(page, language)]


def copy_example_data(folder):
    """The examples name their files as a reader in the root of a checkout would."""
    shutil.copytree(ROOT / "docs" / "data", folder / "docs" / "data")


def assert_shows(expected, found):
    """Three dots in `expected` stand for any text."""
    assert doctest.OutputChecker().check_output(expected, found, FLAGS), f"{expected}\n{found}"
