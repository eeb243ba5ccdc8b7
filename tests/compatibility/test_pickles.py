"""What the release pickled loads whole, and still answers."""

import pickle

import pytest

from tests.compatibility import pickles
from tests.compatibility.comparison import differences, load
from tests.compatibility.description import plain

ANSWERS = load("pickle_answers")


@pytest.mark.parametrize("name", ANSWERS)
def test_a_released_pickle_answers_as_it_did(name):
    found = pickles.answers(name, seed=1)
    assert list(differences(ANSWERS[name], found, name, exact_text=True)) == []


@pytest.mark.parametrize("name", [name for name in ANSWERS if not name.startswith("error")])
def test_a_released_pickle_can_be_stored_again(name):
    value = pickles.load(name)
    assert plain(pickle.loads(pickle.dumps(value))) == plain(value)
