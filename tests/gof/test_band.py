import pytest
from scipy import stats

from wcrte import Plan
from wcrte._fitting.models import as_model
from wcrte._gof.band import probability_plot

MODEL = stats.weibull_min(2, scale=10)
PLAN = Plan(30, censoring_times=stats.uniform(0, 18))


def band(sample, null, level, seed):
    return probability_plot(sample, as_model(null, "distribution"), level, seed).table


def test_the_band_does_not_follow_data_that_have_too_many_failures():
    table = band(PLAN.sample(MODEL, rng=1), stats.weibull_min(2, scale=30), 0.95, 1)
    assert (table["low"] < table["expected"]).all()
    assert (table["expected"] < table["high"]).all()
    assert (table["observed"] < table["low"]).mean() > 0.5


def test_the_band_holds_whole_samples_as_often_as_stated_under_random_censoring():
    tables = [band(PLAN.sample(MODEL, rng=seed), MODEL, 0.5, seed) for seed in range(60)]
    held = sum(table["observed"].between(table["low"], table["high"]).all() for table in tables)
    assert held / 60 == pytest.approx(0.5, abs=3 * (0.25 / 60) ** 0.5)
