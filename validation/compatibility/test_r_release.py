"""R programs written for a release, and the results that they saved, still work."""

import json
from functools import cache

import pytest

from tests.compatibility.comparison import differences
from tests.compatibility.releases import FIRST, RELEASES
from tests.compatibility.surface import breaks
from validation.compatibility import r_side

# The same worker as the R examples, so that the two share one installation.
pytestmark = pytest.mark.xdist_group("r_examples")


@cache
def load(release, name):
    return json.loads((r_side.records(release) / f"{name}.json").read_text(encoding="utf-8"))


def entries(record):
    return [(release, name) for release in RELEASES.values() for name in load(release, record)]


@pytest.fixture(scope="module")
def report(r_library):
    return cache(lambda release: r_side.report(release, r_library, seeds=[1]))


def _surface_breaks(current, release=FIRST):
    released = load(release, "surface")
    return [*breaks(released, current), *r_side.spoiled_abbreviations(released, current)]


@pytest.mark.parametrize("release", RELEASES.values(), ids=str)
def test_the_r_surface_holds(release, report):
    assert _surface_breaks(report(release)["surface"], release) == []


@pytest.mark.parametrize(("release", "name"), entries("numbers"), ids=str)
def test_r_gives_the_released_numbers(release, name, report):
    (found,) = report(release)["numbers"][name]
    assert list(differences(load(release, "numbers")[name], found, name)) == []


@pytest.mark.parametrize(("release", "name"), entries("stored"), ids=str)
def test_a_saved_result_answers_as_it_did(release, name, report):
    (found,) = report(release)["stored"][name]
    assert list(differences(load(release, "stored")[name], found, name)) == []


def test_a_new_argument_must_not_spoil_an_abbreviation():
    def with_more(*added):
        released = load(FIRST, "surface")
        parameters = [*released["wcrte_fit"]["parameters"], *added]
        return released | {"wcrte_fit": {"parameters": parameters}}

    start = {"name": "start", "kind": "POSITIONAL_OR_KEYWORD", "default": "NULL"}
    dots = {"name": "...", "kind": "VAR_POSITIONAL"}
    assert _surface_breaks(with_more(start)) == ["wcrte_fit: `s =` no longer means scheme"]
    assert _surface_breaks(with_more(dots, start | {"kind": "KEYWORD_ONLY"})) == []
