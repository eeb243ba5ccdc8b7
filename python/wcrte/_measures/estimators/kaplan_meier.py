"""The plug-in estimator with the Kaplan-Meier curve for S. Without censoring it is `empirical`."""

import numpy as np

from wcrte._measures.estimator import ESTIMATORS, Estimator, EstimatorEntry
from wcrte._utils.arrays import Floats


@ESTIMATORS.add
class KaplanMeier(EstimatorEntry):
    name, rank = "kaplan_meier", 7
    under_any_censoring = "kaplan_meier"
    is_compared_by_default = False

    def spacing_weights(self, spec: Estimator) -> Floats:
        hazards = np.cumsum(-np.log1p(-1 / spec.design.at_risk[:-1]))
        return np.append(0, spec.measure.kernel(hazards) / spec.measure.power)
