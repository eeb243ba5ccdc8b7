"""Inputs on which features once disagreed, with their right values."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.relations.outcomes import assert_equal, numbers_of_test, outcome
from wcrte import Plan, Sample, WcrteWarning, analyze, fit, gof_test, power


def weibull_by_cells(lower, upper):
    """The shape and scale of a direct maximisation, for failures in (lower, upper]."""
    (lower, upper), counts = np.unique([lower, upper], axis=1, return_counts=True)

    def loss(logs):
        survival = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1])).sf
        return -counts @ np.log(survival(lower) - survival(upper))

    return np.exp(optimize.minimize(loss, [0, 2], method="Nelder-Mead", tol=1e-7).x)


def test_monthly_warranty_data_are_read_as_rounded_up():
    rng = np.random.default_rng(0)
    x, age = 40 * rng.weibull(1.5, 20000), rng.integers(1, 13, 20000)
    months, failed = np.ceil(np.minimum(x, age)), x <= age
    found = outcome(analyze, Sample.from_status(months, failed), n_resamples=199, rng=1)
    report = found.value
    row = report.families.set_index("family").loc["weibull"]
    assert not row["rejected"]
    direct = weibull_by_cells(months - failed, np.where(failed, months, np.inf))
    assert list(report.fits["weibull"].params.values()) == pytest.approx(direct, rel=1e-4)
    assert direct[0] == pytest.approx(1.47, abs=0.005)
    measure = row[["measure", "measure_low", "measure_high"]].tolist()
    assert measure == pytest.approx([671, 533, 861], abs=0.5)  # the truth is 574.5
    assert report.sample.censoring == "random"
    assert "removals" not in repr(report)


def test_the_fits_of_a_report_take_found_rounding_as_its_tests_do():
    times = np.ceil(np.random.default_rng(0).exponential(3, 200))
    report = outcome(analyze, times, n_resamples=99, rng=1).value
    assert report.families["family"][0] == "exponential"
    shape = report.fits["weibull"].params["shape"]
    assert shape == pytest.approx(weibull_by_cells(times - 1, times)[0], rel=1e-4)
    assert shape == pytest.approx(1.09, abs=0.005)


def test_a_zero_among_few_ties_is_taken_as_rounded():
    times = np.round(1000 * np.random.default_rng(1).weibull(0.5, 100))
    report = outcome(analyze, times, n_resamples=99, rng=1).value
    assert report.sample.resolution == 1
    assert len(report.fits) == 7
    assert report.fits["weibull"].params["shape"] == pytest.approx(0.5, abs=0.1)


def test_a_wide_window_does_not_move_another_statistic():
    times = [*np.linspace(0.3, 0.95, 9), 1]
    sample = Sample.from_status(times, [1] * 9 + [0], counts=[1] * 9 + [291])
    null = stats.weibull_min(2, scale=10)
    alone = gof_test(sample, null, statistic="ad", rng=1)
    listed = gof_test(sample, null, statistic=["ad", "entropy"], window=4, rng=1)["ad"]
    assert listed.pvalue == alone.pvalue == pytest.approx(0.0045, abs=0.003)


def test_a_wide_window_does_not_move_the_power_of_another_statistic():
    study = {"null": stats.weibull_min(2, scale=10), "n_resamples": 500, "rng": 1}
    study |= {"design": Plan(300, limit=1), "against": stats.weibull_min(2, scale=6)}
    alone = outcome(power, statistic="ad", **study).value
    listed = outcome(power, statistic=["ad", "entropy"], window=4, **study).value
    assert listed["power"][0] == alone["power"][0]


def test_each_window_in_a_grid_has_its_own_power():
    study = {"null": stats.expon(), "statistic": "entropy", "n_resamples": 4000, "rng": 1}
    study |= {"design": Plan(100, limit=0.3), "against": stats.weibull_min(2, scale=0.55)}
    table = outcome(power, window=[None, 10], **study).value
    both = table["power"].tolist()
    assert both == [outcome(power, window=one, **study).value["power"][0] for one in (None, 10)]
    # From 30,000 life tests; of 4,667 calls of `gof_test` with the wide window, 0.924 rejected.
    assert both == pytest.approx([0.891, 0.923], abs=3 * table["standard_error"].max())
    twenty_failures = stats.binom(100, study["against"].cdf(0.3)).sf(19)
    assert table["testable"].tolist() == pytest.approx([1, twenty_failures], abs=0.015)


def test_power_gives_the_share_of_life_tests_that_can_be_tested():
    truth, study = stats.weibull_min(8), {"null": "exponential", "statistic": "auto", "rng": 1}
    with pytest.warns(WcrteWarning):
        table = power(Plan(20, limit=0.5), truth, n_resamples=2000, **study)
    two_failures = stats.binom(20, truth.cdf(0.5)).sf(1)
    error = np.sqrt(two_failures / 2000)
    assert table["testable"][0] == pytest.approx(two_failures, abs=3 * error)


class HalfNormal(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * stats.norm.pdf(x)

    def _cdf(self, x):
        return 2 * stats.norm.cdf(x) - 1


@pytest.mark.parametrize("name", ["myhalf", "halfnorm"])
def test_a_distribution_without_shapes_is_fixed_whatever_its_name(name):
    times = 1.5 * stats.halfnorm.ppf((np.arange(40) + 0.5) / 40)
    with pytest.warns(WcrteWarning, match="known_params"):
        result = gof_test(times, HalfNormal(a=0, name=name), statistic="ks")
    assert result.fit is None
    assert result.pvalue == pytest.approx(stats.kstest(times, "halfnorm").pvalue, rel=1e-6)


def test_the_exponential_family_has_one_test_under_both_names(fluid):
    run = {"statistic": "auto", "n_resamples": 999, "rng": 1}
    named = gof_test(fluid, "exponential", **run)
    from_scipy = gof_test(fluid, stats.expon, known_params={"loc": 0}, **run)
    assert_equal(numbers_of_test(named), numbers_of_test(from_scipy), 1e-6)
    assert named.pvalue == pytest.approx(0.17, abs=0.04)


@pytest.mark.parametrize("status", [[1] * 6, [1, 0, 1, 1, 1, 1]], ids=["complete", "censored"])
def test_a_value_outside_the_support_of_a_reports_null_is_a_note(status):
    sample = Sample.from_status([1, 2.5, 3, 4.2, 7, 12], status)
    asked = {"families": "weibull", "null": stats.uniform(0, 10), "n_resamples": 99, "rng": 1}
    report = analyze(sample, **asked)
    assert report.null_test is None
    assert sum("outside the support" in note for note in report.notes) == 1
    assert "weibull" in report.tests


def test_a_fixed_null_shows_its_parameters_and_advises_auto(fluid):
    result = outcome(gof_test, fluid, stats.expon()).value
    assert "scale=1" in result.null_hypothesis.replace(" ", "")
    assert result.null_hypothesis in repr(result)
    assert "auto" in repr(result)


def test_a_distribution_that_was_fitted_to_the_data_is_warned_of(fluid):
    fitted = fit(fluid, "weibull").distribution
    with pytest.warns(WcrteWarning, match="fitted"):
        gof_test(fluid, fitted)
    other_data = fitted.ppf((np.arange(12) + 0.5) / 12)
    assert not outcome(gof_test, other_data, fitted).warnings
