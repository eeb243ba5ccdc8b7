"""The core's results as R lists: the fields of `to_dict`, and the printed form as `text`.

Each carries what a new R process needs in order to ask further questions of it.
"""

from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._exact.law import rounded_up
from wcrte._fitting.fits import fingerprint, fit_label
from wcrte._fitting.models import family_named
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._gof.result import METHODS, computed_null, tested_sample
from wcrte._measures.definition import Measure
from wcrte._rbridge.encoding import classed, labelled
from wcrte._rbridge.r_samples import frame_of
from wcrte._samples.design import as_design
from wcrte._samples.sample import has_design

_KNOWN = "known_"
_SCALARS = str | int | float | None


def fields_of(result: Any, leaving: str = "") -> dict[str, Any]:
    """Tables, arrays and schemes are taken from the attributes, where they keep their types."""
    described = result.to_dict()
    return {
        name: value if isinstance(value, _SCALARS) and name != "scheme" else getattr(result, name)
        for name, value in described.items()
        if name not in leaving.split()
    }


def _printable(r_class: str, result: Any, fields: dict[str, Any]) -> dict[str, Any]:
    return classed(r_class, fields | {"text": repr(result).split("\n")})


def _named(values: dict[str, float]) -> "pd.Series[float]":
    return pd.Series(values, dtype=float)


def of_estimate(result: wcrte.Estimate[Any]) -> dict[str, Any]:
    fields = fields_of(result)
    fields |= {"range": np.stack(result.range, axis=-1), "measure": str(Measure.of(fields))}
    return _printable("wcrte_estimate", result, fields)


def of_null(law: wcrte.NullDistribution) -> dict[str, Any]:
    scheme = law.design if isinstance(law.design, wcrte.Scheme) else None
    fields = law.to_dict() | {"scheme": scheme, "measure": str(Measure.of(law.options))}
    return _printable("wcrte_null_distribution", law, fields)


def of_plan(plan: wcrte.Plan) -> dict[str, Any]:
    scheme = plan.design if isinstance(plan.design, wcrte.Scheme) else None
    return _printable("wcrte_plan", plan, plan.to_dict() | {"scheme": scheme})


def of_comparison(result: "wcrte.GroupComparison") -> dict[str, Any]:
    fields = fields_of(result)
    return _printable(
        "wcrte_group_comparison", result, fields | {"measure": str(Measure.of(fields))}
    )


class ResultsWithSamples:
    """Those that hold samples, which become data frames once. See `frame_of` for `longest`."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._frames: dict[int, tuple[wcrte.Sample, pd.DataFrame]] = {}

    def of_sample(self, sample: wcrte.Sample) -> pd.DataFrame:
        if id(sample) not in self._frames:
            self._frames[id(sample)] = sample, frame_of(sample, self._longest)
        return self._frames[id(sample)][1]

    def of_fit(self, fit: wcrte.Fit) -> dict[str, Any]:
        fields = fit.to_dict() | {"scheme": fit.scheme, "data": self.of_sample(fit.sample)}
        fields |= {key: _named(value) for key, value in fields.items() if isinstance(value, dict)}
        distribution = {"name": fit.family, "params": fit.params, "label": fit_label(fit)}
        distribution["fitted_to"] = fingerprint(fit.sample)
        fields["distribution"] = classed("wcrte_distribution", distribution)
        return _printable("wcrte_fit", fit, fields)

    def of_test(self, result: wcrte.TestResult) -> dict[str, Any]:
        """An htest. It keeps the tested sample only if its P-P band needs that."""
        fit, tested = result.fit, tested_sample(result)
        if result.error is not None:
            accuracy = f"estimated error {rounded_up(result.error):g}"
        else:
            accuracy = f"B = {result.n_resamples:,}, standard error {result.standard_error:.2g}"
        design_suffices = has_design(tested) and tested.resolution is None
        usual = {
            "statistic": _named({result.name: result.statistic}),
            "parameter": pd.Series({"n": result.n}),
            "p.value": result.pvalue,
            "estimate": None if fit is None else _named(fit.params),
            "alternative": result.alternative.replace("-", "."),
            "method": f"{result.title} ({METHODS[result.method]})",
        }
        parts = {name: self.of_test(part) for name, part in result.components.items()}
        own = {
            "computation": result.method,
            "accuracy": accuracy,
            "B": result.n_resamples,
            "description": result.description,
            "fit": None if fit is None else self.of_fit(fit),
            "components": parts,
            "shares": _named(result.shares),
            "probabilities": pd.DataFrame(result.probabilities.T, columns=["expected", "observed"]),
            "law": _law_of(result),
            "sample": None if fit is not None or design_suffices else self.of_sample(tested),
        }
        others = fields_of(result, " ".join([*usual, *own, "pvalue", "n_resamples", "title"]))
        return classed("wcrte_test", usual | others | own)

    def of_analysis(self, report: wcrte.Analysis) -> dict[str, Any]:
        sample, null_test = report.sample, report.null_test
        fits = {name: self.of_fit(fit) for name, fit in report.fits.items()}
        tests = {name: self.of_test(test) for name, test in report.tests.items()}
        fields = fields_of(report, "sample") | fields_of(sample, "notes")
        fields |= {
            "measure": str(Measure.of(report.options | {"alpha": report.alpha})),
            "data": self.of_sample(sample),
            "interval": None if report.interval is None else fields_of(report.interval),
            "fits": labelled(fits, "wcrte_results"),
            "tests": labelled(tests, "wcrte_results"),
            "null_test": None if null_test is None else self.of_test(null_test),
        }
        return _printable("wcrte_analysis", report, fields)

    def of_groups(self, report: wcrte.GroupAnalysis) -> dict[str, Any]:
        analyses = {label: self.of_analysis(one) for label, one in report.analyses.items()}
        fields = {"table": report.table, "analyses": labelled(analyses)}
        return _printable("wcrte_group_analysis", report, fields)


def _law_of(result: wcrte.TestResult) -> dict[str, Any]:
    if result.replicates is not None:
        return {"tail": result.alternative, "replicates": result.replicates}
    known = result.fit.known_params if result.fit else {}
    return result.options | {
        "tail": result.alternative,
        "design": result.scheme or result.r,
        "statistic": result.name,
        "method": result.method,
        "family": None if result.fit is None else result.fit.family,
        # R sends back only a flat list with its names.
        **{_KNOWN + name: value for name, value in known.items()},
    }


def law_from(law: dict[str, Any]) -> Computed | Simulated:
    """The null distribution that a test's `law` field describes, perhaps from another process."""
    if "replicates" in law:
        return Simulated(0.0, law["tail"], np.atleast_1d(law["replicates"]))
    options, design = law | {"alternative": law["tail"]}, as_design(law["design"])
    name = law.get("family")
    known = {key.removeprefix(_KNOWN): law[key] for key in law if key.startswith(_KNOWN)}
    family = family_named(name, known_params=known) if name else None
    return computed_null(law["statistic"], options, design, family, law["method"])
