"""What a release pickled loads whole, and still answers."""

import pickle

import pytest

from tests.compatibility import pickles
from tests.compatibility.comparison import differences
from tests.compatibility.description import plain
from tests.compatibility.releases import entries

STORED = entries("pickle_answers")


@pytest.mark.parametrize(("release", "name"), STORED, ids=str)
def test_a_released_pickle_answers_as_it_did(release, name):
    recorded, found = release.load("pickle_answers")[name], pickles.answers(release, name, seed=1)
    assert list(differences(recorded, found, name, exact_text=True)) == []


@pytest.mark.parametrize(
    ("release", "name"), [entry for entry in STORED if not entry[1].startswith("error")], ids=str
)
def test_a_released_pickle_can_be_stored_again(release, name):
    value = pickles.load(release, name)
    assert plain(pickle.loads(pickle.dumps(value))) == plain(value)
