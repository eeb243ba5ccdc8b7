"""Results as JSON objects. The keys are listed here, so that they change only on purpose."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from wcrte._cli.spelling import respell
from wcrte._fitting.fits import Fit
from wcrte._gof.result import TestResult
from wcrte._samples.sample import Sample
from wcrte._utils.interval import Interval

_TEST_KEYS = (
    *("name", "statistic", "pvalue", "pvalue_is_bound", "method", "error", "standard_error"),
    *("n_resamples", "n_failed", "alternative", "null_hypothesis", "alpha", "estimator"),
    *("window", "notes"),
)


def of_sample(sample: Sample, source: str) -> dict[str, Any]:
    scheme = None if sample.scheme is None else str(sample.scheme)
    return {"source": source, "n": sample.n, "r": sample.r, "scheme": scheme}


def of_interval(interval: Interval | None) -> dict[str, Any] | None:
    keys = ("low", "high", "confidence_level", "method")
    return None if interval is None else {key: getattr(interval, key) for key in keys}


def of_fit(fit: Fit) -> dict[str, Any]:
    return {key: getattr(fit, key) for key in ("family", "params", "loglik", "aic")}


def of_test(test: TestResult) -> dict[str, Any]:
    return {key: getattr(test, key) for key in _TEST_KEYS} | {
        "fit": None if test.fit is None else of_fit(test.fit),
        "components": [of_test(part) for part in test.components.values()],
    }


def with_flags(test: TestResult, args: Namespace) -> TestResult:
    """With flags in place of Python's arguments in its notes."""
    return replace(
        test,
        notes=tuple(respell(note, args) for note in test.notes),
        components={name: with_flags(part, args) for name, part in test.components.items()},
    )
