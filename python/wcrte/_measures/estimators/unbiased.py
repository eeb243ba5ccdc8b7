"""The U-statistics of E Y and of E min(Y_1, ..., Y_alpha), or the maximum for a past measure."""

from typing import Any

import numpy as np

from wcrte._measures.definition import Measure
from wcrte._measures.estimator import ESTIMATORS, Estimator, EstimatorEntry
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given
from wcrte._utils.errors import InputError


@ESTIMATORS.add
class Unbiased(EstimatorEntry):
    name, rank = "unbiased", 6

    def resolve_options(self, design: Design, measure: Measure, given: Given) -> dict[str, Any]:
        if design.censored or not (measure.alpha.is_integer() and 2 <= measure.alpha <= design.n):
            raise InputError(
                "The unbiased `estimator` needs a sample without removals and a whole `alpha` from "
                f"2 to n; here `alpha` is {measure.alpha:g} and the design is {design}."
            )
        return {}

    def fewest_failures(self, given: Given) -> int:
        return max(2, int(Measure.of(given).alpha))

    def spacing_weights(self, spec: Estimator) -> Floats:
        at_risk, alpha = spec.design.at_risk, spec.measure.alpha
        all_later = np.cumprod(np.append(1, np.maximum(1 - alpha / at_risk[:-1], 0)))
        weights = (at_risk / spec.design.n - all_later) / (spec.measure.power * (alpha - 1))
        # A past measure counts the units below a spacing as a residual one counts those above.
        return np.append(0, weights[:0:-1]) if spec.measure.is_past else np.asarray(weights)
