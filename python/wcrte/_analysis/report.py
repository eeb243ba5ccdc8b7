"""The result of analysing one sample, and its printed form."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from wcrte._fitting.fits import Fit, fit_label
from wcrte._gof.result import TestResult, pvalue_text
from wcrte._measures.definition import Measure
from wcrte._samples.sample import Sample
from wcrte._utils.interval import Interval
from wcrte._utils.results import WIDTH, Storable, described

# From so many failures on, the size of a departure says more than its p-value.
LARGE_SAMPLE = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Storable):
    """The report of `analyze` on one sample.

    Attributes
    ----------
    sample : Sample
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
        The WCRTE test of the fixed distribution, if one was given.
    verdict : str
        What the tests do and do not show, in words.
    notes : tuple of str
        What was assumed or left out, and why.
    statistic : str
        The test of the families.
    options : dict
        The other options that were given, such as the measure's `weight`.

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

    @property
    def _measure(self) -> Measure:
        return Measure.of(self.options | {"alpha": self.alpha})

    def to_dict(self) -> dict[str, Any]:
        """The whole report in built-in types, with each family's fit and test in its row.

        Returns
        -------
        dict
            With a key for each attribute but `fits` and `tests`.

        Examples
        --------
        >>> from wcrte import analyze
        >>> report = analyze([3, 5, 8, 9, 14, 20], families="weibull", n_resamples=99, rng=1)
        >>> report.to_dict()["families"][0]["family"]
        'weibull'
        """
        families = [
            self.fits[row["family"]].to_dict() | row | {"test": self.tests.get(row["family"])}
            for row in self.families.to_dict("records")
        ]
        names = "sample alpha significance statistic options estimates upper_limit interval "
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
        lines = [f"{self._measure}, estimated without a model"]
        for row in self.estimates.to_dict("records"):
            window = "" if pd.isna(row["window"]) else f" (window {row['window']})"
            lines.append(f"  {row['estimator'] + window:<22} {row['value']:.7g}")
        lines.append(f"  standard error {self.estimates['standard_error'].iloc[0]:.4g}")
        remarks = [] if self.interval is None else [repr(self.interval)]
        if self.upper_limit is not None:
            remarks.append(
                f"The integral stops at the last failure, {self.upper_limit:g}, so this is "
                "not the whole measure. The families' values below extrapolate past it."
            )
        return "\n".join(lines + [indented(text) for text in remarks])

    def _families_text(self) -> str:
        shows_gap = self.sample.r >= LARGE_SAMPLE and "largest_gap" in self.families
        header = ["fit", "AIC", f"{self.statistic} p", *["largest gap"] * shows_gap]
        rows = [[*header, f"{self._measure.name} (95% interval)"]]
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
        return "\n".join([heading, *aligned(rows), *self._method_text()])

    def _method_text(self) -> list[str]:
        simulated = [test for test in self.tests.values() if test.n_resamples]
        if not simulated:
            return []
        count = max(test.n_resamples or 0 for test in simulated)
        error = (self.significance * (1 - self.significance) / count) ** 0.5
        return [
            indented(
                f"Each p-value is from {count:,} simulated samples with {simulated[0].plan}, each "
                f"refitted; near {self.significance:g} its standard error is {error:.2g}."
            )
        ]


def indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, WIDTH - 2), "  ")


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _with_interval(value: float, low: float, high: float) -> str:
    """With three digits for the ends, or as many as show the interval's width."""
    digits = 3
    while digits < 9 and 0 < high - low < abs(high) * 10.0 ** (2 - digits):
        digits += 1
    return f"{value:.{digits + 1}g} ({low:.{digits}g}, {high:.{digits}g})"
