"""Null hypotheses, fixed or fitted, as distributions to draw samples from and to test them by."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._fitting.models import as_model
from wcrte._samples.design import Design
from wcrte._samples.samplers.sampler import Lifetimes
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError

Null: TypeAlias = Family | Continuous
# From places on a hypothesis's axis to each sample's cumulative hazards there.
Hazards: TypeAlias = Callable[[Floats], Floats]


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
        """NaN for a sample that has no estimate."""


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
        return self.family.solve(batch, self.theta if self.theta.ndim == 1 else None)

    def refit(self, batch: Batch) -> Hazards:
        return self.hazards_under(self.solve(batch))

    def hazards_under(self, theta: Floats) -> Hazards:
        return lambda z: _hazards(self.family, theta, z)


def _hazards(family: Family, theta: Floats, z: Floats) -> Floats:
    with np.errstate(all="ignore"):
        hazards = family.hazard(z, theta if theta.ndim == 1 else theta[..., None])
    failed = np.asarray(np.isnan(theta).any(axis=0))
    return np.where(failed[..., None], np.nan, hazards) if failed.any() else hazards


@dataclass(frozen=True)
class Truth(Lifetimes):
    """Lifetimes from one distribution, on the axis of a hypothesis that may be false."""

    model: Continuous
    hypothesis: Hypothesis

    def place(self, times: Floats) -> Floats:
        return self.hypothesis.place(times)

    def hazard_at(self, times: Floats) -> Floats:
        return self.model.hazard(times)

    def times(self, hazards: Floats) -> Floats:
        return self.model.quantile(hazards)
