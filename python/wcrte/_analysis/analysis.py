"""One report: estimates, fitted families side by side, and a verdict."""

import math
from collections.abc import Mapping, Sized
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
import pandas as pd

from wcrte._analysis.families import chosen_families, families_table, fit_all
from wcrte._analysis.groups import GroupAnalysis
from wcrte._analysis.report import Analysis
from wcrte._analysis.verdict import verdict_on
from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit
from wcrte._gof.goodness import GROUPED_FROM, run_on_sample
from wcrte._gof.hypothesis import Null, as_fixed
from wcrte._gof.procedure import require_use
from wcrte._gof.result import TestResult
from wcrte._gof.rounding import as_rounded
from wcrte._gof.running import Effort
from wcrte._gof.statistic import TESTS
from wcrte._measures.definition import MEASURE_OPTIONS, Measure
from wcrte._measures.estimator import suited_estimators
from wcrte._samples.censoring import checked_times
from wcrte._samples.intake import as_sample
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled, design_of, recorded_rows
from wcrte._simulation.montecarlo import check_resamples, draw_seed, reusable_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import FitError, InputError, holding_warnings, warn
from wcrte._utils.interval import Interval
from wcrte._utils.messages import shown, spelled

_FEWEST_REPLICATES, _MOST_REPLICATES = 199, 9999
_SIMULATED_VALUES = 5_000_000  # for each family, unless `n_resamples` says otherwise
# Replicates under other plans are several times dearer, and those in hundreds of cells more so.
_MOST_UNDER_OTHER_PLANS, _IN_MANY_CELLS = 1999, 999
_LARGEST_TESTED = 200_000
_MOST_EXPANDED = 1_000_000


@overload
def analyze(x: Mapping[Any, Any], **options: Any) -> GroupAnalysis: ...
@overload
def analyze(x: object, **options: Any) -> Analysis: ...
def analyze(
    x: Any,
    *,
    scheme: Any = None,
    alpha: float = 2,
    families: Any = None,
    null: Any = None,
    significance: float = 0.05,
    n_resamples: int | None = None,
    nan_policy: str = "raise",
    rng: Seed = None,
    workers: int = 1,
    statistic: str = "auto",
    known_params: Mapping[str, float] | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Analysis | GroupAnalysis:
    """Estimate the measure, fit and test the lifetime families, and say what the data support.

    Parameters
    ----------
    x : array_like, DataFrame, Sample, or a dict of them
        The lifetimes. A dict, as `read_groups` gives it, has each group analysed by itself.
    scheme, nan_policy
        As in `gof_test`.
    alpha : float
        The Tsallis order.
    families : str, SciPy family or list, optional
        The families to fit. By default they are exponential, rayleigh, weibull, lognormal,
        loglogistic, gamma and pareto.
    null : distribution, optional
        One fixed distribution, to add its WCRTE test.
    significance : float
        The level at which families are rejected.
    n_resamples : int, optional
        The simulated samples for each family. By default there are 9,999 for up to 500 exact
        failures, complete or progressive, and from 199 to 1,999 where replicates cost more.
    rng, workers, executor
        The seed and who does the work, as in `gof_test`.
    statistic : str
        The test of the families; any that `gof_test` takes.
    known_params : dict, optional
        Parameters to hold fixed in the SciPy families among `families`.
    **options
        The measure's `weight` and `kind`, and the options of `statistic`.

    Returns
    -------
    Analysis or GroupAnalysis
        What cannot be estimated, fitted or tested is left out, with a note that says why.

    Notes
    -----
    With "auto", many ties on a grid are tested as rounded, and more than 20,000 failures are tested
    in a few hundred cells. The fits still take the times as the sample gives them. Any other
    statistic tests the times as they are, and past 200,000 failures only if `n_resamples` is given.

    Examples
    --------
    >>> from wcrte import datasets
    >>> analyze(datasets.insulating_fluid(), rng=1).families["family"][0]
    'weibull'
    """
    data = (
        _groups(x, scheme, nan_policy)
        if isinstance(x, Mapping)
        else as_sample(x, scheme, nan_policy)
    )
    given = options | {"alpha": checks.order_of_test(alpha)}
    Measure.of(given)
    require_use([statistic], [{k: v for k, v in given.items() if k not in _measure_of(given)}])
    runner, level = Runner(workers, executor), checks.probability(significance, "significance")
    analyst = _Analyst(
        chosen_families(families, known_params),
        None if null is None else as_fixed(null, "Families are tested anyway; see `families`."),
        statistic,
        given,
        level,
        None if n_resamples is None else _checked_replicates(n_resamples, level),
        reusable_seed(rng),
        runner,
    )
    if isinstance(data, Sample):
        return analyst.analyze(data, is_alone=True)
    groups = runner.track(data.items(), len(data), "Groups")
    return GroupAnalysis({label: analyst.analyze(one, is_alone=False) for label, one in groups})


def _groups(x: Mapping[Any, Any], scheme: Any, nan_policy: str) -> dict[Any, Sample]:
    if not x:
        raise InputError("`x` holds no groups; give at least one sample.")
    samples = {}
    for label, values in x.items():
        try:
            if isinstance(values, Sized) and len(values) == 1 and np.ndim(values) == 1:
                # Alone, one value would be refused; among groups it is only too few.
                samples[label] = assembled(Rows.of_sorted(checked_times(values, "x").copy()))
            else:
                samples[label] = as_sample(values, scheme, nan_policy)
        except InputError as error:
            raise InputError(f"In the group {shown(label)}: {error}") from None
    return samples


def _measure_of(given: dict[str, Any]) -> dict[str, Any]:
    return {option.name: given[option.name] for option in MEASURE_OPTIONS if option.name in given}


def _needed(level: float) -> int:
    return math.ceil(1 / level - 1e-9) - 1


def _checked_replicates(n_resamples: Any, level: float) -> int:
    if check_resamples(n_resamples) < _needed(level):
        raise InputError(
            f"With `n_resamples` = {n_resamples} no family could be rejected at `significance` "
            f"{level:g}; use at least {_needed(level)}."
        )
    return int(n_resamples)


@dataclass(frozen=True)
class _Analyst:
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
                    if is_alone and design_of(sample):
                        raise
                    notes.append(str(error))
        notes += [warn(text, category) for text, category in held.items()]
        table = families_table(fits, tests, _measure_of(self.given), self.level, notes)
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
        measure, design = _measure_of(self.given), design_of(sample)
        names = ["empirical"]
        is_cheap = sample.r <= max(_MOST_EXPANDED, len(recorded_rows(sample).lower))
        if sample.n == sample.r > 1 and design and sample.resolution is None and is_cheap:
            names = suited_estimators(design, measure)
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
        elif sample.censoring not in ("none", "progressive"):
            count = min(count, _MOST_UNDER_OTHER_PLANS)
        return check_resamples(max(count, 10 * _needed(self.level) + 9))
