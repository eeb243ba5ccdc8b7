"""Entropy, fits and goodness-of-fit tests for lifetimes, however censored, counted or rounded.

The measure is from Chakraborty & Nanda, "On estimation of weighted cumulative residual Tsallis
entropy for complete and censored samples". The names in `__all__` are the public interface.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from wcrte._stored import old_modules as _old_modules
from wcrte._utils.errors import (
    AccuracyError,
    AccuracyWarning,
    BoundaryWarning,
    ConvergenceWarning,
    DataWarning,
    FitError,
    InputError,
    LimitError,
    OrderWarning,
    TiesWarning,
    WcrteError,
    WcrteWarning,
)

__version__ = "0.2.0"

_old_modules.install()

__all__ = [
    "AccuracyError",
    "AccuracyWarning",
    "Analysis",
    "BoundaryWarning",
    "ConvergenceWarning",
    "DataWarning",
    "Estimate",
    "Fit",
    "FitError",
    "GroupAnalysis",
    "GroupComparison",
    "InputError",
    "Interval",
    "LimitError",
    "NullDistribution",
    "OrderWarning",
    "Plan",
    "Sample",
    "Scheme",
    "TestResult",
    "TiesWarning",
    "WcrteError",
    "WcrteWarning",
    "analyze",
    "asymptotic_variance",
    "compare_estimators",
    "compare_groups",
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
    "read_groups",
    "read_sample",
    "sample_size",
    "search_schemes",
    "uniformity_test",
    "weights",
]

# Loaded on first use, so that `wcrte --help` does not wait for SciPy and pandas.
_HOMES = {
    "Analysis": "_analysis.report",
    "GroupAnalysis": "_analysis.report",
    "Estimate": "_estimation.estimates",
    "Fit": "_fitting.fits",
    "GroupComparison": "_estimation.group_comparison",
    "Interval": "_utils.interval",
    "NullDistribution": "_gof.null_distribution",
    "Plan": "_censoring.plan",
    "Sample": "_samples.sample",
    "Scheme": "_samples.scheme",
    "TestResult": "_gof.result",
    "analyze": "_analysis.analysis",
    "asymptotic_variance": "_measures.variance",
    "compare_estimators": "_planning.comparison",
    "compare_groups": "_estimation.group_comparison",
    "distribution": "_distributions.named",
    "estimate": "_estimation.estimates",
    "fit": "_fitting.fits",
    "gof_test": "_gof.goodness",
    "lower_bound": "_measures.measure",
    "measure": "_measures.measure",
    "null_distribution": "_gof.null_distribution",
    "power": "_planning.power",
    "read_groups": "_reading",
    "read_sample": "_reading",
    "sample_size": "_planning.sample_size",
    "search_schemes": "_planning.search",
    "uniformity_test": "_gof.goodness",
    "weights": "_measures.estimator",
}


def _restore(kind: object, version: int, state: dict[str, object]) -> object:
    """Every pickle names this function, so it can never move."""
    return _import_module("wcrte._stored.pickles").restore(kind, version, state)


if _TYPE_CHECKING:
    import wcrte.datasets as datasets
    import wcrte.plots as plots
    from wcrte._analysis.analysis import analyze
    from wcrte._analysis.report import Analysis, GroupAnalysis
    from wcrte._censoring.plan import Plan
    from wcrte._distributions.named import distribution
    from wcrte._estimation.estimates import Estimate, estimate
    from wcrte._estimation.group_comparison import GroupComparison, compare_groups
    from wcrte._fitting.fits import Fit, fit
    from wcrte._gof.goodness import gof_test, uniformity_test
    from wcrte._gof.null_distribution import NullDistribution, null_distribution
    from wcrte._gof.result import TestResult
    from wcrte._measures.estimator import weights
    from wcrte._measures.measure import lower_bound, measure
    from wcrte._measures.variance import asymptotic_variance
    from wcrte._planning.comparison import compare_estimators
    from wcrte._planning.power import power
    from wcrte._planning.sample_size import sample_size
    from wcrte._planning.search import search_schemes
    from wcrte._reading import read_groups, read_sample
    from wcrte._samples.sample import Sample
    from wcrte._samples.scheme import Scheme
    from wcrte._utils.interval import Interval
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
