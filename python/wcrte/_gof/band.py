"""The numbers behind a P-P plot, with a simultaneous band under a fixed or a refitted null."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._distributions.continuous import cdf_at
from wcrte._gof.case import Case
from wcrte._gof.draws import Replicates
from wcrte._gof.goodness import GROUPED_FROM
from wcrte._gof.hypothesis import Null
from wcrte._gof.positions import expected_hazards, observed_hazards
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.sample import Sample, design_of
from wcrte._simulation.montecarlo import replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats

_MOST_POINTS = 500
_LARGEST_WITH_BAND = 100_000
_SIMULATED_VALUES = 10_000_000
_MOST_UNDER_OTHER_PLANS = 999


@dataclass(frozen=True)
class ProbabilityPlot:
    """`table` has the columns expected and observed, and low and high if there is a band."""

    table: pd.DataFrame
    case: Case


def probability_plot(sample: Sample, null: Null, level: float | None, seed: int) -> ProbabilityPlot:
    """If the null is right, all the points lie in the band with the probability `level`."""
    case = Case(sample, null, in_cells=design_of(sample) is None and sample.r > GROUPED_FROM)
    expected, observed = (
        expected_hazards(case.uniforms).ravel(),
        observed_hazards(case.uniforms).ravel(),
    )
    shown = np.linspace(0, len(expected) - 1, min(len(expected), _MOST_POINTS)).round().astype(int)
    columns: dict[str, Any] = {"expected": expected[shown], "observed": observed[shown]}
    if level is not None and len(expected) <= _LARGEST_WITH_BAND:
        count = max(199, min(_SIMULATED_VALUES // len(expected) // 100 * 100, 10_000) - 1)
        if case.sampler.kind != "progressive":
            count = min(count, _MOST_UNDER_OTHER_PLANS)
        draw = case.replicates(_LogHazardsAt(expected[shown]))
        columns["low"], columns["high"] = _band(draw, case.r, level, count, seed)
    return ProbabilityPlot(pd.DataFrame({name: cdf_at(w) for name, w in columns.items()}), case)


@dataclass(frozen=True)
class _LogHazardsAt:
    """A sample's own P-P curve at the data's positions; NaN at those that it does not reach."""

    positions: Floats

    def __call__(self, sample: Uniforms) -> Floats:
        expected, observed = expected_hazards(sample), observed_hazards(sample)
        if expected.ndim == 1 and expected[-1] == self.positions[-1]:
            hazards = observed[:, np.searchsorted(expected, self.positions)]
        else:
            pairs = zip(np.broadcast_to(expected, observed.shape), observed, strict=True)
            hazards = np.array([np.interp(self.positions, x, y, right=np.nan) for x, y in pairs])
        return np.log(np.maximum(hazards, 1e-300))


def _band(draw: Replicates, r: int, level: float, count: int, seed: int) -> tuple[Floats, Floats]:
    """Pointwise limits of the hazards, widened about the median until they hold whole samples.

    One set of replicates gives the shape and another the width, so a new sample is exchangeable
    with the second set, and falls inside with the stated probability.
    """
    size = draw.sampler.chunk_size(count, r)
    shaping, sizing = (
        np.concatenate(list(replicates(draw, count, r, seed, Runner(), stream, size)))
        for stream in (0, 1)
    )
    shaping, sizing = (logs[~np.isnan(logs[:, 0])] for logs in (shaping, sizing))
    is_reached = np.isfinite(shaping).sum(axis=0) >= min(50, len(shaping))
    low, middle, high = quantiles = np.full((3, shaping.shape[1]), np.nan)
    quantiles[:, is_reached] = np.nanquantile(shaping[:, is_reached], [0.01, 0.5, 0.99], axis=0)
    below, above = np.maximum(middle - low, 1e-12), np.maximum(high - middle, 1e-12)
    excess = np.fmax.reduce(
        np.maximum((middle - sizing) / below, (sizing - middle) / above), axis=1
    )
    rank = int(np.ceil(level * (len(excess) + 1) - 1e-9))
    width = np.append(np.sort(excess), np.inf)[rank - 1]
    with np.errstate(over="ignore"):
        return np.exp(middle - width * below), np.exp(middle + width * above)
