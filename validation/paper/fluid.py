"""The two analyses of the insulating fluid data, in Sections 4.1 and 6.3."""

import math

import numpy as np
from scipy import stats

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell, calculated_cell
from validation.paper.critical_values import critical_cells
from validation.paper.literal import Floats
from validation.paper.moments import ESTIMATORS
from validation.paper.printed import Figure, read_results, read_table


def printed_times() -> Floats:
    return read_table("fluid")["time"].to_numpy(dtype=float)


def estimation_cells() -> list[Cell]:
    printed, times, data = read_results(), printed_times(), wcrte.datasets.insulating_fluid()
    fitted, rate = wcrte.fit(data, "exponential"), printed["rate"].value
    known = wcrte.gof_test(data, wcrte.distribution("exponential", rate=rate), statistic="ks")
    distance = literal.classical_statistic(-np.expm1(-rate * times), "KS")
    results = [
        ("rate", "rate", fitted.params["rate"], 1 / times.mean()),
        ("KS p-value, rate taken as known", "ks_pvalue", known.pvalue, _ks_pvalue(distance)),
        ("parametric estimate", "parametric", fitted.measure(), 3 / 4 * times.mean() ** 2),
    ]
    for name in ("empirical", "L"):
        ours = wcrte.estimate(data, estimator=ESTIMATORS[name]).value
        results.append((f"estimate {name}", name, ours, literal.estimator(times, name)))
    for name in ("V", "E", "N"):
        windows = range(1, (len(times) + 1) // 2)
        routes = np.array(
            [
                [wcrte.estimate(data, estimator=ESTIMATORS[name], window=m).value for m in windows],
                [literal.estimator(times, name, m) for m in windows],
            ]
        )
        nearest = np.abs(routes - printed["parametric"].value).argmin(axis=1) + 1
        chosen = int(printed[f"{name}_window"].value)
        results += [
            (f"window of {name} nearest the printed parametric value", f"{name}_window", *nearest),
            (f"estimate {name}, window {chosen}", name, *routes[:, chosen - 1]),
        ]
    return [
        calculated_cell("Section 4.1", label, printed[name], ours, independent)
        for label, name, ours, independent in results
    ]


def _ks_pvalue(distance: Floats) -> float:
    return float(stats.kstwo.sf(distance, len(printed_times())))


def uniformity_cells() -> list[Cell]:
    printed, times, data = read_results(), printed_times(), wcrte.datasets.insulating_fluid()
    rate = printed["rate"].value
    null, transformed = wcrte.distribution("exponential", rate=rate), -np.expm1(-rate * times)
    texts = read_table("fluid")["transformed"]
    cells = [
        calculated_cell("Section 6.3", f"transformed value {i}", Figure.parse(text), *values)
        for i, (text, *values) in enumerate(
            zip(texts, null.cdf(times), transformed, strict=True), start=1
        )
    ]
    for alpha, closed_form in ((1, 5 / 36), (2, 1 / 12)):
        cells += [
            calculated_cell(
                "Section 6.3",
                f"statistic, alpha = {alpha}",
                printed[f"statistic_{alpha}"],
                wcrte.gof_test(data, null, alpha=alpha).statistic,
                float(literal.statistic(transformed, len(times), alpha)),
            ),
            calculated_cell(
                "Section 6.3",
                f"measure of U(0,1), alpha = {alpha}",
                printed[f"uniform_measure_{alpha}"],
                wcrte.measure(wcrte.distribution("uniform"), alpha),
                closed_form,
            ),
        ]
        points = (printed[f"{side}_{alpha}"].text for side in ("lower", "upper"))
        cells += critical_cells("Section 6.3", len(times), alpha, *points)
    return cells


def censored_cells() -> list[Cell]:
    """Table 11, from the printed samples."""
    times, rate, cells = printed_times(), read_results()["rate"].value, []
    null = wcrte.distribution("exponential", rate=rate)
    for row in read_table("fluid_censored").itertuples():
        texts = row.sample.split()
        sample, scheme = np.array(texts, dtype=float), wcrte.Scheme(row.scheme)
        test = wcrte.uniformity_test(sample, scheme=scheme)
        low, high = test.critical_values()
        points = critical_cells("Table 11", row.scheme, 2, row.lower, row.upper)
        value = float(literal.statistic(sample, row.scheme))
        cells += [
            calculated_cell(
                "Section 6.3",
                f"sample under ({row.scheme}): first value",
                Figure.parse(texts[0]),
                null.cdf(times[0]),
                -math.expm1(-rate * times[0]),
            ),
            calculated_cell(
                "Table 11",
                f"({row.scheme}): statistic",
                Figure.parse(row.statistic),
                test.statistic,
                value,
            ),
            *points,
            calculated_cell(
                "Table 11",
                f"({row.scheme}): accepted (1) or not (0)",
                Figure.unrounded(float(row.lower) < float(row.statistic) < float(row.upper)),
                low < test.statistic < high,
                points[0].independent < value < points[1].independent,
            ),
        ]
    return cells
