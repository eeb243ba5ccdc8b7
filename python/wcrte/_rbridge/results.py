"""The core's results as the fields of plain R lists.

Each carries what a new R process needs in order to ask further questions of it.
"""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._analysis.report import Analysis
from wcrte._estimation.result import Estimate
from wcrte._exact.law import rounded_up
from wcrte._fitting.fits import Fit, fit_label
from wcrte._gof.null_distribution import NullDistribution
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._gof.result import METHODS, TestResult
from wcrte._gof.statistic import Setting, Statistic
from wcrte._measures.definition import Measure
from wcrte._rbridge.values import classed
from wcrte._rbridge.wording import respell
from wcrte._samples.design import Design, as_design
from wcrte._samples.sample import Sample
from wcrte._utils.interval import Interval


def _fields(result: Any, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def of_sample(sample: Sample) -> pd.DataFrame:
    removals = {} if sample.scheme is None else {"removals": sample.scheme.removals}
    return pd.DataFrame({"time": sample.times, **removals})


def of_estimate(result: Estimate) -> dict[str, Any]:
    fields = _fields(
        result, "value standard_error alpha estimator window positions n r scheme upper_limit"
    )
    notes = [respell(note) for note in result.notes]
    return classed(
        "wcrte_estimate", fields | {"measure": str(Measure(result.alpha)), "notes": notes}
    )


def of_interval(interval: Interval) -> dict[str, Any]:
    return _fields(interval, "low high confidence_level method")


def of_fit(result: Fit, sample: Sample) -> dict[str, Any]:
    named = {
        "params": pd.Series(result.params),
        "standard_errors": pd.Series(result.standard_errors),
    }
    distribution = {"name": result.family, "params": result.params, "label": fit_label(result)}
    return classed(
        "wcrte_fit",
        {"family": result.family, **named}
        | _fields(result, "loglik aic n r scheme")
        | {"distribution": classed("wcrte_distribution", distribution), "data": of_sample(sample)},
    )


def of_null(law: NullDistribution) -> dict[str, Any]:
    spec = law._spec
    return classed(
        "wcrte_null_distribution",
        {"mean": law.mean(), "variance": law.var(), "sd": law.std()}
        | _fields(law, "method error")
        | _fields(spec.design, "n r scheme")
        | {
            "alpha": spec.measure.alpha,
            "window": spec.option("window"),
            "positions": spec.positions,
        }
        | {"estimator": spec.name, "measure": str(spec.measure)},
    )


def of_test(result: TestResult, sample: Sample, positions: str, method: str) -> dict[str, Any]:
    """An htest. `positions` and `method` are as asked for, so that they find the same law again."""
    null, fitted = result._null, result.fit
    tested = Design(result.r, result.scheme)
    if result.error is not None:
        accuracy = f"error below {rounded_up(result.error):g}"
    else:
        accuracy = f"B = {result.n_resamples:,}, standard error {result.standard_error:.2g}"
    law: dict[str, Any] = {"tail": null.tail}
    if isinstance(null, Simulated):
        law["replicates"] = null.replicates
    else:
        law |= {"design": tested.public, "statistic": result.name, "method": method}
        law |= _fields(result, "alpha estimator window") | {"positions": positions}
    fields = {
        "statistic": pd.Series({result.name: result.statistic}),
        "parameter": pd.Series({"n": result.n}),
        "p.value": result.pvalue,
        "estimate": None if fitted is None else pd.Series(fitted.params),
        "alternative": result.alternative.replace("-", "."),
        "method": f"{result.title} ({METHODS[result.method]})",
        "computation": result.method,
        "accuracy": accuracy,
        "B": result.n_resamples,
        **_fields(result, "name pvalue_is_bound error standard_error n_failed"),
        **_fields(result, "null_hypothesis alternative_hypothesis alpha estimator window"),
        **_fields(result, "n r scheme"),
        "fit": None if fitted is None else of_fit(fitted, sample),
        "components": {
            name: of_test(part, sample, positions, method)
            for name, part in result.components.items()
        },
        "notes": [respell(note) for note in result.notes],
        "probabilities": pd.DataFrame(result.probabilities.T, columns=["expected", "observed"]),
        "law": law,
    }
    return classed("wcrte_test", fields)


def law_from(law: dict[str, Any]) -> Computed | Simulated:
    """The null distribution that a test's `law` field describes, perhaps from another process."""
    if "replicates" in law:
        return Simulated(0.0, law["tail"], np.atleast_1d(law["replicates"]))
    design = as_design(law["design"])
    statistic = Statistic.of(law["statistic"], Setting(design), law | {"alternative": law["tail"]})
    return Computed(statistic.entry.law(statistic, law["method"]), law["tail"])


def of_analysis(result: Analysis) -> dict[str, Any]:
    sample = result.sample

    def test(found: TestResult) -> dict[str, Any]:
        return of_test(found, sample, "auto", "auto")

    return classed(
        "wcrte_analysis",
        _fields(result, "alpha significance estimates families verdict")
        | _fields(sample, "n r scheme")
        | {
            "measure": str(Measure(result.alpha)),
            "data": of_sample(sample),
            "interval": None if result.interval is None else of_interval(result.interval),
            "fits": {name: of_fit(found, sample) for name, found in result.fits.items()},
            "tests": {name: test(found) for name, found in result.tests.items()},
            "null_test": None if result.null_test is None else test(result.null_test),
            "notes": [respell(note) for note in result.notes],
        },
    )
