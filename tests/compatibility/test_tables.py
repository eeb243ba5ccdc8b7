"""A table that a release read rightly, or wrote, still gives the same sample."""

import pytest

from tests.compatibility.release_2 import tables
from tests.compatibility.releases import SECOND

RECORDED = SECOND.load("tables")


@pytest.mark.parametrize("line", RECORDED)
def test_a_table_gives_the_released_sample(line):
    assert tables.samples_of(line) == RECORDED[line]
