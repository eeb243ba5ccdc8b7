"""The null distribution of the WCRTE statistic."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from wcrte._exact.approximation import (
    EXACT_FAILURES,
    GOOD_ENOUGH,
    ApproximateLaw,
    approximate_law,
)
from wcrte._exact.exact import MAX_EXACT_FAILURES, exact_law
from wcrte._exact.law import Law
from wcrte._exact.moments import null_moments
from wcrte._exact.piecewise import ExactLaw
from wcrte._exact.population import Population
from wcrte._measures.weights import Estimator, make_estimator, measure_name
from wcrte._samples.design import as_design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, plain
from wcrte._utils.errors import AccuracyWarning, InputError, LimitError, warn
from wcrte._utils.numeric import as_floats

_ALWAYS_EXACT = 2000


@dataclass(frozen=True, eq=False, repr=False)
class NullDistribution:
    """The law of an estimator on uniform data.

    `method` is "exact" or "approximation", and `error` bounds the absolute error of `cdf` and `sf`.
    """

    method: str
    error: float
    _spec: Estimator
    _law: ExactLaw | ApproximateLaw

    def cdf(self, x: Any) -> Any:
        """P(T <= x)."""
        values = _without_nan(x, "x")
        return plain(self._law.cdf(values.ravel()).reshape(values.shape))

    def sf(self, x: Any) -> Any:
        """P(T > x)."""
        return 1 - self.cdf(x)

    def ppf(self, q: Any) -> Any:
        """Quantiles; 0 and 1 give the ends of the support. Levels within the error are refused."""
        levels = _without_nan(q, "q")
        outside = (levels < 0) | (levels > 1)
        if outside.any():
            raise InputError(f"`q` must lie in [0, 1], but holds {levels[outside].flat[0]:g}.")
        weights = self._spec.spacing_weights
        quantiles = np.where(levels == 0, min(weights.min(), 0), max(weights.max(), 0))
        inside = (levels > 0) & (levels < 1)
        quantiles[inside] = resolved_quantiles(self._law, levels[inside], "q")
        return plain(quantiles)

    def mean(self) -> float:
        """E T."""
        return self._moments[0]

    def var(self) -> float:
        """The variance of T."""
        return self._moments[1]

    def std(self) -> float:
        """The standard deviation of T."""
        return math.sqrt(self.var())

    @cached_property
    def _moments(self) -> tuple[float, float]:
        if isinstance(self._law, ApproximateLaw):
            return self._law.mean, self._law.variance
        return null_moments(self._spec.design.at_risk, self._spec.spacing_weights)

    def __repr__(self) -> str:
        how = "exact" if self.method == "exact" else "large-sample approximation"
        return (
            f"Null distribution of {measure_name(self._spec.alpha)}, {self._spec} "
            f"({self._spec.design})\n  mean {self.mean():.7g}, standard deviation {self.std():.5g}"
            f"\n  {how}, with absolute error below {rounded_up(self.error):g}"
        )


def null_distribution(
    design: Any,
    alpha: float = 2,
    *,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    method: str = "auto",
) -> NullDistribution:
    """The distribution of an estimator on uniform data, for a sample size or a Scheme.

    `method` is "exact", "approximation" or "auto", which is exact up to 2,000 failures and up to
    20,000 wherever the approximation might err by more than 0.001.

    >>> null_distribution(20).ppf([0.025, 0.975]).round(7).tolist()
    [0.0554478, 0.0983883]
    """
    checks.choice(method, "method", ("auto", "exact", "approximation"))
    order = checks.order_of_test(alpha)
    spec = make_estimator(as_design(design), order, estimator, window, positions)
    law = wcrte_law(spec, method)
    return NullDistribution(law.method, law.error, spec, law)


def wcrte_law(spec: Estimator, method: str) -> ExactLaw | ApproximateLaw:
    r = spec.design.r
    if method == "approximation" and r <= EXACT_FAILURES:
        raise InputError(
            f"The approximation is for more than {EXACT_FAILURES:,} failures, and there are {r}; "
            'use `method="exact"`.'
        )
    if method == "approximation" or (method == "auto" and r > _ALWAYS_EXACT):
        approximate = approximate_law(spec.design.at_risk, spec.spacing_weights)
        if method == "approximation" or approximate.error <= GOOD_ENOUGH or r > MAX_EXACT_FAILURES:
            return approximate
    require_exact_size(r)
    law = _exact_null(spec)
    if law.error > _promised_error(r):
        warn(
            f"The null distribution's error may reach {law.error:.1g} in this design, more than "
            f"the usual {_promised_error(r):g}.",
            AccuracyWarning,
        )
    return law


def require_exact_size(r: int) -> None:
    if r > MAX_EXACT_FAILURES:
        raise LimitError(
            f"This needs the exact distribution, which is limited to {MAX_EXACT_FAILURES:,} "
            f'failures, and there are {r:,}. A test or study can use `method="monte_carlo"`.'
        )


def _promised_error(r: int) -> float:
    return 1e-6 if r >= 5 else 1e-4


@lru_cache(maxsize=128)
def _exact_null(spec: Estimator) -> ExactLaw:
    tolerance = 0.8 * min(_promised_error(spec.design.r), 2e-5)
    return exact_law(spec.design.at_risk, spec.spacing_weights, Population(), tolerance)


def resolved_quantiles(law: Law, levels: Floats, argument: str) -> Floats:
    quantiles = law.ppf(levels)
    require_resolved(np.minimum(levels, 1 - levels), law.error_at(quantiles), argument)
    return quantiles


def require_resolved(tails: Floats, errors: Floats, argument: str) -> None:
    if np.any(too_far := tails < 2 * errors):
        raise InputError(
            f"`{argument}` asks for a tail of {tails[too_far][0]:.2g}, which is lost in the "
            f"distribution's error of {errors[too_far][0]:.1g}. Ask for a larger tail."
        )


def rounded_up(bound: float) -> float:
    """To one significant digit."""
    exponent = math.floor(math.log10(bound))
    return float(f"{math.ceil(bound / 10.0**exponent - 1e-9)}e{exponent}")


def _without_nan(values: Any, name: str) -> Floats:
    array = as_floats(values, name)
    if np.isnan(array).any():
        raise InputError(f"`{name}` holds a missing value (NaN or NA).")
    return array
