"""The spline test's size and power, `auto` on heaped times, and `departure`.

`python -m validation.spline` runs them all, or only those that it is given by name.
"""

import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import wcrte
from validation.report import markdown_table, publish

Recording = Callable[[np.ndarray, Generator], Any]
TRIALS = 2000
MEMBERS = {
    "exponential": stats.expon(scale=10),
    "weibull": stats.weibull_min(1.5, scale=10),
    "lognormal": stats.lognorm(0.6, scale=10),
    "gamma": stats.gamma(2, scale=5),
    "loglogistic": stats.fisk(3, scale=10),
    "weibull3": stats.weibull_min(2.5, loc=5, scale=10),
    "fixed": stats.weibull_min(1.5, scale=10),
}
DESIGNS = {
    "visits": "Six visits at each unit's own times",
    "mixed": "The same, half of the failures exact",
    "limits": "Three detection limits",
    "entry": "Late entry and random censoring",
    "complete": "Complete",
}


def sample_of(
    design: str, model: Any, rng: Generator, *, failures: int = 0, n: int = 0
) -> wcrte.Sample:
    """With so many failures, or else so many units."""
    size = 8 * (failures or n)
    x, (early, middle, late) = model.ppf(rng.random(size)), model.ppf([0.1, 0.5, 0.9])
    lower, upper, entry = x.copy(), x.copy(), np.zeros(size)
    if design in ("visits", "mixed"):
        visits = np.cumsum(rng.uniform(0.5, 1.5, (size, 6)), axis=1) * late / 6
        lower = np.where(visits < x[:, None], visits, 0).max(axis=1)
        upper = np.where(visits < x[:, None], np.inf, visits).min(axis=1)
        is_exact = (design == "mixed") & (rng.random(size) < 0.5) & (upper < np.inf)
        lower[is_exact] = upper[is_exact] = x[is_exact]
    elif design == "limits":
        limits = rng.choice(np.linspace(early, middle, 3), size)
        lower, upper = np.where(x < limits, 0, x), np.maximum(x, limits)
    elif design == "entry":
        entry = rng.uniform(0, middle, size)
        ends = entry + rng.uniform(0, 2 * late, size)
        lower, upper = np.minimum(x, ends), np.where(x <= ends, x, np.inf)
    seen = np.flatnonzero(x > entry)
    seen = seen[: n or np.searchsorted(np.cumsum(upper[seen] < np.inf), failures) + 1]
    return wcrte.Sample.from_intervals(lower[seen], upper[seen], entry=entry[seen])


def results(
    draw: Callable[[Generator], Any], null: Any, trials: int, seed: Any, statistic: str = "spline"
) -> list[wcrte.TestResult]:
    """Of the samples that can be tested."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(trials):
        sample = draw(rng)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", wcrte.WcrteWarning)
                options = {"statistic": statistic, "n_resamples": 199, "rng": rng}
                found.append(wcrte.gof_test(sample, null, **options))
        except (wcrte.FitError, wcrte.InputError):
            continue
    return found


def rejected(found: list[wcrte.TestResult]) -> float:
    return np.mean([result.pvalue <= 0.05 for result in found])


def size(design: str, failures: int, family: str, trials: int = TRIALS) -> float:
    member = MEMBERS[family]
    null = member if family == "fixed" else family
    seed = [failures, *f"{design} {family}".encode()]
    return rejected(
        results(lambda rng: sample_of(design, member, rng, failures=failures), null, trials, seed)
    )


def power(design: str, trials: int = TRIALS) -> float:
    """Against a lognormal, for Weibull lifetimes."""
    truth = MEMBERS["weibull"]
    return rejected(
        results(lambda rng: sample_of(design, truth, rng, n=100), "lognormal", trials, 1)
    )


def _digits(digits: int) -> Recording:
    return lambda x, rng: np.array([float(f"{time:.{digits}g}") for time in x])


def _heaped(shares: dict[float, float], rounded: Callable[..., Any] = np.round) -> Recording:
    """Whole numbers, of which these shares are rounded to the multiples of these periods."""

    def recorded(x: np.ndarray, rng: Generator) -> np.ndarray:
        periods = rng.choice([*shares, 1], len(x), p=[*shares.values(), 1 - sum(shares.values())])
        return periods * rounded(x / periods)

    return recorded


_ON_FIVES = _heaped({5: 0.3})


def _censored(ends: Callable[[int, Generator], Any]) -> Recording:
    def recorded(x: np.ndarray, rng: Generator) -> wcrte.Sample:
        end = ends(len(x), rng)
        return wcrte.Sample.from_status(np.where(x < end, _ON_FIVES(x, rng), end), x < end)

    return recorded


def _below_limit(x: np.ndarray, rng: Generator) -> wcrte.Sample:
    times = _ON_FIVES(x, rng)
    return wcrte.Sample.from_intervals(np.where(x < 3.5, 0, times), np.where(x < 3.5, 3.5, times))


_LONG, _SHORT = stats.weibull_min(2, scale=50), stats.weibull_min(1.5, scale=10)
RECORDINGS = {
    "Whole numbers": (_LONG, _heaped({})),
    "Two significant digits": (stats.weibull_min(3, scale=150), _digits(2)),
    "One significant digit": (stats.weibull_min(3, scale=150), _digits(1)),
    "Months, as years with one decimal": (
        stats.weibull_min(2, scale=30),
        lambda x, rng: np.round(np.round(x) / 12, 1),
    ),
    "30% on fives": (_LONG, _ON_FIVES),
    "10% on fives": (_LONG, _heaped({5: 0.1})),
    "20% on fives and 20% on tens": (stats.weibull_min(1.5, scale=20), _heaped({5: 0.2, 10: 0.2})),
    "Rounded up, 30% to sevens": (_LONG, _heaped({7: 0.3}, np.ceil)),
    "20% on sevens and 10% on thirties": (_LONG, _heaped({7: 0.2, 30: 0.1})),
    "Days, 30% on whole months": (
        stats.weibull_min(1.3, scale=300),
        lambda x, rng: np.round(_heaped({365.25 / 12: 0.3})(x, rng)),
    ),
    "Unrounded, but 30% on fives": (
        _LONG,
        lambda x, rng: np.where(rng.random(len(x)) < 0.3, 5 * np.round(x / 5), x),
    ),
    "Short lives, 30% on twos": (_SHORT, _heaped({2: 0.3})),
    "Short lives, 30% on fives": (_SHORT, _ON_FIVES),
    "The same, censored at 15": (_SHORT, _censored(lambda n, rng: 15)),
    "The same, censored at 1 to 30": (_SHORT, _censored(lambda n, rng: rng.integers(1, 31, n))),
    "The same, with a detection limit of 3.5": (_SHORT, _below_limit),
}


def size_of_auto(recording: str, n: int, trials: int = TRIALS // 2) -> tuple[float, float]:
    """With the share of the samples for which it takes the spline test."""
    model, recorded = RECORDINGS[recording]
    found = results(
        lambda rng: recorded(model.ppf(rng.random(n)), rng), "weibull", trials, n, "auto"
    )
    return rejected(found), np.mean([result.name == "spline" for result in found])


# The truth, the family that is tested, and the share of the units that fail before the test ends.
ALTERNATIVES = {
    "Weibull(2)": (stats.weibull_min(2), "lognormal", 1),
    "Weibull(2), type-I": (stats.weibull_min(2), "lognormal", 0.75),
    "Weibull(0.7), type-I": (stats.weibull_min(0.7), "loglogistic", 0.9),
    "Lognormal(1)": (stats.lognorm(1), "weibull", 1),
    "Lognormal(1), type-I": (stats.lognorm(1), "weibull", 0.6),
    "Log-logistic(3)": (stats.fisk(3), "weibull", 1),
    "Log-logistic(3), as lognormal": (stats.fisk(3), "lognormal", 1),
    "Gamma(0.6)": (stats.gamma(0.6), "exponential", 1),
    "Weibull(1.4)": (stats.weibull_min(1.4), "exponential", 1),
    "Lomax(3)": (stats.lomax(3), "exponential", 1),
    "Gompertz(0.1)": (stats.gompertz(0.1), "weibull", 1),
    "Inverse Weibull(3)": (stats.invweibull(3), "lognormal", 1),
    "Weibull(1.5) from 0.5": (stats.weibull_min(1.5, loc=0.5), "weibull", 1),
}
TAILS = ("lower", "upper")


def _ended(x: np.ndarray, end: float) -> wcrte.Sample:
    return wcrte.Sample.from_status(np.minimum(x, end), x <= end)


@cache
def true_tails(name: str) -> list[str]:
    """By the ratio of the true tail area to that of the nearest member, at 1% and at the end.

    Under censoring the upper tail is judged by the hazard over the last tenth of the failures.
    """
    truth, family, share = ALTERNATIVES[name]
    end = truth.ppf(share)
    nearest = wcrte.fit(_ended(truth.ppf((np.arange(20_000) + 0.5) / 20_000), end), family)
    early, model = truth.ppf(0.01 * share), nearest.distribution
    if share == 1:
        late = np.log(0.01 / model.sf(truth.ppf(0.99)))
    else:
        last = truth.ppf([0.9 * share, share])
        late = np.log(np.diff(model.logsf(last)) / np.diff(truth.logsf(last))).item()
    ratios = np.log(0.01 * share / model.cdf(early)), late
    return ["heavier" if ratio > 0 else "lighter" for ratio in ratios]


def departures(name: str, n: int, trials: int = TRIALS // 10) -> tuple[int, float, float]:
    """Among the rejections of `auto`: their number, the shares that are backwards and right."""
    truth, family, share = ALTERNATIVES[name]
    end = truth.ppf(share)
    found = results(lambda rng: _ended(truth.ppf(rng.random(n)), end), family, trials, n, "auto")
    said = [result.departure for result in found if result.pvalue <= 0.05]
    right = [f"{way} {tail}" for way, tail in zip(true_tails(name), TAILS, strict=True)]
    wrong = {f"{way} {tail}" for way in ("heavier", "lighter") for tail in TAILS} - set(right)
    is_wrong = np.array([any(words in text for words in wrong) for text in said])
    is_right = np.array([any(words in text for words in right) for text in said]) & ~is_wrong
    return len(said), is_wrong.mean(), is_right.mean()


def publish_sizes(pool: Executor) -> bool:
    cases, rows, missed = list(product(DESIGNS, (15, 30, 100))), [], False
    every = [(*case, family) for case in cases for family in MEMBERS]
    sizes = np.reshape(list(pool.map(size, *zip(*every, strict=True))), (len(cases), -1))
    powers = dict(zip(DESIGNS, pool.map(power, DESIGNS), strict=True))
    for (design, failures), own in zip(cases, sizes, strict=True):
        against = f"{powers[design]:.2f}" if failures == 100 else ""
        rows.append([DESIGNS[design], failures, *(f"{one:.3f}" for one in own), against])
        low, high = (0, 0.075) if failures < 30 else (0.035, 0.065)
        missed |= not low <= own.min() <= own.max() <= high
    header = ["Design", "Failures", *(name.replace("fixed", "A fixed null") for name in MEMBERS)]
    publish("validation.md", "spline", markdown_table([*header, "Power"], rows))
    return missed


def publish_heaps(pool: Executor) -> bool:
    sizes = (200, 1000, 5000)
    every = zip(*product(RECORDINGS, sizes), strict=True)
    found = np.reshape(list(pool.map(size_of_auto, *every)), (len(RECORDINGS), len(sizes), 2))
    rows = [
        [name, *(f"{rate:.3f} ({share:.0%})" for rate, share in own)]
        for name, own in zip(RECORDINGS, found, strict=True)
    ]
    header = ["Recorded as", *(f"n = {n:,}" for n in sizes)]
    publish("validation.md", "heaps", markdown_table(header, rows))
    return found[..., 0].max() > 0.07


def publish_departures(pool: Executor) -> bool:
    found = list(pool.map(departures, *zip(*product(ALTERNATIVES, (50, 300)), strict=True)))
    found, rows = np.reshape(found, (len(ALTERNATIVES), 2, 3)), []
    for (name, (_, family, _)), own in zip(ALTERNATIVES.items(), found, strict=True):
        wrong, right = own[:, 0] @ own[:, 1:] / own[:, 0].sum()
        shown = [f"{own[:, 0].sum():.0f}", f"{wrong:.3f}", f"{right:.2f}"]
        rows.append([name.removesuffix(", as lognormal"), family, *true_tails(name), *shown])
    header = ["Truth", "Tested", "Lower tail", "Upper tail", "Rejections", "Backwards", "Right"]
    publish("validation.md", "departure", markdown_table(header, rows))
    return np.average(found[..., 1], weights=found[..., 0]) >= 0.05


# Each publishes its table, and says whether it missed its target.
STUDIES = {"size": publish_sizes, "heaps": publish_heaps, "departure": publish_departures}


def main(names: list[str]) -> int:
    with ProcessPoolExecutor() as pool:
        missed = [name for name in names or STUDIES if STUDIES[name](pool)]
    print(f"Studies that missed a target: {missed or 'none'}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
