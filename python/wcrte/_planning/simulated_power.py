"""Simulated power: critical values from null replicates, then rejections under each alternative."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._exact.population import Alternative
from wcrte._families.family import Family
from wcrte._fitting.batches import progressive_batch
from wcrte._gof.battery import Battery, Scorer
from wcrte._gof.hypothesis import NullDraw
from wcrte._gof.procedure import Procedure
from wcrte._gof.pvalues import simulated_cutoffs
from wcrte._gof.tails import tail_levels
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.design import Design
from wcrte._simulation.montecarlo import KEPT_REPLICATES, Draw, replicates, take_kept
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import FitError, InputError

_NULL_REPLICATES_EACH = 10  # critical values are noisier than powers, and are shared
_PROBE = 2  # standard errors by which a level is moved, to see how the power responds


@dataclass(frozen=True)
class SimulatedTest:
    procedure: Procedure
    significance: float


@dataclass(frozen=True)
class _AlternativeDraw:
    null_draw: NullDraw
    null: Family | Continuous
    truth: Continuous
    # Whether to go on to one bootstrap sample from each fit.
    bootstraps: bool = False

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        design = self.null_draw.design
        w = design.simulate_hazards(count, rng)
        if isinstance(self.null, Continuous):
            hazards = Alternative(self.truth, self.null).null_hazard(w)
            return self.null_draw.summary(Uniforms(hazards, design))
        with np.errstate(divide="ignore", invalid="ignore"):
            z = np.log(self.truth.quantile(w))
            if self.bootstraps:
                theta = self.null.solve(progressive_batch(z, design))
                z = self.null_draw.drawn(count, rng, theta[:, :, None])
            return self.null_draw.refitted(z)


class PowerSimulation:
    """Several tests of one null in one design, on common random numbers."""

    def __init__(
        self,
        design: Design,
        null: Family | Continuous,
        tests: list[SimulatedTest],
        count: int,
        seed: int,
        runner: Runner,
    ) -> None:
        self.design, self.null, self.tests = design, null, tests
        self.count, self.seed, self.runner = count, seed, runner
        self.battery = Battery.of(test.procedure for test in tests)
        self.null_draw = NullDraw(self.battery, design, null if isinstance(null, Family) else None)
        self._shared: list[tuple[Scorer, Floats]] | None = None

    def against(self, truth: Continuous) -> tuple[Floats, Floats, int]:
        """Each test's power and standard error, and the number of samples without a fit."""
        draw = _AlternativeDraw(self.null_draw, self.null, truth)
        if isinstance(self.null, Family) and not self.null.pivotal:
            # The warp-speed bootstrap of Giacomini, Politis and White (2013).
            rules = self._calibrate(replace(draw, bootstraps=True))
        else:
            rules = self._shared = self._shared or self._calibrate(self.null_draw)
        rejected, failed = np.zeros((len(rules), 3, 2)), 0
        for chunk in replicates(draw, self.count, self.design.r, self.seed, self.runner, stream=1):
            failed += int(np.isnan(chunk[:, 0]).sum())
            for counts, (score, cutoffs) in zip(rejected, rules, strict=True):
                scores = score(chunk)
                counts[:, 0] += (scores < cutoffs[:, :1]).sum(axis=1)
                counts[:, 1] += (scores > cutoffs[:, 1:]).sum(axis=1)
        rates = rejected / self.count
        power = rates[:, 1].sum(axis=1)
        from_cutoffs = (((rates[:, 2] - rates[:, 0]) / (2 * _PROBE)) ** 2).sum(axis=1)
        # Half a rejection either way keeps the standard error of a power of 0 or 1 above 0.
        shrunk = (power * self.count + 0.5) / (self.count + 1)
        return power, np.sqrt(shrunk * (1 - shrunk) / self.count + from_cutoffs), failed

    def _calibrate(self, draw: Draw) -> list[tuple[Scorer, Floats]]:
        """Each test's scorer, and its cut-offs at a lower level, its own, and a higher one."""
        count = min(_NULL_REPLICATES_EACH * self.count, KEPT_REPLICATES)
        reference = take_kept(replicates(draw, count, self.design.r, self.seed, self.runner))
        if np.isnan(reference[:, 0]).mean() > 0.5:
            raise FitError("The `null` family cannot be fitted to most samples from `against`.")
        rules = []
        for test in self.tests:
            score = Scorer(self.battery, test.procedure, reference)
            levels, scores = tail_levels(test.procedure.tail, test.significance), score(reference)
            if levels.max() * count < 10:
                raise InputError(
                    f"`significance` is {test.significance:g}, too small for critical values from "
                    f"{count:,} null samples. Raise it, or `n_resamples`."
                )
            moves = _PROBE * np.sqrt(levels * (1 - levels)) / math.sqrt(count)
            cutoffs = [simulated_cutoffs(scores, levels + sign * moves) for sign in (-1, 0, 1)]
            rules.append((score, np.array(cutoffs)))
        return rules
