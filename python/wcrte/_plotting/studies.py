"""Plots of the comparison of estimators, and of the search for schemes."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wcrte._measures.definition import Measure
from wcrte._plotting.canvas import (
    BLUE,
    axes_or_new,
    finish,
    line_style,
    plain,
)
from wcrte._plotting.tables import label_of, require_one_case, require_table
from wcrte._utils.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SCHEMES = 20


def mse_curves(table: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """The estimators' mean squared errors against the window, with the best windows ringed.

    Parameters
    ----------
    table : DataFrame
        The rows of `compare_estimators` for one design, distribution and measure. An estimator
        without a window is a level line.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from wcrte import compare_estimators
    >>> mse_curves(compare_estimators(8, "uniform")).get_ylabel()
    'mean squared error'
    """
    case = ["distribution", "n", "scheme", "alpha"]
    require_table(table, "compare_estimators", [*case, "estimator", "window", "mse"])
    case += [name for name in ("weight", "kind") if name in table]
    require_one_case(table, case)
    if not np.isfinite(table["mse"]).any():
        raise InputError("Every mean squared error is infinite, so there is nothing to draw.")
    ax, best = axes_or_new(ax), None
    legend: list[tuple[Any, str]] = []
    for index, (name, rows) in enumerate(table.groupby("estimator", sort=False)):
        style, rows = line_style(index), rows.sort_values("window")
        if rows["window"].isna().all():
            line = ax.axhline(rows["mse"].iloc[0], color=style["color"], linestyle="--")
        else:
            windows, errors = rows["window"].to_numpy(dtype=float), rows["mse"].to_numpy()
            (line,) = ax.plot(windows, errors, markevery=max(1, len(rows) // 25), **style)
            (best,) = ax.plot(windows[errors.argmin()], errors.min(), "ko", fillstyle="none", ms=10)
        legend.append((line, str(name)))
    legend += [] if best is None else [(best, "best window")]
    finite = table["mse"][np.isfinite(table["mse"])]
    if finite.max() > 10 * finite.min():
        ax.set_yscale("log")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    member = Measure.of({name: table[name].iloc[0] for name in case[3:]})
    title = f"Error in estimating {member}\n{label_of(table, case[:3])}"
    return finish(ax, title, "window", "mean squared error", legend)


def scheme_ranking(table: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """The most powerful censoring schemes, with their powers.

    Parameters
    ----------
    table : DataFrame
        The rows of `search_schemes` for one case. The first 20 are drawn.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from wcrte import search_schemes
    >>> len(scheme_ranking(search_schemes(5, 4, "A2", top=3)).get_yticks())
    3
    """
    require_table(table, "search_schemes", ["scheme", "power", "duration", "n", "r", "alpha"])
    case = ["n", "r", "alpha", "weight", "kind", "significance", "max_duration"]
    case = [name for name in case if name in table]
    require_one_case(table, case)
    rows, ax = table.head(_MOST_SCHEMES), axes_or_new(ax)
    places, parts = np.arange(len(rows)), [name for name in rows if str(name).startswith("power_")]
    (line,) = ax.plot(rows["power"], places, "o", color="black" if parts else BLUE, zorder=3)
    legend: list[tuple[Any, str]] = [(line, "combined")] if parts else []
    for index, name in enumerate(parts):
        (line,) = ax.plot(rows[name], places, **line_style(index, linestyle=""))
        legend.append((line, str(name).removeprefix("power_")))
    ax.set_yticks(places, [plain(scheme, 32) for scheme in rows["scheme"]], fontsize="small")
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.locator_params(axis="x", nbins=6)
    return finish(ax, f"Most powerful schemes\n{label_of(rows, case)}", "power", "removals", legend)
