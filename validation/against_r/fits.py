"""Censored fits against survival::survreg and fitdistrplus::fitdistcens."""

import math
from collections.abc import Iterator

import numpy as np

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.samples import SCHEMES
from validation.against_r.session import Floats, call, version

_SURVREG_FAMILIES = ("exponential", "rayleigh", "weibull", "lognormal", "loglogistic")
# R stops when the log-likelihood changes by this share, and may then be a few such steps short.
_STOPPING_RULE = 1e-13
_SHORTFALL = 10 * _STOPPING_RULE


def _samples() -> Iterator[tuple[Floats, wcrte.Scheme]]:
    fluid = wcrte.datasets.insulating_fluid_censored()
    yield fluid.times, fluid.scheme
    yield np.array([2.0, 3, 5]), wcrte.Scheme([0, 0, 197])
    yield np.array([1.0, 1, 2, 2, 2, 5]), wcrte.Scheme([1, 0, 2, 0, 0, 3])
    rng = np.random.default_rng(1)
    for scheme in map(wcrte.Scheme, (*SCHEMES, "1,1")):
        for shape in (0.5, 1, 3):
            for unit in (1e-6, 1, 1e6):
                model = wcrte.distribution("weibull", shape=shape, scale=unit)
                yield scheme.sample(model, rng=rng), scheme


def _rows(families: tuple[str, ...], reference: str, package: str) -> list[Comparison]:
    source = reference, version(package)
    logliks, params, errors, largest = [], [], [], 1.0
    for times, scheme in _samples():
        for family in families:
            ours = wcrte.fit(times, family, scheme=scheme)
            if family == "gamma":
                result = call("gamma_fit", times, scheme.removals, _STOPPING_RULE)
            else:
                result = call("survreg_fit", times, scheme.removals, family, _STOPPING_RULE)
            their_params, their_errors = result[1:].reshape(2, -1)
            our_errors = np.array(list(ours.standard_errors.values()))
            largest = max(largest, abs(result[0]))
            logliks.append(ours.loglik - result[0])
            params.append((list(ours.params.values()) - their_params) / our_errors)
            errors.append(our_errors / their_errors - 1)
    # A parameter that is off by d standard errors costs d^2 / 2 in log-likelihood.
    shortfall, name = _SHORTFALL * largest, ", ".join(families).title()
    distance = math.sqrt(2 * shortfall)
    rows = [
        compare(f"{name} fits: log-likelihood", *source, logliks, shortfall),
        compare("The same fits: parameters", *source, params, distance, "standard errors"),
    ]
    # fitdistcens differences its likelihood in fixed steps, too coarse to serve as a reference.
    if package == "survival":
        rows.append(
            compare("The same fits: standard errors", *source, errors, distance, "relative")
        )
    return rows


def comparisons() -> list[Comparison]:
    return [
        *_rows(_SURVREG_FAMILIES, "survival::survreg", "survival"),
        *_rows(("gamma",), "fitdistrplus::fitdistcens", "fitdistrplus"),
    ]
