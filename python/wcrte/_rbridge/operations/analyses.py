"""Estimates, fits, tests and reports."""

from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._distributions.continuous import Continuous
from wcrte._measures.definition import Measure
from wcrte._rbridge import r_results
from wcrte._rbridge.encoding import labelled
from wcrte._rbridge.r_distribution import warn_of_lost_tail
from wcrte._rbridge.r_results import ResultsWithSamples, fields_of
from wcrte._rbridge.r_samples import length_of
from wcrte._reading.intake import as_sample
from wcrte._samples.sample import rows_of
from wcrte._samples.scheme import MAX_FAILURES
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError, holding_warnings
from wcrte._utils.messages import shown
from wcrte._utils.numeric import shape_text
from wcrte._utils.results import warn_if_outdated


def estimate_of(margin: Any, x: Any, **options: Any) -> wcrte.Estimate[Any]:
    if checks.real(margin, "margin") not in (1, 2):
        raise InputError(f"`margin` must be 1 for rows or 2 for columns, not {shown(margin)}.")
    if getattr(x, "ndim", 1) > 2:
        raise InputError(f"`x` must be a vector or a matrix, but has {shape_text(x.shape)}.")
    if isinstance(x, pd.DataFrame) and list(x.columns) == ["time"]:
        x = x["time"]  # R's form of a complete Sample
    return wcrte.estimate(x, axis=0 if margin == 2 else -1, **options)


def estimate(**arguments: Any) -> dict[str, Any]:
    return r_results.of_estimate(estimate_of(**arguments))


def estimate_interval(
    confidence_level: Any,
    method: Any,
    rng: int,
    n_resamples: Any,
    family: Any,
    stored: float,
    **arguments: Any,
) -> dict[str, Any]:
    with holding_warnings():  # they were given when the estimate was made
        found = estimate_of(**arguments)
    warn_if_outdated("estimate", stored, np.ravel(found.value)[0])
    options = {"n_resamples": n_resamples, "family": family}
    return fields_of(found.confidence_interval(confidence_level, method, rng, **options))


def compare_groups(**arguments: Any) -> dict[str, Any]:
    return r_results.of_comparison(wcrte.compare_groups(**arguments))


def test(x: Any, scheme: Any, nan_policy: str, **options: Any) -> dict[str, Any]:
    """`gof_test` if there is a `distribution`, and otherwise `uniformity_test`."""
    data, described = as_sample(x, scheme, nan_policy), ResultsWithSamples(length_of(x))
    null = options.get("distribution", "uniform")
    if "distribution" in options:
        found = wcrte.gof_test(data, **options)
        warn_of_lost_tail(null, rows_of(data).last)
    else:
        found = wcrte.uniformity_test(data, **options)
    if isinstance(found, dict):
        tests = {name: described.of_test(one) for name, one in found.items()}
        return labelled(tests, "wcrte_results")
    return described.of_test(found)


def critical_values(law: dict[str, Any], significance: Any) -> Floats:
    level = checks.probability(significance, "significance")
    return np.array(r_results.law_from(law).critical_values(level))


def fit(x: Any, **options: Any) -> dict[str, Any]:
    return ResultsWithSamples(length_of(x)).of_fit(wcrte.fit(x, **options))


def fit_covariance(fit: wcrte.Fit) -> dict[str, Any]:
    return {"values": fit.covariance.to_numpy(), "names": list(fit.covariance.index)}


def fit_parameter_intervals(fit: wcrte.Fit, confidence_level: Any) -> dict[str, Any]:
    return {name: fields_of(ends) for name, ends in fit.params_interval(confidence_level).items()}


def fit_measure_interval(fit: wcrte.Fit, **options: Any) -> dict[str, Any]:
    return fields_of(fit.measure_interval(**options)) | {"measure": str(Measure.of(options))}


def fit_prediction(fit: wcrte.Fit, name: str, at: Any, confidence_level: Any) -> dict[str, Any]:
    """`name` is "quantile" or "survival". Without a level there is no interval."""
    found = {"value": getattr(fit, name)(at)}
    if confidence_level is not None:
        found |= fields_of(getattr(fit, f"{name}_interval")(at, confidence_level))
    return found


def fit_lifetimes(
    distribution: Any, n: int, size: Any, rng: int, entry: Any = None, counts: Any = None
) -> Floats:
    """`counts` units are known to have outlived each `entry`."""
    count, model = checks.whole(size, "size", limit=MAX_FAILURES // n), Continuous(distribution)
    hazards = checks.generator(rng).standard_exponential((count, n))
    if entry is not None:
        ages = np.repeat(np.asarray(entry, dtype=float), np.asarray(counts, dtype=np.int64))
        hazards += np.where(ages > 0, model.hazard(ages), 0)
    return model.quantile(hazards).T


def analyze(x: Any, families: Any, **options: Any) -> dict[str, Any]:
    report, described = (
        wcrte.analyze(x, families=families, **options),
        ResultsWithSamples(length_of(x)),
    )
    if isinstance(report, wcrte.GroupAnalysis):
        return described.of_groups(report)
    return described.of_analysis(report)
