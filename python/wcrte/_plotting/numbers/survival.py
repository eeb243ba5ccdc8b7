"""The observed survival curve of each sample, and the curves of its models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wcrte._plotting.numbers.subjects import Subject
from wcrte._samples.curves import SurvivalCurve, curve_rows, survival_curve
from wcrte._utils.arrays import Floats, Integers

_MOST_STEPS, _MOST_MARKS, _POINTS = 2000, 200, 200


@dataclass(frozen=True, eq=False)
class SurvivalCurves:
    """Of one subject. `name` is "Kaplan-Meier" or "Turnbull".

    In `steps` the curve falls from `before` to `after`, somewhere from `lower` to `upper`; the two
    are equal at an exact time. It stays level until `last`. `censored` has the `time` and
    `survival` of the survivors' marks. `fitted` has a `model`'s label, `time` and `survival`.
    """

    subject: Subject
    name: str
    steps: pd.DataFrame
    last: float
    censored: pd.DataFrame
    fitted: pd.DataFrame

    @property
    def outline(self) -> pd.DataFrame:
        """`time` and `survival` along the curve, with NaN wherever it falls within an interval."""
        lower, upper, before, after = self.steps.to_numpy().T
        gaps = np.where(lower < upper, np.nan, before)
        time = [0, *np.column_stack([lower, lower, upper]).ravel()]
        survival = [1, *np.column_stack([before, gaps, after]).ravel()]
        end = self.last if survival[-1] > 0 else time[-1]
        return pd.DataFrame({"time": [*time, end], "survival": [*survival, survival[-1]]})


def survival_curves(subjects: Sequence[Subject]) -> list[SurvivalCurves]:
    """The cost follows the rows, not the units. Very many steps or marks are thinned."""
    return [_curves(subject) for subject in subjects]


def _curves(subject: Subject) -> SurvivalCurves:
    curve, survivors = survival_curve(subject.sample), curve_rows(subject.sample).survivors
    marks = survivors[_evenly(len(survivors), _MOST_MARKS)]
    # The logarithmic half serves a curve that falls at once, and a logarithmic axis.
    end = 1.04 * curve.last or 1.0
    first = min(curve.upper[curve.upper > 0].min(initial=end), end / _POINTS) / 2
    time = np.union1d(np.linspace(0, end, _POINTS), np.geomspace(first, end, _POINTS))
    fitted = pd.DataFrame(
        {
            "model": np.repeat([model.label for model in subject.models], len(time)),
            "time": np.tile(time, len(subject.models)),
            "survival": np.exp(-np.ravel([m.distribution.hazard(time) for m in subject.models])),
        }
    )
    censored = pd.DataFrame({"time": marks, "survival": curve.at(marks)})
    return SurvivalCurves(subject, curve.name, _steps(curve), curve.last, censored, fitted)


def _steps(curve: SurvivalCurve) -> pd.DataFrame:
    """A step that is kept takes over the fall of those that were left out before it."""
    kept = kept_steps(curve, _MOST_STEPS)
    after: Floats = curve.survival[kept]
    columns = {"lower": curve.lower[kept], "upper": curve.upper[kept]}
    return pd.DataFrame(columns | {"before": np.append(1, after)[:-1], "after": after})


def kept_steps(curve: SurvivalCurve, most: int) -> Integers:
    """About `most` of the steps: evenly spaced ones, those in the two tails, and the large ones."""
    count = len(curve.lower)
    if count <= most:
        return np.arange(count)
    tails = np.geomspace(1, count, most // 4).astype(np.int64) - 1
    large = np.flatnonzero(curve.masses > 4 * curve.masses.sum() / most)
    chosen = [_evenly(count, most // 2), tails, count - 1 - tails, large, np.maximum(large - 1, 0)]
    return np.unique(np.concatenate(chosen))


def _evenly(count: int, most: int) -> Integers:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
