"""The test that needs no plan: the spline's likelihood ratio, referred to chi-squared."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit, fit_family, likelihood_of
from wcrte._fitting.likelihood import Likelihood
from wcrte._fitting.maximum import maximized
from wcrte._fitting.models import Null
from wcrte._gof.case import label_of, require_support
from wcrte._gof.departure import WORTH_TELLING, describe_departure
from wcrte._gof.diagnostics import SKIPS_FIRST
from wcrte._gof.result import ScaledChiSquared, TestResult
from wcrte._gof.spline import (
    SplineFit,
    basis,
    data_under,
    failure_quantiles,
    failures_for,
    fit_spline,
)
from wcrte._gof.statistics.spline import Spline
from wcrte._samples.rows import Rows
from wcrte._samples.sample import (
    Sample,
    assembled,
    has_late_entry,
    listed_scheme,
    rounding_of,
    rows_of,
)
from wcrte._utils.arrays import Booleans, Floats, tail_sums
from wcrte._utils.errors import AccuracyWarning, FitError, TooLittleError, warn

_LEAST_INFORMATION = 5
_BARTLETT = 1.25  # the ratio's mean is about 1 + this / information times its degrees of freedom
_SMALLEST_PVALUE = 1e-12  # the approximation means little so far out
_STEP = 1e-5  # of a difference, in a working coordinate or a coefficient
_AT_EDGE = 2e-3  # of a cell, whose edges may rest on a step that was found
_MOST_SHOWN = 500
# If a share q of the units at risk leaves inside a cell, its failures come q / 12 of a cell early.
# For a cell that holds half a unit of hazard, this sum of q's then moves a fit by half its error.
_MANY_EXITS = 10  # times the root of the number of failures
_WIDE_CELL = 0.2  # a cell in which a larger share of those at risk fail counts for more
_EXITS_IN_CELLS = (
    "So many units left inside the cells in which failures are counted that a fit can be biased "
    "by as much as its standard errors, and the spline test can then reject a true model. Finer "
    "times would remove the bias."
)


def spline_test(
    sample: Sample, rows: Rows, null: Null, fit: Fit | None, notes: list[str]
) -> TestResult:
    """`rows` stand for the sample in the test. `fit` is the sample's, if it has been made."""
    rows, label, likelihood = _without_partial_cell(rows), label_of(null), None
    n_params = null.n_params if isinstance(null, Family) else 0
    if rows.r < (least := failures_for(n_params)):
        raise too_little(label, f"it needs {least} failures, and there are {rows.r}")
    hazard_at: Callable[[Floats], Floats]
    if isinstance(null, Continuous):
        require_support(rows, null)
        hazard_at = null.hazard
    else:
        try:
            fit = fit or fit_family(null, sample)
        except FitError:
            if rows_of(sample).upper.min() > 0:  # a time of 0 may have become a cell
                raise
            fit = fit_family(null, assembled(rows))
        try:
            is_same = rows == rows_of(fit.sample)
            likelihood = likelihood_of(fit) if is_same else maximized(null, rows)[0]
        except FitError:
            raise too_little(label, "it has no fit to the cells that the test takes") from None
        hazard_at = likelihood.hazard_at
        if likelihood.is_on_edge:
            rows, n_params = _after_first_failure(rows), n_params - 1
            notes = [*notes, SKIPS_FIRST]
    with np.errstate(all="ignore"):
        spline = fit_spline(data_under(hazard_at, rows), n_params)
        units = _Units.of(rows)
        hazards = units.hazards(hazard_at)
        df = _degrees_of_freedom(spline, likelihood, units, hazards) if spline else 0.0
        information = min(rows.r, float(units.counts @ -np.expm1(units.log_chances(hazards))))
    if spline is None or df < 0.999:
        raise too_little(label, "there are too few distinct times to check the fit by")
    if information < _LEAST_INFORMATION:
        raise too_little(label, "nearly all the units are known only within very wide limits")
    if _has_many_exits_in_cells(rows):
        notes = [*notes, warn(_EXITS_IN_CELLS, AccuracyWarning)]
    law = ScaledChiSquared(df, float(1 + _BARTLETT / information))
    ratio = np.array([spline.statistic])
    pvalue, y = law.sf(ratio).item(), failure_quantiles(spline.data, _shown_levels(rows.r))
    claim = label if fit is None else f"some {fit.family} distribution"
    with np.errstate(over="ignore"):
        probabilities = cdf_at(np.exp([y + spline.departure(y), y]))
    return TestResult(
        name=Spline.name,
        title=f"{Spline.title} test, {df:.3g} degree{'s' * (df != 1)} of freedom",
        statistic=spline.statistic,
        pvalue=max(pvalue, _SMALLEST_PVALUE),
        pvalue_is_bound=pvalue < _SMALLEST_PVALUE,
        method=law.method,
        error=max(law.error_at(ratio).item(), _SMALLEST_PVALUE),
        standard_error=None,
        n_resamples=None,
        n_failed=0,
        alternative="greater",
        null_hypothesis=f"the data follow {claim}",
        alternative_hypothesis="they do not",
        alpha=None,
        estimator=None,
        window=None,
        n=sample.n,
        r=sample.r,
        scheme=None if sample.resolution else listed_scheme(sample),
        fit=fit,
        components={},
        notes=tuple(notes),
        options={"df": law.df, "correction": law.correction},
        replicates=None,
        probabilities=probabilities,
        plan=_recording(sample),
        departure=describe_departure(spline, fit is None, {}) if pvalue <= WORTH_TELLING else None,
        _sample=sample,
    )


def too_little(label: str, cause: str) -> TooLittleError:
    return TooLittleError(f"The data hold too little for the spline test of {label}: {cause}.")


def _recording(sample: Sample) -> str:
    is_censored = sample.n > sample.r or sample.censoring == "interval"
    kind = sample.censoring.replace("type_i", "type-I") if is_censored else "no"
    grid = rounding_of(sample)
    return f"{kind} censoring" + ", late entry" * has_late_entry(sample) + f", {grid}" * bool(grid)


def _shown_levels(r: int) -> Floats:
    return np.linspace(0, 1, min(r, _MOST_SHOWN))


def _without_partial_cell(rows: Rows) -> Rows:
    """If the last survivors left inside the last cell, it was watched for an unknown time."""
    if not (rows.survivors.size and len(rows.lower) > 1):
        return rows
    edge, end = rows.lower[-1], rows.upper[-1]
    reached = rows.survivors[-1] + _AT_EDGE * (end - edge)
    if not (edge <= reached < end and rows.upper[:-1].max() <= edge * (1 + 1e-9)):
        return rows
    (lower, upper, counts), entry = rows.table(), rows.entry
    if entry is not None:
        counts = counts * (entry < edge)
    return Rows.of(np.minimum(lower, edge), np.where(upper < end, upper, np.inf), counts, entry)


def _has_many_exits_in_cells(rows: Rows) -> bool:
    """Where intervals overlap they are each unit's own, and other units' exits do not matter."""
    ends, places = np.unique(rows.upper, return_inverse=True)
    if np.any(rows.lower < np.append(0, ends)[places] * (1 - 1e-9)):
        return False
    alive = np.append(tail_sums(rows.survivor_counts * 1.0), 0)
    before, after = (
        alive[np.searchsorted(rows.survivors, times)]
        for times in (rows.lower * (1 + 1e-9), rows.upper * (1 - 1e-9))
    )
    at_risk = tail_sums(rows.counts * 1.0) + rows.net_exits(rows.upper) + before - after
    shares = np.maximum(before - after, 0) / np.maximum(at_risk, 1)
    shares *= np.maximum(rows.counts / np.maximum(at_risk, 1) / _WIDE_CELL, 1)
    return bool(rows.counts @ shares > _MANY_EXITS * rows.r**0.5)


def _after_first_failure(rows: Rows) -> Rows:
    lower, upper, counts = rows.table()
    return Rows.of(lower, upper, counts * (upper > rows.upper.min()), rows.entry)


@dataclass(frozen=True)
class _Units:
    """The rows, each with its own entry. `times` holds the entries and the two ends."""

    times: Floats
    counts: Floats

    @classmethod
    def of(cls, rows: Rows) -> "_Units":
        lower, upper, counts = rows.table()
        return cls(
            np.stack([0 * lower if rows.entry is None else rows.entry, lower, upper]), counts * 1.0
        )

    @property
    def is_exact(self) -> Booleans:
        return np.asarray(self.times[1] == self.times[2])

    def hazards(self, hazard_at: Callable[[Floats], Floats]) -> Floats:
        """The ends of a lifetime's range need no function."""
        hazards = np.where(self.times == np.inf, np.inf, 0.0)
        is_inner = (self.times > 0) & (self.times < np.inf)
        is_inner[2] &= ~self.is_exact
        hazards[is_inner] = hazard_at(self.times[is_inner])
        return hazards

    def log_chances(self, hazards: Floats, log_rates: Floats | float = -np.inf) -> Floats:
        """Of each row, given its entry. An exact failure takes the log of its hazard rate."""
        entry, lower, upper = hazards
        within = np.where(self.is_exact, log_rates, np.log(-np.expm1(lower - upper)))
        return np.asarray(np.where(lower < np.inf, within + entry - lower, -np.inf))


def _degrees_of_freedom(
    spline: SplineFit, likelihood: Likelihood | None, units: _Units, hazards: Floats
) -> float:
    """The mean of the ratio in large samples: the spline's directions, less the fit's part in them.

    That part is the sum of the squared canonical correlations between the rows' scores for the two
    models. It is the number of parameters if the spline holds the whole family, as it does the
    Weibull, and otherwise a little less.
    """
    if likelihood is None:
        return float(len(spline.knots))
    is_inner = (hazards > 0) & (hazards < np.inf)
    values, slopes = basis(spline.knots, np.log(np.where(is_inner, hazards, 1)).ravel())
    values, slopes = (rows.reshape(-1, *hazards.shape) for rows in (values, slopes))
    own = [
        units.log_chances(hazards * np.exp(step * value), step * (value[1] + slope[1]))
        for value, slope in zip(values, slopes, strict=True)
        for step in (_STEP, -_STEP)
    ]
    family = [_log_chances_under(theta, likelihood, units) for theta in _neighbours(likelihood).T]
    scores = np.diff(np.reshape([*own, *family], (-1, 2, len(units.counts))), axis=1)[:, 0]
    scores = np.where(np.isfinite(scores).all(axis=0), scores, 0) * np.sqrt(units.counts)
    scores /= np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 1e-300)
    wide, narrow = (linalg.orth(part.T, 1e-6) for part in np.split(scores, [len(values)]))
    return round(float(wide.shape[1] - np.sum((wide.T @ narrow) ** 2)), 4)


def _neighbours(likelihood: Likelihood) -> Floats:
    """A member on each side of the fit in each coordinate, but for a start that is at a failure."""
    steps = np.eye(len(likelihood.best))
    steps[0] *= min(likelihood.batch.spread.item(), 1)  # the first may be a place on the axis
    moves = np.kron(steps[:, int(likelihood.is_on_edge) :], [_STEP, -_STEP])
    return likelihood.family.from_working(likelihood.top[:, None] + moves, likelihood.batch.anchor)


def _log_chances_under(theta: Floats, likelihood: Likelihood, units: _Units) -> Floats:
    family, unit = likelihood.family, likelihood.unit
    hazards = units.hazards(lambda times: family.hazard(family.axis(times, unit), theta))
    log_rates = hazards[1].copy()
    z = family.axis(units.times[1, units.is_exact], unit)
    log_rates[units.is_exact] += family.log_density(z, theta)
    return units.log_chances(hazards, log_rates)
