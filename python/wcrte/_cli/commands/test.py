"""wcrte test."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

from wcrte import plots
from wcrte._cli import inputs, records
from wcrte._cli.report import Panel, Report
from wcrte._gof.goodness import gof_test, uniformity_test
from wcrte._utils import checks

_OPTIONS = "alpha estimator window positions alternative method n_resamples workers"


def run(args: Namespace) -> Report:
    level = checks.probability(getattr(args, "significance", 0.05), "significance")
    null = inputs.distribution_of(getattr(args, "null", "uniform"), "null")
    sample, seed = inputs.sample_of(args), inputs.seed_of(args)
    test: Any = partial(gof_test, distribution=null) if "null" in args else uniformity_test
    statistics = getattr(args, "statistic", ["wcrte"])
    results = test(sample, statistic=statistics, rng=seed, **inputs.given(args, _OPTIONS))
    blocks, tests = [], []
    panels: list[Panel] = []
    for result in (records.with_flags(result, args) for result in results.values()):
        low, high = result.critical_values(level)
        rejected = result.pvalue <= level
        ends = [f"below {low:.6g}"] * (low > -math.inf) + [f"above {high:.6g}"] * (high < math.inf)
        blocks.append(
            f"{result!r}\n  H0 is {'' if rejected else 'not '}rejected at level {level:g}; the "
            f"test rejects {' or '.join(ends) or 'nowhere'}"
        )
        decision = {"significance": level, "low": low, "high": high, "rejected": rejected}
        tests.append(records.of_test(result) | decision)
        panels.append(partial(plots.null_density, result, significance=level))
    panels.append(partial(plots.pp_plot, sample, null, confidence_level=1 - level, rng=seed))
    record = {"sample": records.of_sample(sample, args.file), "tests": tests}
    return Report(["\n\n".join(blocks)], record, panels, seed)
