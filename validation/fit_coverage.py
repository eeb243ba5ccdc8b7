"""How often the 95% intervals of a fit cover: `python -m validation.fit_coverage`."""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import wcrte
from validation.report import markdown_table, publish

TRUTHS = {
    "exponential": {"rate": 1},
    "rayleigh": {"scale": 1},
    "weibull": {"shape": 1.5, "scale": 1},
    "lognormal": {"meanlog": 0, "sdlog": 0.8},
    "loglogistic": {"shape": 4, "scale": 1},
    "gamma": {"shape": 2, "rate": 1},
    "pareto": {"shape": 4, "scale": 1},
    "gengamma": {"mu": 0, "sigma": 0.7, "Q": 1},
    "invgauss": {"mean": 1, "shape": 2},
    "birnbaum_saunders": {"shape": 0.8, "scale": 1},
    "gompertz": {"shape": 1, "rate": 0.1},
    "lomax": {"shape": 3, "scale": 1},
    "weibull3": {"shape": 2.5, "scale": 1, "threshold": 1},
    "scipy.stats.invweibull": {"c": 4, "scale": 1},
    "scipy.stats.burr12": {"c": 2.5, "d": 2, "scale": 1},
}
COLUMNS = ("Worst parameter", "B10 life", "Survival at the median", "WCRTE")
LEAST_COVERAGE, MOSTLY = 0.92, 0.95  # a design that covers less must mostly have a note
_TRIALS = {"gengamma": 500, "weibull3": 500, "scipy.stats.invweibull": 500}
_TRIALS |= {"scipy.stats.burr12": 200}


class Case(NamedTuple):
    """`failing` is the share of units that fail before they are censored."""

    family: str
    design: str
    n: int
    failing: float = 1
    shape: float | None = None  # in place of the usual one

    @property
    def params(self) -> dict[str, float]:
        return TRUTHS[self.family] | ({"shape": self.shape} if self.shape else {})

    @property
    def model(self) -> Any:
        if "." in self.family:
            return getattr(stats, self.family.rpartition(".")[2])(**self.params)
        return wcrte.distribution(self.family, **self.params)


CASES = [
    *(Case(name, *how) for name in TRUTHS for how in (("complete", 30), ("type-I", 300, 0.1))),
    Case("gengamma", "complete", 50),
    Case("gengamma", "type-I", 200, 0.1),
    Case("weibull3", "complete", 50),
    Case("lomax", "type-I", 300, 0.1, shape=20),
    Case("exponential", "complete", 3),
    Case("weibull", "complete", 5),
    Case("weibull", "complete", 10),
    Case("weibull", "type-I", 1000, 0.008),
    Case("weibull", "random", 50, 0.6),
    Case("weibull", "inspected", 100, 0.9),
]


def drawn(case: Case, rng: np.random.Generator) -> wcrte.Sample:
    model = case.model
    x, end = model.ppf(rng.random(case.n)), model.ppf(case.failing)
    if case.design == "inspected":
        edges = np.append(np.linspace(0, end, 6), np.inf)
        cells = np.searchsorted(edges, x)
        return wcrte.Sample.from_intervals(edges[cells - 1], edges[cells])
    if case.design == "random":
        # Censoring with a proportional hazard lets the stated share fail.
        end = model.isf(rng.random(case.n) ** (case.failing / (1 - case.failing)))
    return wcrte.Sample.from_status(np.minimum(x, end), x <= end)


def outcomes(case: Case, trials: int, seed: int) -> np.ndarray:
    """Whether each interval covers, and whether it has a note, on the axes (2, sample, quantity).

    The parameters come first. NaN stands for an interval that was refused.
    """
    rng, model, found = np.random.default_rng(seed), case.model, []
    b10, median = model.ppf([0.1, 0.5])
    targets = [*case.params.values(), b10, 0.5, wcrte.measure(model)]
    known = {"loc": 0} if "." in case.family else None
    for _ in range(trials):
        try:
            fit = wcrte.fit(drawn(case, rng), case.family, known_params=known)
            intervals = [*fit.params_interval().values(), fit.quantile_interval(0.1)]
            intervals.append(fit.survival_interval(median))
        except (wcrte.FitError, wcrte.AccuracyError):
            continue
        with suppress(wcrte.InputError, wcrte.AccuracyError):  # as for a negative threshold
            intervals.append(fit.measure_interval())
        pairs = zip(intervals, targets, strict=False)
        row = [(one.low <= target <= one.high, bool(one.notes)) for one, target in pairs]
        found.append(row + [(np.nan, np.nan)] * (len(targets) - len(row)))
    return np.moveaxis(np.array(found, dtype=float), -1, 0)


def main() -> int:
    with ProcessPoolExecutor() as pool:
        trials = [_TRIALS.get(case.family, 1000) for case in CASES]
        found = list(pool.map(outcomes, CASES, trials, range(len(CASES))))
    rows, missed = [], []
    for case, count, (covers, has_note) in zip(CASES, trials, found, strict=True):
        shares, noted = np.nanmean(covers, axis=0), np.nanmean(has_note)
        name = case.family + (f", shape {case.shape}" if case.shape else "")
        about = [name, case.design, f"{case.n:,}", round(case.n * case.failing)]
        numbers = (f"{share:.3f}" for share in (shares[:-3].min(), *shares[-3:]))
        rows.append([*about, f"{len(covers):,} of {count:,}", *numbers, f"{noted:.0%}"])
        error = math.sqrt(LEAST_COVERAGE * (1 - LEAST_COVERAGE) / len(covers))
        missed += [case] * int(shares.min() < LEAST_COVERAGE - 2 * error and noted < MOSTLY)
    header = ["Family", "Design", "Units", "Failures", "Samples fitted", *COLUMNS, "With a note"]
    publish("fitting.md", "coverage", markdown_table(header, rows))
    print(*(f"Too many intervals miss without a note: {case}" for case in missed), sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
