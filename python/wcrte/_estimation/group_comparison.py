"""The result of comparing groups."""

import textwrap
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wcrte._estimation import intervals
from wcrte._estimation.target import Target
from wcrte._measures.definition import Measure
from wcrte._utils.results import WIDTH, Storable, described, note_lines


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Storable):
    """Several groups' measures and a test of their equality, as `compare_groups` returns them.

    Attributes
    ----------
    table : DataFrame
        A row for each `group`: its `n` units and `r` failures; its measure's `value`,
        `standard_error` and interval from `low` to `high`; its `ratio` to the reference, with the
        interval from `ratio_low` to `ratio_high`; and the `method` of its interval.
    statistic : float
        Chi-squared with `df` degrees of freedom if the measures are equal.
    df : int
    pvalue : float
    reference
        The label of the first group that could be compared.
    until : float or None
        The common upper limit; None for the whole measure.
    name : str
    alpha, weight, kind, age, confidence_level
        As they were given.
    notes : tuple of str

    Examples
    --------
    >>> from wcrte import compare_groups
    >>> result = compare_groups({"A": range(1, 31), "B": range(2, 62, 2)}, weight=0, rng=1)
    >>> result.table[["group", "ratio"]]
      group  ratio
    0     A    1.0
    1     B    2.0
    """

    table: pd.DataFrame
    statistic: float
    df: int
    pvalue: float
    reference: Hashable
    until: float | None
    alpha: float
    weight: float
    kind: str
    age: float | None
    confidence_level: float
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        """The measure's name in the literature, such as "WCRTE", "CRE" or "WCPE"."""
        return Measure(self.alpha, self.weight, self.kind).name

    def to_dict(self) -> dict[str, Any]:
        """The comparison in built-in types.

        Returns
        -------
        dict
            With a key for each attribute. The table is a list of rows.

        Examples
        --------
        >>> from wcrte import compare_groups
        >>> compare_groups({"A": range(1, 31), "B": range(5, 45)}, until=20).to_dict()["df"]
        1
        """
        return described(
            self,
            "name alpha weight kind age until confidence_level table reference statistic df pvalue "
            "notes",
        )

    def __repr__(self) -> str:
        target = Target(Measure(self.alpha, self.weight, self.kind), self.age or 0, self.until)
        table = self.table.drop(columns="method").to_string(
            index=False, float_format="{:.4g}".format, na_rep=""
        )
        methods = "; ".join(
            intervals.METHODS[name] for name in self.table["method"].dropna().unique()
        )
        basis = (
            f"Ratios are to {self.reference}. The {100 * self.confidence_level:g}% intervals and "
            f"the test rest on each group's own limits: {methods}."
        )
        lines = [
            f"{target}, by group",
            textwrap.indent(table, "  "),
            f"  Test of equal measures: chi-squared {self.statistic:.4g} on {self.df} degree(s) of "
            f"freedom, p-value {self.pvalue:.3g}",
            textwrap.fill(basis, WIDTH, initial_indent="  ", subsequent_indent="  "),
        ]
        return "\n".join(lines + note_lines(self.notes))
