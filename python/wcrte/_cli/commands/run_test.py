"""wcrte test."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

from wcrte import Sample, TestResult, gof_test, plots, uniformity_test
from wcrte._cli import arguments
from wcrte._cli.output import Output, Panel, note
from wcrte._cli.per_group import for_each_sample, sample_record
from wcrte._cli.picture import pp_panel
from wcrte._gof.result import tested_sample
from wcrte._plotting.canvas import plain
from wcrte._utils import checks

_OPTIONS = "known_params @statistic method n_resamples workers"
_Results = list[TestResult]


def run_test(args: Namespace) -> Output:
    level = checks.probability(getattr(args, "significance", 0.05), "significance")
    null = arguments.distribution_of(getattr(args, "null", "uniform"), "null")
    if "null" not in args:
        arguments.refuse(args, "known_params", "needs a family in `null`")
    test: Any = partial(gof_test, distribution=null) if "null" in args else uniformity_test
    seed, names = arguments.seed_of(args), getattr(args, "statistic", ["wcrte"])
    options = arguments.given(args, _OPTIONS) | {"rng": seed}
    arguments.require_room(args, 1 if "group" in args else len(names) + 1, "panels")

    def work(sample: Sample) -> _Results:
        return list(test(sample, statistic=names, **options).values())

    def pp(results: _Results) -> Panel:
        sample, known = tested_sample(results[0]), arguments.given(args, "known_params")
        return pp_panel(sample, null, confidence_level=1 - level, rng=seed, **known)

    def output(sample: Sample, results: _Results) -> Output:
        blocks, tests = zip(*(_decided(result, level) for result in results), strict=True)
        unsaid = [text for text in sample.notes if all(text not in one.notes for one in results)]
        panels: list[Panel] = [partial(plots.null_density, r, significance=level) for r in results]
        text = ["\n\n".join(blocks), *map(note, unsaid)]
        record = {"sample": sample_record(tested_sample(results[0]), args.file), "tests": tests}
        return Output(text, record, [*panels, pp(results)], seed)

    return for_each_sample(
        args,
        work,
        output,
        lambda _, found: [partial(_titled, pp(found[label]), label) for label in found],
    )


def _decided(result: TestResult, level: float) -> tuple[str, dict[str, Any]]:
    low, high = result.critical_values(level)
    rejected = result.pvalue <= level
    ends = [f"below {low:.6g}"] * (low > -math.inf) + [f"above {high:.6g}"] * (high < math.inf)
    text = (
        f"{result!r}\n  H0 is {'' if rejected else 'not '}rejected at level {level:g}; the "
        f"test rejects {' or '.join(ends) or 'nowhere'}"
    )
    decision = {"significance": level, "low": low, "high": high, "rejected": rejected}
    return text, result.to_dict() | decision


def _titled(panel: Panel, label: str, ax: Any) -> None:
    panel(ax=ax)
    title = f"{plain(f'Group {label}')}\n{ax.get_title('left')}"
    ax.set_title(title, loc="left", fontsize="medium")
