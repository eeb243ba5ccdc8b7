"""A report holds the numbers of `estimate`, `fit` and `gof_test`, for the data as it read them."""

import re
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest

from tests.relations.covering import relation
from tests.relations.features import (
    FAMILIES,
    FIXED,
    OPTIONS,
    REPLICATES,
    STATISTICS,
    member_of,
    null_of,
    own_options,
)
from tests.relations.life_tests import (
    SAMPLES,
    TIMED,
    UNSTATED,
    conflict,
    is_slow,
    needs_exact_times,
    records_of,
    untestable,
)
from tests.relations.outcomes import (
    LAST_DIGITS,
    Outcome,
    assert_equal,
    assert_same,
    numbers_of_test,
    outcome,
)
from wcrte import Estimate, Fit, analyze, estimate, fit, gof_test
from wcrte._censoring.inferred import why_no_plan

REPORTS = SAMPLES | {"family": list(FAMILIES), "statistic": STATISTICS}
NOT_STATED = {"censoring": TIMED, "rounding": UNSTATED, "size": ["some", "many"]}


def reported(x, case, **arguments):
    run = {"n_resamples": REPLICATES, "rng": case.seed}
    return outcome(analyze, x, **run | arguments)


def with_another(family):
    return list(dict.fromkeys([family, "weibull", "lognormal"]))[:2]


def held(value):
    return Outcome(refusal="The report leaves it out.") if value is None else Outcome(value)


def check_estimates(report, measure, seed):
    first = outcome(estimate, report.sample, **measure)
    rows = report.estimates.to_dict("records")
    assert bool(rows) == (not first.refusal)
    for place, row in enumerate(rows):
        own = (
            estimate(report.sample, estimator=row["estimator"], **measure) if place else first.value
        )
        assert_equal(row, {name: getattr(own, name) for name in row})
        assert report.upper_limit == own.upper_limit
    assert_same(held(report.interval), first.then(Estimate.confidence_interval, rng=seed))


def check_fit(report, family, measure):
    fitted = outcome(fit, report.sample, family)
    if not assert_same(held(report.fits.get(family)), fitted):
        return
    row = report.families.set_index("family").loc[family]
    assert_equal([row["loglik"], row["aic"]], [fitted.value.loglik, fitted.value.aic])
    assert_equal(row["measure"], fitted.then(Fit.measure, **measure).value)
    ends = fitted.then(Fit.measure_interval, **measure).value or (None, None)
    assert_equal([row["measure_low"], row["measure_high"]], list(ends))


def check_test(test, report, null, statistic, given, seed):
    count = REPLICATES if test is None or not test.n_resamples else test.n_resamples + test.n_failed
    run = {"statistic": statistic, "n_resamples": count, "rng": seed}
    alone = outcome(gof_test, report.sample, null, **run, **own_options(statistic, given))
    return assert_same(held(test).then(numbers_of_test), alone.then(numbers_of_test))


@relation(
    REPORTS | {"options": list(OPTIONS), "fixed": [None, *FIXED], "groups": [1, 2]},
    conflict=conflict,
    refused=untestable,
    slow=is_slow,
    in_ci=10,
)
def test_every_number_of_a_report(case):
    samples = {g: records_of(case, member_of(case.family), g).sample() for g in range(case.groups)}
    given, families = OPTIONS[case.options], with_another(case.family)
    measure = {name: given[name] for name in given.keys() & {"alpha", "weight", "kind"}}
    null = case.fixed and null_of(case.fixed)
    asked = {"families": families, "statistic": case.statistic, "null": null} | given
    found = reported(samples if case.groups > 1 else samples[0], case, **asked)
    assert not found.refusal
    reports = list(found.value.analyses.values()) if case.groups > 1 else [found.value]
    for report in reports:
        measure["age"] = report.age
        check_estimates(report, measure, case.seed)
        for family in families:
            check_fit(report, family, measure)
            test = report.tests.get(family)
            if check_test(test, report, family, case.statistic, given, case.seed):
                row = report.families.set_index("family").loc[family]
                parts = {f"pvalue_{name}": part.pvalue for name, part in test.components.items()}
                assert_equal(row[["pvalue", *parts]].to_dict(), {"pvalue": test.pvalue} | parts)
        if case.fixed:
            statistic = "spline" if why_no_plan(report.sample) else "wcrte"
            check_test(report.null_test, report, null, statistic, given, case.seed)
    return any(report.tests for report in reports)


@relation(REPORTS, conflict=conflict, refused=untestable, slow=is_slow, in_ci=4)
def test_a_group_has_the_report_that_it_has_alone(case):
    samples = {g: records_of(case, member_of(case.family), g).sample() for g in range(2)}
    asked = {"families": case.family, "statistic": case.statistic}
    together = reported(samples, case, **asked).value
    for row in together.table.to_dict("records"):
        alone = reported(samples[row["group"]], case, **asked).value
        assert_equal(together[row["group"]], alone)
        assert_equal(row["estimate"], next(iter(alone.estimates["value"]), None))
        assert (row["n"], row["r"]) == (alone.sample.n, alone.sample.r)
        assert row["censoring"] == alone.sample.censoring
        if row["outcome"] == "not rejected":
            assert row["pvalue"] == alone.tests[case.family].pvalue
    return any(report.tests for report in together.analyses.values())


@relation(REPORTS | NOT_STATED, slow=is_slow, in_ci=12)
def test_rounding_that_is_found_gives_the_numbers_of_rounding_that_is_stated(case):
    records = records_of(case, member_of(case.family))
    families = with_another(case.family)
    report = reported(records.sample(), case, families=families, statistic=case.statistic).value
    if needs_exact_times(case.statistic):
        assert report.sample.resolution is None
        return False
    assert report.sample.resolution == pytest.approx(records.step)
    if any("are moved to" in note or "stop inside" in note for note in report.sample.notes):
        # Where the survivors' times were set in advance, the data cannot clearly show a shift.
        is_right = case.rounding == f"unstated {report.sample.rounding}"
        assert case.censoring in ("random", "progressive") or not is_right
        assert case.censoring != "complete"
        return False
    stated = replace(records, stated=report.sample.rounding).sample()
    assert report.estimates["value"][0] == pytest.approx(estimate(stated).value, rel=LAST_DIGITS)
    for family in families:
        fits = held(report.fits.get(family)), outcome(fit, stated, family)
        assert_same(*(one.then(attrgetter("params", "loglik")) for one in fits), LAST_DIGITS)
    return True


@relation(SAMPLES | NOT_STATED | {"family": list(FAMILIES)}, slow=is_slow, in_ci=6)
def test_auto_has_one_pvalue_for_rounding_that_is_not_stated(case):
    records = records_of(case, member_of(case.family))
    report = reported(records.sample(), case, families=with_another(case.family)).value

    def pvalue(sample):
        run = {"statistic": "auto", "n_resamples": REPLICATES, "rng": case.seed}
        return outcome(gof_test, sample, case.family, **run).then(lambda test: test.pvalue)

    own = held(report.tests.get(case.family)).then(lambda test: test.pvalue)
    assert_same(own, pvalue(report.sample))
    if assert_same(own, pvalue(records.sample())) and case.censoring == "complete":
        stated = {
            way: outcome(replace(records, stated=way).sample).then(pvalue).value
            for way in ("nearest", "up", "down")
        }
        pvalues = {way: one.value for way, one in stated.items() if one and not one.refusal}
        assert own.value in pvalues.values()
        assert report.sample.resolution is not None
        assert own.value >= pvalues.get(report.sample.rounding, 0) - 0.01
    return not own.refusal


@relation(
    SAMPLES
    | {"statistic": STATISTICS, "censoring": TIMED, "rounding": SAMPLES["rounding"][1:]}
    | {"size": NOT_STATED["size"]},
    in_ci=12,
)
def test_rounded_data_are_progressive_only_under_a_scheme(case):
    if needs_exact_times(case.statistic) and case.rounding in UNSTATED:
        return False
    sample = records_of(case, member_of("weibull")).sample()
    report = reported(sample, case, families="weibull", statistic=case.statistic).value
    if case.censoring == "progressive":
        assert report.sample.censoring == "progressive" or case.rows == "counted"
    else:
        assert report.sample.censoring != "progressive"
        assert [
            one.scheme for one in [*report.fits.values(), *report.tests.values()] if one.scheme
        ] == []
        assert not re.search("progressive|removals", repr(report).partition("Note")[0])
    return True


def causes(messages):
    """Without the families and the numbers, in which two tellings of one cause differ."""
    families = "|".join(sorted(FAMILIES, key=len, reverse=True))
    return [re.sub(rf"(?i)\b({families})\b|\d[\d.,e+-]*", "_", text) for text in messages]


def first_failure(records):
    return records.lower[np.isfinite(records.upper)].min()


def with_rows(records, times):
    lower, upper = np.append(records.lower, times), np.append(records.upper, times)
    return replace(records, lower=lower, upper=upper, removals=None)


def two_failures(records):
    kept = np.isinf(records.upper) | (np.cumsum(np.isfinite(records.upper)) <= 2)
    return replace(records, lower=records.lower[kept], upper=records.upper[kept], removals=None)


AWKWARD = {
    "nothing": lambda records: records,
    "tied first failures": lambda records: with_rows(records, [first_failure(records)] * 2),
    "a failure at 0": lambda records: with_rows(records, [0.0]),
    "two failures": two_failures,
}


def cannot_be_awkward(case):
    if case.get("awkward", "nothing") == "nothing":
        return conflict(case)
    is_impossible = (case["awkward"], case.get("rounding")) == ("a failure at 0", "stated up")
    return conflict(case) or is_impossible or case.get("censoring", "complete") not in TIMED


@relation(
    SAMPLES
    | {
        "size": ["few", "some"],
        "statistic": STATISTICS,
        "awkward": list(AWKWARD),
        "groups": [1, 2],
    },
    conflict=cannot_be_awkward,
    in_ci=6,
)
def test_a_report_tells_each_cause_once(case):
    change = AWKWARD[case.awkward]
    samples = {
        g: change(records_of(case, member_of("weibull"), g)).sample() for g in range(case.groups)
    }
    found = reported(samples if case.groups > 1 else samples[0], case, statistic=case.statistic)
    assert not found.refusal
    assert sorted(found.warnings) == sorted(set(found.warnings))
    reports = found.value.analyses.values() if case.groups > 1 else [found.value]
    for told in [causes(report.notes) for report in reports]:
        assert [cause for cause in set(told) if told.count(cause) > 1] == []
    return any(report.notes for report in reports)
