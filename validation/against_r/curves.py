"""Censored estimates and Turnbull's curve, against the survival package."""

from collections.abc import Iterator
from itertools import product

import numpy as np

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.session import Floats, call, version
from wcrte._samples.curves import survival_curve

_MEMBERS = list(product((0.7, 1, 2, 3.5), (0, 1, 1.5), ("residual", "past")))
# Alpha, weight, until and the value, each a sum over survfit's curve that was made separately.
_FAN_VALUES = [
    (2, 1, None, 5399412.63),
    (2, 1, 11500, 11166837.3),
    (1, 1, None, 5966152.55),
    (1, 0, None, 1077.88962),
]


def _right_censored() -> Iterator[tuple[Floats, Floats, Floats]]:
    hours, status = call("fan_data").T
    yield hours, status, np.ones(len(hours))
    rng = np.random.default_rng(1)
    for most, share in [(1, 0.7), (10**5, 0.5), (10**5, 1)]:
        times = np.round(rng.weibull(1.5, 40), 1) + 0.1
        yield times, rng.random(40) < share, rng.integers(1, most + 1, 40)


def _sums() -> Iterator[Floats]:
    for (times, status, counts), (alpha, weight, kind) in product(_right_censored(), _MEMBERS):
        sample = wcrte.Sample.from_status(times, status, counts=counts)
        options = {"weight": weight, "kind": kind, "estimator": "kaplan_meier"}
        for age, until in [(0, None), np.quantile(times, [0.2, 0.9])]:
            ours = wcrte.estimate(sample, alpha, age=age, until=until, **options)
            end = until or times[status == 1].max()
            theirs = call("survfit_sum", times, status, counts, alpha, weight, kind, age, end)
            yield np.array([ours.value, ours.standard_error]) / theirs - 1


def _fans() -> Iterator[float]:
    sample = wcrte.Sample.from_status(*call("fan_data").T)
    for alpha, weight, until, value in _FAN_VALUES:
        yield wcrte.estimate(sample, alpha, weight=weight, until=until).value / value - 1


def _likelihood_shortfalls() -> Iterator[float]:
    rng = np.random.default_rng(2)
    for rows in (8, 30, 100):
        lower = rng.integers(0, 12, rows) * 1.0
        upper = np.where(rng.random(rows) < 0.8, lower + rng.integers(1, 5, rows), np.inf)
        lower, counts = np.where(upper < np.inf, lower, lower + 1), rng.integers(1, 20, rows)
        ends = np.append(lower, np.minimum(upper, 99))
        ours = survival_curve(wcrte.Sample.from_intervals(lower, upper, counts=counts)).at(ends)
        theirs = call("turnbull_survival", lower, upper, counts, ends)
        mine, other = (s[:rows] - s[rows:] * (upper < np.inf) for s in (ours, theirs))
        yield max(np.average(np.log(other / mine), weights=counts), 0)


def _inspected_once() -> Iterator[Floats]:
    rng = np.random.default_rng(3)
    for n in (10, 200, 5000):
        visits = np.sort(rng.uniform(0, 2, n))
        failed = rng.weibull(1.5, n) <= visits
        ends = np.where(failed, 0, visits), np.where(failed, visits, np.inf)
        ours = survival_curve(wcrte.Sample.from_intervals(*ends)).at(visits)
        yield ours - call("isotonic_survival", failed)


def comparisons() -> list[Comparison]:
    survival = version("survival")
    return [
        compare(
            "Kaplan-Meier estimates and standard errors",
            "sums over `survfit` with weights",
            survival,
            _sums(),
            1e-9,  # R takes 1 - S by subtraction, with S within 1e-6 of 1
            "relative",
        ),
        compare("Estimates for the fans", "nine-digit values", survival, _fans(), 5e-9, "relative"),
        compare(
            "Turnbull's curve",
            "`survfit`",
            survival,
            _likelihood_shortfalls(),
            1e-10,
            "shortfall in mean log-likelihood",
        ),
        compare(
            "Turnbull's curve, one inspection", "`isoreg`", version("base"), _inspected_once(), 1e-9
        ),
    ]
