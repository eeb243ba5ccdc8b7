"""The section on the other members of the family, which can be made without the rest."""

from concurrent.futures import Executor

import pandas as pd

import wcrte
from validation.open_questions.page import require
from validation.open_questions.results import NINE, SEVEN
from validation.report import markdown_table

WEIGHTS, ORDERS = [0, 0.5, 1, 2], [0.5, 1, 2, 3, 5]
_PAPERS, _ROOT, _GINI = ("residual", 1, 2), ("residual", 0.5, 2), ("residual", 0, 2)
_SHOWN = {
    "WCRTE, the paper's": _PAPERS,
    "Weight √x": _ROOT,
    "CRTE": _GINI,
    "WCRE": ("residual", 1, 1),
    "CRE": ("residual", 0, 1),
    "CPE": ("past", 0, 1),
    "WCPE": ("past", 1, 1),
}


def compute_members(pool: Executor) -> pd.DataFrame:
    kinds = ["residual", "past"]
    return wcrte.power(20, NINE, alpha=ORDERS, weight=WEIGHTS, kind=kinds, executor=pool)


def members_table(rows: pd.DataFrame) -> str:
    powers = rows.pivot_table("power", ["kind", "weight", "alpha"], "against", sort=False)
    seven, nine = powers[SEVEN].mean(axis=1), powers.mean(axis=1)
    # At order 2 the two kinds coincide, so either may come first.
    require(seven.idxmax()[1:] == _ROOT[1:], "the root weight is best against the seven")
    for score in (nine, powers.min(axis=1)):
        require(score.idxmax()[1:] == _GINI[1:], "CRTE is best against the nine")
    gains = powers[SEVEN] - powers.loc[_PAPERS, SEVEN]
    require(not (gains > 1e-3).all(axis=1).any(), "no member is better against each of the seven")
    for member in (_ROOT, _GINI):
        loses = gains.columns[gains.loc[member] < 0].tolist()
        require(loses == ["A1.5", "A2"], "a smaller weight loses against shorter lives alone")
    biased = powers.min(axis=1) < 0.05
    require(biased[_PAPERS] and biased[_ROOT] and not biased[_GINI], "CRTE sees the mirrors")
    table = [
        [against, *(f"{powers.loc[member, against]:.3f}" for member in _SHOWN.values())]
        for against in NINE
    ]
    for label, means in (("Mean of the seven", seven), ("Mean of the nine", nine)):
        table.append([f"**{label}**", *(f"**{means[member]:.3f}**" for member in _SHOWN.values())])
    return markdown_table(["Against", *_SHOWN], table)
