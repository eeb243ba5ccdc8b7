"""Seeded data, and our work on them. The released commit runs some of this too."""

from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

import wcrte
from benchmarks.measuring import Work

REPLICATES = 9999
_AGES = np.arange(1.0, 121)
_FLEET_FAILURES = 700
_FLEET_SHAPE = 1.5


def uniforms(n: int) -> np.ndarray:
    return np.random.default_rng(1).random(n)


def exponentials(n: int) -> np.ndarray:
    return np.random.default_rng(1).standard_exponential(n)


def lifetimes(n: int, shape: float = 1.5, scale: float = 100) -> np.ndarray:
    return scale * np.random.default_rng(1).weibull(shape, n)


def randomly_censored(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and statuses, with uniform censoring times that cut short a third of the units."""
    x, fractions = lifetimes(n), np.random.default_rng(2).random(n)
    limits = fractions * np.quantile(x / fractions, 2 / 3)
    return np.minimum(x, limits), x <= limits


def family_test(x: Any, family: str, statistic: str, n_resamples: int = REPLICATES) -> Work:
    return partial(wcrte.gof_test, x, family, statistic=statistic, n_resamples=n_resamples, rng=1)


def exact_pvalue(n: int) -> Work:
    return partial(wcrte.uniformity_test, uniforms(n), method="exact")


def analysis(n: int) -> Work:
    x = lifetimes(n)

    def work() -> None:
        if wcrte.analyze(x, rng=1).families["pvalue"].isna().all():
            raise RuntimeError(f"analyze tested no family on {n:,} lifetimes.")

    return work


def censored_gamma_test(r: int) -> Work:
    scheme = wcrte.Scheme(f"1*{r}")
    times = scheme.sample(wcrte.distribution("gamma", shape=2, rate=1), rng=1)
    return family_test(wcrte.Sample(times, scheme), "gamma", "ad")


def fleet_test(units: int) -> Work:
    """Equal groups aged 1 to 120. The Weibull scale is that at which 700 failures are expected."""
    rng, size = np.random.default_rng(1), units // len(_AGES)

    def chances(log_scale: float) -> np.ndarray:
        return -np.expm1(-((_AGES / np.exp(log_scale)) ** _FLEET_SHAPE))

    log_scale = optimize.brentq(lambda s: size * chances(s).sum() - _FLEET_FAILURES, 0, 30)
    cdf = chances(log_scale)
    failed = rng.multinomial(_FLEET_FAILURES, cdf / cdf.sum())
    hazards = -np.log1p(-np.repeat(cdf, failed) * rng.random(_FLEET_FAILURES))
    sample = wcrte.Sample.from_status(
        np.append(np.exp(log_scale) * hazards ** (1 / _FLEET_SHAPE), _AGES),
        np.repeat([1, 0], [_FLEET_FAILURES, len(_AGES)]),
        counts=np.append(np.ones(_FLEET_FAILURES), size - failed),
    )
    return family_test(sample, "weibull", "auto")


def rounded_test(n: int) -> Work:
    """A million of these lifetimes reach about 100. Counting their ties is part of the work."""
    x = np.ceil(lifetimes(n, shape=2, scale=28))
    return lambda: family_test(wcrte.Sample(x, resolution=1, rounding="up"), "weibull", "auto")()
