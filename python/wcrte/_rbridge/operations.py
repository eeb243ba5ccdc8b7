"""What R may ask for. Each operation calls the public interface and reshapes its result."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._distributions import catalogue
from wcrte._distributions.continuous import Continuous
from wcrte._measures.definition import Measure
from wcrte._planning import grid
from wcrte._rbridge import figures, results
from wcrte._rbridge.r_distribution import require_settled_tail, warn_of_lost_tail
from wcrte._samples.intake import one_sample
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

OPERATIONS: dict[str, Callable[..., Any]] = {
    "null_density": figures.null_density,
    "probability_band": figures.probability_band,
    "survival_curves": figures.survival_curves,
}


def _operation(function: Callable[..., Any]) -> Callable[..., Any]:
    OPERATIONS[function.__name__] = function
    return function


@_operation
def is_catalogued(name: str) -> bool:
    return catalogue.is_catalogued(name)


@_operation
def label(distribution: Any) -> str:
    return Continuous(distribution).label


@_operation
def scheme(removals: Any) -> wcrte.Scheme:
    return wcrte.Scheme(removals)


@_operation
def classical_scheme(n: Any, r: Any, kind: Any) -> wcrte.Scheme:
    makers = {"II": wcrte.Scheme.type_ii, "III": wcrte.Scheme.type_iii}
    return makers[checks.choice(kind, "type", makers)](n, r)


@_operation
def scheme_table(scheme: wcrte.Scheme) -> pd.DataFrame:
    columns = {"failure": np.arange(1, scheme.r + 1), "at_risk": scheme.at_risk}
    return pd.DataFrame(columns).assign(
        removals=np.array(scheme.removals), expected_uniform=scheme.expected_uniforms()
    )


@_operation
def simulate(size: Any, scheme: Any, distribution: Any, rng: int) -> Floats:
    count = checks.whole(size, "size", minimum=0)
    return wcrte.Scheme(scheme).sample(distribution, None if count == 1 else count, rng)


@_operation
def from_uniforms(w: Any, scheme: Any, distribution: Any) -> Floats:
    return wcrte.Scheme(scheme).from_uniforms(w, distribution)


@_operation
def censor(x: Any, scheme: Any, rng: int) -> Floats:
    return wcrte.Scheme(scheme).censor(x, rng)


def _sample(x: Any, scheme: Any, nan_policy: str) -> wcrte.Sample:
    times, design = one_sample(x, scheme, nan_policy)
    return wcrte.Sample(times, design.scheme)


@_operation
def sample(x: Any, scheme: Any, nan_policy: str) -> pd.DataFrame:
    return results.of_sample(_sample(x, scheme, nan_policy))


@_operation
def read_sample(**arguments: Any) -> pd.DataFrame:
    return results.of_sample(wcrte.read_sample(**arguments))


@_operation
def functional(name: str, distribution: Any, alpha: Any, **options: Any) -> Floats:
    """`measure`, `lower_bound` or `asymptotic_variance`, at each order."""
    function = getattr(wcrte, name)
    return np.array(
        [
            require_settled_tail(function, distribution, order, **options)
            for order in checks.listed(alpha, "alpha")
        ]
    )


@_operation
def weights(**arguments: Any) -> Floats:
    return wcrte.weights(**arguments)


def _estimate(margin: Any, x: Any, **options: Any) -> wcrte.Estimate:
    if checks.real(margin, "margin") not in (1, 2):
        raise InputError(f"`margin` must be 1 for rows or 2 for columns, not {margin}.")
    if getattr(x, "ndim", 1) > 2:
        raise InputError(f"`x` must be a vector or a matrix, but has shape {x.shape}.")
    if isinstance(x, pd.DataFrame) and list(x.columns) == ["time"]:
        x = x["time"]  # R's form of a complete Sample
    return wcrte.estimate(x, axis=0 if margin == 2 else -1, **options)


@_operation
def estimate(**arguments: Any) -> dict[str, Any]:
    return results.of_estimate(_estimate(**arguments))


@_operation
def estimate_interval(
    confidence_level: Any, method: Any, rng: int, n_resamples: Any, family: Any, **arguments: Any
) -> dict[str, Any]:
    return results.of_interval(
        _estimate(**arguments).confidence_interval(
            confidence_level, method, rng, n_resamples=n_resamples, family=family
        )
    )


@_operation
def null_distribution(**arguments: Any) -> dict[str, Any]:
    return results.of_null(wcrte.null_distribution(**arguments))


@_operation
def null_probability(x: Any, lower_tail: bool, **arguments: Any) -> Any:
    law = wcrte.null_distribution(**arguments)
    return law.cdf(x) if lower_tail else law.sf(x)


@_operation
def null_quantile(q: Any, lower_tail: bool, **arguments: Any) -> Any:
    # A level outside [0, 1] goes on unchanged, for the refusal to quote it.
    levels = q if lower_tail else np.where((q < 0) | (q > 1), q, 1 - q)
    return wcrte.null_distribution(**arguments).ppf(levels)


@_operation
def test(x: Any, scheme: Any, nan_policy: str, **options: Any) -> dict[str, Any]:
    """`gof_test` if there is a `distribution`, and otherwise `uniformity_test`."""
    data = _sample(x, scheme, nan_policy)
    if "distribution" in options:
        found = wcrte.gof_test(data, **options)
        warn_of_lost_tail(options["distribution"], data.times[-1])
    else:
        found = wcrte.uniformity_test(data, **options)
    asked = data, options["positions"], options["method"]
    if isinstance(found, dict):
        return {name: results.of_test(result, *asked) for name, result in found.items()}
    return results.of_test(found, *asked)


@_operation
def critical_values(law: dict[str, Any], significance: Any) -> Floats:
    level = checks.probability(significance, "significance")
    return np.array(results.law_from(law).critical_values(level))


@_operation
def fit(x: Any, family: Any, scheme: Any, nan_policy: str) -> dict[str, Any]:
    data = _sample(x, scheme, nan_policy)
    return results.of_fit(wcrte.fit(data, family), data)


@_operation
def fit_interval(x: Any, family: str, alpha: Any, confidence_level: Any) -> dict[str, Any]:
    interval = wcrte.fit(x, family).measure_interval(alpha, confidence_level=confidence_level)
    return results.of_interval(interval) | {"measure": str(Measure(alpha))}


@_operation
def study(name: str, **arguments: Any) -> pd.DataFrame:
    """`power`, `sample_size` or `search_schemes`."""
    table: pd.DataFrame = getattr(wcrte, name)(**arguments)
    if "alternative" in table:
        table["alternative"] = table["alternative"].str.replace("-", ".")
    return table


@_operation
def compare_estimators(distribution: Any, alpha: Any, **arguments: Any) -> pd.DataFrame:
    for model in grid.labelled(distribution, "distribution").values():
        if hasattr(model.frozen, "with_shorter_tail"):
            for order in checks.listed(alpha, "alpha"):
                require_settled_tail(wcrte.measure, model.frozen, order)
    return wcrte.compare_estimators(distribution=distribution, alpha=alpha, **arguments)


@_operation
def analyze(**arguments: Any) -> dict[str, Any]:
    return results.of_analysis(wcrte.analyze(**arguments))
