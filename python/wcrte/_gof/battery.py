"""The statistics of one or more tests, computed together on each sample."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wcrte._gof.procedure import Procedure
from wcrte._gof.statistic import Statistic
from wcrte._gof.tails import tail_probability
from wcrte._gof.uniforms import Uniforms
from wcrte._utils.arrays import Floats


@dataclass(frozen=True)
class Battery:
    """Distinct statistics, as the columns of one table."""

    statistics: tuple[Statistic, ...]

    @classmethod
    def of(cls, tests: Iterable[Procedure]) -> "Battery":
        return cls(tuple(dict.fromkeys(part for test in tests for part in test.parts)))

    def __call__(self, sample: Uniforms) -> Floats:
        """A sample that could not be fitted gives a row of NaN."""
        with np.errstate(invalid="ignore", divide="ignore"):
            table = np.stack([statistic(sample) for statistic in self.statistics], axis=-1)
        table[sample.is_unfitted] = np.nan
        return table


class Scorer:
    """Turns a battery's table into one test's statistic.

    A combination ranks each of its components within `reference`, which gives their p-values.
    """

    def __init__(self, battery: Battery, test: Procedure, reference: Floats) -> None:
        self.test, self.columns = test, [battery.statistics.index(part) for part in test.parts]
        is_usable = ~np.isnan(reference[:, 0])
        self._components = [
            (column, part.tail, share, np.sort(reference[is_usable, column]))
            for column, part, share in zip(
                self.columns, test.parts, test.shares or (), strict=False
            )
            if share > 0
        ]

    def __call__(self, table: Floats) -> Floats:
        if self.test.shares is None:
            return table[:, self.columns[0]]
        weighted = np.array(
            [
                _pvalues(table[:, column], tail, ranked) / share
                for column, tail, share, ranked in self._components
            ]
        )
        if self.test.is_harmonic:
            scores = sum(self.test.shares) / (1 / weighted).sum(axis=0)
        else:
            weighted *= max(self.test.shares)
            # Ranks tie often. The other components break the ties, which keeps the size exact.
            scores = weighted.min(axis=0) * (1 + 1e-8 * weighted.mean(axis=0))
        return np.where(np.isnan(table[:, 0]), np.nan, scores)


def _pvalues(values: Floats, tail: str, ranked: Floats) -> Floats:
    order = np.argsort(values)  # searching for sorted values is several times faster
    lower = np.searchsorted(ranked, values[order], side="right") if tail != "greater" else 0
    upper = (
        len(ranked) - np.searchsorted(ranked, values[order], side="left") if tail != "less" else 0
    )
    pvalues = np.empty(len(values))
    pvalues[order] = tail_probability(tail, lower / len(ranked), upper / len(ranked))
    return np.maximum(pvalues, 0.5 / len(ranked))
