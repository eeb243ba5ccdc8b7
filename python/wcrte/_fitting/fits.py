"""Maximum likelihood fits of lifetime families."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from wcrte._distributions.catalogue import call_label, distribution
from wcrte._distributions.continuous import Continuous
from wcrte._fitting.families import family_named
from wcrte._fitting.family import Family
from wcrte._fitting.likelihood import Likelihood
from wcrte._measures.definition import Measure
from wcrte._measures.measure import measure_of
from wcrte._samples.intake import as_sample, one_sample
from wcrte._samples.sample import Sample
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
        return math.log(self.sample.times[-1])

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
        return named | {"scale": math.nan} if self._likelihood.family.starts_at_mu else named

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
                standard = distribution(
                    self.family, **likelihood.family.params(0, np.exp(point[1]))
                )
                value = math.log(measure_of(Continuous(standard), Measure(order)))
            except BeyondRangeError:
                value = math.inf
            return float(min(value + 2 * (point[0] + self._log_unit), _LOG_INFINITY - point[1]))

        low = log_measure(likelihood.lowest(log_measure, radius))
        # The measure may be infinite on a sliver of the rim alone, where the shape is least.
        high = max(
            log_measure(likelihood.lowest(lambda point: -log_measure(point), radius)),
            log_measure(likelihood.lowest(lambda point: float(point[1]), radius)),
        )
        low, high = (math.exp(end) if end < 709 else math.inf for end in (low, high))
        return Interval(low, high, level, f"profile likelihood, {self.family} family")

    def _params_at(self, point: Floats) -> dict[str, float]:
        return self._likelihood.family.params(point[0] + self._log_unit, math.exp(point[1]))

    def __repr__(self) -> str:
        lines = [f"Maximum likelihood fit of the {self.family} family ({self._likelihood.design})"]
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
    times, design = one_sample(sample)
    absent = f"No maximum likelihood estimate exists in the {family.name} family"
    if times[0] == times[-1] and (family.n_params > 1 or times[0] == 0):
        raise FitError(f"{absent}: all failure times equal {times[0]:g}.")
    if times[0] == 0 and not family.allows_zero:
        raise FitError(
            f"{absent}: `x` holds a time of 0. If it was rounded, give it with more digits."
        )
    with np.errstate(divide="ignore"):
        z, log_unit = np.log(times / times[-1]), math.log(times[-1])
    mu, shape = (value.item() for value in family.solve(z[None, :], design))
    if not (abs(mu + log_unit) < 700 and math.isfinite(shape)):
        raise FitError(
            f"The {family.name} fit did not converge: the times, from {times[0]:.10g} to "
            f"{times[-1]:.10g}, vary too little or too much for this family."
        )
    params = family.params(mu + log_unit, shape)
    if family.starts_at_mu:
        params["scale"] = float(times[0])
    # Stepping off zero lets the change of variable cancel there, as it does in the limit.
    finite = np.maximum(z, -700) if family.allows_zero else z
    loglik = family.log_likelihood(finite, design, mu, shape) - (finite + log_unit).sum()
    likelihood = Likelihood(family, finite, design, np.array([mu, math.log(shape)]))
    result = Fit(family.name, params, float(loglik), design.n, design.r, design.scheme, sample)
    vars(result)["_likelihood"] = likelihood
    return result


def fit_label(fitted: Fit) -> str:
    return call_label(fitted.family, fitted.params)


def fitted_shape(fitted: Fit) -> float:
    return math.exp(fitted._likelihood.best[1])
