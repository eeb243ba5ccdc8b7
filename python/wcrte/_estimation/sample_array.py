"""The samples of one call, and the shape in which the user gave them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._estimation.integrals import Integral, OfOrderStatistics, Target
from wcrte._measures.estimator import Estimator
from wcrte._samples.design import Design
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Floats, Integers, unwrapped
from wcrte._utils.errors import InputError


@dataclass(frozen=True, eq=False)
class SampleArray:
    """Each part holds the places of the samples that share a design, and their integral."""

    parts: list[tuple[Integers, Integral]]
    shape: tuple[int, ...] = ()
    labels: Any = None

    @classmethod
    def of_one(cls, integral: Integral) -> "SampleArray":
        return cls([(np.arange(1), integral)])

    @classmethod
    def of_rows(
        cls,
        data: dict[str, Any],
        scheme: Scheme | None,
        target: Target,
        estimator_for: Callable[[Design, int], Estimator],
    ) -> "SampleArray":
        """From sorted rows. `estimator_for` gets a design and the place of a sample that has it."""
        rows, sizes = data["times"], data["sizes"]
        largest = rows[np.arange(len(rows)), sizes - 1]
        target.require_range(largest)
        until = target.end(largest.min(), reaches_zero=scheme is None or not scheme.removals[-1])
        earlier = (rows <= target.age).sum(axis=1) if target.age else np.zeros_like(sizes)
        if (fewest := (sizes - earlier).min()) < 2:
            raise InputError(
                f"`x` has {fewest} failure(s) after the `age` of {target.age:g}; at least 2 are "
                "needed."
            )
        parts: list[tuple[Integers, Integral]] = []
        keys = sizes * rows.shape[1] + earlier
        for key in np.unique(keys):
            places = np.flatnonzero(keys == key)
            size, start = int(sizes[places[0]]), int(earlier[places[0]])
            rest = Scheme(scheme.removals[start:]) if scheme and start else scheme
            spec = estimator_for(Design(size - start, rest), int(places[0]))
            times = rows[places if len(places) < len(rows) else slice(None), start:size]
            integral = OfOrderStatistics(target, until, spec.design.censored, times, spec)
            parts.append((places, integral))
        return cls(parts, data["shape"], data["labels"])

    @property
    def integrals(self) -> list[Integral]:
        return [integral for _, integral in self.parts]

    def gathered(self, function: Callable[[Integral], Any]) -> Floats:
        """One entry for each sample, in order."""
        values = np.empty(sum(len(places) for places, _ in self.parts))
        for places, integral in self.parts:
            values[places] = function(integral)
        return values

    def samples(self) -> Iterator[tuple[int, Integral]]:
        for places, integral in self.parts:
            yield from zip(places.tolist(), integral.samples(), strict=True)

    def shaped(self, values: Any) -> Any:
        if self.labels is not None:
            return pd.Series(values, index=self.labels)
        return unwrapped(np.reshape(values, self.shape))

    def shared(self, values: Any) -> Any:
        """One value if all samples have it in common, and otherwise one for each."""
        values = values.tolist()
        return values[0] if len(set(values)) == 1 else self.shaped(values)
