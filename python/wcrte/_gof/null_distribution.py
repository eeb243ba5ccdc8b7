"""The null distribution of the WCRTE statistic."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from wcrte._exact.estimator_law import ApproximateLaw, estimator_law
from wcrte._exact.law import resolved_quantiles, rounded_up
from wcrte._exact.moments import null_moments
from wcrte._exact.series import ExactLaw
from wcrte._gof.pvalues import Computed
from wcrte._gof.statistic import TAILS
from wcrte._measures.estimator import Estimator, make_estimator
from wcrte._samples.design import as_design
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, unwrapped
from wcrte._utils.errors import InputError
from wcrte._utils.numeric import as_floats
from wcrte._utils.results import Storable, described


@dataclass(frozen=True, eq=False, repr=False)
class NullDistribution(Storable):
    """The distribution of an estimator on uniform data, from `null_distribution`.

    Attributes
    ----------
    method : str
        "exact" or "approximation".
    error : float
        The estimated error of `cdf` and `sf`, at its largest. It is an estimate, not a bound.
    design : int or Scheme
        The sample size or the scheme.
    options : dict
        The measure, the estimator and its options, with their defaults filled in.

    Examples
    --------
    >>> import wcrte
    >>> round(wcrte.null_distribution(20).cdf(0.08), 4)
    0.501
    """

    method: str
    error: float
    design: int | Scheme
    options: dict[str, Any]

    @cached_property
    def _spec(self) -> Estimator:
        return make_estimator(as_design(self.design), self.options)

    @cached_property
    def _law(self) -> ExactLaw | ApproximateLaw:
        return estimator_law(self._spec, self.method)

    @property
    def title(self) -> str:
        """The measure and the estimator, in words."""
        return f"{self._spec.measure}, {self._spec}"

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> float | Floats:
        """The density, as the slope of `cdf`. It is less accurate than `cdf`, most so at kinks."""
        values = _without_nan(x, "x")
        density = self._law.pdf(values.ravel(), self.std())
        return unwrapped(density.reshape(values.shape))

    def critical_values(
        self, significance: float = 0.05, alternative: str = "two-sided"
    ) -> tuple[float, float]:
        """The values outside which a test rejects.

        Parameters
        ----------
        significance : float
            The level of the test.
        alternative : {"two-sided", "less", "greater"}
            The tail that rejects; a two-sided test gives each half of the level.

        Returns
        -------
        (float, float)
            The low and the high value. An end that never rejects is infinite.

        Examples
        --------
        >>> [round(value, 5) for value in null_distribution(20).critical_values()]
        [0.05545, 0.09839]
        """
        tail = checks.choice(alternative, "alternative", TAILS)
        return Computed(self._law, tail).critical_values(
            checks.probability(significance, "significance")
        )

    def to_dict(self) -> dict[str, Any]:
        """The design, the options, the moments and the accuracy, in built-in types."""
        options = {"window": None, "positions": self._spec.positions} | self.options
        moments = {"mean": self.mean(), "variance": self.var(), "sd": self.std()}
        design = described(self._spec.design, "n r scheme")
        return design | described(self, "method error", **options, **moments)

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> float | Floats:
        """P(T <= x), with the estimated `error`."""
        values = _without_nan(x, "x")
        return unwrapped(self._law.cdf(values.ravel()).reshape(values.shape))

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Floats: ...
    def sf(self, x: ArrayLike) -> float | Floats:
        """P(T > x), with the estimated `error`."""
        return 1 - self.cdf(x)

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> float | Floats:
        """Quantiles. 0 and 1 give the ends of the support; a `q` too near them is refused."""
        levels = _without_nan(q, "q")
        outside = (levels < 0) | (levels > 1)
        if outside.any():
            raise InputError(f"`q` must lie in [0, 1], but holds {levels[outside].flat[0]:g}.")
        weights = self._spec.spacing_weights
        quantiles = np.where(levels == 0, min(weights.min(), 0), max(weights.max(), 0))
        inside = (levels > 0) & (levels < 1)
        quantiles[inside] = resolved_quantiles(self._law, levels[inside], "q")
        return unwrapped(quantiles)

    def mean(self) -> float:
        """The mean of the statistic."""
        return self._moments[0]

    def var(self) -> float:
        """The variance of the statistic."""
        return self._moments[1]

    def std(self) -> float:
        """The standard deviation of the statistic."""
        return math.sqrt(self.var())

    @cached_property
    def _moments(self) -> tuple[float, float]:
        if isinstance(self._law, ApproximateLaw):
            return self._law.mean, self._law.variance
        return null_moments(
            self._spec.design.at_risk, self._spec.spacing_weights, self._spec.measure.power
        )

    def __repr__(self) -> str:
        how = "exact" if self.method == "exact" else "large-sample approximation"
        return (
            f"Null distribution of {self.title} "
            f"({self._spec.design})\n  mean {self.mean():.7g}, standard deviation {self.std():.5g}"
            f"\n  {how}; estimated error {rounded_up(self.error):g}"
        )


def null_distribution(
    design: Any,
    alpha: float = 2,
    *,
    weight: float = 1,
    kind: str = "residual",
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    method: str = "auto",
    **options: Any,
) -> NullDistribution:
    """The distribution of an estimator on uniform data, which is the null of the WCRTE test.

    Parameters
    ----------
    design : int, Scheme or str
        A sample size, or a progressive censoring scheme.
    alpha, weight, kind
        Which measure, as in `measure`.
    estimator, window, positions, **options
        The estimator and its options, as in `estimate`.
    method : {"auto", "exact", "approximation"}
        "auto" is exact up to 2,000 failures, and up to 20,000 wherever the approximation might err
        by more than 0.001. The approximation needs more than 1,000 failures.

    Returns
    -------
    NullDistribution
        With `cdf`, `sf`, `pdf`, `ppf`, `critical_values`, the moments, and the estimated `error`.

    Notes
    -----
    The estimator is a sum over the Markov chain of the failure times, so one backward recursion
    gives its characteristic function, and a Fourier series its distribution. These are refined
    until the estimated error is below 1e-6, or 1e-4 under five failures; otherwise there is an
    `AccuracyWarning`.

    Examples
    --------
    >>> null_distribution(20).ppf([0.025, 0.975]).round(7).tolist()
    [0.0554478, 0.0983883]
    >>> round(null_distribution(20, weight=0, estimator="unbiased").mean(), 7)  # 1/6
    0.1666667
    """
    checks.choice(method, "method", ("auto", "exact", "approximation"))
    options |= {"alpha": checks.order_of_test(alpha), "weight": weight, "kind": kind}
    options |= {"estimator": estimator, "window": window, "positions": positions}
    spec = make_estimator(as_design(design), options)
    law = estimator_law(spec, method)
    result = NullDistribution(law.method, law.error, spec.design.public, spec.settings)
    vars(result)["_law"] = law
    return result


def _without_nan(values: Any, name: str) -> Floats:
    array = as_floats(values, name)
    if np.isnan(array).any():
        raise InputError(f"`{name}` holds a missing value (NaN or NA).")
    return array
