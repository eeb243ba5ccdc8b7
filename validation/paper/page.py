"""The errata page, from a template and an audit."""

from pathlib import Path
from string import Template

import pandas as pd

from validation.paper import moments
from validation.paper.audit import Audit
from validation.paper.cell import Cell
from validation.paper.noise import FAMILY_RISK
from validation.report import markdown_table

PAGE = Path(__file__).parents[2] / "docs" / "errata.md"


def errata_page(audit: Audit) -> str:
    agreeing_powers = [
        cell for cell in _agreeing(audit, audit.sections["tables"]) if "power" in cell.label
    ]
    widest = max(agreeing_powers, key=lambda cell: abs(cell.printed.value - cell.ours))
    template = Template(Path(__file__).with_name("page_template.md").read_text(encoding="utf-8"))
    return template.substitute(
        {name: _corrections(audit, cells) for name, cells in audit.sections.items()},
        summary=summary(audit),
        comparisons=f"{len(audit.cells):,}",
        limit=f"{audit.limit:.2f}",
        risk=f"{FAMILY_RISK:.0%}",
        widest_power=f"{widest.source}, {widest.label}, printed as {widest.printed.text} where we "
        f"have {widest.ours:.3f}",
        exponential_1=_exponential_table("exp1"),
        exponential_2=_exponential_table("exp2"),
    )


def summary(audit: Audit) -> str:
    groups: dict[str, list[Cell]] = {}
    for cell in audit.sections["tables"]:
        groups.setdefault(cell.source, []).append(cell)
    groups["Data analyses, with Table 11"] = audit.sections["fluid"] + audit.sections["refitting"]
    grouped = {cell.key for cells in groups.values() for cell in cells}
    groups["Formulas and claims, with Table 1"] = [c for c in audit.cells if c.key not in grouped]
    rows = []
    for name, cells in groups.items():
        agreeing = _agreeing(audit, cells)
        rows.append(
            [
                name,
                sum(cell.printed is not None for cell in cells),
                len(agreeing),
                sum(cell.key in audit.errata for cell in cells),
                f"{max((abs(cell.printed_deviation) for cell in agreeing), default=0):.1f}",
                f"{max(abs(cell.independent_deviation) for cell in cells):.1f}",
            ]
        )
    header = ["Where", "Figures", "Agree", "Errata", "Largest agreeing deviation"]
    return _markdown([*header, "Largest deviation of the independent route"], rows)


def cell_table(audit: Audit) -> pd.DataFrame:
    return pd.DataFrame(
        vars(cell)
        | {
            "printed": cell.printed and cell.printed.text,
            "erratum": audit.errata[cell.key].reason if cell.key in audit.errata else None,
        }
        for cell in audit.cells
    )


def _agreeing(audit: Audit, cells: list[Cell]) -> list[Cell]:
    limit = audit.limit
    return [cell for cell in cells if cell.printed and abs(cell.printed_deviation) <= limit]


def _corrections(audit: Audit, cells: list[Cell]) -> str:
    rows = []
    for cell in cells:
        erratum = audit.errata.get(cell.key)
        if erratum or not cell.printed:
            ours = f"{cell.ours:.7g}"
            if cell.our_error:
                ours = f"{cell.ours:.3g} ± {cell.our_error:.1g}"
            rows.append(
                [
                    cell.source,
                    cell.label,
                    cell.printed.text if cell.printed else "",
                    ours,
                    f"{cell.independent:.{4 if cell.independent_deviation else 7}g}",
                    erratum.reason if erratum else "",
                ]
            )
    return _markdown(["Where", "Figure", "Paper", "Ours", "Independent", "Reason"], rows)


def _exponential_table(name: str) -> str:
    table = pd.concat(moments.exact_rows(name, n) for n in (10, 20, 30))
    targets = moments.PRINTED_MEASURES[name], table["measure"].iloc[0]
    rows = []
    for row in table.itertuples():
        biases = [row.mean - target for target in targets]
        ours = [f"{value:.4f}" for bias in biases for value in (bias, row.variance + bias**2)]
        rows.append([moments.label_of(row), row.bias, row.mse, *ours])
    against = [f"{what} against {target:g}" for target in targets for what in ("Bias", "MSE")]
    return _markdown(["Estimator", "Printed bias", "Printed MSE", *against], rows)


def _markdown(header: list[str], rows: list[list[object]]) -> str:
    text = markdown_table(header, rows)
    return text.replace("*", r"\*").replace("alpha", "α")  # noqa: RUF001
