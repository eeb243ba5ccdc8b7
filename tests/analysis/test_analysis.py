import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import stats

from wcrte import (
    InputError,
    Plan,
    Sample,
    TiesWarning,
    WcrteWarning,
    analyze,
    compare_groups,
    fit,
    gof_test,
)


def test_the_report_gathers_the_separate_results(censored_fluid):
    null = stats.expon(scale=10)
    report = analyze(censored_fluid, null=null, n_resamples=999, rng=1)
    table = report.families.set_index("family")
    assert table["aic"].is_monotonic_increasing
    assert table.loc["weibull", "measure"] == fit(censored_fluid, "weibull").measure()
    assert table.loc["weibull", "pvalue"] == report.tests["weibull"].pvalue
    assert set(table.index[table["rejected"]]) == {"rayleigh", "pareto"}
    assert report.null_test.pvalue == gof_test(censored_fluid, null).pvalue
    assert "Not rejected does not mean true" in report.verdict
    assert "5.722271" in repr(report)
    assert "stops at the last failure" in repr(report)


def test_a_mixture_rejects_every_family(rng):
    x = np.append(rng.normal(10, 1, 50), rng.normal(100, 1, 50))
    report = analyze(x, families=["weibull", "lognormal"], n_resamples=199, rng=1)
    assert "rejects every family tested" in report.verdict


def test_families_that_cannot_be_fitted_for_one_cause_share_one_note():
    with pytest.warns(match="is 0 or 1"):
        report = analyze([0, *np.sqrt([2, 5, 17, 50])], n_resamples=99, rng=1)
    assert list(report.fits) == ["exponential"]
    (note,) = [note for note in report.notes if "time of 0" in note]
    assert "rayleigh, weibull, lognormal, loglogistic, gamma and pareto families" in note


def test_the_infinite_components_of_one_family_share_one_warning():
    with pytest.warns(WcrteWarning) as caught:
        analyze([1, 1, *np.geomspace(8, 90, 25)], families="pareto", n_resamples=99, rng=1)
    (warning,) = caught
    assert "pareto" in str(warning.message)


def test_a_warning_about_groups_is_given_once_and_names_them():
    tied = np.append(np.geomspace(1, 30, 14), np.geomspace(1, 30, 14)[5])
    with pytest.warns(TiesWarning, match="In the groups 'a' and 'c':") as caught:
        analyze({"a": tied, "b": tied[:-1], "c": tied}, families="gamma", n_resamples=99, rng=1)
    assert len(caught) == 1


def test_ties_are_mentioned_once():
    with pytest.warns(TiesWarning) as caught:
        analyze([1, 2, 3, 3, 5, 8, 9], families=["weibull", "gamma"], n_resamples=99, rng=1)
    assert len(caught) == 1


def test_huge_samples_are_tested_on_request_only(rng):
    report = analyze(rng.exponential(size=200_001), families="exponential", statistic="omnibus")
    assert report.verdict.startswith("No family was tested")
    assert "n_resamples" in repr(report)


def test_too_few_replicates_to_reject_are_refused(fluid):
    with pytest.raises(InputError, match="at least 19"):
        analyze(fluid, n_resamples=10)


def test_a_familys_name_is_not_taken_for_its_standard_member(fluid):
    with pytest.raises(InputError, match="whole exponential family"):
        analyze(fluid, null="exponential")


QUICK = {"families": ["weibull", "pareto"], "n_resamples": 99, "rng": 1}


def test_the_count_of_ties_is_the_same_for_every_family():
    with pytest.warns(TiesWarning):
        report = analyze([1, 2, 2, 3, 5, 8, 9, 14], statistic="ks", **QUICK)
    assert sum("has ties" in note for note in report.notes) == 1


@pytest.mark.parametrize("seed", [1, np.int64(1), np.random.SeedSequence(1)], ids=type)
def test_any_form_of_a_seed_gives_the_separate_test(fluid, seed):
    alone = gof_test(fluid, "weibull", statistic="auto", n_resamples=99, rng=1)
    report = analyze(fluid, **QUICK | {"rng": seed})
    assert np.array_equal(report.tests["weibull"].replicates, alone.replicates)


def test_threads_keep_their_own_notes():
    samples = [np.append(np.geomspace(1, 30, 14), tie) for tie in np.geomspace(1, 30, 14)[3:11]]
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(4) as pool:
        warnings.simplefilter("always")
        filters = list(warnings.filters)
        reports = list(pool.map(lambda x: analyze(x, **QUICK), samples))
        assert warnings.filters == filters
    assert len(caught) == len(samples)
    for x, report in zip(samples, reports, strict=True):
        (note,) = [note for note in report.notes if "has ties" in note]
        assert f"such as {x[-1]:g})" in note


def test_a_scheme_of_zeros_says_why_it_moves_the_estimate(fluid):
    assert any("i/(n+1)" in note for note in analyze(fluid, scheme=[0] * 19, **QUICK).notes)


@pytest.mark.filterwarnings("ignore::wcrte.WcrteWarning")
@pytest.mark.parametrize("statistic", ["auto", "omnibus"])
def test_ties_cannot_make_pareto_the_best(statistic):
    x = [1, 1, 1, 1, 1, 4, 13, 16, 18, 36, 58, 64, 79]  # DESIGN.md's table of input
    report = analyze(x, statistic=statistic, **QUICK | {"n_resamples": 999})
    assert report.families.set_index("family").loc["pareto", "rejected"]


def test_rounded_times_are_fitted_and_tested_as_rounded(rng):
    x = np.ceil(rng.exponential(8, 200))
    report = analyze(x, families="exponential", n_resamples=199, rng=1)
    geometric = -np.log1p(-1 / x.mean())
    assert report.fits["exponential"].params["rate"] == pytest.approx(geometric)
    assert not report.families["rejected"][0]
    assert any("rounded up in steps of 1" in note for note in report.notes)


def test_overlapping_intervals_have_fits_and_an_estimate_but_no_test():
    report = analyze(Sample.from_intervals([1, 2, 4, 6, 3], [3, 5, 7, 9, 4]), **QUICK)
    assert (list(report.fits), report.tests, len(report.estimates)) == (QUICK["families"], {}, 1)
    assert sum("overlap" in note for note in report.notes) == 1
    assert report.verdict.startswith("No family was tested")


def test_a_large_sample_shows_the_largest_gap(rng):
    x = rng.gamma(3, size=25_000)
    report = analyze(x, families="weibull", n_resamples=39, rng=1)
    gap = stats.kstest(x, report.fits["weibull"].distribution.cdf).statistic
    assert report.families["largest_gap"][0] == pytest.approx(gap)
    assert "too small to matter" in report.verdict
    assert "largest gap" in repr(report)


def test_a_group_with_too_few_failures_does_not_stop_the_others(fluid):
    timed = Plan(40, limit=1).sample("exponential", rng=1)
    groups = {
        "fluid": fluid,
        "timed": timed,
        "one": [4.0],
        "none": Sample.from_status([5, 6], [0, 0]),
    }
    report = analyze(groups, **QUICK)
    assert report.table["outcome"].tolist() == ["not rejected"] * 2 + ["too few failures"] * 2
    assert report.table["r"].tolist() == [19, timed.r, 1, 0]
    assert repr(report["timed"]) == repr(analyze(timed, **QUICK))
    assert "too few failures" in repr(report)


def test_counted_survivors_at_the_last_failure_are_not_expanded():
    times = np.arange(1.0, 201)
    counts = np.round(6e7 * np.diff(stats.weibull_min(2, scale=100).cdf(np.arange(201.0))))
    sample = Sample.from_status(
        [*times, 200], [1] * 200 + [0], counts=[*counts, 1_000_000], resolution=1, rounding="up"
    )
    report = analyze(sample, families=["weibull"], n_resamples=19, rng=1)
    assert report.fits["weibull"].params == pytest.approx({"shape": 2, "scale": 100}, rel=0.01)
    assert "weibull" in report.tests


def test_known_parameters_go_to_the_scipy_families_however_they_are_named():
    x = stats.invgauss(0.5).ppf(np.linspace(0.05, 0.95, 12))
    families = ["weibull", "scipy.stats.invgauss"]
    report = analyze(x, families=families, known_params={"loc": 0}, n_resamples=19, rng=1)
    assert report.fits["scipy.stats.invgauss"].known_params == {"loc": 0}
    assert "weibull" in report.fits


@pytest.mark.parametrize("function", [partial(analyze, **QUICK), compare_groups])
def test_a_dict_of_columns_is_not_taken_for_groups_in_silence(function):
    with pytest.warns(WcrteWarning) as caught:
        function({"time": [5.0, 8, 12, 17, 20, 23], "status": [1, 1, 1, 1, 0, 0]})
    assert any("'status' looks like a status" in str(one.message) for one in caught)


@pytest.mark.parametrize(("failures", "scant"), [(9, "weibull and gengamma"), (10, "gengamma")])
def test_the_verdict_names_the_families_whose_intervals_need_more_failures(failures, scant):
    x = stats.weibull_min(2).ppf((np.arange(failures) + 0.5) / failures)
    report = analyze(x, families=["exponential", "weibull", "gengamma"], n_resamples=99, rng=1)
    assert f"the intervals of {scant} can cover less often" in report.verdict
    assert "cover less often" not in " ".join(report.notes)
