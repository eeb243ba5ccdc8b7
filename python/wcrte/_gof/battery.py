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

    For a combination that is the least p-value over share, with p-values ranked within `reference`.
    """

    def __init__(self, battery: Battery, test: Procedure, reference: Floats) -> None:
        self.test, self.columns = test, [battery.statistics.index(part) for part in test.parts]
        if test.shares is not None:
            usable = reference[~np.isnan(reference[:, 0])]
            self._sorted = [np.sort(usable[:, column]) for column in self.columns]

    def __call__(self, table: Floats) -> Floats:
        if self.test.shares is None:
            return table[:, self.columns[0]]
        weighted = []
        for part, share, column, ranked in zip(
            self.test.parts, self.test.shares, self.columns, self._sorted, strict=True
        ):
            if share > 0:
                lower = np.searchsorted(ranked, table[:, column], side="right")
                upper = len(ranked) - np.searchsorted(ranked, table[:, column], side="left")
                pvalues = tail_probability(part.tail, lower / len(ranked), upper / len(ranked))
                weight = max(self.test.shares) / share
                weighted.append(np.maximum(pvalues, 0.5 / len(ranked)) * weight)
        # Ranks tie often. The other components break the ties, which keeps the size exact.
        scores = np.min(weighted, axis=0) * (1 + 1e-8 * np.mean(weighted, axis=0))
        return np.where(np.isnan(table[:, 0]), np.nan, scores)
