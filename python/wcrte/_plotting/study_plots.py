"""Plots of the studies' tables: power, the errors of estimators, and the ranking of schemes."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wcrte._gof.statistic import all_options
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
_AXIS_LABELS = {
    "n": "units on test, n",
    "r": "failures observed, r",
    "alpha": "order \u03b1",
    "significance": "significance level",
    "window": "window",
    "against": "alternative",
    "scheme": "scheme",
    "plan": "plan",
    "statistic": "statistic",
    "estimator": "estimator",
}
_FACTORS = ["against", "statistic", "null", "n", "scheme", "alpha", "estimator", "window"]
_FACTORS += ["alternative", "significance"]
_MOST_SCHEMES = 20
_NAMED = {"alpha": "\u03b1 = {:g}", "significance": "level {:g}", "n": "n = {}", "null": "H0: {}"}
_NAMED |= {"window": "window {}", "scheme": "({})", "max_duration": "duration \u2264 {:g}"}
_NAMED |= {"r": "r = {}"}
_SELF_EXPLAINING = ("against", "statistic", "estimator", "alternative", "plan", "distribution")


def power_curves(table: pd.DataFrame, *, x: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Power, with one curve for each alternative and test.

    Parameters
    ----------
    table : DataFrame
        Rows of the result of `power`, for at most 28 curves. A simulated power has a bar of two
        standard errors on each side.
    x : str, optional
        The column to run along. By default it is the first that varies of n, scheme, plan, alpha,
        significance, window and the other numeric options, and otherwise the alternatives.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from wcrte import power
    >>> power_curves(power([5, 10], "A2")).get_xlabel()
    'units on test, n'
    """
    _require_table(table, "power", [*_FACTORS, "r", "power", "standard_error"])
    options = [name for name in all_options() if name in table and name not in _FACTORS]
    columns = [*_FACTORS, *options]
    if "plan" in table:  # it is missing where a size or a scheme says it all
        others = ("removals (" + table["scheme"].astype("string") + ")").fillna("no censoring")
        table = table.assign(plan=table["plan"].astype("string").fillna(others), scheme=None)
        columns.insert(columns.index("scheme"), "plan")
    axes = [*(name for name in _AXIS_LABELS if name in table), *options]
    x = _default_axis(table, options) if x is None else checks.choice(x, "x", axes)
    factors = _separating_factors(table, x, columns)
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
        legend += [(line, _label_of(rows, factors) or "other")] if factors else []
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
    shared = [name for name in columns[1:] if name not in (*factors, x, "significance")]
    title = (
        f"Power against {table['against'].iloc[0]}" if table["against"].nunique() == 1 else "Power"
    )
    title += f"\n{_label_of(table, shared)}"
    return finish(ax, title, _AXIS_LABELS.get(x, x), "power", legend)


def _styles(curves: list[pd.DataFrame], factors: list[str]) -> list[dict[str, Any]]:
    """Colour for the first factor and dashes for the rest, while there are enough of both."""
    colours, dashes = (
        pd.factorize(np.array([_label_of(rows, names) for rows in curves], dtype=object))[0]
        for names in (factors[:1], factors[1:])
    )
    if len(factors) < 2 or colours.max() >= len(COLOURS) or dashes.max() >= len(DASHES):
        return [line_style(index) for index in range(len(curves))]
    return [line_style(int(c), linestyle=DASHES[d]) for c, d in zip(colours, dashes, strict=True)]


def _default_axis(table: pd.DataFrame, options: list[str]) -> str:
    numeric = [name for name in options if pd.api.types.is_numeric_dtype(table[name])]
    for name in filter(
        table.__contains__, ["n", "scheme", "plan", "alpha", "significance", "window", *numeric]
    ):
        others = ["statistic", "estimator"]
        if table.groupby(others, dropna=False)[name].nunique(dropna=name != "scheme").max() > 1:
            return name
    return "against"


def _separating_factors(table: pd.DataFrame, x: str, columns: list[str]) -> list[str]:
    """The columns that tell the curves apart. A default window, which follows n, does not."""
    factors = [
        name for name in ("against", "statistic", "null") if name != x and table[name].nunique() > 1
    ]
    for name in columns:
        if table.groupby([x, *factors], dropna=False)[name].nunique(dropna=False).max() > 1:
            factors.append(name)
    return factors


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
    _require_table(table, "compare_estimators", [*case, "estimator", "window", "mse"])
    case += [name for name in ("weight", "kind") if name in table]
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
    member = Measure.of({name: table[name].iloc[0] for name in case[3:]})
    title = f"Error in estimating {member}\n{_label_of(table, case[:3])}"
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
    _require_table(table, "search_schemes", ["scheme", "power", "duration", "n", "r", "alpha"])
    case = ["n", "r", "alpha", "weight", "kind", "significance", "max_duration"]
    case = [name for name in case if name in table]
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
    return finish(
        ax, f"Most powerful schemes\n{_label_of(rows, case)}", "power", "removals", legend
    )


def _label_of(rows: pd.DataFrame, names: list[str]) -> str:
    """The values that all these rows share."""
    return ", ".join(
        _named(name, rows[name].dropna().iloc[0]) for name in names if rows[name].nunique() == 1
    )


def _named(name: str, value: Any) -> str:
    if name in _NAMED or name in _SELF_EXPLAINING:
        return _NAMED.get(name, "{}").format(value)
    return f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"


def _require_table(table: Any, source: str, columns: list[str]) -> None:
    if not isinstance(table, pd.DataFrame) or table.empty or not set(columns) <= set(table):
        raise InputError(f"`table` must hold rows of the result of `{source}`, with its columns.")


def _require_one_case(table: pd.DataFrame, columns: list[str]) -> None:
    for name in columns:
        if table[name].nunique(dropna=False) > 1:
            raise InputError(f"`table` has several values of {name}; select the rows of one.")
