"""Pakyari and Balakrishnan's statistics against bccp::goftype2."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.samples import SCHEMES, ties_expected
from validation.against_r.session import call, is_installed, recorded, version

NAMES = ["pb_ks", "pb_cvm", "pb_ad"]
_FAMILIES = {
    "uniform": {"min": 0, "max": 50},
    "exponential": {"rate": 0.02},
    "weibull": {"shape": 1.7, "scale": 40},
}

Case = dict[str, Any]


def _model(case: Case) -> Any:
    return wcrte.distribution(case["family"], **case["params"])


def _ours(case: Case) -> dict[str, wcrte.TestResult]:
    null = case["family"] if case["fitted"] else _model(case)
    with ties_expected():
        return wcrte.gof_test(
            case["times"], null, scheme=case["removals"], statistic=NAMES, n_resamples=1, rng=0
        )


def _rounding(case: Case) -> float:
    """A sum of r terms, times n. bccp takes logarithms of F and 1 - F, which lose digits near 0."""
    r, model = len(case["times"]), _model(case)
    magnified = 1 / model.cdf(case["times"][0]) + 1 / model.sf(case["times"][-1])
    return 16 * EPSILON * (r + sum(case["removals"])) * (r + magnified)


def _rows(package: str, cases: list[Case], live: bool) -> list[Comparison]:
    ours, tolerance = [_ours(case) for case in cases], max(map(_rounding, cases))
    return [
        compare(
            f"`{name}` statistic",
            "bccp::goftype2",
            package,
            [
                tests[name].statistic - case["statistics"][name]
                for tests, case in zip(ours, cases, strict=True)
            ],
            tolerance,
            live=live,
        )
        for name in NAMES
    ]


def _unscored_cases(repeats: int) -> Iterator[Case]:
    """The insulating fluid under its fitted exponential, and samples that fit well, or do not."""
    fluid = wcrte.datasets.insulating_fluid_censored()
    yield {
        "times": fluid.times,
        "removals": fluid.scheme.removals,
        "family": "exponential",
        "params": {"rate": fluid.r / (fluid.times @ np.add(fluid.scheme.removals, 1))},
        "fitted": True,
    }
    rng = np.random.default_rng(1)
    for scheme in map(wcrte.Scheme, (*SCHEMES, "0,0", "3,4")):
        for family, params in list(_FAMILIES.items()) * repeats:
            case = {"removals": scheme.removals, "family": family, "params": params}
            times = scheme.sample(_model(case), rng=rng) * rng.choice([1, 0.5])
            # Rounding leaves some of the times tied.
            yield case | {"times": np.ceil(times * 10) / 10, "fitted": False}


def _live_cases(repeats: int) -> Iterator[Case]:
    for case in _unscored_cases(repeats):
        arguments = (case[key] for key in ("times", "removals", "family", "params"))
        statistics = call("bccp_statistics", *arguments)
        yield case | {"statistics": dict(zip(NAMES, statistics, strict=True))}


def comparisons() -> list[Comparison]:
    rows = _rows(*recorded("bccp_goftype2"), live=False)
    if is_installed("bccp"):
        rows += _rows(version("bccp"), list(_live_cases(4)), live=True)
    return rows
