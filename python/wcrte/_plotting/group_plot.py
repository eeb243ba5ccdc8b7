"""Groups' measures side by side."""

from typing import TYPE_CHECKING

import numpy as np

from wcrte._estimation.group_comparison import GroupComparison
from wcrte._measures.definition import Measure
from wcrte._plotting.canvas import BLUE, GREY, axes_or_new, finish, log_axis, plain
from wcrte._plotting.measure_plots import range_text
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def group_comparison(
    result: GroupComparison, *, ratios: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Each group's measure with its interval, and the p-value of the test of equal measures.

    Parameters
    ----------
    result : GroupComparison
        From `compare_groups`.
    ratios : bool
        Whether to draw the ratios to the reference group instead. Two groups can differ although
        their own intervals overlap; a ratio's interval that leaves out 1 shows it.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from wcrte import compare_groups
    >>> result = compare_groups({"A": range(1, 31), "B": range(5, 45)}, until=20)
    >>> group_comparison(result, ratios=True).get_xlabel()
    'ratio to A'
    """
    if not isinstance(result, GroupComparison):
        raise InputError(f"`result` must come from `compare_groups`, not be {shown(result)}.")
    columns = ["ratio", "ratio_low", "ratio_high"] if ratios else ["value", "low", "high"]
    numbers = result.table[columns].to_numpy(dtype=float)
    values, low, high = numbers.T
    places, ax = np.arange(len(values)), axes_or_new(ax)
    finite = numbers[np.isfinite(numbers) & (numbers > 0)]
    if ratios or finite.max() > 30 * finite.min():
        left, right = finite.min() / 1.3, finite.max() * 1.3
        log_axis(ax, left, right)
    else:
        left, right = 0, 1.06 * finite.max()
    if ratios:
        ax.axvline(1, color=GREY, linewidth=0.8)
    bars = ax.hlines(places, low.clip(left, right), high.clip(left, right), color=BLUE)
    (points,) = ax.plot(values, places, "o", color=BLUE)
    labels = [
        plain(str(row["group"]), 24) + "\n(left out)" * bool(np.isnan(row["ratio"]))
        for row in result.table.to_dict("records")
    ]
    ax.set_yticks(places, labels, usetex=False)
    ax.set_xlim(left, right)
    ax.set_ylim(len(places) - 0.5, -0.5)
    member = Measure(result.alpha, result.weight, result.kind)
    title = (
        f"{member}{range_text(result.age, result.until)}, by group\n"
        f"test of equal measures: p-value = {result.pvalue:.3g}"
    )
    legend = [(points, "estimate"), (bars, f"{100 * result.confidence_level:g}% interval")]
    return finish(ax, title, f"ratio to {result.reference}" if ratios else result.name, "", legend)
