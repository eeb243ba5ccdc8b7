"""KS, CvM and AD against stats::ks.test and goftest."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.goftest_error import goftest_error
from validation.against_r.samples import SCHEMES, ties_expected, unit_samples
from validation.against_r.session import Floats, call, version

_TESTS = {
    "ks": ("KS", "stats::ks.test", "stats"),
    "cvm": ("CvM", "goftest::cvm.test", "goftest"),
    "ad": ("AD", "goftest::ad.test", "goftest"),
}
_SMALL_SIZES = (2, 3, 5, 10, 30)
_LARGE_SIZE = 150  # past the sizes at which our laws are exact
_WEIBULL = {"shape": 1.7, "scale": 40.0}


@dataclass(frozen=True)
class _Pair:
    ours: wcrte.TestResult
    statistic: float
    pvalue: float

    @property
    def statistic_difference(self) -> float:
        return (self.ours.statistic - self.statistic) / max(self.statistic, 1)

    @property
    def pvalue_difference(self) -> float:
        """A p-value that is an upper bound agrees with anything below it."""
        difference = self.pvalue - self.ours.pvalue
        return max(difference, 0) if self.ours.pvalue_is_bound else difference


def _pairs(name: str, n: int) -> Iterator[_Pair]:
    is_small = n in _SMALL_SIZES
    for u in unit_samples(n, 10) if is_small else ():
        with ties_expected():
            ours = wcrte.uniformity_test(u, statistic=name)
        yield _Pair(ours, *call("classical_test", name, u))
    null = wcrte.distribution("weibull", **_WEIBULL)
    for x in null.rvs((10, n), random_state=np.random.default_rng(n)):
        ours = wcrte.gof_test(x, null, statistic=name)
        yield _Pair(ours, *call("classical_test", name, x, "pweibull", _WEIBULL))


def _rounding(n: int) -> float:
    """A sum of n terms, of a few operations each."""
    return 16 * n * EPSILON


def comparisons_of(name: str, sizes: tuple[int, ...]) -> list[Comparison]:
    title, reference, package = _TESTS[name]
    source = reference, version(package)
    pairs = {n: list(_pairs(name, n)) for n in sizes}
    differences = [pair.statistic_difference for group in pairs.values() for pair in group]
    rows = [
        compare(
            f"{title} statistic", *source, differences, _rounding(max(sizes)), "relative above 1"
        )
    ]
    for n, group in pairs.items():
        theirs = _rounding(n) * n if name == "ks" else goftest_error(name, n)
        tolerance = theirs + max(pair.ours.error for pair in group)
        differences = [pair.pvalue_difference for pair in group]
        rows.append(compare(f"{title} p-value, n = {n}", *source, differences, tolerance))
    return rows


def comparisons() -> list[Comparison]:
    return [
        *(row for name in _TESTS for row in comparisons_of(name, (*_SMALL_SIZES, _LARGE_SIZE))),
        _far_tails(),
        censored_statistics(),
    ]


def statistic_of(x: Floats, null: object, name: str, scheme: object = None) -> float:
    """One replicate spares the null law, which is not wanted here."""
    options = {"method": "monte_carlo", "n_resamples": 1, "rng": 0}
    return wcrte.gof_test(x, null, statistic=name, scheme=scheme, **options).statistic


def _far_tails() -> Comparison:
    rng, null, differences = np.random.default_rng(1), wcrte.distribution("lognormal"), []
    for n in _SMALL_SIZES * 4:
        x = np.exp(np.append(rng.normal(size=n - 2), [-1, 1] * rng.uniform(10, 60, 2)))
        theirs = call("anderson_darling_from_logs", x, "plnorm", {}).item()
        differences.append(statistic_of(x, null, "ad") / theirs - 1)
    return compare(
        "AD statistic where F rounds to 0 or 1",
        "its definition on `log.p` values",
        version("base"),
        differences,
        _rounding(max(_SMALL_SIZES)),
        "relative",
    )


def censored_statistics() -> Comparison:
    uniform, differences = wcrte.distribution("uniform"), []
    schemes = [wcrte.Scheme(text) for text in SCHEMES]
    for scheme in schemes:
        for u in scheme.sample(uniform, 5, rng=1):
            complete = call("complete_equivalent", u, scheme.removals)
            for name in _TESTS:
                theirs = call("classical_test", name, complete)[0]
                differences.append(
                    (statistic_of(u, uniform, name, scheme) - theirs) / max(theirs, 1)
                )
    return compare(
        "KS, CvM and AD statistics under censoring",
        "the same tests, on the sample transformed in base R",
        version("goftest"),
        differences,
        _rounding(max(scheme.n for scheme in schemes)),
        "relative above 1",
    )
