"""What the plots share: axes, colours, and labels that stay plain text."""

import textwrap
from typing import TYPE_CHECKING, Any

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
