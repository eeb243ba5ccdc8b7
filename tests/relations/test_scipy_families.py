"""A named family and the same family from SciPy give one fit, one interval and one test."""

from tests.relations.covering import relation
from tests.relations.features import (
    FAMILIES,
    OPTIONS,
    REPLICATES,
    STATISTICS,
    member_of,
    parameters_of,
)
from tests.relations.life_tests import SAMPLES, conflict, is_slow, records_of, untestable
from tests.relations.outcomes import assert_same, numbers_of_fit, numbers_of_test, outcome
from wcrte import fit, gof_test

# Two searches for one maximum, or for one end of an interval, stop at slightly different places.
SEARCH = 1e-4


def in_scipy(family):
    """SciPy's family, and the parameters that the named one holds fixed."""
    member = member_of(family)
    return member.dist, {"loc": 0} if parameters_of(family) < member.dist.numargs + 2 else None


@relation(SAMPLES | {"family": list(FAMILIES)}, conflict=conflict, slow=is_slow, in_ci=10)
def test_one_fit_and_one_interval(case):
    sample = records_of(case, member_of(case.family)).sample()
    twin, known = in_scipy(case.family)
    named = outcome(fit, sample, case.family).then(numbers_of_fit)
    return assert_same(
        named, outcome(fit, sample, twin, known_params=known).then(numbers_of_fit), SEARCH
    )


@relation(
    SAMPLES | {"family": list(FAMILIES), "statistic": STATISTICS, "options": list(OPTIONS)},
    conflict=conflict,
    refused=untestable,
    slow=is_slow,
    in_ci=12,
)
def test_one_test(case):
    sample = records_of(case, member_of(case.family)).sample()
    twin, known = in_scipy(case.family)
    run = {"statistic": case.statistic, "n_resamples": REPLICATES, "rng": case.seed}
    run |= OPTIONS[case.options]
    named = outcome(gof_test, sample, case.family, **run)
    other = outcome(gof_test, sample, twin, known_params=known, **run)
    return assert_same(named.then(numbers_of_test), other.then(numbers_of_test), SEARCH)
