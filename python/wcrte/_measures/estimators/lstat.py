"""The L-statistic: the kernel's slope at each position, against the Kaplan-Meier masses."""

from typing import Any

import numpy as np

from wcrte._measures.definition import Measure
from wcrte._measures.estimator import ESTIMATORS, Estimator, EstimatorEntry
from wcrte._samples.design import Design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.entries import Given, Option
from wcrte._utils.errors import InputError

_POSITIONS = Option("positions", "auto", "name", 'plotting positions: auto, i/n or "i/(n+1)"')


@ESTIMATORS.add
class LStatistic(EstimatorEntry):
    name, rank = "lstat", 5
    options = (_POSITIONS,)

    def resolve_options(self, design: Design, measure: Measure, given: Given) -> dict[str, Any]:
        asked = _POSITIONS.value_in(given)
        if design.scheme is not None and asked in ("auto", "E(U)"):
            return {"positions": "E(U)"}
        if checks.choice(asked, "positions", ("auto", "i/n", "i/(n+1)")) == "auto":
            return {"positions": "i/(n+1)" if measure.alpha < 2 else "i/n"}
        if design.scheme is not None:
            raise InputError(
                f'`positions` is "{asked}", but only the lstat estimator without a `scheme` has a '
                "choice of positions. Leave it out."
            )
        if asked == "i/n" and measure.alpha <= 1 and not measure.is_past:
            raise InputError(
                f'With `positions="i/n"` the last weight is infinite at `alpha` = '
                f'{measure.alpha:g}; use `positions="i/(n+1)"`.'
            )
        return {"positions": asked}

    def spacing_weights(self, spec: Estimator) -> Floats:
        design, measure = spec.design, spec.measure
        if spec.positions == "i/n":
            slopes = measure.slope(
                np.append(design.position_hazards(slice(0, design.r - 1)), np.inf)
            )
        else:
            slopes = measure.slope(design.expected_hazards)
        if not design.censored:
            return tail_sums(slopes) / (measure.power * design.n)
        hazards = np.cumsum(np.append(0, -np.log1p(-1 / design.at_risk[:-1])))
        masses = np.exp(-hazards) / design.at_risk
        # Stopping at the last failure leaves a boundary term, unless no unit survives it.
        boundary = 0.0
        if design.at_risk[-1] > 1:
            boundary = measure.kernel(hazards[-1:] - np.log1p(-1 / design.at_risk[-1]))[0]
        return (tail_sums(slopes * masses) + boundary) / measure.power
