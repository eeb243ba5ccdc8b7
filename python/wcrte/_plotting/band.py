"""A simultaneous band for F(X) at chosen failures, under a fixed or a refitted null."""

import numpy as np

from wcrte._families.family import Family
from wcrte._gof.hypothesis import NullDraw
from wcrte._samples.design import Design
from wcrte._simulation.montecarlo import replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats, Integers

_MOST_POINTS = 500


def shown_failures(tested: Design) -> Integers:
    return np.linspace(0, tested.r - 1, min(tested.r, _MOST_POINTS)).round().astype(int)


def log_hazard_draw(
    design: Design, failures: Integers, family: Family | None = None, theta: Floats | None = None
) -> NullDraw:
    return NullDraw(
        lambda sample: np.log(np.maximum(sample.hazards[:, failures], 1e-300)),
        design,
        family,
        theta,
    )


def simultaneous_band(draw: NullDraw, level: float, count: int, seed: int) -> tuple[Floats, Floats]:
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
