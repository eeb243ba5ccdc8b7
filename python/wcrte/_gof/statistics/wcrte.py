"""The paper's statistic: an estimate of the measure of F(X)."""

from typing import Any

import numpy as np

from wcrte._exact.estimator_law import estimator_law
from wcrte._exact.law import Law
from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TAILS, TESTS, Setting, Statistic, StatisticEntry
from wcrte._measures.estimator import (
    Estimator,
    entry_in,
    estimator_options,
    order_weights,
    resolve_estimator,
)
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given, Option

ALTERNATIVE = Option(
    "alternative", "two-sided", "name", "the tail that rejects: two-sided, less or greater"
)


@TESTS.add
class Wcrte(StatisticEntry):
    name, rank, title, tail = "wcrte", 1, "WCRTE", "two-sided"
    advice = 'This test misses many departures that `statistic="auto"` detects.'

    def options_in(self, given: Given | None) -> tuple[Option, ...]:
        return (*estimator_options(given), ALTERNATIVE)

    def fewest_values(self, given: Given) -> int:
        return entry_in(given).fewest_failures(given)

    def resolve_options(self, setting: Setting, given: Given) -> dict[str, Any]:
        tail = checks.choice(ALTERNATIVE.value_in(given), "alternative", TAILS)
        return resolve_estimator(setting.design, given).settings | {"alternative": tail}

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        estimator = self.estimator(spec)
        if sample.u.ndim == 1:
            return estimator(sample.u)
        # Replicates can spare the last digits that spacings keep, and this is one pass.
        weights = order_weights(estimator.spacing_weights)
        power = estimator.measure.power
        if power == 2:
            return np.asarray(np.einsum("...i,...i,i->...", sample.u, sample.u, weights))
        return np.asarray(np.einsum("...i,i->...", sample.u**power, weights))

    def has_law(self, setting: Setting) -> bool:
        return setting.is_classical

    def law(self, spec: Statistic, method: str) -> Law:
        return estimator_law(self.estimator(spec), method)

    def estimator(self, spec: Statistic) -> Estimator:
        return resolve_estimator(spec.setting.design, spec.settings)

    def describe(self, spec: Statistic) -> str:
        estimator = self.estimator(spec)
        return f"{estimator.measure} test, {estimator}"

    def alternative_hypothesis(self, spec: Statistic) -> str:
        direction = {"less": "smaller", "greater": "larger"}.get(spec.tail)
        if direction is None:
            return super().alternative_hypothesis(spec)
        return f"F(X) has a {direction} {self.estimator(spec).measure.name} than a uniform variable"
