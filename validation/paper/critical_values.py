"""Tables 7 and 9: critical points."""

import numpy as np

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell
from validation.paper.noise import quantile_deviation
from validation.paper.printed import (
    CENSORED_REPLICATES,
    COMPLETE_REPLICATES,
    SIGNIFICANCE,
    Figure,
    read_table,
)

_REPLICATES = 50_000


def complete_cells() -> list[Cell]:
    return [
        cell
        for row in read_table("critical_values").itertuples()
        for cell in critical_cells("Table 7", int(row.n), int(row.alpha), row.lower, row.upper)
    ]


def censored_cells() -> list[Cell]:
    return [
        cell
        for row in read_table("censored_critical_values").itertuples()
        for cell in critical_cells("Table 9", row.scheme, 2, row.lower, row.upper)
    ]


def critical_cells(
    source: str, design: int | str, alpha: int, lower: str, upper: str
) -> list[Cell]:
    if isinstance(design, int):
        law = wcrte.null_distribution(design, alpha)
        case, replicates = f"n = {design}, alpha = {alpha}", COMPLETE_REPLICATES
    else:
        law = wcrte.null_distribution(wcrte.Scheme(design), alpha)
        case, replicates = f"({design})", CENSORED_REPLICATES
    samples = literal.uniform_samples(design, _REPLICATES, literal.generator(source, case))
    values = literal.statistic(samples, design, alpha)
    cells = []
    for side, text, level in (
        ("lower", lower, SIGNIFICANCE / 2),
        ("upper", upper, 1 - SIGNIFICANCE / 2),
    ):
        printed, simulated = Figure.parse(text), Figure.unrounded(np.quantile(values, level))
        cells.append(
            Cell(
                source,
                f"{case}: {side} point",
                printed,
                law.ppf(level),
                simulated.value,
                quantile_deviation(printed, law.cdf, level, replicates),
                quantile_deviation(simulated, law.cdf, level, _REPLICATES),
            )
        )
    return cells
