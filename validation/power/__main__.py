"""Rewrites the tables of power in docs/choosing.md, and exits with 1 if `auto` misses a target."""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import pandas as pd
from scipy import stats

import wcrte
from validation.power.alternatives import DESIGNS, reporting_set
from validation.report import markdown_table, publish

SIZES, SAMPLES = (20, 50, 100), 1000
FAMILIES = {"exponential": (), "weibull": ("Weibull(",), "lognormal": ("lognormal(",)}
SINGLE = ["wcrte", "ks", "cvm", "ad", "entropy", "spacings", "spacings_ad", "wang"]
SINGLE += ["km_ks", "km_cvm", "km_ad", "score_trend", "score_bend", "score_tail"]
SHOWN = ["auto", "omnibus", "wcrte", "ad", "spacings_ad", "km_ad"]
MEAN_MARGIN, WORST_MARGIN, LEAD_OVER_KM_AD = 0.02, 0.15, 0.08
# METHODS.md section 2: the omnibus on one random point in each interval.
YARDSTICK = {1: 0.78, 4: 0.51}
FIXED = ["A1.5", "A2-mirror", "B1.5", "B2", "C1.5", "C2"]


def powers(family: str, design: str, n: int) -> pd.DataFrame:
    """A row for each alternative, and a column for each test."""
    truths = {k: v for k, v in reporting_set().items() if not k.startswith(FAMILIES[family])}
    names = [
        "auto",
        "omnibus",
        *(name for name in SINGLE if (name, family) != ("score_trend", "weibull")),
    ]
    options = {"null": family, "n_resamples": SAMPLES, "rng": 2}
    if design in ("type-I", "random"):
        table = pd.concat(
            wcrte.power(DESIGNS[design](n, truth), {label: truth}, statistic=names, **options)
            for label, truth in truths.items()
        )
    else:
        names += ["pb_ks", "pb_cvm", "pb_ad"]
        table = wcrte.power(DESIGNS[design](n, None), truths, statistic=names, **options)
    return table.pivot(index="against", columns="statistic", values="power")


def fitted_tables(table: pd.DataFrame) -> tuple[str, list[str]]:
    """`table` is indexed by the family, the design, n and the alternative."""
    singles = table.drop(columns=["auto", "omnibus"])
    behind = (singles.max(axis=1) - table["auto"]).sort_index()
    means = table.groupby(level=[0, 1, 2], sort=False).mean()
    mean_behind = means[singles.columns].max(axis=1) - means["auto"]
    pooled = table.groupby(level=[0, 1], sort=False).mean()
    rows = [
        [
            *key,
            *(f"{row[name]:.2f}" for name in SHOWN),
            f"{row[singles.columns].max():.2f} ({row[singles.columns].idxmax()})",
            f"{behind.loc[key].max():.2f}",
        ]
        for key, row in pooled.iterrows()
    ]
    misses = [
        f"its mean for {family}, {design}, n = {n} is {gap:.3f} below the best single test's"
        for (family, design, n), gap in mean_behind[mean_behind > MEAN_MARGIN].items()
    ]
    if (far := behind[behind > WORST_MARGIN]).size:
        family, design, n, against = far.idxmax()
        misses.append(
            f"it trails the best test by more than {WORST_MARGIN} in {far.size} of the "
            f"{behind.size} "
            f"cases, at worst by {far.max():.2f} ({family}, {design}, n = {n}, against {against})"
        )
    lead = (pooled["auto"] - pooled["km_ad"]).xs("random", level=1)
    misses += [
        f"under random censoring it leads km_ad by only {gain:.3f} for {family}"
        for family, gain in lead[lead < LEAD_OVER_KM_AD].items()
    ]
    header = ["Fitted null", "Design", *SHOWN, "Best single test", "Most that auto trails"]
    return markdown_table(header, rows), misses


def other_cases() -> tuple[str, list[str]]:
    """Rounded data against the yardstick, and fixed nulls."""
    options = {"statistic": ["auto", "omnibus"], "n_resamples": 2 * SAMPLES, "rng": 2}
    rows, misses = [], []
    for step, yardstick in YARDSTICK.items():
        truth = stats.lognorm(0.6, scale=math.exp(2))
        found = wcrte.power(wcrte.Plan(100, resolution=step), truth, null="weibull", **options)[
            "power"
        ]
        rows.append(
            [
                f"Fitted Weibull against lognormal(2, 0.6), n = 100, rounded to {step}",
                *found,
                yardstick,
            ]
        )
        misses += [f"the omnibus is below the yardstick at step {step}"] * bool(
            found[1] < yardstick - 0.05
        )
    for name, design in (("n = 20", 20), ("n = 50, type-I at 0.6", wcrte.Plan(50, limit=0.6))):
        found = wcrte.power(design, FIXED, **options).groupby("statistic")["power"].mean()
        rows.append([f"Fixed uniform, {name}, mean over {', '.join(FIXED)}", *found, None])
        misses += [f"auto is below the omnibus for a fixed null, {name}"] * bool(
            found["auto"] < found["omnibus"] - 0.005
        )
    cells = [
        [row[0], *("" if value is None else f"{value:.2f}" for value in row[1:])] for row in rows
    ]
    return markdown_table(["Case", "auto", "omnibus", "Yardstick"], cells), misses


def main() -> int:
    with ProcessPoolExecutor() as pool:
        jobs = {case: pool.submit(powers, *case) for case in product(FAMILIES, DESIGNS, SIZES)}
        others = pool.submit(other_cases)
        fitted, misses = fitted_tables(
            pd.concat({case: job.result() for case, job in jobs.items()})
        )
    text, more = others.result()
    summary = f"Targets that `auto` misses: {'; '.join(misses + more) or 'none'}."
    publish("choosing.md", "power", f"{fitted}\n\n{text}\n\n{summary}")
    return int(bool(misses + more))


if __name__ == "__main__":
    sys.exit(main())
