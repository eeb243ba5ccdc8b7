"""Simulated power: critical values from null replicates, then rejections under each alternative.

Which samples count, and which replicates each is set against, is decided as in `gof_test`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.life_tests import LifeTests, RoundedLifeTests, life_tests
from wcrte._censoring.sampling import MOST_POINTS, SamplingPlan, Truth
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._fitting.models import Null
from wcrte._gof import replicates
from wcrte._gof.cell_bias import without_bias
from wcrte._gof.pvalues import Combiner, has_failed, simulated_cutoffs, tail_levels
from wcrte._gof.replicates import Fitted, Fixed, Hypothesis, MonteCarlo, Replicates
from wcrte._gof.statistic import GofTest, statistics_of, table_of
from wcrte._simulation import montecarlo
from wcrte._simulation.montecarlo import KEPT_REPLICATES, Draw
from wcrte._utils.arrays import Floats, groups_of
from wcrte._utils.errors import FitError, InputError

_NULL_REPLICATES_EACH = 10  # critical values are noisier than powers, and are shared
_PROBE = 2  # standard errors by which a level is moved, to see how the power responds
_MOST_STRATA = 12
_LEAST_SHARE = 0.1  # of the bootstrap samples for each plan, so that a rare one can reject too
_ANY_NUMBER = 1e18  # the stratum of samples whose replicates may have any number of failures


class Outcome(NamedTuple):
    """`power` is among the samples that can be tested, which are the share `testable` of all."""

    power: float
    standard_error: float
    n_failed: int
    testable: float


@dataclass(frozen=True)
class _Draw:
    """Each sample's statistics, then whether it lost its last cell, and its stratum.

    Those two choose its critical values.
    """

    replicates: Replicates
    source: LifeTests
    # If given, go on to so many bootstrap samples from each fit, and give theirs.
    repeats: dict[bool, int] = field(default_factory=dict)

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        tables = []
        for is_cut, whole in self.source.draw(count, rng, self.replicates.wanted):
            own = self.replicates_of(is_cut)
            for wanted, batch in _by_failure_count(own, whole):
                batches = [batch]
                if self.repeats:
                    repeats = self.repeats.get(is_cut, 0)
                    batches = _bootstrap(replace(own, wanted=wanted), batch, repeats, rng)
                stratum = wanted.exactly or _ANY_NUMBER
                tables += [_labelled(own.summarise(one), is_cut, stratum) for one in batches]
        return np.concatenate(tables) if tables else np.empty((0, 0))

    def replicates_of(self, is_cut: bool) -> Replicates:
        return replace(self.replicates, plan=self.source.plan_of(is_cut))


def _by_failure_count(own: Replicates, batch: Batch) -> list[tuple[FailureCount, Batch]]:
    """The samples, split by what their own tests would ask of their replicates."""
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
    own: Replicates, batch: Batch, repeats: int, rng: np.random.Generator
) -> list[Batch]:
    assert isinstance(own.hypothesis, Fitted)
    theta = own.hypothesis.solve(batch)
    theta = np.repeat(theta[:, ~np.isnan(theta).any(axis=0)], repeats, axis=1)
    if not theta.size:
        return []
    # One correction serves them all, since they have one distribution.
    middle = np.median(theta, axis=1)
    shift = without_bias(replace(own.hypothesis, theta=middle), own.plan).theta - middle
    moved = theta + shift[:, None]
    theta = np.where(own.hypothesis.family.is_member(moved), moved, theta)
    fitted = replace(own.hypothesis, theta=theta)
    return list(own.plan.draw(fitted, theta.shape[1], rng, own.wanted))


def _labelled(table: Floats, is_cut: bool, stratum: float = _ANY_NUMBER) -> Floats:
    return np.hstack([table, np.tile([is_cut, stratum], (len(table), 1))])


def _by_plan(table: Floats) -> dict[bool, Floats]:
    return {bool(key): table[table[:, -2] == key] for key in np.unique(table[:, -2])}


class _CriticalValues:
    """Of one test and plan in each stratum: at a lower level, at its own, and at a higher one."""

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
        self._count = min(_NULL_REPLICATES_EACH * monte_carlo.count, KEPT_REPLICATES)
        self._shared: list[dict[bool, _CriticalValues]] = [{} for _ in tests]

    def against(self, model: Continuous) -> list[Outcome]:
        draw, count = self._draw(model), self.monte_carlo.count
        critical = self._critical_values(draw)
        rejected: list[dict[bool, Floats]] = [{} for _ in self.tests]
        tested = np.zeros(len(self.tests), dtype=int)
        for chunk in self._chunks(draw, draw.source.plan, count, stream=1):
            for is_cut, rows in _by_plan(chunk).items():
                for place, (test, _) in enumerate(self.tests):
                    if is_cut in critical[place]:
                        found = critical[place][is_cut].rejections(rows)
                        rejected[place][is_cut] = rejected[place].get(is_cut, 0) + found
                        tested[place] += np.sum(~has_failed(test, self.statistics, rows))
        enough = self._share_with_enough_failures(draw.source)
        return [
            _outcome(list(counts.values()), count, int(usable), enough)
            for counts, usable in zip(rejected, tested, strict=True)
        ]

    def _draw(self, model: Continuous) -> _Draw:
        hypothesis: Hypothesis
        if isinstance(self.null, Continuous):
            hypothesis = Fixed(self.null)
        else:
            hypothesis = Fitted.unknown(self.null, model.quantile(np.array([math.log(2)])).item())
        truth = Truth(model, hypothesis)
        source = life_tests(self.setting.plan, truth, truth if hypothesis.family else hypothesis)
        summary = partial(table_of, self.statistics)
        return _Draw(Replicates(summary, source.plan, hypothesis, self.wanted), source)

    def _chunks(self, work: Draw, plan: SamplingPlan, count: int, stream: int) -> Iterator[Floats]:
        run, setting = self.monte_carlo, self.setting
        r = setting.design.r if setting.has_design else min(setting.plan.n, 5000)
        size = plan.chunk_size(count, r)
        return filter(
            len, montecarlo.replicates(work, count, r, run.seed, run.runner, stream, size)
        )

    def _share_with_enough_failures(self, source: LifeTests) -> float:
        if not self.wanted.fewest:
            return 1.0
        count, work = self.monte_carlo.count, partial(source.plan.failures, source.truth)
        chunks = self._chunks(work, source.plan, count, stream=2)
        return sum(int(np.sum(chunk >= self.wanted.fewest)) for chunk in chunks) / count

    def _shares_of_plans(self, source: LifeTests) -> dict[bool, float]:
        """Among the very samples that will be tested."""
        if not isinstance(source, RoundedLifeTests):
            return {False: 1.0}
        count = self.monte_carlo.count
        cut = sum(map(np.sum, self._chunks(source.are_cut, source.plan, count, stream=1)))
        return {key: seen / count for key, seen in ((False, count - cut), (True, cut)) if seen}

    def _critical_values(self, draw: _Draw) -> list[dict[bool, _CriticalValues]]:
        """Of each test, for the samples that stay whole and for those that lose their last cell."""
        shares, plan = self._shares_of_plans(draw.source), draw.source.plan
        if self.method == "parametric_bootstrap":
            # The warp-speed bootstrap of Giacomini, Politis and White (2013).
            most = plan.chunk_size(self._count, self.setting.design.r)  # to fit in memory
            repeats = {key: min(math.ceil(_LEAST_SHARE / own), most) for key, own in shares.items()}
            work = replace(draw, repeats=repeats)
            return self._calibrate([*self._chunks(work, plan, self._count, 0)])
        for is_cut in shares.keys() - self._shared[0].keys():
            own = draw.replicates_of(is_cut)
            if family := own.hypothesis.family:
                own = replace(own, hypothesis=Fitted.standard(family))
            chunks = self._chunks(own, own.plan, self._count, stream=3 * is_cut)
            found = self._calibrate([_labelled(chunk, is_cut) for chunk in chunks])
            self._shared = [known | new for known, new in zip(self._shared, found, strict=True)]
        return self._shared

    def _calibrate(self, chunks: list[Floats]) -> list[dict[bool, _CriticalValues]]:
        reference = np.concatenate(chunks or [np.empty((0, len(self.statistics)))])
        count, found = self._count, []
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
            found.append(
                {
                    is_cut: _CriticalValues(combiner, levels, own)
                    for is_cut, own in _by_plan(rows).items()
                }
            )
        return found


def _outcome(rejected: list[Floats], count: int, tested: int, enough: float) -> Outcome:
    """`enough` is the share of all samples that have the failures that these were drawn to have."""
    failed = count - tested
    if not (tested and enough):
        return Outcome(math.nan, math.nan, failed, 0.0)
    rates = np.concatenate(rejected) / tested
    power = float(rates[:, 1].sum())
    from_cutoffs = (((rates[:, 2] - rates[:, 0]) / (2 * _PROBE)) ** 2).sum()
    # Half a rejection either way keeps the standard error of a power of 0 or 1 above 0.
    shrunk = (power * tested + 0.5) / (tested + 1)
    error = math.sqrt(shrunk * (1 - shrunk) / tested + from_cutoffs)
    return Outcome(power, error, failed, enough * tested / count)
