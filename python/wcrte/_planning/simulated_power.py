"""Simulated power: critical values from null replicates, then rejections under each alternative.

Which samples count, and which replicates each is set against, is decided as in `gof_test`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.inferred import plan_as_tested
from wcrte._censoring.sampling import MOST_POINTS, SamplingPlan, Truth
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._fitting.models import Null
from wcrte._gof import replicates
from wcrte._gof.pvalues import Combiner, has_failed, simulated_cutoffs, tail_levels
from wcrte._gof.replicates import Fitted, Fixed, Hypothesis, MonteCarlo, Replicates
from wcrte._gof.statistic import GofTest, statistics_of, table_of
from wcrte._simulation.montecarlo import KEPT_REPLICATES, Draw
from wcrte._utils.arrays import Floats, groups_of
from wcrte._utils.errors import FitError, InputError

_NULL_REPLICATES_EACH = 10  # critical values are noisier than powers, and are shared
_PROBE = 2  # standard errors by which a level is moved, to see how the power responds
_MOST_STRATA = 12
_ANY_NUMBER = 1e18  # the stratum of samples whose replicates may have any number of failures


class Outcome(NamedTuple):
    """`power` is among the samples that can be tested, which are the share `testable` of all."""

    power: float
    standard_error: float
    n_failed: int
    testable: float


@dataclass(frozen=True)
class _Draw:
    """Each sample's statistics, and in a last column the stratum of its critical values."""

    replicates: Replicates
    truth: Truth | None = None
    # Whether to go on to one bootstrap sample from each fit, and give that one's statistics.
    bootstraps: bool = False

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        own, tables = self.replicates, []
        if self.truth is None:
            return _with_stratum(own(count, rng), _ANY_NUMBER)
        for whole in own.plan.draw(self.truth, count, rng, own.wanted):
            for wanted, batch in self._by_failure_count(whole):
                batches = self._bootstrap(batch, wanted, rng) if self.bootstraps else [batch]
                stratum = wanted.exactly or _ANY_NUMBER
                tables += [_with_stratum(own.summarise(one), stratum) for one in batches]
        return np.concatenate(tables) if tables else np.empty((0, 0))

    def _by_failure_count(self, batch: Batch) -> list[tuple[FailureCount, Batch]]:
        """The samples, split by what their own tests would ask of their replicates."""
        own = self.replicates
        counts = np.broadcast_to(batch.failures, len(batch)).astype(np.int64)
        is_kept = replicates.keeps_failures(own.hypothesis.family, own.plan, counts)
        # Among very many failures, their number no longer matters.
        kept = np.where(is_kept & (counts < MOST_POINTS) & (own.plan.design is None), counts, 0)
        if not kept.any():
            return [(own.wanted, batch)]
        return [
            (replace(own.wanted, exactly=int(kept[chosen[0]]) or None), batch.take(chosen))
            for chosen in groups_of(kept)
        ]

    def _bootstrap(
        self, batch: Batch, wanted: FailureCount, rng: np.random.Generator
    ) -> list[Batch]:
        hypothesis = self.replicates.hypothesis
        assert isinstance(hypothesis, Fitted)
        theta = hypothesis.solve(batch)
        theta = theta[:, ~np.isnan(theta).any(axis=0)]
        if not theta.size:
            return []
        fitted = replace(hypothesis, theta=theta)
        return list(self.replicates.plan.draw(fitted, theta.shape[1], rng, wanted))


def _with_stratum(table: Floats, stratum: float) -> Floats:
    return np.hstack([table, np.full((len(table), 1), stratum)])


class _CriticalValues:
    """Of one test in each stratum: at a lower level, at its own, and at a higher one."""

    def __init__(self, combiner: partial[Combiner], levels: Floats, reference: Floats) -> None:
        count = int(np.clip(levels.max() * len(reference) / 50, 1, _MOST_STRATA))
        cuts = np.linspace(0, 1, count + 1)
        bounds = np.unique(np.quantile(reference[:, -1], cuts[1:-1], method="lower"))
        self._bounds = bounds[bounds < reference[:, -1].max()]
        strata, self._strata = np.searchsorted(self._bounds, reference[:, -1]), []
        for stratum in range(len(self._bounds) + 1):
            rows = reference[strata == stratum]
            combine = combiner(rows)
            scores, moves = combine(rows), _PROBE * np.sqrt(levels * (1 - levels) / len(rows))
            cutoffs = [simulated_cutoffs(scores, levels + sign * moves) for sign in (-1, 0, 1)]
            self._strata.append((combine, np.array(cutoffs)))

    def rejections(self, table: Floats) -> Floats:
        """On the axes (stratum, level, tail)."""
        counts, strata = (
            np.zeros((len(self._strata), 3, 2)),
            self._bounds.searchsorted(table[:, -1]),
        )
        for stratum in np.unique(strata):
            combine, cutoffs = self._strata[stratum]
            scores = combine(table[strata == stratum])
            counts[stratum, :, 0] = (scores < cutoffs[:, :1]).sum(axis=1)
            counts[stratum, :, 1] = (scores > cutoffs[:, 1:]).sum(axis=1)
        return counts


class PowerSimulation:
    """Tests, each with its level, that would alone draw the same samples, and so share them."""

    def __init__(
        self,
        null: Null,
        tests: Sequence[tuple[GofTest, float]],
        wanted: FailureCount,
        monte_carlo: MonteCarlo,
    ) -> None:
        self.null, self.tests, self.wanted, self.monte_carlo = null, tests, wanted, monte_carlo
        self.statistics, self.setting = statistics_of(dict(tests)), tests[0][0].setting
        self.method = replicates.simulation_method(self.setting.family, self.setting.plan)
        self._shared: dict[SamplingPlan, list[_CriticalValues]] = {}

    def against(self, model: Continuous) -> list[Outcome]:
        plan = plan_as_tested(self.setting.plan, Truth(model))
        draw, count = self._draw(plan, model), self.monte_carlo.count
        critical = self._critical_values(plan, draw)
        rejected: list[Floats | int] = [0] * len(self.tests)
        failed = np.zeros(len(self.tests), dtype=int)
        for chunk in self._chunks(draw, draw, count, stream=1):
            for place, (test, _) in enumerate(self.tests):
                rejected[place] += critical[place].rejections(chunk)
                failed[place] += has_failed(test, self.statistics, chunk).sum()
        enough = self._share_with_enough_failures(draw)
        return [
            _outcome(np.asarray(counts), count, int(lost), enough)
            for counts, lost in zip(rejected, failed, strict=True)
        ]

    def _draw(self, plan: SamplingPlan, model: Continuous) -> _Draw:
        hypothesis: Hypothesis
        if isinstance(self.null, Continuous):
            hypothesis = Fixed(self.null)
        else:
            hypothesis = Fitted.unknown(self.null, model.quantile(np.array([math.log(2)])).item())
        truth = Truth(model, hypothesis)
        plan = plan.near(truth if hypothesis.family else hypothesis)
        summary = partial(table_of, self.statistics)
        return _Draw(Replicates(summary, plan, hypothesis, self.wanted), truth)

    def _chunks(self, work: Draw, like: _Draw, count: int, stream: int) -> Iterator[Floats]:
        plan = like.replicates.plan
        r = self.setting.design.r if self.setting.has_design else min(plan.n, 5000)
        return filter(len, replace(self.monte_carlo, count=count).chunks(work, plan, r, stream))

    def _share_with_enough_failures(self, draw: _Draw) -> float:
        if not self.wanted.fewest:
            return 1.0
        assert draw.truth is not None
        count, work = self.monte_carlo.count, partial(draw.replicates.plan.failures, draw.truth)
        chunks = self._chunks(work, draw, count, stream=2)
        return sum(int(np.sum(chunk >= self.wanted.fewest)) for chunk in chunks) / count

    def _critical_values(self, plan: SamplingPlan, draw: _Draw) -> list[_CriticalValues]:
        if self.method == "parametric_bootstrap":
            # The warp-speed bootstrap of Giacomini, Politis and White (2013).
            return self._calibrate(replace(draw, bootstraps=True))
        if plan not in self._shared:
            own = draw.replicates
            family = own.hypothesis.family
            null = own.hypothesis if family is None else Fitted.standard(family)
            self._shared[plan] = self._calibrate(_Draw(replace(own, hypothesis=null)))
        return self._shared[plan]

    def _calibrate(self, draw: _Draw) -> list[_CriticalValues]:
        count = min(_NULL_REPLICATES_EACH * self.monte_carlo.count, KEPT_REPLICATES)
        chunks = [*self._chunks(draw, draw, count, 0)] or [np.empty((0, len(self.statistics)))]
        reference, found = np.concatenate(chunks), []
        leaves_out = replicates.leaves_out_unfitted(self.setting.family, self.setting.plan)
        for test, significance in self.tests:
            levels = tail_levels(test.tail, significance)
            is_usable = ~has_failed(test, self.statistics, reference)
            if levels.max() * count < 10:
                raise InputError(
                    f"`significance` is {significance:g}, too small for critical values from "
                    f"{count:,} null samples. Raise it, or `n_resamples`."
                )
            if levels.max() * is_usable.sum() < 5:
                raise FitError(
                    f"Only {is_usable.sum():,} of {count:,} samples from `against` could be fitted "
                    "by the `null` family and tested, too few for critical values."
                )
            rows = reference[is_usable] if leaves_out else reference
            combiner = partial(Combiner, test, self.statistics)
            found.append(_CriticalValues(combiner, levels, rows))
        return found


def _outcome(rejected: Floats, count: int, failed: int, enough: float) -> Outcome:
    """`enough` is the share of all samples that have the failures that these were drawn to have."""
    tested = count - failed
    if not (tested and enough):
        return Outcome(math.nan, math.nan, failed, 0.0)
    rates = rejected / tested
    power = float(rates[:, 1].sum())
    from_cutoffs = (((rates[:, 2] - rates[:, 0]) / (2 * _PROBE)) ** 2).sum()
    # Half a rejection either way keeps the standard error of a power of 0 or 1 above 0.
    shrunk = (power * tested + 0.5) / (tested + 1)
    error = math.sqrt(shrunk * (1 - shrunk) / tested + from_cutoffs)
    return Outcome(power, error, failed, enough * tested / count)
