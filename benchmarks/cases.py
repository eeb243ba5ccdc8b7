"""The work that is timed. Each case is built at a scale of 1 or 10."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import wcrte
from benchmarks.measuring import Work

_RNG = np.random.default_rng(1)
_FLUID = wcrte.datasets.insulating_fluid().times


@dataclass(frozen=True)
class Case:
    """`speedup` is the least ratio of the baseline's time to ours that meets the target."""

    name: str
    grown: str
    ours: Callable[[int], Work]
    baseline_name: str
    baseline: Callable[[], Work]
    speedup: float
    megabytes: float = math.inf


def _scipy_monte_carlo() -> Work:
    u, c = _RNG.random(20), wcrte.weights(20)

    def statistic(sample: np.ndarray, axis: int) -> np.ndarray:
        return np.sort(sample, axis=axis) ** 2 @ c

    return partial(
        stats.monte_carlo_test, u, _RNG.random, statistic, vectorized=True, n_resamples=10**6
    )


def _refitting(family: str, scipy_family: Any, speedup: float) -> Case:
    return Case(
        f"{family.capitalize()} AD test, n = 19, 9,999 refits",
        "replicates",
        lambda scale: partial(
            wcrte.gof_test, _FLUID, family, statistic="ad", n_resamples=9999 * scale
        ),
        "`goodness_of_fit`",
        lambda: partial(stats.goodness_of_fit, scipy_family, _FLUID, known_params={"loc": 0}),
        speedup,
    )


CASES = [
    Case(
        "Exact p-value, n = 20",
        "n",
        lambda scale: partial(wcrte.uniformity_test, _RNG.random(20 * scale)),
        "`monte_carlo_test`, 10^6",
        _scipy_monte_carlo,
        20,
    ),
    _refitting("weibull", stats.weibull_min, 1000),
    _refitting("exponential", stats.expon, 5),
    _refitting("lognormal", stats.lognorm, 5),
    _refitting("gamma", stats.gamma, 5),
    Case(
        "Simulated null, n = 20, 10^6, two workers",
        "replicates",
        lambda scale: partial(
            wcrte.uniformity_test,
            _RNG.random(20),
            method="monte_carlo",
            n_resamples=10**6 * scale,
            workers=2,
        ),
        "`monte_carlo_test`, 10^6",
        _scipy_monte_carlo,
        2.5,
        megabytes=200,
    ),
    Case(
        "10^6 censored uniform samples, r = 10",
        "samples",
        lambda scale: partial(wcrte.Scheme("5,0*8,5").sample, "uniform", size=10**6 * scale),
        "as many exponentials",
        lambda: partial(_RNG.standard_exponential, (10**6, 10)),
        1 / 3,
    ),
    Case(
        "An estimate on 10^7 values (80 MB)",
        "values",
        lambda scale: partial(wcrte.estimate, _RNG.exponential(size=10**7 * scale)),
        "`np.sort`",
        lambda: partial(np.sort, _RNG.exponential(size=10**7)),
        1 / 3,
        megabytes=400,
    ),
]

SEARCHES = {
    "(20, 10): all 92,378 schemes, against A2": (20, 10, "A2"),
    "(20, 10): all schemes, mean of A2, B2 and C2": (20, 10, ["A2", "B2", "C2"]),
    "(50, 30): local search, against B2": (50, 30, "B2"),
}
