"""Rounding that nobody states: when it is found, which way, and what a report says of it."""

import pickle
import re

import numpy as np
import pytest
from scipy import optimize, stats

from wcrte import Sample, analyze, fit, gof_test
from wcrte._distributions.continuous import Continuous
from wcrte._gof.unstated_rounding import find_rounding
from wcrte._samples.sample import recorded_rows

WAYS = {"up": np.ceil, "nearest": np.round, "down": np.floor}
QUICK = {"families": "weibull", "n_resamples": 39, "rng": 1}


def records(way, truth, ages, rng):
    x = truth.rvs(len(ages), random_state=rng)
    return Sample.from_status(WAYS[way](np.minimum(x, ages)), x <= ages)


@pytest.mark.parametrize("way", WAYS)
def test_the_direction_is_found_when_a_test_ends_at_a_fixed_time(way, rng):
    sample = records(way, stats.weibull_min(1.5, scale=12), np.full(5000, 10), rng)
    report = analyze(sample, **QUICK)
    assert (report.sample.resolution, report.sample.rounding) == (1, way)
    assert report.sample.censoring == "type_i"
    assert recorded_rows(report.sample) == recorded_rows(sample)


@pytest.mark.parametrize("way", ["up", "down"])
def test_ages_that_were_rounded_like_the_failures_are_put_mid_cell(way, rng):
    truth = stats.weibull_min(1.5, scale=40)
    report = analyze(records(way, truth, rng.uniform(0, 12, 200_000), rng), **QUICK)
    assert any("middles of their cells" in note for note in report.notes)
    low, high = report.fits["weibull"].quantile_interval(0.1, 0.999)
    assert low < truth.ppf(0.1) < high


def test_the_likelihood_that_ranks_interpretations_is_that_of_times_and_status():
    times, status, counts = [1, 1, 2, 2, 3, 3], [1, 0, 1, 0, 1, 0], [4, 9, 6, 7, 2, 8]
    truth = stats.weibull_min(2, scale=3)
    interpretations = find_rounding(Sample.from_status(times, status, counts=counts)).under(
        Continuous(truth)
    )
    (nearest,) = [one for one in interpretations if one.words == "rounded to the nearest 1"]

    def literal(logits):
        ages = np.arange(1.0, 5)  # the last stands for any later age
        chances = np.exp(logits) / np.exp(logits).sum()
        failing = [
            chances @ (truth.cdf(np.minimum(k + 0.5, ages)) - truth.cdf(np.minimum(k - 0.5, ages)))
            for k in (1, 2, 3)
        ]
        leaving = chances[:3] * truth.sf(ages[:3])
        return -(np.log(failing) @ counts[::2] + np.log(leaving) @ counts[1::2])

    best = optimize.minimize(literal, np.zeros(4), method="BFGS", options={"gtol": 1e-8})
    assert nearest.loglik == pytest.approx(-best.fun, abs=1e-4)


def test_few_failures_among_monthly_cohorts_are_rounded_although_none_are_tied():
    months = np.arange(1, 13)
    sample = Sample.from_status(
        [3, 6, 9, 12, *months], [1] * 4 + [0] * 12, counts=[1] * 4 + [8] * 12
    )
    assert analyze(sample, **QUICK).sample.resolution == 1


def test_exact_times_among_cohorts_are_left_as_they_are():
    times = [463.3, 661, 844.3, 1437.8, 1554.8, 2000, 4000]
    sample = Sample.from_status(times, [1] * 5 + [0] * 2, counts=[1] * 5 + [60, 60])
    assert analyze(sample, **QUICK).sample is sample


def test_a_direction_that_matters_and_cannot_be_seen_is_told_with_its_numbers():
    x = np.round(stats.weibull_min(3, scale=8).ppf((np.arange(150) + 0.5) / 150))
    report = analyze(x, **QUICK)
    (note,) = [note for note in report.notes if "it matters" in note]
    told = [float(life) for life in re.findall(r"B10 life (\S+)", note)]
    stated = [fit(Sample(x, resolution=1, rounding=way), "weibull").quantile(0.1) for way in WAYS]
    assert sorted(told) == pytest.approx(stated, rel=1e-3)


def test_a_direction_that_cannot_matter_gets_no_note():
    x = np.round(stats.weibull_min(3, scale=200).ppf((np.arange(100) + 0.5) / 100))
    report = analyze(np.append(x, x[40:60]), **QUICK)
    assert (report.sample.resolution, len(report.notes)) == (1, 1)


def test_the_sample_of_a_report_is_tested_as_the_report_tested_it_even_after_pickling(rng):
    report = analyze(np.round(8 * rng.weibull(2, 150)).clip(1), **QUICK)
    sample = pickle.loads(pickle.dumps(report.sample))
    again = gof_test(sample, "weibull", statistic="auto", n_resamples=39, rng=1)
    assert again.pvalue == report.tests["weibull"].pvalue
    assert "two roundings" in again.notes[-1]
