"""Replicates: the hypothesis that they are drawn from, which of them count, and their tally."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.sampling import MOST_POINTS, Lifetimes, SamplingPlan
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._fitting.models import as_model
from wcrte._gof.pvalues import Combiner, Simulated
from wcrte._gof.residuals import DrawnResiduals, Hazards, Residuals, residuals_of
from wcrte._gof.statistic import GofTest, Setting, Statistic, statistics_of, table_of
from wcrte._samples.design import Design
from wcrte._simulation.montecarlo import Draw, replicates, take_kept
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError


def as_fixed(null: Any, reason: str) -> Continuous:
    model = as_model(null, "null")
    if not isinstance(model, Continuous):
        raise InputError(
            f"`null` is the whole {model.name} family, but must be one fixed distribution, with "
            f"its parameters. {reason}"
        )
    return model


class Hypothesis(Lifetimes):
    family: Family | None

    @abstractmethod
    def refit(self, batch: Batch) -> Hazards:
        """NaN for a sample that could not have been tested."""


@dataclass(frozen=True)
class Fixed(Hypothesis):
    """Its axis is its own cumulative hazard."""

    model: Continuous
    family = None

    def place(self, times: Floats) -> Floats:
        return self.model.hazard(times)

    def hazard_at(self, times: Floats) -> Floats:
        return self.model.hazard(times)

    def times(self, hazards: Floats) -> Floats:
        return self.model.quantile(hazards)

    def quantile(self, hazards: Floats) -> Floats:
        return hazards

    def refit(self, batch: Batch) -> Hazards:
        # Only the lower end of an interval can be at minus infinity.
        return (lambda z: np.maximum(z, 0)) if batch.lower.size else (lambda z: z)


@dataclass(frozen=True, eq=False)
class Fitted(Hypothesis):
    """One member of a family; or, with a column of `theta` for each sample, several."""

    family: Family
    unit: float
    theta: Floats

    @classmethod
    def standard(cls, family: Family) -> "Fitted":
        """Of a pivotal family, whose other members would change nothing but the rounding."""
        return cls(family, 1.0, np.array(family.standard, dtype=float))

    @classmethod
    def unknown(cls, family: Family, unit: float) -> "Fitted":
        """No member yet, so it can fit samples but not draw them."""
        return cls(family, unit, np.empty((family.n_params, 0)))

    def place(self, times: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return self.family.axis(times, self.unit)

    def hazard_at(self, times: Floats) -> Floats:
        return _hazards(self.family, self.theta, self.place(times))

    def times(self, hazards: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.family.times_at(self.quantile(hazards), self.unit)

    def quantile(self, hazards: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.theta.ndim == 1:
                return self._quantile_function(hazards)
            return self.family.quantile(hazards, self.theta[..., None])

    @cached_property
    def _quantile_function(self) -> Callable[[Floats], Floats]:
        return self.family.quantile_function(self.theta)

    def draw(self, design: Design, count: int, rng: np.random.Generator) -> Floats:
        if not design.censored and self.theta.ndim == 1:
            z = self.family.draw_complete(count, design.r, rng, self.theta)
            if z is not None:
                return z
        return super().draw(design, count, rng)

    def of_samples(self, chosen: Integers) -> "Fitted":
        return self if self.theta.ndim == 1 else replace(self, theta=self.theta[:, chosen])

    def solve(self, batch: Batch) -> Floats:
        """NaN for a sample that has no estimate, or too few cells to test one by."""
        theta = self.family.solve(batch, self.theta if self.theta.ndim == 1 else None)
        if not batch.has_intervals:
            return theta
        return np.where(occupied_cells(batch) < least_cells(self.family), np.nan, theta)

    def refit(self, batch: Batch) -> Hazards:
        return self.hazards_under(self.solve(batch))

    def refitted_to(self, data: Batch) -> "Fitted":
        """To one sample in the form that is tested. Its `theta` is NaN if there is no estimate."""
        theta = self.solve(data)
        if np.isnan(theta).any():  # this was a bad start, as it can be at a corner
            theta = self.unknown(self.family, self.unit).solve(data)
        return replace(self, theta=theta[:, 0])

    def hazards_under(self, theta: Floats) -> Hazards:
        return lambda z: _hazards(self.family, theta, z)


def _hazards(family: Family, theta: Floats, z: Floats) -> Floats:
    with np.errstate(all="ignore"):
        hazards = family.hazard(z, theta if theta.ndim == 1 else theta[..., None])
    failed = np.asarray(np.isnan(theta).any(axis=0))
    return np.where(failed[..., None], np.nan, hazards) if failed.any() else hazards


# Which replicates count: those that would have been tested, had they been the data. The tests of
# data and the studies of power both ask here, and the answer depends on the one test alone.


def skips_first(family: Family | None, plan: SamplingPlan) -> bool:
    """Whether the first failure estimates where the support starts, and so is not tested."""
    return family is not None and family.starts_at_first_failure and plan.has_exact_times


def least_failures(family: Family | None, values: int = 2) -> int:
    """For a statistic that needs so many values."""
    if family is None:
        return values
    return max(values + family.starts_at_first_failure, family.n_params + 1)


def enough_failures(family: Family | None, plan: SamplingPlan, values: int = 2) -> FailureCount:
    """The same under a plan, where the exposure after the last failure is one of the values."""
    if plan.design is not None or not plan.has_survivors:
        return FailureCount()  # every sample has as many as the data
    unused = family is not None and family.starts_at_first_failure and not plan.has_exact_times
    return FailureCount(fewest=min(least_failures(family, max(values - 1 - unused, 2)), plan.n))


def occupied_cells(batch: Batch) -> Integers:
    """The survivors count as one."""
    occupied: Integers = np.count_nonzero(batch.interval_counts, axis=1)
    return occupied + batch.right_counts.any(axis=1)


def least_cells(family: Family | None) -> int:
    """With fewer, nothing is left over to check the fit by."""
    return 0 if family is None else family.n_params + 2


def keeps_failures(family: Family | None, plan: SamplingPlan, r: Any) -> Any:
    """Whether the replicates of a sample with r failures all have r failures too.

    Unless censoring is light, the estimates all but fix that number, so a test is nearly exact
    given it. Otherwise it bears on the fit's quality too, and must be left to vary.
    """
    is_heavy = 2 * (family.n_params if family else 0) * (plan.n - r) >= plan.n
    return is_heavy & plan.can_fix_failures


def leaves_out_unfitted(family: Family | None, plan: SamplingPlan) -> bool:
    """Whether a sample can truly lack an estimate. Otherwise it is the solver that has failed."""
    return plan.design is None or not (family is None or family.always_has_maximum)


def simulation_method(family: Family | None, plan: SamplingPlan) -> str:
    if family is None:
        return "monte_carlo"
    is_pivotal = family.pivotal and plan.design is not None
    return "pivotal_monte_carlo" if is_pivotal else "parametric_bootstrap"


def setting_of(family: Family | None, plan: SamplingPlan) -> Setting:
    """Before any sample is drawn. Where its size will vary, this serves to check the options."""
    design = plan.design or Design(min(plan.n, MOST_POINTS))
    is_shorter = plan.design is not None and skips_first(family, plan)
    return Setting(plan, family, design.after_first() if is_shorter else design)


@dataclass(frozen=True)
class Replicates:
    """Draws samples from the hypothesis, refits them, and gives a row of `summary` for each."""

    summary: Callable[[Residuals], Floats]
    plan: SamplingPlan
    hypothesis: Hypothesis
    wanted: FailureCount

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        design = self.plan.design
        if self.hypothesis.family is None and design is not None and not design.censored:
            return self.summary(DrawnResiduals(design, count, rng))
        batches = self.plan.draw(self.hypothesis, count, rng, self.wanted)
        return np.concatenate([self.summarise(batch) for batch in batches])

    def summarise(self, batch: Batch) -> Floats:
        skips = skips_first(self.hypothesis.family, self.plan)
        groups = residuals_of(batch, self.hypothesis.refit(batch), self.plan, skips)
        return np.concatenate([self.summary(group) for group in groups])


@dataclass(frozen=True)
class MonteCarlo:
    """How many replicates to draw, from which seed, and who does the work."""

    count: int
    seed: int
    runner: Runner

    def chunks(self, draw: Draw, plan: SamplingPlan, r: int, stream: int = 0) -> Iterator[Floats]:
        size = plan.chunk_size(self.count, r)
        return replicates(draw, self.count, r, self.seed, self.runner, stream, size)


def tallies_of(
    tests: Sequence[GofTest],
    observed: Callable[[Statistic], float],
    simulate: Callable[[Callable[[Residuals], Floats]], Iterator[Floats]],
) -> dict[GofTest, Simulated]:
    """The tests and their components, set against one run of replicates."""
    statistics, setting = statistics_of(tests), tests[0].setting
    chunks = simulate(partial(table_of, statistics))
    data, kept = np.array([list(map(observed, statistics))]), take_kept(chunks)
    # Ranked together, the data and the replicates are exchangeable under the null.
    pool = np.vstack([data, kept]) if any(test.shares for test in tests) else kept
    every = [*tests, *(part for test in tests for part in test.components)]
    combiners = {test: Combiner(test, statistics, pool) for test in every}
    leaves_out = leaves_out_unfitted(setting.family, setting.plan)
    tallies = {
        test: Simulated(
            combine(data).item(), test.tail, combine(kept), leaves_out, bool(test.shares)
        )
        for test, combine in combiners.items()
    }
    for chunk in chunks:
        for test, tally in tallies.items():
            tally.add(combiners[test](chunk))
    return tallies
