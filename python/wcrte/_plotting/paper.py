"""The probability plot, on a family's own axes."""

from typing import TYPE_CHECKING, Any

from wcrte._plotting.canvas import (
    axes_or_new,
    colour,
    data_title,
    draw_boxes,
    finish,
    group_label,
    log_axis,
)
from wcrte._plotting.numbers.paper import Trace, probability_paper
from wcrte._plotting.numbers.subjects import subjects_of
from wcrte._utils import checks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BANDS = 4  # more would hide one another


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
    interval are a box, which the distribution function should cross from corner to corner.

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
            ends = trace.line["height"], trace.line["low"], trace.line["high"]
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
    return finish(ax, title, "time", "percent failed", legend)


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
