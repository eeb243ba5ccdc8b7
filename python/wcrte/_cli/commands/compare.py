"""wcrte compare."""

from argparse import Namespace
from functools import partial

from wcrte import compare_estimators, plots
from wcrte._cli import inputs
from wcrte._cli.report import Report
from wcrte._cli.tables import table_text

_OPTIONS = "@estimator method n_resamples workers"


def run(args: Namespace) -> Report:
    designs, truths = inputs.designs_of(args), inputs.distributions_of(args, "distribution")
    members = inputs.given(args, "@measure")
    inputs.require_room(args, len(designs) * len(truths) * inputs.grid_size(members), "cases")
    seed = inputs.seed_of(args)
    table = compare_estimators(designs, truths, rng=seed, **inputs.given(args, _OPTIONS))
    columns = ["n", "scheme", "distribution", *(name for name in members if name in table)]
    cases = table.groupby(columns, dropna=False, sort=False)
    shown = table.assign(best_window=table["best_window"].where(table["window"].notna()))
    always = ("estimator", "window", "mean", "bias", "variance", "mse")
    text = table_text("Errors of the estimators", shown, always)
    panels = [partial(plots.mse_curves, rows) for _, rows in cases]
    return Report([text], {"rows": table}, panels, seed)
