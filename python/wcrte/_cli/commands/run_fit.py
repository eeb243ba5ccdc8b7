"""wcrte fit."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from wcrte import Fit, Interval, Sample, fit, plots
from wcrte._cli import arguments
from wcrte._cli.output import Output, Panel, note, table_text
from wcrte._cli.per_group import for_each_sample
from wcrte._estimation.integrals import Target
from wcrte._fitting.unstated_rounding import exactness_notes
from wcrte._measures.definition import Measure
from wcrte._utils import checks
from wcrte._utils.errors import AccuracyError

_COLUMNS = ["quantity", "value", "standard_error", "low", "high"]


def run_fit(args: Namespace) -> Output:
    level = checks.probability(getattr(args, "confidence_level", 0.95), "confidence_level")
    limits = getattr(args, "age", None), getattr(args, "until", None)
    target = Target.of(Measure.of(arguments.given(args, "@measure")), *limits)
    return for_each_sample(
        args,
        partial(fit, family=args.family, **arguments.given(args, "known_params")),
        partial(_output, level=level, target=target, args=args),
        lambda groups, fits: _panels({**groups, **fits}, level),
    )


def _output(sample: Sample, fitted: Fit, level: float, target: Target, args: Namespace) -> Output:
    notes, record = [*sample.notes, *exactness_notes(sample)], fitted.to_dict()

    def attempt(compute: Callable[[], Any]) -> Any:
        """A number beyond floating point should not cost the others."""
        try:
            return compute()
        except AccuracyError as error:
            notes.append(str(error))
            return None

    def found(value: Callable[..., Any], interval: Callable[..., Any]) -> dict[str, Any]:
        ends = attempt(partial(interval, confidence_level=level))
        notes.extend(ends.notes if ends else ())
        return {"value": attempt(value), "interval": ends}

    intervals = attempt(partial(fitted.params_interval, level)) or {}
    notes += [text for ends in intervals.values() for text in ends.notes]
    quantiles = [
        {"p": p} | found(partial(fitted.quantile, p), partial(fitted.quantile_interval, p))
        for p in getattr(args, "quantile", [])
    ]
    survivals = [
        {"t": t} | found(partial(fitted.survival, t), partial(fitted.survival_interval, t))
        for t in getattr(args, "survival", [])
    ]
    member = arguments.given(args, "@measure age until")
    measure: dict[str, Any] | None = None
    if member or fitted.distribution.support()[0] >= 0:  # only lifetimes have a measure
        both = partial(fitted.measure, **member), partial(fitted.measure_interval, **member)
        measure = {"name": str(target)} | found(*both)
    rows = [
        _row(f"{name} (known)", value)
        if name in fitted.known_params
        else _row(name, value, intervals.get(name), record["standard_errors"][name])
        for name, value in fitted.params.items()
    ]
    rows += [_row(f"quantile {one['p']:g}", one["value"], one["interval"]) for one in quantiles]
    rows += [_row(f"survival at {one['t']:g}", one["value"], one["interval"]) for one in survivals]
    rows += [_row(measure["name"], measure["value"], measure["interval"])] if measure else []
    title = (
        f"Maximum likelihood fit of the {fitted.family} family ({sample.description})\n"
        f"  log-likelihood {fitted.loglik:.4f}, AIC {fitted.aic:.4f}"
    )
    method = (
        f"{100 * level:g}% profile likelihood intervals, which assume that the family is right."
    )
    notes = list(dict.fromkeys(notes))
    text = [table_text(title, pd.DataFrame(rows, columns=_COLUMNS), _COLUMNS), note(method)]
    covariance = attempt(lambda: fitted.covariance.to_dict())
    result = {
        "fit": record | {"params_interval": intervals, "covariance": covariance},
        "quantiles": quantiles,
        "survival": survivals,
        "measure": measure,
        "notes": notes,
    }
    return Output([*text, *map(note, notes)], result, _panels(fitted, level), None)


def _row(
    name: str, value: float | None, interval: Interval[Any] | None = None, error: Any = None
) -> list[Any]:
    return [name, value, error, *(interval or (None, None))]


def _panels(x: Any, level: float) -> list[Panel]:
    paper = partial(plots.probability_plot, x, confidence_level=level)
    return [paper, partial(plots.survival_plot, x)]
