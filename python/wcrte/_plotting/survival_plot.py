"""Observed and fitted survival curves: their numbers, which R shares, and their plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wcrte._plotting.canvas import (
    axes_or_new,
    colour,
    data_title,
    draw_boxes,
    finish,
    group_label,
    key,
    model_style,
)
from wcrte._plotting.subjects import Subject, subjects_of
from wcrte._samples.curves import SurvivalCurve, curve_of, curve_rows, usable_age
from wcrte._samples.late_entry import RiskSets
from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import DataWarning, InputError, warn
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_STEPS, _MOST_MARKS, _POINTS = 2000, 200, 200


@dataclass(frozen=True, eq=False)
class SurvivalCurves:
    """Of one subject. `name` is "Kaplan-Meier" or "Turnbull".

    In `steps` the curve falls from `before` to `after`, somewhere from `lower` to `upper`; the two
    are equal at an exact time. It stays level until `last`. `censored` has the `time` and
    `survival` of the survivors' marks. `fitted` has a `model`'s label, `time` and `survival`.
    All are of the units alive at `start`, which is above 0 only with late entry.
    """

    subject: Subject
    name: str
    steps: pd.DataFrame
    last: float
    censored: pd.DataFrame
    fitted: pd.DataFrame
    start: float

    @property
    def outline(self) -> pd.DataFrame:
        """`time` and `survival` along the curve, with NaN wherever it falls within an interval."""
        lower, upper, before, after = self.steps.to_numpy().T
        gaps = np.where(lower < upper, np.nan, before)
        time = [self.start, *np.column_stack([lower, lower, upper]).ravel()]
        survival = [1, *np.column_stack([before, gaps, after]).ravel()]
        end = self.last if survival[-1] > 0 else time[-1]
        return pd.DataFrame({"time": [*time, end], "survival": [*survival, survival[-1]]})


def survival_curves(subjects: Sequence[Subject]) -> list[SurvivalCurves]:
    """The cost follows the rows, not the units. Very many steps or marks are thinned."""
    start = usable_age(*(subject.sample for subject in subjects))
    return [_curves(subject, start) for subject in subjects]


def drawn_rows(subject: Subject, start: float) -> Rows:
    """Those of the curve from `start` on, with a warning of any failures that it leaves out."""
    rows, where = (
        curve_rows(subject.sample),
        f"Group {shown(subject.group)}: " * bool(subject.group),
    )
    if not start and rows.entry is None:
        return rows
    if not rows.is_exact or rows.last <= start:
        raise InputError(
            f"{where}The curves must start at {start:g} because of late entry, which needs exact "
            "times, and some after that age. Plot each group by itself."
        )
    sets = RiskSets.of(rows, start)
    said = sets.cautions(np.inf)
    if earlier := rows.r - sets.rows.r:
        said.append(
            f"The curve starts at {start:g}, since late entry leaves too few at risk before. It "
            f"leaves out {earlier:,} earlier failure(s), which any fit still uses."
        )
    for text in said:
        warn(where + text, DataWarning)
    return sets.unbroken()


def _curves(subject: Subject, start: float) -> SurvivalCurves:
    rows = drawn_rows(subject, start)
    curve, survivors = curve_of(rows), rows.survivors
    marks = survivors[_evenly(len(survivors), _MOST_MARKS)]
    # The logarithmic half serves a curve that falls at once, and a logarithmic axis.
    end = 1.04 * curve.last or 1.0
    first = min(curve.upper[curve.upper > 0].min(initial=end), end / _POINTS) / 2
    time = np.union1d(np.linspace(0, end, _POINTS), np.geomspace(first, end, _POINTS))
    time = np.linspace(start, end, 2 * _POINTS) if start else time
    hazards = np.reshape([m.distribution.hazard(time) for m in subject.models], (-1, len(time)))
    with np.errstate(invalid="ignore"):  # a model in which none outlives `start` has no curve
        hazards = hazards - hazards[:, :1] if start else hazards
    fitted = pd.DataFrame(
        {
            "model": np.repeat([model.label for model in subject.models], len(time)),
            "time": np.tile(time, len(subject.models)),
            "survival": np.exp(-hazards.ravel()),
        }
    )
    censored = pd.DataFrame({"time": marks, "survival": curve.at(marks)})
    return SurvivalCurves(subject, curve.name, _steps(curve), curve.last, censored, fitted, start)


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


def survival_plot(
    x: Any, families: Any = None, *, scheme: Any = None, ax: "Axes | None" = None
) -> "Axes":
    """The Kaplan-Meier or Turnbull curve of the lifetimes, with fitted survival curves.

    A cross marks a time at which units were censored. Where failures are known only to lie in an
    interval, a box covers all the paths that the curve could take there. With late entry all the
    curves, fitted ones too, are of the units alive at the first age with enough of them at risk.

    Parameters
    ----------
    x : array_like, DataFrame, Sample, Fit, or a dict of them
        The lifetimes. A Fit brings its sample and its own curve. A dict holds groups.
    families : family, Fit or distribution, or a list or dict of them, optional
        A family is fitted to each sample. The keys of a dict become the labels.
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds failure times alone.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from wcrte import Sample
    >>> fans = Sample.from_status([10, 15, 20, 40], [1, 0, 1, 0], counts=[20, 30, 25, 25])
    >>> ax = survival_plot(fans, ["weibull", "lognormal"])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Kaplan-Meier', 'censored', 'fitted weibull', 'fitted lognormal']
    """
    subjects = subjects_of(x, families, "families", scheme)
    found, ax = survival_curves(subjects), axes_or_new(ax)
    is_grouped = bool(subjects[0].group) or len(subjects) > 1
    observed: list[tuple[Any, str]] = []
    keys: dict[str, Any] = {}
    labels = list(dict.fromkeys(model.label for one in subjects for model in one.models))
    for index, curves in enumerate(found):
        own = colour(index) if is_grouped else "black"
        line = _draw_observed(ax, curves, own, keys)
        observed.append((line, group_label(curves.subject) if is_grouped else curves.name))
    for index, curves in enumerate(found):
        for label, rows in _by_model(curves):
            style = model_style(labels.index(label), index if is_grouped else None)
            (line,) = ax.plot(rows["time"], rows["survival"], **style)
            keys.setdefault(label, key(**style | {"color": "black"}) if is_grouped else line)
    lowest = min(curves.outline["survival"].min() for curves in found)
    # Under heavy censoring the whole curve lies just below 1.
    span = min(1.0, 1.3 * (1 - lowest)) if 0.4 < lowest < 1 else 1.0
    ax.set_ylim(1 - 1.02 * span, 1 + 0.02 * span)
    start, last = found[0].start, max(curves.last for curves in found)
    ax.set_xlim(start, start + 1.04 * (last - start) or 1)
    ax.ticklabel_format(axis="y", useOffset=False)
    names = " and ".join(dict.fromkeys(curves.name for curves in found))
    title = f"Survival curve{f's ({names})' * is_grouped}\n{data_title(subjects)}"
    legend = observed + [(handle, label) for label, handle in keys.items()]
    ylabel = "share surviving" + f", of those alive at {start:g}" * bool(start)
    return finish(ax, title, "time", ylabel, legend)


def _by_model(curves: SurvivalCurves) -> list[tuple[str, Any]]:
    """By position, since two models may share a label."""
    size = len(curves.fitted) // max(len(curves.subject.models), 1)
    return [
        (model.label, curves.fitted.iloc[place * size : (place + 1) * size])
        for place, model in enumerate(curves.subject.models)
    ]


def _draw_observed(ax: "Axes", curves: SurvivalCurves, own: str, keys: dict[str, Any]) -> Any:
    (line,) = ax.plot(*curves.outline.to_numpy().T, color=own, linewidth=1.5, zorder=3)
    boxes = curves.steps[curves.steps["lower"] < curves.steps["upper"]]
    if len(boxes):
        keys.setdefault("failed in this interval", draw_boxes(ax, boxes.to_numpy(), own))
    if len(curves.censored):
        marks: dict[str, Any] = {"marker": "+", "markersize": 7, "linestyle": ""}
        ax.plot(*curves.censored.to_numpy().T, color=own, zorder=3, **marks)
        keys.setdefault("censored", key(color="black", **marks))
    return line
