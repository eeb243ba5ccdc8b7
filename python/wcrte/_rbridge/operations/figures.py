"""The numbers behind R's plots, which R draws itself."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._distributions.continuous import cdf_at
from wcrte._fitting.models import as_model
from wcrte._gof.band import probability_plot
from wcrte._plotting.density_plot import DensityCurve, density_curve
from wcrte._plotting.probability_plot import probability_paper
from wcrte._plotting.subjects import Subject, subjects_of
from wcrte._plotting.survival_plot import survival_curves
from wcrte._rbridge.operations.analyses import estimate_of
from wcrte._rbridge.r_results import law_from
from wcrte._reading.intake import as_sample
from wcrte._samples.curves import usable_age
from wcrte._samples.design import as_design
from wcrte._samples.sample import recorded_rows
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError, holding_warnings
from wcrte._utils.numeric import as_floats

_AGES = 41
_SHARE_OF_FAILURES = 0.8  # the ages stop where too few failures are left to estimate from


def _level(confidence_level: Any) -> float | None:
    if confidence_level is None:
        return None
    return checks.probability(confidence_level, "confidence_level")


def _subject(x: Any, models: Any) -> Subject:
    return subjects_of(x, models or None, "fits")[0]


def survival_figures(samples: dict[str, Any], distributions: dict[str, Any]) -> dict[str, Any]:
    """All at once, since with late entry they must start at one age."""
    subjects = [
        replace(_subject(x, distributions[label]), group=label if len(samples) > 1 else "")
        for label, x in samples.items()
    ]
    names = ("name", "steps", "outline", "censored", "fitted", "start", "last")
    return {
        str(place): {name: getattr(found, name) for name in names}
        for place, found in enumerate(survival_curves(subjects))
    }


def paper_figure(fit: wcrte.Fit, confidence_level: Any) -> dict[str, Any]:
    paper = probability_paper([_subject(fit, None)], _level(confidence_level))
    found = {"points": paper.traces[0].points, "line": paper.traces[0].line}
    names = ("is_log", "time_limits", "height_limits", "ticks", "proviso")
    return found | {name: getattr(paper, name) for name in names}


def probability_band(
    design: Any, x: Any, null: Any, known_params: Any, confidence_level: Any, rng: int
) -> pd.DataFrame:
    """Without `x` the null is fixed and the sample progressive, so the `design` decides it."""
    if x is None:
        design = as_design(design)
        x, null = wcrte.Sample(cdf_at(design.expected_hazards), design.scheme), "uniform"
    with holding_warnings():  # they were given with the test
        model = as_model(null, "distribution", known_params or None)
        return probability_plot(as_sample(x), model, _level(confidence_level), rng).table


def _of_density(found: DensityCurve) -> dict[str, Any]:
    return {"curve": found.curve, "limits": found.limits, "critical": found.critical}


def density_of_test(law: dict[str, Any], significance: Any, observed: float) -> dict[str, Any]:
    return _of_density(density_curve(law_from(law), significance, observed))


def density_of_null(significance: Any, **arguments: Any) -> dict[str, Any]:
    return _of_density(density_curve(wcrte.null_distribution(**arguments), significance))


def estimates_by_order(orders: Any, **arguments: Any) -> Floats:
    with holding_warnings():
        found = [
            estimate_of(**arguments | {"alpha": one}) for one in checks.listed(orders, "alpha")
        ]
    return np.ravel([one.value for one in found])


def estimates_by_age(ages: Any, **arguments: Any) -> pd.DataFrame:
    with holding_warnings():
        sample = as_sample(*(arguments.pop(name) for name in ("x", "scheme", "nan_policy")))
        return _by_age(
            lambda age: estimate_of(x=sample, **arguments | {"age": age}).value,
            _ages(ages, sample, arguments.get("until"), usable_age(sample)),
        )


def measures_by_age(fit: wcrte.Fit, ages: Any, **options: Any) -> pd.DataFrame:
    return _by_age(
        lambda age: fit.measure(age=age, **options), _ages(ages, fit.sample, options.get("until"))
    )


def _ages(given: Any, sample: wcrte.Sample, until: Any, start: float = 0.0) -> Floats:
    if given is not None:
        return np.sort(np.ravel(as_floats(given, "age")))
    rows = recorded_rows(sample)
    if not rows.r:
        raise InputError("No unit failed, so there is no measure to plot against age.")
    counted = np.cumsum(rows.counts * (rows.upper >= start))
    last = rows.upper[np.searchsorted(counted, _SHARE_OF_FAILURES * counted[-1])]
    end = last if until is None else min(last, checks.positive(until, "until"))
    return np.linspace(start, end, _AGES)[:-1]


def _by_age(measure: Any, ages: Floats) -> pd.DataFrame:
    """A refusal at the first age is the user's to see; later, the data have only run out."""
    values = np.full(len(ages), math.nan)
    values[:1] = [measure(age) for age in ages[:1]]
    for place in range(1, len(ages)):
        with suppress(InputError):
            values[place] = measure(ages[place])
    return pd.DataFrame({"age": ages, "value": values})
