"""Statistics, nulls and options, as the package declares them."""

import re
from functools import cache

import numpy as np
from scipy import stats

from tests.relations.outcomes import outcome
from wcrte import analyze, estimate, fit, gof_test
from wcrte._families.family import FAMILIES
from wcrte._gof.statistic import TESTS
from wcrte._measures.estimator import ESTIMATORS

REPLICATES = 99
WIDEST_WINDOW = 4  # for the nine failures of a small sample

STATISTICS = list(TESTS)
FIXED = {
    "fixed weibull": lambda unit: stats.weibull_min(1.8, scale=10 * unit),
    "fixed uniform": lambda unit: stats.uniform(0, 20 * unit),
}
NULLS = [*FIXED, *FAMILIES]


def null_of(name, unit=1):
    return FIXED[name](unit) if name in FIXED else name


@cache
def member_of(null):
    """Lifetimes for which the null is true, so that p-values are not all the smallest possible."""
    if null in FIXED:
        return null_of(null)
    for reference in (stats.weibull_min(1.8, 1, 10), stats.weibull_min(0.8, 0, 10)):
        fitted = outcome(fit, quantiles_of(reference), null)
        if not fitted.refusal:
            return fitted.value.distribution
    raise AssertionError(f"The {null} family fits no reference sample. Add one that it fits.")


def quantiles_of(lifetimes):
    return lifetimes.ppf((np.arange(200) + 0.5) / 200)


@cache
def parameters_of(null):
    """The number that are fitted."""
    return 0 if null in FIXED else len(fit(quantiles_of(member_of(null)), null).params)


@cache
def usual_families():
    return list(analyze(quantiles_of(member_of("weibull")), n_resamples=19, rng=1).fits)


def options_of(statistic, given):
    return [option.name for option in TESTS[statistic].options_in(given)]


def own_options(statistic, given):
    """Those of the given options that this statistic looks at."""
    return {name: given[name] for name in options_of(statistic, given) if name in given}


def _other_values(option, statistic, needed):
    if option.kind == "whole":
        return [2, WIDEST_WINDOW]
    if option.kind == "number":
        return [option.default + 0.5]
    # The refusal of an unknown name lists the known ones.
    asked = needed | {option.name: "?", "statistic": statistic}
    refusal = outcome(gof_test, range(1, 21), "weibull", **asked).refusal
    names = [name for name in re.findall(r'"([^"]+)"', refusal) if name != option.default]
    assert names, f"No other value of {option.name} is known."
    return names


def _settings():
    """Each other value of each option, alone or with each estimator that has the option."""
    declared = {option: name for name in TESTS for option in TESTS[name].options_in(None)}
    for option, statistic in declared.items():
        owners = [{"estimator": name} for name in ESTIMATORS.having(option.name)]
        stands_alone = any(option.name in options_of(name, {}) for name in TESTS)
        for value in _other_values(option, statistic, owners[0] if owners else {}):
            yield from (needed | {option.name: value} for needed in [{}] * stands_alone + owners)


DEFAULTS = {one.name: one.default for entry in TESTS.values() for one in entry.options_in(None)}
OPTIONS = {"defaults": {}} | {
    ",".join(f"{name}={value}" for name, value in given.items()): given for given in _settings()
}
# Those that `estimate` takes.
ESTIMATOR_OPTIONS = [
    name for name, given in OPTIONS.items() if not outcome(estimate, range(1, 21), **given).refusal
]


@cache
def takes(statistic, options):
    return own_options(statistic, OPTIONS[options]) == OPTIONS[options]


def lacks_option(case):
    return {"statistic", "options"} <= case.keys() and not takes(case["statistic"], case["options"])
