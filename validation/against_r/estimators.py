"""The estimators against the paper's sums, written out in base R."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.samples import SCHEMES, lifetimes
from validation.against_r.session import call, version

_ORDERS = (0.5, 1, 1.5, 2, 3, 10)
_SIZES = (2, 3, 5, 10, 51)


def _variants(n: int, alpha: float) -> Iterator[tuple[dict[str, Any], str, tuple[Any, ...]]]:
    """Our options, and the R function with its further arguments."""
    yield {"estimator": "empirical"}, "empirical_sum", ()
    for name, m in product(("vasicek", "ebrahimi", "modified"), sorted({1, 2, (n - 1) // 2})):
        if 1 <= m < n / 2:
            yield {"estimator": name, "window": m}, "windowed_sum", (name, m)
    yield {"estimator": "lstat", "positions": "i/(n+1)"}, "lstat_sum", (n + 1,)
    if alpha > 1:
        yield {"estimator": "lstat", "positions": "i/n"}, "lstat_sum", (n,)
    if alpha in range(2, n + 1) and n <= 10:
        yield {"estimator": "unbiased"}, "unbiased_sum", ()


def comparisons() -> list[Comparison]:
    differences: dict[str, list[float]] = defaultdict(list)
    for n, alpha in product(_SIZES, _ORDERS):
        for x, (options, function, more) in product(lifetimes(n, 1), _variants(n, alpha)):
            gap = wcrte.estimate(x, alpha, **options).value - call(function, x, alpha, *more)
            differences[f"`{options['estimator']}` estimator"].append(gap / x.max() ** 2)
    for scheme, alpha in product(map(wcrte.Scheme, SCHEMES), _ORDERS):
        for x in map(np.sort, lifetimes(scheme.r, 1)):
            theirs = call("censored_sum", x, alpha, scheme.removals)
            gap = wcrte.estimate(x, alpha, scheme=scheme).value - theirs
            differences["Censored estimator"].append(gap / x.max() ** 2)
    # R's sums round each square first, so their error is a share of the largest square.
    tolerance, scale = max(_SIZES) * EPSILON, "relative to the largest square"
    return [
        compare(subject, "its sum, written out", version("base"), gaps, tolerance, scale)
        for subject, gaps in differences.items()
    ]
