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
    "lognormal(0.5)": lambda scale: stats.lognorm(0.5, scale=scale),
    "lognormal(1)": lambda scale: stats.lognorm(1, scale=scale),
}
INTENDED = (0.035, 0.07)
TRIALS = 1000


@dataclass(frozen=True)
class Case:
    """The first group has scale 1."""

    groups: list[tuple[str, LifeTest]]
    options: dict[str, Any] = field(default_factory=dict)

    def models(self) -> list[Any]:
        first, *others = (SHAPES[name] for name, _ in self.groups)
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
    rows, sizes = [], []
    for seed, case in enumerate(CASES):
        found = pvalues(case, TRIALS, seed)
        sizes.append(np.mean(found <= 0.05))
        groups = "<br>".join(f"{name}, {test}" for name, test in case.groups)
        options = ", ".join(f"`{name}` {value}" for name, value in case.options.items())
        rows.append([groups, options, f"{len(found):,}", f"{sizes[-1]:.3f}"])
    publish("estimation.md", "size", markdown_table(["Groups", "Options", "Tests", "Size"], rows))
    outside = [row for row, size in enumerate(sizes, 1) if not INTENDED[0] <= size <= INTENDED[1]]
    print(f"Rows outside {INTENDED[0]} to {INTENDED[1]}: {outside or 'none'}")
    return int(bool(outside))


if __name__ == "__main__":
    sys.exit(main())
