"""The result of analysing several groups."""

import math
import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from wcrte._analysis.report import Analysis, aligned, indented
from wcrte._fitting.fits import fit_label
from wcrte._gof.result import pvalue_text
from wcrte._utils.messages import joined, spelled
from wcrte._utils.results import WIDTH, Storable, described


@dataclass(frozen=True, eq=False, repr=False)
class GroupAnalysis(Storable):
    """The report of `analyze` on a dict of samples. `report[label]` is one group's `Analysis`.

    Attributes
    ----------
    analyses : dict
        The full report of each group.

    Examples
    --------
    >>> import wcrte
    >>> lots = {"a": [3, 5, 8, 9, 14, 20], "b": wcrte.Sample.from_status([7, 9], [0, 0])}
    >>> wcrte.analyze(lots, families="weibull", rng=1).table["outcome"].tolist()
    ['not rejected', 'too few failures']
    """

    analyses: dict[Any, Analysis]

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each group: its estimate, and the best family among those not rejected."""
        return pd.DataFrame([_row(label, report) for label, report in self.analyses.items()])

    def to_dict(self) -> dict[str, Any]:
        """The table's rows and each group's report, in built-in types.

        Returns
        -------
        dict
            With the keys table and analyses.

        Examples
        --------
        >>> from wcrte import analyze
        >>> report = analyze({"a": [3, 5, 8, 9, 14]}, families="weibull", n_resamples=99, rng=1)
        >>> report.to_dict()["analyses"][0]["group"]
        'a'
        """
        reports = [{"group": label} | report.to_dict() for label, report in self.analyses.items()]
        return described(self, "table", analyses=reports)

    def __getitem__(self, label: Any) -> Analysis:
        return self.analyses[label]

    def __repr__(self) -> str:
        first = next(iter(self.analyses.values()))
        header = ["group", "n", "failures", "censoring", "estimate", "up to", "best family"]
        rows = [[*header, f"{first.statistic} p"]]
        for row, report in zip(self.table.to_dict("records"), self.analyses.values(), strict=True):
            family = row["family"] if isinstance(row["family"], str) else None
            numbers = (row["estimate"], row["upper_limit"])
            rows.append(
                [
                    *(str(row[name]) for name in ("group", "n", "r", "censoring")),
                    *("-" if math.isnan(value) else f"{value:.4g}" for value in numbers),
                    fit_label(report.fits[family]) if family else row["outcome"],
                    pvalue_text(report.tests[family]).removeprefix("= ") if family else "",
                ]
            )
        legend = (
            f"The estimate is of {first._measure}, without a model. The best family has the lowest "
            f"AIC of those not rejected at level {first.significance:g}. Estimates that stop at "
            "different times cannot be compared; `compare_groups` takes one limit for all."
        )
        lines = [
            f"Lifetimes in {len(self.analyses)} group(s)",
            *aligned(rows),
            indented(spelled(legend)),
        ]
        return "\n\n".join(["\n".join(lines), *self._notes()])

    def _notes(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for label, report in self.analyses.items():
            for note in report.notes:
                groups.setdefault(note, []).append(str(label))
        return [
            textwrap.fill(
                f"Note ({'all' if len(labels) == len(self.analyses) else joined(labels)}): {note}",
                WIDTH,
            )
            for note, labels in groups.items()
        ]


def _row(label: Any, report: Analysis) -> dict[str, Any]:
    sample, families = report.sample, report.families
    kept = families[~families["rejected"].fillna(True).astype(bool)].to_dict("records")
    best = kept[0] if kept else {}
    estimate = report.estimates.to_dict("records")[0] if len(report.estimates) else {}
    if kept or families["rejected"].notna().any():
        outcome = "not rejected" if kept else "all rejected"
    else:
        outcome = "too few failures" if sample.r < 3 else "not tested"
    return {
        "group": label,
        "n": sample.n,
        "r": sample.r,
        "censoring": sample.censoring,
        "estimate": estimate.get("value", math.nan),
        "standard_error": estimate.get("standard_error", math.nan),
        "upper_limit": report.upper_limit or math.nan,
        "outcome": outcome,
        "family": best.get("family"),
        "parameters": best.get("parameters"),
        "pvalue": best.get("pvalue", math.nan),
    }
