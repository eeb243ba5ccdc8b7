"""A distribution function written in R, as a SciPy distribution.

Whatever R does not supply is derived from the distribution function: quantiles by bisection, the
density by differences, and a tail that 1 - F cannot follow as a power law.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from wcrte._rbridge.from_cdf import SmoothTail, find_support, first_reaching
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, AccuracyWarning, InputError, warn
from wcrte._utils.messages import shown_number

CallR: TypeAlias = Callable[[int, bytearray, bool, bool], Any]
_Function: TypeAlias = Callable[[Floats], Floats]

_PROBES = np.array([0.001, 0.03, 0.21, 0.5, 0.77, 0.96, 0.999])
_LAST_BIT = 40  # at a survival of 2^-40, 1 - F still has four digits
_MEND = "Give the function `lower.tail` and `log.p` arguments, or supply its `density`."


class RFunctionError(Exception):
    """An R function failed. R keeps the condition, and raises it once Python has returned."""


@dataclass(frozen=True)
class _RFunction:
    call_r: CallR
    index: int
    has_tail: bool
    has_log: bool

    def __call__(self, points: Any, lower: bool = True, log: bool = False) -> Floats:
        if np.size(points) == 0:
            return np.empty(np.shape(points))
        data = bytearray(np.asarray(points, dtype=np.float64).tobytes())
        reply = self.call_r(self.index, data, lower, log)
        if isinstance(reply, str):
            raise KeyboardInterrupt if reply == "interrupt" else RFunctionError
        values = np.frombuffer(reply, dtype=np.float64).reshape(np.shape(points))
        return np.where(np.isnan(values), np.nan, values)


@dataclass(frozen=True)
class _RDistribution:
    """R's p, q and d functions, with stand-ins for those that are missing."""

    label: str
    p: _RFunction
    q: _RFunction | None
    d: _RFunction | None
    lower: float
    upper: float
    last_bit: int = _LAST_BIT

    @property
    def loses_tail(self) -> bool:
        return self.upper == math.inf and not self.p.has_tail and self.d is None

    def probability(self, x: Any, lower: bool = True, log: bool = False) -> Floats:
        """The nearest thing that R's function offers, turned into what was asked for."""
        if not lower and not self.p.has_tail:
            values = 1 - self.probability(x)
        elif log and self.p.has_log:
            return self._checked(x, self.p(x, lower, True), -np.inf, 0)
        else:
            values = self._checked(x, self.p(x, lower), 0, 1)
        with np.errstate(divide="ignore"):
            return np.log(values) if log else values

    def _checked(self, x: Any, values: Floats, least: float, most: float) -> Floats:
        wrong = ~((values >= least - 1e-12) & (values <= most + 1e-12))
        # A formula such as x^2 / (1 + x^2) overflows long after it has reached its limit.
        wrong &= ~(np.isnan(values) & ~((np.abs(x) > 1e-30) & (np.abs(x) < 1e30)))
        if wrong.any():
            raise InputError(
                f"{self.label} is not a distribution function: it gives "
                f"{shown_number(values[wrong][0])} at {np.asarray(x)[wrong][0]:g}."
            )
        return np.clip(values, least, most)

    @cached_property
    def tail(self) -> SmoothTail:
        try:
            return SmoothTail(
                lambda levels: self._inverse(levels, lower=False), self.quartiles[1], self.last_bit
            )
        except InputError:
            raise
        except ValueError:  # the knots do not rise
            raise InputError(f"{self.label} does not rise continuously to 1. {_MEND}") from None

    def log_sf(self, x: Floats) -> Floats:
        if not self.loses_tail:
            return self.probability(x, lower=False, log=True)
        return _piecewise(
            x,
            x > self.tail.start,
            lambda near: self.probability(near, lower=False, log=True),
            lambda far: -self.tail.hazard(far),
        )

    def quantile(self, levels: Floats, lower: bool) -> Floats:
        q = self.q
        if q is not None and (lower or q.has_tail):
            return q(levels, lower)
        if lower:
            return self._inverse(levels, lower)

        def bisected(some: Floats) -> Floats:
            return self._inverse(some, lower)

        return _piecewise(
            levels,
            levels < (self.tail.first_survival if self.loses_tail else 1e-5),
            bisected if q is None else lambda near: q(1 - near),
            (lambda far: self.tail.quantile(-np.log(far))) if self.loses_tail else bisected,
        )

    def _inverse(self, levels: Floats, lower: bool) -> Floats:
        def reached(x: Floats) -> Any:
            values = self.probability(x, lower)
            passed = values >= levels if lower else values <= levels
            return np.where(np.isnan(values), x > 1, passed)

        return first_reaching(reached, self.lower, self.upper, levels.shape)

    def log_pdf(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.d is not None:
                return self.d(x, log=True) if self.d.has_log else np.log(self.d(x))
            if self.loses_tail:
                far = x > self.tail.start
                return _piecewise(x, far, self.differenced_log_pdf, self.tail.log_pdf)
            return self.differenced_log_pdf(x)

    @cached_property
    def quartiles(self) -> Floats:
        return self.quantile(np.array([0.25, 0.5, 0.75]), lower=True)

    def differenced_log_pdf(self, x: Floats) -> Floats:
        """f = F (log F)' below the median, and -S (log S)' above it, where each has its digits."""
        first, median, third = self.quartiles
        room = np.minimum(x - self.lower, self.upper - x)
        room = np.minimum(room, np.abs(x - median) + third - first)
        low = x < median

        def log_tail(points: Floats) -> Floats:
            return _piecewise(points, low, self.log_sf, lambda y: self.probability(y, log=True))

        logs = log_tail(x)
        # The step that balances rounding against curvature grows as 1 - F loses its digits.
        noise = 1e-16 * (1 if self.p.has_tail else np.exp(-logs))
        step = room * np.minimum(np.cbrt(noise), 0.01)
        left, right = x - step, x + step
        slope = np.abs(log_tail(right) - log_tail(left)) / (right - left)
        return np.where(np.isfinite(slope), logs + np.log(slope), -np.inf)


def _piecewise(x: Floats, chosen: Any, elsewhere: _Function, there: _Function) -> Floats:
    values = np.empty(x.shape)
    values[~chosen], values[chosen] = elsewhere(x[~chosen]), there(x[chosen])
    return values


def _frozen(functions: _RDistribution) -> Any:
    # SciPy rebuilds a distribution when it freezes one, so the functions live in the class.
    class FromR(stats.rv_continuous):  # type: ignore[misc]
        def _cdf(self, x: Floats) -> Floats:
            values = functions.probability(x)
            return np.where(np.isnan(values), x > 1, values)

        def _logcdf(self, x: Floats) -> Floats:
            values = functions.probability(x, log=True)
            return np.where(np.isnan(values), np.where(x > 1, 0, -np.inf), values)

        def _sf(self, x: Floats) -> Floats:
            return np.exp(self._logsf(x))

        def _logsf(self, x: Floats) -> Floats:
            values = functions.log_sf(x)
            return np.where(np.isnan(values), np.where(x > 1, -np.inf, 0), values)

        def _pdf(self, x: Floats) -> Floats:
            return np.exp(functions.log_pdf(x))

        def _logpdf(self, x: Floats) -> Floats:
            return functions.log_pdf(x)

        def _ppf(self, q: Floats) -> Floats:
            return functions.quantile(q, lower=True)

        def _isf(self, q: Floats) -> Floats:
            return functions.quantile(q, lower=False)

    frozen = FromR(a=functions.lower, b=functions.upper, name="r_function")()
    frozen.wcrte_label = functions.label
    if functions.loses_tail:
        frozen.last_followed = functions.tail.end
        frozen.with_shorter_tail = lambda: _frozen(replace(functions, last_bit=_LAST_BIT - 3))
    return frozen


def r_distribution(call_r: CallR, label: str, p: Any, q: Any, d: Any, support: Any) -> Any:
    """`p`, and `q` and `d` unless they are None, are each [index, has lower.tail, has log]."""
    cdf = _RFunction(call_r, *p)
    quantile, density = (None if one is None else _RFunction(call_r, *one) for one in (q, d))
    if support is None and quantile is not None:
        support = quantile(np.array([0.0, 1.0]))
    if support is None or not support[0] < support[1]:
        support = find_support(cdf, label)
    functions = _RDistribution(label, cdf, quantile, density, float(support[0]), float(support[1]))
    _require_consistency(functions)
    return _frozen(functions)


def _require_consistency(functions: _RDistribution) -> None:
    x = functions.quantile(_PROBES, lower=True)
    found = functions.probability(x) if np.isfinite(x).all() else x
    if not np.allclose(found, _PROBES, rtol=0, atol=1e-6):
        cause = (
            "or its `quantile` function does not invert it" if functions.q else "rising from 0 to 1"
        )
        raise InputError(f"{functions.label} is not a continuous distribution function, {cause}.")
    if functions.p.has_tail and not np.allclose(
        functions.probability(x, lower=False), 1 - found, atol=1e-6
    ):
        raise InputError(f"{functions.label} has a `lower.tail` argument, but does not obey it.")
    if functions.p.has_log and not np.allclose(functions.p(x, log=True), np.log(found), atol=1e-6):
        raise InputError(f"{functions.label} has a `log.p` argument, but does not obey it.")
    if functions.d is not None:
        with np.errstate(all="ignore"):
            gaps = np.abs(functions.log_pdf(x) - functions.differenced_log_pdf(x))
        # The median passes over a probe that falls on a jump of the density.
        if not np.median(gaps) < 1e-3:
            raise InputError(f"The `density` of {functions.label} is not its derivative.")


def require_settled_tail(function: Any, distribution: Any, alpha: Any, **options: Any) -> float:
    """`function(distribution, alpha)`, unless it changes with where the power law takes over."""
    value: float = function(distribution, alpha, **options)
    if hasattr(distribution, "with_shorter_tail"):
        other = function(distribution.with_shorter_tail(), alpha, **options)
        if not math.isclose(value, other, rel_tol=1e-6):
            raise AccuracyError(
                f"At `alpha` = {alpha:g} the result depends on the far tail of "
                f"{distribution.wcrte_label}, where it rounds to 1. {_MEND}"
            )
    return value


def warn_of_lost_tail(distribution: Any, largest: float) -> None:
    if largest > getattr(distribution, "last_followed", math.inf):
        warn(
            f"`x` holds {largest:g}, where {distribution.wcrte_label} all but rounds to 1, so its "
            f"tail was extrapolated. {_MEND}",
            AccuracyWarning,
        )
