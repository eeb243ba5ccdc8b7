"""One report on one sample: estimates, fitted families side by side, and a verdict."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wcrte._analysis.verdict import verdict_on
from wcrte._estimation.estimates import estimate
from wcrte._families.family import FAMILIES
from wcrte._fitting.choice import family_named
from wcrte._fitting.fits import Fit, fit, fit_label
from wcrte._gof.goodness import gof_test
from wcrte._gof.hypothesis import as_fixed
from wcrte._gof.result import TestResult, pvalue_text
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import (
    positions_notes,
    suited_estimators,
)
from wcrte._samples.design import Design
from wcrte._samples.intake import one_sample as check_sample
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import check_resamples, reusable_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import (
    AccuracyError,
    FitError,
    InputError,
    OrderWarning,
    holding_warnings,
    warn,
)
from wcrte._utils.interval import Interval
from wcrte._utils.results import Storable, described

_FEWEST_REPLICATES, _MOST_REPLICATES = 199, 9999
_SIMULATED_VALUES = 5_000_000  # for each family, unless `n_resamples` says otherwise
_LARGEST_TESTED = 200_000
_WIDTH = 96
_COLUMNS = [
    *("family", "parameters", "loglik", "aic", "measure", "measure_low", "measure_high"),
    *("pvalue", "pvalue_wcrte", "pvalue_ad", "pvalue_entropy", "rejected"),
]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Storable):
    """`families` is sorted by AIC, and its `pvalue` is the omnibus test's.

    `fits` and `tests` hold the full results by family. `null_test` is the exact WCRTE test of the
    fixed distribution, if one was given. `notes` names whatever had to be left out, and why.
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

    def to_dict(self) -> dict[str, Any]:
        """The whole report in built-in types, with each family's fit and test in its row."""
        families = [
            self.fits[row["family"]].to_dict() | row | {"test": self.tests.get(row["family"])}
            for row in self.families.to_dict("records")
        ]
        upper_limit = self.sample.times[-1] if self.sample.n > self.sample.r else None
        names = "sample alpha significance estimates interval null_test verdict notes"
        return described(self, names, families=families, upper_limit=upper_limit)

    def __repr__(self) -> str:
        design = Design(self.sample.r, self.sample.scheme)
        sections = [f"Lifetimes: {design}", self._estimates_text(design)]
        if self.fits:
            sections.append(self._families_text())
        if self.null_test is not None:
            sections.append(repr(self.null_test))
        sections.append(textwrap.fill(f"Verdict: {self.verdict}", _WIDTH))
        return "\n\n".join(
            sections + [textwrap.fill(f"Note: {note}", _WIDTH) for note in self.notes]
        )

    def _estimates_text(self, design: Design) -> str:
        lines = [f"{Measure(self.alpha)}, estimated without a model"]
        for row in self.estimates.to_dict("records"):
            window = "" if pd.isna(row["window"]) else f" (window {row['window']})"
            lines.append(f"  {row['estimator'] + window:<22} {row['value']:.7g}")
        lines.append(f"  standard error {self.estimates['standard_error'].iloc[0]:.4g}")
        remarks = [] if self.interval is None else [repr(self.interval)]
        if design.censored:
            remarks.append(
                f"The integral stops at the last failure, {self.sample.times[-1]:g}, so this is "
                "not the whole measure. The families' values below extrapolate past it."
            )
        return "\n".join(
            lines + [textwrap.indent(textwrap.fill(text, _WIDTH - 2), "  ") for text in remarks]
        )

    def _families_text(self) -> str:
        rows = [("fit", "AIC", "omnibus p", "WCRTE (95% interval)")]
        for row in self.families.to_dict("records"):
            test = self.tests.get(row["family"])
            pvalue = "" if test is None else pvalue_text(test).removeprefix("= ")
            rows.append(
                (
                    fit_label(self.fits[row["family"]]),
                    f"{row['aic']:.2f}",
                    pvalue + (" *" if test is not None and row["rejected"] else ""),
                    f"{row['measure']:.4g} ({row['measure_low']:.3g}, {row['measure_high']:.3g})",
                )
            )
        widths = [max(len(row[column]) for row in rows) for column in range(4)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        heading = f"Fitted families, best AIC first (* rejected at level {self.significance:g})"
        if self.tests:
            count = next(iter(self.tests.values())).n_resamples
            lines.append(f"  Each p-value is from {count:,} simulated samples, each refitted.")
        return "\n".join([heading, *lines])


def analyze(
    x: Any,
    *,
    scheme: Any = None,
    alpha: float = 2,
    families: str | Sequence[str] | None = None,
    null: Any = None,
    significance: float = 0.05,
    n_resamples: int | None = None,
    nan_policy: str = "raise",
    rng: Seed = None,
    workers: int = 1,
) -> Analysis:
    """Estimate the measure, fit and test the lifetime families, and say what the data support.

    `null` adds the exact WCRTE test of one fixed distribution. `n_resamples` is 9,999 up to 500
    failures and falls to 199; past 200,000 failures the families are tested only if it is given.

    >>> from wcrte import datasets
    >>> analyze(datasets.insulating_fluid(), rng=1).families["family"][0]
    'weibull'
    """
    times, design = check_sample(x, scheme, nan_policy)
    sample, order = Sample(times, design.scheme), checks.order_of_test(alpha)
    level, seed = checks.probability(significance, "significance"), reusable_seed(rng)
    usual = [name for name, family in FAMILIES.items() if family.by_default]
    asked = usual if families is None else checks.listed(families, "families")
    names = list(dict.fromkeys(family_named(name, "families").name for name in asked))
    count, runner = _replicates(n_resamples, design.r, level), Runner(workers)
    fixed = None if null is None else as_fixed(null, "Families are tested anyway; see `families`.")
    estimates = _estimates(sample, design, order)

    notes, fits, tests, interval, null_test = [*positions_notes(design)], {}, {}, None, None
    if count is None:
        notes.append(
            f"Past {_LARGEST_TESTED:,} failures, families are tested only on request: "
            "give `n_resamples`."
        )
    with holding_warnings() as held:
        try:
            interval = estimate(sample, order).confidence_interval(rng=seed)
        except (InputError, FitError) as error:
            notes.append(f"The estimate has no interval. {error}")
        for name in runner.track(names, len(names), "Testing families"):
            try:
                fits[name] = fit(sample, name)
                if count is not None:
                    tests[name] = gof_test(
                        sample,
                        name,
                        statistic="omnibus",
                        alpha=order,
                        n_resamples=count,
                        rng=seed,
                        workers=workers,
                    )
            except (InputError, FitError) as error:
                notes.append(str(error))
        if fixed is not None:
            null_test = gof_test(sample, fixed.frozen, alpha=order)
    # Every family gives the same warning about ties; once is enough.
    notes += [
        warn(text, category) for text, category in held.items() if category is not OrderWarning
    ]

    rows = [_family_row(fits[name], tests.get(name), order, level, notes) for name in fits]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"rejected": "boolean"})
    table = table.sort_values("aic", kind="stable", ignore_index=True)
    verdict = verdict_on(table, level, design.r)
    return Analysis(
        sample,
        order,
        level,
        estimates,
        interval,
        table,
        fits,
        tests,
        null_test,
        verdict,
        tuple(notes),
    )


def _replicates(n_resamples: Any, r: int, level: float) -> int | None:
    needed = math.ceil(1 / level - 1e-9) - 1
    if n_resamples is None:
        affordable = min(max(_SIMULATED_VALUES // r, _FEWEST_REPLICATES), _MOST_REPLICATES)
        return None if r > _LARGEST_TESTED else check_resamples(max(affordable, 10 * needed + 9))
    if check_resamples(n_resamples) < needed:
        raise InputError(
            f"With `n_resamples` = {n_resamples} no family could be rejected at `significance` "
            f"{level:g}; use at least {needed}."
        )
    return int(n_resamples)


def _estimates(sample: Sample, design: Design, alpha: float) -> pd.DataFrame:
    names = suited_estimators(design, {"alpha": alpha})[: 1 if design.censored else None]
    rows: list[dict[str, Any]] = []
    for name in names:
        result = estimate(sample, alpha, estimator=name)
        error = rows[0]["standard_error"] if rows else result.standard_error
        rows.append(
            {
                "estimator": name,
                "window": result.window,
                "value": result.value,
                "standard_error": error,
            }
        )
    return pd.DataFrame(rows).astype({"window": "Int64"})


def _family_row(
    fitted: Fit, test: TestResult | None, alpha: float, level: float, notes: list[str]
) -> dict[str, Any]:
    value = low = high = math.nan
    try:
        value = fitted.measure(alpha)
        low, high = fitted.measure_interval(alpha)
    except AccuracyError as error:
        notes.append(f"The {fitted.family} family's measure is incomplete. {error}")
    row = {
        "family": fitted.family,
        "parameters": fit_label(fitted).removeprefix(fitted.family).strip("()"),
        "loglik": fitted.loglik,
        "aic": fitted.aic,
        "measure": value,
        "measure_low": low,
        "measure_high": high,
    }
    if test is not None:
        row |= {"pvalue": test.pvalue, "rejected": test.pvalue <= level}
        row |= {f"pvalue_{name}": part.pvalue for name, part in test.components.items()}
    return row
