"""The computations behind the page."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

import wcrte

SEVEN = ["A1.5", "A2", "B1.5", "B2", "B3", "C1.5", "C2"]
NINE = [*SEVEN, "A1.5-mirror", "A2-mirror"]
BETAS = {
    f"beta({a}, {b})": stats.beta(a, b) for a, b in [(2, 2), (0.5, 0.5), (2, 3), (3, 2), (0.7, 1)]
}
ORDERS = [0.25, 0.5, 1, 2, 3, 5, 10]
WINDOWED = ["vasicek", "ebrahimi", "modified"]
SHAPES = np.round(2 ** np.arange(-1.5, 2.01, 0.25), 3)
PLAIN_SCHEMES = ["10,0*9", "1*10", "0*9,10"]
REPLICATES = 50_000
CAP = 0.7


@dataclass(frozen=True)
class Results:
    estimators: pd.DataFrame
    censored_orders: pd.DataFrame
    searches: dict[str, pd.DataFrame]
    beta_map: pd.DataFrame
    tests: pd.DataFrame


def compute(pool: Executor) -> Results:
    estimators = wcrte.power(
        20,
        NINE,
        estimator=["empirical", "lstat", *WINDOWED],
        window=range(1, 10),
        alpha=ORDERS,
        executor=pool,
    )
    censored_orders = wcrte.power(PLAIN_SCHEMES, SEVEN, alpha=ORDERS, executor=pool)
    searches = {
        f"(20, 10), {name}": wcrte.search_schemes(20, 10, name, top=1, executor=pool)
        for name in ("A2", "B2", "C2")
    }
    for label, n, r, options in [
        ("mean of the seven", 20, 10, {}),
        ("worst of the seven", 20, 10, {"objective": "worst"}),
        (f"mean of the seven, duration at most {CAP}", 20, 10, {"max_duration": CAP}),
        ("mean of the seven (local search)", 50, 30, {}),
    ]:
        searches[f"({n}, {r}), {label}"] = wcrte.search_schemes(
            n, r, SEVEN, top=1, executor=pool, **options
        )
    grid = {f"{a} {b}": stats.beta(a, b) for a in SHAPES for b in SHAPES}
    beta_map = wcrte.power(
        20, grid, statistic=["wcrte", "omnibus"], n_resamples=5000, rng=1, executor=pool
    )
    beta_map[["a", "b"]] = beta_map["against"].str.split(expand=True).astype(float)
    against = {name: name for name in NINE} | BETAS
    run = {"n_resamples": REPLICATES, "rng": 1, "executor": pool}
    singles = wcrte.power(
        20, against, statistic=["wcrte", "ks", "cvm", "ad", "entropy"], alpha=[1, 2, 10], **run
    )
    tests = pd.concat([singles, wcrte.power(20, against, statistic="omnibus", **run)])
    return Results(estimators, censored_orders, searches, beta_map, tests)
