"""wcrte critical."""

from argparse import Namespace
from functools import partial

from wcrte import null_distribution, plots
from wcrte._cli import declarations, inputs
from wcrte._cli.report import Panel, Report
from wcrte._cli.tables import note, table_text
from wcrte._gof.tails import TAILS
from wcrte._planning import grid
from wcrte._utils import checks

_ALWAYS = ("n", "r", "scheme", "alpha", "estimator", "window")


def run(args: Namespace) -> Report:
    tail = checks.choice(getattr(args, "alternative", "two-sided"), "alternative", TAILS)
    levels = [checks.probability(p, "significance") for p in getattr(args, "significance", [0.05])]
    options = inputs.given(args, "@estimator method")
    cases = grid.combinations(design=inputs.designs_of(args), **options)
    inputs.require_room(args, len(cases) * len(levels), "densities")
    changed = [name for name in declarations.options("estimator") if name in args]
    rows = []
    panels: list[Panel] = []
    for case in cases:
        null = null_distribution(**case)
        record = null.to_dict()
        for level in levels:
            low, high = null.critical_values(level, tail)
            rows.append(
                {key: record.get(key) for key in (*_ALWAYS, *changed)}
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
