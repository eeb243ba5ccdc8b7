"""Intervals and group comparisons with late entry: `python -m validation.late_entry`."""

import sys
import warnings
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
from scipy import integrate, stats

import wcrte
from validation.coverage import REPLICATES
from validation.report import markdown_table, publish

TRUTHS = {
    "exponential": stats.expon(),
    "Weibull(2)": stats.weibull_min(2),
    "Weibull(6)": stats.weibull_min(6),
}
# The ages at entry, as quantiles of the lifetimes.
ENTRIES = {
    "even": lambda size, rng: rng.uniform(0.2, 0.8, size),
    "bell": lambda size, rng: rng.beta(3, 4, size),
    "half new": lambda size, rng: rng.uniform(0, 0.7, size) * (rng.random(size) < 0.5),
}
TRIALS, LOWEST, HIGHEST = 500, 0.92, 0.07


def draw(model: Any, entries: str, n: int, is_censored: bool, rng: Any) -> wcrte.Sample:
    """Of the units that live to their entry, the first n. Censoring takes about a third."""
    entry, life = ENTRIES[entries](10 * n, rng), rng.random(10 * n)
    entry, life = (values[life > entry][:n] for values in (entry, life))
    stop = entry + (1 - entry) * rng.uniform(0, 1.5, n) if is_censored else np.ones(n)
    times = model.ppf(np.minimum(life, stop))
    return wcrte.Sample.from_status(times, life <= stop, entry=model.ppf(entry))


def true_value(model: Any, result: wcrte.Estimate) -> float:
    times = np.linspace(result.age or 0, result.upper_limit or model.isf(1e-10), 4001)
    survival = model.sf(times) / model.sf(times[0])
    return integrate.simpson(times * survival * (1 - survival), x=times)


def coverage(model: Any, entries: str, n: int, is_censored: bool, until: float | None) -> float:
    rng, hits = np.random.default_rng(n), []
    for _ in range(TRIALS):
        with suppress(wcrte.InputError):
            sample = draw(model, entries, n, is_censored, rng)
            result = wcrte.estimate(sample, until=until and model.ppf(until))
            low, high = result.confidence_interval(rng=rng, n_resamples=REPLICATES)
            hits.append(low <= true_value(model, result) <= high)
    return float(np.mean(hits))


def size(model: Any, entries: tuple[str, str], n: int, is_censored: bool) -> float:
    rng, pvalues = np.random.default_rng(n), []
    for _ in range(TRIALS):
        with suppress(wcrte.InputError):
            groups = {i: draw(model, one, n, is_censored, rng) for i, one in enumerate(entries)}
            pvalues.append(wcrte.compare_groups(groups, n_resamples=REPLICATES, rng=rng).pvalue)
    return float(np.mean(np.array(pvalues) <= 0.05))


def across_dip(bridging: int) -> list[float]:
    """The coverage up to 14, the share of those estimates with a warning, and the test's size."""
    rng, model, found = np.random.default_rng(bridging), stats.expon(scale=10), []

    def watched(counts: list[int], entry: list[int], stop: list[int]) -> wcrte.Sample:
        start, end = np.repeat([entry, stop], counts, axis=1)
        life = start + model.rvs(len(start), rng)
        return wcrte.Sample.from_status(np.minimum(life, end), life <= end, entry=start)

    for _ in range(TRIALS):
        sample = watched([1000, bridging, 300], [0, 4, 10], [5, 14, 14])
        test = wcrte.compare_groups({0: sample, 1: watched([1000], [0], [14])}, rng=rng)
        found.append([np.nan, np.nan, test.pvalue <= 0.05])
        with suppress(wcrte.InputError):
            result = wcrte.estimate(sample, until=14)
            low, high = result.confidence_interval()
            is_warned = any("Few units" in note for note in result.notes)
            found[-1][:2] = low <= true_value(model, result) <= high, is_warned
    return list(np.nanmean(found, axis=0))


def publish_dips() -> float:
    """Returns the greatest size."""
    dips = {count: across_dip(count) for count in (1, 2, 5)}
    rows = [[str(count), *map("{:.3f}".format, found)] for count, found in dips.items()]
    header = ["Units from 4 to 14", "Coverage up to 14", "Share with a warning", "Size"]
    publish("estimation.md", "entry-dip", markdown_table(header, rows))
    return max(found[-1] for found in dips.values())


def _design(n: int, is_censored: bool, until: float | None = None) -> str:
    return f"n = {n}" + ", 33% censored" * is_censored + f", `until` at F = {until}" * bool(until)


def main() -> int:
    warnings.simplefilter("ignore", wcrte.AccuracyWarning)
    designs = [(30, False, None), (40, False, 0.85), (45, True, None), (55, True, 0.85)]
    cases = list(product(ENTRIES, [*designs, (500, True, 0.85)]))
    covered = np.array([[coverage(m, e, *d) for m in TRUTHS.values()] for e, d in cases])
    rows = [
        [e, _design(*d), *map("{:.3f}".format, c)] for (e, d), c in zip(cases, covered, strict=True)
    ]
    publish("estimation.md", "entry", markdown_table(["Entry", "Design", *TRUTHS], rows))

    pairs = [("even", "bell"), ("half new", "even"), ("half new", "half new")]
    cases = list(product(pairs, [(40, False), (200, True)]))
    sizes = np.array([[size(m, e, *d) for m in TRUTHS.values()] for e, d in cases])
    rows = [
        [" and ".join(e), _design(*d), *map("{:.3f}".format, s)]
        for (e, d), s in zip(cases, sizes, strict=True)
    ]
    publish("estimation.md", "entry-size", markdown_table(["Entry", "Each group", *TRUTHS], rows))
    sizes = np.append(sizes, publish_dips())
    print(f"Least coverage {covered.min():.3f}; greatest size {sizes.max():.3f}")
    return int(covered.min() < LOWEST or sizes.max() > HIGHEST)


if __name__ == "__main__":
    sys.exit(main())
