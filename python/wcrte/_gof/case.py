"""One sample against one null hypothesis: its fit, its plan, and its uniforms."""

from collections.abc import Callable

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit, fit_family, fitted_point
from wcrte._gof.draws import Replicates, keeps_failures
from wcrte._gof.hypothesis import Fitted, Fixed, Hypothesis, Null
from wcrte._gof.statistic import Setting
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, rows_of
from wcrte._samples.samplers.choice import sampler_for
from wcrte._samples.samplers.sampler import Failures
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.messages import shown, shown_number


class Case:
    """With `in_cells`, exact times are grouped. A `fit` of this sample saves making it again."""

    def __init__(
        self, sample: Sample, null: Null, in_cells: bool = False, fit: Fit | None = None
    ) -> None:
        self.sample, self.null, self.fit = sample, null, fit
        self.hypothesis: Hypothesis
        require_failures(null, sample.r)
        if isinstance(null, Continuous):
            _require_support(rows_of(sample), null)
            self.hypothesis = Fixed(null)
        else:
            self.fit = fit or fit_family(null, sample)
            self.hypothesis = Fitted(*fitted_point(self.fit))
        self.sampler, batch = sampler_for(sample, self.hypothesis, in_cells)
        self.r = int(batch.exact.shape[1] + batch.interval_counts.sum())
        if batch.lower.size or not self.r:
            self._require_cells(
                int(np.count_nonzero(batch.interval_counts)), bool(batch.right_counts.any())
            )
        hazards = None
        if isinstance(self.hypothesis, Fitted) and self.sampler.kind != "grouped":
            hazards = self.hypothesis.hazards_under(self.hypothesis.theta[:, None])
        self.uniforms = next(self.replicates(lambda sample: sample.u).uniforms(batch, hazards))
        if self.uniforms.is_unfitted.any():
            raise FitError(f"The {self.label} has no estimate in the cells that the test uses.")
        if self.sampler.kind == "progressive":
            self.uniforms = self._with_far_tail(self.uniforms)
        self.setting = Setting(self.uniforms.design, self.hypothesis.family, self.sampler.kind)

    @property
    def label(self) -> str:
        return self.null.label if isinstance(self.null, Continuous) else f"{self.null.name} family"

    @property
    def method(self) -> str:
        return simulation_method(self.null, self.sampler.kind)

    def replicates(self, summary: Callable[[Uniforms], Floats], fewest: int = 2) -> Replicates:
        hypothesis = self.hypothesis
        if isinstance(hypothesis, Fitted) and self.method == "pivotal_monte_carlo":
            hypothesis = Fitted.standard(hypothesis.family)
        exactly = self.r if keeps_failures(self.r, self.sampler.n, hypothesis) else None
        failures = Failures(exactly, min(least_failures(self.null, fewest), self.r))
        return Replicates(summary, self.sampler, hypothesis, failures)

    def _require_cells(self, occupied: int, has_survivors: bool) -> None:
        free = self.null.n_params if isinstance(self.null, Family) else 0
        if self.r < 2 or (free and occupied + has_survivors < free + 2):
            raise InputError(
                f"The {self.label} cannot be tested: the units occupy {occupied + has_survivors} "
                f"cell(s), the survivors' included, and a test needs {free + 2}. Too few are left "
                "to check the fit."
            )

    def _with_far_tail(self, uniforms: Uniforms) -> Uniforms:
        """One sample, with log F where F itself underflows."""
        hazards, log_cdf = np.maximum.accumulate(uniforms.hazards[0]), None
        if hazards[0] < 1e-250:
            model = self.null if self.fit is None else Continuous(self.fit.distribution)
            assert isinstance(model, Continuous)
            log_cdf = model.log_cdf(self.sample.times[-len(hazards) :])
        return Uniforms(hazards, uniforms.design, log_cdf)


def simulation_method(null: Null, kind: str) -> str:
    if isinstance(null, Continuous):
        return "monte_carlo"
    is_pivotal = null.pivotal and kind == "progressive"
    return "pivotal_monte_carlo" if is_pivotal else "parametric_bootstrap"


def least_failures(null: Null, for_statistic: int = 2) -> int:
    if isinstance(null, Continuous):
        return for_statistic
    return max(for_statistic + null.starts_at_first_failure, null.n_params + 1)


def require_failures(null: Null, r: int) -> None:
    if r < least_failures(null):
        subject = null.label if isinstance(null, Continuous) else f"the {null.name} family"
        raise InputError(
            f"Testing {subject} needs at least {least_failures(null)} failures, and there are {r}."
        )


def _require_support(rows: Rows, model: Continuous) -> None:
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
