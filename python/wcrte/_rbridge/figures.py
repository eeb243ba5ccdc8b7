"""The numbers behind R's plots, which R draws itself."""

from typing import Any

import numpy as np
import pandas as pd

from wcrte._gof.band import probability_plot
from wcrte._gof.hypothesis import as_null
from wcrte._gof.pvalues import Computed
from wcrte._rbridge.results import law_from
from wcrte._samples.design import as_design
from wcrte._samples.intake import one_sample
from wcrte._samples.sample import Sample
from wcrte._utils import checks


def survival_curves(x: Any, distributions: dict[str, Any]) -> dict[str, Any]:
    """The data at their plotting positions, and a curve for each distribution."""
    times, design = one_sample(x)
    points = pd.DataFrame({"time": times, "survival": np.exp(-design.expected_hazards)})
    time = np.linspace(0, 1.05 * times[-1], 200)
    curves = {name: frozen.sf(time) for name, frozen in distributions.items()}
    return {"points": points, "curves": pd.DataFrame({"time": time} | curves)}


def probability_band(
    design: Any, family: str | None, x: Any, confidence_level: Any, rng: int
) -> pd.DataFrame:
    """A simultaneous band for F at the failures, allowing for the fit of `family` to `x`."""
    level = checks.probability(confidence_level, "confidence_level")
    if family is None:
        design = as_design(design)
        x = Sample(-np.expm1(-design.expected_hazards), design.scheme)
    return probability_plot(Sample(x), as_null(family or "uniform", "family"), level, rng).table


def null_density(law: dict[str, Any], significance: Any) -> dict[str, Any]:
    """The density over the bulk of a null distribution, and its critical values."""
    null, bulk = law_from(law), np.array([0.001, 0.999])
    critical = np.array(null.critical_values(checks.probability(significance, "significance")))
    ends = (
        null.law.ppf(bulk) if isinstance(null, Computed) else np.nanquantile(null.replicates, bulk)
    )
    ends = np.append(ends, critical[np.isfinite(critical)])
    if isinstance(null, Computed):
        edges = np.linspace(ends.min(), ends.max(), 301)
        masses = np.maximum(np.diff(null.law.cdf(edges)), 0)
    else:
        counts, edges = np.histogram(null.replicates, 40, (ends.min(), ends.max()))
        masses = counts / len(null.replicates)
    curve = pd.DataFrame({"x": (edges[1:] + edges[:-1]) / 2, "density": masses / np.diff(edges)})
    return {"curve": curve, "critical": critical}
