"""Our side of the cases that were recorded from surpyval and GofCens."""

import json
import math
from functools import cache
from typing import Any

from scipy import stats

import wcrte
from validation.against_r.comparison import EPSILON, RISK, Comparison, compare
from validation.against_r.samples import ties_expected
from validation.against_r.session import HERE

NAMES = ["km_ks", "km_cvm", "km_ad"]
REPLICATES = 9999

Case = dict[str, Any]


@cache
def _samples() -> dict[str, dict[str, list[float]]]:
    path = HERE / "recorded" / "right_censored_samples.json"
    return json.loads(path.read_text(encoding="utf-8"))


def rows_of(case: Case) -> dict[str, list[float]]:
    """The `times`, `status` and `counts`, in order of time."""
    return _samples()[case["sample"]]


def sample_of(case: Case) -> wcrte.Sample:
    return wcrte.Sample.from_status(**rows_of(case))


def model_of(case: Case) -> Any:
    """The distribution that the other package fitted."""
    return wcrte.distribution(case["family"], **case["params"])


def km_tests(sample: wcrte.Sample, null: Any, n_resamples: int = 1) -> dict[str, wcrte.TestResult]:
    with ties_expected():
        return wcrte.gof_test(sample, null, statistic=NAMES, n_resamples=n_resamples, rng=1)


def rounding(case: Case) -> float:
    """A sum over the failures, times n, with the logarithm of a rounded 1 - F in its last term."""
    sample = sample_of(case)
    return 16 * EPSILON * sample.n * (sample.r + 1 / model_of(case).sf(sample.times[-1]))


def pvalue_row(
    subject: str, reference: str, package: str, pairs: list[tuple[float, float, int]]
) -> Comparison:
    """Each pair is our p-value, theirs, and their number of replicates."""
    # On this scale the standard error of a proportion does not depend on its value.
    deviations = [
        2
        * (math.asin(math.sqrt(ours)) - math.asin(math.sqrt(theirs)))
        / math.sqrt(1 / REPLICATES + 1 / replicates)
        for ours, theirs, replicates in pairs
    ]
    limit = stats.norm.isf(RISK / (2 * len(pairs)))
    return compare(subject, reference, package, deviations, limit, "standard errors", live=False)
