"""What the plots share: axes, colours, and labels that stay plain text."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._plotting.subjects import Subject
from wcrte._utils.arrays import Floats
from wcrte._utils.extras import require_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREY = "#0072B2", "#D55E00", "#555555"
COLOURS = (BLUE, RED, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv"
DASHES = ("-", "--", "-.", ":")
SIZE = (6.4, 4.6)


def axes_or_new(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    require_extra("matplotlib", "plot", "Plotting")
    from matplotlib import pyplot

    return pyplot.figure(figsize=SIZE, layout="constrained").add_subplot()


def colour(index: int) -> str:
    """Past Okabe and Ito's come those of matplotlib's darker table."""
    more = ("#8C6D31", "#393B79", "#B5CF6B", "#7B4173", "#999999")
    return (*COLOURS, *more)[index % (len(COLOURS) + len(more))]


def model_style(index: int, group: int | None) -> dict[str, Any]:
    """Fitted families often coincide, and dashes let one show through another."""
    dashes = DASHES[(index + 1) % len(DASHES)]
    own = COLOURS[index % (len(COLOURS) - 1)] if group is None else colour(group)  # data are black
    return {"color": own, "linestyle": dashes, "linewidth": 1.4}


def key(**style: Any) -> Any:
    """A line for the legend alone."""
    from matplotlib.lines import Line2D

    return Line2D([], [], **style)


def draw_boxes(ax: "Axes", boxes: Floats, own: str) -> Any:
    """Each row holds two times and two heights. Returns the boxes' key."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    left, right, first, second = boxes.T
    corners = np.transpose(
        [[left, first], [right, first], [right, second], [left, second]], (2, 0, 1)
    )
    style: dict[str, Any] = {"alpha": 0.25, "linewidth": 0.8}
    ax.add_collection(PolyCollection(list(corners), color=own, zorder=2, **style))
    return Patch(color="black", **style)


def log_axis(ax: "Axes", left: float, right: float) -> None:
    """A logarithmic x axis with plain numbers, where those are short."""
    from matplotlib import ticker

    ax.set_xscale("log")
    if right / left < 300:
        ax.xaxis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5))
            if right / left > 8
            else ticker.MaxNLocator(9, steps=[1, 2, 5, 10])
        )
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    if right / left < 300 or (left >= 1e-4 and right < 1e6):
        ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())


def group_label(subject: Subject) -> str:
    return subject.group + (f" (no {' or '.join(subject.unfitted)} fit)" * bool(subject.unfitted))


def data_title(subjects: Sequence[Subject]) -> str:
    if len(subjects) < 2:
        return "".join(subject.sample.description for subject in subjects)
    n, r = (sum(getattr(subject.sample, name) for subject in subjects) for name in "nr")
    return f"{len(subjects)} groups, with n = {n} and r = {r} failures in all"


def line_style(index: int, **changes: Any) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": DASHES[index // len(COLOURS) % len(DASHES)],
        "markersize": 4,
        **changes,
    }


def plain(text: str, width: int = 68) -> str:
    """Wrapped, and safe from mathtext."""
    lines = (
        textwrap.fill("".join(c if c.isprintable() else "?" for c in line), width, max_lines=3)
        for line in text.split("\n")
    )
    return "\n".join(lines).replace("$", r"\$")


def finish(
    ax: "Axes", title: str, xlabel: str, ylabel: str, legend: list[tuple[Any, str]]
) -> "Axes":
    """The legend goes below the axes, where it cannot hide a curve."""
    from matplotlib.transforms import offset_copy

    ax.set_title(plain(title), loc="left", fontsize="medium", usetex=False)
    ax.set_xlabel(plain(xlabel), usetex=False)
    ax.set_ylabel(plain(ylabel), usetex=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25, linewidth=0.5)
    ax.set_axisbelow(True)
    if legend:
        handles, labels = [handle for handle, _ in legend], [label for _, label in legend]
        figure: Any = ax.figure
        # The labels are set afterwards, since matplotlib drops one that starts with "_".
        box = ax.legend(
            handles,
            ["label"] * len(labels),
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=offset_copy(ax.transAxes, figure, y=-34, units="points"),
            borderaxespad=0,
            ncols=max(1, min(4, 78 // (max(map(len, labels)) + 9))),
            frameon=False,
            handlelength=2.8,
            fontsize="small",
        )
        for text, label in zip(box.get_texts(), labels, strict=True):
            text.set(text=plain(label, 76), usetex=False)
    return ax
