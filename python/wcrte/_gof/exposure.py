"""Samples under any other plan, as uniforms.

Exposure is the sum, over all units, of the cumulative hazard up to a time or to the unit's last.
Under the null the failures are a unit Poisson process on that scale, whatever the censoring. So its
steps stand for those of a complete sample, and every statistic carries over.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._families.batch import Batch
from wcrte._gof.hypothesis import Hazards
from wcrte._gof.uniforms import Cells, Survivors, Uniforms
from wcrte._samples.design import Design
from wcrte._samples.samplers.progressive import ProgressiveSampler
from wcrte._samples.samplers.sampler import Sampler, groups_of, points
from wcrte._utils.arrays import Floats, Integers


class ExposedUniforms(Uniforms):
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


class InspectedUniforms(ExposedUniforms):
    """One inspection for each unit. Exposure is the number of failures expected by then."""

    def __init__(self, cells: Cells, survivors: Survivors) -> None:
        self._places, self._shares, scale = _spread(cells.counts)
        super().__init__(_flat(cells.upper, self._places), survivors, cells, scale)

    def _exposures(self) -> Floats:
        assert self.cells is not None
        expected = (self.cells.counts + self.survivors.counts) * cdf_at(self.cells.upper)
        running = np.cumsum(expected, axis=1)
        within = _flat(running, self._places) - (1 - self._shares) * _flat(expected, self._places)
        return np.hstack([within, running[:, -1:]]) * self._scale


def uniforms_of(
    batch: Batch, hazard: Hazards, sampler: Sampler, skips_first: bool
) -> Iterator[Uniforms]:
    """The samples, in groups of one size.

    `skips_first` leaves out an exact first failure that was used to estimate the support.
    """
    if sampler.kind == "progressive":
        assert isinstance(sampler, ProgressiveSampler)
        design = sampler.design.after_first() if skips_first else sampler.design
        yield Uniforms(hazard(batch.exact[:, int(skips_first) :]), design)
        return
    right = hazard(batch.right) if batch.has_right else batch.right
    survivors = Survivors(right, batch.right_counts if batch.has_right else right)
    if sampler.kind == "censored":
        yield ExposedUniforms(hazard(batch.exact[:, int(skips_first) :]), survivors)
        return
    tables = np.broadcast_arrays(hazard(batch.lower), hazard(batch.upper), batch.interval_counts)
    make = InspectedUniforms if sampler.kind == "inspected" else _spread_through_cells
    for chosen in groups_of(points(batch.interval_counts.sum(axis=1).astype(np.int64))):
        cells = Cells(*(table[chosen] for table in tables))
        yield make(
            cells, Survivors(*(table[chosen] if len(table) > 1 else table for table in survivors))
        )


def _spread_through_cells(cells: Cells, survivors: Survivors) -> Uniforms:
    places, shares, scale = _spread(cells.counts)
    with np.errstate(invalid="ignore"):
        masses = _flat(cdf_at(cells.upper - cells.lower), places)
    failures = _flat(cells.lower, places) - np.log1p(-shares * masses)
    return ExposedUniforms(failures, survivors, cells, scale)


def _spread(counts: Floats) -> tuple[Integers, Floats, Floats]:
    """Evenly spaced quantiles of the failures: each one's cell, and how far through it it lies.

    With no more failures than `points`, the d failures of a cell lie at (i - 1/2) / d.
    """
    running = np.cumsum(counts, axis=1)
    size = int(points(running[0, -1].astype(int)))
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
