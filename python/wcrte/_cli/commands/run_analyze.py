"""wcrte analyze, and the demo."""

from argparse import Namespace
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any

from wcrte import Analysis, GroupAnalysis, analyze, datasets, plots
from wcrte._cli import arguments
from wcrte._cli.flags import READING
from wcrte._cli.output import Output, Panel, heading, note
from wcrte._cli.picture import pp_panel
from wcrte._distributions.named import is_complete_name
from wcrte._utils.errors import InputError

_OPTIONS = "families known_params statistic significance @statistic n_resamples workers"
_PAPER_NULL = "exponential(rate=0.0696)"
_INTRODUCTION = (
    "No file was given, so this is a demo on the bundled data: minutes to breakdown of an "
    "insulating fluid at 34 kV. For your own data, run: wcrte analyze FILE (or - for a pipe)."
)
_CAVEAT = (
    "The exact test takes the paper's rate, 0.0696, as known. That rate was estimated from these "
    "same units, so the test's p-value is too large. Trust the refitted p-values of the families."
)
_CURVES = 3


def run_analyze(args: Namespace) -> Output:
    options = arguments.given(args, _OPTIONS) | {"rng": arguments.seed_of(args)}
    if "null" in args or "file" not in args:
        options["null"] = _fixed_null(getattr(args, "null", _PAPER_NULL))
    if "file" not in args:
        return _demo(args, options)
    if "group" in args:
        groups = analyze(arguments.groups_of(args), **options)
        record = groups.to_dict()
        record["analyses"] = [_with_source(one, args.file) for one in record["analyses"]]
        return Output(
            [repr(groups), *_null_tests(groups)], record, _of_groups(groups), options["rng"]
        )
    result = analyze(arguments.sample_of(args), **options)
    record = {"analyses": [_with_source(result.to_dict(), args.file)]}
    return Output([repr(result)], record, _panels(result, args), options["rng"])


def _demo(args: Namespace, options: dict[str, Any]) -> Output:
    reason = "describes a file; give its name, or - for standard input"
    arguments.refuse(args, " ".join([*READING, "group"]), reason)
    text, analyses, columns = [note(_INTRODUCTION).lstrip()], [], []
    for title, load in (
        ("The complete sample", datasets.insulating_fluid),
        ("The same units, progressively censored", datasets.insulating_fluid_censored),
    ):
        result = analyze(load(), **options)
        if "null" not in args:
            result = replace(result, notes=(*result.notes, _CAVEAT))
        text += [heading(title), repr(result)]
        analyses.append(_with_source(result.to_dict(), load.__name__))
        columns.append(_panels(result, args))
    panels = [panel for row in zip_longest(*columns) for panel in row if panel is not None]
    return Output(text, {"analyses": analyses}, panels, options["rng"])


def _fixed_null(text: str) -> Any:
    null = arguments.distribution_of(text, "null")
    if isinstance(null, str) and not is_complete_name(null):
        raise InputError(
            f'Here `null` needs its parameters, as in "exponential(rate=2)". To fit and test the '
            f'family, give `families="{null}"`.'
        )
    return null


def _with_source(record: dict[str, Any], source: str) -> dict[str, Any]:
    return record | {"sample": {"source": source} | record["sample"]}


def _null_tests(groups: GroupAnalysis) -> list[str]:
    tests = {label: one.null_test for label, one in groups.analyses.items() if one.null_test}
    return [f"\nGroup {label}: {test!r}" for label, test in tests.items()]


def _panels(result: Analysis, args: Namespace) -> list[Panel]:
    """The families that were not rejected come first."""
    sample, seed, table = result.sample, arguments.seed_of(args), result.families
    rejected = table["rejected"].fillna(False).astype(bool)
    fits = [result.fits[name] for name in [*table["family"][~rejected], *table["family"][rejected]]]
    curves = fits[:_CURVES] or None
    panels: list[Panel] = [partial(plots.survival_plot, sample, curves)]
    panels += [partial(plots.probability_plot, best) for best in fits[:1]]
    if len(result.estimates):
        # The families are cut off where the estimate is, so that the curves can be compared.
        member = arguments.given(args, "@measure")
        member.update(alpha=None, until=result.upper_limit)
        lifetimes = [one for one in curves or () if one.distribution.support()[0] >= 0] or None
        panels.append(partial(plots.measure_curve, sample, lifetimes, rng=seed, **member))
    for best in [one for one in fits if one.family in result.tests][:1]:
        known = best.known_params or None
        panels.append(pp_panel(sample, best.family, known_params=known, rng=seed))
    if result.null_test is not None:
        level = result.significance
        panels.append(partial(plots.null_density, result.null_test, significance=level))
    return panels


def _of_groups(groups: GroupAnalysis) -> list[Panel]:
    """One family serves all: of those fitted to the most groups, that with the least total AIC."""
    scores: dict[str, list[float]] = defaultdict(list)
    for report in groups.analyses.values():
        for name, fitted in report.fits.items():
            scores[name].append(fitted.aic)
    best = min(scores, key=lambda name: (-len(scores[name]), sum(scores[name])), default="")
    shown = {label: one.fits.get(best, one.sample) for label, one in groups.analyses.items()}
    survival: Panel = partial(plots.survival_plot, shown)
    return [survival, partial(plots.probability_plot, shown)] if best else [survival]
