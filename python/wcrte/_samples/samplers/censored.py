"""Exact failure times under type-I or random censoring, and units that are inspected once."""

from collections.abc import Iterator

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._families.batch import Batch
from wcrte._samples.samplers.cohorts import Cohorts
from wcrte._samples.samplers.sampler import Failures, Lifetimes, Sampler, groups_of, points
from wcrte._utils.arrays import Integers


class CohortSampler(Sampler):
    """Its work follows the cohorts and the failures, however many units survive."""

    def __init__(self, cohorts: Cohorts, description: str) -> None:
        self.cohorts, self.description = cohorts, description
        self.n = int(cohorts.known.sum() + cohorts.entering.sum())

    def chunk_size(self, count: int, r: int) -> int:
        # Large, since a chunk is then split by the number of failures.
        return max(1, 2**20 // (len(self.cohorts.times) + r))


class CensoredSampler(CohortSampler):
    kind = "censored"

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        times = self.cohorts.times
        cdf = np.broadcast_to(cdf_at(model.hazard_at(times)), (count, len(times)))
        failed, alive = self.cohorts.draw(cdf, count, rng, failures)
        finite = int(np.isfinite(times).sum())
        right = model.place_survivors(times[None, :finite])
        for chosen in groups_of(failed.sum(axis=1)):
            u = np.repeat(cdf[chosen], failed[chosen].ravel()).reshape(len(chosen), -1)
            u *= rng.random(u.shape)
            u.sort(axis=1)
            z = model.of_samples(chosen).quantile(-np.log1p(-u))
            yield Batch(exact=z, right=right, right_counts=alive[chosen, :finite].astype(float))


class InspectionSampler(CohortSampler):
    """Each unit keeps its one inspection, at which it is found failed or alive."""

    kind = "inspected"

    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        cdf = cdf_at(model.hazard_at(self.cohorts.times))
        failed, _ = self.cohorts.draw(cdf, count, rng, failures)
        yield self.batch(failed, model)

    def batch(self, failed: Integers, model: Lifetimes) -> Batch:
        z = model.place_survivors(self.cohorts.times[None, :])
        return Batch(
            lower=np.full(z.shape, -np.inf),
            upper=z,
            interval_counts=failed.astype(float),
            right=z,
            right_counts=(self.cohorts.known - failed).astype(float),
        )

    def chunk_size(self, count: int, r: int) -> int:
        return super().chunk_size(count, int(points(np.array(r))))
