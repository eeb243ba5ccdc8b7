"""The plug-in estimator, which under a scheme is the paper's P."""

from typing import ClassVar

import numpy as np

from wcrte._measures.estimator import ESTIMATORS, Estimator, EstimatorEntry
from wcrte._utils.arrays import CACHED_CELLS, Floats, blocks


@ESTIMATORS.add
class Empirical(EstimatorEntry):
    name, rank = "empirical", 1
    under_any_censoring: ClassVar[str | None] = "kaplan_meier"

    def spacing_weights(self, spec: Estimator) -> Floats:
        weights = np.zeros(spec.design.r)
        for part in blocks(spec.design.r - 1, cells=CACHED_CELLS // 2):
            weights[1:][part] = spec.measure.kernel(spec.design.position_hazards(part))
        weights /= spec.measure.power
        return weights
