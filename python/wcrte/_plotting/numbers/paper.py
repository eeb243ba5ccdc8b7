"""Probability paper: the axes on which a distribution function is a straight line.

The height of a probability is the model's quantile there, or its logarithm if time is on a
logarithmic axis. For a family of location and scale on that axis, as the Weibull and lognormal
are, this is the usual paper, on which all its members are straight. For another, such as the
gamma, it is the paper of the fitted shape.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._plotting.numbers.subjects import Model, Subject
from wcrte._plotting.numbers.survival import kept_steps
from wcrte._samples.curves import survival_curve
from wcrte._samples.sample import rows_of
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, InputError

_MOST_POINTS, _ALONG_LINE, _MOST_TICKS = 500, 41, 16
_MARGIN = 0.6  # beyond the outermost points, in log odds
_DECADES = 10.0 ** -np.arange(2, 13)
# In the order in which they claim room on the axis.
_TICKS = np.concatenate(
    [
        [0.5, 0.1, 0.9],
        _DECADES,
        1 - _DECADES[:6],
        [0.05, 0.2, 0.3, 0.7, 0.95, 0.8],
        5 * _DECADES[1:],
        2 * _DECADES,
        [0.4, 0.6, 0.98],
        3 * _DECADES,
    ]
)


@dataclass(frozen=True, eq=False)
class Trace:
    """One subject on the paper. Every number is finite: what lies beyond is put on the margin.

    `points` has a row for each step of the observed curve, with its `time`, `probability` and
    `height`. An exact failure is at the middle of its step. For an interval the point is the upper
    end, where the curve is known, and the curve crosses the box from `lower` to `upper` and from
    `bottom` to `top`. `line` has the model's `time`, `probability` and `height`, and with a band
    the `low` and `high` of each time. It is empty if the subject has no model.
    """

    subject: Subject
    points: pd.DataFrame
    line: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Paper:
    """`ticks` has the columns probability, height and label, which is a percentage."""

    traces: list[Trace]
    is_log: bool
    time_limits: tuple[float, float]
    height_limits: tuple[float, float]
    ticks: pd.DataFrame


def probability_paper(subjects: Sequence[Subject], level: float | None) -> Paper:
    """Each subject has one model or none, and the first model sets the axes.

    A fit has the pointwise likelihood intervals of its quantiles at `level` as its band.
    """
    models = [model for subject in subjects for model in subject.models]
    if not models or any(len(subject.models) > 1 for subject in subjects):
        raise InputError(
            "A probability plot needs one `family`, or one fit or distribution, and "
            + ("this has several." if models else "none was given or could be fitted.")
        )
    steps = [_steps(subject) for subject in subjects]
    pooled, reference = pd.concat(steps), models[0].distribution
    if pooled.empty:
        raise InputError("No unit failed, so a probability plot has nothing to show.")
    is_log = reference.lower >= 0 and reference.upper == np.inf
    time_limits = _time_limits(pooled, max(rows_of(s.sample).last for s in subjects), is_log)
    odds = special.logit(pooled["probability"].to_numpy())
    odds = odds[np.isfinite(odds)] if np.isfinite(odds).any() else np.zeros(1)
    along = special.expit(np.linspace(odds.min() - _MARGIN, odds.max() + _MARGIN, _ALONG_LINE))
    axes = _Axes(reference, is_log, time_limits, along)
    traces = [
        Trace(subject, axes.points(table), axes.line(next(iter(subject.models), None), level))
        for subject, table in zip(subjects, steps, strict=True)
    ]
    bottom, top = axes.heights([0, 1]).tolist()
    return Paper(traces, is_log, time_limits, (bottom, top), axes.ticks())


def _steps(subject: Subject) -> pd.DataFrame:
    curve = survival_curve(subject.sample)
    kept, cdf = kept_steps(curve, _MOST_POINTS), cdf_at(np.append(0, curve.hazards))
    lower, upper, before, after = curve.lower[kept], curve.upper[kept], cdf[kept], cdf[kept + 1]
    probability = np.where(lower == upper, (before + after) / 2, after)
    return pd.DataFrame(
        {"lower": lower, "upper": upper, "before": before, "after": after}
        | {"probability": probability}
    )


def _time_limits(steps: pd.DataFrame, last: float, is_log: bool) -> tuple[float, float]:
    times = np.append(steps[["lower", "upper"]].to_numpy(), last)
    if not is_log:
        margin = 0.05 * (np.ptp(times) or last or 1)
        return float(times.min() - margin), float(last + margin)
    logs = np.log(times[times > 0]) if last > 0 else np.zeros(1)
    margin = 0.06 * (np.ptp(logs) or 4)
    # An interval that starts at 0 needs some room in which to be seen.
    left = logs.min() - margin * (1 if times.min() > 0 else 2.5)
    return float(np.exp(left)), float(np.exp(logs.max() + margin))


@dataclass(frozen=True, eq=False)
class _Axes:
    reference: Continuous
    is_log: bool
    time_limits: tuple[float, float]
    along: Floats  # probabilities, from the bottom of the paper to its top

    def heights(self, probabilities: ArrayLike) -> Floats:
        inside = np.clip(np.asarray(probabilities, dtype=float), self.along[0], self.along[-1])
        times = self.reference.quantile(-np.log1p(-inside))
        return np.log(np.clip(times, 1e-308, 1e308)) if self.is_log else times

    def times(self, times: ArrayLike) -> Floats:
        """Times far off the paper come nearer, but not so near as to bend a line on it."""
        left, right = self.time_limits
        if not self.is_log:
            return np.asarray(np.clip(times, left - 9 * (right - left), right + 9 * (right - left)))
        return np.asarray(np.clip(times, max(left / 1e9, 1e-308), min(right * 1e9, 1e308)))

    def points(self, steps: pd.DataFrame) -> pd.DataFrame:
        left = self.time_limits[0]
        return pd.DataFrame(
            {
                "time": np.maximum(steps["upper"], left),
                "probability": steps["probability"],
                "height": self.heights(steps["probability"]),
                "lower": np.maximum(steps["lower"], left),
                "upper": np.maximum(steps["upper"], left),
                "bottom": self.heights(steps["before"]),
                "top": self.heights(steps["after"]),
            }
        )

    def line(self, model: Model | None, level: float | None) -> pd.DataFrame:
        if model is None:
            return pd.DataFrame({"time": [], "probability": [], "height": []})
        time = self.times(model.distribution.quantile(-np.log1p(-self.along)))
        columns = {"time": time, "probability": self.along, "height": self.heights(self.along)}
        if model.fit is not None and level is not None:
            with suppress(AccuracyError):  # the line is still worth drawing
                low, high = model.fit.quantile_interval(self.along, level)
                columns |= {"low": self.times(low), "high": self.times(high)}
        return pd.DataFrame(columns)

    def ticks(self) -> pd.DataFrame:
        shares = _TICKS[(self.along[0] <= _TICKS) & (self.along[-1] >= _TICKS)]
        room = np.ptp(self.heights([0, 1])) / _MOST_TICKS
        kept: dict[float, float] = {}
        for share, height in zip(shares.tolist(), self.heights(shares).tolist(), strict=True):
            if all(abs(height - other) >= room for other in kept.values()):
                kept[share] = height
        labels = [f"{100 * share:.10f}".rstrip("0").rstrip(".") for share in kept]
        table = pd.DataFrame({"probability": list(kept), "height": list(kept.values())})
        return table.assign(label=labels).sort_values("height", ignore_index=True)
