"""Samples as a statistic sees them: Cox-Snell residuals, -log S(X) under the tested distribution.

Exposure is the sum, over all units, of that cumulative hazard up to a time or to the unit's last.
Under the null the failures are a unit Poisson process on that scale, whatever the censoring. So its
steps stand for those of a complete sample, and every statistic carries over to every plan.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wcrte._censoring.sampling import MOST_POINTS, SamplingPlan
from wcrte._distributions.continuous import cdf_at
from wcrte._families.batch import Batch
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats, Integers, groups_of

# From places on a hypothesis's axis to each sample's cumulative hazards there.
Hazards: TypeAlias = Callable[[Floats], Floats]


class Survivors(NamedTuple):
    """The cumulative hazards at which units were censored, and their numbers."""

    hazards: Floats
    counts: Floats


class Cells(NamedTuple):
    """The cumulative hazards between which units failed, and their numbers."""

    lower: Floats
    upper: Floats
    counts: Floats


class Residuals:
    """Complete or progressive samples, which give U = F(X) and its complete equivalent V.

    Under the null V is an ordinary sorted uniform sample of size r, and V = U without removals.
    `log_cdf` is log U; it is needed only where U underflows.
    """

    cells: Cells | None = None

    def __init__(self, hazards: Floats, design: Design, log_cdf: Floats | None = None) -> None:
        self.failures, self.design, self._log_cdf = hazards, design, log_cdf

    @cached_property
    def hazards(self) -> Floats:
        """Those of U. They are the `failures`' own, where the numbers at risk are fixed."""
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
    def mean_log_hazard(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.failures).mean(axis=-1, keepdims=True))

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

    @property
    def expected_hazards(self) -> Floats:
        """-log(1 - E(U_i)) given the numbers at risk: a smooth form of the Kaplan-Meier curve."""
        return np.cumsum(np.log1p(1 / self.at_risk), axis=-1)

    @property
    def observed_hazards(self) -> Floats:
        """What a P-P plot sets against those."""
        return self.failures

    @cached_property
    def probabilities(self) -> Floats:
        """Of one sample: the expected values of F at its failures, and F itself."""
        return cdf_at(np.stack([self.expected_hazards.ravel(), self.observed_hazards.ravel()]))

    def _as_complete(self) -> Floats:
        """The hazards of the complete sample that has the same steps."""
        return np.cumsum(self.steps / np.arange(self.design.r, 0, -1), axis=-1)


class DrawnResiduals(Residuals):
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


class CensoredResiduals(Residuals):
    """With survivors, the exposure after the last failure is one more step.

    Where each failure here stands for several, `scale` is the reciprocal of their number.
    """

    def __init__(
        self,
        failures: Floats,
        survivors: Survivors,
        cells: Cells | None = None,
        scale: Floats | float = 1.0,
    ) -> None:
        self.is_censored = survivors.hazards.shape[-1] > 0
        super().__init__(failures, Design(failures.shape[-1] + self.is_censored))
        self.survivors, self.cells, self._scale = survivors, cells, scale

    @property
    def n(self) -> Any:
        return self.failures.shape[-1] + (self.survivors.counts * self._scale).sum(axis=-1)

    @cached_property
    def hazards(self) -> Floats:
        return self._as_complete() if self.is_censored else self.failures

    @cached_property
    def at_risk(self) -> Floats:
        return np.arange(self.failures.shape[-1], 0, -1.0) + self._still_watched

    @cached_property
    def steps(self) -> Floats:
        if not self.is_censored:
            return super().steps
        steps = np.maximum(np.diff(self._exposures(), prepend=0), 0)
        # The last step is cut short, often to nothing. This keeps it from ever counting as extreme.
        steps[:, -1] += steps.mean(axis=1) / 2
        return np.asarray(steps)

    def _exposures(self) -> Floats:
        """At each failure, and at the end."""
        failures, (hazards, counts) = self.failures, self.survivors
        spent = _running(np.where(counts > 0, hazards, 0) * counts) * self._scale
        own = np.cumsum(failures, axis=1)
        exposures = own + (self.at_risk - 1) * failures + _gather(spent, self._censored_before)
        return np.hstack([exposures, own[:, -1:] + spent[:, -1:]])

    @cached_property
    def _censored_before(self) -> Integers:
        """How many censoring times precede each failure."""
        r, hazards = self.failures.shape[-1], self.survivors.hazards
        if len(hazards) == 1:
            return np.searchsorted(hazards[0], self.failures)
        # A stable sort only merges the two sorted runs.
        order = np.argsort(np.hstack([self.failures, hazards]), axis=1, kind="stable")
        return np.asarray(np.nonzero(order < r)[1].reshape(-1, r) - np.arange(r))

    @cached_property
    def _still_watched(self) -> Floats:
        gone = _running(self.survivors.counts) * self._scale
        return gone[:, -1:] - _gather(gone, self._censored_before)


class InspectedResiduals(CensoredResiduals):
    """One inspection for each unit. Exposure is the number of failures expected by then."""

    def __init__(self, cells: Cells, survivors: Survivors) -> None:
        self._places, self._shares, scale = _spread(cells.counts)
        super().__init__(_flat(cells.upper, self._places), survivors, cells, scale)

    @property
    def expected_hazards(self) -> Floats:
        return self.design.expected_hazards

    @property
    def observed_hazards(self) -> Floats:
        """No failure's time is seen, so the complete equivalents stand in."""
        return self.hazards

    def _exposures(self) -> Floats:
        assert self.cells is not None
        expected = (self.cells.counts + self.survivors.counts) * cdf_at(self.cells.upper)
        running = np.cumsum(expected, axis=1)
        within = _flat(running, self._places) - (1 - self._shares) * _flat(expected, self._places)
        return np.hstack([within, running[:, -1:]]) * self._scale


def residuals_of(
    batch: Batch, hazard: Hazards, plan: SamplingPlan, skips_first: bool
) -> Iterator[Residuals]:
    """The samples, in groups of one size.

    `skips_first` leaves out an exact first failure that was used to estimate the support.
    """
    if plan.design is not None:
        design = plan.design.after_first() if skips_first else plan.design
        yield Residuals(hazard(batch.exact[:, int(skips_first) :]), design)
        return
    right = hazard(batch.right) if batch.has_right else batch.right
    survivors = Survivors(right, batch.right_counts if batch.has_right else right)
    if plan.has_exact_times:
        yield CensoredResiduals(hazard(batch.exact[:, int(skips_first) :]), survivors)
        return
    tables = np.broadcast_arrays(hazard(batch.lower), hazard(batch.upper), batch.interval_counts)
    make = InspectedResiduals if plan.is_inspected_once else _spread_through_cells
    for chosen in groups_of(batch.failures.astype(np.int64).clip(max=MOST_POINTS)):
        cells = Cells(*(table[chosen] for table in tables))
        yield make(
            cells, Survivors(*(table[chosen] if len(table) > 1 else table for table in survivors))
        )


def _spread_through_cells(cells: Cells, survivors: Survivors) -> Residuals:
    places, shares, scale = _spread(cells.counts)
    with np.errstate(invalid="ignore"):
        masses = _flat(cdf_at(cells.upper - cells.lower), places)
    failures = _flat(cells.lower, places) - np.log1p(-shares * masses)
    return CensoredResiduals(failures, survivors, cells, scale)


def _spread(counts: Floats) -> tuple[Integers, Floats, Floats]:
    """Evenly spaced quantiles of the failures: each one's cell, and how far through it it lies.

    With no more failures than `MOST_POINTS`, the d failures of a cell lie at (i - 1/2) / d.
    """
    running = np.cumsum(counts, axis=1)
    size = min(int(running[0, -1]), MOST_POINTS)
    scale = size / running[:, -1:]
    held = np.diff(np.floor(running * scale + 0.5), prepend=0).astype(np.int64)
    places = np.repeat(np.arange(counts.size), held.ravel()).reshape(-1, size)
    beyond = _flat(running, places) - (np.arange(size) + 0.5) / scale
    return places, (1 - beyond / _flat(counts, places)).clip(1e-6, 1 - 1e-6), scale


def _flat(values: Floats, places: Integers) -> Floats:
    return values.ravel().take(places)


def _running(values: Floats) -> Floats:
    """Sums of the first 0, 1, 2, ... values in each row."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


def _gather(values: Floats, places: Integers) -> Floats:
    return _flat(values, places + values.shape[1] * np.arange(len(values))[:, None])


def log_difference(log_larger: Floats, log_smaller: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = log_larger + np.log(-np.expm1(log_smaller - log_larger))
    return np.where(log_larger > log_smaller, logs, -np.inf)
