"""wcrte search."""

from argparse import Namespace
from functools import partial

from wcrte import plots, search_schemes
from wcrte._cli import inputs
from wcrte._cli.report import Report
from wcrte._cli.tables import table_text
from wcrte._distributions.continuous import Continuous
from wcrte._planning import grid

_OPTIONS = "@measure alternative significance objective max_duration top method workers"


def run(args: Namespace) -> Report:
    against, seed = inputs.distributions_of(args, "against"), inputs.seed_of(args)
    null = inputs.distribution_of(getattr(args, "null", "uniform"), "null")
    table = search_schemes(
        args.n, args.r, against, null=null, rng=seed, **inputs.given(args, _OPTIONS)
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
    return Report([table_text(title, table, always)], record, [panel], seed)
