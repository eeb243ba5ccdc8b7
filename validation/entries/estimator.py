"""An example of a new estimator."""

import numpy as np

from wcrte._measures.estimator import ESTIMATORS, Estimator
from wcrte._measures.estimators.empirical import Empirical


@ESTIMATORS.add
class Inflated(Empirical):
    """The empirical estimator times n / (n - 1), which at order 2 has no bias."""

    name, rank = "inflated", 100

    def spacing_weights(self, spec: Estimator) -> np.ndarray:
        return super().spacing_weights(spec) * spec.design.n / (spec.design.n - 1)
