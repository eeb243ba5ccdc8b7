"""The size of every test, measured end to end: `python -m validation.calibration`."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import wcrte
from validation.report import markdown_table, publish

LEVEL = 0.05
RESAMPLES = 199  # a multiple of 2 / LEVEL, less one, so that the level can be met exactly
TRIALS = 2000
RISK = 0.01  # of a false alarm, over all cells together
STATISTICS = ["wcrte", "ks", "cvm", "ad", "entropy", "omnibus"]
DESIGNS = {
    10: ["0*10", "0*5,4", "4,0*5", "1*5"],
    50: ["0*50", "0*29,20", "20,0*29", "1*25"],
}
# For each row: the true distribution, and the family that is fitted, if any.
NULLS = {
    "fixed": (stats.gamma(2), None),
    "exponential": (stats.expon(scale=30), "exponential"),
    "rayleigh": (stats.rayleigh(scale=0.02), "rayleigh"),
    "weibull": (stats.weibull_min(2.5, scale=400), "weibull"),
    "lognormal": (stats.lognorm(1.7, scale=5), "lognormal"),
    "loglogistic": (stats.fisk(0.8, scale=9), "loglogistic"),
    "pareto": (stats.pareto(3, scale=7), "pareto"),
    "gamma, shape 0.5": (stats.gamma(0.5), "gamma"),
    "gamma, shape 4": (stats.gamma(4, scale=10), "gamma"),
}


def sizes(null: str, removals: str, trials: int, seed: int) -> dict[str, float]:
    """Rejection rates on SciPy's complete samples, censored by running the life test."""
    rng, scheme = np.random.default_rng(seed), wcrte.Scheme(removals)
    truth, family = NULLS[null]
    options: dict[str, Any] = {"scheme": scheme if scheme.n > scheme.r else None, "rng": rng}
    rejected = np.zeros(len(STATISTICS))
    for x in scheme.censor(truth.rvs((trials, scheme.n), random_state=rng), rng=rng):
        results = wcrte.gof_test(
            x, family or truth, statistic=STATISTICS, n_resamples=RESAMPLES, **options
        )
        rejected += [results[name].pvalue <= LEVEL for name in STATISTICS]
    return dict(zip(STATISTICS, rejected / trials, strict=True))


def allowed_range(trials: int, cells: int) -> tuple[float, float]:
    low, high = stats.binom.interval(1 - RISK / cells, trials, LEVEL)
    return low / trials, high / trials


def _outside(table: pd.DataFrame, low: float, high: float) -> list[tuple[Any, float]]:
    return [(key, size) for key, size in table.stack().items() if not low <= size <= high]


def _describe(key: tuple[Any, ...]) -> str:
    null, n, *scheme, statistic = key
    return f"{statistic} for {null} " + (f"under `{scheme[0]}`" if scheme else f"at n = {n}")


def main() -> int:
    cases = [(null, n, text) for null, n in product(NULLS, DESIGNS) for text in DESIGNS[n]]
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(sizes, null, text, TRIALS, i) for i, (null, _, text) in enumerate(cases)
        ]
        table = pd.DataFrame([job.result() for job in jobs], pd.MultiIndex.from_tuples(cases))
    pooled = table.groupby(level=[0, 1], sort=False)
    means, least, most = pooled.mean(), pooled.min().min(axis=1), pooled.max().max(axis=1)
    cell, row = allowed_range(TRIALS, table.size), allowed_range(4 * TRIALS, means.size)
    outside = _outside(table, *cell) + _outside(means, *row)
    rows = [
        [*key, *(f"{size:.3f}" for size in means.loc[key]), f"{least[key]:.3f} to {most[key]:.3f}"]
        for key in means.index
    ]
    summary = (
        f"Each entry pools four designs of {TRIALS:,} samples. Monte Carlo error allows "
        f"{row[0]:.3f} to {row[1]:.3f} for an entry and {cell[0]:.3f} to {cell[1]:.3f} for each of "
        f"the {table.size} single cells. Outside those ranges: "
        f"{'; '.join(f'{_describe(key)} ({size:.3f})' for key, size in outside) or 'none'}."
    )
    text = markdown_table(["Null", "n", *STATISTICS, "Single cells"], rows)
    publish("validation.md", "calibration", f"{text}\n\n{summary}")
    # A parametric bootstrap is not exact: gamma may fall short, but must not reject too often.
    return int(any(size > LEVEL or not key[0].startswith("gamma") for key, size in outside))


if __name__ == "__main__":
    sys.exit(main())
