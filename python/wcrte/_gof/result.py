"""The result of a test."""

import textwrap
from dataclasses import dataclass

from wcrte._exact.law import rounded_up
from wcrte._fitting.fits import Fit, fit_label
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._samples.design import Design
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats

METHODS = {
    "exact": "exact null distribution",
    "approximation": "large-sample approximation",
    "monte_carlo": "Monte Carlo",
    "pivotal_monte_carlo": "Monte Carlo with refitting, exact in size",
    "parametric_bootstrap": "parametric bootstrap, approximate in size",
}


@dataclass(frozen=True, eq=False, repr=False)
class TestResult:
    """A goodness-of-fit test.

    `method` is "exact", "approximation", "monte_carlo", "pivotal_monte_carlo" (a family refitted
    to each replicate; exact in size) or "parametric_bootstrap". A computed p-value has an absolute
    `error`, and a simulated one a `standard_error`. If `pvalue_is_bound`, the true p-value is too
    small for the method to resolve, and `pvalue` is a bound. `n_failed` replicates could not be
    fitted, and were counted in favour of the null. `components` holds an omnibus test's parts.
    """

    __test__ = False  # not a test case, whatever pytest makes of the name

    name: str
    title: str
    statistic: float
    pvalue: float
    pvalue_is_bound: bool
    method: str
    error: float | None
    standard_error: float | None
    n_resamples: int | None
    n_failed: int
    alternative: str
    null_hypothesis: str
    alternative_hypothesis: str
    alpha: float | None
    estimator: str | None
    window: int | None
    n: int
    r: int
    scheme: Scheme | None
    fit: Fit | None
    components: dict[str, "TestResult"]
    notes: tuple[str, ...]
    _null: Computed | Simulated
    _uniforms: Floats  # F(x) at the tested failures
    _tested: Design

    def critical_values(self, significance: float = 0.05) -> tuple[float, float]:
        """(low, high): the test rejects outside them. An end that never rejects is infinite."""
        return self._null.critical_values(checks.probability(significance, "significance"))

    def __repr__(self) -> str:
        lines = [
            f"{self.title} ({Design(self.r, self.scheme)})",
            f"  H0: {self.null_hypothesis}",
            f"  H1: {self.alternative_hypothesis}",
        ]
        if self.fit is not None:
            lines.append(f"  fitted: {fit_label(self.fit)}")
        lines.append(f"  statistic = {self.statistic:.6g}, p-value {pvalue_text(self)}")
        if self.error is not None:
            lines.append(f"  {METHODS[self.method]}; error below {rounded_up(self.error):g}")
        else:
            lines.append(
                f"  {METHODS[self.method]}; {self.n_resamples:,} replicates, "
                f"standard error {self.standard_error:.2g}"
            )
        lines += [
            f"    {name}: statistic = {part.statistic:.6g}, p-value {pvalue_text(part)}"
            for name, part in self.components.items()
        ]
        lines += [
            textwrap.fill(note, 96, initial_indent="  Note: ", subsequent_indent="    ")
            for note in self.notes
        ]
        return "\n".join(lines)


def pvalue_text(result: TestResult) -> str:
    """ "= 0.0327", or "< 1e-07" below the method's resolution."""
    if result.pvalue_is_bound:
        return f"< {result.pvalue:.2g}"
    return f"= {result.pvalue:.4g}"
