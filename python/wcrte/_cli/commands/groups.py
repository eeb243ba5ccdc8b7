"""wcrte groups."""

from argparse import Namespace
from functools import partial

from wcrte import compare_groups, plots
from wcrte._cli import inputs
from wcrte._cli.report import Panel, Report
from wcrte._cli.samples import sample_record

_OPTIONS = "@measure age until confidence_level n_resamples"


def run(args: Namespace) -> Report:
    groups, seed = inputs.groups_of(args), inputs.seed_of(args)
    result = compare_groups(groups, rng=seed, **inputs.given(args, _OPTIONS))
    samples = [{"group": label} | sample_record(one, args.file) for label, one in groups.items()]
    panels: list[Panel] = [partial(plots.survival_plot, groups)]
    panels += [partial(plots.group_comparison, result, ratios=ratios) for ratios in (False, True)]
    return Report([repr(result)], result.to_dict() | {"samples": samples}, panels, seed)
