"""A statistic in a list, or a cell in a grid, gives what it gives alone."""

import pandas as pd
from scipy import stats

from tests.relations.covering import relation
from tests.relations.features import (
    DEFAULTS,
    ESTIMATOR_OPTIONS,
    FIXED,
    NULLS,
    OPTIONS,
    REPLICATES,
    STATISTICS,
    WIDEST_WINDOW,
    member_of,
    null_of,
    options_of,
    own_options,
)
from tests.relations.life_tests import (
    PLANS,
    SAMPLES,
    conflict,
    is_slow,
    plan_of,
    records_of,
    too_slow_for_power,
    untestable,
)
from tests.relations.outcomes import LAST_DIGITS, Outcome, assert_same, differences, outcome
from wcrte import Scheme, compare_estimators, gof_test, power, sample_size

TESTS = {"statistic": STATISTICS, "other": STATISTICS, "null": NULLS, "options": list(OPTIONS)}
WIDE = [name for name, given in OPTIONS.items() if given.get("window") == WIDEST_WINDOW]
FEW_FOR_THE_WINDOW = {
    "statistic": [name for name in STATISTICS if "window" in options_of(name, None)],
    "options": WIDE,
    "size": ["few"],
}


def repeats(case):
    return conflict(case) or ("other" in case and case["other"] == case.get("statistic"))


def compare_list(case):
    sample, given = records_of(case, member_of(case.null)).sample(), OPTIONS[case.options]
    names = [case.statistic, case.other][:: 1 if case.seed % 2 else -1]

    def tested(statistic, options):
        run = {"statistic": statistic, "n_resamples": REPLICATES, "rng": case.seed}
        return outcome(gof_test, sample, null_of(case.null), **run, **options)

    alone = {name: tested(name, own_options(name, given)) for name in names}
    refusal = "".join(one.refusal for one in alone.values())
    expected = Outcome(None if refusal else {name: alone[name].value for name in names}, refusal)
    return assert_same(tested(names, given), expected)


@relation(TESTS | SAMPLES, conflict=repeats, refused=untestable, slow=is_slow, in_ci=24)
def test_a_statistic_in_a_list(case):
    return compare_list(case)


@relation(
    TESTS | SAMPLES | FEW_FOR_THE_WINDOW,
    conflict=repeats,
    refused=untestable,
    slow=is_slow,
    in_ci=20,
)
def test_a_statistic_beside_one_that_needs_more_failures(case):
    return compare_list(case)


def compare_grid(study, arguments, axis, values, ignored=()):
    """A list of values for one argument gives the rows of those values alone, and no others."""
    table = outcome(study, **arguments | {axis: values})
    alone = []
    for value in values:
        cell = arguments | {axis: value}
        if axis == "statistic":  # alone, a test refuses the options of another
            foreign = {name for other in values for name in own_options(other, cell)}
            foreign -= set(own_options(value, cell))
            cell = {name: cell[name] for name in cell.keys() - foreign}
        alone.append(outcome(study, **cell))
    refusal = "".join(one.refusal for one in alone)
    if refusal or table.refusal:
        return assert_same(table, Outcome(refusal=refusal))
    rows, matched = table.value.to_dict("records"), set()
    for cell in (row for one in alone for row in one.value.to_dict("records")):
        names = [name for name in cell if name not in ignored and not pd.isna(cell[name])]
        gaps = [
            differences([row.get(n) for n in names], [cell[n] for n in names], LAST_DIGITS)
            for row in rows
        ]
        nearest = {names[int(path[1:])]: pair for path, pair in min(gaps, key=len).items()}
        assert not nearest, f"In the grid and alone: {nearest}"
        matched |= {place for place, gap in enumerate(gaps) if not gap}
    assert len(matched) == len(rows)
    return True


def option_axis(given):
    """The option that a setting is about, at its default and at the setting's value."""
    name = list(given)[-1]
    return name, [DEFAULTS[name], given[name]]


def axis_of(case, arguments, second_values):
    if case.axis == "option":
        return option_axis(OPTIONS[case.options])
    return case.axis, [second_values[case.axis], arguments[case.axis]]


def lacks_axis(case):
    return repeats(case) or (case.get("axis") == "option" and case.get("options") == "defaults")


def no_grid_of_power(case):
    return lacks_axis(case) or too_slow_for_power(case)


def compare_power(case):
    lifetimes = member_of(case.null)
    arguments = OPTIONS[case.options] | {
        "design": plan_of(case, lifetimes),
        "against": stats.lognorm(0.8, scale=lifetimes.median()),
        "null": null_of(case.null),
        "statistic": case.statistic,
        "significance": 0.2,
        "n_resamples": 100,
        "rng": case.seed,
    }
    if case.null == "fixed uniform":
        arguments["against"] = stats.beta(1.5, 2, scale=lifetimes.support()[1])
    second_values = {
        "design": 12,
        "against": lifetimes,
        "null": "rayleigh" if case.null == "weibull" else "weibull",
        "statistic": case.other,
        "significance": 0.05,
    }
    return compare_grid(power, arguments, *axis_of(case, arguments, second_values))


POWER_AXES = ["design", "against", "null", "statistic", "significance", "option"]


@relation(
    TESTS | PLANS | {"axis": POWER_AXES},
    conflict=no_grid_of_power,
    refused=untestable,
    slow=is_slow,
    in_ci=5,
)
def test_a_cell_of_power(case):
    return compare_power(case)


@relation(
    TESTS | PLANS | FEW_FOR_THE_WINDOW | {"axis": ["statistic", "option"], "size": PLANS["size"]},
    conflict=no_grid_of_power,
    refused=untestable,
    slow=is_slow,
    in_ci=3,
)
def test_a_cell_of_power_beside_one_that_needs_more_failures(case):
    return compare_power(case)


@relation(
    # Each size that is tried is a call of `power`, whose cells meet every family above.
    TESTS
    | {"null": [next(iter(FIXED)), "exponential", "weibull"], "other": ["ad", "entropy"]}
    | {"axis": ["against", "power", "null", "statistic", "significance", "censored", "option"]},
    conflict=lacks_axis,
    in_ci=4,
)
def test_a_cell_of_sample_size(case):
    arguments = OPTIONS[case.options] | {
        "against": stats.lognorm(0.4, 5, 1),
        "power": 0.4,
        "null": null_of(case.null),
        "statistic": case.statistic,
        "significance": 0.2,
        "censored": 0.2,
        "max_n": 64,
        "n_resamples": 100,
        "rng": case.seed,
    }
    second_values = {
        "against": stats.lognorm(0.7, 5, 1),
        "power": 0.3,
        "null": "rayleigh",
        "statistic": case.other,
        "significance": 0.3,
        "censored": 0,
    }
    return compare_grid(sample_size, arguments, *axis_of(case, arguments, second_values))


@relation(
    {
        "design": [9, Scheme("3,0*7,2")],
        "null": NULLS,
        "options": ESTIMATOR_OPTIONS,
        "method": ["exact", "monte_carlo"],
        "axis": ["design", "distribution", "option"],
    },
    conflict=lacks_axis,
    in_ci=6,
)
def test_a_cell_of_compare_estimators(case):
    arguments = {"design": case.design, "distribution": member_of(case.null), "rng": case.seed}
    arguments |= {"estimator": "empirical", "method": case.method, "n_resamples": 200}
    arguments |= OPTIONS[case.options]
    axis, values = axis_of(case, arguments, {"design": 12, "distribution": stats.gamma(3)})
    # Here no window means every window, and the best one is the best of those in the table.
    values = [1 if value is None else value for value in values]
    return compare_grid(compare_estimators, arguments, axis, values, ignored=["best_window"])
