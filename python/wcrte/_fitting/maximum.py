"""One sample's maximum likelihood estimate, or the reason why it has none."""

import numpy as np

from wcrte._families.batch import TIME_ZERO, Batch, total
from wcrte._families.condensing import condensed
from wcrte._families.family import Family
from wcrte._fitting.likelihood import Likelihood
from wcrte._samples.rows import Rows
from wcrte._utils.errors import FitError


def maximized(family: Family, rows: Rows) -> tuple[Likelihood, float]:
    """The likelihood around its maximum, and its logarithm there."""
    if cause := _obstacle(family, rows):
        raise FitError(
            f"No maximum likelihood estimate exists in the {family.name} family: {cause}"
        )
    unit = rows.last
    whole = batch_of(family, rows, unit)
    batch = condensed(whole)
    theta = family.solve(batch)
    if batch is not whole and np.isfinite(theta).all():
        theta = family.solve(whole, theta)
    if np.isnan(theta).any():
        raise FitError(_why_none_was_found(family, rows, whole))
    with np.errstate(all="ignore"):
        params = family.params(theta[:, 0], unit)
    for name in family.parameters:
        if not (abs(params[name]) < 1e304 and (name in family.signed or params[name] > 1e-304)):
            has_maximum = family.always_has_maximum and not whole.has_entry
            limit = "" if has_maximum else ", or it has no maximum short of a limit"
            raise FitError(
                f"The {family.name} fit puts {name} beyond floating point: the times vary too "
                f"little or too much for this family{limit}."
            )
    slopes = total(family.log_axis_slope(whole.exact, unit), whole.exact_counts)
    loglik = family.log_likelihood(whole, theta) + slopes
    return Likelihood(family, batch, unit, theta[:, 0]), loglik.item()


def _obstacle(family: Family, rows: Rows) -> str | None:
    if rows.r == 0:
        return "there are no failures."
    first, last = rows.upper.min(), max(rows.lower.max(), rows.survivors.max(initial=0))
    if last == 0:
        return "no unit is known to have lived beyond time 0."
    if first == 0 and not family.allows_zero:
        return "`x` holds a time of 0. If it was rounded, give the `resolution` of the times."
    if (
        "loc" in family.known_params
        and np.isinf(family.axis(first, 1))
        and not (family.allows_zero and first == family.known_params["loc"])
    ):
        return f"a unit failed by {first:g}, and the known loc rules that out."
    if family.n_params == 1:
        return None
    if last <= first:
        return _concentration(rows, first, last)
    edges = np.unique(np.concatenate([rows.lower, rows.upper, rows.survivors]))
    if not np.any(rows.lower == rows.upper) and (known := np.sum(edges > 0)) < family.n_params:
        return (
            f"the units were inspected at {known} times, too few for its {family.n_params} "
            "parameters."
        )
    return None


def _concentration(rows: Rows, first: float, last: float) -> str:
    """Every row agrees with all units failing at one time, where the likelihood is highest."""
    if rows.is_exact:
        failures = "the only failure is at" if rows.r == 1 else "all failure times equal"
        later = ", and no unit is known to have outlived that" if rows.n > rows.r else ""
        return f"{failures} {first:g}{later}."
    if np.all(rows.lower == 0) and last < first:
        return (
            f"the inspections are separated. Every unit seen up to {last:g} was alive, and every "
            f"one seen from {first:g} had failed, so the spread of the lifetimes is unknown."
        )
    where = f"at {first:g}" if last == first else f"between {last:g} and {first:g}"
    return (
        f"too few intervals are occupied. All the units could have failed at one time, {where}, so "
        "the spread of the lifetimes is unknown. A family with one parameter can still be fitted."
    )


def _why_none_was_found(family: Family, rows: Rows, batch: Batch) -> str:
    if not batch.has_exact and np.all(rows.lower == 0) and batch.has_right:
        alive = total(batch.right, batch.right_counts) / batch.right_counts.sum()
        if batch.centre <= alive + 1e-12:
            return (
                f"No maximum likelihood estimate exists in the {family.name} family: the share of "
                "units found failed does not rise with the time of inspection."
            )
    if family.is_ridge(batch).item():
        return (
            f"The {family.name} likelihood has no maximum at a single point. From the first "
            f"failure on there are too few times of inspection for {family.n_params} parameters, "
            "so many thresholds fit equally well."
        )
    if batch.has_entry:
        return (
            f"The {family.name} likelihood has no maximum that could be found for these data. With "
            "late entry they show only the hazard at the ages that were watched. It may be best "
            "matched at a limit of the family, or equally well by many members."
        )
    if family.always_has_maximum:
        return (
            f"The {family.name} fit did not converge: the times, up to {rows.last:.10g}, vary too "
            "little or too much for this family."
        )
    return (
        f"The {family.name} likelihood has no maximum that could be found for these data. "
        f"{family.why_no_maximum(batch)}"
    ).strip()


def batch_of(family: Family, rows: Rows, unit: float) -> Batch:
    """One sample."""
    exact = slice(None) if rows.is_exact else rows.lower == rows.upper
    spans = slice(0) if rows.is_exact else rows.lower < rows.upper
    failures, right = family.axis(rows.lower[exact], unit), family.axis(rows.survivors, unit)
    lower, counts, entry = rows.lower[spans], rows.counts[exact], family.axis(rows.entries[0], unit)
    return Batch(
        np.where(failures > -np.inf, failures, TIME_ZERO)[None],
        right[None, right > -np.inf],
        rows.survivor_counts[None, right > -np.inf].astype(float),
        np.where(lower > 0, family.axis(lower, unit), -np.inf)[None],
        family.axis(rows.upper[spans], unit)[None],
        rows.counts[None, spans].astype(float),
        counts.astype(float) if np.any(counts > 1) else None,
        entry[None, entry > -np.inf],
        rows.entries[1][None, entry > -np.inf].astype(float),
    )
