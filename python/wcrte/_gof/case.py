"""One sample against one null hypothesis: its fit, its plan, its residuals and its replicates."""

from collections.abc import Callable, Iterator

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.inferred import inferred_plan
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit, fit_family, fitted_point
from wcrte._fitting.models import Null
from wcrte._fitting.unstated_rounding import UnstatedRounding
from wcrte._gof import replicates
from wcrte._gof.cell_bias import source_and_bias
from wcrte._gof.replicates import Fitted, Fixed, Hypothesis, MonteCarlo, Replicates
from wcrte._gof.residuals import Residuals, residuals_of
from wcrte._gof.statistic import Setting, Statistic
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, rows_of
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.messages import shown, shown_number


class Case:
    """With `in_cells`, exact times are grouped.

    A `fit` of this sample, or the `rounding` that it came from, saves making the fit again.
    """

    def __init__(
        self,
        sample: Sample,
        null: Null,
        in_cells: bool = False,
        fit: Fit | None = None,
        rounding: UnstatedRounding | None = None,
    ) -> None:
        self.sample, self.null, self.fit, self.label = sample, null, fit, label_of(null)
        self.family = null if isinstance(null, Family) else None
        require_failures(null, sample.r)
        self.hypothesis: Hypothesis
        if isinstance(null, Continuous):
            require_support(rows_of(sample), null)
            self.hypothesis = Fixed(null)
        else:
            self.fit = fit or fit_family(null, sample, rounding)
            self.hypothesis = Fitted(*fitted_point(self.fit))
        plan = inferred_plan(sample, in_cells)
        source, self.bias = source_and_bias(sample, self.fit, plan) if self.fit else (None, 0.0)
        self._source = source or self.hypothesis
        self.plan = plan.near(self._source)
        self.skips_first = replicates.skips_first(self.family, self.plan)
        self.method = replicates.simulation_method(self.family, self.plan)
        batch = self.plan.batch(sample, self.hypothesis)
        self.r = int(batch.failures.item())  # those of a last, partial cell are not tested
        self.residuals = self._residuals(batch)
        self.setting = Setting(self.plan, self.family, self.residuals.design)
        self._observed: dict[Statistic, float] = {}

    def observed(self, statistic: Statistic) -> float:
        if statistic not in self._observed:
            self._observed[statistic] = statistic(self.residuals).item()
        return self._observed[statistic]

    def failure_count(self, values: int = 2) -> FailureCount:
        """That of the replicates, for a statistic that needs so many values."""
        if replicates.keeps_failures(self.family, self.plan, self.r):
            return FailureCount(exactly=self.r)
        return replicates.enough_failures(self.family, self.plan, values)

    def simulate(
        self,
        monte_carlo: MonteCarlo,
        wanted: FailureCount,
        summary: Callable[[Residuals], Floats],
        stream: int = 0,
    ) -> Iterator[Floats]:
        """A row of `summary` for each replicate, in chunks."""
        hypothesis = self._source
        if self.family is not None and self.method == "pivotal_monte_carlo":
            hypothesis = Fitted.standard(self.family)
        draw = Replicates(summary, self.plan, hypothesis, wanted)
        return monte_carlo.chunks(draw, self.plan, self.r, stream)

    def _residuals(self, batch: Batch) -> Residuals:
        hypothesis = self.hypothesis
        if not self.plan.has_exact_times:
            self._require_cells(replicates.occupied_cells(batch).item())
        if isinstance(hypothesis, Fitted):
            if not (self.plan.has_exact_times or self.plan.is_inspected_once):
                hypothesis = hypothesis.refitted_to(batch)  # cells may be pooled, or left out
            hazards = hypothesis.hazards_under(hypothesis.theta[:, None])
        else:
            hazards = hypothesis.refit(batch)
        residuals = next(residuals_of(batch, hazards, self.plan, self.skips_first))
        if residuals.is_unfitted.any():
            raise FitError(f"No estimate exists in {self.label} for the cells that are tested.")
        return residuals if self.plan.design is None else self._with_far_tail(residuals)

    def _require_cells(self, occupied: int) -> None:
        if self.r < 2 or occupied < replicates.least_cells(self.family):
            raise InputError(
                f"The units occupy {occupied} cell(s), the survivors' included, and a test of "
                f"{self.label} needs {max(replicates.least_cells(self.family), 2)}. Too few are "
                "left to check the fit."
            )

    def _with_far_tail(self, residuals: Residuals) -> Residuals:
        """One sample, with log F where F itself underflows."""
        hazards, log_cdf = np.maximum.accumulate(residuals.hazards[0]), None
        if hazards[0] < 1e-250:
            model = self.null if self.fit is None else Continuous(self.fit.distribution)
            assert isinstance(model, Continuous)
            log_cdf = model.log_cdf(self.sample.times[-len(hazards) :])
        return Residuals(hazards, residuals.design, log_cdf)


def label_of(null: Null) -> str:
    return null.label_with_defaults if isinstance(null, Continuous) else f"the {null.name} family"


def require_failures(null: Null, r: int) -> None:
    least = replicates.least_failures(null if isinstance(null, Family) else None)
    if r < least:
        raise InputError(
            f"Testing {label_of(null)} needs at least {least} failures, and there are {r}."
        )


def require_support(rows: Rows, model: Continuous) -> None:
    if rows.is_exact:
        outside = rows.lower[(rows.lower < model.lower) | (rows.lower > model.upper)]
    else:
        missed = (rows.upper <= model.lower) | (rows.lower >= model.upper)
        outside = ((rows.lower + rows.upper) / 2)[missed]
    beyond = rows.survivors[rows.survivors >= model.upper]
    # A unit that leaves at a failure on the very end of the support is no worse than that failure.
    outside = np.append(outside, beyond[beyond > rows.lower.max()])
    if outside.size:
        raise InputError(
            f"`x` holds {shown(outside[0])}, outside the support [{shown_number(model.lower)}, "
            f"{shown_number(model.upper)}] of {model.label}. That refutes the distribution "
            "without a test; if it should not, check the parameters and the unit."
        )
