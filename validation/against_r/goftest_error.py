"""goftest's p-values are approximations: how far off they are, and whether ours are right."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import stats

import wcrte
from validation.against_r.comparison import RISK, Comparison, compare
from validation.against_r.session import call, version

TITLES = {"cvm": "CvM", "ad": "AD"}
REPLICATES = 4_000_000
_SIZES = (2, 3, 5, 10)
_LEVELS = (0.99, 0.97, 0.92, 0.85, 0.7, 0.55, 0.4, 0.2, 0.1, 0.05, 0.01, 1e-3, 1e-4)


def goftest_error(name: str, n: int) -> float:
    """goftest corrects the limiting law by a term in 1/n, which leaves an error of order 1/n^2."""
    error = _error_at_two(name) * (2 / n) ** 2
    if name == "ad":
        # Its correction is a fitted curve too, which does not vanish where the true tail does.
        error += call("goftest_tail", name, 1e3, n).item() + call("fast_limit_error").item()
    return error


@cache
def _error_at_two(name: str) -> float:
    """By simulation, plus the Dvoretzky-Kiefer-Wolfowitz bound on the simulation's own error."""
    noise = math.sqrt(math.log(2 / RISK) / (2 * REPLICATES))
    return call("largest_goftest_error", name, 2, REPLICATES, 1).item() + noise


@dataclass(frozen=True)
class Tail:
    """The chance that the statistic exceeds `point`, by three routes."""

    name: str
    n: int
    point: float
    ours: float
    goftest: float
    exceedances: int

    def deviation(self, probability: float) -> float:
        """Of the simulation from `probability`: the normal quantile of its binomial tail."""
        law = stats.binom(REPLICATES, min(max(probability, 0), 1))
        tail = min(law.cdf(self.exceedances), law.sf(self.exceedances - 1), 0.5)
        return float(stats.norm.isf(tail))


@cache
def tails() -> list[Tail]:
    version("goftest")
    found = []
    for name in TITLES:
        for n in _SIZES:
            test = wcrte.uniformity_test(np.arange(1, n + 1) / (n + 1), statistic=name)
            points = [test.critical_values(level)[1] for level in _LEVELS]
            theirs = call("goftest_tail", name, points, n)
            counts = call("count_exceedances", name, points, n, REPLICATES, n).astype(int)
            found += [
                Tail(name, n, *row) for row in zip(points, _LEVELS, theirs, counts, strict=True)
            ]
    return found


def comparisons() -> list[Comparison]:
    rows = []
    for name, title in TITLES.items():
        deviations = [tail.deviation(tail.ours) for tail in tails() if tail.name == name]
        rows.append(
            compare(
                f"{title} null law, n = {_SIZES[0]} to {_SIZES[-1]}, tails down to {_LEVELS[-1]:g}",
                "simulation in base R",
                version("base"),
                deviations,
                stats.norm.isf(RISK / (2 * len(deviations))),
                "standard errors",
            )
        )
    return rows
