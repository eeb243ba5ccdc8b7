"""Logarithms of the measure at unit scale, by SciPy's names of the families."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous
from wcrte._measures.definition import Measure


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


def log_closed_form(model: Continuous, measure: Measure) -> float | None:
    """The logarithm of the measure over the whole support; None if no formula is known."""
    # At alpha = 2 the kernel is S F, so the two kinds coincide.
    forms = _PAST if measure.is_past and measure.alpha != 2 else _RESIDUAL
    if model.family not in forms or model.lower < 0 or (model.loc != 0 and measure.weight != 0):
        return None
    value = forms[model.family](measure.alpha, measure.power, *model.shapes)
    return None if value is None else value + measure.power * math.log(model.scale)
