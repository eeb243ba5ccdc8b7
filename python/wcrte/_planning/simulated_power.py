"""Simulated power: critical values from null replicates, then rejections under each alternative."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._gof.battery import Battery, Scorer
from wcrte._gof.case import least_failures, simulation_method
from wcrte._gof.draws import Replicates, keeps_failures
from wcrte._gof.hypothesis import Fitted, Fixed, Hypothesis, Null, Truth
from wcrte._gof.procedure import Procedure
from wcrte._gof.pvalues import simulated_cutoffs
from wcrte._gof.tails import tail_levels
from wcrte._planning.designs import Planned, Progressive
from wcrte._samples.samplers.sampler import MOST_POINTS, Failures, Sampler, groups_of
from wcrte._simulation.montecarlo import KEPT_REPLICATES, Draw, replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import FitError, InputError

_NULL_REPLICATES_EACH = 10  # critical values are noisier than powers, and are shared
_PROBE = 2  # standard errors by which a level is moved, to see how the power responds
_MOST_STRATA = 12
_ANY_NUMBER = 1e18  # the stratum of samples whose replicates may have any number of failures


@dataclass(frozen=True)
class SimulatedTest:
    procedure: Procedure
    significance: float
    fewest: int


def untested(null: Null, truth: Continuous) -> Hypothesis:
    """The null before any data, on an axis that suits lifetimes from `truth`."""
    if isinstance(null, Continuous):
        return Fixed(null)
    return Fitted.unknown(null, truth.quantile(np.array([math.log(2)])).item())


@dataclass(frozen=True)
class _Rows:
    """Each sample's statistics, and in a last column the stratum of its critical values."""

    draw: Replicates
    # Whether to go on to one bootstrap sample from each fit, and give that one's statistics.
    bootstraps: bool = False

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        draw, tables = self.draw, []
        if draw.truth is None:
            return _with_stratum(draw(count, rng), _ANY_NUMBER)
        for whole in draw.sampler.draw(draw.truth, count, rng, draw.failures):
            for failures, batch in self._by_rule(whole):
                batches = self._bootstrap(batch, failures, rng) if self.bootstraps else [batch]
                stratum = failures.exactly or _ANY_NUMBER
                tables += [_with_stratum(draw.summarise(one), stratum) for one in batches]
        return np.concatenate(tables) if tables else np.empty((0, 0))

    def _by_rule(self, batch: Batch) -> list[tuple[Failures, Batch]]:
        """The samples, split by the rule that their own tests would give their replicates."""
        draw = self.draw
        if draw.sampler.kind == "progressive":
            return [(draw.failures, batch)]
        counts = np.broadcast_to(batch.failures, len(batch)).astype(np.int64)
        # Among very many failures, their number no longer matters.
        is_kept = keeps_failures(counts, draw.sampler.n, draw.hypothesis) & (counts < MOST_POINTS)
        kept = np.where(is_kept, counts, 0)
        return [
            (replace(draw.failures, exactly=int(kept[chosen[0]]) or None), batch.take(chosen))
            for chosen in groups_of(kept)
        ]

    def _bootstrap(self, batch: Batch, failures: Failures, rng: np.random.Generator) -> list[Batch]:
        hypothesis = self.draw.hypothesis
        assert isinstance(hypothesis, Fitted)
        theta = hypothesis.solve(batch)
        theta = theta[:, ~np.isnan(theta).any(axis=0)]
        if not theta.size:
            return []
        return list(
            self.draw.sampler.draw(replace(hypothesis, theta=theta), theta.shape[1], rng, failures)
        )


def _with_stratum(table: Floats, stratum: float) -> Floats:
    return np.hstack([table, np.full((len(table), 1), stratum)])


@dataclass(frozen=True)
class _Rules:
    """For each stratum and test: a scorer, and its cut-offs at a lower level, its own, a higher."""

    bounds: Floats
    strata: list[list[tuple[Scorer, Floats]]]


class PowerSimulation:
    """Several tests of one null in one design, on common random numbers."""

    def __init__(
        self,
        design: Progressive | Planned,
        null: Null,
        tests: list[SimulatedTest],
        count: int,
        seed: int,
        runner: Runner,
    ) -> None:
        self.design, self.null, self.tests = design, null, tests
        self.count, self.seed, self.runner = count, seed, runner
        self.battery = Battery.of(test.procedure for test in tests)
        self.setting = tests[0].procedure.parts[0].setting
        self.method = simulation_method(null, self.setting.data)
        self._shared: _Rules | None = None

    def against(self, truth: Continuous) -> tuple[Floats, Floats, int]:
        """Each test's power and standard error, and the number of samples without a fit."""
        draw = self.replicates(truth)
        rules = self._rules_for(draw)
        rejected, failed = np.zeros((len(rules.strata), len(self.tests), 3, 2)), 0
        for chunk in self._chunks(_Rows(draw), draw.sampler, self.count, stream=1):
            failed += int(np.isnan(chunk[:, 0]).sum())
            strata = np.searchsorted(rules.bounds, chunk[:, -1])
            for stratum in np.unique(strata):
                for counts, (score, cutoffs) in zip(
                    rejected[stratum], rules.strata[stratum], strict=True
                ):
                    scores = score(chunk[strata == stratum])
                    counts[:, 0] += (scores < cutoffs[:, :1]).sum(axis=1)
                    counts[:, 1] += (scores > cutoffs[:, 1:]).sum(axis=1)
        rates = rejected / self.count
        power = rates[:, :, 1].sum(axis=(0, 2))
        from_cutoffs = (((rates[:, :, 2] - rates[:, :, 0]) / (2 * _PROBE)) ** 2).sum(axis=(0, 2))
        # Half a rejection either way keeps the standard error of a power of 0 or 1 above 0.
        shrunk = (power * self.count + 0.5) / (self.count + 1)
        return power, np.sqrt(shrunk * (1 - shrunk) / self.count + from_cutoffs), failed

    def replicates(self, truth: Continuous) -> Replicates:
        hypothesis = untested(self.null, truth)
        model = Truth(truth, hypothesis)
        sampler = self.design.sampler(hypothesis if isinstance(hypothesis, Fixed) else model)
        fewest = least_failures(self.null, max(test.fewest for test in self.tests))
        return Replicates(
            self.battery, sampler, hypothesis, Failures(None, min(fewest, sampler.n)), model
        )

    def _rules_for(self, draw: Replicates) -> _Rules:
        if self.method == "parametric_bootstrap":
            # The warp-speed bootstrap of Giacomini, Politis and White (2013).
            return self._calibrate(_Rows(draw, bootstraps=True))
        if self._shared is None:
            null = draw.hypothesis
            null = Fitted.standard(null.family) if null.family else null
            self._shared = self._calibrate(_Rows(replace(draw, hypothesis=null, truth=None)))
        return self._shared

    def _chunks(self, draw: Draw, sampler: Sampler, count: int, stream: int) -> Iterator[Floats]:
        r = self.setting.design.r if sampler.kind == "progressive" else min(sampler.n, 5000)
        size = sampler.chunk_size(count, r)
        return filter(len, replicates(draw, count, r, self.seed, self.runner, stream, size))

    def _calibrate(self, rows: _Rows) -> _Rules:
        count = min(_NULL_REPLICATES_EACH * self.count, KEPT_REPLICATES)
        reference = np.concatenate(
            [*self._chunks(rows, rows.draw.sampler, count, 0)] or [np.empty((0, 1))]
        )
        usable = reference[~np.isnan(reference[:, 0])]
        if 2 * len(usable) < count:
            raise FitError("The `null` family cannot be fitted to most samples from `against`.")
        reference = usable if rows.bootstraps else reference
        least = min(
            tail_levels(test.procedure.tail, test.significance).max() for test in self.tests
        )
        if least * count < 10:
            raise InputError(
                f"`significance` is {min(test.significance for test in self.tests):g}, too small "
                "for "
                f"critical values from {count:,} null samples. Raise it, or `n_resamples`."
            )
        cuts = np.linspace(0, 1, int(np.clip(least * count / 50, 1, _MOST_STRATA)) + 1)[1:-1]
        bounds = np.unique(np.quantile(reference[:, -1], cuts, method="lower"))
        bounds = bounds[bounds < reference[:, -1].max()]
        strata = np.searchsorted(bounds, reference[:, -1])
        return _Rules(
            bounds, [self._cutoffs(reference[strata == s]) for s in range(len(bounds) + 1)]
        )

    def _cutoffs(self, reference: Floats) -> list[tuple[Scorer, Floats]]:
        rules = []
        for test in self.tests:
            score = Scorer(self.battery, test.procedure, reference)
            levels, scores = tail_levels(test.procedure.tail, test.significance), score(reference)
            moves = _PROBE * np.sqrt(levels * (1 - levels)) / math.sqrt(len(reference))
            cutoffs = [simulated_cutoffs(scores, levels + sign * moves) for sign in (-1, 0, 1)]
            rules.append((score, np.array(cutoffs)))
        return rules
