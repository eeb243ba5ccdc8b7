"""How often the 95% intervals of a fit cover: `python -m validation.fit_coverage`."""

import math
import sys
from typing import NamedTuple

import numpy as np

import wcrte
from validation.report import markdown_table, publish

TRUTHS = {
    "exponential": {"rate": 1},
    "weibull": {"shape": 1.5, "scale": 1},
    "lognormal": {"meanlog": 0, "sdlog": 0.8},
    "gamma": {"shape": 2, "rate": 1},
    "pareto": {"shape": 4, "scale": 1},
    "gompertz": {"shape": 1, "rate": 0.1},
}
COLUMNS = ("Worst parameter", "B10 life", "Survival at the median", "WCRTE")
ENOUGH_FAILURES = 30  # from here on, the study fails if an interval covers too seldom
LEAST_COVERAGE = 0.93


class Case(NamedTuple):
    """`failing` is the share of units that fail before they are censored."""

    family: str
    design: str
    n: int
    failing: float = 1
    trials: int = 300


CASES = [
    Case("exponential", "complete", 10, trials=500),
    Case("weibull", "complete", 5, trials=500),
    Case("weibull", "complete", 10, trials=500),
    Case("weibull", "random", 60, 0.6),
    Case("weibull", "type-I", 1000, 0.008),
    Case("weibull", "inspected", 100, 0.9),
    Case("pareto", "complete", 30),
    Case("lognormal", "type-I", 60, 0.6),
    Case("gamma", "complete", 30),
    Case("gompertz", "complete", 60, trials=200),
]


def drawn(case: Case, rng: np.random.Generator) -> wcrte.Sample:
    model = wcrte.distribution(case.family, **TRUTHS[case.family])
    x, end = model.ppf(rng.random(case.n)), model.ppf(case.failing)
    if case.design == "inspected":
        edges = np.append(np.linspace(0, end, 6), np.inf)
        cells = np.searchsorted(edges, x)
        return wcrte.Sample.from_intervals(edges[cells - 1], edges[cells])
    if case.design == "random":
        # Censoring with a proportional hazard lets the stated share fail.
        end = model.isf(rng.random(case.n) ** (case.failing / (1 - case.failing)))
    return wcrte.Sample.from_status(np.minimum(x, end), x <= end)


def coverage(case: Case, seed: int) -> tuple[dict[str, float], int]:
    """The coverage in each column, and the number of samples that had a fit."""
    rng, params = np.random.default_rng(seed), TRUTHS[case.family]
    model = wcrte.distribution(case.family, **params)
    b10, median = model.ppf([0.1, 0.5])
    targets, hits = [*params.values(), b10, 0.5, wcrte.measure(model)], []
    for _ in range(case.trials):
        try:
            fit = wcrte.fit(drawn(case, rng), case.family)
        except wcrte.FitError:
            continue
        intervals = [
            *fit.params_interval().values(),
            fit.quantile_interval(0.1),
            fit.survival_interval(median),
            fit.measure_interval(),
        ]
        pairs = zip(intervals, targets, strict=True)
        hits.append([low <= target <= high for (low, high), target in pairs])
    shares = np.mean(hits, axis=0)
    return dict(zip(COLUMNS, [shares[:-3].min(), *shares[-3:]], strict=True)), len(hits)


def main() -> int:
    rows, is_short = [], False
    for seed, case in enumerate(CASES):
        found, fitted = coverage(case, seed)
        failures = round(case.n * case.failing)
        shares = (f"{share:.3f}" for share in found.values())
        rows.append([case.family, case.design, f"{case.n:,}", failures, f"{fitted:,}", *shares])
        print(*rows[-1], file=sys.stderr, flush=True)
        floor = LEAST_COVERAGE - 3 * math.sqrt(0.93 * 0.07 / fitted)
        is_short |= failures >= ENOUGH_FAILURES and min(found.values()) < floor
    header = ["Family", "Design", "Units", "Failures", "Samples fitted", *COLUMNS]
    publish("fitting.md", "coverage", markdown_table(header, rows))
    return int(is_short)


if __name__ == "__main__":
    sys.exit(main())
