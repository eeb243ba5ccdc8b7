"""The rows: our work at a scale of 1 or 10, its baseline and its target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import wcrte
from benchmarks import baselines, workloads
from benchmarks.baselines import Baseline, timed
from benchmarks.measuring import Work
from benchmarks.workloads import REPLICATES, family_test, lifetimes, uniforms

_FLUID = wcrte.datasets.insulating_fluid().times


@dataclass(frozen=True)
class Case:
    """`speedup` is the least ratio of the baseline's time to ours that meets the target.

    `seconds` and `megabytes` are the most that it allows. Our time is divided by `per`.
    """

    name: str
    grown: str
    ours: Callable[[int], Work]
    baseline: Baseline
    speedup: float = 0
    seconds: float = math.inf
    megabytes: float = math.inf
    per: int = 1


def _against_release(name: str, grown: str, workload: Callable[[int], Work], size: int) -> Case:
    baseline = baselines.released(workload, size)
    return Case(name, grown, lambda scale: workload(size * scale), baseline, 4)


def _refitting(family: str, theirs: Any, speedup: float, replicates: int = REPLICATES) -> Case:
    return Case(
        f"{family.capitalize()} AD test, n = 19, 9,999 refits",
        "replicates",
        lambda scale: family_test(_FLUID, family, "ad", REPLICATES * scale),
        baselines.scipy_refits(theirs, _FLUID, replicates),
        speedup,
    )


def _scipy_family(title: str, model: Any, speedup: float, replicates: int) -> Case:
    def data(scale: int) -> np.ndarray:
        return model.rvs(30 * scale, random_state=np.random.default_rng(1))

    return Case(
        f"{title} AD test, n = 30, 9,999 refits",
        "n",
        lambda scale: family_test(data(scale), model.dist.name, "ad"),
        baselines.scipy_refits(model.dist, data(1), replicates),
        speedup,
    )


def _kaplan_meier(family: str, theirs: str, speedup: float) -> Case:
    def ours(scale: int) -> Work:
        sample = wcrte.Sample.from_status(*workloads.randomly_censored(300 * scale))
        return family_test(sample, family, "km_ad")

    return Case(
        f"{family.capitalize()} `km_ad` test, n = 300, a third censored, each of 9,999 replicates",
        "n",
        ours,
        baselines.surpyval_replicate(theirs, *workloads.randomly_censored(300)),
        speedup,
        per=REPLICATES,
    )


CASES = [
    _against_release("`analyze`, 30 values", "values", workloads.analysis, 30),
    Case(
        "`analyze`, 10^6 distinct lifetimes",
        "values",
        lambda scale: workloads.analysis(10**6 * scale),
        timed(
            "one `weibull_min.fit`",
            lambda: partial(stats.weibull_min.fit, lifetimes(10**6), floc=0),
        ),
        seconds=60,
    ),
    Case(
        "Exact p-value, n = 20",
        "n",
        lambda scale: workloads.exact_pvalue(20 * scale),
        baselines.scipy_monte_carlo(),
        50,
    ),
    _against_release("Exact p-value, n = 450", "n", workloads.exact_pvalue, 450),
    _against_release("Exact p-value, n = 2,000", "n", workloads.exact_pvalue, 2000),
    _refitting("weibull", stats.weibull_min, 1000, replicates=299),
    _refitting("exponential", stats.expon, 5),
    _refitting("lognormal", stats.lognorm, 5),
    _refitting("gamma", stats.gamma, 5),
    _against_release("Gamma AD test under `1*140`", "failures", workloads.censored_gamma_test, 140),
    _scipy_family("Inverse Gaussian", stats.invgauss(0.5, scale=200), 1, REPLICATES),
    _scipy_family("Generalised gamma", stats.gengamma(2, 1.5, scale=100), 20, 49),
    _kaplan_meier("weibull", "Weibull", 300),
    _kaplan_meier("lognormal", "LogNormal", 100),
    _kaplan_meier("gamma", "Gamma", 50),
    Case(
        "Weibull `auto` test of a fleet: 12 million units, 120 ages, 700 failures",
        "units",
        lambda scale: workloads.fleet_test(12_000_000 * scale),
        timed("12,000 units", partial(workloads.fleet_test, 12_000)),
        1 / 2,
        megabytes=300,
    ),
    Case(
        "Weibull `auto` test of 10^6 lifetimes rounded to 100 values",
        "lifetimes",
        lambda scale: workloads.rounded_test(10**6 * scale),
        timed("10^3 lifetimes", partial(workloads.rounded_test, 10**3)),
        1 / 3,
    ),
    Case(
        "Simulated null, n = 20, 10^6, two workers",
        "replicates",
        lambda scale: partial(
            wcrte.uniformity_test,
            uniforms(20),
            method="monte_carlo",
            n_resamples=10**6 * scale,
            workers=2,
        ),
        baselines.scipy_monte_carlo(),
        2.5,
        megabytes=200,
    ),
    Case(
        "10^6 censored uniform samples, r = 10",
        "samples",
        lambda scale: partial(wcrte.Scheme("5,0*8,5").sample, "uniform", size=10**6 * scale),
        timed(
            "as many exponentials",
            lambda: partial(np.random.default_rng(1).standard_exponential, (10**6, 10)),
        ),
        1 / 3,
    ),
    Case(
        "An estimate on 10^7 values (80 MB)",
        "values",
        lambda scale: partial(wcrte.estimate, workloads.exponentials(10**7 * scale)),
        timed("`np.sort`", lambda: partial(np.sort, workloads.exponentials(10**7))),
        1 / 3,
        megabytes=400,
    ),
]

SEARCHES = {
    "(20, 10): all 92,378 schemes, against A2": (20, 10, "A2"),
    "(20, 10): all schemes, mean of A2, B2 and C2": (20, 10, ["A2", "B2", "C2"]),
    "(50, 30): local search, against B2": (50, 30, "B2"),
}
