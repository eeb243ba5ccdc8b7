"""The size of the tests under other plans, end to end: `python -m validation.calibration_plans`.

The data are made here, unit by unit, and share no code with the tests' own replicates.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import wcrte
from validation.power.alternatives import uniform_censoring
from validation.report import markdown_table, publish

LEVEL, TRIALS = 0.05, 2000
RESAMPLES = 79  # a multiple of 2 / LEVEL, less one, so that the level can be met exactly
HIGHEST, LOWEST_COMBINED = 0.065, 0.035
COMBINED = ["auto", "omnibus"]
SINGLE = ["wcrte", "ks", "cvm", "ad", "entropy", "km_ks", "km_cvm", "km_ad"]

Observer = Callable[[np.ndarray, np.random.Generator], wcrte.Sample]
WEIBULL, LOGNORMAL = stats.weibull_min(2, scale=10), stats.lognorm(0.9, scale=np.exp(2))
EXPONENTIAL, GAMMA = stats.expon(scale=8), stats.gamma(2, scale=4)
LOGLOGISTIC, PARETO = stats.fisk(3, scale=9), stats.pareto(2, scale=5)
_ROUND = {"nearest": np.round, "up": np.ceil, "down": np.floor}


@dataclass(frozen=True)
class Design:
    truth: Any
    family: str | None
    n: int
    observe: Observer
    statistics: tuple[str, ...] = (*COMBINED, *SINGLE)


def observed(
    limit: float = np.inf,
    losses: Any = None,
    step: float | None = None,
    way: str = "nearest",
    least: float = 0,
    tell: bool = True,
) -> Observer:
    """Censor each unit, and then round whatever time was seen. `tell` passes the rounding on."""

    def observe(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
        ends = np.minimum(limit, losses.ppf(rng.random(len(x)))) if losses else limit
        times, rounding = np.minimum(x, ends), {}
        if step:
            times = np.maximum(_ROUND[way](times / step) * step, least)
            rounding = {"resolution": step, "rounding": way} if tell else {}
        censoring = "random" if losses else "auto"
        return wcrte.Sample.from_status(times, x <= ends, censoring=censoring, **rounding)

    return observe


def _staggered(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
    ages = np.resize(np.arange(2.0, 13, 2), len(x))
    upper = np.ceil(x / 2) * 2
    failed = upper <= ages
    return wcrte.Sample.from_intervals(
        np.where(failed, upper - 2, ages), np.where(failed, upper, np.inf)
    )


def _uneven(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
    edges = np.array([0, 3, 5, 8, 12, 17, np.inf])
    cells = np.searchsorted(edges, x)
    return wcrte.Sample.from_intervals(edges[cells - 1], edges[cells])


def _floored(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
    times = np.maximum(np.round(x / 4) * 4, 4)
    return wcrte.Sample.from_intervals(np.where(times > 4, times - 2, 0), times + 2)


def _once(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
    at = rng.uniform(2, 18, len(x))
    return wcrte.Sample.from_intervals(np.where(x <= at, 0, at), np.where(x <= at, at, np.inf))


def _progressive(
    x: np.ndarray, rng: np.random.Generator, removals: str, step: float
) -> wcrte.Sample:
    scheme = wcrte.Scheme(removals)
    times = np.ceil(scheme.censor(x, rng=rng) / step) * step
    return wcrte.Sample(times, scheme, resolution=step, rounding="up")


def _lost_inside_cells(x: np.ndarray, rng: np.random.Generator) -> wcrte.Sample:
    ends = rng.integers(1, 41, len(x)) / 2
    times = np.where(x <= ends, np.ceil(x / 4) * 4, ends)
    return wcrte.Sample.from_status(times, x <= ends, resolution=4, rounding="up")


def _random(truth: Any, family: str | None, n: int, share: float = 0.35, **more: Any) -> Design:
    return Design(truth, family, n, observed(losses=uniform_censoring(truth, share), **more))


def _type_i(truth: Any, family: str | None, n: int, share: float = 0.4) -> Design:
    return Design(truth, family, n, observed(limit=truth.isf(share)))


_FIELD = 1 - 8 / 600
CENSORED = {
    "Weibull, random, n = 20": _random(WEIBULL, "weibull", 20),
    "Weibull, random, n = 60": _random(WEIBULL, "weibull", 60),
    "Weibull, random, 8 of 600 fail": _random(WEIBULL, "weibull", 600, _FIELD),
    "Weibull, type-I, n = 20": _type_i(WEIBULL, "weibull", 20),
    "Weibull, type-I, n = 60, a tenth censored": _type_i(WEIBULL, "weibull", 60, 0.1),
    "Weibull, type-I, 8 of 600 fail": _type_i(WEIBULL, "weibull", 600, _FIELD),
    "Lognormal, random, n = 20": _random(LOGNORMAL, "lognormal", 20),
    "Lognormal, type-I, 8 of 600 fail": _type_i(LOGNORMAL, "lognormal", 600, _FIELD),
    "Exponential, random, n = 20": _random(EXPONENTIAL, "exponential", 20),
    "Log-logistic, type-I, n = 40": _type_i(LOGLOGISTIC, "loglogistic", 40, 0.5),
    "Gamma, type-I, n = 30": _type_i(GAMMA, "gamma", 30, 0.6),
    "Pareto, random, n = 30": _random(PARETO, "pareto", 30),
    "Fixed, random, n = 20": _random(WEIBULL, None, 20),
    "Fixed, type-I, 8 of 600 fail": _type_i(WEIBULL, None, 600, _FIELD),
}
_NO_CURVE = tuple(name for name in (*COMBINED, *SINGLE) if not name.startswith("km_"))
GROUPED = {
    "Weibull, nearest 1 but at least 1, n = 100": Design(
        WEIBULL, "weibull", 100, observed(step=1, least=1)
    ),
    "Lognormal, the same, n = 120": Design(LOGNORMAL, "lognormal", 120, observed(step=1, least=1)),
    "Exponential, rounded up to 1, n = 200": Design(
        EXPONENTIAL, "exponential", 200, observed(step=1, way="up")
    ),
    "Weibull, nearest 4 (six or seven cells), n = 100": Design(
        WEIBULL, "weibull", 100, observed(step=4)
    ),
    "The same but at least 4, given as intervals": Design(WEIBULL, "weibull", 100, _floored),
    "Exponential, down to 7 (about six cells), n = 100": Design(
        EXPONENTIAL, "exponential", 100, observed(step=7, way="down")
    ),
    "Weibull, nearest 2, type-I, n = 100": Design(WEIBULL, "weibull", 100, observed(12, step=2)),
    "Weibull, nearest 2, random, n = 100": _random(WEIBULL, "weibull", 100, step=2),
    "Lognormal, up to 2, random, n = 60": _random(LOGNORMAL, "lognormal", 60, step=2, way="up"),
    "Weibull, up to 2, a third withdrawn at once, n = 90": Design(
        WEIBULL, "weibull", 90, partial(_progressive, removals="30,0*59", step=2)
    ),
    "Weibull, six staggered cohorts, n = 120": Design(WEIBULL, "weibull", 120, _staggered),
    "Lognormal, five uneven inspections, n = 80": Design(LOGNORMAL, "lognormal", 80, _uneven),
    "Weibull, one inspection each, n = 100": Design(WEIBULL, "weibull", 100, _once, _NO_CURVE),
    "Fixed, one inspection each, n = 400": Design(WEIBULL, None, 400, _once, _NO_CURVE),
    "Fixed, nearest 2, n = 50": Design(WEIBULL, None, 50, observed(step=2)),
    "Weibull, nearest 1, resolution not given": Design(
        WEIBULL, "weibull", 100, observed(step=1, least=1, tell=False), ("auto",)
    ),
    "Exponential, up to 1, resolution not given": Design(
        EXPONENTIAL, "exponential", 200, observed(step=1, way="up", tell=False), ("auto",)
    ),
    "Weibull, up to 4, losses at their exact times, n = 20,000": Design(
        WEIBULL, "weibull", 20_000, _lost_inside_cells
    ),
    "Exponential, up to 4, 80 withdrawn at the tenth failure, n = 190": Design(
        EXPONENTIAL, "exponential", 190, partial(_progressive, removals="0*9,80,0*89,10", step=4)
    ),
}


def sizes(name: str, trials: int, seed: int) -> dict[str, float]:
    """Rejection rates among the samples that can be tested."""
    design, rng = (CENSORED | GROUPED)[name], np.random.default_rng(seed)
    rejections = []
    while len(rejections) < trials:
        sample = design.observe(design.truth.rvs(design.n, random_state=rng), rng)
        try:
            results = wcrte.gof_test(
                sample,
                design.family or design.truth,
                statistic=design.statistics,
                n_resamples=RESAMPLES,
                rng=rng,
            )
        except (wcrte.InputError, wcrte.FitError):
            if sample.r > 10:  # so many failures are always enough
                raise
            continue
        rejections.append([result.pvalue <= LEVEL for result in results.values()])
    return dict(zip(design.statistics, np.mean(rejections, axis=0).tolist(), strict=True))


def _misses(statistic: str, size: float) -> bool:
    return size > HIGHEST or (statistic in COMBINED and size < LOWEST_COMBINED)


def main() -> int:
    with ProcessPoolExecutor() as pool:
        jobs = {
            name: pool.submit(sizes, name, TRIALS, i) for i, name in enumerate(CENSORED | GROUPED)
        }
        found = {name: job.result() for name, job in jobs.items()}
    return report(found)


def report(found: dict[str, dict[str, float]]) -> int:
    missed = 0
    for marker, designs in (("censored", CENSORED), ("grouped", GROUPED)):
        rows = [
            [
                name,
                *(
                    f"{found[name][test]:.3f}" if test in found[name] else ""
                    for test in COMBINED + SINGLE
                ),
            ]
            for name in designs
        ]
        misses = [
            f"{test} for {name} ({size:.3f})"
            for name in designs
            for test, size in found[name].items()
            if _misses(test, size)
        ]
        summary = (
            f"Each entry is from {TRIALS:,} samples, with a standard error of "
            f"{(LEVEL * (1 - LEVEL) / TRIALS) ** 0.5:.3f}. The targets are at most {HIGHEST} for "
            f"every test, and at least {LOWEST_COMBINED} for the two combinations. Missed: "
            f"{'; '.join(misses) or 'none'}."
        )
        table = markdown_table(["Null and plan", *COMBINED, *SINGLE], rows)
        publish("validation.md", f"calibration-{marker}", f"{table}\n\n{summary}")
        missed += len(misses)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
