"""An example of a new statistic with an option."""

import numpy as np

from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TESTS, Statistic, StatisticEntry
from wcrte._utils.entries import Option


@TESTS.add
class Moment(StatisticEntry):
    name, title, tail = "moment", "Moment", "two-sided"
    options = (Option("exponent", 1, "number", "the power of the uniforms that is averaged"),)

    def compute(self, sample: Residuals, spec: Statistic) -> np.ndarray:
        return (sample.v ** spec.settings["exponent"]).mean(axis=-1)
