"""The error of the computed null distributions: `python -m validation.accuracy`.

The reference shares nothing with the engine. It integrates the last failure out in closed form and
the others by randomised Sobol points, whose spread gives its own error.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy.stats import qmc

import wcrte
from validation.report import markdown_table, publish

LEVELS = np.array([1e-3, 0.025, 0.2, 0.5, 0.8, 0.975, 0.999])
SCRAMBLES = 8
RANGES = {(2, 4): 60, (5, 8): 100, (9, 40): 100, (41, 500): 40}  # failures: random cases
LARGE = [2500, 10_000, "0*2499,5000", "1*2500", "3*2500", "0*1250,7500,0*1249"]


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


def reference_cdf(at_risk: np.ndarray, c: np.ndarray, x: np.ndarray, points: int) -> np.ndarray:
    """One row for each scramble."""
    rows = []
    for seed in range(SCRAMBLES):
        w = qmc.Sobol(len(c) - 1, bits=52, seed=seed).random(points)
        survival = np.cumprod((1 - w) ** (1 / at_risk[:-1]), axis=1)
        room = (x[:, None] - (1 - survival) ** 2 @ c[:-1]) / c[-1]
        later = np.minimum((1 - np.sqrt(room.clip(0, 1))) / survival[:, -1], 1) ** at_risk[-1]
        rows.append((1 - later if c[-1] > 0 else later).mean(axis=1))
    return np.array(rows)


def check_exact(design: Any, options: dict[str, Any]) -> tuple[float, float, float]:
    """The reported error, the gap to the reference, and that reference's standard error."""
    law, c = wcrte.null_distribution(design, **options), wcrte.weights(design, **options)
    at_risk = np.arange(design, 0, -1) if isinstance(design, int) else design.at_risk
    x = law.ppf(LEVELS)
    points = 2**19 if len(c) <= 8 else 2**16 if len(c) <= 40 else 2**13
    rows = reference_cdf(at_risk, c, x, points)
    gap = np.abs(rows.mean(axis=0) - law.cdf(x)).max()
    return law.error, gap, rows.std(axis=0, ddof=1).max() / SCRAMBLES**0.5


def check_approximation(design: Any) -> list[tuple[float, float]]:
    """The true and the reported error, for a usual and for an awkward estimator."""
    found = []
    for options in ({}, {"estimator": "lstat", "alpha": 0.3}):
        exact = wcrte.null_distribution(design, method="exact", **options)
        approximate = wcrte.null_distribution(design, method="approximation", **options)
        x = exact.ppf(np.linspace(0.001, 0.999, 200))
        found.append((np.abs(approximate.cdf(x) - exact.cdf(x)).max(), approximate.error))
    return found


def main() -> int:
    rng, rows, failures = np.random.default_rng(1), [], 0
    with ProcessPoolExecutor() as pool:
        for (fewest, most), count in RANGES.items():
            cases = [random_case(rng, fewest, most) for _ in range(count)]
            reported, gaps, noise = np.transpose(
                list(pool.map(check_exact, *zip(*cases, strict=True)))
            )
            bad = (gaps > reported + 6 * noise) | (reported > (1e-4 if most < 5 else 1e-6))
            for index in np.flatnonzero(bad):
                print("FAILED", cases[index], reported[index], gaps[index], noise[index])
            failures += bad.sum()
            figures = (reported.max(), np.median(gaps), np.median(noise))
            rows.append([f"{fewest} to {most}", count, *(f"{v:.1e}" for v in figures), bad.sum()])
        large = list(pool.map(check_approximation, LARGE))
    header = [
        "Failures",
        "Cases",
        "Largest reported error",
        "Median gap",
        "Reference's median error",
    ]
    publish("validation.md", "exact", markdown_table([*header, "Disagreements"], rows))
    rows = [
        [f"`{design}`", *(f"{true:.1e} ({stated:.1e})" for true, stated in found)]
        for design, found in zip(LARGE, large, strict=True)
    ]
    header = ["Design", "empirical, α = 2", "lstat, α = 0.3"]  # noqa: RUF001
    publish("validation.md", "approximation", markdown_table(header, rows))
    return int(failures > 0 or any(true > stated for found in large for true, stated in found))


if __name__ == "__main__":
    sys.exit(main())
