"""The entropy statistic against vsgoftest and SciPy."""

import math
from collections.abc import Iterator

import numpy as np
import scipy
from scipy import stats

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.samples import ties_expected, unit_samples
from validation.against_r.session import Floats, call, is_installed, recorded, version

_SUBJECT, _REFERENCE = "Entropy statistic", "vsgoftest::entropy.estimate"
_RECORDED_ROUNDING = 5e-15  # 15 digits of values below 10


def _ours(x: Floats, window: int) -> float:
    """Lifetimes are tested as U(0, 2^k), which lowers their entropy by k log 2."""
    top = 2.0 ** max(math.floor(math.log2(x.max())) + 1, 0)
    null = wcrte.distribution("uniform", max=top)
    with ties_expected():
        test = wcrte.gof_test(x, null, statistic="entropy", window=window, n_resamples=1, rng=0)
    return test.statistic + math.log(top)


def _rounding(x: Floats, window: int) -> float:
    """Each value may move by a few roundings, which matters the more in a narrow spacing."""
    padded = np.pad(np.sort(x), window, mode="edge")
    upper, spacings = padded[2 * window :], padded[2 * window :] - padded[: -2 * window]
    return 8 * EPSILON * float(np.mean(upper / spacings + np.abs(np.log(spacings))))


def _cases() -> Iterator[tuple[Floats, int]]:
    for n in (3, 4, 5, 10, 31, 100):
        for x in unit_samples(n, 3):
            # vsgoftest refuses a window below the largest number of equal values.
            smallest, largest = np.unique(x, return_counts=True)[1].max(), (n - 1) // 2
            for window in sorted({smallest, round(n**0.5), largest}):
                if smallest <= window <= largest:
                    yield x, int(window)


def _row(
    reference: str, package: str, cases: list[tuple[Floats, int, float]], live: bool
) -> Comparison:
    tolerance = max(_rounding(x, window) for x, window, _ in cases)
    return compare(
        _SUBJECT,
        reference,
        package,
        [_ours(x, window) - theirs for x, window, theirs in cases],
        tolerance + (0 if live else _RECORDED_ROUNDING),
        live=live,
    )


def comparisons() -> list[Comparison]:
    package, records = recorded("vsgoftest_entropy")
    stored = [
        (np.array(record["x"]), window, value)
        for record in records
        for window, value in zip(record["windows"], record["entropy"], strict=True)
    ]
    rows = [_row(_REFERENCE, package, stored, live=False)]
    if is_installed("vsgoftest"):
        cases = [(x, m, call("vsgoftest_entropy", x, m).item()) for x, m in _cases()]
        rows.append(_row(_REFERENCE, version("vsgoftest"), cases, live=True))
    cases = [
        (x, m, stats.differential_entropy(x, window_length=m, method="vasicek"))
        for x, m in _cases()
    ]
    reference = "scipy.stats.differential_entropy"
    return [*rows, _row(reference, f"SciPy {scipy.__version__}", cases, live=True)]
