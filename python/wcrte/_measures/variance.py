"""The limiting variance of the estimators."""

import math
from typing import Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.log_axis import LogAxis, TwoTailedAxis
from wcrte._measures.definition import Measure, bounded_slope, ramp
from wcrte._measures.measure import checked_exp, require_accuracy
from wcrte._utils import quadrature
from wcrte._utils.arrays import Floats


def asymptotic_variance(
    distribution: Any, alpha: float = 2, *, weight: float = 1, kind: str = "residual"
) -> float:
    r"""The limit of n times the variance of the estimators, for complete samples.

    Parameters
    ----------
    distribution : SciPy distribution or str
        A continuous distribution of lifetimes, or a name such as "exponential" or "A2".
    alpha, weight, kind
        Which measure, as in `measure`.

    Returns
    -------
    float
        The variance, or `inf` where the estimators converge more slowly than 1 / sqrt(n).

    Notes
    -----
    With k, p and S as in `measure`, and F = 1 - S, it is

    .. math:: 2 \iint_{x < y} x^p k'(S(x)) F(x) \; y^p k'(S(y)) S(y) \, dx \, dy,

    and a past measure has k'(F) for k'(S).

    A residual measure with `alpha` <= 1/2 has no finite variance on an unbounded support. A past
    one with `alpha` < 1/2 has none if the lower tail is too thin: for F(x) ~ x^b, if
    b (1/2 - alpha) >= p + 1.

    Examples
    --------
    >>> round(1 / asymptotic_variance("uniform"), 6)
    420.0
    >>> round(asymptotic_variance("exponential", weight=0), 8)
    0.33333333
    """
    measure = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
    model = Continuous(distribution)
    integrand = (_Past if measure.is_past else _Residual)(model, measure)
    reach = None if integrand.diverges else integrand.axis.reach(integrand.log_envelope)
    if reach is None:
        return math.inf
    log_value = integrand.log_integral(*reach)
    return checked_exp(log_value + 2 * measure.power * math.log(integrand.axis.span), model)


class _Residual:
    """The integrand as g(x) below(x) g(y) exp((clock(x) - clock(y)) / 2), which cannot overflow.

    Here g = x^p k'(S) sqrt(S), `below` is F, and the clock is the hazard.
    """

    axis_type = LogAxis

    def __init__(self, model: Continuous, measure: Measure) -> None:
        self.axis, self.measure = self.axis_type(model), measure
        self.decay = min(measure.alpha, 1) - 0.5

    @property
    def diverges(self) -> bool:
        """Whether it is known to, without a look at the integrand."""
        return self.decay <= 0 and not self.axis.bounded

    def clock(self, t: Floats) -> Floats:
        return self.axis.hazard(t)

    def below(self, t: Floats) -> Floats:
        return -np.expm1(-self.axis.hazard(t))

    def log_size_and_depth(self, t: Floats) -> tuple[Floats, Floats]:
        """log(g dx/dt) without the bounded part of k', and minus the log of the argument of k'."""
        hazard = self.axis.hazard(t)
        return self.axis.log_weighted_dx(t, self.measure.weight) - self.decay * hazard, hazard

    def log_envelope(self, t: Floats) -> Floats:
        log_size, depth = self.log_size_and_depth(t)
        return np.asarray(2 * (log_size + np.log1p(ramp(depth, self.measure.alpha))))

    def log_integral(self, edges: Floats, peak: float) -> float:
        def factor(t: Floats) -> Floats:
            log_size, depth = self.log_size_and_depth(t)
            size: Floats = np.exp(log_size - peak / 2)
            return size * bounded_slope(depth, self.measure.alpha)

        edges = quadrature.resolve(factor, edges, 1e-12)
        edges = quadrature.resolve(lambda t: factor(t) * self.below(t), edges, 1e-12)
        edges = quadrature.bisect_panels(
            edges,
            lambda left, right: (
                (self.clock(right) - self.clock(left) > 6)
                & (np.maximum(self.log_envelope(left), self.log_envelope(right)) > peak - 45)
            ),
            most=50_000,
        )
        t = quadrature.nodes(edges[:-1], edges[1:])
        clock, outer = self.clock(t), factor(t)
        matters = self.log_envelope(t).max(axis=1, keepdims=True) > peak - 45
        rise = np.where(matters, clock - clock[:, :1], 0)
        require_accuracy(float(rise.max() > 7), self.axis.model)
        growth = np.exp(rise / 2)
        inner = quadrature.running_integrals(outer * self.below(t) * growth, edges)
        for panel in range(1, len(inner)):
            inner[panel] += inner[panel - 1, -1] / growth[panel - 1, -1]
        total = quadrature.running_integrals(outer * inner / growth, edges)[:, -1].sum()
        require_accuracy(not total > 0, self.axis.model)
        return math.log(2 * total) + peak


class _Past(_Residual):
    """Here k' can be infinite at F = 0, so g = x^p k'(F) sqrt(F S) and the clock is log(F / S)."""

    axis_type = TwoTailedAxis
    axis: TwoTailedAxis

    @property
    def diverges(self) -> bool:
        return self.decay < 0 and self.axis.thinner_than_a_power

    def clock(self, t: Floats) -> Floats:
        return self.axis.hazard(t) + self.axis.log_cdf(t)

    def below(self, t: Floats) -> Floats:
        return np.ones(t.shape)

    def log_size_and_depth(self, t: Floats) -> tuple[Floats, Floats]:
        depth = -self.axis.log_cdf(t)
        log_size = self.axis.log_weighted_dx(t, self.measure.weight) - self.decay * depth
        return log_size - self.axis.hazard(t) / 2, depth
