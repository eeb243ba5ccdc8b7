"""Lifetime distributions to test against, and the designs under which they are observed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, stats

import wcrte

_TIMES = np.geomspace(1e-14, 1e8, 40_000)


def _by_hazard(hazard: Callable[[np.ndarray], np.ndarray]) -> Any:
    """A distribution with this cumulative hazard, inverted by interpolation."""
    with np.errstate(all="ignore"):
        logs = np.log(hazard(_TIMES))
    known = np.isfinite(logs)

    def time_at(w: np.ndarray) -> np.ndarray:
        return np.exp(np.interp(np.log(w), logs[known], np.log(_TIMES[known])))

    class Tabulated(stats.rv_continuous):
        def _logsf(self, x: np.ndarray) -> np.ndarray:
            return -hazard(x)

        def _cdf(self, x: np.ndarray) -> np.ndarray:
            return -np.expm1(-hazard(x))

        def _pdf(self, x: np.ndarray) -> np.ndarray:
            return (hazard(x * (1 + 1e-6)) - hazard(x)) / (1e-6 * x) * np.exp(-hazard(x))

        def _ppf(self, q: np.ndarray) -> np.ndarray:
            return time_at(-np.log1p(-q))

        def _isf(self, q: np.ndarray) -> np.ndarray:
            return time_at(-np.log(q))

    return Tabulated(a=0, name="tabulated")()


def _lesser(first: Any, second: Any) -> Any:
    return _by_hazard(lambda x: -first.logsf(x) - second.logsf(x))


def _mixture(share: float, first: Any, second: Any) -> Any:
    def hazard(x: np.ndarray) -> np.ndarray:
        cdf = share * first.cdf(x) + (1 - share) * second.cdf(x)
        far = np.logaddexp(np.log(share) + first.logsf(x), np.log(1 - share) + second.logsf(x))
        return np.where(cdf < 0.5, -np.log1p(-np.minimum(cdf, 0.5)), -far)

    return _by_hazard(hazard)


def _tabulated(model: Any) -> Any:
    return _mixture(0.5, model, model)


def _weibull(shape: float, scale: float = 1) -> Any:
    return stats.weibull_min(shape, scale=scale)


def tuning_set() -> dict[str, Any]:
    """The shares of `auto` were chosen on these."""
    return {
        "lognormal(0.8)": stats.lognorm(0.8),
        "lognormal(1.5)": stats.lognorm(1.5),
        "Gompertz(0.1)": stats.gompertz(0.1),
        "log-logistic(3)": stats.fisk(3),
        "gamma(0.5)": _tabulated(stats.gamma(0.5)),
        "gamma(2)": _tabulated(stats.gamma(2)),
        "Weibull(1.4)": _weibull(1.4),
        "Weibull(0.7)": _weibull(0.7),
        "0.3 + Weibull(1.3)": stats.weibull_min(1.3, loc=0.3),
        "uniform": stats.uniform(),
        "half-normal": stats.halfnorm(),
        "Lomax(2)": stats.lomax(2),
        "bathtub": _lesser(_weibull(0.5, 5), _weibull(4)),
        "mild bathtub": _lesser(_weibull(0.7, 2), _weibull(3, 1.5)),
        "Weibull mixture": _mixture(0.3, _weibull(3, 0.3), _weibull(3, 1.5)),
        "late mixture": _mixture(0.6, _weibull(2.5, 1), _weibull(4, 3.5)),
        "exponential mixture": _mixture(0.5, _weibull(1, 0.15), _weibull(1)),
    }


def reporting_set() -> dict[str, Any]:
    """Power is reported on these; docs/choosing.md gives the one share that they affected."""
    return {
        "lognormal(1.1)": stats.lognorm(1.1),
        "Gompertz(0.4)": stats.gompertz(0.4),
        "log-logistic(1.5)": stats.fisk(1.5),
        "gamma(0.35)": _tabulated(stats.gamma(0.35)),
        "Weibull(1.7)": _weibull(1.7),
        "inverse Gaussian(0.8)": _tabulated(stats.invgauss(0.8)),
        "Birnbaum-Saunders(1)": stats.fatiguelife(1),
        "Frechet(2.5)": stats.invweibull(2.5),
        "beta(0.7, 1.5)": _tabulated(stats.beta(0.7, 1.5)),
        "Chen bathtub": _by_hazard(lambda x: 0.1 * np.expm1(np.minimum(x**0.5, 600))),
        "additive bathtub": _lesser(_weibull(0.6, 8), _weibull(3, 1.2)),
        "weak subpopulation": _mixture(0.15, _weibull(1.5, 0.1), _weibull(2.5)),
        "lognormal mixture": _mixture(0.5, stats.lognorm(0.4), stats.lognorm(0.4, scale=4)),
    }


def uniform_censoring(truth: Any, share: float) -> Any:
    """Censoring times from 0 to the end at which that share of units is censored."""
    places = (np.arange(400) + 0.5) / 400
    end = optimize.brentq(lambda end: truth.sf(places * end).mean() - share, 1e-6, 1e6)
    return stats.uniform(0, end)


DESIGNS: dict[str, Callable[[int, Any], Any]] = {
    "complete": lambda n, truth: n,
    "type-II": lambda n, truth: wcrte.Scheme.type_ii(n, round(0.6 * n)),
    "even": lambda n, truth: wcrte.Scheme(f"1*{n // 2}"),
    "type-I": lambda n, truth: wcrte.Plan(n, limit=truth.ppf(0.6)),
    "random": lambda n, truth: wcrte.Plan(n, censoring_times=uniform_censoring(truth, 0.35)),
}
