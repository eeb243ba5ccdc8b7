"""An example of a new estimator."""

import numpy as np

from wcrte._measures.estimator import ESTIMATORS, Estimator
from wcrte._measures.estimators.empirical import Empirical
from wcrte._utils.entries import Option


@ESTIMATORS.add
class Inflated(Empirical):
    """The empirical estimator times n / (n - lost). By default it has no bias at order 2."""

    name, rank = "inflated", 100
    options = (Option("lost", 1, "number", "the degrees of freedom that are lost"),)

    def spacing_weights(self, spec: Estimator) -> np.ndarray:
        n = spec.design.n
        return super().spacing_weights(spec) * n / (n - spec.option("lost"))
