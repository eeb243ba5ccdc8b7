import numpy as np
import pytest
from scipy import stats

from wcrte import InputError, TiesWarning, analyze, fit, gof_test
from wcrte._analysis import analysis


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


def test_a_family_that_cannot_be_fitted_is_named():
    with pytest.warns(match="is 0 or 1"):
        report = analyze([0, 1, 2, 4, 7], n_resamples=99, rng=1)
    assert list(report.fits) == ["exponential"]
    assert sum("time of 0" in note for note in report.notes) == 6


def test_ties_are_mentioned_once():
    with pytest.warns(TiesWarning) as caught:
        analyze([1, 2, 3, 3, 5, 8, 9], families=["weibull", "gamma"], n_resamples=99, rng=1)
    assert len(caught) == 1


def test_huge_samples_are_tested_on_request_only(fluid, monkeypatch):
    monkeypatch.setattr(analysis, "_LARGEST_TESTED", 10)
    report = analyze(fluid, families="weibull")
    assert report.verdict.startswith("No family was tested")
    assert "n_resamples" in repr(report)


def test_too_few_replicates_to_reject_are_refused(fluid):
    with pytest.raises(InputError, match="at least 19"):
        analyze(fluid, n_resamples=10)


def test_a_familys_name_is_not_taken_for_its_standard_member(fluid):
    with pytest.raises(InputError, match="whole exponential family"):
        analyze(fluid, null="exponential")
