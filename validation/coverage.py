"""How often the 95% intervals cover: `python -m validation.coverage [TABLE ...]`."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import integrate, stats

import wcrte
from validation.life_tests import LifeTest
from validation.report import markdown_table, publish

TRUTHS = {
    "uniform": stats.uniform(),
    "Weibull(2)": stats.weibull_min(2),
    "exponential": stats.expon(),
    "lognormal(0, 1)": stats.lognorm(1),
}
REPLICATES = 199
_BATCH = 10  # samples in one call share their replicates' random numbers, so they are few


@dataclass(frozen=True)
class Case:
    """`design` is a life test or a scheme. `until` and `age` are quantiles of the truth.

    `floors` holds the least coverage that the first method must have, by truth.
    """

    design: LifeTest | str
    methods: tuple[str, ...]
    trials: int
    options: dict[str, Any] = field(default_factory=dict)
    floors: dict[str, float] = field(default_factory=dict)
    ceiling: float = 1.0

    def options_for(self, model: Any) -> dict[str, Any]:
        times = {name: float(model.ppf(q)) for name, q in self.options.items() if name in _TIMES}
        return self.options | times

    def __str__(self) -> str:
        design = f"`{self.design}`" if isinstance(self.design, str) else str(self.design)
        options = [
            f"`{name}` at F = {value}" if name in _TIMES else f"`{name}` {value}"
            for name, value in self.options.items()
        ]
        return ", ".join([design, *options])


_TIMES = ("age", "until")
_THIRD_CENSORED = LifeTest(60, "random", 1 / 3)
_FIXED_LIMIT = {"floors": dict.fromkeys(TRUTHS, 0.93), "ceiling": 0.97}
TABLES = {
    "whole": [
        Case(
            LifeTest(30),
            ("smoothed", "bootstrap", "log", "asymptotic"),
            2000,
            floors=dict.fromkeys(TRUTHS, 0.93) | {"lognormal(0, 1)": 0.88},
            ceiling=0.97,
        ),
        Case(LifeTest(30), ("smoothed", "bootstrap"), 1000, {"alpha": 1}, {"exponential": 0.91}),
        Case(LifeTest(30), ("smoothed",), 500, {"alpha": 1, "weight": 0, "kind": "past"}),
        Case(LifeTest(10), ("smoothed", "bootstrap"), 500),
        Case(LifeTest(100), ("smoothed", "bootstrap"), 500),
        Case(LifeTest(60), ("smoothed",), 500, {"weight": 0, "age": 0.5}),
        Case(LifeTest(20_000), ("log",), 500),
    ],
    "fixed": [
        Case(_THIRD_CENSORED, ("cloglog",), 2000, {"until": 0.5}, **_FIXED_LIMIT),
        Case(_THIRD_CENSORED, ("cloglog", "log"), 2000, {"until": 0.8}, **_FIXED_LIMIT),
        Case(LifeTest(60, "type_i", 1 / 3), ("cloglog",), 2000, {"until": 0.66}, **_FIXED_LIMIT),
        Case(LifeTest(600, "type_i", 0.98), ("cloglog",), 500, {"until": 0.0133}),
    ],
    "last": [
        Case("0*9,10", ("fiducial",), 1000),
        Case("10,0*9", ("fiducial",), 1000),
        Case("1*10", ("fiducial",), 1000),
        Case("10,0*28,10", ("fiducial", "fitted"), 300),
        Case(_THIRD_CENSORED, ("fiducial",), 400),
        Case(LifeTest(60, "type_i", 1 / 3), ("fiducial",), 400),
        Case(LifeTest(600, "random", 0.98), ("fiducial",), 400),
    ],
    "intervals": [
        Case(LifeTest(100, "rounded", 0.125), ("auto",), 500),
        Case(LifeTest(100, "rounded", 0.125), ("auto",), 500, {"until": 0.8}),
        Case(LifeTest(100, "scheduled", 20), ("auto",), 500, {"until": 0.9}),
        Case(LifeTest(100, "inspected", 1), ("auto", "log"), 500, {"until": 0.9}),
        Case(LifeTest(100, "inspected", 3), ("auto", "log"), 500, {"until": 0.9}),
    ],
}


def true_integral(model: Any, options: dict[str, Any]) -> Callable[[Any], Any]:
    """As a function of the upper limit, which varies for the default measure of censored data."""
    if (limit := options.get("until")) or options.keys() & {"age", "kind", "weight", "alpha"}:
        value = wcrte.measure(model, **options | {"until": limit})
        return lambda limits: value
    times = np.linspace(0, 1, 20_001) ** 3 * model.isf(1e-12)
    sums = integrate.cumulative_trapezoid(times * model.sf(times) * model.cdf(times), times)
    return lambda limits: sums[-1] if limits is None else np.interp(limits, times[1:], sums)


def _estimates(case: Case, model: Any, rng: np.random.Generator) -> Iterator[wcrte.Estimate]:
    design, options = case.design, case.options_for(model)
    if isinstance(design, LifeTest) and design.plan != "complete":
        for sample in design.samples(model, case.trials, rng):
            try:
                yield wcrte.estimate(sample, **options)
            except wcrte.InputError:  # no unit was followed up to `until`
                continue
        return
    scheme = wcrte.Scheme(design) if isinstance(design, str) else None
    for _ in range(case.trials // _BATCH):
        x = model.rvs((_BATCH, (scheme or design).n), random_state=rng)
        x = [scheme.censor(row, rng=rng) for row in x] if scheme else x
        yield wcrte.estimate(x, scheme=scheme, axis=1, **options)


def relative_ends(case: Case, truth: str, seed: int) -> np.ndarray:
    """For each method and each sample that has an interval, its two ends over the true value."""
    rng, model = np.random.default_rng(seed), TRUTHS[truth]
    true_value, found = true_integral(model, case.options_for(model)), []
    for result in _estimates(case, model, rng):
        if np.all(result.standard_error > 0):
            ends = [
                result.confidence_interval(0.95, method, rng, n_resamples=REPLICATES)
                for method in case.methods
            ]
            found.append(np.reshape(ends, (len(ends), 2, -1)) / true_value(result.upper_limit))
    return np.concatenate(found, axis=-1)


def coverage_of(ends: np.ndarray) -> np.ndarray:
    return np.mean((ends[:, 0] <= 1) & (ends[:, 1] >= 1), axis=-1)


def main(names: list[str]) -> int:
    missed = []
    for name in names or TABLES:
        rows = []
        for seed, case in enumerate(TABLES[name]):
            ends = {truth: relative_ends(case, truth, seed) for truth in TRUTHS}
            shares = {truth: coverage_of(ends[truth]) for truth in TRUTHS}
            widths = {truth: np.median(np.ptp(ends[truth], axis=1), axis=-1) for truth in TRUTHS}
            for place, method in enumerate(case.methods):
                cells = [f"{shares[t][place]:.3f} ({widths[t][place]:.2f})" for t in TRUTHS]
                about = ["", ""] if place else [case, f"{case.trials:,}"]
                rows.append([*about, f"`{method}`", *cells])
            missed += [
                f"{case}, {truth}: {shares[truth][0]:.4f} is outside {floor} to {case.ceiling}"
                for truth, floor in case.floors.items()
                if not floor <= shares[truth][0] <= case.ceiling
            ]
        header = ["Design", "Samples", "`method`", *TRUTHS]
        publish("estimation.md", name, markdown_table(header, rows))
    print(*missed, sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
