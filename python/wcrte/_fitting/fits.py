"""Maximum likelihood fits of lifetime families."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.named import call_label
from wcrte._families.family import Family
from wcrte._families.scipy_family import InScipyTerms
from wcrte._fitting import quantities
from wcrte._fitting.likelihood import Likelihood
from wcrte._fitting.maximum import maximized
from wcrte._fitting.models import family_named
from wcrte._fitting.unstated_rounding import UnstatedRounding, exactness_notes, find_rounding
from wcrte._measures.definition import Measure
from wcrte._measures.measure import measure_of
from wcrte._reading.intake import as_sample
from wcrte._samples.sample import Sample, has_found_rounding, listed_scheme, recorded_rows, rows_of
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, InputError
from wcrte._utils.interval import Interval
from wcrte._utils.results import Storable, described, error_text, note_lines, warn_if_outdated

_Found = TypeVar("_Found")


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Storable):
    """A family fitted by maximum likelihood, as `fit` returns it.

    Every interval is a profile likelihood interval, and assumes that the family is right. Its
    notes say so where it can cover less often than it states, as with few failures. If the sample's
    rounding was found by `analyze` or a test, and not stated, an interval also holds those under
    the other roundings that the data allow.

    Attributes
    ----------
    family : str
        Its name. One of SciPy's is named in full, as "scipy.stats.invgauss".
    params : dict
        The parameters, known ones included, under R's names or a SciPy family's own.
    loglik : float
        The log-likelihood, without the constant of a scheme, as `survival::survreg` has it.
    n, r : int
        The numbers of units and of failures.
    scheme : Scheme or None
        The removals, under progressive censoring.
    sample : Sample
        The data.
    known_params : dict
        The parameters that were given rather than fitted.

    Examples
    --------
    >>> hours = Sample.from_status([10, 20, 30, 40, 40], [1, 1, 1, 1, 0], counts=[1, 1, 1, 1, 96])
    >>> fitted = fit(hours, "weibull")
    >>> round(fitted.params["shape"], 4), round(fitted.quantile(0.1), 1)
    (1.7051, 69.8)
    """

    family: str
    params: dict[str, float]
    loglik: float
    n: int
    r: int
    scheme: Scheme | None
    sample: Sample
    known_params: dict[str, float] = field(default_factory=dict)
    # A user's own subclass of `rv_continuous`, which no name can bring back.
    _own_family: Any = None

    @cached_property
    def _family(self) -> Family:
        return family_named(self._own_family or self.family, known_params=self.known_params)

    @cached_property
    def _likelihood(self) -> Likelihood:
        again = fit_family(self._family, self.sample)
        then, now = ([result.loglik, *result.params.values()] for result in (self, again))
        if self._own_family is not None and not np.allclose(then, now, 1e-4, 0):
            raise InputError(f"The {self.family} family changed when it was pickled. Fit it again.")
        warn_if_outdated("fit", self.loglik, again.loglik, noise=1e-6)
        return again._likelihood

    @cached_property
    def _rounding(self) -> UnstatedRounding | None:
        return find_rounding(self.sample) if has_found_rounding(self.sample) else None

    @cached_property
    def _likelihoods(self) -> list[Likelihood]:
        """Its own, and those under the other roundings that the data allow."""
        rivals = self._rounding.rivals(family_of(self), self.sample) if self._rounding else []
        return [self._likelihood, *(one.maximum[0] for one in rivals if one.maximum)]

    def _under_each(self, of_one: Callable[..., _Found], *arguments: Any) -> list[_Found]:
        """Another rounding may have no answer, as when its threshold is negative."""
        own, *rivals = self._likelihoods
        found = [of_one(own, *arguments)]
        for rival in rivals:
            with suppress(AccuracyError, InputError):
                found.append(of_one(rival, *arguments))
        return found

    def _widened(self, intervals: list[Interval]) -> Interval:
        return quantities.widened(intervals, is_partial=len(intervals) < len(self._likelihoods))

    @property
    def aic(self) -> float:
        """Akaike's information criterion, which counts the fitted parameters; lower is better."""
        return 2 * (len(self.params) - len(self.known_params)) - 2 * self.loglik

    @cached_property
    def distribution(self) -> Any:
        """The fitted distribution, as a frozen SciPy one."""
        frozen = family_of(self).distribution(**self.params)
        frozen.wcrte_label, frozen.wcrte_fitted_to = fit_label(self), fingerprint(self.sample)
        return frozen

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information; 0 for a known parameter.

        NaN for one that starts the support, such as Pareto's scale, which is not regular.
        """
        errors = np.hypot.reduce(np.abs(quantities.parameter_slopes(self._likelihood)), axis=1)
        named = dict(zip(self._family.parameters, errors.tolist(), strict=True))
        return dict.fromkeys(self.params, 0.0) | named

    @property
    def covariance(self) -> pd.DataFrame:
        """The inverse of the observed information, for the fitted parameters."""
        slopes, names = quantities.parameter_slopes(self._likelihood), list(self._family.parameters)
        with np.errstate(over="ignore"):
            return pd.DataFrame(slopes @ slopes.T, index=names, columns=names)

    def params_interval(self, confidence_level: float = 0.95) -> dict[str, Interval]:
        """A likelihood interval for each fitted parameter.

        Parameters
        ----------
        confidence_level : float
            The probability with which each interval, on its own, should cover.

        Returns
        -------
        dict of Interval
            An end is 0 or infinite if the data do not bound the parameter on that side.

        Examples
        --------
        >>> fit([3, 5, 8, 13, 21], "exponential").params_interval()["rate"]
        95% interval (0.0358601, 0.214928): profile likelihood, exponential family
        """
        found = self._under_each(quantities.parameter_intervals, confidence_level)
        return {name: self._widened([one[name] for one in found]) for name in found[0]}

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: ArrayLike) -> Floats: ...
    def quantile(self, p: ArrayLike) -> float | Floats:
        """The time by which a share `p` of the units has failed.

        Parameters
        ----------
        p : float or array_like
            Strictly between 0 and 1. The B10 life has `p=0.1`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(fit([3, 5, 8, 13, 21], "exponential").quantile(0.5), 4)  # 10 log 2
        6.9315
        """
        return quantities.quantiles(self._likelihood, p)

    def quantile_interval(self, p: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """A likelihood interval for `quantile`.

        Parameters
        ----------
        p : float or array_like
            Strictly between 0 and 1.
        confidence_level : float
            The probability with which each interval, on its own, should cover.

        Returns
        -------
        Interval
            Its ends have the shape of `p`.

        Examples
        --------
        >>> fit([3, 5, 8, 13, 21], "exponential").quantile_interval(0.5)
        95% interval (3.22502, 19.3292): profile likelihood, exponential family
        """
        return self._widened(self._under_each(quantities.quantile_interval, p, confidence_level))

    @overload
    def survival(self, t: float) -> float: ...
    @overload
    def survival(self, t: ArrayLike) -> Floats: ...
    def survival(self, t: ArrayLike) -> float | Floats:
        """The probability that a unit outlives the time `t`: its reliability.

        Parameters
        ----------
        t : float or array_like
            Times of at least 0.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(fit([3, 5, 8, 13, 21], "exponential").survival(10), 4)  # exp(-1)
        0.3679
        """
        return quantities.survivals(self._likelihood, t)

    def survival_interval(self, t: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """A likelihood interval for `survival`.

        Parameters
        ----------
        t : float or array_like
            Times of at least 0.
        confidence_level : float
            The probability with which each interval, on its own, should cover.

        Returns
        -------
        Interval
            Its ends have the shape of `t`.

        Examples
        --------
        >>> fit([3, 5, 8, 13, 21], "exponential").survival_interval(10)
        95% interval (0.116568, 0.698653): profile likelihood, exponential family
        """
        return self._widened(self._under_each(quantities.survival_interval, t, confidence_level))

    def measure(
        self,
        alpha: float = 2,
        *,
        weight: float = 1,
        kind: str = "residual",
        age: float | None = None,
        until: float | None = None,
    ) -> float:
        """The WCRTE of the fitted distribution, or one of its relatives.

        Parameters
        ----------
        alpha, weight, kind, age, until
            As in `wcrte.measure`. Without `until` the measure extrapolates past the data.

        Returns
        -------
        float
            It is `inf` if the fitted tail is too heavy.

        Examples
        --------
        >>> round(fit([3, 5, 8, 13, 21], "exponential").measure(), 6)  # 3 / (4 rate^2)
        75.0
        """
        member = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
        # The family's own functions reach further into the tail than SciPy's.
        rule = quantities.measure_rule(self._likelihood, member, age, until)
        log_value = rule.log_at(self._likelihood.best)
        if abs(log_value) < 700 or math.isinf(log_value):
            return math.exp(log_value)
        # This either finds the value, or says why floating point cannot.
        return measure_of(Continuous(self.distribution), member, age, until)

    def measure_interval(
        self,
        alpha: float = 2,
        *,
        confidence_level: float = 0.95,
        weight: float = 1,
        kind: str = "residual",
        age: float | None = None,
        until: float | None = None,
    ) -> Interval:
        """A likelihood interval for `measure`.

        Parameters
        ----------
        alpha, weight, kind, age, until
            As in `wcrte.measure`.
        confidence_level : float
            The probability with which the interval should cover.

        Returns
        -------
        Interval
            Its upper end is `inf` if the data allow a tail so heavy that the measure diverges.

        Examples
        --------
        >>> fit([3, 5, 8, 13, 21], "exponential").measure_interval()
        95% interval (16.2359, 583.228): profile likelihood, exponential family
        """
        member = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
        found = self._under_each(quantities.measure_interval, member, age, until, confidence_level)
        return self._widened(found)

    def to_dict(self) -> dict[str, Any]:
        """The family, its parameters with their standard errors, and the likelihood, as a dict."""
        names = "family params loglik aic n r scheme known_params"
        return described(self, names, standard_errors=self._errors_or_nan())

    def _errors_or_nan(self) -> dict[str, float]:
        try:
            return self.standard_errors
        except AccuracyError:
            return dict.fromkeys(self.params, math.nan)

    def __repr__(self) -> str:
        lines = [f"Maximum likelihood fit of the {self.family} family ({self.sample.description})"]
        notes, lack = [*self.sample.notes, *exactness_notes(self.sample)], "not regular"
        if first := rows_of(self.sample).first_entry:
            notes.append(
                f"No unit was watched before {first:g}. What the fit says of earlier ages, and so "
                "of new units, is extrapolation."
            )
        try:
            errors = self.standard_errors
        except AccuracyError as cause:
            errors, lack = self._errors_or_nan(), error_text(math.nan)
            notes.append(str(cause))
        for name, error in errors.items():
            detail = lack if math.isnan(error) else error_text(error)
            detail = "known" if name in self.known_params else detail
            lines.append(f"  {name} = {self.params[name]:.7g} ({detail})")
        lines.append(f"  log-likelihood {self.loglik:.4f}, AIC {self.aic:.4f}")
        return "\n".join(lines + note_lines(notes))


def fit(
    x: Any,
    family: Any,
    *,
    scheme: Any = None,
    nan_policy: str = "raise",
    known_params: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a family by maximum likelihood to lifetimes, however censored, counted or rounded.

    Parameters
    ----------
    x : array_like, Sample, DataFrame or scipy.stats.CensoredData
        The lifetimes. A rounded time counts as the interval that it stands for.
    family : str or scipy.stats.rv_continuous
        "exponential", "rayleigh", "weibull", "lognormal", "loglogistic", "gamma", "pareto",
        "gengamma", "invgauss", "birnbaum_saunders", "gompertz", "lomax" or "weibull3", with the
        parameters that `distribution` lists. Or any continuous SciPy family, as
        ``scipy.stats.burr12`` or "scipy.stats.burr12".
    scheme : Scheme, str or array_like, optional
        The number of units withdrawn at each failure of a progressive type-II test.
    nan_policy : {"raise", "omit"}
        What to do with missing values.
    known_params : dict, optional
        The parameters of a SciPy family that are not to be fitted, as in
        `scipy.stats.goodness_of_fit`. Lifetimes usually want ``{"loc": 0}``.

    Returns
    -------
    Fit

    Raises
    ------
    FitError
        If the likelihood has no maximum. The message gives the cause.

    Notes
    -----
    An exact failure adds log f(x) to the log-likelihood, a survivor log S(x), and a failure in an
    interval log(S(lower) - S(upper)). A late entry adds -log S(entry), and each term is taken times
    its count. Where a threshold makes the likelihood unbounded, the estimate is the highest local
    maximum.

    Examples
    --------
    >>> round(fit([2, 3, 5], "weibull", scheme=[0, 0, 197]).params["shape"], 5)
    2.10899
    >>> from scipy import stats
    >>> known_shape = fit([2, 3, 5], stats.weibull_min, known_params={"c": 1, "loc": 0})
    >>> round(known_shape.params["scale"], 5)
    3.33333
    """
    return fit_family(
        family_named(family, "family", known_params), as_sample(x, scheme, nan_policy)
    )


def fit_family(family: Family, sample: Sample, rounding: UnstatedRounding | None = None) -> Fit:
    """The `rounding` that the sample came from saves making its fits again."""
    rows = rows_of(sample)
    likelihood, loglik = (rounding and rounding.maximum(family, sample)) or maximized(family, rows)
    named = family.params(likelihood.best, likelihood.unit)
    params = {name: float(value) for name, value in named.items()}
    if likelihood.is_on_edge:
        # The start of the support is the first failure itself, without the axis's rounding.
        name, first = quantities.edge_parameter(likelihood), float(rows.upper.min())
        params[name] = first if math.isclose(params[name], first, rel_tol=1e-12) else params[name]
    scheme = listed_scheme(sample)
    own = family.scipy_family if isinstance(family, InScipyTerms) and not family.is_stock else None
    result = Fit(
        family.name, params, loglik, sample.n, sample.r, scheme, sample, family.known_params, own
    )
    vars(result).update(_family=family, _likelihood=likelihood)
    if rounding is not None:
        vars(result)["_rounding"] = rounding
    return result


def fingerprint(sample: Sample) -> str:
    """What a fitted distribution keeps of its data, so that a test can know them again."""
    rows = recorded_rows(sample)
    return f"{rows.n} {rows.r} {rows.upper @ rows.counts:.12g}"


def fit_label(fitted: Fit) -> str:
    return call_label(fitted.family, fitted.params)


def family_of(fitted: Fit) -> Family:
    return fitted._family if fitted._own_family is None else fitted._likelihood.family


def fitted_point(fitted: Fit) -> tuple[Family, float, Floats]:
    """The family, the unit of its axis, and the estimate there."""
    return family_of(fitted), fitted._likelihood.unit, fitted._likelihood.best


def likelihood_of(fitted: Fit) -> Likelihood:
    return fitted._likelihood


def deviance_at(fitted: Fit, theta: Floats) -> float:
    """Of another member, on the same axis."""
    return float(fitted._likelihood.deviance_of(theta[:, None]).item())
