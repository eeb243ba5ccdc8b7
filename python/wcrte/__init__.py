"""Weighted cumulative residual Tsallis entropy for complete and progressively censored lifetimes.

The method is from Chakraborty & Nanda, "On estimation of weighted cumulative residual Tsallis
entropy for complete and censored samples". The names in `__all__` are the public interface.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from wcrte._ground.errors import (
    AccuracyError,
    AccuracyWarning,
    BoundaryWarning,
    ConvergenceWarning,
    FitError,
    InputError,
    LimitError,
    OrderWarning,
    TiesWarning,
    WcrteError,
    WcrteWarning,
)

__version__ = "0.1.0"

__all__ = [
    "AccuracyError",
    "AccuracyWarning",
    "Analysis",
    "BoundaryWarning",
    "ConvergenceWarning",
    "Estimate",
    "Fit",
    "FitError",
    "InputError",
    "Interval",
    "LimitError",
    "NullDistribution",
    "OrderWarning",
    "Sample",
    "Scheme",
    "TestResult",
    "TiesWarning",
    "WcrteError",
    "WcrteWarning",
    "analyze",
    "asymptotic_variance",
    "compare_estimators",
    "datasets",
    "distribution",
    "estimate",
    "fit",
    "gof_test",
    "lower_bound",
    "measure",
    "null_distribution",
    "plots",
    "power",
    "read_sample",
    "sample_size",
    "search_schemes",
    "uniformity_test",
    "weights",
]

# Loaded on first use, so that `wcrte --help` does not wait for SciPy and pandas.
_HOMES = {
    "Analysis": "_faces.analysis",
    "Estimate": "_inference.estimates",
    "Fit": "_inference.fits",
    "Interval": "_inference.interval",
    "NullDistribution": "_inference.null",
    "Sample": "_ground.sample",
    "Scheme": "_ground.scheme",
    "TestResult": "_inference.result",
    "analyze": "_faces.analysis",
    "asymptotic_variance": "_ground.measure",
    "compare_estimators": "_studies.comparison",
    "distribution": "_ground.catalogue",
    "estimate": "_inference.estimates",
    "fit": "_inference.fits",
    "gof_test": "_inference.goodness",
    "lower_bound": "_ground.measure",
    "measure": "_ground.measure",
    "null_distribution": "_inference.null",
    "power": "_studies.power",
    "read_sample": "_faces.reading",
    "sample_size": "_studies.sample_size",
    "search_schemes": "_studies.search",
    "uniformity_test": "_inference.goodness",
    "weights": "_ground.weights",
}

if _TYPE_CHECKING:
    import wcrte.datasets as datasets
    import wcrte.plots as plots
    from wcrte._faces.analysis import Analysis, analyze
    from wcrte._faces.reading import read_sample
    from wcrte._ground.catalogue import distribution
    from wcrte._ground.measure import asymptotic_variance, lower_bound, measure
    from wcrte._ground.sample import Sample
    from wcrte._ground.scheme import Scheme
    from wcrte._ground.weights import weights
    from wcrte._inference.estimates import Estimate, estimate
    from wcrte._inference.fits import Fit, fit
    from wcrte._inference.goodness import gof_test, uniformity_test
    from wcrte._inference.interval import Interval
    from wcrte._inference.null import NullDistribution, null_distribution
    from wcrte._inference.result import TestResult
    from wcrte._studies.comparison import compare_estimators
    from wcrte._studies.power import power
    from wcrte._studies.sample_size import sample_size
    from wcrte._studies.search import search_schemes
else:

    def __getattr__(name: str) -> object:
        if name in ("datasets", "plots"):
            return _import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
