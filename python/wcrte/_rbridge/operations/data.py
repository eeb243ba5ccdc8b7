"""Schemes, plans, samples and files."""

import os
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._rbridge import r_results, r_samples
from wcrte._rbridge.encoding import labelled
from wcrte._reading.intake import as_sample
from wcrte._reading.unused_columns import warn_of_unused_counts
from wcrte._utils import checks
from wcrte._utils.arrays import Floats

# A workbook is compressed, so it may list more failures than it has bytes.
_ROWS_IN_A_SHEET = 2**20


def scheme(removals: Any) -> wcrte.Scheme:
    return wcrte.Scheme(removals)


def classical_scheme(n: Any, r: Any, kind: Any) -> wcrte.Scheme:
    makers = {"II": wcrte.Scheme.type_ii, "III": wcrte.Scheme.type_iii}
    return makers[checks.choice(kind, "type", makers)](n, r)


def scheme_table(scheme: wcrte.Scheme) -> pd.DataFrame:
    columns = {"failure": np.arange(1, scheme.r + 1), "at_risk": scheme.at_risk}
    return pd.DataFrame(columns).assign(
        removals=np.array(scheme.removals), expected_uniform=scheme.expected_uniforms()
    )


def simulate(size: Any, scheme: Any, distribution: Any, rng: int) -> Floats:
    count = checks.whole(size, "size", minimum=0)
    return wcrte.Scheme(scheme).sample(distribution, None if count == 1 else count, rng)


def from_uniforms(w: Any, scheme: Any, distribution: Any) -> Floats:
    return wcrte.Scheme(scheme).from_uniforms(w, distribution)


def censor(x: Any, scheme: Any, rng: int) -> Floats:
    return wcrte.Scheme(scheme).censor(x, rng)


def plan(**arguments: Any) -> dict[str, Any]:
    return r_results.of_plan(wcrte.Plan(**arguments))


def run_plan(plan: Any, distribution: Any, rng: int) -> pd.DataFrame:
    drawn = (plan if isinstance(plan, wcrte.Plan) else wcrte.Plan(plan)).sample(distribution, rng)
    return r_samples.frame_of(drawn, 0)


def sample(x: Any, scheme: Any, nan_policy: str, **stated: Any) -> dict[str, Any]:
    found = r_samples.restated(as_sample(x, scheme, nan_policy), **stated)
    return {"samples": r_samples.frame_of(found, r_samples.length_of(x)), "notes": found.notes}


def read_sample(path: Any, **options: Any) -> dict[str, Any]:
    found = wcrte.read_sample(path, **options)
    return {"samples": r_samples.frame_of(found, _length_of(path)), "notes": found.notes}


def read_groups(path: Any, **options: Any) -> dict[str, Any]:
    groups, longest = wcrte.read_groups(path, **options), _length_of(path)
    frames = {label: r_samples.frame_of(one, longest) for label, one in groups.items()}
    notes = dict.fromkeys(note for one in groups.values() for note in one.notes)
    return {"samples": labelled(frames), "notes": list(notes)}


def _length_of(path: Any) -> int:
    if not isinstance(path, str):
        return r_samples.length_of(path)
    is_plain = os.path.isfile(path) and not path.lower().endswith((".xlsx", ".xlsm"))
    return os.path.getsize(path) // 2 + 1 if is_plain else _ROWS_IN_A_SHEET


def formula_settings(
    columns: pd.DataFrame, groups: list[Any], grouping: list[str], has_own_times: bool
) -> dict[str, Any]:
    rows = [np.asarray(own, dtype=np.intp) - 1 for own in groups]
    found = r_samples.formula_settings(columns, rows, grouping, has_own_times)
    names = ("censoring", "resolution", "rounding")
    return {str(place): {n: getattr(one, n) for n in names} for place, one in enumerate(found)}


def check_unused(ranges: pd.DataFrame, has_counts: bool, has_entry: bool) -> None:
    if not has_counts:
        warn_of_unused_counts(ranges)
    if not has_entry:
        r_samples.warn_of_unused_entry(ranges)
