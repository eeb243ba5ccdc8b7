"""wcrte power, which also finds sample sizes."""

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcrte import Scheme, plots, power, sample_size
from wcrte._cli import inputs
from wcrte._cli.flags import PLAN
from wcrte._cli.report import Report
from wcrte._cli.tables import table_text
from wcrte._plotting.power import MOST_CURVES
from wcrte._utils.errors import InputError

_SHARED = "statistic @statistic significance n_resamples workers"
_ALWAYS = ("n", "against", "power", "standard_error")


def run(args: Namespace) -> Report:
    seed = inputs.seed_of(args)
    options: dict[str, Any] = inputs.given(args, _SHARED) | {"rng": seed}
    options["against"] = inputs.distributions_of(args, "against")
    if "null" in args:
        options["null"] = inputs.distributions_of(args, "null")
    if "target" not in args:
        inputs.refuse(args, "censored max_n", "needs `target`")
        designs, plans = inputs.designs_of(args), inputs.plans_of(args)
        longest = max(len(value) for value in options.values() if isinstance(value, list))
        along = next((len(axis) for axis in (designs, plans) if len(axis) > 1), longest)
        curves = inputs.grid_size(options) * len(plans) // along
        inputs.require_room(args, curves, "curves", MOST_CURVES)
        table = power(plans, **options, **inputs.given(args, "method"))
        text = table_text("Power", table, _ALWAYS)
        return Report([text], {"rows": table}, [partial(plots.power_curves, table)], seed)
    inputs.refuse(args, " ".join(["n scheme method", *PLAN]), "does not go with `target`")
    inputs.require_room(args, inputs.grid_size(options), "curves", MOST_CURVES)
    table = sample_size(power=args.target, **options, **inputs.given(args, "censored max_n"))
    text = table_text("The smallest sample that reaches the wanted power", table, _ALWAYS)
    panel = partial(_draw_approach, table, options, getattr(args, "censored", 0))
    return Report([text], {"rows": table}, [panel], seed)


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
