"""How the same lifetimes are written down, and who does the work, changes nothing."""

import io
import pickle
from dataclasses import replace

import numpy as np

from tests.relations.covering import relation
from tests.relations.features import (
    ESTIMATOR_OPTIONS,
    FAMILIES,
    NULLS,
    OPTIONS,
    REPLICATES,
    STATISTICS,
    member_of,
    null_of,
)
from tests.relations.life_tests import (
    IN_INTERVALS,
    PLANS,
    SAMPLES,
    STATED,
    conflict,
    is_slow,
    plan_of,
    records_of,
    too_slow_for_power,
    untestable,
)
from tests.relations.outcomes import assert_same, numbers_of_fit, numbers_of_test, outcome
from wcrte import analyze, compare_groups, estimate, fit, gof_test, power, read_sample
from wcrte._reading.writing import csv_lines

UNITS = {"unit 0.1": 0.1, "unit 7": 7, "unit 1/12": 1 / 12, "unit 1e6": 1e6}
CHANGES = SAMPLES | {"change": [*UNITS, "order", "counts", "pickle"]}
# In another unit the times differ in their last digit, so a search stops at a slightly other place.
SEARCH = 1e-5
SHARED_OUT = 3000  # enough replicates to be drawn in several parts


def changed(records, case):
    if case.change in UNITS:
        return records.in_unit(UNITS[case.change]).sample()
    if case.change == "order":
        return records.sample(order=case.seed)
    if case.change == "counts":
        return replace(records, is_counted=not records.is_counted).sample()
    return pickle.loads(pickle.dumps(records.sample()))


def ties_hide_the_scheme(case):
    """Counted rows cannot say at which of several tied failures a unit was withdrawn."""
    is_tied = case.get("censoring") == "progressive" and case.get("rounding", "exact") != "exact"
    return conflict(case) or (is_tied and case.get("change") == "counts")


def compare(numbers, case, null):
    """`numbers(sample, unit)` expresses its results in the unit of the original."""
    records, unit = records_of(case, member_of(null)), UNITS.get(case.change, 1)
    before = outcome(numbers, records.sample(), 1)
    after = outcome(lambda: numbers(changed(records, case), unit))
    return assert_same(before, after, SEARCH if case.change in UNITS else 0)


def numbers_of_estimate(found, unit, seed):
    interval = outcome(found.confidence_interval, rng=seed, n_resamples=199).value or []
    scaled = [found.value, found.standard_error, *found.range, *interval]
    return {
        "estimator": [found.estimator, found.window, found.n, found.r],
        "age": found.age and found.age / unit,
        "upper limit": found.upper_limit and found.upper_limit / unit,
        "measure": [value / unit ** (found.weight + 1) for value in scaled],
    }


def refuses_the_estimator(case):
    """Most estimators need a design, and these cases would only compare their refusals."""
    has_design = case.get("censoring", "complete") in ("complete", "progressive")
    has_design = has_design and not case.get("rounding", "").startswith("stated")
    return ties_hide_the_scheme(case) or ("," in case.get("options", "") and not has_design)


@relation(CHANGES | {"options": ESTIMATOR_OPTIONS}, conflict=refuses_the_estimator, in_ci=30)
def test_estimates(case):
    def numbers(sample, unit):
        return numbers_of_estimate(estimate(sample, **OPTIONS[case.options]), unit, case.seed)

    return compare(numbers, case, "weibull")


@relation(
    CHANGES | {"family": list(FAMILIES)}, conflict=ties_hide_the_scheme, slow=is_slow, in_ci=13
)
def test_fits(case):
    return compare(lambda x, unit: numbers_of_fit(fit(x, case.family), unit), case, case.family)


@relation(
    CHANGES | {"null": NULLS, "statistic": STATISTICS, "options": list(OPTIONS)},
    conflict=ties_hide_the_scheme,
    refused=untestable,
    slow=is_slow,
    in_ci=24,
)
def test_tests(case):
    def numbers(sample, unit):
        run = {"statistic": case.statistic, "n_resamples": REPLICATES, "rng": case.seed}
        tested = gof_test(sample, null_of(case.null, unit), **run, **OPTIONS[case.options])
        return numbers_of_test(tested)

    return compare(numbers, case, case.null)


@relation(
    CHANGES | {"family": list(FAMILIES), "statistic": ["auto", "ad"]},
    conflict=ties_hide_the_scheme,
    slow=is_slow,
    in_ci=12,
)
def test_reports(case):
    def numbers(sample, unit):
        run = {"statistic": case.statistic, "n_resamples": REPLICATES, "rng": case.seed}
        report = analyze(sample, families=case.family, **run)
        read, table = report.sample, report.families
        return {
            "read as": [read.censoring, read.resolution and read.resolution / unit, read.rounding],
            "estimates": list(report.estimates["value"] / unit**2),
            "interval": [end / unit**2 for end in report.interval or []],
            "measures": table[["measure", "measure_low", "measure_high"]] / unit**2,
            "verdicts": table[["family", "pvalue", "rejected", "largest_gap", "departure"]],
            "notes": len(report.notes),
        }

    return compare(numbers, case, case.family)


@relation(CHANGES, conflict=ties_hide_the_scheme, in_ci=8)
def test_comparisons_of_groups(case):
    groups = [records_of(case, member_of("weibull"), group) for group in range(2)]

    def numbers(samples, unit):
        found = compare_groups(dict(enumerate(samples)), n_resamples=199, rng=case.seed)
        values = found.table[["value", "low", "high"]] / unit**2
        return [found.pvalue, values, found.table[["ratio", "ratio_low", "ratio_high"]]]

    before = outcome(numbers, [records.sample() for records in groups], 1)
    after = [changed(records, case) for records in groups]
    return assert_same(before, outcome(numbers, after, UNITS.get(case.change, 1)), SEARCH)


@relation(SAMPLES, conflict=conflict, in_ci=30)
def test_a_sample_is_written_and_pickled_exactly(case):
    sample = records_of(case, member_of("weibull")).sample()
    read = outcome(read_sample, io.StringIO("\n".join(csv_lines(sample))))
    assert (read.value, read.warnings) == (sample, ())
    assert pickle.loads(pickle.dumps(sample)) == sample
    return True


@relation(SAMPLES | {"rows": ["counted"]}, conflict=conflict, in_ci=20)
def test_entry_at_age_0_is_no_late_entry(case):
    records = replace(records_of(case, member_of("weibull")), entry=None)
    assert replace(records, entry=np.zeros(len(records.lower))).sample() == records.sample()
    return True


@relation(
    # A scheme has an estimator of its own, and its withdrawals have their places under rounding.
    SAMPLES
    | {"censoring": [kind for kind in SAMPLES["censoring"] if kind != "progressive"]}
    | {"rounding": ["exact", *STATED], "family": list(FAMILIES)},
    conflict=conflict,
    slow=is_slow,
    in_ci=8,
)
def test_a_unit_may_have_a_row_for_each_spell(case):
    def numbers(sample):
        fitted = numbers_of_fit(fit(sample, case.family))
        if case.rounding != "exact" or case.censoring in IN_INTERVALS:
            return fitted  # in spells, these have no curve
        found = numbers_of_estimate(estimate(sample), 1, case.seed)
        return [fitted, found | {"estimator": None}]

    records = records_of(case, member_of(case.family))
    split = records.in_spells(np.random.default_rng(case.seed))
    return assert_same(outcome(numbers, records.sample()), outcome(numbers, split.sample()), SEARCH)


@relation(
    PLANS | {"null": NULLS, "call": ["gof_test", "analyze", "power"]},
    conflict=lambda case: conflict(case) or too_slow_for_power(case),
    slow=is_slow,
    in_ci=3,
)
def test_one_seed_gives_one_result_on_any_number_of_workers(case):
    lifetimes, null = member_of(case.null), null_of(case.null)
    plan = plan_of(case, lifetimes)
    sample = plan.sample(lifetimes, rng=case.seed)

    def result(workers):
        run = {"statistic": "auto", "rng": case.seed, "workers": workers}
        if case.call == "power":
            return power(plan, lifetimes, null=null, n_resamples=SHARED_OUT // 10, **run)
        if case.call == "gof_test":
            return gof_test(sample, null, n_resamples=SHARED_OUT, **run)
        asked = (
            {"families": null} if case.null in FAMILIES else {"families": "weibull", "null": null}
        )
        return analyze(sample, n_resamples=SHARED_OUT, **asked, **run)

    return assert_same(outcome(result, 1), outcome(result, 3))
