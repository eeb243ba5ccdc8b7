"""The censored generator and `censor`, in distribution."""

import math
from functools import cache

import numpy as np
from scipy import stats

import wcrte
from validation.against_r.comparison import RISK, Comparison, compare
from validation.against_r.session import Floats, call, version

_SCHEMES = ("5,0*8,5", "0,0,3,0,3,0,0,5", "1*4", "7,0,0", "0,0,9", "1,0")
_TYPE_II = ((2, 1), (3, 3), (5, 3), (20, 10), (60, 4))
_REPLICATES = 40_000
_SHAPE = 1.5
_SCALE = "distance between distribution functions"


@cache
def _run_in_r(function: str, scheme: wcrte.Scheme, units: float | tuple[float, ...]) -> Floats:
    return call(function, _REPLICATES, scheme.removals, units, scheme.n)


def _distances(ours: Floats, theirs: Floats) -> list[float]:
    """For each failure time and each gap between two, which shows their dependence."""
    features = (np.hstack([times, np.diff(times)]).T for times in (ours, theirs))
    return [
        stats.ks_2samp(one, other, method="asymp").statistic
        for one, other in zip(*features, strict=True)
    ]


def _row(subject: str, reference: str, distances: list[float], samples: int) -> Comparison:
    """Kolmogorov's tail bound for one or two `samples`, shared among the cases."""
    tolerance = math.sqrt(samples * math.log(2 * len(distances) / RISK) / (2 * _REPLICATES))
    return compare(subject, reference, version("base"), distances, tolerance, _SCALE)


def _draw(method: str, scheme: wcrte.Scheme, model: object) -> Floats:
    rng = np.random.default_rng(scheme.n)
    if method == "sample":
        return scheme.sample(model, _REPLICATES, rng)
    return scheme.censor(model.rvs((_REPLICATES, scheme.n), random_state=rng), rng)


def comparisons_of(method: str) -> list[Comparison]:
    weibull, uniform = wcrte.distribution("weibull", shape=_SHAPE), wcrte.distribution("uniform")
    literal, marginal = [], []
    for scheme in map(wcrte.Scheme, _SCHEMES):
        theirs = _run_in_r("weibull_life_tests", scheme, _SHAPE)
        literal += _distances(_draw(method, scheme, weibull), theirs)
    for n, r in _TYPE_II:
        for i, times in enumerate(_draw(method, wcrte.Scheme.type_ii(n, r), uniform).T, start=1):
            marginal.append(stats.kstest(call("pbeta", times, i, n - i + 1), "uniform").statistic)
    return [
        _row(f"`Scheme.{method}`, in distribution", "a literal life test", literal, samples=2),
        _row(f"`Scheme.{method}`, type-II marginals", "stats::pbeta", marginal, samples=1),
    ]


def _on_fixed_data() -> Comparison:
    """Here only the withdrawals are random. Rounding the times gives ties, and a zero."""
    times, distances = wcrte.datasets.insulating_fluid().times.round(), []
    for scheme in map(wcrte.Scheme, ("0,0,3,0,3,0,0,5", "15,0,0,0")):
        ours = scheme.censor(np.tile(times, (_REPLICATES, 1)), rng=1)
        distances += _distances(ours, _run_in_r("repeated_life_tests", scheme, tuple(times)))
    return _row("`Scheme.censor` of fixed, tied data", "a literal life test", distances, samples=2)


def comparisons() -> list[Comparison]:
    return [*comparisons_of("sample"), *comparisons_of("censor"), _on_fixed_data()]
