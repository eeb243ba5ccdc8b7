"""The calls of rscript/r_package.R on counted, grouped and inspected data, made in Python."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import wcrte
from validation.against_r.python_calls import Results


def _of_rows(sample: wcrte.Sample) -> list[Any]:
    rows = sample.to_frame()
    second = rows["upper"] if sample.censoring == "interval" else np.isfinite(rows["upper"]) * 1.0
    return [rows["lower"], second, rows["count"]]


def _of_fits(counted: pd.DataFrame) -> dict[str, Any]:
    known = wcrte.fit(counted, stats.invgauss, known_params={"loc": 0})
    fit, shares, times = wcrte.fit(counted, "weibull"), [0.1, 0.5], [20, 40]
    return {
        "known": [*known.params.values(), *known.standard_errors.values(), known.loglik],
        "covariance": fit.covariance.to_numpy(),
        "shape": [*fit.params_interval(0.9)["shape"]],
        "quantile": [fit.quantile(shares), *fit.quantile_interval(shares, 0.9)],
        "survival": [fit.survival(times), *fit.survival_interval(times, 0.9)],
    }


def field_results(path: Path, seed: int) -> Results:
    groups, counted = wcrte.read_groups(path, "lot"), pd.read_csv(path).drop(columns="lot")
    report = wcrte.analyze(groups, families="weibull", n_resamples=99, rng=seed).table
    compared = wcrte.compare_groups(groups, weight=0, until=50, rng=seed)
    dynamic = wcrte.estimate(counted, weight=0, kind="past", age=9, until=50)
    test = wcrte.gof_test(counted, "weibull", statistic="auto", n_resamples=99, rng=seed)
    planned = wcrte.power(
        wcrte.Plan(20, limit=0.8), "A2", statistic="km_ad", n_resamples=500, rng=seed
    )
    drawn = wcrte.Plan(99, inspections=[1, 2, 3]).sample(
        wcrte.distribution("weibull", shape=2), seed
    )
    intervals = wcrte.Sample.from_intervals([5, None, 2], [None, 2, 5], counts=[3, 2, 1])
    columns = [compared.table[name] for name in ("value", "low", "high", "ratio")]
    return {
        "wcrte_analyze": {"groups": [report[name] for name in ("n", "estimate", "pvalue")]},
        "wcrte_compare_groups": {"formula": [*columns, compared.pvalue]},
        "wcrte_estimate": {"dynamic": [dynamic.value, dynamic.standard_error]},
        "wcrte_fit": _of_fits(counted),
        "wcrte_gof_test": {"counted": [test.statistic, test.pvalue]},
        "wcrte_plan": {"text": [repr(wcrte.Plan(50, limit=2, resolution=0.5, rounding="up"))]},
        "wcrte_power": {"planned": planned["power"]},
        "wcrte_read_groups": {"labels": list(groups), "rows": _of_rows(groups["A"])},
        "wcrte_sample": {"intervals": _of_rows(intervals)},
        "wcrte_simulate": {"inspected": _of_rows(drawn)},
    }
