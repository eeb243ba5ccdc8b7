"""The families of a report, and the table of their fits and tests."""

import math
from contextlib import suppress
from itertools import filterfalse
from typing import Any

import numpy as np
import pandas as pd

from wcrte._analysis.notes import Notes
from wcrte._distributions.continuous import cdf_at
from wcrte._families.family import FAMILIES, Family
from wcrte._families.scipy_family import PREFIX
from wcrte._fitting.fits import Fit, fit_label, fitted_point
from wcrte._fitting.models import family_named
from wcrte._fitting.quantities import is_about_few_failures
from wcrte._gof.replicates import Fitted
from wcrte._gof.result import TestResult
from wcrte._samples.curves import SurvivalCurve, survival_curve
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, InputError

_COLUMNS = [
    *("family", "parameters", "loglik", "aic", "measure", "measure_low", "measure_high"),
    *("pvalue", "pvalue_wcrte", "pvalue_ad", "pvalue_entropy", "rejected", "largest_gap"),
    "departure",
]


def chosen_families(asked: Any, known_params: Any) -> list[Family]:
    """`known_params` goes to those that are SciPy's, or to all if none is."""
    if asked is None:
        asked = [name for name, family in FAMILIES.items() if family.by_default]
    asked = checks.listed(asked, "families")
    is_ours = [isinstance(value, str) and not value.startswith(PREFIX) for value in asked]
    found = (
        family_named(value, "families", known_params if all(is_ours) or not ours else None)
        for value, ours in zip(asked, is_ours, strict=True)
    )
    families = list(dict.fromkeys(found))
    names = [family.name for family in families]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"`families` holds two different families named {twice[0]}; keep one.")
    return families


def families_table(
    fits: dict[str, Fit],
    tests: dict[str, TestResult],
    measure: dict[str, Any],
    level: float,
    notes: Notes,
) -> pd.DataFrame:
    curve, age = None, measure.get("age")
    if fits:
        with suppress(InputError):  # late entry among intervals leaves no curve
            curve = survival_curve(next(iter(fits.values())).sample, age)
    rows = [
        _fit_columns(fitted, measure, notes)
        | {"largest_gap": _largest_gap(fitted, curve, age) if curve else math.nan}
        | (_test_columns(name, tests[name], level, notes) if name in tests else {})
        for name, fitted in fits.items()
    ]
    columns = list(dict.fromkeys([*_COLUMNS, *(name for row in rows for name in row)]))
    table = pd.DataFrame(rows, columns=columns).astype({"rejected": "boolean", "departure": object})
    return table.sort_values("aic", kind="stable", ignore_index=True)


def _fit_columns(fitted: Fit, measure: dict[str, Any], notes: Notes) -> dict[str, Any]:
    value = low = high = math.nan
    try:
        value = fitted.measure(**measure)
        low, high = interval = fitted.measure_interval(**measure)
        for note in filterfalse(is_about_few_failures, interval.notes):  # the verdict has that
            lead = f"The measure of the {fitted.family} family may lie outside its interval. "
            notes.add(lead * (fitted.family not in note) + note, family=fitted.family)
    except (AccuracyError, InputError) as error:
        text = f"The measure of the {fitted.family} family is incomplete. {error}"
        notes.add(text, family=fitted.family)
    return {
        "family": fitted.family,
        "parameters": fit_label(fitted).removeprefix(fitted.family).strip("()"),
        "loglik": fitted.loglik,
        "aic": fitted.aic,
        "measure": value,
        "measure_low": low,
        "measure_high": high,
    }


def _test_columns(name: str, test: TestResult, level: float, notes: Notes) -> dict[str, Any]:
    columns = {f"pvalue_{part}": result.pvalue for part, result in test.components.items()}
    columns |= {"pvalue": test.pvalue}
    if test.pvalue > level and not _could_reject(test, level):
        text = f"No data could have made this test reject the {name} family at level {level:g}."
        notes.add(f"{text} It counts as not tested.", family=name)
        return columns
    return columns | {"rejected": test.pvalue <= level, "departure": test.departure}


def _could_reject(test: TestResult, level: float) -> bool:
    if test.replicates is None:
        return True
    try:
        return bool(np.isfinite(test.critical_values(level)).any())
    except InputError:  # too few replicates had an estimate
        return False


def _largest_gap(fitted: Fit, curve: SurvivalCurve, age: float | None) -> float:
    """Before and after each step of the observed curve, and at its end; given survival to `age`."""
    from_birth = Fitted(*fitted_point(fitted)).hazard_at
    before_age = from_birth(np.array([age])) if age else 0

    def hazard(times: Floats) -> Floats:
        return from_birth(times) - before_age

    after = cdf_at(hazard(curve.upper))
    before = after if np.array_equal(curve.lower, curve.upper) else cdf_at(hazard(curve.lower))
    observed = np.append(0, 1 - curve.survival)
    at_end = cdf_at(hazard(np.array([curve.last]))) - observed[-1]
    return float(
        np.abs(np.concatenate([after - observed[1:], before - observed[:-1], at_end])).max()
    )


def best_row(table: pd.DataFrame) -> dict[Any, Any]:
    """That of the family with the lowest AIC among those not rejected; empty if there is none."""
    kept = table[~table["rejected"].fillna(True).astype(bool)].to_dict("records")
    return kept[0] if kept else {}
