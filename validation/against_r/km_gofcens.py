"""The Kaplan-Meier CvM and AD statistics against GofCens, after conversion to its definitions.

GofCens multiplies each integral by the number of distinct failure times, where we take n, and
integrates up to 1, where we stop at the largest time.
"""

import numpy as np
from scipy import stats

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.recordings import (
    REPLICATES,
    Case,
    km_tests,
    model_of,
    pvalue_row,
    rounding,
    rows_of,
    sample_of,
)
from validation.against_r.session import recorded

_FUNCTIONS = {"km_cvm": "CvMcens", "km_ad": "ADcens"}


def _columns(case: Case) -> tuple[np.ndarray, ...]:
    rows = rows_of(case)
    return np.array(rows["times"]), np.array(rows["status"]) == 1, np.array(rows["counts"])


def _ends_in_a_failure(case: Case) -> bool:
    times, failed, _ = _columns(case)
    return bool(failed[times == times[-1]].all())


def _integral(name: str, sample: wcrte.Sample, case: Case) -> float:
    return km_tests(sample, model_of(case))[name].statistic / sample.n


def _cvm_to_one(case: Case) -> float:
    """CvMcens holds the curve at its last level."""
    times, failed, counts = _columns(case)
    data = stats.CensoredData.right_censored(np.repeat(times, counts), np.repeat(~failed, counts))
    level, end = stats.ecdf(data).cdf.probabilities[-1], model_of(case).cdf(times[-1])
    return _integral("km_cvm", sample_of(case), case) + ((1 - level) ** 3 - (end - level) ** 3) / 3


def _ad_to_one(case: Case) -> float:
    """ADcens raises the curve to 1 at the last failure, as if all who were left had failed then."""
    times, failed, counts = _columns(case)
    last = times[failed][-1]
    closed = wcrte.Sample.from_status(times.clip(max=last), failed | (times >= last), counts=counts)
    return _integral("km_ad", closed, case)


def _row(
    subject: str, name: str, package: str, cases: list[Case], integrals: list[float]
) -> Comparison:
    function = _FUNCTIONS[name]
    differences = [
        integral * len(np.unique(sample_of(case).times)) - case["statistics"][function]
        for integral, case in zip(integrals, cases, strict=True)
    ]
    tolerance = max(map(rounding, cases))
    return compare(f"`{name}`, {subject}", function, package, differences, tolerance, live=False)


def statistic_rows() -> list[Comparison]:
    package, cases = recorded("gofcens_tests")
    whole = [case for case in cases if _ends_in_a_failure(case)]
    cut = [case for case in cases if not _ends_in_a_failure(case)]
    rows = []
    for name, to_one in (("km_cvm", _cvm_to_one), ("km_ad", _ad_to_one)):
        integrals = [_integral(name, sample_of(case), case) for case in whole]
        rows += [
            _row("rescaled, where the curve reaches 1", name, package, whole, integrals),
            _row("rescaled and carried on to 1", name, package, cut, list(map(to_one, cut))),
        ]
    return rows


def pvalue_rows() -> list[Comparison]:
    """Recorded only for complete data without ties, where the tests are the same."""
    package, cases = recorded("gofcens_tests")
    pairs = []
    for case in cases:
        if "pvalues" in case:
            ours = km_tests(sample_of(case), case["family"], REPLICATES)
            pairs += [
                (ours[name].pvalue, case["pvalues"][function], case["BS"])
                for name, function in _FUNCTIONS.items()
            ]
    return [pvalue_row("The two p-values, on complete data", "CvMcens, ADcens", package, pairs)]


def comparisons() -> list[Comparison]:
    return [*statistic_rows(), *pvalue_rows()]
