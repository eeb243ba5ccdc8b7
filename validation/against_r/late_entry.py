"""Late entry, against `survfit` on counting-process data and a likelihood written out in R."""

import math
import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.session import Floats, call, version
from wcrte._samples.curves import survival_curve

_STOPPING_RULE = 1e-15
_SHORTFALL = 1e-12  # a share of the log-likelihood, since a simplex stops some steps short


def _rows() -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """Times, status, counts and entry. Tenths make entries tie with failures and withdrawals."""
    rng = np.random.default_rng(1)
    for first, most, follow_up in [(0, 1, 2), (0.3, 1, 99), (0.3, 1000, 2)]:
        entry = np.round(np.maximum(rng.uniform(-0.3, 1.2, 120), first), 1)
        life = np.round(rng.weibull(1.5, 120) * 1.5, 1)
        stop = np.round(entry + rng.uniform(0.1, follow_up, 120), 1)
        columns = np.minimum(life, stop), life <= stop, rng.integers(1, most + 1, 120), entry
        yield tuple(column[life > entry] for column in columns)


def _curves() -> Iterator[Floats]:
    for times, status, counts, entry in _rows():
        curve = survival_curve(wcrte.Sample.from_status(times, status, counts=counts, entry=entry))
        theirs = call("survfit_steps", times, status, counts, 0, entry)
        yield np.array([curve.at_risk, curve.survival]) - theirs


def _estimates() -> Iterator[Floats]:
    members = list(product((0.7, 1, 2), (0, 1), ("residual", "past")))
    for (times, status, counts, entry), (alpha, weight, kind) in product(_rows(), members):
        sample = wcrte.Sample.from_status(times, status, counts=counts, entry=entry)
        for age, until in [(None, None), (0.7, 2.05)]:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", wcrte.AccuracyWarning)
                ours = wcrte.estimate(sample, alpha, weight=weight, kind=kind, age=age, until=until)
            span = age or entry.min(), until or times[status].max()
            theirs = call("survfit_sum", times, status, counts, alpha, weight, kind, *span, entry)
            yield np.array([ours.value, ours.standard_error]) / theirs - 1


def _fit_rows() -> list[Comparison]:
    logliks, params, largest = [], [], 1.0
    families = ("weibull", "lognormal", "gamma")
    for (times, status, counts, entry), family, width in product(_rows(), families, (0, 0.4)):
        lower = np.where(status, np.maximum(times - width, entry), times)
        upper = np.where(status, times, np.inf)
        sample = wcrte.Sample.from_intervals(lower, upper, counts=counts, entry=entry)
        ours = wcrte.fit(sample, family)
        theirs = call("entry_fit", lower, upper, counts, entry, family, _STOPPING_RULE)
        largest = max(largest, abs(theirs[0]))
        logliks.append(ours.loglik - theirs[0])
        errors = list(ours.standard_errors.values())
        params.append((list(ours.params.values()) - theirs[1:]) / errors)
    # A parameter that is off by d standard errors costs d^2 / 2 in log-likelihood.
    source, shortfall = ("`optim`", version("base")), _SHORTFALL * largest
    distance = math.sqrt(2 * shortfall)
    return [
        compare("Weibull, Lognormal, Gamma fits: log-likelihood", *source, logliks, shortfall),
        compare("The same fits: parameters", *source, params, distance, "standard errors"),
    ]


def curve_row() -> Comparison:
    return compare(
        "Numbers at risk and the curve", "`survfit`", version("survival"), _curves(), 1e-12
    )


def comparisons() -> list[Comparison]:
    source = "sums over `survfit`", version("survival")
    estimates = compare("Estimates and standard errors", *source, _estimates(), 1e-10, "relative")
    return [curve_row(), estimates, *_fit_rows()]
