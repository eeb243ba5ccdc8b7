"""The estimators against their sums, written out in base R, and against SciPy's L-moment."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import scipy
from scipy import stats

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.samples import SCHEMES, lifetimes
from validation.against_r.session import call, version

_ORDERS = (0.5, 1, 1.5, 2, 3, 10)
_SIZES = (2, 3, 5, 10, 51)
_MEMBERS = ((0, "residual"), (2.5, "residual"), (0, "past"), (1, "past"), (0.5, "past"))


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
    return [*_of_the_paper(), *_of_other_members(), _l_moment()]


def _of_the_paper() -> list[Comparison]:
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


def _member_sums(
    x: Any, member: tuple[float, float, str]
) -> Iterator[tuple[str, dict[str, Any], Any]]:
    """The subject, our options, and R's value."""
    n, scheme = len(x), wcrte.Scheme([3, *[0] * (len(x) - 2), 2])
    yield "`empirical`", {}, call("member_sum", x, *member, np.arange(1, n) / n)
    positions = call("expected_positions", scheme.removals)
    yield "Censored", {"scheme": scheme}, call("member_sum", x, *member, positions)
    options = {"estimator": "lstat", "positions": "i/(n+1)"}
    yield "`lstat`", options, call("member_lstat_sum", x, *member)
    if member[0] == 3:
        yield "`unbiased`", {"estimator": "unbiased"}, call("member_unbiased_sum", x, *member)


def _of_other_members() -> list[Comparison]:
    differences: dict[str, list[float]] = defaultdict(list)
    for x, alpha, (weight, kind) in product(map(np.sort, lifetimes(9, 1)), (0.5, 1, 3), _MEMBERS):
        for subject, options, theirs in _member_sums(x, (alpha, weight, kind)):
            ours = wcrte.estimate(x, alpha, weight=weight, kind=kind, **options).value
            differences[subject].append((ours - theirs) / x.max() ** (weight + 1))
    tolerance, scale = max(_SIZES) * EPSILON, "relative to the largest power"
    return [
        compare(
            f"{subject} estimator, other weights and kinds",
            "its sum, written out",
            version("base"),
            gaps,
            tolerance,
            scale,
        )
        for subject, gaps in differences.items()
    ]


def _l_moment() -> Comparison:
    """Without a weight and at order 2, either kind is the second L-moment."""
    gaps = []
    for n, kind in product(_SIZES, ("residual", "past")):
        for x in lifetimes(n, 1):
            ours = wcrte.estimate(x, weight=0, kind=kind, estimator="unbiased").value
            gaps.append((ours - stats.lmoment(x, 2)) / x.max())
    return compare(
        "`unbiased` estimator, weight 0, order 2",
        "scipy.stats.lmoment",
        f"SciPy {scipy.__version__}",
        gaps,
        max(_SIZES) * EPSILON,
        "relative to the largest value",
    )
