"""wcrte analyze, and the demo."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

from wcrte import datasets, plots
from wcrte._analysis.analysis import analyze
from wcrte._analysis.report import Analysis
from wcrte._cli import inputs, records
from wcrte._cli.flags import READING
from wcrte._cli.report import Panel, Report
from wcrte._cli.spelling import respell
from wcrte._cli.tables import WIDTH, note
from wcrte._distributions.catalogue import is_complete_name
from wcrte._samples.sample import Sample
from wcrte._utils.errors import InputError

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


def run(args: Namespace) -> Report:
    if "file" not in args:
        return _demo(args)
    null = _fixed_null(args.null) if "null" in args else None
    result = _analyze(inputs.sample_of(args), null, args)
    record = {"analyses": [_record(result, args.file)]}
    return Report([repr(result)], record, _panels(result, args), inputs.seed_of(args))


def _demo(args: Namespace) -> Report:
    for name in READING:
        if name in args:
            raise InputError(f"`{name}` describes a file; give its name, or - for standard input.")
    null = _fixed_null(getattr(args, "null", _PAPER_NULL))
    text, analyses, panels = [note(_INTRODUCTION).lstrip()], [], []
    for title, load in (
        ("The complete sample", datasets.insulating_fluid),
        ("The same units, progressively censored", datasets.insulating_fluid_censored),
    ):
        result = _analyze(load(), null, args)
        if "null" not in args:
            result = replace(result, notes=(*result.notes, _CAVEAT))
        text += ["\n" + f"== {title} ".ljust(WIDTH, "=") + "\n", repr(result)]
        analyses.append(_record(result, load.__name__))
        panels += _panels(result, args)
    return Report(text, {"analyses": analyses}, panels, inputs.seed_of(args))


def _fixed_null(text: str) -> Any:
    null = inputs.distribution_of(text, "null")
    if isinstance(null, str) and not is_complete_name(null):
        raise InputError(
            f'Here `null` needs its parameters, as in "exponential(rate=2)". To fit and test the '
            f'family, give `families="{null}"`.'
        )
    return null


def _analyze(sample: Sample, null: Any, args: Namespace) -> Analysis:
    options = inputs.given(args, "alpha families significance n_resamples workers")
    result = analyze(sample, null=null, rng=inputs.seed_of(args), **options)
    return replace(
        result,
        notes=tuple(respell(text, args) for text in result.notes),
        tests={name: records.with_flags(test, args) for name, test in result.tests.items()},
        null_test=result.null_test and records.with_flags(result.null_test, args),
    )


def _record(result: Analysis, source: str) -> dict[str, Any]:
    families = [
        records.of_fit(result.fits[row["family"]])
        | {key: row[key] for key in ("measure", "measure_low", "measure_high", "rejected")}
        | {"test": records.of_test(test) if (test := result.tests.get(row["family"])) else None}
        for row in result.families.to_dict("records")
    ]
    return {
        "sample": records.of_sample(result.sample, source),
        "alpha": result.alpha,
        "significance": result.significance,
        "estimates": result.estimates,
        "upper_limit": result.sample.times[-1] if result.sample.n > result.sample.r else None,
        "interval": records.of_interval(result.interval),
        "families": families,
        "null_test": result.null_test and records.of_test(result.null_test),
        "verdict": result.verdict,
        "notes": result.notes,
    }


def _panels(result: Analysis, args: Namespace) -> list[Panel]:
    sample, seed, best = result.sample, inputs.seed_of(args), list(result.families["family"])
    panels: list[Panel] = [partial(plots.measure_curve, sample, best[:_CURVES] or None, rng=seed)]
    drawable = [name for name in best if sample.r > len(result.fits[name].params)]
    panels += [partial(plots.pp_plot, sample, name, rng=seed) for name in drawable[:1]]
    if result.null_test is not None:
        panels.append(
            partial(plots.null_density, result.null_test, significance=result.significance)
        )
    return panels
