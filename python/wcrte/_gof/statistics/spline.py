"""The spline's likelihood ratio on replicates. Its usual p-value needs none: see spline_test.py."""

import numpy as np

from wcrte._gof.replicates import skips_first
from wcrte._gof.residuals import Residuals
from wcrte._gof.spline import failures_for, fit_spline, on_hazard_axis
from wcrte._gof.statistic import TESTS, Statistic, StatisticEntry
from wcrte._utils.arrays import Floats


@TESTS.add
class Spline(StatisticEntry):
    name, rank, title = "spline", 40, "Spline likelihood ratio"
    adapts, needs_plan = True, False

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        """NaN for a sample with too few failures or distinct times."""
        family, (hazards, survivors) = spec.setting.family, sample.survivors
        failures = sample.cells or (sample.failures, sample.failures, np.ones(1))
        alive = hazards, np.full(1, np.inf), survivors
        count = sample.failures[..., 0].size
        parts = (np.broadcast_arrays(*own, np.empty((count, 1)))[:3] for own in (failures, alive))
        ratios, n_params = np.full(count, np.nan), family.n_params if family else 0
        skipped = int(skips_first(family, spec.setting.plan))
        for place, rows in enumerate(np.concatenate(list(parts), axis=2).swapaxes(0, 1)):
            if np.isnan(rows).any():
                continue
            data = on_hazard_axis(*rows)
            if data.failures.item() + skipped >= failures_for(n_params):
                fitted = fit_spline(data, n_params - skipped)
                ratios[place] = fitted.statistic if fitted else np.nan
        return ratios.reshape(sample.failures.shape[:-1])
