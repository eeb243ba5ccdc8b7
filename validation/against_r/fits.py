"""Censored fits against survival::survreg and fitdistrplus::fitdistcens."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.samples import SCHEMES
from validation.against_r.session import Floats, call, version

_SURVREG_FAMILIES = ("exponential", "rayleigh", "weibull", "lognormal", "loglogistic")
# R stops when the log-likelihood changes by this share, and may then be a few such steps short.
_STOPPING_RULE = 1e-13
_SIMPLEX_RULE = 1e-15  # a simplex stops on values alone, so it needs twice the digits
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


def _counted_samples() -> Iterator[wcrte.Sample]:
    """Type-I and random censoring, from light to 99%, with times merged into counts."""
    rng = np.random.default_rng(2)
    for shape in (0.7, 1, 3):
        for n, failing in ((40, 0.7), (600, 0.05), (4000, 0.01)):
            model = wcrte.distribution("weibull", shape=shape, scale=1000)
            x, limit = model.ppf(rng.random(n)), model.ppf(failing)
            for ends in (limit, limit * rng.integers(1, 11, n) / 5):
                yield wcrte.Sample.from_status(np.minimum(x, ends), x <= ends)


def _interval_samples() -> Iterator[wcrte.Sample]:
    """Rounded times with zeros among them, one inspection each, and overlapping intervals."""
    rng = np.random.default_rng(3)
    for shape in (0.8, 1.5, 3):
        x = 3 * rng.weibull(shape, 120)
        yield wcrte.Sample(np.round(x), resolution=1)
        yield wcrte.Sample.from_status(
            np.minimum(np.ceil(x), 4), x <= 4, resolution=1, rounding="up"
        )
        seen = rng.uniform(0.5, 6, 120)
        yield wcrte.Sample.from_intervals(
            np.where(x > seen, seen, 0), np.where(x > seen, np.inf, seen)
        )
        lower, upper = np.maximum(x - rng.random(120), 0), x + rng.random(120)
        lower[:20] = upper[:20] = x[:20]
        yield wcrte.Sample.from_intervals(lower, upper)


def _counted_rows(
    subject: str, samples: Iterable[wcrte.Sample], families: tuple[str, ...], tolerance: float
) -> list[Comparison]:
    by_survreg = families == _SURVREG_FAMILIES
    package, function = ("survival", "survreg") if by_survreg else ("fitdistrplus", "fitdistcens")
    source = f"{package}::{function}", version(package)
    logliks, params, errors = [], [], []
    for sample in samples:
        columns = sample.to_frame().to_numpy().T
        for family in families:
            ours = wcrte.fit(sample, family)
            rule = _STOPPING_RULE if by_survreg else _SIMPLEX_RULE
            loglik, *theirs = call(f"{function}_rows", *columns, family, rule)
            size = len(ours.params)
            logliks.append(ours.loglik - loglik)
            params.append(np.divide(list(ours.params.values()), theirs[:size]) - 1)
            if by_survreg:
                errors.append(np.divide(list(ours.standard_errors.values()), theirs[size:]) - 1)
    name = f"{', '.join(families).title()} fits of {subject}"
    rows = [
        compare(f"{name}: log-likelihood", *source, logliks, tolerance),
        compare("The same fits: parameters", *source, params, tolerance, "relative"),
    ]
    if errors:
        rows.append(compare("The same fits: standard errors", *source, errors, 1e-5, "relative"))
    return rows


def comparisons() -> list[Comparison]:
    return [
        *_rows(_SURVREG_FAMILIES, "survival::survreg", "survival"),
        *_rows(("gamma",), "fitdistrplus::fitdistcens", "fitdistrplus"),
        *_counted_rows("right-censored counts", _counted_samples(), _SURVREG_FAMILIES, 1e-6),
        *_counted_rows("intervals", _interval_samples(), _SURVREG_FAMILIES, 1e-5),
        *_counted_rows("intervals", _interval_samples(), ("gamma", "pareto"), 1e-5),
    ]
