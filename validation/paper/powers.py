"""Tables 8 and 10: power.

A printed power errs twice: by counting rejections, and by its simulated critical points. A point
meant to cut off a tail of q cuts off one with variance q (1 - q) / replicates, and the power
follows that tail with a slope that is measured here.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell
from validation.paper.literal import Floats
from validation.paper.noise import power_deviation
from validation.paper.printed import (
    CENSORED_REPLICATES,
    COMPLETE_REPLICATES,
    SIGNIFICANCE,
    Figure,
    read_table,
)

_REPLICATES = 50_000
_STEP = 0.005  # of a tail, on each side: two to three of the paper's standard errors
_CLASSICAL = {"ENT": "entropy", "KS": "ks", "CvM": "cvm", "AD": "ad"}


@dataclass(frozen=True)
class _Power:
    """`critical_variance` is what critical points from a single replicate would add."""

    value: float
    standard_error: float
    critical_variance: float

    def deviation(self, figure: Figure, replicates: int) -> float:
        variance = self.critical_variance / replicates + self.standard_error**2
        return power_deviation(figure, self.value, variance, replicates)


def complete_cells() -> list[Cell]:
    """The paper gives no count for these powers; it is taken to be that of the critical points."""
    return [
        cell
        for n, rows in read_table("power").groupby("n", sort=False)
        for cell in _cells("Table 8", int(n), rows, COMPLETE_REPLICATES)
    ]


def censored_cells() -> list[Cell]:
    table = read_table("censored_power").assign(test="wcrte2")
    return [
        cell
        for scheme, rows in table.groupby("scheme", sort=False)
        for cell in _cells("Table 10", scheme, rows, CENSORED_REPLICATES)
    ]


def _cells(source: str, design: int | str, rows: pd.DataFrame, replicates: int) -> list[Cell]:
    tests, alternatives = list(rows["test"].unique()), list(rows["alternative"].unique())
    ours = _our_powers(design, tests, alternatives)
    independent = simulated_powers(design, tests, alternatives)
    cells = []
    for row in rows.itertuples():
        case = row.test, row.alternative
        power, printed = ours[case], Figure.parse(row.power)
        name = row.test.replace("wcrte", "alpha = ")
        prefix = f"n = {design}, {name}" if isinstance(design, int) else f"({design})"
        cells.append(
            Cell(
                source,
                f"{prefix}: power against {row.alternative}",
                printed,
                power.value,
                independent[case],
                power.deviation(printed, replicates),
                power.deviation(Figure.unrounded(independent[case]), _REPLICATES),
                power.standard_error,
            )
        )
    return cells


def _our_powers(
    design: int | str, tests: list[str], alternatives: list[str]
) -> dict[tuple[str, str], _Power]:
    plan = design if isinstance(design, int) else wcrte.Scheme(design)
    against = {name: "uniform" if name == "U" else name for name in alternatives}
    steps, powers = np.array([-_STEP, 0, _STEP]), {}
    orders = [int(test.removeprefix("wcrte")) for test in tests if test not in _CLASSICAL]
    exact = wcrte.power(
        plan,
        against,
        alpha=orders,
        alternative=["less", "greater"],
        significance=list(SIGNIFICANCE / 2 + steps),
    )
    for (order, name), rows in exact.groupby(["alpha", "against"]):
        powers[f"wcrte{order:g}", name] = _summed_over_tails(rows)
    if classical := {_CLASSICAL[test]: test for test in tests if test in _CLASSICAL}:
        simulated = wcrte.power(
            plan,
            against,
            statistic=list(classical),
            significance=list(SIGNIFICANCE + steps),
            n_resamples=2 * _REPLICATES,
            rng=design,
        )
        for (statistic, name), rows in simulated.groupby(["statistic", "against"]):
            powers[classical[statistic], name] = _summed_over_tails(rows)
    return powers


def _summed_over_tails(rows: pd.DataFrame) -> _Power:
    value = error = variance = 0.0
    for _, tail in rows.groupby("alternative"):
        below, at, above = tail.sort_values("significance").itertuples()
        slope = (above.power - below.power) / (2 * _STEP)
        value += at.power
        error += 0.0 if at.method == "exact" else at.standard_error
        variance += slope**2 * at.significance * (1 - at.significance)
    return _Power(value, error, variance)


def simulated_powers(
    design: int | str, tests: list[str], alternatives: list[str]
) -> dict[tuple[str, str], float]:
    """The paper's study again, with more replicates and without the package."""

    def values(test: str, u: Floats) -> Floats:
        if test in _CLASSICAL:
            return literal.classical_statistic(u, test)
        return literal.statistic(u, design, int(test.removeprefix("wcrte")))

    rng = literal.generator("power", design)
    null = literal.uniform_samples(design, _REPLICATES, rng)
    points = {test: _critical_points(test, values(test, null)) for test in tests}
    powers = {}
    for name in alternatives:
        samples = literal.quantile(name, literal.uniform_samples(design, _REPLICATES, rng))
        for test, (low, high) in points.items():
            observed = values(test, samples)
            powers[test, name] = float(np.mean((observed < low) | (observed > high)))
    return powers


def _critical_points(test: str, null: Floats) -> Any:
    if test == "ENT":
        return np.quantile(null, SIGNIFICANCE), np.inf
    if test in _CLASSICAL:
        return -np.inf, np.quantile(null, 1 - SIGNIFICANCE)
    return np.quantile(null, [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
