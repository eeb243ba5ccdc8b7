"""The size of `compare_groups`: `python -m validation.group_size`.

Each group's distribution is scaled until all have the same measure.
"""

import sys
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import optimize, stats

import wcrte
from validation.coverage import REPLICATES
from validation.life_tests import LifeTest
from validation.report import markdown_table, publish

SHAPES = {
    "uniform": stats.uniform,
    "exponential": stats.expon,
    "Weibull(2)": lambda scale: stats.weibull_min(2, scale=scale),
    "Weibull(10)": lambda scale: stats.weibull_min(10, scale=scale),
    "lognormal(0.5)": lambda scale: stats.lognorm(0.5, scale=scale),
    "lognormal(1)": lambda scale: stats.lognorm(1, scale=scale),
}
HIGHEST, HIGHEST_IN_INTERVALS = 0.07, 0.065
TRIALS = 1000


@dataclass(frozen=True)
class Case:
    """The first group has scale 1."""

    groups: list[tuple[str, LifeTest]]
    options: dict[str, Any] = field(default_factory=dict)

    def models(self) -> list[Any]:
        first, *others = (SHAPES[name] for name, _ in self.groups)
        if all(shape is first for shape in others):
            return [first(scale=1)] * len(self.groups)
        wanted = wcrte.measure(first(scale=1), **self.options)
        scales = [_matching_scale(shape, wanted, self.options) for shape in others]
        return [first(scale=1)] + [
            shape(scale=scale) for shape, scale in zip(others, scales, strict=True)
        ]


def _matching_scale(shape: Any, wanted: float, options: dict[str, Any]) -> float:
    """The least scale that gives this measure; up to a fixed time there are two."""

    def excess(scale: float) -> float:
        return wcrte.measure(shape(scale=scale), **options) - wanted

    high = next(scale for scale in np.geomspace(0.1, 10, 41) if excess(scale) > 0)
    return optimize.brentq(excess, 0.1, high)


_WHOLE, _QUARTER, _MORE = LifeTest(30), LifeTest(30, "random", 0.25), LifeTest(90, "random", 0.4)
_FEW = LifeTest(90, "random", 0.1)
CASES = [
    Case([("exponential", _WHOLE), ("exponential", _WHOLE)]),
    Case([("exponential", _WHOLE), ("Weibull(2)", _WHOLE)]),
    Case([("Weibull(2)", _WHOLE), ("lognormal(0.5)", LifeTest(90))], {"weight": 0}),
    Case([("uniform", _WHOLE), ("Weibull(2)", LifeTest(60)), ("exponential", _WHOLE)]),
    Case([("Weibull(2)", _WHOLE), ("lognormal(1)", _WHOLE)]),
    Case([("Weibull(2)", _QUARTER), ("exponential", _WHOLE)], {"until": 1.2}),
    Case([("Weibull(2)", _QUARTER), ("lognormal(1)", _MORE)], {"until": 1.2}),
    Case([("lognormal(1)", _QUARTER), ("exponential", _WHOLE)], {"until": 1.2, "weight": 0}),
    Case([("Weibull(2)", _QUARTER), ("Weibull(2)", _MORE)]),
    Case([("exponential", _QUARTER), ("exponential", _WHOLE)]),
    Case(
        [("Weibull(2)", _QUARTER), ("exponential", _WHOLE), ("lognormal(1)", _FEW)],
        {"until": 1.2, "alpha": 1},
    ),
]
# One population, recorded in two ways.
IN_INTERVALS = [
    Case([(name, one), (name, other)], options)
    for name, one, other, options in [
        ("Weibull(2)", LifeTest(500), LifeTest(500, "scheduled", 2), {"weight": 0}),
        ("Weibull(2)", LifeTest(200, "scheduled", 4), LifeTest(200, "scheduled", 20), {}),
        ("Weibull(10)", LifeTest(1000), LifeTest(40, "scheduled", 30), {"weight": 0}),
        ("exponential", LifeTest(1000), LifeTest(100, "scheduled", 40), {}),
        ("Weibull(2)", LifeTest(300, "rounded", 0.05), LifeTest(300, "rounded", 0.6), {}),
        ("Weibull(2)", LifeTest(100), LifeTest(100, "rounded", 0.03), {}),
        ("Weibull(2)", LifeTest(300), LifeTest(300, "unstated", 0.5), {}),
        ("Weibull(2)", LifeTest(1000), LifeTest(100, "inspected", 1), {}),
        ("Weibull(2)", LifeTest(1000), LifeTest(60, "inspected", 1), {"alpha": 1}),
        ("exponential", LifeTest(500), LifeTest(500, "inspected", 1), {"weight": 0}),
        ("Weibull(2)", LifeTest(100, "inspected", 1), LifeTest(300, "inspected", 3), {}),
    ]
]


def pvalues(case: Case, trials: int, seed: int) -> np.ndarray:
    """Of the trials that can be tested: those in which every group was followed up to `until`."""
    rng, found = np.random.default_rng(seed), []
    tests = [test for _, test in case.groups]
    columns = [t.samples(model, trials, rng) for t, model in zip(tests, case.models(), strict=True)]
    for samples in zip(*columns, strict=True):
        try:
            result = wcrte.compare_groups(
                dict(enumerate(samples)), n_resamples=REPLICATES, rng=rng, **case.options
            )
        except wcrte.InputError:
            continue
        found.append(result.pvalue)
    return np.array(found)


def main() -> int:
    rows, missed = [], []
    for seed, case in enumerate(CASES + IN_INTERVALS):
        found = pvalues(case, TRIALS, seed)
        size = np.mean(found <= 0.05)
        groups = "<br>".join(f"{name}, {test}" for name, test in case.groups)
        options = ", ".join(f"`{name}` {value}" for name, value in case.options.items())
        rows.append([groups, options, f"{len(found):,}", f"{size:.3f}"])
        missed += [len(rows)] * int(size > (HIGHEST if case in CASES else HIGHEST_IN_INTERVALS))
    publish("estimation.md", "size", markdown_table(["Groups", "Options", "Tests", "Size"], rows))
    print(f"Rows that reject too often: {missed or 'none'}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
