"""wcrte power, which also finds sample sizes."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcrte import plots
from wcrte._cli import inputs
from wcrte._cli.report import Report
from wcrte._cli.tables import table_text
from wcrte._planning.power import power
from wcrte._planning.sample_size import sample_size
from wcrte._plotting.studies import MOST_CURVES
from wcrte._samples.scheme import Scheme
from wcrte._utils.errors import InputError

_SHARED = "statistic alpha estimator window alternative significance n_resamples workers"
_ALWAYS = ("n", "against", "power", "standard_error")


def run(args: Namespace) -> Report:
    seed = inputs.seed_of(args)
    options = inputs.given(args, _SHARED)
    options["against"] = inputs.distributions_of(args, "against")
    if "null" in args:
        options["null"] = inputs.distributions_of(args, "null")
    sizes = [len(value) for value in options.values() if isinstance(value, list)]
    if "target" not in args:
        _refuse(args, "censored max_n", "needs `target`")
        designs = inputs.designs_of(args)
        along = len(designs) if len(designs) > 1 else max(sizes)
        inputs.require_room(args, math.prod(sizes) * len(designs) // along, "curves", MOST_CURVES)
        table = power(designs, rng=seed, **options, **inputs.given(args, "positions method"))
        text = table_text("Power", table, _ALWAYS)
        return Report([text], {"rows": table}, [partial(plots.power_curves, table)], seed)
    _refuse(args, "n scheme positions method", "does not go with `target`")
    inputs.require_room(args, math.prod(sizes), "curves", MOST_CURVES)
    options["rng"] = seed
    table = sample_size(power=args.target, **options, **inputs.given(args, "censored max_n"))
    text = table_text("The smallest sample that reaches the wanted power", table, _ALWAYS)
    panel = partial(_draw_approach, table, options, getattr(args, "censored", 0))
    return Report([text], {"rows": table}, [panel], seed)


def _refuse(args: Namespace, names: str, reason: str) -> None:
    for name in inputs.given(args, names):
        raise InputError(f"`{name}` {reason}.")


def _draw_approach(found: pd.DataFrame, options: dict[str, Any], share: float, ax: Any) -> None:
    """The power curves around the sizes that were found."""
    fewest = max(5, 2 * max(options.get("window", [0])) + 2) / (1 - share)
    first = min(found["n"].max(), max(fewest, found["n"].min() / 3))
    around = np.ceil(np.linspace(first, 1.25 * found["n"].max(), 6)).astype(int)
    sizes = sorted({*around.tolist(), *found["n"][found["n"] >= first].tolist()})
    designs = [Scheme.type_ii(n, n - int(share * n + 1e-9)) if share else n for n in sizes]
    plots.power_curves(power(designs, **options), x="n", ax=ax)
    for wanted in found["wanted"].unique():
        ax.axhline(wanted, color="black", linewidth=0.6)
    for n, reached in zip(found["n"], found["power"], strict=True):
        ax.annotate(f"n = {n}", (n, reached), (4, -16), textcoords="offset points")
