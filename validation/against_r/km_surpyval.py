"""The Kaplan-Meier statistics, their fits and their p-values against surpyval's `diagnose`."""

import math

from validation.against_r.comparison import Comparison, compare
from validation.against_r.recordings import (
    NAMES,
    REPLICATES,
    km_tests,
    model_of,
    pvalue_row,
    rounding,
    sample_of,
)
from validation.against_r.session import recorded

_REFERENCE = "diagnose"
# surpyval's search stops when the gradient of the log-likelihood for each unit is below this.
_STOPPING_RULE = 1e-6
# Its AD integral keeps this far from 0 and 1, which moves it by as much at each end.
_CLIPPING = 1e-12


def statistic_rows() -> list[Comparison]:
    """Both sides at surpyval's estimates, so that its optimiser's error does not enter."""
    package, cases = recorded("surpyval_diagnose")
    ours = [km_tests(sample_of(case), model_of(case)) for case in cases]
    tolerance = max(map(rounding, cases))
    clipping = 2 * _CLIPPING * max(sample_of(case).n for case in cases)
    return [
        compare(
            f"`{name}` statistic",
            _REFERENCE,
            package,
            [
                tests[name].statistic - case["statistics"][name]
                for tests, case in zip(ours, cases, strict=True)
            ],
            tolerance + (clipping if name == "km_ad" else 0),
            live=False,
        )
        for name in NAMES
    ]


def fit_rows() -> list[Comparison]:
    package, cases = recorded("surpyval_diagnose")
    logliks, params, distance = [], [], 0.0
    for case in cases:
        sample = sample_of(case)
        ours = km_tests(sample, case["family"])["km_ad"].fit
        logliks.append(ours.loglik - case["loglik"])
        params.append(
            [
                (ours.params[name] - value) / ours.standard_errors[name]
                for name, value in case["params"].items()
            ]
        )
        # A gradient g leaves a parameter g / sqrt(information) standard errors away. The
        # information is of the order of r, and a tenth of that allows for correlated parameters.
        distance = max(distance, sample.n * _STOPPING_RULE / math.sqrt(sample.r / 10))
    source = "fit", package
    return [
        compare("The tests' fits: log-likelihood", *source, logliks, distance**2 / 2, live=False),
        compare(
            "The same fits: parameters", *source, params, distance, "standard errors", live=False
        ),
    ]


def pvalue_rows() -> list[Comparison]:
    """Recorded where most units failed, so that fixing the number of failures matters little."""
    package, cases = recorded("surpyval_diagnose")
    pairs = []
    for case in cases:
        if "pvalues" in case:
            ours = km_tests(sample_of(case), case["family"], REPLICATES)
            pairs += [(ours[name].pvalue, case["pvalues"][name], case["n_boot"]) for name in NAMES]
    return [pvalue_row("The three p-values, with refits", _REFERENCE, package, pairs)]


def comparisons() -> list[Comparison]:
    return [*statistic_rows(), *fit_rows(), *pvalue_rows()]
