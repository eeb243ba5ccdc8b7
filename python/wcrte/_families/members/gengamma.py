"""The generalised gamma family, in Prentice's form, as R's flexsurv has it.

With u = (log time - mu) / sigma, exp(Q u) / Q^2 is a gamma variable of shape 1 / Q^2. It holds the
Weibull (Q = 1), the gamma (Q = sigma) and the lognormal (Q = 0). `theta` is (mu, log sigma, Q).
"""

import math
from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families import log_gamma
from wcrte._families.batch import Batch
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._families.members.lognormal import Lognormal
from wcrte._families.members.weibull import Weibull
from wcrte._families.quantiles import completed
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

_NEARLY_NORMAL = 0.01  # below this |Q|, Temme's expansion beats the incomplete gamma function
# At a large |Q| the density has an edge, sigma / |Q| wide in log time. A climb that has sharpened
# it so far is on its way to a limit. A wide edge is a fit to data of which only a share can fail.
_LARGE_Q, _SHARP = 20.0, 0.002


class _ScipyForm(stats.rv_continuous):  # type: ignore[misc]
    """SciPy's own gengamma has no member for Q = 0, and its scale overflows near there."""

    def _argcheck(self, sigma: Floats, q: Floats) -> Any:
        return (sigma > 0) & np.isfinite(q)

    def _logpdf(self, x: Floats, sigma: Floats, q: Floats) -> Floats:
        with np.errstate(all="ignore"):
            logs = GeneralizedGamma().log_density(np.log(x), (0, np.log(sigma), q)) - np.log(x)
        return np.where(np.isnan(logs), -np.inf, logs)

    def _pdf(self, x: Floats, sigma: Floats, q: Floats) -> Floats:
        return np.exp(self._logpdf(x, sigma, q))

    def _logsf(self, x: Floats, sigma: Floats, q: Floats) -> Floats:
        return -GeneralizedGamma().hazard(np.log(x), (0, np.log(sigma), q))

    def _sf(self, x: Floats, sigma: Floats, q: Floats) -> Floats:
        return np.exp(self._logsf(x, sigma, q))

    def _cdf(self, x: Floats, sigma: Floats, q: Floats) -> Floats:
        return -np.expm1(self._logsf(x, sigma, q))

    def _ppf(self, p: Floats, sigma: Floats, q: Floats) -> Floats:
        return self._time_at(-np.log1p(-p), sigma, q)

    def _isf(self, p: Floats, sigma: Floats, q: Floats) -> Floats:
        return self._time_at(-np.log(p), sigma, q)

    def _time_at(self, w: Floats, sigma: Floats, q: Floats) -> Floats:
        family = GeneralizedGamma()
        return family.times_at(family.quantile(w, (0, np.log(sigma), q)), 1)

    def _munp(self, order: int, sigma: Floats, q: Floats) -> Floats:
        with np.errstate(all="ignore"):
            tilt, shape = order * sigma * q, np.maximum(np.abs(q), 1e-30) ** -2
            logs = (order * sigma) ** 2 * np.where(
                np.abs(tilt) < 1e-5,
                1 / 2 - tilt / 6,
                ((1 + tilt) * np.log1p(tilt) - tilt) / tilt**2,
            )
            logs += log_gamma.log_constant(shape) - log_gamma.log_constant(shape * (1 + tilt))
        return np.where(tilt > -1, np.exp(logs), np.inf)


_SCIPY_FORM = _ScipyForm(a=0, name="prentice_gengamma", shapes="sigma, Q")


def _stacy_params(mu: Floats, sigma: Floats, Q: Floats) -> dict[str, Floats]:
    """Stacy's form, which SciPy has. Its parameters go to their limits near the lognormal."""
    q = np.where(np.abs(Q) < _NEARLY_NORMAL, np.copysign(1e-200, Q), Q)
    with np.errstate(over="ignore"):
        return {"a": q**-2.0, "c": Q / sigma, "scale": np.exp(mu + 2 * sigma * np.log(abs(q)) / q)}


@FAMILIES.add
class GeneralizedGamma(Family):
    name = "gengamma"
    rank = 8
    by_default = False
    aliases = ("generalized gamma", "generalised gamma")
    signed = ("mu", "Q")
    shifts = has_distant_peaks = True
    far_shape = 500  # its limits are neared as 1 / Q^2
    without_maximum = (
        "It is level or keeps rising as Q grows in size, towards a distribution that stops dead at "
        "an end of the data. Three parameters often need more failures, or lighter censoring."
    )
    scipy_twins = (
        ScipyTwin(stats.gengamma, {"loc": 0}, _stacy_params),
        ScipyTwin(
            _SCIPY_FORM,
            {"loc": 0},
            lambda mu, sigma, Q: {"sigma": sigma, "Q": Q, "scale": np.exp(mu)},
        ),
    )

    def distribution(self, mu: float = 0, sigma: float = 1, Q: float = 1) -> Any:
        if abs(mu) > 700:
            raise InputError(f"`mu` is {mu:g}, so the times are beyond floating point.")
        return _SCIPY_FORM(sigma, Q, scale=math.exp(mu))

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"mu": theta[0] + np.log(unit), "sigma": np.exp(theta[1]), "Q": theta[2]}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            u, q = np.broadcast_arrays((z - theta[0]) * np.exp(-theta[1]), theta[2])
            hazard = np.asarray(np.maximum(u, 0))
            near, finite = np.abs(q) < _NEARLY_NORMAL, np.isfinite(u)
            for chosen, function in (
                (finite & near, _nearly_normal_hazard),
                (finite & ~near & (q > 0), lambda u, q: log_gamma.hazard_of(q * u, q**-2)),
                (finite & ~near & (q < 0), lambda u, q: log_gamma.mirrored_hazard_of(q * u, q**-2)),
            ):
                if chosen.any():
                    hazard[chosen] = function(u[chosen], q[chosen])
        return hazard

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        u, size = (z - theta[0]) * np.exp(-theta[1]), np.maximum(np.abs(theta[2]), 1e-30)
        constant = log_gamma.log_constant(size**-2) + np.log(size) - theta[1]
        return np.asarray(constant - _deviance(u, theta[2]) / 2)

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            q = np.where(np.abs(theta[2]) < _NEARLY_NORMAL, np.nan, theta[2])
            u = log_gamma.quantile_of(w, q**-2.0, q < 0) / q
            return completed(theta[0] + np.exp(theta[1]) * u, self, w, theta)

    def is_in_reach(self, theta: Theta) -> Any:
        return np.abs(theta[2]) < np.maximum(_LARGE_Q, np.exp(theta[1]) / _SHARP)

    def start(self, batch: Batch) -> Floats:
        starts = [
            (mu, -log_slope, np.full(len(batch), q))
            for (mu, log_slope), q in (
                (Lognormal().solve(batch), 0.02),
                (Weibull().solve(batch), 1),
            )
        ]
        return np.stack(starts, axis=1)


def _deviance(u: Floats, q: Any) -> Floats:
    """2 (exp(Q u) - 1 - Q u) / Q^2, which is u^2 at Q = 0."""
    t = q * u
    deviance = np.asarray(2 * (np.expm1(t) - t) / q**2)
    if np.any(small := np.abs(t) < 0.01):
        series = np.polyval([1 / 2520, 1 / 360, 1 / 60, 1 / 12, 1 / 3, 1], t[small])
        deviance[small] = np.broadcast_to(u, t.shape)[small] ** 2 * series
    return deviance


def _nearly_normal_hazard(u: Floats, q: Floats) -> Floats:
    """Two terms of Temme's uniform expansion of the incomplete gamma function."""
    score = np.sign(u) * np.sqrt(_deviance(u, q))
    eta, excess = q * score, np.expm1(q * u)
    terms = np.where(
        np.abs(eta) < 0.1,
        np.polyval([-139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3], eta)
        + q**2 * np.polyval([1 / 378, -1 / 288, -1 / 540], eta),
        1 / excess - 1 / eta + q**2 * (eta**-3 - excess**-3 - excess**-2 - 1 / (12 * excess)),
    )
    normal_rate = math.sqrt(2 / math.pi) / special.erfcx(score / math.sqrt(2))
    correction = np.log1p(np.fmax(q * terms * normal_rate, 1e-16 - 1))
    return np.asarray(-special.log_ndtr(-score) - correction)
