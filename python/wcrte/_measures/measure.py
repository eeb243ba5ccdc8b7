"""The measure of a distribution, its entropy lower bound, and its estimators' limiting variance."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.log_axis import LogAxis
from wcrte._measures.kernel import bounded_slope, log_kernel, ramp
from wcrte._utils import checks, quadrature
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, BeyondRangeError

_REFUSED_ERROR = 1e-6


def _log_weibull(alpha: float, shape: float) -> float:
    power, log_alpha = 2 / shape, math.log(alpha)
    # (1 - alpha^-power) / (alpha - 1), continuous through alpha = 1 and safe from overflow.
    ratio = special.exprel(-power * abs(log_alpha)) / special.exprel(log_alpha)
    return float(special.gammaln(power + 1) + np.log(ratio / shape) - power * min(log_alpha, 0))


def _log_pareto(alpha: float, shape: float) -> float:
    if shape <= 2 or shape * alpha <= 2:
        return math.inf
    return math.log(shape / ((shape - 2) * (shape * alpha - 2)))


# Logarithms of the measure at unit scale, by SciPy's names.
_CLOSED_FORMS: dict[str | None, Callable[..., float]] = {
    "uniform": lambda alpha: math.log((alpha + 4) / (alpha + 1) / (alpha + 2) / 6),
    "expon": lambda alpha: math.log1p(alpha) - 2 * math.log(alpha),
    "rayleigh": lambda alpha: -math.log(alpha),
    "weibull_min": _log_weibull,
    "pareto": _log_pareto,
}


def measure(distribution: Any, alpha: float = 2, *, method: str = "auto") -> float:
    """WCRTE, the integral of x (S - S^alpha) / (alpha - 1); at alpha = 1 it is WCRE.

    The result is `inf` if the integral diverges. `method="quadrature"` passes over closed forms.

    >>> round(measure("exponential"), 12)
    0.75
    """
    checks.choice(method, "method", ("auto", "quadrature"))
    return measure_of(Continuous(distribution), checks.positive(alpha, "alpha"), method == "auto")


def measure_of(model: Continuous, alpha: float, closed_form: bool = True) -> float:
    if closed_form and model.family in _CLOSED_FORMS and model.loc == 0:
        log_value = _CLOSED_FORMS[model.family](alpha, *model.shapes) + 2 * math.log(model.scale)
        return _exp(log_value, model)
    axis = LogAxis(model)

    def log_integrand(t: Floats) -> Floats:
        return axis.log_x_dx(t) + log_kernel(axis.hazard(t), alpha)

    reach = axis.reach(log_integrand)
    if reach is None:
        return math.inf
    edges, peak = reach
    value, error = quadrature.integrate(lambda t: np.exp(log_integrand(t) - peak), edges)
    _require_accuracy(error / value, model)
    return _exp(math.log(value) + peak + 2 * math.log(axis.span), model)


def lower_bound(distribution: Any, alpha: float = 2) -> float:
    """The entropy bound exp(H(X) + E log X + eta(alpha)), which never exceeds the measure.

    >>> round(lower_bound("uniform"), 6)  # exp(-3)
    0.049787
    """
    model, order = Continuous(distribution), checks.positive(alpha, "alpha")
    axis = LogAxis(model)
    reach = axis.reach(axis.log_density)
    assert reach is not None  # a density has a finite integral

    def density(t: Floats) -> Floats:
        return np.nan_to_num(np.exp(axis.log_density(t)), posinf=0)

    def terms(t: Floats) -> Floats:
        log_density = axis.log_density(t)
        with np.errstate(invalid="ignore"):
            logs = axis.log_x_dx(t) - log_density + log_kernel(axis.hazard(t), order)
            # These are infinite only where x has rounded onto an end of the support.
            return np.nan_to_num(np.exp(log_density) * logs, posinf=0, neginf=0)

    mass, _ = quadrature.integrate(density, reach[0])
    value, error = quadrature.integrate(terms, reach[0])
    _require_accuracy((error + abs(mass - 1)) / 10, model)
    return _exp(value + 2 * math.log(axis.span), model)


def asymptotic_variance(distribution: Any, alpha: float = 2) -> float:
    """The limit of n times the variance of the estimators, for complete samples; maybe `inf`.

    It is twice the integral, over x < y, of x k'(S(x)) F(x) y k'(S(y)) S(y).

    >>> round(1 / asymptotic_variance("uniform"), 6)
    420.0
    """
    model, order = Continuous(distribution), checks.positive(alpha, "alpha")
    axis = LogAxis(model)
    decay = min(order, 1) - 0.5
    if decay <= 0 and not axis.bounded:
        return math.inf

    def log_envelope(t: Floats) -> Floats:
        hazard = axis.hazard(t)
        return np.asarray(2 * (axis.log_x_dx(t) - decay * hazard + np.log1p(ramp(hazard, order))))

    reach = axis.reach(log_envelope)
    if reach is None:
        return math.inf
    edges, peak = reach

    def factor(t: Floats) -> Floats:
        """x k'(S) sqrt(S): with the root of S shared between x and y, neither overflows."""
        hazard = axis.hazard(t)
        size = np.exp(axis.log_x_dx(t) - decay * hazard - peak / 2)
        return size * bounded_slope(hazard, order)

    edges = quadrature.resolve(factor, edges, 1e-12)
    edges = quadrature.resolve(lambda t: factor(t) * np.expm1(-axis.hazard(t)), edges, 1e-12)
    edges = quadrature.bisect_panels(
        edges,
        lambda left, right: (
            (axis.hazard(right) - axis.hazard(left) > 6)
            & (np.maximum(log_envelope(left), log_envelope(right)) > peak - 45)
        ),
        most=50_000,
    )
    t = quadrature.nodes(edges[:-1], edges[1:])
    hazard, outer = axis.hazard(t), factor(t)
    matters = log_envelope(t).max(axis=1, keepdims=True) > peak - 45
    rise = np.where(matters, hazard - hazard[:, :1], 0)
    _require_accuracy(float(rise.max() > 7), model)
    growth = np.exp(rise / 2)
    inner = quadrature.running_integrals(outer * -np.expm1(-hazard) * growth, edges)
    for panel in range(1, len(inner)):
        inner[panel] += inner[panel - 1, -1] / growth[panel - 1, -1]
    total = quadrature.running_integrals(outer * inner / growth, edges)[:, -1].sum()
    _require_accuracy(not total > 0, model)
    return _exp(math.log(2 * total) + peak + 4 * math.log(axis.span), model)


def _require_accuracy(relative_error: float, model: Continuous) -> None:
    if not relative_error <= _REFUSED_ERROR:
        raise AccuracyError(
            f"The integral for {model.label} cannot be computed accurately in floating point."
        )


def _exp(log_value: float, model: Continuous) -> float:
    _require_accuracy(math.isnan(log_value), model)
    if math.isfinite(log_value) and abs(log_value) > 708:
        raise (BeyondRangeError if log_value > 0 else AccuracyError)(
            f"The result for {model.label} is finite but beyond floating point, near "
            f"1e{log_value / math.log(10):.0f}. Change the unit of time."
        )
    return math.exp(log_value)
