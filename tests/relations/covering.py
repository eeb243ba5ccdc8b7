"""Turns a relation into tests, on cases in which every pair of features meets."""

import os
import random
from collections import Counter
from itertools import combinations, filterfalse, islice, product
from types import SimpleNamespace
from zlib import crc32

import pytest

RUNS_ALL = os.environ.get("WCRTE_ALL_RELATIONS") == "1"
_ATTEMPTS = 20


def never(case):
    return False


def covering(features, rng, conflict=never, refused=never):
    """Cases, until each pair of values that does not `conflict` has been in one.

    A case starts from a pair that has not met, and each other feature takes the value that brings
    the most new pairs. A case that is sure to be `refused` compares no numbers, so it serves only a
    pair that no other case can hold. Both functions are also asked about incomplete cases.
    """
    values = {name: [(name, value) for value in own] for name, own in features.items()}
    pairs = [pair for two in combinations(values.values(), 2) for pair in product(*two)]
    rng.shuffle(pairs)
    unmet, uses = set(map(frozenset, pairs)), Counter()

    def gain(one, chosen):
        return sum(frozenset([one, other]) in unmet for other in chosen), -uses[one]

    def completed(chosen, is_barred):
        for name in rng.sample(list(values), len(values)):
            if name not in dict(chosen):
                allowed = [one for one in values[name] if not is_barred(dict([*chosen, one]))]
                if not allowed:
                    return None
                rng.shuffle(allowed)
                chosen.append(max(allowed, key=lambda one: gain(one, chosen)))
        return chosen

    def holding(pair, is_barred):
        attempts = range(0 if is_barred(dict(pair)) else _ATTEMPTS)
        return next(filter(None, (completed(list(pair), is_barred) for _ in attempts)), None)

    for pair in pairs:
        if frozenset(pair) not in unmet:
            continue
        if chosen := holding(pair, lambda case: conflict(case) or refused(case)):
            unmet -= set(map(frozenset, combinations(chosen, 2)))
        if chosen := chosen or holding(pair, conflict):
            uses.update(chosen)
            yield {name: dict(chosen)[name] for name in features}


def relation(features, *, conflict=never, refused=never, slow=never, in_ci):
    """Run a check on each case of a covering; in CI, on the first `in_ci` that are not `slow`.

    The check gets the features' values and a `seed` as attributes. It returns whether it compared
    answers rather than refusals, and a last test asks that most cases did.
    """

    def as_test(check):
        cases = covering(features, random.Random(check.__name__), conflict, refused)
        if not RUNS_ALL:
            cases = islice(filterfalse(slow, cases), in_ci)
        named = {"-".join(map(str, case.values())).replace(" ", "_"): case for case in cases}
        answered = {}

        def run(name):
            answered[name] = True  # a failure is reported once, by its own test
            answered[name] = check(SimpleNamespace(**named[name], seed=crc32(name.encode())))

        @pytest.mark.xdist_group(check.__name__)
        @pytest.mark.parametrize("name", [*named, "most_are_answered"])
        def test(name):
            if name in named:
                return run(name)
            for other in named.keys() - answered.keys():
                run(other)
            refusals = [name for name in named if not answered[name]]
            assert len(refusals) < len(named) / 2, f"{len(refusals)} of {len(named)} are refused"

        return test

    return as_test
