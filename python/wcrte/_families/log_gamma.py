"""The law of t = log(G / shape) for a gamma variable G, accurate far into both tails."""

from typing import Any

import numpy as np
from scipy import special

from wcrte._utils.arrays import Floats

_SERIES_FROM = 60  # the first term left out of Stirling's series, 1 / (1680 a^7), is then 2e-16
_UNDERFLOW = 690.0  # exp(-690) is 2e-300, near the least double that has all its digits


def log_constant(shape: Any) -> Any:
    """a log a - a - log Gamma(a), by Stirling's series where the terms would cancel."""
    series = np.log(shape / (2 * np.pi)) / 2 - (1 - (1 - 2 / (7 * shape**2)) / (30 * shape**2)) / (
        12 * shape
    )
    direct = shape * np.log(shape) - shape - special.gammaln(shape)
    return np.where(shape > _SERIES_FROM, series, direct)


def constant_slopes(shape: Floats) -> tuple[Floats, Floats]:
    """The first two derivatives of `log_constant`."""
    v = 1 / shape
    large = shape > _SERIES_FROM
    first = v / 2 + v**2 / 12 - v**4 / 120 + v**6 / 252
    second = -(v**2) / 2 - v**3 / 6 + v**5 / 30
    return (
        np.where(large, first, np.log(shape) - special.digamma(shape)),
        np.where(large, second, v - special.zeta(2, shape)),
    )


def log_density_of(t: Floats, shape: Any) -> Floats:
    return np.asarray(shape * (t - np.expm1(t)) + log_constant(shape))


def hazard_of(t: Floats, shape: Any) -> Floats:
    """-log P(T > t)."""
    with np.errstate(all="ignore"):
        t, shape, x = np.broadcast_arrays(t, shape, shape * np.exp(t))
        cdf = np.asarray(special.gammainc(shape, x))
        # x is about to underflow, though F, near x^a, need not be small.
        if np.any(tiny := x < 1e-260):
            cdf[tiny] = np.exp(_log_far_cdf(t[tiny], shape[tiny]))
        hazard = np.asarray(-np.log1p(-cdf))
        # 1 - F would lose more than three digits.
        if np.any(upper := (cdf > 0.999) & ~tiny):
            hazard[upper] = -np.log(special.gammaincc(shape[upper], x[upper]))
            if np.any(far := (hazard > _UNDERFLOW) & (x < np.inf)):
                a, beyond = shape[far], x[far] - shape[far] + 1
                # Three terms of Legendre's continued fraction for the upper tail.
                fraction = beyond + (a - 1) / (beyond + 2 + 2 * (a - 2) / (beyond + 4))
                hazard[far] = np.log(fraction) - log_density_of(t[far], a)
    return hazard


def mirrored_hazard_of(t: Floats, shape: Any) -> Floats:
    """-log P(T < t)."""
    with np.errstate(all="ignore"):
        t, shape = np.broadcast_arrays(t, shape)
        w = hazard_of(t, shape)
        hazard = np.where(w < 1, -np.log(-np.expm1(-w)), -np.log1p(-np.exp(-w)))
        if np.any(far := hazard > _UNDERFLOW):
            hazard[far] = -_log_far_cdf(t[far], shape[far])
    return hazard


def _log_far_cdf(t: Floats, shape: Floats) -> Floats:
    x = shape * np.exp(t)
    # Three terms of the continued fraction for the lower tail.
    fraction = shape - shape * x / (shape + 1 + x / (shape + 2 - (shape + 1) * x / (shape + 3)))
    return np.asarray(log_density_of(t, shape) - np.log(fraction))


def quantile_of(w: Floats, shape: Any, mirrored: Any = False) -> Floats:
    """The inverse of either hazard. It is NaN where the tail's probability underflows."""
    with np.errstate(all="ignore"):
        w, shape, mirrored = np.broadcast_arrays(w, shape, mirrored)
        log_cdf = np.where(mirrored, -w, np.log(-np.expm1(-w)))
        log_x = np.asarray((log_cdf + special.gammaln(shape + 1)) / shape)
        # F is x^a / Gamma(a + 1) to within a share x, so below exp(-40) that inverts it exactly.
        # Otherwise the last 1% is inverted through the survival function, which has the digits.
        upper, lower = log_cdf > -0.01, (log_cdf <= -0.01) & (log_x > -40)
        log_x[lower] = np.log(special.gammaincinv(shape[lower], np.exp(log_cdf[lower])))
        survival = np.where(mirrored, -np.expm1(-w), np.exp(-w))
        upper &= log_x > -40
        log_x[upper] = np.log(special.gammainccinv(shape[upper], survival[upper]))
        log_x[(w > _UNDERFLOW) & (w < np.inf) & (upper | lower)] = np.nan
        return np.asarray(log_x - np.log(shape))
