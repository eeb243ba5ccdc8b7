"""Score tests for the model's hazard rate times exp(b g(H)), where H is its cumulative hazard.

The score at b = 0 sums g(H) over the failures, less the integral G of g up to each unit's last
time. At a maximum likelihood fit it is the efficient score. It takes intervals as they are.
"""

from abc import abstractmethod
from typing import Any

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._families.family import Family
from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TESTS, Setting, Statistic, StatisticEntry
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given
from wcrte._utils.errors import InputError

_LEAST_HAZARD, _MOST_HAZARD = 1e-300, 1e75


def _holds_every_trend(family: Family) -> bool:
    """Whether it has a free shape, and a log H that is linear on its axis, as Weibull's is."""
    if not family.pivotal or family.n_params < 2:
        return False
    low, middle, high = family.quantile(np.exp([-1.0, 0, 1]), family.standard)
    return bool(np.isclose(middle - low, high - middle))


class _Score(StatisticEntry):
    tail = "two-sided"

    @abstractmethod
    def terms(self, hazards: Floats, centre: Floats) -> tuple[Floats, Floats]:
        """g and G. `centre` is the mean of log H over the failures."""

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        def terms(hazards: Floats) -> tuple[Floats, Floats]:
            return self.terms(hazards.clip(_LEAST_HAZARD, _MOST_HAZARD), sample.mean_log_hazard)

        if sample.cells is None:
            rates, integrals = terms(sample.failures)
            total, r = (rates - integrals).sum(axis=-1), sample.failures.shape[-1]
        else:
            lower, upper, counts = sample.cells
            # The mean of g - G over an interval, from d(G exp(-H)) = (g - G) exp(-H) dH.
            widths = np.where(counts > 0, upper - lower, 1)
            means = (terms(upper)[1] * np.exp(-widths) - terms(lower)[1]) / cdf_at(widths)
            total, r = (counts * means).sum(axis=-1), counts.sum(axis=-1)
        hazards, counts = sample.survivors
        if hazards.size:
            total = total - (counts * terms(hazards)[1]).sum(axis=-1)
        return np.asarray(total / np.sqrt(r))


@TESTS.add
class Trend(_Score):
    """g = log H: a hazard that rises or falls, as a Weibull's does beside an exponential's."""

    name, rank, title = "score_trend", 30, "Hazard trend score"

    def resolve_options(self, setting: Setting, given: Given) -> dict[str, Any]:
        if setting.family is not None and _holds_every_trend(setting.family):
            raise InputError(
                f"A fit of the {setting.family.name} family takes up any such trend, so this score "
                'is always 0. Use `statistic="score_bend"`.'
            )
        return {}

    def terms(self, hazards: Floats, centre: Floats) -> tuple[Floats, Floats]:
        logs = np.log(hazards) - centre
        return logs, hazards * (logs - 1)


@TESTS.add
class Bend(_Score):
    """g = (log H)^2: a hazard that is higher or lower at both ends, as a bathtub's is."""

    name, rank, title = "score_bend", 31, "Hazard bend score"

    def terms(self, hazards: Floats, centre: Floats) -> tuple[Floats, Floats]:
        logs = np.log(hazards) - centre
        return logs * logs, hazards * ((logs - 1) ** 2 + 1)


@TESTS.add
class Tail(_Score):
    """g = H: a hazard that departs most in the upper tail, as a Gompertz or a Lomax law's does."""

    name, rank, title = "score_tail", 32, "Hazard tail score"

    def terms(self, hazards: Floats, centre: Floats) -> tuple[Floats, Floats]:
        relative = hazards * np.exp(-centre)
        return relative, hazards * relative / 2
