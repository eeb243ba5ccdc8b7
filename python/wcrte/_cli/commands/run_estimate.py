"""wcrte estimate, and wcrte groups, which compares such estimates."""

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcrte import Estimate, Interval, Sample, compare_groups, estimate, plots
from wcrte._cli import arguments
from wcrte._cli.output import Output, Panel, note, table_text
from wcrte._cli.per_group import for_each_sample, sample_record
from wcrte._measures.estimator import ESTIMATOR, share_options
from wcrte._planning import grid
from wcrte._samples.late_entry import exactly
from wcrte._utils import checks
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.interval import printed_ends
from wcrte._utils.messages import spelled

_RANGES = "@measure age until"
_GROUPS_OPTIONS = "@measure age until confidence_level n_resamples"


def run_estimate(args: Namespace) -> Output:
    level = checks.probability(getattr(args, "confidence_level", 0.95), "confidence_level")
    ranges, own = arguments.given(args, _RANGES), arguments.given(args, "@estimator")
    names = own.pop(ESTIMATOR.name, [ESTIMATOR.default])
    estimators = share_options(names, {key: own[key] for key in own if key not in ranges})
    cases = [case | options for case in grid.combinations(**ranges) for options in estimators]
    arguments.require_room(args, len(_panels(None, [], level, args)), "measures")
    return for_each_sample(
        args,
        lambda sample: [estimate(sample, **case) for case in cases],
        partial(_output, level=level, args=args),
        lambda groups, found: _panels(
            {label: groups[label] for label in found},
            [one[0] for one in found.values()],
            level,
            args,
        ),
    )


def _output(
    sample: Sample, results: list[Estimate[float]], level: float, args: Namespace
) -> Output:
    notes = [text for result in results for text in result.notes]
    intervals = [_interval(result, level, args, notes) for result in results]
    if (stop := results[0].upper_limit) is not None and "until" not in args:
        ages = dict.fromkeys(exactly(one.age) for one in results if one.age is not None)
        same_age = f" and `age` {' or '.join(ages)}" * bool(ages)
        notes.append(
            spelled(
                f"The integral stops at the last failure, {stop:g}, so this is not the whole "
                f"measure. Choose its end with `until`, or extrapolate with `fit`{same_age}."
            )
        )
    rows = [
        result.to_dict() | {"interval": interval and interval.to_dict()}
        for result, interval in zip(results, intervals, strict=True)
    ]
    if is_open := any(low != high for low, high in (result.range for result in results)):
        notes.append(
            "Failures are spread evenly within their intervals. Other placings give any value from "
            "least to greatest."
        )
    notes = list(dict.fromkeys(notes))
    methods = dict.fromkeys(interval.method for interval in intervals if interval)
    text = [_table(sample, rows, intervals, is_open, args)]
    text += [note(f"{100 * level:g}% interval: {'; '.join(methods)}.")] * bool(methods)
    record = {"estimates": rows, "notes": notes}
    panels = _panels(sample, results, level, args)
    return Output([*text, *map(note, notes)], record, panels, arguments.seed_of(args))


def _interval(
    result: Estimate[float], level: float, args: Namespace, notes: list[str]
) -> Interval[float] | None:
    options = arguments.given(args, "method family n_resamples")
    try:
        return result.confidence_interval(level, rng=arguments.seed_of(args), **options)
    except (FitError, InputError) as error:
        if isinstance(error, InputError) and result.standard_error > 0:
            raise  # the options are at fault, and not the data
        notes.append(f"There is no interval. {error}")
        return None


def _table(
    sample: Sample,
    rows: list[dict[str, Any]],
    intervals: list[Interval[float] | None],
    is_open: bool,
    args: Namespace,
) -> str:
    ends, table = ["least", "greatest"], pd.DataFrame(rows)
    table[ends] = table["range"].tolist()
    table[["low", "high"]] = [printed_ends(one) if one else (np.nan, np.nan) for one in intervals]
    always = ["alpha", "estimator", "window", "value", "standard_error", "low", "high"]
    always += ends * is_open
    shown = list(dict.fromkeys(["alpha", *arguments.given(args, _RANGES), *always]))
    # Order 1 is the limit of the same measure, so it needs no name of its own in the title.
    names = dict.fromkeys(table["name"][table["alpha"] != 1]) or dict.fromkeys(table["name"])
    table = table.reindex(columns=shown).astype({"window": "Int64"})
    return table_text(f"{' and '.join(names)} estimates ({sample.description})", table, always)


def _panels(x: Any, results: list[Estimate[float]], level: float, args: Namespace) -> list[Panel]:
    """One for each measure."""
    options = arguments.given(args, "until")
    options.update(confidence_level=level, rng=arguments.seed_of(args))
    members = arguments.given(args, "@measure")
    if len(set(getattr(args, "age", []))) > 1:
        draw = partial(plots.age_curve, x, age=args.age, **options)
    else:
        orders = members.pop("alpha", [2])
        drawn = np.linspace(min(0.75, *orders), max(5, *orders), 18)
        ages = {one.age for one in results}
        age = ages.pop() if len(ages) == 1 else None  # or else the plot finds one that suits all
        draw = partial(plots.measure_curve, x, alpha=drawn, age=age, **options)
    return [partial(draw, **member) for member in grid.combinations(**members)]


def run_groups(args: Namespace) -> Output:
    groups, seed = arguments.groups_of(args), arguments.seed_of(args)
    result = compare_groups(groups, rng=seed, **arguments.given(args, _GROUPS_OPTIONS))
    samples = [{"group": label} | sample_record(one, args.file) for label, one in groups.items()]
    panels: list[Panel] = [partial(plots.survival_plot, groups)]
    panels += [partial(plots.group_comparison, result, ratios=ratios) for ratios in (False, True)]
    return Output([repr(result)], result.to_dict() | {"samples": samples}, panels, seed)
