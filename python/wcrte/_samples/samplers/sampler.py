"""What every sampler does, and what it needs of a distribution."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wcrte._families.batch import Batch
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats, Integers


class Lifetimes(ABC):
    """The distribution to draw from, seen on the axis on which the samples will be tested."""

    @abstractmethod
    def place(self, times: Floats) -> Floats:
        """Times on that axis."""

    @abstractmethod
    def hazard_at(self, times: Floats) -> Floats:
        """The cumulative hazard; with a row for each sample if their distributions differ."""

    @abstractmethod
    def times(self, hazards: Floats) -> Floats:
        """The times at which the cumulative hazard has these values."""

    def quantile(self, hazards: Floats) -> Floats:
        """The same, on the axis."""
        return self.place(self.times(hazards))

    def place_survivors(self, times: Floats) -> Floats:
        """A unit that was lost at time 0 says nothing, but needs a finite place."""
        return self.place(np.maximum(times, 1e-200))

    def draw(self, design: Design, count: int, rng: np.random.Generator) -> Floats:
        return self.quantile(design.simulate_hazards(count, rng))

    def of_samples(self, chosen: Integers) -> "Lifetimes":
        return self


@dataclass(frozen=True)
class Failures:
    """Each sample is to have `exactly` so many failures, or else at least the `fewest`."""

    exactly: int | None = None
    fewest: int = 2


class Sampler(ABC):
    # "progressive": exact times and fixed numbers at risk. "censored": exact times otherwise.
    # "grouped": intervals on a common grid. "inspected": one inspection for each unit.
    kind: ClassVar[str]
    description: str
    n: int

    @abstractmethod
    def draw(
        self, model: Lifetimes, count: int, rng: np.random.Generator, failures: Failures
    ) -> Iterator[Batch]:
        """`count` samples, in one batch for each number of exact failures."""

    @abstractmethod
    def chunk_size(self, count: int, r: int) -> int:
        """How many of `count` samples, of about r failures, to draw at a time."""


MOST_POINTS = 500


def points(failures: Integers) -> Integers:
    """Grouped failures are represented by so many points, spread evenly through their cells."""
    return np.minimum(failures, MOST_POINTS)


def groups_of(values: Integers) -> list[Integers]:
    """The places of each distinct value."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order])) + 1)
