"""The R examples in the README and the manual print what they show after `#>`."""

import re
import subprocess
import sys

import pytest

from tests.pages import assert_shows, code_blocks, copy_example_data, pages_with

pytestmark = pytest.mark.xdist_group("r_examples")


@pytest.mark.parametrize("page", pages_with("r"), ids=lambda page: page.name)
def test_r_examples(page, r_library, tmp_path, monkeypatch):
    # A block that shows no output is an instruction, such as how to install.
    code = "".join(block for block in code_blocks(page, "r") if "\n#>" in block)
    (tmp_path / "example.R").write_text(code, encoding="utf-8")
    copy_example_data(tmp_path)
    monkeypatch.setenv("R_LIBS", str(r_library), prepend=":")
    monkeypatch.setenv("RETICULATE_PYTHON", sys.executable)
    found = subprocess.check_output(["Rscript", "example.R"], cwd=tmp_path, text=True)
    assert_shows("".join(re.findall(r"^#> ?(.*\n)", code, flags=re.M)), found)
