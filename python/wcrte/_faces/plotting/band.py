"""A simultaneous band for F(X) at chosen failures, under a fixed or a refitted null."""

from dataclasses import dataclass

import numpy as np

from wcrte._engines.montecarlo import replicates
from wcrte._engines.runner import Runner
from wcrte._ground.arrays import Floats, Integers
from wcrte._ground.design import Design
from wcrte._inference.family import Family


@dataclass(frozen=True)
class LogHazardDraw:
    design: Design
    failures: Integers
    family: Family | None = None
    shape: float = 1.0

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        if self.family is None:
            hazards = self.design.simulate_hazards(count, rng)
        else:
            z = self.family.simulate(self.design, count, rng, self.shape)
            hazards = self.family.refitted_hazards(z, self.design)
        return np.log(np.maximum(hazards[:, self.failures], 1e-300))


def simultaneous_band(
    draw: LogHazardDraw, level: float, count: int, seed: int
) -> tuple[Floats, Floats]:
    """Pointwise limits, widened about the median until they hold whole samples.

    One set of replicates gives the shape and another the width, so a new sample is exchangeable
    with the second set, and falls inside with the stated probability.
    """
    shaping, sizing = (
        np.concatenate(list(replicates(draw, count, draw.design.r, seed, Runner(), stream)))
        for stream in (0, 1)
    )
    shaping, sizing = (logs[~np.isnan(logs).any(axis=1)] for logs in (shaping, sizing))
    low, middle, high = np.quantile(shaping, [0.01, 0.5, 0.99], axis=0)
    below, above = np.maximum(middle - low, 1e-12), np.maximum(high - middle, 1e-12)
    excess = np.maximum((middle - sizing) / below, (sizing - middle) / above).max(axis=1)
    rank = int(np.ceil(level * (len(excess) + 1) - 1e-9))
    width = np.append(np.sort(excess), np.inf)[rank - 1]
    with np.errstate(over="ignore"):
        return -np.expm1(-np.exp(middle - width * below)), -np.expm1(
            -np.exp(middle + width * above)
        )
