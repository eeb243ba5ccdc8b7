"""How far a figure lies from its expected value, in standard errors of the study that gave it.

Rounding is forgiven first. Where the study's law is not normal, the deviation is the normal
quantile with the same tail probability.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import stats

from validation.paper.printed import Figure

FAMILY_RISK = 0.01
_QUADRATURE_ERROR = 1e-7  # relative; the least accurate route without simulation is dblquad


def deviation_limit(comparisons: int) -> float:
    """By Bonferroni, a faultless set of figures exceeds this with a chance below FAMILY_RISK."""
    return float(stats.norm.isf(FAMILY_RISK / (2 * comparisons)))


def mean_deviation(figure: Figure, expected: float, standard_error: float) -> float:
    """For an average of replicates. Without a standard error it is 0 or infinite."""
    if figure.value == expected:
        return 0.0
    gap = abs(figure.value - expected) - figure.rounding
    if math.isfinite(expected):
        gap -= _QUADRATURE_ERROR * abs(expected)
    if gap <= 0:
        return 0.0
    size = gap / standard_error if standard_error else math.inf
    return math.copysign(size, figure.value - expected)


def quantile_deviation(
    figure: Figure, cdf: Callable[[float], float], level: float, replicates: int
) -> float:
    """For a sample quantile, which by any usual rule lies between two adjacent order statistics."""
    rank = round(level * replicates)
    return _from_tails(
        stats.binom.sf(rank - 1, replicates, cdf(figure.value + figure.rounding)),
        stats.binom.cdf(rank, replicates, cdf(figure.value - figure.rounding)),
    )


def power_deviation(figure: Figure, power: float, variance: float, replicates: int) -> float:
    """For a rejection rate, when the critical points give the true rate this `variance`."""
    # A power within one rejection of 0 or 1 cannot be told from it.
    power = min(max(power, 0.5 / replicates), 1 - 0.5 / replicates)
    # The floor keeps the beta's parameters finite, and adds a thousandth to the binomial variance.
    weight = 1 / max(variance / (power * (1 - power)), 1e-3 / replicates) - 1
    counts = np.arange(replicates + 1)
    chances = stats.betabinom.pmf(counts, replicates, power * weight, (1 - power) * weight)
    distance = counts - figure.value * replicates
    slack = figure.rounding * replicates + 1e-6
    return _from_tails(chances[distance <= slack].sum(), chances[distance >= -slack].sum())


def _from_tails(at_most: float, at_least: float) -> float:
    size = float(stats.norm.isf(min(at_most, at_least, 0.5)))
    return size if at_least < at_most else -size
