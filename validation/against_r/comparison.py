"""One row of the report."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

EPSILON = float(np.finfo(float).eps)
RISK = 1e-3  # the chance that a row of simulated comparisons fails although both sides are right


@dataclass(frozen=True)
class Comparison:
    """`scale` says in what `difference`, the largest over the cases, and `tolerance` are given."""

    subject: str
    reference: str
    package: str
    cases: int
    difference: float
    tolerance: float
    scale: str
    live: bool

    @property
    def passes(self) -> bool:
        return self.cases > 0 and self.difference <= self.tolerance  # False for NaN


def compare(
    subject: str,
    reference: str,
    package: str,
    differences: Iterable[Any],
    tolerance: float,
    scale: str = "absolute",
    *,
    live: bool = True,
) -> Comparison:
    """`differences` holds a number or an array for each case."""
    sizes = [np.max(np.abs(difference)) for difference in differences]
    largest = float(np.max(sizes, initial=0))
    return Comparison(subject, reference, package, len(sizes), largest, tolerance, scale, live)
