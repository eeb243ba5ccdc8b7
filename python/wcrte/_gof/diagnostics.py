"""What a test says beside its p-value: ties, missing zeros, infinite statistics, the departure."""

import math
from collections.abc import Sequence

import numpy as np

from wcrte._censoring.sampling import Lifetimes
from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._fitting.fits import fingerprint
from wcrte._fitting.models import Null
from wcrte._gof.case import Case, label_of
from wcrte._gof.heaps import STRAY_TIES, find_heaps
from wcrte._gof.pvalues import Simulated
from wcrte._gof.statistic import Statistic, TestEntry
from wcrte._samples.rounding import find_step
from wcrte._samples.sample import (
    Sample,
    has_large_block,
    has_ranks,
    recorded_rows,
    rounding_of,
)
from wcrte._utils.errors import (
    AccuracyWarning,
    BoundaryWarning,
    ConvergenceWarning,
    DataWarning,
    TiesWarning,
    WcrteWarning,
    warn,
)
from wcrte._utils.messages import joined, spelled

HEAPED = (
    "One grid does not explain the ties: the failures are heaped on some times, as when they are "
    "recorded to a few significant digits, or at round numbers."
)
SKIPS_FIRST = "The first failure estimates the scale, so the test is of the later ones."
_GROSS_MISFIT = 1.63  # Kolmogorov's distance times the root of the sample size, at level 0.01
_LARGE_BIAS = 2.0  # in deviance; 1.4 standard errors off, a 95% interval covers 0.7


def data_notes(case: Case, entry: TestEntry) -> list[str]:
    """Those that do not depend on how the test comes out."""
    notes = [
        *case.sample.notes,
        *(_heaps(case) or _ties(case, entry)),
        *_exits_inside_cells(case),
        *missing_zeros(case.sample, case.hypothesis),
    ]
    if case.skips_first:
        notes.append(SKIPS_FIRST)
    return notes + fitted_to_data(case.null, case.sample)


def fitted_to_data(null: Null, sample: Sample) -> list[str]:
    if not isinstance(null, Continuous):
        return []
    mark = getattr(null.frozen, "wcrte_fitted_to", None)
    if mark is None or mark != fingerprint(sample):
        return []
    message = (
        f"{label_of(null)} was fitted to these data, but is tested as if it had been fixed in "
        "advance, so the p-value is too large. Test the family, by its name."
    )
    return [warn(message, DataWarning)]


def _ties(case: Case, entry: TestEntry) -> list[str]:
    """A test that adapts has already looked for rounding, and lets a stray tie pass."""
    rows = recorded_rows(case.sample)
    repeats = rows.r - len(rows.lower)
    if repeats <= entry.adapts * STRAY_TIES * rows.r or not case.plan.has_exact_times:
        return []
    message = (
        f"`x` has ties ({repeats} repeated value(s), such as "
        f"{rows.lower[rows.counts.argmax()]:g}). "
        "The p-value assumes continuous data, and coarse rounding makes it too small."
    )
    if step := find_step(rows.lower):
        message += (
            f" The times lie on a grid of step {step:g}: give `resolution={step:.10g}` with the "
            "sample, and `rounding` if they were rounded up or down, since a wrong direction also "
            "looks like a wrong model."
        )
    return [warn(message, TiesWarning)]


def _heaps(case: Case) -> list[str]:
    if not find_heaps(case.sample):
        return []
    message = (
        f'{HEAPED} The p-value can then be far too small. Use `statistic="spline"`, which ignores '
        "such fine structure."
    )
    return [warn(message, TiesWarning)]


def _exits_inside_cells(case: Case) -> list[str]:
    messages = []
    if case.bias > _LARGE_BIAS:
        messages.append(
            "So many units left inside the cells in which failures are counted that the fit of "
            f"{case.label} is biased, by more than its standard errors. The test allows for that, "
            "but the fit's intervals do not. Finer times would remove the bias. If a life test "
            "ended inside its last cell, give the data as intervals, with the survivors at its "
            "true end and that cell's failures in an interval up to it."
        )
    if has_large_block(case.sample) and not has_ranks(case.sample):
        messages.append(
            "Rows with a status do not show at which of a cell's failures its units were "
            "withdrawn. Unless they left evenly through it, the test can reject a true model "
            "far too often. Give the `scheme` itself."
        )
    return [warn(message, AccuracyWarning) for message in messages]


def missing_zeros(sample: Sample, model: Lifetimes) -> list[str]:
    """Recorders often refuse a time of 0, and a test would take that for a wrong model."""
    grid, rows = rounding_of(sample), recorded_rows(sample)
    if grid is None or grid.direction != "nearest" or grid.origin or rows.lower[0] != grid.step:
        return []
    expected = rows.n * cdf_at(model.hazard_at(np.array([grid.step / 2]))).item()
    if expected < 1:
        return []
    return [
        f"No time is rounded to 0, where the model expects {expected:.2g}, and that counts against "
        f"it. If such times were recorded as {grid.step:g}, give the data as intervals, with the "
        f"first from 0 to {1.5 * grid.step:g}."
    ]


def why_infinite(parts: Sequence[Statistic], case: Case) -> dict[type[WcrteWarning], str]:
    """One message for each cause, however many statistics it makes infinite."""
    hazards, of_ties = case.residuals.failures.ravel(), {}
    function = f"the distribution function of {case.label}"
    where = f"values between which {function} is constant"
    if case.plan.has_exact_times:
        times = case.sample.times[-len(hazards) :]
        of_ties = {part: text for part in parts if (text := part.entry.ties_advice(part, times))}
        if (at_end := np.isinf(hazards) | (hazards == 0)).any():
            where = f"{times[at_end][0]:.15g}, where {function} is 0 or 1"
    causes: dict[type[WcrteWarning], str] = {}
    if of_ties:
        causes[TiesWarning] = " ".join(of_ties.values())
    if titles := [part.entry.title for part in parts if part not in of_ties]:
        causes[BoundaryWarning] = (
            f"`x` holds {where}, so the {joined(titles)} "
            f"{'statistic is' if len(titles) == 1 else 'statistics are'} infinite. Give the value "
            "with more digits or with its `resolution`, or use the wcrte, ks or cvm `statistic`."
        )
    return causes


def failure_notes(case: Case, tally: Simulated) -> list[str]:
    if not tally.failed:
        return []
    some = f"{tally.failed} of {tally.total + tally.failed * tally.leaves_out} simulated samples"
    if tally.leaves_out:
        return [f"{some} could not be tested, and were left out, as such data would have been."]
    message = (
        f"{some} could not be fitted by {case.label}. They count as extreme, so the p-value may be "
        "too large."
    )
    return [warn(message, ConvergenceWarning)]


def advice(case: Case, entry: TestEntry, pvalue: float) -> list[str]:
    """For a fitted family, for parameters that nobody chose, and for a misfit that was missed."""
    if not entry.advice:
        return []
    if isinstance(case.null, Continuous) and not case.null.has_default_parameters:
        v = case.residuals.v.ravel()
        distance = np.abs(v - (np.arange(len(v)) + 0.5) / len(v)).max() + 0.5 / len(v)
        if pvalue <= 0.05 or distance * math.sqrt(len(v)) < _GROSS_MISFIT:
            return []
    return [spelled(entry.advice)]
