"""wcrte critical."""

from argparse import Namespace
from functools import partial

from wcrte import plots
from wcrte._cli import inputs
from wcrte._cli.report import Panel, Report
from wcrte._cli.tables import note, table_text
from wcrte._gof.null_distribution import null_distribution
from wcrte._gof.pvalues import Computed
from wcrte._gof.tails import TAILS
from wcrte._planning import grid
from wcrte._utils import checks


def run(args: Namespace) -> Report:
    tail = checks.choice(getattr(args, "alternative", "two-sided"), "alternative", TAILS)
    levels = [checks.probability(p, "significance") for p in getattr(args, "significance", [0.05])]
    cases = grid.combinations(design=inputs.designs_of(args), alpha=getattr(args, "alpha", 2))
    inputs.require_room(args, len(cases) * len(levels), "densities")
    rows = []
    panels: list[Panel] = []
    for case in cases:
        null = null_distribution(**case, **inputs.given(args, "estimator window positions method"))
        spec = null._spec
        for level in levels:
            low, high = Computed(null._law, tail).critical_values(level)
            rows.append(
                grid.design_columns(spec.design)
                | {
                    "alpha": spec.measure.alpha,
                    "estimator": spec.name,
                    "window": spec.option("window"),
                }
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
    return Report([text, note(remark)], {"rows": table}, panels, None)
