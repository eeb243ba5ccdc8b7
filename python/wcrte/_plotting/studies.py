"""Plots of the studies' tables."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wcrte._measures.definition import Measure
from wcrte._plotting.canvas import (
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    axes_or_new,
    finish,
    line_style,
    plain,
)
from wcrte._utils import checks
from wcrte._utils.errors import InputError, LimitError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CURVES = 28
_MOST_SCHEMES = 20
_AXIS_LABELS = {
    "n": "units on test, n",
    "r": "failures observed, r",
    "alpha": "order \u03b1",
    "significance": "significance level",
    "window": "window",
    "against": "alternative",
    "scheme": "scheme",
    "statistic": "statistic",
    "estimator": "estimator",
}
_FACTORS = ["against", "statistic", "null", "n", "scheme", "alpha", "estimator", "window"]
_FACTORS += ["alternative", "significance"]
_NAMED = {"alpha": "\u03b1 = {:g}", "significance": "level {:g}", "n": "n = {}", "null": "H0: {}"}
_NAMED |= {"window": "window {}", "scheme": "({})", "max_duration": "duration \u2264 {:g}"}
_NAMED |= {"r": "r = {}"}


def power_curves(table: pd.DataFrame, *, x: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """The table from `power`, with one curve for each alternative and test.

    `x` names the column to run along: by default the first that varies of n, scheme, alpha,
    significance and window, and otherwise the alternatives. Bars are two standard errors.
    """
    _require_table(table, "power", [*_FACTORS, "r", "power", "standard_error"])
    x = _default_axis(table) if x is None else checks.choice(x, "x", _AXIS_LABELS)
    factors = _separating_factors(table, x)
    curves = (
        [rows for _, rows in table.groupby(factors, dropna=False, sort=False)]
        if factors
        else [table]
    )
    if len(curves) > MOST_CURVES:
        raise LimitError(f"The table has {len(curves)} curves, and a plot can show {MOST_CURVES}.")
    is_numeric, ax = pd.api.types.is_numeric_dtype(table[x]), axes_or_new(ax)
    names = [] if is_numeric else list(table[x].fillna("none").unique())
    legend: list[tuple[Any, str]] = []
    styles = _styles(curves, factors if is_numeric else [])
    for index, rows in enumerate(curves):
        style = styles[index]
        if is_numeric:
            rows = rows.sort_values(x)
            places = rows[x].to_numpy(dtype=float, na_value=np.nan)
        else:
            shift = 0.4 * ((index + 0.5) / len(curves) - 0.5)
            places = np.array([names.index(name) + shift for name in rows[x].fillna("none")])
            style |= {"linestyle": "", "markersize": 6}
        if np.isnan(places).all():  # a test without this option has one power for all its values
            line = ax.axhline(rows["power"].iloc[0], color=style["color"], linestyle="--")
        else:
            (line,) = ax.plot(places, rows["power"], clip_on=False, **style)
        if rows["standard_error"].notna().any():
            spread = 2 * rows["standard_error"]
            ax.vlines(places, rows["power"] - spread, rows["power"] + spread, color=style["color"])
        legend += [(line, _label(rows, factors) or "other")] if factors else []
    if table["significance"].nunique() == 1:
        level = table["significance"].iloc[0]
        legend.append((ax.axhline(level, color=GREY, linestyle=":"), f"level {level:g}"))
    if names:
        tilt: Any = {"rotation": 25, "ha": "right"} if len("".join(names)) > 60 else {}
        ax.set_xticks(
            range(len(names)), [plain(name, max(70 // len(names), 12)) for name in names], **tilt
        )
        ax.set_xlim(-0.5, len(names) - 0.5)
    elif x in ("n", "r", "window"):
        ax.locator_params(axis="x", integer=True)
    ax.set_ylim(0, 1)
    shared = [name for name in _FACTORS[1:] if name not in (*factors, x, "significance")]
    title = (
        f"Power against {table['against'].iloc[0]}" if table["against"].nunique() == 1 else "Power"
    )
    title += f"\n{_label(table, shared)}"
    return finish(ax, title, _AXIS_LABELS[x], "power", legend)


def _styles(curves: list[pd.DataFrame], factors: list[str]) -> list[dict[str, Any]]:
    """Colour for the first factor and dashes for the rest, while there are enough of both."""
    colours, dashes = (
        pd.factorize(np.array([_label(rows, names) for rows in curves], dtype=object))[0]
        for names in (factors[:1], factors[1:])
    )
    if len(factors) < 2 or colours.max() >= len(COLOURS) or dashes.max() >= len(DASHES):
        return [line_style(index) for index in range(len(curves))]
    return [line_style(int(c), linestyle=DASHES[d]) for c, d in zip(colours, dashes, strict=True)]


def _default_axis(table: pd.DataFrame) -> str:
    for name in ("n", "scheme", "alpha", "significance", "window"):
        others = ["statistic", "estimator"]
        if table.groupby(others, dropna=False)[name].nunique(dropna=name != "scheme").max() > 1:
            return name
    return "against"


def _separating_factors(table: pd.DataFrame, x: str) -> list[str]:
    """The columns that tell the curves apart. A default window, which follows n, does not."""
    factors = [
        name for name in ("against", "statistic", "null") if name != x and table[name].nunique() > 1
    ]
    for name in _FACTORS:
        if table.groupby([x, *factors], dropna=False)[name].nunique(dropna=False).max() > 1:
            factors.append(name)
    return factors


def _label(rows: pd.DataFrame, names: list[str]) -> str:
    """The values that all these rows share."""
    return ", ".join(
        _NAMED.get(name, "{}").format(rows[name].dropna().iloc[0])
        for name in names
        if rows[name].nunique() == 1
    )


def mse_curves(table: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """One case from `compare_estimators`. An estimator without a window is a level line."""
    case = ["distribution", "n", "scheme", "alpha"]
    _require_table(table, "compare_estimators", [*case, "estimator", "window", "mse"])
    _require_one_case(table, case)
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
    title = f"Error in estimating {Measure(table['alpha'].iloc[0])}\n{_label(table, case[:3])}"
    return finish(ax, title, "window", "mean squared error", legend)


def scheme_ranking(table: pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """The first 20 schemes of one case from `search_schemes`, with their powers."""
    _require_table(table, "search_schemes", ["scheme", "power", "duration", "n", "r", "alpha"])
    case = [name for name in ("n", "r", "alpha", "significance", "max_duration") if name in table]
    _require_one_case(table, case)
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
    return finish(ax, f"Most powerful schemes\n{_label(rows, case)}", "power", "removals", legend)


def _require_table(table: Any, source: str, columns: list[str]) -> None:
    if not isinstance(table, pd.DataFrame) or table.empty or not set(columns) <= set(table):
        raise InputError(f"`table` must hold rows of the result of `{source}`, with its columns.")


def _require_one_case(table: pd.DataFrame, columns: list[str]) -> None:
    for name in columns:
        if table[name].nunique(dropna=False) > 1:
            raise InputError(f"`table` has several values of {name}; select the rows of one.")
