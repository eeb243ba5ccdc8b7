"""Maximum likelihood fits of lifetime families."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from wcrte._distributions.catalogue import call_label, distribution
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import total
from wcrte._families.family import Family
from wcrte._fitting.batches import batch_of
from wcrte._fitting.choice import family_named
from wcrte._fitting.likelihood import Likelihood
from wcrte._measures.definition import Measure
from wcrte._measures.measure import measure_of
from wcrte._samples.intake import as_sample
from wcrte._samples.sample import Sample, rows_of
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import BeyondRangeError, FitError
from wcrte._utils.interval import Interval
from wcrte._utils.results import Storable, described

_LOG_INFINITY = 1e4  # stands for an infinite measure while optimising


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Storable):
    """A fitted family. `loglik` leaves out the scheme's constant, as `survival::survreg` does."""

    family: str
    params: dict[str, float]
    loglik: float
    n: int
    r: int
    scheme: Scheme | None
    sample: Sample

    @cached_property
    def _likelihood(self) -> Likelihood:
        return fit(self.sample, self.family)._likelihood

    @property
    def _log_unit(self) -> float:
        return math.log(rows_of(self.sample).last)

    def to_dict(self) -> dict[str, Any]:
        """The family, its parameters and the likelihood, in built-in types."""
        return described(self, "family params loglik aic n r scheme")

    @property
    def aic(self) -> float:
        """Akaike's information criterion; lower is better."""
        return 2 * len(self.params) - 2 * self.loglik

    @cached_property
    def distribution(self) -> Any:
        """The fitted SciPy distribution."""
        return distribution(self.family, **self.params)

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information. NaN for Pareto's scale, which is not regular."""
        errors = self._likelihood.standard_errors(
            lambda point: np.array(list(self._params_at(point).values()))
        )
        named = dict(zip(self.params, errors.tolist(), strict=True))
        return (
            named | {"scale": math.nan}
            if self._likelihood.family.starts_at_first_failure
            else named
        )

    def measure(self, alpha: float = 2) -> float:
        """The WCRTE of the fitted distribution, which extrapolates past the data; maybe `inf`."""
        return measure_of(Continuous(self.distribution), Measure.of({"alpha": alpha}))

    def measure_interval(self, alpha: float = 2, *, confidence_level: float = 0.95) -> Interval:
        """A profile likelihood interval for the measure, if the family is right."""
        order = checks.positive(alpha, "alpha")
        level = checks.probability(confidence_level, "confidence_level")
        radius, likelihood = special.ndtri((1 + level) / 2), self._likelihood

        def log_measure(point: Floats) -> float:
            try:
                standard = distribution(self.family, **likelihood.family.params((0, point[-1]), 1))
                value = math.log(measure_of(Continuous(standard), Measure(order)))
            except BeyondRangeError:
                value = math.inf
            return float(min(value + 2 * (point[0] + self._log_unit), _LOG_INFINITY - point[-1]))

        low = log_measure(likelihood.lowest(log_measure, radius))
        # The measure may be infinite on a sliver of the rim alone, where the shape is least.
        high = max(
            log_measure(likelihood.lowest(lambda point: -log_measure(point), radius)),
            log_measure(likelihood.lowest(lambda point: float(point[-1]), radius)),
        )
        low, high = (math.exp(end) if end < 709 else math.inf for end in (low, high))
        return Interval(low, high, level, f"profile likelihood, {self.family} family")

    def _params_at(self, point: Floats) -> dict[str, float]:
        return self._likelihood.family.params(point, math.exp(self._log_unit))

    def __repr__(self) -> str:
        lines = [f"Maximum likelihood fit of the {self.family} family ({self.sample.description})"]
        for name, value in self.params.items():
            error = self.standard_errors[name]
            detail = "not regular" if math.isnan(error) else f"standard error {error:.4g}"
            lines.append(f"  {name} = {value:.7g} ({detail})")
        return "\n".join([*lines, f"  log-likelihood {self.loglik:.4f}, AIC {self.aic:.4f}"])


def fit(x: Any, family: str, *, scheme: Any = None, nan_policy: str = "raise") -> Fit:
    """Fit a family by maximum likelihood to a complete or progressively censored sample.

    The families are exponential, rayleigh, weibull, lognormal, loglogistic, gamma and pareto.

    >>> round(fit([2, 3, 5], "weibull", scheme=[0, 0, 197]).params["shape"], 5)
    2.10899
    """
    return fit_family(family_named(family), as_sample(x, scheme, nan_policy))


def fit_family(family: Family, sample: Sample) -> Fit:
    rows = rows_of(sample)
    absent = f"No maximum likelihood estimate exists in the {family.name} family"
    if rows.r == 0:
        raise FitError(f"{absent}: there are no failures.")
    if rows.upper[0] == rows.last and (family.n_params > 1 or rows.last == 0):
        raise FitError(f"{absent}: all failure times equal {rows.last:g}.")
    if rows.upper[0] == 0 and not family.allows_zero:
        raise FitError(f"{absent}: `x` holds a time of 0. If it was rounded, give `resolution`.")
    unit = rows.last
    batch = batch_of(family, rows, unit)
    theta = family.solve(batch)[:, 0]
    if not abs(theta[0] + math.log(unit)) < 700:
        raise FitError(
            f"The {family.name} fit did not converge: the times vary too little or too much for "
            "this family."
        )
    params = {name: float(value) for name, value in family.params(theta, unit).items()}
    if family.starts_at_first_failure and rows.is_exact:
        params["scale"] = float(rows.lower[0])
    loglik = family.log_likelihood(batch, theta[:, None])
    loglik += total(family.log_axis_slope(batch.exact, unit), batch.exact_counts)
    result = Fit(family.name, params, loglik.item(), sample.n, sample.r, sample.scheme, sample)
    vars(result)["_likelihood"] = Likelihood(family, batch, theta)
    return result


def fit_label(fitted: Fit) -> str:
    return call_label(fitted.family, fitted.params)


def family_of(fitted: Fit) -> Family:
    return fitted._likelihood.family


def fitted_point(fitted: Fit) -> tuple[Family, float, Floats]:
    """The family, the unit of its axis, and the estimate there."""
    return family_of(fitted), rows_of(fitted.sample).last, fitted._likelihood.best
