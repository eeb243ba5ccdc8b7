"""The result of a test."""

import textwrap
from dataclasses import InitVar, dataclass, field, fields
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wcrte._censoring.sampling import SchemePlan
from wcrte._exact.law import Law, rounded_up
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit, family_of, fit_label
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._gof.replicates import setting_of
from wcrte._gof.statistic import TESTS, GofTest
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, unwrapped
from wcrte._utils.numeric import as_floats
from wcrte._utils.results import WIDTH, Storable, described, note_lines

_ARRAYS = ("replicates", "probabilities")
METHODS = {
    "exact": "exact null distribution",
    "approximation": "large-sample approximation",
    "monte_carlo": "Monte Carlo",
    "pivotal_monte_carlo": "Monte Carlo with refitting, exact in size",
    "parametric_bootstrap": "parametric bootstrap, approximate in size",
}


@dataclass(frozen=True, eq=False, repr=False)
class TestResult(Storable):
    """The result of a goodness-of-fit test, from `gof_test` or `uniformity_test`.

    Attributes
    ----------
    name, title : str
        The test's name as `statistic` takes it, and in words.
    statistic, pvalue : float
        For a combination, the statistic is itself made of its components' p-values.
    pvalue_is_bound : bool
        Whether the p-value is too small for the method to resolve, and so prints with "<".
    method : str
        "exact", "approximation", "monte_carlo", "pivotal_monte_carlo" (a family is refitted to each
        replicate, and the test is exact in size) or "parametric_bootstrap".
    error : float or None
        The estimated error of a p-value that was not simulated. It is an estimate, not a bound.
    standard_error : float or None
        That of a simulated p-value.
    n_resamples, n_failed : int
        The replicates that were used, and those that could not be tested; see `notes` for these.
    plan : str
        The censoring, rounding or inspections under which the null distribution holds.
    alternative : str
        The tail of the statistic that rejects.
    null_hypothesis, alternative_hypothesis : str
    alpha, estimator, window, options
        The options that were used. `options` is a dict of them all. For the spline test it holds
        the degrees of freedom, `df`, and the `correction` by which the statistic is divided.
    n, r, scheme
        The units, the failures, and the removals of a progressive test.
    fit : Fit or None
        The fitted family.
    components, shares : dict
        A combination's single tests, and their shares of the level.
    departure : str or None
        How the data depart from the model, if a combination or the spline test has a p-value of at
        most 0.1.
    notes : tuple of str
    replicates : ndarray or None
        The simulated statistics, up to about a million.
    probabilities : ndarray
        Two rows: the expected value of F at each tested failure, and F itself. For the spline
        test, the first is the spline's own F, at up to 500 quantiles of the failures.

    Examples
    --------
    >>> import wcrte
    >>> result = wcrte.gof_test(wcrte.datasets.insulating_fluid(), "exponential", statistic="wang")
    >>> result.method, round(result.pvalue, 2)
    ('exact', 0.09)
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
    options: dict[str, Any]
    replicates: Floats | None
    probabilities: Floats
    plan: str
    shares: dict[str, float] = field(default_factory=dict)
    departure: str | None = None
    # Not a field, so that a test of a fixed null is stored without the data.
    _sample: InitVar[Sample | None] = None

    def __post_init__(self, _sample: Sample | None) -> None:
        object.__setattr__(self, "_sample", _sample)

    @cached_property
    def _null(self) -> Computed | Simulated:
        if self.replicates is not None:
            return Simulated(self.statistic, self.alternative, self.replicates)
        family = None if self.fit is None else family_of(self.fit)
        return computed_null(
            self.name, self.options, Design(self.r, self.scheme), family, self.method
        )

    @property
    def description(self) -> str:
        """The sample and its plan, in a line."""
        if self.scheme is not None or self.plan == "no censoring":
            return str(Design(self.r, self.scheme))
        return f"n = {self.n}, r = {self.r} failures, {self.plan}"

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> float | Floats:
        """The statistic's density under the null; for a simulated test, a histogram's heights."""
        values = as_floats(x, "x")
        return unwrapped(self._null.pdf(values.ravel()).reshape(values.shape))

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> float | Floats:
        """The statistic's quantiles under the null, at levels strictly between 0 and 1."""
        levels = as_floats(q, "q")
        for level in levels.flat:
            checks.probability(level, "q")
        return unwrapped(self._null.ppf(levels.ravel()).reshape(levels.shape))

    def to_dict(self) -> dict[str, Any]:
        """All but the replicates and the probabilities, in built-in types."""
        names = [own.name for own in fields(self) if own.name not in _ARRAYS]
        return described(self, " ".join(names), components=list(self.components.values()))

    def critical_values(self, significance: float = 0.05) -> tuple[float, float]:
        """The values of the statistic beyond which the test rejects.

        Parameters
        ----------
        significance : float
            The level of the test.

        Returns
        -------
        (float, float)
            The test rejects outside them. An end that never rejects is infinite.

        Examples
        --------
        >>> from wcrte import uniformity_test
        >>> result = uniformity_test([0.1, 0.3, 0.4, 0.6, 0.9], statistic="ks")
        >>> [round(end, 3) for end in result.critical_values()]
        [-inf, 0.563]
        """
        return self._null.critical_values(checks.probability(significance, "significance"))

    def __repr__(self) -> str:
        lines = [
            f"{self.title} ({self.description})",
            f"  H0: {self.null_hypothesis}",
            f"  H1: {self.alternative_hypothesis}",
        ]
        if self.fit is not None:
            lines.append(f"  fitted: {fit_label(self.fit)}")
        lines.append(f"  statistic = {self.statistic:.6g}, p-value {pvalue_text(self)}")
        if self.error is not None:
            lines.append(f"  {METHODS[self.method]}; estimated error {rounded_up(self.error):g}")
        else:
            lines.append(
                f"  {METHODS[self.method]}; {self.n_resamples:,} replicates, "
                f"standard error {self.standard_error:.2g}"
            )
        lines += [
            f"    {name}: statistic = {part.statistic:.6g}, p-value {pvalue_text(part)}"
            + (" (no share)" if self.shares.get(name) == 0 else "")
            for name, part in self.components.items()
        ]
        if self.departure:
            lines.append(
                textwrap.fill(
                    f"  The data suggest {self.departure}.", WIDTH, subsequent_indent="    "
                )
            )
        return "\n".join(lines + note_lines(self.notes))


@dataclass(frozen=True)
class ScaledChiSquared(Law):
    """That of a likelihood ratio, with a `correction` for a small sample."""

    df: float
    correction: float
    method = "approximation"

    def cdf(self, x: Floats) -> Floats:
        return 1 - self.sf(x)

    def sf(self, x: Floats) -> Floats:
        return np.asarray(special.chdtrc(self.df, np.maximum(x, 0) / self.correction))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(special.chdtri(self.df, 1 - q) * self.correction)

    def error_at(self, x: Floats) -> Floats:
        """The correction is itself in doubt, by about half of its effect."""
        return np.asarray(self.sf(x) - self.sf(x * self.correction)) / 2


def tested_sample(result: TestResult) -> Sample:
    """With any rounding that was found. The result must have been made in this process."""
    sample: Sample = result._sample  # type: ignore[attr-defined]
    return sample


def computed_null(
    name: str, options: dict[str, Any], design: Design, fitted: Family | None, method: str
) -> Computed:
    """The null distribution of a test that was not simulated, from the fields of its result."""
    if not TESTS[name].needs_plan:
        return Computed(ScaledChiSquared(options["df"], options["correction"]), "greater")
    (statistic,) = GofTest.of(TESTS[name], setting_of(fitted, SchemePlan(design)), options).parts
    law = statistic.entry.law(statistic, "exact" if method == "exact" else "auto")
    return Computed(law, statistic.tail)


def pvalue_text(result: TestResult) -> str:
    """ "= 0.0327", or "< 1e-07" below the method's resolution."""
    if result.pvalue_is_bound:
        return f"< {result.pvalue:.2g}"
    return f"= {result.pvalue:.4g}"
