"""wcrte estimate."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcrte import plots
from wcrte._cli import inputs, records
from wcrte._cli.report import Report
from wcrte._cli.spelling import respell
from wcrte._cli.tables import note, table_text
from wcrte._estimation.estimates import estimate
from wcrte._estimation.result import Estimate
from wcrte._measures.estimator import (
    share_options,
)
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample
from wcrte._utils import checks
from wcrte._utils.errors import FitError
from wcrte._utils.interval import Interval

_KEYS = ("alpha", "estimator", "window", "positions", "value", "standard_error", "upper_limit")


def run(args: Namespace) -> Report:
    level = checks.probability(getattr(args, "confidence_level", 0.95), "confidence_level")
    sample, seed, orders = inputs.sample_of(args), inputs.seed_of(args), getattr(args, "alpha", [2])
    names = getattr(args, "estimator", ["empirical"])
    notes: list[str] = []
    results = [
        estimate(sample, order, **options)
        for order in orders
        for options in share_options(names, inputs.given(args, "window positions"))
    ]
    rows = [
        {key: getattr(result, key) for key in _KEYS}
        | {"interval": records.of_interval(_interval(result, level, args, notes))}
        for result in results
    ]
    if sample.n > sample.r:
        notes.append(
            f"The integral stops at the last failure, {sample.times[-1]:g}, so this is not the "
            "whole measure. For that, wcrte analyze extrapolates with fitted families."
        )
    notes = list(dict.fromkeys(notes))
    record = {"sample": records.of_sample(sample, args.file), "estimates": rows, "notes": notes}
    drawn = np.linspace(min(0.75, *orders), max(5, *orders), 18)
    panel = partial(plots.measure_curve, sample, alpha=drawn, confidence_level=level, rng=seed)
    return Report([*_text(sample, rows), *map(note, notes)], record, [panel], seed)


def _interval(result: Estimate, level: float, args: Namespace, notes: list[str]) -> Interval | None:
    if math.isnan(result.standard_error) or result.standard_error == 0:
        notes.append("An interval needs at least 3 failure times, and some spread in them.")
        return None
    options = inputs.given(args, "method family n_resamples")
    try:
        return result.confidence_interval(level, rng=inputs.seed_of(args), **options)
    except FitError as error:
        notes.append(respell(f"There is no interval. {error}", args))
        return None


def _text(sample: Sample, rows: list[dict[str, Any]]) -> list[str]:
    table = pd.DataFrame([row | (row["interval"] or {}) for row in rows])
    shown = ["alpha", "estimator", "window", "value", "standard_error", "low", "high"]
    table = table.reindex(columns=shown).astype({"window": "Int64"})
    text = [table_text(f"WCRTE estimates ({Design(sample.r, sample.scheme)})", table, shown)]
    if interval := next((row["interval"] for row in rows if row["interval"]), None):
        text.append(
            note(f"{100 * interval['confidence_level']:g}% interval: {interval['method']}.")
        )
    return text
