"""Which values of a statistic speak against the null."""

from typing import Any

import numpy as np

from wcrte._utils.arrays import Floats

TAILS = ("two-sided", "less", "greater")


def tail_probability(tail: str, lower: Any, upper: Any) -> Any:
    """A p-value from the two one-sided ones; two-sided doubles the smaller."""
    if tail == "two-sided":
        return np.minimum(2 * np.minimum(lower, upper), 1)
    return lower if tail == "less" else upper


def tail_levels(tail: str, significance: float) -> Floats:
    """The probabilities of rejecting below and above."""
    shares = {"two-sided": [0.5, 0.5], "less": [1, 0], "greater": [0, 1]}[tail]
    return np.asarray(significance * np.array(shares, dtype=float))
