"""How often the 95% intervals cover: `python -m validation.coverage`."""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy import integrate, stats

import wcrte
from validation.report import markdown_table, publish

TRUTHS = {
    "uniform": stats.uniform(),
    "Weibull(2)": stats.weibull_min(2),
    "exponential": stats.expon(),
    "lognormal(0, 1)": stats.lognorm(1),
}
TARGETS = {"uniform": 0.93, "Weibull(2)": 0.91, "exponential": 0.89}  # the default, at n = 30
# The design, the method and the number of samples. "profile" is the fitted Weibull's measure.
ROWS = [
    (10, "auto", 4000),
    (30, "auto", 4000),
    (30, "log", 4000),
    (30, "asymptotic", 4000),
    (30, "wcre", 4000),
    (100, "auto", 4000),
    (20_000, "auto", 2000),
    ("0*9,10", "auto", 2000),
    ("10,0*9", "auto", 2000),
    ("10,0*28,10", "auto", 2000),
    (30, "profile", 1000),
    ("0*9,10", "profile", 1000),
]


def covered(truth: str, design: Any, method: str, trials: int, seed: int) -> float:
    rng, model = np.random.default_rng(seed), TRUTHS[truth]
    scheme = wcrte.Scheme(design) if isinstance(design, str) else None
    alpha, method = (1, "auto") if method == "wcre" else (2, method)
    whole, hits = wcrte.measure(model, alpha), 0
    for _ in range(trials):
        x = model.rvs(scheme.n if scheme else design, random_state=rng)
        sample, target = wcrte.Sample(scheme.censor(x, rng=rng) if scheme else x, scheme), whole
        if method == "profile":
            low, high = wcrte.fit(sample, "weibull").measure_interval()
        else:
            low, high = wcrte.estimate(sample, alpha).confidence_interval(method=method, rng=rng)
            if scheme:
                target = integrate.fixed_quad(
                    lambda t: t * model.sf(t) * model.cdf(t), 0, sample.times[-1], n=60
                )[0]
        hits += low <= target <= high
    return hits / trials


def main() -> int:
    with ProcessPoolExecutor() as pool:
        jobs = {
            (row, truth): pool.submit(covered, truth, *row, seed)
            for seed, row in enumerate(ROWS)
            for truth in TRUTHS
            if row[1] != "profile" or truth in ("Weibull(2)", "exponential")
        }
        found = {key: job.result() for key, job in jobs.items()}
    names = {
        "auto": "default",
        "wcre": "default, at order 1",
        "profile": "fitted Weibull's measure",
    }
    rows = [
        [
            f"`{row[0]}`" if isinstance(row[0], str) else f"n = {row[0]:,}",
            names.get(row[1], row[1]),
            f"{row[2]:,}",
            *(f"{found[row, truth]:.3f}" if (row, truth) in found else "" for truth in TRUTHS),
        ]
        for row in ROWS
    ]
    publish(
        "validation.md",
        "coverage",
        markdown_table(["Design", "Interval", "Samples", *TRUTHS], rows),
    )
    return int(any(found[ROWS[1], truth] < target for truth, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
