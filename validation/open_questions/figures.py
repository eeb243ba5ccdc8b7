"""The page's pictures."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from validation.open_questions.results import ORDERS, SEVEN, WINDOWED, Results

_MEAN_POWER = "mean power against the seven"


def _log_axis(ax: Axes, axis: str, ticks: list[float], label: str) -> None:
    ax.set(**{f"{axis}scale": "log", f"{axis}label": label})
    getattr(ax, f"set_{axis}ticks")(ticks, [f"{tick:g}" for tick in ticks])
    getattr(ax, f"{axis}axis").set_minor_locator(NullLocator())


def _curves(ax: Axes, table: pd.DataFrame, title: str) -> None:
    for (name, column), marker in zip(table.items(), "os^Dv", strict=False):
        ax.plot(column.dropna(), marker=marker, markersize=4, label=name)
    ax.set(title=title, ylabel=_MEAN_POWER)
    ax.grid(alpha=0.25)


def _estimators(results: Results) -> Figure:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    by_order, by_window = figure.subplots(1, 2, sharey=True)
    rows = results.estimators[results.estimators["against"].isin(SEVEN)]
    means = rows.groupby(["alpha", "window", "estimator"], dropna=False)["power"].mean().unstack()
    means = means[[*WINDOWED, "empirical", "lstat"]]
    _curves(by_order, means.groupby("alpha").max(), "n = 20, each at its best window")
    _log_axis(by_order, "x", ORDERS, "order alpha")
    by_order.legend(frameon=False)
    _curves(by_window, means.loc[2, WINDOWED], "n = 20, alpha = 2")
    by_window.set(xlabel="window", ylabel="")
    return figure


def _schemes(results: Results) -> Figure:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    ax = figure.subplots()
    _curves(ax, results.censored_orders.pivot_table("power", "alpha", "scheme"), "n = 20, r = 10")
    _log_axis(ax, "x", ORDERS, "order alpha")
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False, title="scheme")
    return figure


def _blind_spots(results: Results) -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.subplots(1, 2, sharey=True)
    for ax, name, title in zip(
        axes, ("wcrte", "omnibus"), ("WCRTE test", "Omnibus test"), strict=True
    ):
        rows = results.beta_map[results.beta_map["statistic"] == name]
        grid = rows.pivot_table("power", "b", "a")
        filled = ax.contourf(
            grid.columns, grid.index, grid, [0, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1.001]
        )
        for a, b, label in ((1, 1, "uniform"), (2, 1, "A2's mirror")):
            ax.plot(a, b, "w+")
            ax.annotate(label, (a, b), (0, 6), textcoords="offset points", color="w", ha="center")
        ax.set_title(f"{title}, n = 20")
        _log_axis(ax, "x", [0.5, 1, 2, 4], "a of beta(a, b)")
    _log_axis(axes[0], "y", [0.5, 1, 2, 4], "b")
    figure.colorbar(filled, label="power", format="%.2f")
    return figure


def save_figures(results: Results, folder: Path) -> None:
    drawn = {"estimators": _estimators, "schemes": _schemes, "blind-spots": _blind_spots}
    for name, draw in drawn.items():
        draw(results).savefig(folder / f"open-{name}.png", dpi=90, metadata={"Software": None})
