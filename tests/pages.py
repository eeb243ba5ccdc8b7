"""The examples in the README and the manual."""

import doctest
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return [page for page in PAGES if code_blocks(page, language)]


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        # The leading digit of an error bound varies with the version of NumPy.
        want, got = (
            re.sub(r"(error:|error below) \de-0[5-8]", r"\1 tiny", text) for text in (want, got)
        )
        return super().check_output(want, got, optionflags)


def assert_shows(expected, found):
    """A line of three dots in `expected` stands for any lines."""
    assert Checker().check_output(expected, found, FLAGS), f"{expected}\n{found}"
