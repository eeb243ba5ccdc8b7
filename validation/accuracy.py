"""The error of the computed null distributions: `python -m validation.accuracy`.

Name some of the tables (exact, members, approximation) to make only those.

The reference shares nothing with the engine. It integrates the last failure out in closed form and
the others by randomised Sobol points, whose spread gives its own error.
"""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import qmc

import wcrte
from validation.report import markdown_table, publish

LEVELS = np.array([1e-3, 0.025, 0.2, 0.5, 0.8, 0.975, 0.999])
SCRAMBLES = 8
RANGES = {(2, 4): 60, (5, 8): 100, (9, 40): 100, (41, 500): 40}  # failures: random cases
MEMBER_RANGES = {(2, 4): 8, (5, 8): 8, (9, 40): 16, (41, 500): 8}
LARGE = [2500, 10_000, "0*2499,5000", "1*2500", "3*2500", "0*1250,7500,0*1249"]
APPROXIMATED = {
    "empirical, α = 2": {},  # noqa: RUF001
    "lstat, α = 0.3": {"estimator": "lstat", "alpha": 0.3},  # noqa: RUF001
    "past, α = 0.5, weight 0.5": {"kind": "past", "alpha": 0.5, "weight": 0.5},  # noqa: RUF001
}


def random_case(rng: np.random.Generator, fewest: int, most: int) -> tuple[Any, dict[str, Any]]:
    r = int(rng.integers(fewest, most + 1))
    removals = np.zeros(r, dtype=int)
    places = rng.choice([0, r - 2, r - 1, *rng.integers(r, size=2)], size=rng.integers(4))
    removals[places] = r * 10 ** rng.uniform(-0.5, 2.5, len(places))
    names = ["empirical", "lstat", *(["vasicek", "ebrahimi", "modified"] if r > 2 else [])]
    options = {"estimator": str(rng.choice(names)), "alpha": 10 ** rng.uniform(-0.9, 2)}
    if options["estimator"] not in names[:2]:
        options["window"] = int(rng.integers(1, (r + 1) // 2))
    elif not removals.any() and rng.random() < 0.3:
        options = {"estimator": "unbiased", "alpha": int(rng.integers(2, r + 1))}
    return wcrte.Scheme(removals) if removals.any() else r, options


def random_member(rng: np.random.Generator, fewest: int, most: int) -> tuple[Any, dict[str, Any]]:
    """A random case of another measure than the paper's."""
    design, options = random_case(rng, fewest, most)
    kind = str(rng.choice(["residual", "past"]))
    weight = float(rng.choice([0, 1 if kind == "past" else 0, rng.uniform(0, 3)]))
    return design, options | {"weight": weight, "kind": kind}


def reference_cdf(
    at_risk: np.ndarray, c: np.ndarray, power: float, x: np.ndarray, points: int
) -> np.ndarray:
    """One row for each scramble."""
    rows = []
    for seed in range(SCRAMBLES):
        w = qmc.Sobol(len(c) - 1, bits=52, seed=seed).random(points)
        survival = np.cumprod((1 - w) ** (1 / at_risk[:-1]), axis=1)
        room = (x[:, None] - (1 - survival) ** power @ c[:-1]) / c[-1]
        later = np.minimum((1 - room.clip(0, 1) ** (1 / power)) / survival[:, -1], 1) ** at_risk[-1]
        rows.append((1 - later if c[-1] > 0 else later).mean(axis=1))
    return np.array(rows)


def check_exact(design: Any, options: dict[str, Any]) -> tuple[float, float, float]:
    """The estimated error, the gap to the reference, and that reference's standard error."""
    law, c = wcrte.null_distribution(design, **options), wcrte.weights(design, **options)
    at_risk = np.arange(design, 0, -1) if isinstance(design, int) else design.at_risk
    x = law.ppf(LEVELS)
    points = 2**19 if len(c) <= 8 else 2**16 if len(c) <= 40 else 2**13
    rows = reference_cdf(at_risk, c, options.get("weight", 1) + 1, x, points)
    gap = np.abs(rows.mean(axis=0) - law.cdf(x)).max()
    return law.error, gap, rows.std(axis=0, ddof=1).max() / SCRAMBLES**0.5


def check_approximation(design: Any) -> list[tuple[float, float]]:
    """The true and the estimated error, for a usual and for some awkward statistics."""
    found = []
    for options in APPROXIMATED.values():
        exact = wcrte.null_distribution(design, method="exact", **options)
        approximate = wcrte.null_distribution(design, method="approximation", **options)
        x = exact.ppf(np.linspace(0.001, 0.999, 200))
        found.append((np.abs(approximate.cdf(x) - exact.cdf(x)).max(), approximate.error))
    return found


def exact_table(
    draw: Callable[..., Any], ranges: dict[tuple[int, int], int], pool: Executor
) -> tuple[str, bool]:
    """The table, and whether every case agrees."""
    rng, rows = np.random.default_rng(1), []
    for (fewest, most), count in ranges.items():
        cases = [draw(rng, fewest, most) for _ in range(count)]
        reported, gaps, noise = np.transpose(list(pool.map(check_exact, *zip(*cases, strict=True))))
        bad = (gaps > reported + 6 * noise) | (reported > (1e-4 if most < 5 else 1e-6))
        for index in np.flatnonzero(bad):
            print("FAILED", cases[index], reported[index], gaps[index], noise[index])
        figures = (reported.max(), np.median(gaps), np.median(noise))
        rows.append([f"{fewest} to {most}", count, *(f"{v:.1e}" for v in figures), bad.sum()])
    header = ["Failures", "Cases", "Largest estimated error", "Median gap"]
    header += ["Reference's median error", "Disagreements"]
    return markdown_table(header, rows), not any(row[-1] for row in rows)


def approximation_table(pool: Executor) -> tuple[str, bool]:
    large = list(pool.map(check_approximation, LARGE))
    rows = [
        [f"`{design}`", *(f"{true:.1e} ({stated:.1e})" for true, stated in found)]
        for design, found in zip(LARGE, large, strict=True)
    ]
    holds = all(true <= stated for found in large for true, stated in found)
    return markdown_table(["Design", *APPROXIMATED], rows), holds


TABLES = {
    "exact": partial(exact_table, random_case, RANGES),
    "members": partial(exact_table, random_member, MEMBER_RANGES),
    "approximation": approximation_table,
}


def main(names: list[str]) -> int:
    if not set(names) <= set(TABLES):
        sys.exit(f"The tables are {', '.join(TABLES)}.")
    failed = False
    with ProcessPoolExecutor() as pool:
        for name in names or TABLES:
            table, holds = TABLES[name](pool)
            publish("validation.md", name, table)
            failed |= not holds
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
