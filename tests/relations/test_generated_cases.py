"""The relations leave no feature out."""

import inspect
import random
import re
from itertools import combinations, product
from types import SimpleNamespace

import pytest

from tests.relations.covering import covering
from tests.relations.features import NULLS, OPTIONS, STATISTICS, member_of, options_of
from tests.relations.life_tests import (
    PLANS,
    SAMPLES,
    conflict,
    plan_arguments,
    records_of,
    untestable,
)
from wcrte import Plan, Sample

CONSTRUCTORS = [
    Sample,
    *(getattr(Sample, name) for name in dir(Sample) if inspect.ismethod(getattr(Sample, name))),
]


def cases_of(features):
    cases = covering(features, random.Random(0), conflict)
    return [SimpleNamespace(**case, seed=seed) for seed, case in enumerate(cases)]


@pytest.fixture(scope="module")
def records():
    return [records_of(case, member_of("weibull")) for case in cases_of(SAMPLES)]


def test_every_pair_of_features_meets():
    features = SAMPLES | {"statistic": STATISTICS, "null": NULLS, "options": list(OPTIONS)}
    cases = list(covering(features, random.Random(0), conflict, untestable))
    assert not any(map(conflict, cases))
    for names in combinations(features, 2):
        pairs = product(*(features[name] for name in names))
        allowed = {pair for pair in pairs if not conflict(dict(zip(names, pair, strict=True)))}
        assert {tuple(case[name] for name in names) for case in cases} == allowed


def test_every_declared_option_is_varied():
    declared = {name for statistic in STATISTICS for name in options_of(statistic, None)}
    assert {name for given in OPTIONS.values() for name in given} == declared


@pytest.mark.parametrize(
    "constructor", [one for one in CONSTRUCTORS if one.__name__[0] != "_"], ids=lambda c: c.__name__
)
def test_every_argument_of_a_sample_is_used(constructor, records):
    calls = [one.call() for one in records]
    used = {name for called, given in calls if called == constructor for name in given}
    assert used == set(inspect.signature(constructor).parameters)


def test_every_argument_of_a_plan_is_used():
    used = {name for case in cases_of(PLANS) for name in plan_arguments(case, member_of("weibull"))}
    assert used == set(inspect.signature(Plan).parameters)


def test_every_kind_of_censoring_is_generated(records):
    documented = re.search(r"^\s*censoring : \{(.*?)\}", Sample.__doc__, re.M | re.S)[1]
    assert {one.sample().censoring for one in records} == set(re.findall(r"\w+", documented))
