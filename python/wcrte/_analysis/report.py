"""The results of `analyze`, for one sample and for groups, and their printed forms."""

import math
import textwrap
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from wcrte._analysis.families import best_row
from wcrte._analysis.verdict import LARGE_SAMPLE
from wcrte._fitting.fits import Fit, fit_label
from wcrte._gof.result import TestResult, pvalue_text
from wcrte._gof.statistics.spline import Spline
from wcrte._measures.definition import Measure
from wcrte._samples.sample import Sample, has_found_rounding
from wcrte._utils.interval import Interval
from wcrte._utils.messages import joined, spelled
from wcrte._utils.results import WIDTH, Storable, described, error_text


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Storable):
    """The report of `analyze` on one sample.

    Attributes
    ----------
    sample : Sample
        The data as they were read, with any rounding that was found. Every number is of these.
        The fits' intervals also allow for the other roundings that the data do not rule out.
    alpha, significance : float
        The Tsallis order, and the level at which families are rejected.
    estimates : DataFrame
        The measure without a model, by each estimator that suits the data.
    interval : Interval or None
        The 95% interval of the first of those.
    upper_limit : float or None
        Where their integral stops, if censoring keeps it from covering the whole measure.
    families : DataFrame
        A row for each family that could be fitted, best AIC first. `pvalue` is that of the test
        named in `statistic`, and `rejected` is missing where the family could not be tested.
        `largest_gap` is the greatest distance between its survival curve and the observed one.
    fits, tests : dict
        The full results, by family.
    null_test : TestResult or None
        The test of the fixed distribution, if one was given.
    verdict : str
        What the tests do and do not show, in words.
    notes : tuple of str
        What was assumed or left out, and why.
    statistic : str
        The test of the families.
    options : dict
        The other options that were given, such as the measure's `weight`.
    age : float or None
        With late entry, the age from which every measure is taken: the first entry, or a later age
        if too few units were then at risk.

    Examples
    --------
    >>> import wcrte
    >>> report = wcrte.analyze(wcrte.datasets.insulating_fluid(), families="weibull", rng=1)
    >>> bool(report.families["rejected"][0])
    False
    """

    sample: Sample
    alpha: float
    significance: float
    estimates: pd.DataFrame
    interval: Interval | None
    families: pd.DataFrame
    fits: dict[str, Fit]
    tests: dict[str, TestResult]
    null_test: TestResult | None
    verdict: str
    notes: tuple[str, ...]
    upper_limit: float | None = None
    statistic: str = "omnibus"
    options: dict[str, Any] = field(default_factory=dict)
    age: float | None = None

    @property
    def _at_age(self) -> str:
        return f" at age {self.age:g}" if self.age else ""

    @property
    def _measure(self) -> Measure:
        return Measure.of(self.options | {"alpha": self.alpha})

    def to_dict(self) -> dict[str, Any]:
        """The whole report in built-in types, with each family's fit and test in its row."""
        families = [
            self.fits[row["family"]].to_dict() | row | {"test": self.tests.get(row["family"])}
            for row in self.families.to_dict("records")
        ]
        names = "sample alpha significance statistic options age estimates upper_limit interval "
        return described(self, names + "null_test verdict notes", families=families)

    def __repr__(self) -> str:
        sections = [f"Lifetimes: {self.sample.description}"]
        if len(self.estimates):
            sections.append(self._estimates_text())
        if self.fits:
            sections.append(self._families_text())
        if self.null_test is not None:
            sections.append(repr(self.null_test))
        remarks = [f"Verdict: {self.verdict}", *(f"Note: {note}" for note in self.notes)]
        return "\n\n".join(sections + [textwrap.fill(text, WIDTH) for text in remarks])

    def _estimates_text(self) -> str:
        lines = [f"{self._measure}{self._at_age}, estimated without a model"]
        for row in self.estimates.to_dict("records"):
            window = "" if pd.isna(row["window"]) else f" (window {row['window']})"
            lines.append(f"  {row['estimator'] + window:<22} {row['value']:.7g}")
        lines.append(f"  {error_text(self.estimates['standard_error'].iloc[0])}")
        remarks = [] if self.interval is None else repr(self.interval).splitlines()[:1]
        if self.upper_limit is not None:
            remarks.append(
                f"The integral stops at the last failure, {self.upper_limit:g}, so this is "
                "not the whole measure. The families' values below extrapolate past it."
            )
        return "\n".join(lines + [_indented(text) for text in remarks])

    def _families_text(self) -> str:
        gaps = self.families.get("largest_gap")
        shows_gap = self.sample.r >= LARGE_SAMPLE and gaps is not None and bool(gaps.notna().any())
        header = ["fit", "AIC", f"{self.statistic} p", *["largest gap"] * shows_gap]
        rows = [[*header, f"{self._measure.name}{self._at_age} (95% interval)"]]
        for row in self.families.to_dict("records"):
            test = self.tests.get(row["family"])
            pvalue = "" if test is None else pvalue_text(test).removeprefix("= ")
            rows.append(
                [
                    fit_label(self.fits[row["family"]]),
                    f"{row['aic']:.2f}",
                    pvalue + (" *" if row["rejected"] is True else ""),
                    *([f"{row['largest_gap']:.2g}"] if shows_gap else []),
                    _with_interval(row["measure"], row["measure_low"], row["measure_high"]),
                ]
            )
        heading = f"Fitted families, best AIC first (* rejected at level {self.significance:g})"
        remarks = self._method_text()
        if has_found_rounding(self.sample):
            remarks.append("Each interval holds those of all the roundings that the data allow.")
        return "\n".join([heading, *_aligned(rows), *map(_indented, remarks)])

    def _method_text(self) -> list[str]:
        simulated = [test for test in self.tests.values() if test.n_resamples]
        splines = [name for name, test in self.tests.items() if test.name == Spline.name]
        whose = f"For {joined(splines)}, the p-value" if splines and simulated else "Each p-value"
        texts = [f"{whose} is from the spline test's chi-squared approximation."] * bool(splines)
        if not simulated:
            return texts
        count = max(test.n_resamples or 0 for test in simulated)
        most = "up to " * any(test.n_resamples != count for test in simulated)
        error = (self.significance * (1 - self.significance) / count) ** 0.5
        plan, more = f"with {simulated[0].plan}", ""
        if has_found_rounding(self.sample):
            plan = "censored and rounded as the data were"
            more = " Where the data allow two roundings, it is the larger of theirs."
        text = (
            f"Each {'other ' * bool(splines)}p-value is from {most}{count:,} simulated samples "
            f"{plan}, each refitted; near {self.significance:g} its standard error is "
            f"{error:.2g}.{more}"
        )
        return [*texts, text]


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
        return pd.DataFrame([_group_row(label, report) for label, report in self.analyses.items()])

    def to_dict(self) -> dict[str, Any]:
        """The table's rows and each group's report, in built-in types."""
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
        if any(report.age for report in self.analyses.values()):
            legend += " With late entry each starts at its own age, which the notes give."
        lines = [
            f"Lifetimes in {len(self.analyses)} group(s)",
            *_aligned(rows),
            _indented(spelled(legend)),
        ]
        mixed = [textwrap.fill(f"Note: {text}", WIDTH) for text in mixed_directions(self)]
        return "\n\n".join(["\n".join(lines), *mixed, *self._notes()])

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


def mixed_directions(groups: GroupAnalysis) -> list[str]:
    """Each group is analysed by itself, though one recorder will have rounded them all alike."""
    samples = [report.sample for report in groups.analyses.values()]
    if (
        not any(map(has_found_rounding, samples))
        or len({sample.rounding for sample in samples}) == 1
    ):
        return []
    text = (
        "The groups' times are not all taken as rounded in one direction, which shifts them "
        "against each other by up to a step. To compare them, give `resolution` and `rounding`."
    )
    return [spelled(text)]


def _group_row(label: Any, report: Analysis) -> dict[str, Any]:
    sample, families = report.sample, report.families
    best = best_row(families)
    estimate = report.estimates.to_dict("records")[0] if len(report.estimates) else {}
    if families["rejected"].notna().any():
        outcome = "not rejected" if best else "all rejected"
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
    } | ({"age": report.age} if report.age else {})


def _with_interval(value: float, low: float, high: float) -> str:
    """With three digits for the ends, or as many as show the interval's width."""
    digits = 3
    while digits < 9 and 0 < high - low < abs(high) * 10.0 ** (2 - digits):
        digits += 1
    return f"{value:.{digits + 1}g} ({low:.{digits}g}, {high:.{digits}g})"


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, WIDTH - 2), "  ")


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
