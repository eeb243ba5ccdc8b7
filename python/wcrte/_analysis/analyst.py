"""The work of one report, and how many replicates its tests get."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wcrte._analysis.families import families_table, fit_all
from wcrte._analysis.report import Analysis
from wcrte._analysis.verdict import verdict_on
from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit
from wcrte._gof.goodness import GROUPED_FROM, run_on_sample
from wcrte._gof.hypothesis import Null
from wcrte._gof.result import TestResult
from wcrte._gof.rounding import as_rounded
from wcrte._gof.running import Effort
from wcrte._gof.statistic import TESTS
from wcrte._measures.definition import MEASURE_OPTIONS
from wcrte._measures.estimator import suited_estimators
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample, has_design, recorded_rows
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import FitError, InputError, holding_warnings, warn
from wcrte._utils.interval import Interval
from wcrte._utils.messages import spelled

_FEWEST_REPLICATES, _MOST_REPLICATES = 199, 9999
_SIMULATED_VALUES = 5_000_000  # for each family, unless `n_resamples` says otherwise
# Replicates under other plans are several times dearer, and those in hundreds of cells more so.
_MOST_UNDER_OTHER_PLANS, _IN_MANY_CELLS = 1999, 999
_LARGEST_TESTED = 200_000
_MOST_EXPANDED = 1_000_000


def measure_options(given: dict[str, Any]) -> dict[str, Any]:
    return {option.name: given[option.name] for option in MEASURE_OPTIONS if option.name in given}


def fewest_to_reject(level: float) -> int:
    return math.ceil(1 / level - 1e-9) - 1


@dataclass(frozen=True)
class Analyst:
    """The checked arguments of `analyze`."""

    families: list[Family]
    fixed: Continuous | None
    statistic: str
    given: dict[str, Any]
    level: float
    n_resamples: int | None
    seed: Seed
    runner: Runner

    def analyze(self, sample: Sample, is_alone: bool) -> Analysis:
        """Alone, a sample that refutes the fixed `null` is an error; in a group it is a note."""
        notes, null_test = list(sample.notes), None
        with holding_warnings() as held:
            estimates, interval, upper_limit = self._estimates(sample, notes)
            fits, tests = self._fit_and_test(sample, notes)
            if self.fixed is not None:
                try:
                    null_test = self._test(sample, self.fixed, "wcrte", _MOST_REPLICATES)
                except InputError as error:
                    if is_alone and has_design(sample):
                        raise
                    notes.append(str(error))
        notes += [warn(text, category) for text, category in held.items()]
        table = families_table(fits, tests, measure_options(self.given), self.level, notes)
        return Analysis(
            sample=sample,
            alpha=self.given["alpha"],
            significance=self.level,
            estimates=estimates,
            interval=interval,
            families=table,
            fits=fits,
            tests=tests,
            null_test=null_test,
            verdict=verdict_on(table, self.level, sample.r, self.statistic),
            notes=tuple(dict.fromkeys(notes)),
            upper_limit=upper_limit,
            statistic=self.statistic,
            options={name: value for name, value in self.given.items() if name != "alpha"},
        )

    def _estimates(
        self, sample: Sample, notes: list[str]
    ) -> tuple[pd.DataFrame, Interval | None, float | None]:
        measure, names = measure_options(self.given), ["empirical"]
        is_cheap = sample.r <= max(_MOST_EXPANDED, len(recorded_rows(sample).lower))
        if sample.censoring == "none" and sample.r > 1 and sample.resolution is None and is_cheap:
            names = suited_estimators(Design(sample.r, sample.scheme), measure)
        rows: list[dict[str, Any]] = []
        interval = upper_limit = None
        try:
            results = [estimate(sample, estimator=name, **measure) for name in names]
            first, upper_limit = results[0], results[0].upper_limit
            notes += first.notes
            rows = [
                {"estimator": one.estimator, "window": one.window, "value": one.value}
                | {"standard_error": first.standard_error}
                for one in results
            ]
            interval = first.confidence_interval(rng=self.seed)
        except (InputError, FitError) as error:
            notes.append(
                f"{'The estimate has no interval' if rows else 'There is no estimate'}. {error}"
            )
        columns = ["estimator", "window", "value", "standard_error"]
        return (
            pd.DataFrame(rows, columns=columns).astype({"window": "Int64"}),
            interval,
            upper_limit,
        )

    def _fit_and_test(
        self, sample: Sample, notes: list[str]
    ) -> tuple[dict[str, Fit], dict[str, TestResult]]:
        if not sample.r:
            notes.append("No unit failed, so no family can be fitted or tested.")
            return {}, {}
        tested = as_rounded(sample, self.families) if TESTS[self.statistic].adapts else sample
        notes += tested.notes
        if tested is not sample and recorded_rows(sample).lower[0] == 0:
            notes.append("Since a time is 0, the fits take the times as rounded too.")
            sample = tested
        fits, tests, count = fit_all(self.families, sample, notes), {}, self._replicates(tested)
        if count is None:
            notes.append(
                spelled(
                    f"Past {_LARGEST_TESTED:,} failures, this test is run only on request: give "
                    '`n_resamples`, or use `statistic="auto"`.'
                )
            )
            return fits, {}
        fitted = [family for family in self.families if family.name in fits]
        for family in self.runner.track(fitted, len(fitted), "Testing families"):
            own = fits[family.name] if tested is sample else None
            try:
                tests[family.name] = self._test(tested, family, self.statistic, count, own)
            except (InputError, FitError) as error:
                notes.append(str(error))
        return fits, tests

    def _test(
        self, sample: Sample, null: Null, name: str, count: int, fit: Fit | None = None
    ) -> TestResult:
        effort = Effort("auto", count, draw_seed(self.seed), self.runner)
        return run_on_sample(sample, null, [name], self.given, effort, fit)[name]

    def _replicates(self, sample: Sample) -> int | None:
        if self.n_resamples is not None:
            return self.n_resamples
        is_exact = sample.resolution is None and sample.censoring != "interval"
        count = min(max(_SIMULATED_VALUES // sample.r, _FEWEST_REPLICATES), _MOST_REPLICATES)
        if not is_exact or (TESTS[self.statistic].adapts and sample.r > GROUPED_FROM):
            count = _MOST_UNDER_OTHER_PLANS if sample.r <= 200 else _IN_MANY_CELLS
        elif sample.r > _LARGEST_TESTED:
            return None
        elif not has_design(sample):
            count = min(count, _MOST_UNDER_OTHER_PLANS)
        return check_resamples(max(count, 10 * fewest_to_reject(self.level) + 9))
