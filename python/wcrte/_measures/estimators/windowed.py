"""Spacings over a window, divided by a power of Ebrahimi's end correction C_i / 2."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wcrte._measures.definition import Measure
from wcrte._measures.estimator import ESTIMATORS, Estimator
from wcrte._measures.estimators.empirical import Empirical
from wcrte._measures.windows import WINDOW, fewest_for_window, largest_window, resolve_window
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given


class _Windowed(Empirical):
    options = (WINDOW,)
    under_any_censoring = None
    power: int

    def resolve_options(self, design: Design, measure: Measure, given: Given) -> dict[str, Any]:
        return {"window": resolve_window(given, design.r, default=design.r ** (1 / 3))}

    def fewest_failures(self, given: Given) -> int:
        return fewest_for_window(given)

    def variants(self, design: Design) -> dict[str, Sequence[Any]]:
        return {"window": range(1, max(largest_window(design.r), 1) + 1)}

    def spacing_weights(self, spec: Estimator) -> Floats:
        r, m = spec.design.r, spec.option("window")
        terms = super().spacing_weights(spec)
        terms[1 : m + 1] /= ((1 + np.arange(m) / m) / 2) ** self.power
        terms[r - m + 1 :] /= ((1 + np.arange(m - 1, 0, -1) / m) / 2) ** self.power
        # Y_{j+1} - Y_j lies in the windows of failures j - m + 1 to j + m.
        running = np.cumsum(terms, out=terms)
        sums = np.concatenate([running[m:], np.full(m, running[-1])])
        sums[m:] -= running[:-m]
        sums[0] = 0
        sums /= 2 * m
        return sums


@ESTIMATORS.add
class Vasicek(_Windowed):
    name, rank, power = "vasicek", 2, 0


@ESTIMATORS.add
class Ebrahimi(_Windowed):
    name, rank, power = "ebrahimi", 3, 1


@ESTIMATORS.add
class Modified(_Windowed):
    name, rank, power = "modified", 4, 2
