"""A statistic's null density, over the range that is worth showing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

_POINTS = 300


@dataclass(frozen=True, eq=False)
class DensityCurve:
    """`curve` has the columns x and density; for replicates it is the outline of a histogram.

    The test rejects outside `critical`, whose ends may be infinite. `limits` are those of the axis.
    """

    curve: pd.DataFrame
    limits: tuple[float, float]
    critical: tuple[float, float]


def density_curve(
    null: Any, significance: Any, observed: float = np.nan, **options: Any
) -> DensityCurve:
    """`null` has pdf, ppf, critical_values (which takes `options`), and perhaps replicates."""
    low, high = null.critical_values(checks.probability(significance, "significance"), **options)
    left, right = _limits(_bulk(null), [low, high], observed)
    if getattr(null, "replicates", None) is None:
        x: Floats = np.linspace(left, right, _POINTS)
        density = np.maximum(null.pdf(x), 0)
    else:
        x, density = _histogram(null.replicates, left, right)
    return DensityCurve(pd.DataFrame({"x": x, "density": density}), (left, right), (low, high))


def _bulk(null: Any) -> Floats:
    if getattr(null, "replicates", None) is not None:
        return np.asarray(np.quantile(_finite(null.replicates), [0.001, 0.999]))
    try:
        return np.asarray(null.ppf(np.array([0.001, 0.999])))
    except InputError:  # an approximation does not resolve so small a tail
        return np.asarray(null.ppf(np.array([0.02, 0.98])))


def _limits(bulk: Floats, cutoffs: list[float], observed: float) -> tuple[float, float]:
    shown = [*bulk, *filter(np.isfinite, cutoffs)]
    # An observed value that is farther off would squeeze the density into a spike.
    if bulk[0] - 2 * np.ptp(bulk) <= observed <= bulk[1] + 2 * np.ptp(bulk):
        shown.append(observed)
    margin = 0.04 * (np.ptp(shown) or 1)
    return float(min(shown) - margin), float(max(shown) + margin)


def _histogram(replicates: Floats, left: float, right: float) -> tuple[Floats, Floats]:
    values = _finite(replicates)
    span = max(left, values.min()), min(right, values.max())
    counts, edges = np.histogram(values, int(np.clip(2 * len(values) ** (1 / 3), 5, 100)), span)
    heights = counts / (len(values) * np.diff(edges))
    return np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)


def _finite(replicates: Floats) -> Floats:
    if not (values := replicates[np.isfinite(replicates)]).size:
        raise InputError("No simulated statistic is finite, so there is no density to draw.")
    return values
