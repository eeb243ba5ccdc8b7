"""The spline's likelihood ratio on replicates. Its usual p-value needs none: see spline_test.py."""

import numpy as np

from wcrte._gof.residuals import Residuals
from wcrte._gof.spline import fit_spline, on_hazard_axis
from wcrte._gof.statistic import TESTS, Statistic, StatisticEntry
from wcrte._utils.arrays import Floats


@TESTS.add
class Spline(StatisticEntry):
    name, rank, title = "spline", 40, "Spline likelihood ratio"
    adapts, needs_plan = True, False

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        family, (hazards, survivors) = spec.setting.family, sample.survivors
        failures = sample.cells or (sample.failures, sample.failures, np.ones(1))
        alive = hazards, np.full(1, np.inf), survivors
        count = sample.failures[..., 0].size
        parts = (np.broadcast_arrays(*own, np.empty((count, 1)))[:3] for own in (failures, alive))
        ratios = np.zeros(count)
        for place, rows in enumerate(np.concatenate(list(parts), axis=2).swapaxes(0, 1)):
            if not np.isnan(rows).any():
                fitted = fit_spline(on_hazard_axis(*rows), family.n_params if family else 0)
                ratios[place] = fitted.statistic if fitted else 0
        return ratios.reshape(sample.failures.shape[:-1])
