"""Every estimator as one weight vector.

T = sum of c_i Y_i over the squared order statistics Y_i. The code holds the tail sums
d_i = c_i + ... + c_r instead, which weight the spacings: T = sum of d_i (Y_i - Y_{i-1}), Y_0 = 0.
Spacings keep the digits of data such as 1e9 + noise.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from wcrte._measures.kernel import kernel, slope
from wcrte._samples.design import Design, as_design
from wcrte._utils import checks
from wcrte._utils.arrays import CACHED_CELLS, Floats, blocks, tail_sums
from wcrte._utils.errors import InputError

WINDOWED = ("vasicek", "ebrahimi", "modified")
POSITIONS = ("auto", "i/n", "i/(n+1)")
_LARGEST_CACHED = 20_000


@dataclass(frozen=True)
class Estimator:
    """An estimator with all its options settled, for one design."""

    design: Design
    alpha: float
    name: str = "empirical"
    window: int | None = None
    positions: str = "i/n"

    @property
    def spacing_weights(self) -> Floats:
        if self.design.r > _LARGEST_CACHED:
            return ESTIMATORS[self.name](self)
        return _cached_spacing_weights(self)

    def __call__(self, times: Floats) -> Floats:
        """The estimate for each sorted sample along the last axis."""
        weights = self.spacing_weights
        total: Floats = weights[0] * times[..., 0] ** 2
        for part in blocks(self.design.r - 1):
            later = slice(part.start + 1, part.stop + 1)
            total = total + np.einsum(
                "...i,i->...", square_spacings(times[..., part.start : later.stop]), weights[later]
            )
        return total

    def __str__(self) -> str:
        option = f", window {self.window}" if self.window else ""
        option = f", positions {self.positions}" if self.name == "lstat" else option
        return f"{self.name} estimator{option}"


def square_spacings(times: Floats) -> Floats:
    """Y_{i+1} - Y_i, without forming the squares."""
    spacings = times[..., 1:] - times[..., :-1]
    spacings *= times[..., 1:] + times[..., :-1]
    return spacings


def order_weights(spacing_weights: Floats) -> Floats:
    """The c_i, from their tail sums."""
    return 0.0 - np.diff(spacing_weights, append=0, axis=-1)


def measure_name(alpha: float) -> str:
    return "WCRE (alpha = 1)" if alpha == 1 else f"WCRTE (alpha = {alpha:g})"


def _empirical(spec: Estimator) -> Floats:
    """The plug-in estimator, and the paper's P under a scheme."""
    weights = np.zeros(spec.design.r)
    for part in blocks(spec.design.r - 1, cells=CACHED_CELLS // 2):
        weights[1:][part] = kernel(spec.design.position_hazards(part), spec.alpha) / 2
    return weights


def _windowed(power: int) -> Callable[[Estimator], Floats]:
    """Spacings over a window, divided by (C_i / 2)^power with Ebrahimi's C_i."""

    def weights(spec: Estimator) -> Floats:
        r, m = spec.design.r, spec.window or 1
        terms = _empirical(spec)
        terms[1 : m + 1] /= ((1 + np.arange(m) / m) / 2) ** power
        terms[r - m + 1 :] /= ((1 + np.arange(m - 1, 0, -1) / m) / 2) ** power
        # Y_{j+1} - Y_j lies in the windows of failures j - m + 1 to j + m.
        running = np.cumsum(terms, out=terms)
        sums = np.concatenate([running[m:], np.full(m, running[-1])])
        sums[m:] -= running[:-m]
        sums[0] = 0
        sums /= 2 * m
        return sums

    return weights


def _lstat(spec: Estimator) -> Floats:
    """k'(1 - position) against the Kaplan-Meier masses, which are 1/n without removals."""
    design, alpha = spec.design, spec.alpha
    if spec.positions == "i/n":
        slopes = slope(design.position_hazards(slice(0, design.r - 1)), alpha)
        slopes = np.append(slopes, 1 / (alpha - 1))
    else:
        slopes = slope(design.expected_hazards, alpha)
    if not design.censored:
        return tail_sums(slopes) / (2 * design.n)
    hazards = np.cumsum(np.append(0, -np.log1p(-1 / design.at_risk[:-1])))
    masses = np.exp(-hazards) / design.at_risk
    # Stopping at the last failure leaves a boundary term, unless no unit survives it.
    boundary = 0.0
    if design.at_risk[-1] > 1:
        boundary = kernel(hazards[-1:] - np.log1p(-1 / design.at_risk[-1]), alpha)[0]
    return (tail_sums(slopes * masses) + boundary) / 2


def _unbiased(spec: Estimator) -> Floats:
    """U-statistics of E X^2 and of E min(X_1, ..., X_alpha)^2."""
    at_risk = spec.design.at_risk
    all_later = np.cumprod(np.append(1, np.maximum(1 - spec.alpha / at_risk[:-1], 0)))
    return np.asarray((at_risk / spec.design.n - all_later) / (2 * (spec.alpha - 1)))


ESTIMATORS: dict[str, Callable[[Estimator], Floats]] = {
    "empirical": _empirical,
    "vasicek": _windowed(0),
    "ebrahimi": _windowed(1),
    "modified": _windowed(2),
    "lstat": _lstat,
    "unbiased": _unbiased,
}


@lru_cache(maxsize=256)
def _cached_spacing_weights(spec: Estimator) -> Floats:
    values = ESTIMATORS[spec.name](spec)
    values.flags.writeable = False
    return values


def largest_window(r: int) -> int:
    return (r - 1) // 2


def check_window(window: Any, r: int, default: float, name: str = "window") -> int:
    if largest_window(r) < 1:
        raise InputError(f"A window needs at least 3 failures, and there are {r}.")
    if window is None:
        return min(max(1, round(default)), largest_window(r))
    size = checks.real(window, name)
    if not size.is_integer() or not 1 <= size <= largest_window(r):
        raise InputError(
            f"`{name}` must be a whole number from 1 to {largest_window(r)}, below half of the "
            f"{r} failures, not {checks.shown(window)}."
        )
    return int(size)


def has_unbiased(design: Design, alpha: float) -> bool:
    return alpha.is_integer() and 2 <= alpha <= design.n and not design.censored


def make_estimator(
    design: Design,
    alpha: Any,
    name: Any = "empirical",
    window: Any = None,
    positions: Any = "auto",
) -> Estimator:
    """Check the options and fill in their defaults."""
    order = checks.positive(alpha, "alpha")
    checks.choice(name, "estimator", ESTIMATORS)
    if name in WINDOWED:
        window = check_window(window, design.r, default=design.r ** (1 / 3))
    elif window is not None:
        raise InputError(
            f"`window` is {checks.shown(window)}, but the {name} estimator has none. "
            f"Leave it out, or set `estimator` to one of {', '.join(WINDOWED)}."
        )
    if name == "unbiased" and not has_unbiased(design, order):
        raise InputError(
            "The unbiased `estimator` needs a sample without removals and a whole `alpha` from "
            f"2 to n; here `alpha` is {order:g} and the design is {design}."
        )
    return Estimator(design, order, name, window, _positions(design, order, name, positions))


def _positions(design: Design, alpha: float, name: str, asked: Any) -> str:
    if checks.choice(asked, "positions", POSITIONS) == "auto":
        if design.scheme is not None:
            return "E(U)"
        return "i/(n+1)" if name == "lstat" and alpha < 2 else "i/n"
    if name != "lstat" or design.scheme is not None:
        raise InputError(
            f'`positions` is "{asked}", but only the lstat estimator without a `scheme` has a '
            "choice of positions. Leave it out."
        )
    if asked == "i/n" and alpha <= 1:
        raise InputError(
            f'With `positions="i/n"` the last weight is infinite at `alpha` = {alpha:g}; '
            'use `positions="i/(n+1)"`.'
        )
    return str(asked)


def weights(
    design: Any,
    alpha: float = 2,
    *,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
) -> Floats:
    """The read-only vector c for which the estimate is sum(c * sorted(x)**2).

    >>> weights(4).round(8).tolist()
    [-0.09375, -0.03125, 0.03125, 0.09375]
    """
    spec = make_estimator(as_design(design), alpha, estimator, window, positions)
    values = order_weights(spec.spacing_weights)
    values.flags.writeable = False
    return values
