"""The bias of a fit when units leave inside the cells in which failures are counted.

A cell's failures are then earlier than the likelihood assumes. More data do not shrink that bias,
and replicates that were drawn from the fit would be unlike the data. Its size is a deviance.
"""

from dataclasses import replace

import numpy as np

from wcrte._censoring.cohorts import Cohorts
from wcrte._censoring.sampling import CellPlan, SamplingPlan
from wcrte._fitting.fits import Fit, deviance_at, fitted_point
from wcrte._fitting.maximum import batch_of
from wcrte._gof.replicates import Fitted
from wcrte._samples.sample import Sample, rows_of, stop_matters
from wcrte._utils.arrays import Floats

_MOST_CORRECTIONS = 10
_SMALL_BIAS = 0.02  # in log-likelihood, which is a fifth of a standard error


def without_bias(fitted: Fitted, plan: SamplingPlan) -> Fitted:
    """The member whose average sample under the plan has `fitted` as its estimate.

    While the bias is too small to matter, that is `fitted` itself.
    """
    best, least, step = fitted, np.inf, np.zeros_like(fitted.theta)
    for _ in range(_MOST_CORRECTIONS):
        trial = replace(fitted, theta=best.theta + step) if step.any() else fitted
        gap, miss = _miss(trial, plan, fitted.theta)
        if gap < least:
            best, least, step = trial, gap, miss
        else:  # it went too far, as past a cell's edge for the start of the support
            step = step / 2
        if not _SMALL_BIAS < least < np.inf:
            break
    return best


def _miss(trial: Fitted, plan: SamplingPlan, aim: Floats) -> tuple[float, Floats]:
    """From its average sample's estimate to the `aim`: in log-likelihood, and in theta."""
    family = trial.family
    expected = plan.near(trial).expected(trial) if family.is_member(trial.theta) else None
    if expected is not None:
        found = family.solve(expected, aim)[:, 0]
        own, aimed = family.log_likelihood(expected, np.column_stack([found, aim]))
        if np.isfinite([own, aimed]).all():
            return own - aimed, aim - found
    return np.inf, aim


def source_and_bias(sample: Sample, fit: Fit, plan: SamplingPlan) -> tuple[Fitted | None, float]:
    """The member to draw replicates from, unless the fit will do; and the bias of the fit."""
    if rows_of(sample).is_exact:  # times that only a test groups do not bias the fit
        return None, 0.0
    fitted = Fitted(*fitted_point(fit))
    bias = _bias_from_last_cell(sample, fit, fitted, plan)
    if (near := plan.near(fitted)).expected(fitted) is None:
        return None, bias
    refitted = fitted.refitted_to(near.batch(sample, fitted))
    if np.isnan(refitted.theta).any() or (source := without_bias(refitted, plan)) is refitted:
        return None, bias
    # The fit and the refit differ a little in their data, so both must show it.
    moved = fitted.theta + source.theta - refitted.theta
    return source, max(bias, min(deviance_at(fit, source.theta), deviance_at(fit, moved)))


def _bias_from_last_cell(sample: Sample, fit: Fit, fitted: Fitted, plan: SamplingPlan) -> float:
    """A fit keeps a last cell that was watched only in part, though the test leaves it out."""
    rows = rows_of(sample)
    if not isinstance(plan, CellPlan) or plan.rows is None or plan.rows.r == rows.r:
        return 0.0
    start, is_late = rows.lower[-1], rows.survivors >= rows.lower[-1]
    watched = (rows.survivors - start) * is_late @ rows.survivor_counts
    is_unwatched = watched <= 0.01 * (rows.last - start) * rows.survivor_counts[is_late].sum()
    if is_unwatched and stop_matters(rows.counts[-1], 0, rows.r):
        # The end may have been rounded down too. Leaving the cell out shows the bias, or else mere
        # noise, so that counts only as far as the survivors' time can account for it.
        later = replace(rows, survivors=np.where(is_late, rows.last, rows.survivors))
        batches = (
            plan.near(fitted).batch(sample, fitted),
            batch_of(fitted.family, later, fitted.unit),
        )
        refits = [fitted.refitted_to(batch).theta for batch in batches]
        return 0.0 if np.isnan(refits).any() else min(deviance_at(fit, theta) for theta in refits)
    whole = replace(plan, cohorts=Cohorts.of(rows, rows.survivors[-1]), rows=rows)
    return deviance_at(fit, without_bias(fitted, whole).theta)
