"""`analyze`: estimates, fitted families side by side, and a verdict."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sized
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, cast, overload

import numpy as np
import pandas as pd

from wcrte._analysis.families import best_row, chosen_families, families_table
from wcrte._analysis.notes import Notes
from wcrte._analysis.report import Analysis, GroupAnalysis, mixed_directions
from wcrte._analysis.rounding_note import doubt_about_rounding
from wcrte._analysis.verdict import verdict_on
from wcrte._censoring.inferred import GROUPED_FROM, why_no_plan
from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._families.family import Family
from wcrte._fitting.fits import Fit, fit_family, fitted_point
from wcrte._fitting.models import Null
from wcrte._fitting.unstated_rounding import UnstatedRounding, exactness_notes, find_rounding
from wcrte._gof.diagnostics import missing_zeros
from wcrte._gof.goodness import notes_on_method, run_tests
from wcrte._gof.replicates import Fitted, MonteCarlo, as_fixed
from wcrte._gof.result import TestResult
from wcrte._gof.statistic import TestEntry, entry_named, require_use
from wcrte._gof.statistics.spline import Spline
from wcrte._gof.statistics.wcrte import Wcrte
from wcrte._measures.definition import MEASURE_OPTIONS, Measure
from wcrte._measures.estimator import suited_estimators
from wcrte._reading.batches import warn_of_columns_as_groups
from wcrte._reading.intake import as_sample
from wcrte._samples.curves import usable_age
from wcrte._samples.design import Design
from wcrte._samples.rows import Rows, checked_times
from wcrte._samples.sample import (
    Sample,
    assembled,
    has_design,
    has_late_entry,
    is_listable,
    rows_of,
)
from wcrte._simulation.montecarlo import check_resamples, draw_seed, reusable_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import (
    DataWarning,
    FitError,
    InputError,
    WcrteWarning,
    holding_warnings,
    warn,
)
from wcrte._utils.interval import Interval
from wcrte._utils.messages import joined, shown, spelled

_FEWEST_REPLICATES, _MOST_REPLICATES = 199, 9999
_SIMULATED_VALUES = 5_000_000  # for each family, unless `n_resamples` says otherwise
# Replicates under other plans are several times dearer, and those in hundreds of cells more so.
_MOST_UNDER_OTHER_PLANS, _IN_MANY_CELLS = 1999, 999
_LARGEST_TESTED = 200_000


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
        One fixed distribution, to add its WCRTE test, or its spline test if there is no plan.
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
    Times that lie on a grid with many ties are taken as rounded, unless `statistic` needs exact
    times. The report's `sample` then has the rounding that was found, and all its numbers are of
    that sample. With "auto", more than 20,000 failures are tested in a few hundred cells, except
    under a rounded scheme with large withdrawals inside its cells, which is much slower. Any other
    statistic tests more than 200,000 exact failures only if `n_resamples` is given.

    With late entry, every measure in the report is of the units that outlived its `age`.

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
    entry, measure = entry_named(statistic), [option.name for option in MEASURE_OPTIONS]
    require_use([entry], [{name: value for name, value in given.items() if name not in measure}])
    runner, level = Runner(workers, executor), checks.probability(significance, "significance")
    request = _Request(
        chosen_families(families, known_params),
        None if null is None else as_fixed(null, "Families are tested anyway; see `families`."),
        entry,
        given,
        {name: given[name] for name in measure if name in given},
        level,
        None if n_resamples is None else _checked_replicates(n_resamples, level),
        reusable_seed(rng),
        runner,
    )
    if isinstance(data, Sample):
        return request.analyze(data)
    reports = {}
    warned: dict[tuple[str, type[WcrteWarning]], list[str]] = defaultdict(list)
    for label, sample in runner.track(data.items(), len(data), "Groups"):
        with holding_warnings() as held:
            reports[label] = request.analyze(sample)
        for warning in held.items():
            warned[warning].append(shown(label))
    for (text, category), labels in warned.items():
        warn(f"In the group{'s' * (len(labels) > 1)} {joined(labels)}: {text}", category)
    groups = GroupAnalysis(reports)
    for text in mixed_directions(groups):
        warn(text, DataWarning)
    return groups


def _groups(x: Mapping[Any, Any], scheme: Any, nan_policy: str) -> dict[Any, Sample]:
    if not x:
        raise InputError("`x` holds no groups; give at least one sample.")
    samples = {}
    for label, values in x.items():
        try:
            if isinstance(values, Sized) and len(values) == 1 and np.ndim(cast(Any, values)) == 1:
                # Alone, one value would be refused; among groups it is only too few.
                samples[label] = assembled(Rows.of_sorted(checked_times(values, "x").copy()))
            else:
                samples[label] = as_sample(values, scheme, nan_policy)
        except InputError as error:
            raise InputError(f"In the group {shown(label)}: {error}") from None
    warn_of_columns_as_groups(x)
    return samples


def _starting_age(sample: Sample, notes: Notes) -> float | None:
    """With late entry, the age from which the data say enough for a measure."""
    rows = rows_of(sample)
    age = usable_age(sample) if rows.is_exact else rows.first_entry
    if age:
        notes.add(
            f"{'No unit was' if age == rows.first_entry else 'Too few units were'} watched before "
            f"{age:g}, so each measure is of the units that outlived that age. What a fit says of "
            "earlier ages is extrapolation."
        )
    return age or None


def _fewest_to_reject(level: float) -> int:
    return math.ceil(1 / level - 1e-9) - 1


def _checked_replicates(n_resamples: Any, level: float) -> int:
    if check_resamples(n_resamples) < _fewest_to_reject(level):
        raise InputError(
            f"With `n_resamples` = {n_resamples} no family could be rejected at `significance` "
            f"{level:g}; use at least {_fewest_to_reject(level)}."
        )
    return int(n_resamples)


@dataclass(frozen=True)
class _Request:
    """The checked arguments of `analyze`. `measure` holds those of `given` that are its own."""

    families: list[Family]
    fixed: Continuous | None
    entry: TestEntry
    given: dict[str, Any]
    measure: dict[str, Any]
    level: float
    n_resamples: int | None
    seed: Seed
    runner: Runner

    def analyze(self, sample: Sample) -> Analysis:
        rounding = None if self.entry.needs_design else find_rounding(sample)
        if rounding is None:
            return self._report(sample)
        # The usual families always have a say, so asking for fewer does not move the likeliest.
        likeliest, if_none_fits = rounding.choices([*chosen_families(None, None), *self.families])
        return self._report(if_none_fits, rounding, if_any_fits=likeliest)

    def _report(
        self,
        sample: Sample,
        rounding: UnstatedRounding | None = None,
        if_any_fits: Sample | None = None,
    ) -> Analysis:
        notes, null_test = Notes(sample.notes), None
        age = _starting_age(sample, notes)
        if has_late_entry(sample):  # its rounding is not sought
            notes.add(*exactness_notes(sample))
        measure = self.measure | {"age": age} if age else self.measure
        estimates, interval, upper_limit = self._estimates(sample, measure, notes)
        fits, tests = self._fit_and_test(sample, rounding, notes)
        if self.fixed is not None:
            with notes.collecting():
                entry = Spline() if why_no_plan(sample) else Wcrte()
                null_test = self._test(sample, self.fixed, entry, _MOST_REPLICATES, rounding)
        notes.add(*notes_on_method(tests.values()))
        table = families_table(fits, tests, measure, self.level, notes)
        if if_any_fits is not None and if_any_fits is not sample and best_row(table):
            return self._report(if_any_fits, rounding)
        if rounding is not None and fits:
            notes.add(*doubt_about_rounding(rounding, table, fits, self.measure))
        if fits and not best_row(table):
            notes.add(*missing_zeros(sample, Fitted(*fitted_point(fits[table["family"][0]]))))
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
            verdict=verdict_on(table, fits, self.level, sample.r, self.entry.name),
            notes=notes.told(),
            upper_limit=upper_limit,
            statistic=self.entry.name,
            options={name: value for name, value in self.given.items() if name != "alpha"},
            age=age,
        )

    def _estimates(
        self, sample: Sample, measure: dict[str, Any], notes: Notes
    ) -> tuple[pd.DataFrame, Interval | None, float | None]:
        names, is_complete = ["empirical"], sample.censoring == "none" and sample.resolution is None
        if is_complete and sample.r > 1 and is_listable(sample):
            names = suited_estimators(Design(sample.r), self.measure)
        rows: list[dict[str, Any]] = []
        interval = upper_limit = None
        with notes.collecting():
            try:
                results = [estimate(sample, estimator=name, **measure) for name in names]
                first, upper_limit = results[0], results[0].upper_limit
                notes.add(*first.notes)
                rows = [
                    {"estimator": one.estimator, "window": one.window, "value": one.value}
                    | {"standard_error": first.standard_error}
                    for one in results
                ]
                interval = first.confidence_interval(rng=self.seed)
            except (InputError, FitError) as error:
                lack = "The estimate has no interval" if rows else "There is no estimate"
                notes.add(f"{lack}. {error}")
        table = pd.DataFrame(rows, columns=["estimator", "window", "value", "standard_error"])
        return table.astype({"window": "Int64"}), interval, upper_limit

    def _fit_and_test(
        self, sample: Sample, rounding: UnstatedRounding | None, notes: Notes
    ) -> tuple[dict[str, Fit], dict[str, TestResult]]:
        if not sample.r:
            notes.add("No unit failed, so no family can be fitted or tested.")
            return {}, {}
        fits, tests, count = {}, {}, self._replicates(sample)
        for family in self.runner.track(self.families, len(self.families), "Testing families"):
            with notes.collecting(family.name):
                fit = fits[family.name] = fit_family(family, sample, rounding)
                if count is not None:
                    tests[family.name] = self._test(
                        sample, family, self.entry, count, rounding, fit
                    )
        if count is None:
            message = (
                f"Past {_LARGEST_TESTED:,} failures, this test is run only on request: give "
                '`n_resamples`, or use `statistic="auto"`.'
            )
            notes.add(spelled(message))
        return fits, tests

    def _test(
        self,
        sample: Sample,
        null: Null,
        entry: TestEntry,
        count: int,
        rounding: UnstatedRounding | None,
        fit: Fit | None = None,
    ) -> TestResult:
        monte_carlo = MonteCarlo(count, draw_seed(self.seed), self.runner)
        results = run_tests(sample, null, [entry], self.given, monte_carlo, "auto", rounding, fit)
        return results[entry.name]

    def _replicates(self, sample: Sample) -> int | None:
        if self.n_resamples is not None:
            return self.n_resamples
        is_exact = sample.resolution is None and sample.censoring != "interval"
        count = min(max(_SIMULATED_VALUES // sample.r, _FEWEST_REPLICATES), _MOST_REPLICATES)
        if not is_exact or (self.entry.adapts and sample.r > GROUPED_FROM):
            count = _MOST_UNDER_OTHER_PLANS if sample.r <= 200 else _IN_MANY_CELLS
        elif sample.r > _LARGEST_TESTED:
            return None
        elif not has_design(sample):
            count = min(count, _MOST_UNDER_OTHER_PLANS)
        return check_resamples(max(count, 10 * _fewest_to_reject(self.level) + 9))
