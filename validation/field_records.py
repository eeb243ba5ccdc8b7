"""From field records to the verdict, with nothing stated: `python -m validation.field_records`.

Units are simulated one by one, and written as a file of rounded times with a status. `analyze` is
told neither the rounding nor the censoring.
"""

import io
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy import integrate, stats

import wcrte
from validation.report import markdown_table, publish

LEVEL, REPORTS, TRIALS = 0.05, 150, 400
RESAMPLES = 39  # a multiple of 2 / LEVEL, less one, so that the level can be met exactly
HIGHEST_SIZE, LOWEST_COVERAGE = 0.065, 0.92
NEAR, ROUNDS = 0.01, 3  # a design that comes so near a limit is run so many times in all
DIRECTIONS = {"up": np.ceil, "nearest": np.round, "down": np.floor}
SIZES = (100, 1000, 20_000)


@dataclass(frozen=True)
class Fleet:
    """`ages` gives the age at which each of n units would be last seen."""

    family: str
    truth: Any
    ages: Callable[[np.random.Generator, int], np.ndarray]


_WARRANTY = stats.weibull_min(1.5, scale=40)
FLEETS = {
    "Monthly cohorts": Fleet("weibull", _WARRANTY, lambda rng, n: rng.integers(1, 13, n)),
    "Sold daily, kept in months": Fleet("weibull", _WARRANTY, lambda rng, n: rng.uniform(0, 12, n)),
    "Weekly cohorts": Fleet(
        "lognormal", stats.lognorm(0.8, scale=60), lambda rng, n: rng.integers(1, 53, n)
    ),
    "A fixed end": Fleet(
        "weibull", stats.weibull_min(1.5, scale=12), lambda rng, n: np.full(n, 10)
    ),
    "Random losses": Fleet(
        "weibull", stats.weibull_min(1.5, scale=8), lambda rng, n: rng.uniform(0, 20, n)
    ),
    "No censoring": Fleet("weibull", stats.weibull_min(3, scale=8), lambda rng, n: np.full(n, 99)),
}
DESIGNS = list(product(FLEETS, DIRECTIONS, SIZES))


@cache
def true_values(fleet: str) -> tuple[float, float]:
    """The B10 life, and the WCRTE of order 2 by quadrature."""
    truth = FLEETS[fleet].truth
    measure = integrate.quad(lambda x: x * truth.sf(x) * truth.cdf(x), 0, np.inf, limit=200)[0]
    return truth.ppf(0.1), measure


def records(fleet: str, direction: str, n: int, rng: np.random.Generator) -> str:
    lifetimes, ages = FLEETS[fleet].truth.rvs(n, random_state=rng), FLEETS[fleet].ages(rng, n)
    times = DIRECTIONS[direction](np.minimum(lifetimes, ages)).astype(int)
    rows, counts = np.unique(2 * times + (lifetimes <= ages), return_counts=True)
    lines = (f"{row // 2},{row % 2},{count}" for row, count in zip(rows, counts, strict=True))
    return "\n".join(["time,status,count", *lines])


def read(text: str) -> wcrte.Sample:
    return wcrte.read_sample(io.StringIO(text))


def outcome(fleet: str, text: str, rng: np.random.Generator) -> list[float]:
    """Whether the true family is rejected, and the B10 life and the measure are covered."""
    name = FLEETS[fleet].family
    report = wcrte.analyze(read(text), families=name, n_resamples=RESAMPLES, rng=rng)
    if name not in report.fits:
        return [np.nan] * 3
    row, (life, measure) = report.families.iloc[0], true_values(fleet)
    low, high = report.fits[name].quantile_interval(0.1)
    rejected = report.tests[name].pvalue <= LEVEL if name in report.tests else np.nan
    return [rejected, low <= life <= high, row["measure_low"] <= measure <= row["measure_high"]]


def rejection(fleet: str, text: str, rng: np.random.Generator) -> float:
    """By the report's test alone, which takes a fifth of the time."""
    options = {"statistic": "auto", "n_resamples": RESAMPLES, "rng": rng}
    try:
        return wcrte.gof_test(read(text), FLEETS[fleet].family, **options).pvalue <= LEVEL
    except (wcrte.InputError, wcrte.FitError):
        return np.nan


def rates(design: tuple[str, str, int], reports: int, trials: int, seed: int) -> np.ndarray:
    """Among the fleets that could be tested, or fitted; and last, the share that were tested."""
    rng, fleet = np.random.default_rng(seed), design[0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcrte.WcrteWarning)
        found = np.array([outcome(fleet, records(*design, rng), rng) for _ in range(reports)])
        more = [rejection(fleet, records(*design, rng), rng) for _ in range(trials - reports)]
    rejected = np.append(found[:, 0], more)
    coverage = np.nanmean(found[:, 1:], axis=0)
    return np.array([np.nanmean(rejected), *coverage, np.mean(~np.isnan(rejected))])


def misses(found: np.ndarray, margin: float = 0) -> bool:
    size, *coverages, _ = found
    return bool(size > HIGHEST_SIZE - margin or min(coverages) < LOWEST_COVERAGE + margin)


def measured(design: tuple[str, str, int]) -> tuple[np.ndarray, bool]:
    """With whether it was near a limit, where the noise of one round could decide."""
    seeds = range(DESIGNS.index(design), ROUNDS * len(DESIGNS), len(DESIGNS))
    found = [rates(design, REPORTS, TRIALS, seeds[0])]
    if is_near := misses(found[0], NEAR):
        found += [rates(design, REPORTS, TRIALS, seed) for seed in seeds[1:]]
    return np.mean(found, axis=0), is_near


def report(found: dict[tuple[str, str, int], tuple[np.ndarray, bool]]) -> int:
    def cell(design: tuple[str, str, int], column: int) -> str:
        shares, is_near = found[design]
        return f"{shares[column]:.3f}" + "†" * is_near

    rows = [
        [*pair, *(" / ".join(cell((*pair, n), column) for n in SIZES) for column in range(3))]
        for pair in product(FLEETS, DIRECTIONS)
    ]
    header = ["Records", "Rounded", "Size", "Coverage of the B10 life", "Coverage of the measure"]
    spread = (LEVEL * (1 - LEVEL)) ** 0.5
    untested = 1 - min(shares[-1] for shares, _ in found.values())
    method = (
        f"Each cell has fleets of {' / '.join(f'{n:,}' for n in SIZES)} units. A coverage is from "
        f"{REPORTS} reports, with a standard error of about {spread / REPORTS**0.5:.2f}. A size is "
        f"from {TRIALS} fleets, the rest of them given the report's test alone, with one of "
        f"{spread / TRIALS**0.5:.2f}. Where those gave a size above {HIGHEST_SIZE - NEAR:g} or a "
        f"coverage below {LOWEST_COVERAGE + NEAR:g}, the figures (†) are from {ROUNDS} times as "
        f"many, the first included. Fleets with too few failures to be tested, at most "
        f"{untested:.0%} of a design's, are left out."
    )
    publish("validation.md", "field-records", f"{markdown_table(header, rows)}\n\n{method}")
    missed = [design for design, (shares, _) in found.items() if misses(shares)]
    for design in missed:
        print(f"Size above {HIGHEST_SIZE}, or coverage below {LOWEST_COVERAGE}: {design}")
    return int(bool(missed))


def main() -> int:
    with ProcessPoolExecutor() as pool:
        return report(dict(zip(DESIGNS, pool.map(measured, DESIGNS), strict=True)))


if __name__ == "__main__":
    sys.exit(main())
