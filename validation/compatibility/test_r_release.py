"""R programs written for the release, and the results that they saved, still work."""

import json

import pytest

from tests.compatibility.comparison import differences
from tests.compatibility.surface import breaks
from validation.compatibility import r_side

# The same worker as the R examples, so that the two share one installation.
pytestmark = pytest.mark.xdist_group("r_examples")

SURFACE, NUMBERS, STORED = (
    json.loads((r_side.RECORDS / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("surface", "numbers", "stored")
)


@pytest.fixture(scope="module")
def report(r_library):
    return r_side.report(r_library, seeds=[1])


def _surface_breaks(current):
    return [*breaks(SURFACE, current), *r_side.spoiled_abbreviations(SURFACE, current)]


def test_the_r_surface_holds(report):
    assert _surface_breaks(report["surface"]) == []


@pytest.mark.parametrize("name", NUMBERS)
def test_r_gives_the_released_numbers(name, report):
    assert list(differences(NUMBERS[name], report["numbers"][name][0], name)) == []


@pytest.mark.parametrize("name", STORED)
def test_a_saved_result_answers_as_it_did(name, report):
    assert list(differences(STORED[name], report["stored"][name][0], name)) == []


def test_a_new_argument_must_not_spoil_an_abbreviation():
    def with_more(*added):
        return SURFACE | {
            "wcrte_fit": {"parameters": [*SURFACE["wcrte_fit"]["parameters"], *added]}
        }

    start = {"name": "start", "kind": "POSITIONAL_OR_KEYWORD", "default": "NULL"}
    dots = {"name": "...", "kind": "VAR_POSITIONAL"}
    assert _surface_breaks(with_more(start)) == ["wcrte_fit: `s =` no longer means scheme"]
    assert _surface_breaks(with_more(dots, start | {"kind": "KEYWORD_ONLY"})) == []
