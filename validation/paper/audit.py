"""Recompute every figure, and hold the disagreements against the list of errata."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from validation.paper import (
    blind_spots,
    critical_values,
    fluid,
    formulas,
    moments,
    powers,
    refitting,
)
from validation.paper.cell import Cell
from validation.paper.noise import deviation_limit, mean_deviation
from validation.paper.printed import Figure

# The names are also the places of their tables in page_template.md.
SECTIONS: dict[str, tuple[Callable[[], list[Cell]], ...]] = {
    "measures": (formulas.measure_cells, formulas.pareto_cells),
    "variances": (formulas.variance_cells, formulas.diagonal_cells, formulas.fourth_moment_cells),
    "other_formulas": (
        formulas.estimator_cells,
        formulas.bound_cells,
        formulas.critical_region_cells,
    ),
    "consistency": (blind_spots.consistency_cells,),
    "windows": (moments.window_rule_cells,),
    "tables": (
        moments.complete_cells,
        moments.censored_cells,
        critical_values.complete_cells,
        powers.complete_cells,
        critical_values.censored_cells,
        powers.censored_cells,
    ),
    "fluid": (fluid.estimation_cells, fluid.uniformity_cells, fluid.censored_cells),
    "refitting": (refitting.size_cells, refitting.pvalue_cells),
}


@dataclass(frozen=True)
class Erratum:
    ours: Figure
    reason: str


@dataclass(frozen=True)
class Audit:
    sections: dict[str, list[Cell]]
    errata: dict[tuple[str, str], Erratum]

    @property
    def cells(self) -> list[Cell]:
        return [cell for section in self.sections.values() for cell in section]

    @property
    def limit(self) -> float:
        return deviation_limit(len(self.cells))

    def failures(self) -> list[str]:
        limit, known = self.limit, {cell.key for cell in self.cells}
        return [
            *(
                f"{cell.source}, {cell.label}: {fault}"
                for cell in self.cells
                for fault in _faults(cell, self.errata.get(cell.key), limit)
            ),
            *(
                f"{', '.join(key)}: listed as an erratum, but there is no such figure"
                for key in self.errata
                if key not in known
            ),
        ]


def _faults(cell: Cell, erratum: Erratum | None, limit: float) -> list[str]:
    def within(deviation: float) -> bool:
        return abs(deviation) <= limit  # False for NaN

    faults, agrees = [], within(cell.printed_deviation)
    if not within(cell.independent_deviation):
        faults.append(
            f"we have {cell.ours:.6g}, but the independent route gives {cell.independent:.6g}"
        )
    if erratum is None:
        if cell.printed and not agrees:
            faults.append(
                f"unexplained: printed {cell.printed.text}, ours {cell.ours:.6g}, "
                f"deviation {cell.printed_deviation:.1f}"
            )
    elif agrees:
        faults.append("listed as an erratum, but it agrees")
    # A simulated value in the list has the same error as the one just simulated.
    elif not within(mean_deviation(erratum.ours, cell.ours, 2**0.5 * cell.our_error)):
        faults.append(f"the errata give our value as {erratum.ours.text}, not {cell.ours:.6g}")
    return faults


def read_errata() -> dict[tuple[str, str], Erratum]:
    table = pd.read_csv(Path(__file__).with_name("errata.csv"), dtype=str)
    return {
        (row.source, row.label): Erratum(Figure.parse(row.ours), row.reason)
        for row in table.itertuples()
    }


def run_audit() -> Audit:
    sections = {
        name: [cell for compute in parts for cell in compute()] for name, parts in SECTIONS.items()
    }
    return Audit(sections, read_errata())
