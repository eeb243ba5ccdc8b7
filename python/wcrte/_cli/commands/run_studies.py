"""The commands that read no data and print a table: critical, power, search and compare."""

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcrte import (
    Scheme,
    compare_estimators,
    null_distribution,
    plots,
    power,
    sample_size,
    search_schemes,
)
from wcrte._cli import arguments
from wcrte._cli.flags import PLAN
from wcrte._cli.output import Output, Panel, note, table_text
from wcrte._distributions.continuous import Continuous
from wcrte._gof.statistic import TAILS
from wcrte._planning import grid
from wcrte._plotting.study_plots import MOST_CURVES
from wcrte._utils import checks
from wcrte._utils.errors import InputError

_CRITICAL_KEYS = ("n", "r", "scheme", "alpha", "estimator", "window")
_POWER_OPTIONS = "statistic @statistic significance n_resamples workers"
_POWER_COLUMNS = ("n", "against", "power", "standard_error")
_SEARCH_OPTIONS = "@measure alternative significance objective max_duration top method workers"
_COMPARE_OPTIONS = "@estimator method n_resamples workers"


def run_critical(args: Namespace) -> Output:
    tail = checks.choice(getattr(args, "alternative", "two-sided"), "alternative", TAILS)
    levels = [checks.probability(p, "significance") for p in getattr(args, "significance", [0.05])]
    options = arguments.given(args, "@estimator method")
    cases = grid.combinations(design=arguments.designs_of(args), **options)
    arguments.require_room(args, len(cases) * len(levels), "densities")
    changed = arguments.given(args, "@estimator")
    rows = []
    panels: list[Panel] = []
    for case in cases:
        null = null_distribution(**case)
        record = null.to_dict()
        for level in levels:
            low, high = null.critical_values(level, tail)
            rows.append(
                {key: record.get(key) for key in (*_CRITICAL_KEYS, *changed)}
                | {"alternative": tail, "significance": level, "low": low, "high": high}
                | {"method": null.method, "error": null.error}
            )
            if args.plot is not None:
                panels.append(
                    partial(plots.null_density, null, significance=level, alternative=tail)
                )
    table = grid.table(rows)
    text = table_text("Critical values of the WCRTE test", table, ("n", "low", "high"))
    remark = (
        "The test rejects below low or above high. The error is that of each tail's probability."
    )
    return Output([text, note(remark)], {"rows": table}, panels, None)


def run_power(args: Namespace) -> Output:
    seed = arguments.seed_of(args)
    options: dict[str, Any] = arguments.given(args, _POWER_OPTIONS) | {"rng": seed}
    options["against"] = arguments.distributions_of(args, "against")
    if "null" in args:
        options["null"] = arguments.distributions_of(args, "null")
    if "target" not in args:
        arguments.refuse(args, "censored max_n", "needs `target`")
        designs, plans = arguments.designs_of(args), arguments.plans_of(args)
        longest = max(len(value) for value in options.values() if isinstance(value, list))
        along = next((len(axis) for axis in (designs, plans) if len(axis) > 1), longest)
        curves = arguments.grid_size(options) * len(plans) // along
        arguments.require_room(args, curves, "curves", MOST_CURVES)
        table = power(plans, **options, **arguments.given(args, "method"))
        text = table_text("Power", table, _POWER_COLUMNS)
        return Output([text], {"rows": table}, [partial(plots.power_curves, table)], seed)
    arguments.refuse(args, " ".join(["n scheme method", *PLAN]), "does not go with `target`")
    arguments.require_room(args, arguments.grid_size(options), "curves", MOST_CURVES)
    table = sample_size(power=args.target, **options, **arguments.given(args, "censored max_n"))
    text = table_text("The smallest sample that reaches the wanted power", table, _POWER_COLUMNS)
    panel = partial(_draw_approach, table, options, getattr(args, "censored", 0))
    return Output([text], {"rows": table}, [panel], seed)


def _draw_approach(found: pd.DataFrame, options: dict[str, Any], share: float, ax: Any) -> None:
    """The power curves around the sizes that were found."""
    first = min(found["n"].max(), max(5 / (1 - share), found["n"].min() / 3))
    around = np.ceil(np.linspace(first, 1.25 * found["n"].max(), 6)).astype(int)
    sizes = sorted({*around.tolist(), *found["n"][found["n"] >= first].tolist()})
    designs = [Scheme.type_ii(n, n - int(share * n + 1e-9)) if share else n for n in sizes]
    plots.power_curves(_power_where_defined(designs, options), x="n", ax=ax)
    for wanted in found["wanted"].unique():
        ax.axhline(wanted, color="black", linewidth=0.6)
    for n, reached in zip(found["n"], found["power"], strict=True):
        ax.annotate(f"n = {n}", (n, reached), (4, -16), textcoords="offset points")


def _power_where_defined(designs: list[Any], options: dict[str, Any]) -> pd.DataFrame:
    """A test refuses too small a sample before it does any work."""
    try:
        return power(designs, **options)
    except InputError:
        if len(designs) == 1:
            raise
    return _power_where_defined(designs[1:], options)


def run_search(args: Namespace) -> Output:
    against, seed = arguments.distributions_of(args, "against"), arguments.seed_of(args)
    null = arguments.distribution_of(getattr(args, "null", "uniform"), "null")
    table = search_schemes(
        args.n, args.r, against, null=null, rng=seed, **arguments.given(args, _SEARCH_OPTIONS)
    )
    labels, objective = list(grid.labelled(against, "against")), getattr(args, "objective", "mean")
    title = (
        f"Schemes by {f'{objective} ' if len(labels) > 1 else ''}power against {', '.join(labels)}"
    )
    record = {
        "null": Continuous(null).label,
        "against": labels,
        "alternative": getattr(args, "alternative", "two-sided"),
        "objective": objective,
        "rows": table,
    }
    always = ["scheme", "duration", *(name for name in table.columns if name.startswith("power"))]
    panel = partial(plots.scheme_ranking, table)
    return Output([table_text(title, table, always)], record, [panel], seed)


def run_compare(args: Namespace) -> Output:
    designs, truths = arguments.designs_of(args), arguments.distributions_of(args, "distribution")
    members = arguments.given(args, "@measure")
    arguments.require_room(args, len(designs) * len(truths) * arguments.grid_size(members), "cases")
    seed = arguments.seed_of(args)
    table = compare_estimators(designs, truths, rng=seed, **arguments.given(args, _COMPARE_OPTIONS))
    columns = ["n", "scheme", "distribution", *(name for name in members if name in table)]
    cases = table.groupby(columns, dropna=False, sort=False)
    shown = table.assign(best_window=table["best_window"].where(table["window"].notna()))
    always = ("estimator", "window", "mean", "bias", "variance", "mse")
    text = table_text("Errors of the estimators", shown, always)
    panels = [partial(plots.mse_curves, rows) for _, rows in cases]
    return Output([text], {"rows": table}, panels, seed)
