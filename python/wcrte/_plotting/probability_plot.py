"""The probability plot: its numbers, which R shares, and their drawing.

On its axes a distribution function is a straight line. The height of a probability is the model's
quantile there, or its logarithm if time is on a logarithmic axis. For a family of location and
scale on that axis, as the Weibull and lognormal are, this is the usual paper, on which all its
members are straight. For another, such as the gamma, it is the paper of the fitted shape.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._fitting.quantities import is_about_a_bound
from wcrte._plotting.canvas import (
    axes_or_new,
    colour,
    data_title,
    draw_boxes,
    finish,
    group_label,
    log_axis,
)
from wcrte._plotting.subjects import Model, Subject, subjects_of
from wcrte._plotting.survival_plot import drawn_rows, kept_steps
from wcrte._samples.curves import curve_of, usable_age
from wcrte._samples.sample import rows_of
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, AccuracyWarning, InputError, warn
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
_MOST_BANDS = 4  # more would hide one another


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
    """`ticks` has the columns probability, height and label, which is a percentage.

    With late entry, the `proviso` ends the label of that axis.
    """

    traces: list[Trace]
    is_log: bool
    time_limits: tuple[float, float]
    height_limits: tuple[float, float]
    ticks: pd.DataFrame
    proviso: str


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
    starts = [usable_age(subject.sample) for subject in subjects]
    steps = list(map(_steps, subjects, starts))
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
    before = f"{starts[0]:g}" if len(set(starts)) == 1 else "each group's start"
    proviso = f", with the model's share before {before}" * any(starts)
    return Paper(traces, is_log, time_limits, (bottom, top), axes.ticks(), proviso)


def _steps(subject: Subject, start: float) -> pd.DataFrame:
    """With late entry, the model supplies the hazard before the curve starts."""
    curve, unseen = curve_of(drawn_rows(subject, start)), 0.0
    if start and not subject.models:
        raise InputError(
            f"The group {shown(subject.group)} has late entry and no fit, so its points cannot be "
            "placed. Leave it out, or plot the survival curves."
        )
    if start:
        unseen = subject.models[0].distribution.hazard(np.array([start])).item()
    kept, cdf = kept_steps(curve, _MOST_POINTS), cdf_at(unseen + np.append(0, curve.hazards))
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
                low, high = band = model.fit.quantile_interval(self.along, level)
                for note in filter(is_about_a_bound, band.notes):
                    warn(
                        f"The band of the {model.fit.family} fit is in doubt. {note}",
                        AccuracyWarning,
                    )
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


def probability_plot(
    x: Any,
    family: Any = None,
    *,
    scheme: Any = None,
    confidence_level: float | None = 0.95,
    ax: "Axes | None" = None,
) -> "Axes":
    """The lifetimes on the axes that make a family's distribution function a straight line.

    An exact failure is a point at the middle of its step of the Kaplan-Meier curve. Failures in an
    interval are a box, which the distribution function should cross from corner to corner. With
    late entry, the share that failed before the curve starts is taken from the model.

    Parameters
    ----------
    x : array_like, DataFrame, Sample, Fit, or a dict of them
        The lifetimes. A Fit brings its sample and its family. A dict has a line for each group.
    family : str, SciPy family or distribution
        It is fitted to each sample, unless it is one fixed distribution. Leave it out with a Fit.
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds failure times alone.
    confidence_level : float or None
        That of the band, which joins the fit's `quantile_interval` at each probability. There is no
        band with None, for a fixed distribution, or for more than four groups.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    pp_plot : With a band for the points, which tests the model.

    Notes
    -----
    The band shows how well the line is known if the family is right. It is not a band for the
    points, which may lie outside it.

    The height of a probability is the logarithm of the fitted quantile; where lifetimes are
    bounded, or may be negative, it is the quantile itself and time is linear. For the Weibull,
    lognormal and loglogistic families this gives their usual paper. For a family with a further
    shape, such as the gamma, the paper is that of the fitted shape, and of the first group's.

    Examples
    --------
    >>> from wcrte import datasets
    >>> probability_plot(datasets.insulating_fluid(), "weibull").get_xscale()
    'log'
    """
    level = confidence_level
    if level is not None:
        level = checks.probability(level, "confidence_level")
    subjects = subjects_of(x, family, "family", scheme)
    paper = probability_paper(subjects, level if len(subjects) <= _MOST_BANDS else None)
    is_grouped, ax = bool(subjects[0].group) or len(subjects) > 1, axes_or_new(ax)
    legend: list[tuple[Any, str]] = []
    keys: dict[str, Any] = {}
    for index, trace in enumerate(paper.traces):
        own = colour(index)
        points = _draw_points(ax, trace, own if is_grouped else "black", keys)
        legend.append((points, group_label(trace.subject) if is_grouped else _points_label(trace)))
        (line,) = ax.plot(trace.line["time"], trace.line["height"], color=own, linewidth=1.3)
        if not is_grouped:
            legend.append((line, trace.subject.models[0].distribution.label))
        if level is not None and "low" in trace.line:
            ends = trace.line[["height", "low", "high"]].to_numpy().T
            band = ax.fill_betweenx(*ends, color=own, alpha=0.13, linewidth=0)
            keys.setdefault(f"{100 * level:g}% pointwise likelihood band", band)
    if paper.is_log:
        log_axis(ax, *paper.time_limits)
    ax.set_xlim(*paper.time_limits)
    ax.set_ylim(*paper.height_limits)
    ax.set_yticks(paper.ticks["height"], paper.ticks["label"])
    models = dict.fromkeys(model.label for one in subjects for model in one.models)
    title = f"Probability plot: {', '.join(models)}\n{data_title(subjects)}"
    legend += [(handle, label) for label, handle in keys.items()]
    return finish(ax, title, "time", "percent failed" + paper.proviso, legend)


def _points_label(trace: Trace) -> str:
    is_exact = (trace.points["lower"] == trace.points["upper"]).all()
    return "failures" if is_exact else "failed by this time"


def _draw_points(ax: "Axes", trace: Trace, own: str, keys: dict[str, Any]) -> Any:
    boxes = trace.points[trace.points["lower"] < trace.points["upper"]]
    if len(boxes):
        corners = boxes[["lower", "upper", "bottom", "top"]].to_numpy()
        keys.setdefault("failed in this interval", draw_boxes(ax, corners, own))
    # Once all have failed, the point would lie infinitely high.
    points = trace.points[trace.points["probability"] < 1]
    size = 4 if len(points) <= 100 else 2
    return ax.plot(points["time"], points["height"], "o", color=own, markersize=size, zorder=3)[0]
