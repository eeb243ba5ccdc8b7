"""wcrte compare."""

from argparse import Namespace
from functools import partial

from wcrte import plots
from wcrte._cli import inputs
from wcrte._cli.report import Report
from wcrte._cli.tables import table_text
from wcrte._planning.comparison import compare_estimators

_OPTIONS = "alpha estimator window positions method n_resamples workers"


def run(args: Namespace) -> Report:
    designs, truths = inputs.designs_of(args), inputs.distributions_of(args, "distribution")
    inputs.require_room(
        args, len(designs) * len(truths) * len(getattr(args, "alpha", [2])), "cases"
    )
    seed = inputs.seed_of(args)
    table = compare_estimators(designs, truths, rng=seed, **inputs.given(args, _OPTIONS))
    cases = table.groupby(["n", "scheme", "distribution", "alpha"], dropna=False, sort=False)
    shown = table.assign(best_window=table["best_window"].where(table["window"].notna()))
    always = ("estimator", "window", "mean", "bias", "variance", "mse")
    text = table_text("Errors of the estimators", shown, always)
    panels = [partial(plots.mse_curves, rows) for _, rows in cases]
    return Report([text], {"rows": table}, panels, seed)
