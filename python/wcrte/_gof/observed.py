"""The rules for ties, for missing zeros, and for data that make a statistic infinite."""

from dataclasses import replace

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._gof.case import Case
from wcrte._gof.procedure import Procedure
from wcrte._gof.statistic import Statistic
from wcrte._samples.rounding import find_step
from wcrte._samples.sample import recorded_rows, rounding_of
from wcrte._utils.entries import Given
from wcrte._utils.errors import BoundaryWarning, InputError, TiesWarning, WcrteWarning, warn

# It sees any gross misfit, and is finite whatever the data.
_LAST_RESORT = "ks"
_STRAY_TIES = 0.05  # as a share of the failures


def ties_notes(case: Case, adapts: bool) -> list[str]:
    """A test that `adapts` has already looked for rounding, and lets a stray tie pass."""
    rows = recorded_rows(case.sample)
    repeats = rows.r - len(rows.lower)
    if repeats <= adapts * _STRAY_TIES * rows.r or case.sampler.kind not in (
        "progressive",
        "censored",
    ):
        return []
    message = (
        f"`x` has ties ({repeats} repeated value(s), such as "
        f"{rows.lower[rows.counts.argmax()]:g}). "
        "The p-value assumes continuous data, and coarse rounding makes it too small."
    )
    if step := find_step(rows.lower):
        message += (
            f" The times lie on a grid of step {step:g}: give `resolution={step:.10g}` with the "
            "sample to test them as rounded."
        )
    return [warn(message, TiesWarning)]


def floor_notes(case: Case) -> list[str]:
    """Recorders often refuse a time of 0, and a test would take that for a wrong model."""
    grid, rows = rounding_of(case.sample), recorded_rows(case.sample)
    if grid is None or grid.direction != "nearest" or grid.origin or rows.lower[0] != grid.step:
        return []
    expected = rows.n * cdf_at(case.hypothesis.hazard_at(np.array([grid.step / 2]))).item()
    if expected < 1:
        return []
    return [
        f"No time is rounded to 0, where the model expects {expected:.2g}, and that counts against "
        f"it. If such times were recorded as {grid.step:g}, give the data as intervals, with the "
        f"first from 0 to {1.5 * grid.step:g}."
    ]


def usable(test: Procedure, case: Case, given: Given, notes: list[str]) -> Procedure:
    """An infinite statistic is an error alone, and is left out of a combination."""
    kept, lost = {}, 0.0
    for part, share in zip(test.parts, test.shares or [1.0], strict=True):
        with np.errstate(invalid="ignore", divide="ignore"):
            is_finite = np.isfinite(part(case.uniforms)).all()
        if is_finite:
            kept[part] = share
            continue
        cause, category = _why_infinite(part, case)
        if test.shares is None:
            raise InputError(cause)
        lost += share
        message = f"{cause} The {test.name} test leaves its {part.entry.title} component out."
        notes.append(warn(message, category))
    if lost and not any(part.entry.consistent and share for part, share in kept.items()):
        substitute = Statistic.of(_LAST_RESORT, case.setting, given)
        kept[substitute] = lost
        notes.append(
            f"What is left could miss a gross misfit, so the {substitute.entry.title} test takes "
            "the place of what was left out."
        )
    return replace(test, parts=tuple(kept), shares=test.shares and tuple(kept.values()))


def _why_infinite(statistic: Statistic, case: Case) -> tuple[str, type[WcrteWarning]]:
    hazards, title = case.uniforms.failures.ravel(), statistic.entry.title
    where = "values between which the distribution function is constant"
    if case.sampler.kind in ("progressive", "censored"):
        times = case.sample.times[-len(hazards) :]
        at_end = np.isinf(hazards) | (hazards == 0)
        if advice := statistic.entry.ties_advice(statistic, times):
            return advice, TiesWarning
        if at_end.any():
            where = f"{times[at_end][0]:.15g}, where the distribution function is 0 or 1"
    return (
        f"`x` holds {where}, so the {title} statistic is infinite. Give the value with more "
        "digits or with its `resolution`, or use the wcrte, ks or cvm `statistic`."
    ), BoundaryWarning
