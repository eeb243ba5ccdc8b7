"""The paper's figures, with the digits to which they were rounded."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pandas as pd

TABLES = Path(__file__).parent / "tables"
COMPLETE_REPLICATES = 10_000
CENSORED_REPLICATES = 5_000
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Figure:
    """A number, and how far rounding may have moved it."""

    value: float
    rounding: float
    text: str

    @classmethod
    def parse(cls, text: str) -> "Figure":
        if text == "inf":
            return cls.unrounded(float(text))
        return cls(float(text), 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent), text)

    @classmethod
    def unrounded(cls, value: float) -> "Figure":
        return cls(float(value), 0.0, f"{value:.6g}")


def read_table(name: str) -> pd.DataFrame:
    """As text, because trailing zeros show the rounding."""
    return pd.read_csv(TABLES / f"{name}.csv", dtype=str, keep_default_na=False)


def read_results() -> dict[str, Figure]:
    """The figures that stand in the paper's text."""
    return {row.name: Figure.parse(row.value) for row in read_table("text_results").itertuples()}
