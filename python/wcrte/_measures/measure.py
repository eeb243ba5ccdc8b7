"""The measure of a distribution, and its entropy lower bound."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous, LeftTruncated
from wcrte._distributions.log_axis import LogAxis
from wcrte._measures.definition import Measure, log_kernel
from wcrte._utils import checks, quadrature
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, BeyondRangeError, InputError
from wcrte._utils.messages import shown

_REFUSED_ERROR = 1e-6


def measure(
    distribution: Any,
    alpha: float = 2,
    *,
    weight: float = 1,
    kind: str = "residual",
    age: float | None = None,
    until: float | None = None,
    method: str = "auto",
) -> float:
    r"""The cumulative entropy of a distribution: WCRTE, or one of its relatives.

    Parameters
    ----------
    distribution : SciPy distribution or str
        A continuous distribution of lifetimes, or a name such as "exponential" or "A2".
    alpha : float
        The Tsallis order, above 0. At 1 the measure is WCRE, or CRE with `weight=0`.
    weight : float
        The p of the weight x^p, at least 0. The default is the paper's; 0 gives CRTE and CRE.
    kind : {"residual", "past"}
        A past measure (WCPTE, WCPE, CPTE, CPE) puts F in the place of S.
    age : float, optional
        Measure only the units that have survived to this age: the dynamic measure.
    until : float, optional
        End the integral at this time, as an estimate from a censored sample must.
    method : {"auto", "quadrature"}
        "quadrature" passes over the closed forms.

    Returns
    -------
    float
        The measure, in units of time^(p + 1), or `inf` if the integral diverges.

    Notes
    -----
    With S the survival function and p the `weight`, the residual measure is

    .. math:: \int_0^\infty x^p \, k(S(x)) \, dx, \qquad k(s) = \frac{s - s^\alpha}{\alpha - 1},

    where k(s) is -s log s at alpha = 1. The past measure has 1 - S for S, and the two coincide at
    alpha = 2. With an age t the integral starts at t, and S(x) / S(t) replaces S(x) in either
    kind; x still counts from 0.

    For a tail S(x) ~ x^-d, a residual measure is finite when d min(alpha, 1) > p + 1, and a past
    measure when d > p + 1.

    References
    ----------
    Siddhartha Chakraborty and Asok K. Nanda, "On estimation of weighted cumulative residual Tsallis
    entropy for complete and censored samples".

    Examples
    --------
    >>> round(measure("exponential"), 12)
    0.75
    >>> round(measure("exponential", 1, weight=0, kind="past"), 8)  # pi^2 / 6 - 1
    0.64493407
    >>> round(measure("exponential", weight=0, age=3), 8)  # no ageing: the same at every age
    0.5
    """
    checks.choice(method, "method", ("auto", "quadrature"))
    member = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
    return measure_of(Continuous(distribution), member, age, until, closed_form=method == "auto")


def checked_range(age: Any, until: Any) -> tuple[float, float]:
    """The limits of the integral as numbers: 0 and inf where they are not given."""
    start = 0.0 if age is None else checks.real(age, "age")
    if start < 0:
        raise InputError(f"`age` must be at least 0, not {shown(age)}.")
    if until is None or (isinstance(until, float) and until == math.inf):
        return start, math.inf
    end = checks.positive(until, "until")
    if end <= start:
        raise InputError(f"`until` is {end:g}, but must be later than `age`, which is {start:g}.")
    return start, end


def measure_of(
    model: Continuous,
    measure: Measure,
    age: float | None = None,
    until: float | None = None,
    *,
    closed_form: bool = True,
) -> float:
    start, end = checked_range(age, until)
    model.require_lifetimes()
    if start > model.lower:
        model = LeftTruncated(model, start)
    if end <= model.lower:
        return 0.0
    whole = end >= model.upper
    if closed_form and whole and (log_value := _log_closed_form(model, measure)) is not None:
        return checked_exp(log_value, model)
    axis = LogAxis(model)

    def log_integrand(t: Floats) -> Floats:
        return axis.log_weighted_dx(t, measure.weight) + _log_kernel_on(axis, measure, t)

    reach = axis.reach(log_integrand) if whole else axis.reach_until(log_integrand, end)
    if reach is None:
        return math.inf
    edges, peak = reach
    if peak == -math.inf:
        return 0.0
    value, error = quadrature.integrate(lambda t: np.exp(log_integrand(t) - peak), edges)
    require_accuracy(error / value, model)
    return checked_exp(math.log(value) + peak + measure.power * math.log(axis.span), model)


def _log_kernel_on(axis: LogAxis, measure: Measure, t: Floats) -> Floats:
    hazard = axis.hazard(t)
    logs = measure.log_kernel(hazard)
    # At a small order F^alpha still counts where F has underflowed.
    if measure.is_past and measure.alpha < 0.1 and (lost := hazard < 1e-300).any():
        logs[lost] = log_kernel(-axis.log_cdf(t[lost]), measure.alpha)
    return logs


def lower_bound(
    distribution: Any, alpha: float = 2, *, weight: float = 1, kind: str = "residual"
) -> float:
    r"""The bound on the measure that Shannon's entropy gives.

    Parameters
    ----------
    distribution : SciPy distribution or str
        A continuous distribution of lifetimes, or a name such as "exponential" or "A2".
    alpha, weight, kind
        Which measure, as in `measure`.

    Returns
    -------
    float
        A number that never exceeds the measure.

    Notes
    -----
    By Jensen's inequality the measure is at least

    .. math:: \exp\left(H(X) + p \, E \log X + \int_0^1 \log k(u) \, du\right),

    where H is the differential entropy, and k and p are as in `measure`. F(X) and S(X) are both
    uniform, so the two kinds have the same bound.

    Examples
    --------
    >>> round(lower_bound("uniform"), 6)  # exp(-3)
    0.049787
    >>> round(lower_bound("uniform", weight=0), 6)  # exp(-2)
    0.135335
    """
    member = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
    model = Continuous(distribution)
    axis = LogAxis(model)
    reach = axis.reach(axis.log_density)
    assert reach is not None  # a density has a finite integral

    def density(t: Floats) -> Floats:
        return np.nan_to_num(np.exp(axis.log_density(t)), posinf=0)

    def terms(t: Floats) -> Floats:
        log_density = axis.log_density(t)
        with np.errstate(invalid="ignore"):
            logs = axis.log_weighted_dx(t, member.weight) - log_density
            logs += log_kernel(axis.hazard(t), member.alpha)
            # These are infinite only where x has rounded onto an end of the support.
            return np.nan_to_num(np.exp(log_density) * logs, posinf=0, neginf=0)

    mass, _ = quadrature.integrate(density, reach[0])
    value, error = quadrature.integrate(terms, reach[0])
    require_accuracy((error + abs(mass - 1)) / 10, model)
    return checked_exp(value + member.power * math.log(axis.span), model)


def require_accuracy(relative_error: float, model: Continuous) -> None:
    if not relative_error <= _REFUSED_ERROR:
        raise AccuracyError(
            f"The integral for {model.label} cannot be computed accurately in floating point."
        )


def checked_exp(log_value: float, model: Continuous) -> float:
    require_accuracy(math.isnan(log_value), model)
    if math.isfinite(log_value) and abs(log_value) > 708:
        raise (BeyondRangeError if log_value > 0 else AccuracyError)(
            f"The result for {model.label} is finite but beyond floating point, near "
            f"1e{log_value / math.log(10):.0f}. Change the unit of time."
        )
    return math.exp(log_value)


# The closed forms: logarithms of the measure at unit scale, by SciPy's names of the families.
def _weibull(alpha: float, power: float, shape: float) -> float:
    ratio, log_alpha = power / shape, math.log(alpha)
    # (1 - alpha^-ratio) / (alpha - 1) / ratio, continuous through alpha = 1 and safe from overflow.
    factor = special.exprel(-ratio * abs(log_alpha)) / special.exprel(log_alpha)
    return float(special.gammaln(ratio + 1) + np.log(factor / shape) - ratio * min(log_alpha, 0))


def _pareto(alpha: float, power: float, shape: float) -> float:
    if shape <= power or shape * alpha <= power:
        return math.inf
    return math.log(shape / ((shape - power) * (shape * alpha - power)))


def _uniform(alpha: float, power: float) -> float | None:
    if power == 2:
        return math.log((alpha + 4) / (alpha + 1) / (alpha + 2) / 6)
    return _past_uniform(alpha, power) if power == 1 or alpha == 2 else None


def _past_uniform(alpha: float, power: float) -> float:
    return -math.log(power + 1) - math.log(power + alpha)


_RESIDUAL: dict[str | None, Callable[..., float | None]] = {
    "uniform": _uniform,
    "expon": lambda alpha, power: _weibull(alpha, power, 1),
    "rayleigh": lambda alpha, power: _weibull(alpha, power, 2) + power * math.log(2) / 2,
    "weibull_min": _weibull,
    "pareto": _pareto,
}
_PAST: dict[str | None, Callable[..., float | None]] = {"uniform": _past_uniform}


def _log_closed_form(model: Continuous, measure: Measure) -> float | None:
    """The logarithm of the measure over the whole support; None if no formula is known."""
    # At alpha = 2 the kernel is S F, so the two kinds coincide.
    forms = _PAST if measure.is_past and measure.alpha != 2 else _RESIDUAL
    if model.family not in forms or model.lower < 0 or (model.loc != 0 and measure.weight != 0):
        return None
    value = forms[model.family](measure.alpha, measure.power, *model.shapes)
    return None if value is None else value + measure.power * math.log(model.scale)
