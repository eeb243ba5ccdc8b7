"""The numbers behind a P-P plot, with a simultaneous band under a fixed or a refitted null."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._censoring.inferred import GROUPED_FROM
from wcrte._distributions.continuous import cdf_at
from wcrte._fitting.models import Null
from wcrte._gof.case import Case
from wcrte._gof.replicates import MonteCarlo
from wcrte._gof.residuals import Residuals
from wcrte._samples.sample import Sample, has_design
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats, Integers

_MOST_POINTS, _GRID_POINTS = 500, 200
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
    case = Case(sample, null, in_cells=not has_design(sample) and sample.r > GROUPED_FROM)
    expected = case.residuals.expected_hazards.ravel()
    observed = case.residuals.observed_hazards.ravel()
    shown = _shown(len(expected))
    columns: dict[str, Any] = {"expected": expected[shown], "observed": observed[shown]}
    if level is not None and len(expected) <= _LARGEST_WITH_BAND:
        count = max(199, min(_SIMULATED_VALUES // len(expected) // 100 * 100, 10_000) - 1)
        if not case.setting.has_design:
            count = min(count, _MOST_UNDER_OTHER_PLANS)
        columns["low"], columns["high"] = _band(case, expected[shown], level, count, seed)
    return ProbabilityPlot(pd.DataFrame({name: cdf_at(w) for name, w in columns.items()}), case)


def _shown(count: int) -> Integers:
    return np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(np.int64)


def _log_ratios(observed: Floats, expected: Floats) -> Floats:
    return np.asarray(np.log(np.maximum(observed, 1e-300) / expected))


@dataclass(frozen=True)
class _CurveAt:
    """A sample's log ratio of observed to expected hazard, at these expected hazards.

    Past its last failure the curve goes on as the null expects. A band shaped by only the few
    samples that get so far would bend towards data that have too many failures.
    """

    grid: Floats

    def __call__(self, sample: Residuals) -> Floats:
        expected, observed = sample.expected_hazards, sample.observed_hazards
        if expected.ndim == 1 and expected[-1] == self.grid[-1]:
            return _log_ratios(observed[:, np.searchsorted(expected, self.grid)], self.grid)
        pairs = zip(np.broadcast_to(expected, observed.shape), observed, strict=True)
        hazards = np.array([np.interp(self.grid, x, y) for x, y in pairs])
        within = np.clip(self.grid, expected[..., :1], expected[..., -1:])
        beyond = np.maximum(self.grid - within, 0)
        return _log_ratios(hazards + beyond, within + beyond)


@dataclass(frozen=True)
class _Shape:
    """The pointwise 1%, 50% and 99% limits of those ratios, on a grid."""

    grid: Floats
    limits: Floats

    def at(self, expected: Floats) -> tuple[Floats, Floats, Floats]:
        """The median, and the distances below and above it."""
        low, middle, high = (np.interp(expected, self.grid, limit) for limit in self.limits)
        return middle, np.maximum(middle - low, 1e-12), np.maximum(high - middle, 1e-12)

    def __call__(self, sample: Residuals) -> Floats:
        """How many of those distances each sample's farthest point lies from the median."""
        shown = _shown(sample.observed_hazards.shape[-1])
        expected = sample.expected_hazards[..., shown]
        middle, below, above = self.at(expected)
        gaps = _log_ratios(sample.observed_hazards[:, shown], expected) - middle
        return np.asarray(np.maximum(-gaps / below, gaps / above).max(axis=1, keepdims=True))


def _band(
    case: Case, expected: Floats, level: float, count: int, seed: int
) -> tuple[Floats, Floats]:
    """Pointwise limits of the hazards, widened about the median until they hold whole samples.

    One set of replicates gives the shape and another the width, so a new sample is exchangeable
    with the second set, and falls inside with the stated probability.
    """
    monte_carlo, grid = MonteCarlo(count, seed, Runner()), expected
    if not case.setting.has_design:  # each sample has its own positions
        grid = np.geomspace(expected[0] / 2, 2 * expected[-1], _GRID_POINTS)

    def simulated(summary: Callable[[Residuals], Floats], stream: int) -> Floats:
        chunks = case.simulate(monte_carlo, case.failure_count(), summary, stream)
        rows = np.concatenate(list(chunks))
        return np.asarray(rows[~np.isnan(rows[:, 0])])

    shape = _Shape(grid, np.quantile(simulated(_CurveAt(grid), 0), [0.01, 0.5, 0.99], axis=0))
    excess = np.sort(simulated(shape, 1).ravel())
    width = np.append(excess, np.inf)[int(np.ceil(level * (len(excess) + 1) - 1e-9)) - 1]
    middle, below, above = shape.at(expected)
    with np.errstate(over="ignore"):
        return expected * np.exp(middle - width * below), expected * np.exp(middle + width * above)
