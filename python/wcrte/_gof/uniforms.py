"""Samples as a statistic sees them: put through the distribution that is tested."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats


class Survivors(NamedTuple):
    """The cumulative hazards at which units were censored, and their numbers."""

    hazards: Floats
    counts: Floats


class Cells(NamedTuple):
    """The cumulative hazards between which units failed, and their numbers."""

    lower: Floats
    upper: Floats
    counts: Floats


class Uniforms:
    """Samples U = F(X), held as hazards -log(1 - U), and their complete equivalents V.

    Under the null V is an ordinary sorted uniform sample of size r, and V = U without removals.
    `log_cdf` is log U; it is needed only where U underflows.
    """

    cells: Cells | None = None

    def __init__(self, hazards: Floats, design: Design, log_cdf: Floats | None = None) -> None:
        self.failures, self.design, self._log_cdf = hazards, design, log_cdf

    @cached_property
    def hazards(self) -> Floats:
        """Those of U. They are the `failures`' own, unless the plan is not progressive."""
        return self.failures

    @property
    def n(self) -> Any:
        return self.design.n

    @property
    def is_unfitted(self) -> np.ndarray:
        return np.asarray(np.isnan(self.failures[..., -1]))

    @cached_property
    def at_risk(self) -> Floats:
        """Just before each failure."""
        return self.design.at_risk

    @cached_property
    def survivors(self) -> Survivors:
        places = np.flatnonzero(self.design.removals)
        return Survivors(self.failures[..., places], self.design.removals[places])

    @cached_property
    def steps(self) -> Floats:
        """The exposure from one failure to the next: standard exponentials under the null."""
        with np.errstate(invalid="ignore"):
            steps = np.diff(self.failures, prepend=0)
        steps[np.isinf(self.failures)] = np.inf
        return steps * self.at_risk

    @cached_property
    def u(self) -> Floats:
        return cdf_at(self.hazards)

    @cached_property
    def v_hazards(self) -> Floats:
        return self._as_complete() if self.design.censored else self.hazards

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
        stretch = self.design.at_risk / np.arange(self.design.r, 0, -1)
        return np.where(logs < -600, np.logaddexp.accumulate(steps + np.log(stretch)), logs)

    def _as_complete(self) -> Floats:
        """The hazards of the complete sample that has the same steps."""
        return np.cumsum(self.steps / np.arange(self.design.r, 0, -1), axis=-1)


class DrawnUniforms(Uniforms):
    """Complete samples of a fixed null. Running sums of exponentials need no logarithm or sort."""

    def __init__(self, design: Design, count: int, rng: np.random.Generator) -> None:
        if count < 8 * design.r:
            sums = np.cumsum(rng.standard_exponential((count, design.r + 1)), axis=1).T
        else:
            # Stored failure by failure, short samples give NumPy long inner loops.
            sums = rng.standard_exponential((design.r + 1, count))
            for place in range(design.r):
                sums[place + 1] += sums[place]
        sums[:-1] *= 1 / sums[-1]
        self.u, self.design, self._log_cdf = sums[:-1].T, design, None

    @cached_property
    def failures(self) -> Floats:  # type: ignore[override]
        return np.asarray(-np.log1p(-np.minimum(self.u, 1 - 2**-53)))

    @property
    def is_unfitted(self) -> np.ndarray:
        return np.zeros(len(self.u), dtype=bool)


def log_difference(log_larger: Floats, log_smaller: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = log_larger + np.log(-np.expm1(log_smaller - log_larger))
    return np.where(log_larger > log_smaller, logs, -np.inf)
