"""Samples as a statistic sees them: put through the distribution that is tested."""

from functools import cached_property

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats


class Uniforms:
    """Samples U = F(X), held as hazards -log(1 - U), and their complete equivalents V.

    Under the null V is an ordinary sorted uniform sample of size r, and V = U without removals.
    `log_cdf` is log U; it is needed only where U underflows.
    """

    def __init__(self, hazards: Floats, design: Design, log_cdf: Floats | None = None) -> None:
        self.hazards, self.design, self._log_cdf = hazards, design, log_cdf

    @cached_property
    def u(self) -> Floats:
        return cdf_at(self.hazards)

    @cached_property
    def v_hazards(self) -> Floats:
        if not self.design.censored:
            return self.hazards
        with np.errstate(invalid="ignore"):
            steps = np.diff(self.hazards, prepend=0)
        steps[np.isinf(self.hazards)] = np.inf
        return np.cumsum(steps * self._stretch, axis=-1)

    @cached_property
    def v(self) -> Floats:
        return cdf_at(self.v_hazards) if self.design.censored else self.u

    @cached_property
    def log_v(self) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(self.v)
        if self._log_cdf is None:
            return logs
        # So close to 0, U equals its hazard and V is a plain sum of its stretched spacings.
        steps = log_difference(self._log_cdf, np.append(-np.inf, self._log_cdf[:-1]))
        return np.where(logs < -600, np.logaddexp.accumulate(steps + np.log(self._stretch)), logs)

    @property
    def _stretch(self) -> Floats:
        return self.design.at_risk / np.arange(self.design.r, 0, -1)


def log_difference(log_larger: Floats, log_smaller: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = log_larger + np.log(-np.expm1(log_smaller - log_larger))
    return np.where(log_larger > log_smaller, logs, -np.inf)
