"""Two ways to ask one question get one answer."""

import pickle
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from tests.relations.covering import relation
from tests.relations.features import FAMILIES, REPLICATES, STATISTICS, member_of, null_of
from tests.relations.life_tests import (
    SAMPLES,
    STATED,
    TIMED,
    conflict,
    is_slow,
    records_of,
    untestable,
)
from tests.relations.outcomes import (
    LAST_DIGITS,
    assert_equal,
    assert_same,
    numbers_of_fit,
    numbers_of_test,
    outcome,
)
from wcrte import Sample, analyze, estimate, fit, gof_test, plots, uniformity_test
from wcrte._samples.curves import curve_rows


def as_intervals(sample):
    rows = sample.to_frame()
    return Sample.from_intervals(rows["lower"], rows["upper"], counts=rows["count"])


@relation(
    SAMPLES | {"censoring": TIMED, "rounding": STATED, "family": list(FAMILIES)},
    slow=is_slow,
    in_ci=6,
)
def test_rounded_times_are_their_intervals(case):
    def numbers(sample):
        found, fitted = estimate(sample), numbers_of_fit(fit(sample, case.family))
        # Where survivors lie inside cells, only the rounding says which came first.
        are_inside = case.rounding == "stated nearest" or case.censoring == "progressive"
        return fitted if are_inside else [fitted, found.value, found.range]

    sample = records_of(case, member_of(case.family)).sample()
    return assert_same(
        outcome(numbers, sample), outcome(numbers, as_intervals(sample)), LAST_DIGITS
    )


@relation(
    SAMPLES
    | {"censoring": ["progressive"], "rounding": ["exact"], "rows": ["repeated"]}
    | {"family": list(FAMILIES), "statistic": STATISTICS},
    slow=is_slow,
    in_ci=4,
)
def test_a_scheme_is_its_rows_with_their_status(case):
    records = records_of(case, member_of(case.family))
    run = {"statistic": case.statistic, "n_resamples": REPLICATES, "rng": case.seed}
    by_scheme, by_status = (
        outcome(analyze, one.sample(), families=case.family, **run)
        for one in (records, replace(records, removals=None))
    )
    return assert_same(by_scheme, by_status) and bool(by_scheme.value.tests)


@relation(
    SAMPLES | {"rounding": ["exact"], "censoring": TIMED, "statistic": STATISTICS},
    refused=untestable,
    in_ci=10,
)
def test_a_fixed_null_is_a_test_of_uniformity(case):
    null = null_of("fixed weibull")
    records = records_of(case, null)
    upper = np.where(np.isinf(records.upper), np.inf, null.cdf(records.upper))
    uniforms = replace(records, lower=null.cdf(records.lower), upper=upper).sample()
    run = {"statistic": case.statistic, "n_resamples": REPLICATES, "rng": case.seed}
    return assert_same(
        outcome(gof_test, records.sample(), null, **run).then(numbers_of_test),
        outcome(uniformity_test, uniforms, **run).then(numbers_of_test),
        1e-8,
    )


@relation(SAMPLES | {"family": list(FAMILIES)}, conflict=conflict, slow=is_slow, in_ci=4)
def test_a_stored_report_keeps_its_numbers_and_its_reading_of_the_data(case):
    run = {"n_resamples": REPLICATES, "rng": case.seed}
    sample = records_of(case, member_of(case.family)).sample()
    report = outcome(analyze, sample, families=case.family, **run).value
    stored = pickle.loads(pickle.dumps(report))
    assert_equal(stored, report)
    assert stored.sample == report.sample
    assert_equal(stored.sample.to_frame(), report.sample.to_frame())
    again = (
        outcome(gof_test, one.sample, case.family, statistic="auto", **run)
        for one in (stored, report)
    )
    return assert_same(*again)


@relation(SAMPLES | {"family": list(FAMILIES)}, conflict=conflict, slow=is_slow, in_ci=4)
def test_a_plot_draws_the_fit_of_the_report(case):
    sample = records_of(case, member_of(case.family)).sample()
    run = {"n_resamples": REPLICATES, "rng": case.seed}
    report = outcome(analyze, sample, families=case.family, **run).value
    drawn = outcome(plots.survival_plot, report.sample, case.family, ax=Figure().add_subplot())
    has_curve = not outcome(curve_rows, report.sample).refusal
    assert bool(drawn.refusal) == (case.family not in report.fits or not has_curve)
    if not drawn.refusal:
        times, survival = drawn.value.lines[-1].get_data()
        fitted = report.fits[case.family].survival(times)
        given = fitted[0] if times[0] else 1  # with late entry
        np.testing.assert_allclose(survival, fitted / given, atol=1e-9)
    return not drawn.refusal
