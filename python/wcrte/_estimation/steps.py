"""The integral of a curve that falls at exact times, and its standard error."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from wcrte._measures.definition import Measure
from wcrte._samples.curves import SurvivalCurve
from wcrte._samples.design import Design
from wcrte._samples.late_entry import RiskSets
from wcrte._samples.rows import Rows
from wcrte._samples.scheme import MAX_FAILURES
from wcrte._utils.arrays import Floats, blocks, tail_sums
from wcrte._utils.errors import LimitError


@dataclass(frozen=True, eq=False)
class Steps:
    """At `times[..., j]`, `failures[j]` of `at_risk[j]` units fail. Leading axes are samples.

    The curve is Kaplan and Meier's, or with `is_expected` the paper's 1 - E(U) under a scheme.
    The units that outlast the last failure leave at `exits`, in the numbers `exit_counts`.
    Units that enter after it have negative counts there.
    """

    times: Floats
    at_risk: Floats
    failures: Floats
    is_expected: bool = False
    exits: Floats = field(default_factory=lambda: np.empty(0))
    exit_counts: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of_design(cls, times: Floats, design: Design, is_expected: bool) -> "Steps":
        return cls(times, design.at_risk, np.broadcast_to(1.0, design.r), is_expected)

    @classmethod
    def of_curve(cls, curve: SurvivalCurve, rows: Rows, age: float) -> "Steps | None":
        """The steps after `age`, each at its upper end; None if the numbers at risk are unknown."""
        if curve.at_risk is None or curve.failures is None:
            return None
        later = slice(np.searchsorted(curve.upper, age, side="right") if age else 0, None)
        ages, entering = rows.entries
        exits, counts = np.append(rows.survivors, ages), np.append(rows.survivor_counts, -entering)
        last = exits >= curve.upper.max(initial=0)
        return cls(
            curve.upper[later],
            curve.at_risk[later],
            curve.failures[later],
            exits=exits[last],
            exit_counts=counts[last] * 1.0,
        )

    @cached_property
    def r(self) -> int:
        return int(self.failures.sum())

    @property
    def reaches_zero(self) -> bool:
        return bool((self.at_risk[-1:] == self.failures[-1:]).any())

    def one_by_one(self, lower: Floats | None = None) -> "Steps":
        """With a step for each failure. Given `lower` ends, those of a step are spaced evenly."""
        if self.r > max(MAX_FAILURES, len(self.failures)):
            raise LimitError(
                f"This `method` needs each of the {self.r:,} failures in turn, and the limit is "
                f'{MAX_FAILURES:,}. Use `method="auto"`.'
            )
        counts = self.failures.astype(np.int64)
        step = np.repeat(np.arange(len(counts)), counts)
        ahead = np.arange(self.r) - (np.cumsum(counts) - counts)[step]
        times = self.times[step]
        if lower is not None:
            times = lower[step] + (times - lower[step]) * (ahead + 0.5) / counts[step]
        at_risk = self.at_risk[step] - ahead
        return replace(self, times=times, at_risk=at_risk, failures=np.ones(self.r))

    def spread_early(self, sets: RiskSets) -> "Steps | None":
        """With a constant hazard from one failure to the next, until the risk set stops rising.

        Greenwood's form counts only the failures seen, and among few units there are often none.
        These steps, of parts of a failure, have the variance that the time at risk implies.
        """
        rises = sets.ages[1:-1][np.diff(sets.at_risk) > 0]
        if self.times.size < 2 or not rises.size:
            return None
        count = min(int(np.searchsorted(self.times, rises[-1], "right")) + 1, len(self.times) - 1)
        spans = int(np.searchsorted(sets.ages, self.times[count - 1]))
        ends, at_risk = sets.ages[1 : spans + 1], sets.at_risk[:spans]
        widths, step = np.diff(ends, prepend=sets.start), np.searchsorted(self.times, ends)
        rates = self.failures[step] / np.bincount(step, widths * at_risk)[step]
        early = ends - widths / 2, at_risk, -at_risk * np.expm1(-rates * widths)
        first = int(self.times[0] == 0)  # failures at age 0 have no time before them
        times, at_risk, failures = (
            np.concatenate([own[:first], spread, own[count:]])
            for own, spread in zip((self.times, self.at_risk, self.failures), early, strict=True)
        )
        return Steps(times, at_risk, failures)

    def beyond(self, few: int, measure: Measure, until: float) -> Floats:
        """The part of the integral from where at most `few` units are left."""
        hazards = self._hazards(until)
        ends = slice(max(len(hazards) - few - 1, 0), len(hazards))
        heights = measure.kernel(hazards[ends]) * (self.at_risk[ends] - self.failures[ends] <= few)
        unit = self._unit(until)
        return self._widths(measure, until, ends, unit) @ heights * unit**measure.power

    def value_and_error(self, measure: Measure, until: float) -> tuple[Floats, Floats]:
        """Without `until` the integral ends at the last step.

        The error is Greenwood's form, which takes O(r). For a complete sample it equals the
        paper's double sum over 4, with the diagonal restored.
        """
        hazards, unit = self._hazards(until), self._unit(until)
        value, variance, later = np.zeros((3, *unit.shape))
        for part in reversed(list(blocks(len(hazards)))):
            widths = self._widths(measure, until, part, unit)
            value += np.einsum("...i,i->...", widths, measure.kernel(hazards[part]))
            widths *= measure.slope(hazards[part]) * np.exp(-hazards[part])
            widths[..., -1] += later
            pulls = tail_sums(widths)
            variance += np.einsum("...i,i->...", pulls * pulls, self._variances(part))
            later = pulls[..., 0]
        return value * unit**measure.power, np.sqrt(variance) * unit**measure.power

    def _unit(self, until: float) -> Floats:
        """Of time, so that squares cannot overflow. A power of 2 costs no digits."""
        last = self.times[..., -1]
        end = np.minimum(last, until) if self._ends_with_steps(until) else np.full_like(last, until)
        return np.asarray(np.ldexp(0.5, np.frexp(end)[1]))

    def _ends_with_steps(self, until: float) -> bool:
        return until == np.inf or self.reaches_zero

    def _widths(self, measure: Measure, until: float, part: slice, unit: Floats) -> Floats:
        """The integrals of x^weight from each of these steps to the next, or to `until`."""
        times = self.times[..., part.start : part.stop + 1]
        if part.stop == len(self.at_risk):
            times = np.append(times, np.full((*unit.shape, 1), until), axis=-1)
        times = times if until == np.inf else np.minimum(times, until)
        return measure.spacings(times / unit[..., None])

    def _hazards(self, until: float) -> Floats:
        """After each step that the integral goes on from."""
        steps = slice(len(self.at_risk) - self._ends_with_steps(until))
        hazards: Floats = -self.is_expected - self.at_risk[steps]
        np.log1p(np.divide(self.failures[steps], hazards, out=hazards), out=hazards)
        return np.negative(np.cumsum(hazards, out=hazards), out=hazards)

    def _variances(self, part: slice) -> Floats:
        """Of the rise in the hazard at each step."""
        at_risk, failures = self.at_risk[part], self.failures[part]
        if not self.is_expected:
            return np.asarray(failures / (at_risk * (at_risk - failures)))
        # The sum of 1 / at_risk^2 over the tied failures.
        variances, tied = 1 / at_risk**2, failures > 1
        variances[tied] += special.zeta(2, (at_risk - failures)[tied] + 1)
        variances[tied] -= special.zeta(2, at_risk[tied])
        return np.asarray(variances)
