"""Tables 2 to 6: bias, mean squared error, mean and variance of the estimators."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell, calculated_cell
from validation.paper.literal import Floats
from validation.paper.noise import mean_deviation
from validation.paper.printed import CENSORED_REPLICATES, COMPLETE_REPLICATES, Figure, read_table

ESTIMATORS = {
    "empirical": "empirical",
    "L": "lstat",
    "V": "vasicek",
    "E": "ebrahimi",
    "N": "modified",
}
SOURCES = {"exp1": "Table 2", "exp2": "Table 3", "uniform": "Table 4", "weibull2": "Table 5"}
# Table 1's formulas at alpha = 2, against which the paper measures bias.
PRINTED_MEASURES = {"exp1": 3 / 2, "exp2": 3 / 8, "uniform": 1 / 12, "weibull2": 1 / 4}
_REPLICATES = 200_000  # they also give the spread of a squared error, which has a heavy tail


def distribution(name: str) -> Any:
    if name == "weibull2":
        return wcrte.distribution("weibull", shape=2)
    if name == "uniform":
        return wcrte.distribution("uniform")
    return wcrte.distribution("exponential", rate=int(name[-1]))


def label_of(row: Any) -> str:
    return f"n = {row.n}, {row.estimator}" + (f", window {row.window}" if row.window else "")


@cache
def exact_rows(name: str, n: int) -> pd.DataFrame:
    """The paper's rows for one distribution and size, with our `mean`, `variance` and `measure`."""
    table = read_table("bias_mse")
    rows = table[(table["distribution"] == name) & (table["n"] == str(n))]
    ours = wcrte.compare_estimators(n, distribution(name))
    ours = ours.set_index(["estimator", ours["window"].fillna(0)])
    picked = ours.loc[[(ESTIMATORS[r.estimator], int(r.window or 0)) for r in rows.itertuples()]]
    return rows.assign(**{c: picked[c].to_numpy() for c in ("mean", "variance", "measure")})


def complete_cells() -> list[Cell]:
    cells = []
    for (name, n), _ in read_table("bias_mse").groupby(["distribution", "n"], sort=False):
        rows, target = exact_rows(name, int(n)), PRINTED_MEASURES[name]
        estimates = _simulated_estimates(name, int(n), rows)
        for row, values in zip(rows.itertuples(), estimates, strict=True):
            bias, errors = row.mean - target, values - target
            for what, text, ours, terms in (
                ("bias", row.bias, bias, errors),
                ("MSE", row.mse, row.variance + bias**2, errors**2),
            ):
                label = f"{label_of(row)}: {what}"
                cells.append(_average(SOURCES[name], label, text, ours, terms, COMPLETE_REPLICATES))
    return cells


def censored_cells() -> list[Cell]:
    cells = []
    for row in read_table("censored_moments").itertuples():
        ours = wcrte.compare_estimators(
            wcrte.Scheme(row.scheme), distribution(row.distribution), estimator="empirical"
        ).iloc[0]
        rng = literal.generator("Table 6", row.scheme, row.distribution)
        times = literal.quantile(
            row.distribution, literal.uniform_samples(row.scheme, _REPLICATES, rng)
        )
        values = literal.statistic(times, row.scheme)
        for what, terms in (("mean", values), ("variance", (values - values.mean()) ** 2)):
            label, text = f"({row.scheme}), {row.distribution}: {what}", getattr(row, what)
            cells.append(_average("Table 6", label, text, ours[what], terms, CENSORED_REPLICATES))
    return cells


def window_rule_cells() -> list[Cell]:
    """Section 4's rules (a) and (b) against the windows of least MSE about the true measure."""
    cells = []
    for n in (10, 20, 30):
        rows = exact_rows("exp1", n)
        true_measure = rows["measure"].iloc[0]
        rows = rows.assign(
            exact=rows["variance"] + (rows["mean"] - true_measure) ** 2,
            simulated=((_simulated_estimates("exp1", n, rows) - true_measure) ** 2).mean(axis=1),
        )
        rule_a = n // 2 - 1 if n <= 20 else n // 3
        for name, advised in (("V", rule_a), ("E", rule_a), ("N", n // 4 + 1)):
            own = rows[rows["estimator"] == name].set_index("window")
            best = (int(own[column].idxmin()) for column in ("exact", "simulated"))
            label = f"best window, n = {n}, {name}"
            cells.append(calculated_cell("Section 4", label, Figure.unrounded(advised), *best))
    return cells


def _simulated_estimates(name: str, n: int, rows: pd.DataFrame) -> Floats:
    """One row for each estimator. They are linear in the squares, so unit vectors give weights."""
    rng = literal.generator("bias", name, n)
    times = literal.quantile(name, literal.uniform_samples(n, _REPLICATES, rng))
    weights = [
        literal.estimator(np.eye(n), row.estimator, int(row.window) if row.window else None)
        for row in rows.itertuples()
    ]
    return np.array(weights) @ (times**2).T


def _average(
    source: str, label: str, text: str, ours: float, terms: Floats, replicates: int
) -> Cell:
    printed, independent, spread = Figure.parse(text), terms.mean(), terms.std()
    return Cell(
        source,
        label,
        printed,
        ours,
        independent,
        mean_deviation(printed, ours, spread / replicates**0.5),
        mean_deviation(Figure.unrounded(independent), ours, spread / len(terms) ** 0.5),
    )
