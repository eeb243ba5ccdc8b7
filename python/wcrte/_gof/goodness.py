"""Goodness-of-fit tests, for a fixed distribution or a fitted family."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, overload

import numpy as np

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.inferred import GROUPED_FROM, why_no_plan
from wcrte._distributions.named import StandardUniform
from wcrte._fitting.fits import Fit
from wcrte._fitting.models import Null, as_model
from wcrte._fitting.unstated_rounding import UnstatedRounding, find_rounding
from wcrte._gof import diagnostics
from wcrte._gof.case import Case
from wcrte._gof.departure import WORTH_TELLING, describe_departure
from wcrte._gof.heap_cells import ASSUMES_CELLS, cells_of_heaps, note_on_cells
from wcrte._gof.heaps import find_heaps
from wcrte._gof.pvalues import Computed, Simulated
from wcrte._gof.replicates import MonteCarlo, tallies_of
from wcrte._gof.result import TestResult
from wcrte._gof.spline import data_under, fit_spline
from wcrte._gof.spline_test import spline_test, too_little
from wcrte._gof.statistic import GofTest, Statistic, TestEntry, entry_named, require_use
from wcrte._gof.statistics.classical import KolmogorovSmirnov
from wcrte._gof.statistics.spline import Spline
from wcrte._reading.intake import as_sample
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, has_found_rounding, recorded_rows, rows_of
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.entries import Given
from wcrte._utils.errors import FitError, InputError, TooLittleError, warn
from wcrte._utils.messages import joined, shown

_TAKES_SPLINE = "So the test is the spline likelihood ratio test, which needs no simulation."
_BIASED_FIT = " Heaps can still bias a fit, unless each failure is given as its true interval."
_Reading = TypeVar("_Reading")


@overload
def gof_test(x: Any, distribution: Any, *, statistic: str = ..., **options: Any) -> TestResult: ...
@overload
def gof_test(
    x: Any, distribution: Any, *, statistic: list[str] | tuple[str, ...], **options: Any
) -> dict[str, TestResult]: ...
def gof_test(
    x: Any,
    distribution: Any,
    *,
    statistic: str | Sequence[str] = "wcrte",
    alpha: float = 2,
    scheme: Any = None,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    alternative: str = "two-sided",
    method: str = "auto",
    n_resamples: int = 9999,
    nan_policy: str = "raise",
    rng: Seed = None,
    workers: int = 1,
    known_params: Mapping[str, float] | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> TestResult | dict[str, TestResult]:
    """Test lifetimes against a family of distributions, or against one fixed distribution.

    Parameters
    ----------
    x : array_like, DataFrame or Sample
        The lifetimes, however they were censored, counted or rounded.
    distribution : str, SciPy family or frozen distribution
        A family, such as "weibull" or `scipy.stats.invgauss`, is fitted to the data and again to
        each simulated sample. A fixed distribution must have been chosen without looking at the
        data, or the p-value is too large.
    statistic : str or list of str
        "auto" is the best choice when the alternative is unknown. It combines the tests that suit
        the null and the data, and takes many ties on a grid as rounding. The default, "wcrte", is
        the paper's test. "spline" is a likelihood ratio test that takes any sample, and "auto"
        turns to it where the others do not apply. Those are "ks", "cvm", "ad", "entropy",
        "omnibus", "spacings", "spacings_ad", "wang", "km_ks", "km_cvm", "km_ad", "pb_ks", "pb_cvm",
        "pb_ad" and the score tests "score_trend", "score_bend" and "score_tail". In a list each
        gives what it gives alone.
    alpha : float
        The Tsallis order of the WCRTE statistic. It is not a significance level.
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds failure times alone.
    estimator, positions : str
        The WCRTE statistic's estimator and its option; see `estimate`.
    window : int, optional
        The window of the entropy statistic or of the estimator, whichever has one.
    alternative : {"two-sided", "less", "greater"}
        The tail of the WCRTE statistic that rejects.
    method : {"auto", "exact", "monte_carlo"}
        "auto" computes the null distribution where it can, and otherwise simulates it.
    n_resamples : int
        The number of simulated samples.
    nan_policy : {"raise", "omit"}
        Whether to leave missing times out of a complete sample.
    rng : int or numpy.random.Generator, optional
        The seed. One seed gives one result, whoever does the work.
    workers : int
        The number of threads, or -1 for every core.
    known_params : dict, optional
        Parameters of the family that are held fixed, as in `scipy.stats.goodness_of_fit`.
    executor : concurrent.futures.Executor, optional
        Runs the simulation, in place of `workers`.
    **options
        Further options of the statistic, such as the `weight` and `kind` of the measure.

    Returns
    -------
    TestResult or dict
        A dict of results by name, if `statistic` is a list.

    Notes
    -----
    Simulated samples are censored, rounded or inspected as the data were, and the result names
    that `plan`. Late entry, intervals that overlap, and intervals among exact times show no plan.
    Only "spline" and "auto" test those, and only they allow for times heaped on round numbers.

    Examples
    --------
    >>> from wcrte import datasets
    >>> result = gof_test(datasets.insulating_fluid(), "weibull", statistic="auto", rng=1)
    >>> result.method, result.pvalue > 0.05
    ('pivotal_monte_carlo', True)
    """
    null = as_model(distribution, "distribution", known_params)
    options |= {"alpha": checks.order_of_test(alpha), "estimator": estimator, "window": window}
    options |= {"positions": positions, "alternative": alternative}
    checks.choice(method, "method", ("auto", "exact", "monte_carlo"))
    monte_carlo = MonteCarlo(
        check_resamples(n_resamples), draw_seed(rng), Runner(workers, executor)
    )
    entries = list(map(entry_named, checks.listed(statistic, "statistic")))
    require_use(entries, [options])
    sample = as_sample(x, scheme, nan_policy)
    rounding = find_rounding(sample) if any(_seeks_rounding(e, sample) for e in entries) else None
    results = run_tests(sample, null, entries, options, monte_carlo, method, rounding)
    return results[statistic] if isinstance(statistic, str) else results


@overload
def uniformity_test(x: Any, *, statistic: str = ..., **options: Any) -> TestResult: ...
@overload
def uniformity_test(
    x: Any, *, statistic: list[str] | tuple[str, ...], **options: Any
) -> dict[str, TestResult]: ...
def uniformity_test(
    x: Any,
    *,
    statistic: str | Sequence[str] = "wcrte",
    alpha: float = 2,
    scheme: Any = None,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    alternative: str = "two-sided",
    method: str = "auto",
    n_resamples: int = 9999,
    nan_policy: str = "raise",
    rng: Seed = None,
    workers: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> TestResult | dict[str, TestResult]:
    """Test whether a sample is uniform on [0, 1].

    Parameters
    ----------
    x : array_like, DataFrame or Sample
        Values from 0 to 1, which may be censored or rounded.
    statistic, alpha, scheme, estimator, window, positions, alternative, method
        As in `gof_test`.
    n_resamples, nan_policy, rng, workers, executor, **options
        As in `gof_test`.

    Returns
    -------
    TestResult or dict
        A dict of results by name, if `statistic` is a list.

    Examples
    --------
    >>> round(uniformity_test([0.1, 0.15, 0.2, 0.3, 0.35, 0.4]).statistic, 6)
    0.015278
    """
    sample = as_sample(x, scheme, nan_policy)
    if (last := recorded_rows(sample).last) > 1:
        raise InputError(
            f"`x` holds {shown(last)}, outside [0, 1]. To test lifetimes against a "
            "distribution or a family, use `gof_test`."
        )
    options |= {"alpha": alpha, "estimator": estimator, "window": window, "positions": positions}
    options |= {"alternative": alternative, "method": method, "n_resamples": n_resamples}
    options |= {"rng": rng, "workers": workers, "executor": executor, "statistic": statistic}
    result: TestResult | dict[str, TestResult] = gof_test(sample, StandardUniform(), **options)
    return result


def run_tests(
    sample: Sample,
    null: Null,
    entries: Sequence[TestEntry],
    given: Given,
    monte_carlo: MonteCarlo,
    method: str = "auto",
    rounding: UnstatedRounding | None = None,
    fit: Fit | None = None,
) -> dict[str, TestResult]:
    """`rounding` is what was found in the sample. A test that adapts groups very many failures."""
    run = partial(_run_on_case, given=given, monte_carlo=monte_carlo, method=method)
    results = {
        entry.name: result
        for entry in entries
        if method == "auto" and (result := _by_spline(sample, null, entry, rounding, fit))
    }
    rest, is_large = [e for e in entries if e.name not in results], sample.r > GROUPED_FROM
    adapting = [e for e in rest if _seeks_rounding(e, sample) and (rounding or is_large)]
    if others := [entry for entry in rest if entry not in adapting]:
        results |= run(Case(sample, null, fit=fit), others)

    def adapted(entry: TestEntry, one: Sample) -> TestResult:
        case = Case(one, null, is_large and entry.adapts, fit if one is sample else None, rounding)
        return run(case, [entry])[entry.name]

    for entry in adapting:
        readings = rounding.to_test(null) if rounding else {"": sample}
        results[entry.name] = _least_significant(partial(adapted, entry), readings)
    return {entry.name: results[entry.name] for entry in entries}


def _by_spline(
    sample: Sample, null: Null, entry: TestEntry, rounding: UnstatedRounding | None, fit: Fit | None
) -> TestResult | None:
    """If it was asked for, or if a test that adapts has no plan that it can trust."""
    if not entry.adapts:
        return None
    lack, heaps = why_no_plan(sample), find_heaps(sample)
    reason = lack or diagnostics.HEAPED * bool(heaps)
    if entry.needs_plan and not reason:
        return None
    notes = [f"{reason} {_TAKES_SPLINE}" + _BIASED_FIT * (not lack)] * entry.needs_plan
    notes += diagnostics.fitted_to_data(null, sample)

    def of_cells(rows: Rows) -> TestResult:
        said = [*sample.notes, *notes, note_on_cells(sample, heaps, rows)]
        return spline_test(sample, rows, null, fit, said)

    def as_it_is(one: Sample) -> TestResult:
        own = fit if one is sample else None
        return spline_test(one, rows_of(one), null, own, [*one.notes, *notes])

    cells = cells_of_heaps(sample, heaps) if reason else {}
    try:
        if cells:
            return _least_significant(of_cells, cells)
        return _least_significant(as_it_is, rounding.to_test(null) if rounding else {"": sample})
    except TooLittleError as error:
        if cells and heaps and heaps.width:
            raise InputError(
                f"The failures are heaped at multiples of {heaps.width:g}, so they can be tested "
                f"only in cells that wide. {error} If you know the true intervals, give those."
            ) from None
        if entry.needs_plan and not lack:
            return None
        lead = f"{lack} So only the spline test applies. " * entry.needs_plan
        raise InputError(f"{lead}{error}") from None


def notes_on_method(results: Iterable[TestResult]) -> list[str]:
    """Why one sample got the spline test, and in what cells, as the first such result says."""
    notes = next((result.notes for result in results if result.name == Spline.name), ())
    return [note for note in notes if _TAKES_SPLINE in note or ASSUMES_CELLS in note]


def _seeks_rounding(entry: TestEntry, sample: Sample) -> bool:
    """Every test does in a report's sample, whose direction of rounding is only the likeliest."""
    return entry.adapts or has_found_rounding(sample)


def _least_significant(
    test: Callable[[_Reading], TestResult], readings: Mapping[str, _Reading]
) -> TestResult:
    """The direction of rounding is a nuisance parameter, so a rejection must hold under each."""
    results, errors = {}, []
    for words, reading in readings.items():
        try:
            results[words] = test(reading)
        except TooLittleError as error:  # this reading may be the true one
            which = f" That is for times {words}, as they may be." * (len(readings) > 1)
            raise TooLittleError(f"{error}{which}") from None
        except (InputError, FitError) as error:
            errors.append(error)
    if not results:
        raise errors[0]
    chosen = max(results.values(), key=lambda result: result.pvalue)
    if len(results) == 1:
        return chosen
    both = joined([f"{words} ({result.pvalue:.3g})" for words, result in results.items()])
    some, most = ("two", "larger") if len(results) == 2 else ("several", "largest")
    note = (
        f"The data allow {some} roundings, so this is the {most} p-value of those for times {both}."
    )
    return replace(chosen, notes=(*chosen.notes, note))


def _run_on_case(
    case: Case, entries: Sequence[TestEntry], given: Given, monte_carlo: MonteCarlo, method: str
) -> dict[str, TestResult]:
    """By their laws, or on replicates, which tests share where each alone would draw the same."""
    asked = [GofTest.of(entry, case.setting, given) for entry in entries]
    for test in asked:
        if method == "exact" and not test.has_law:
            raise InputError(
                f"The {test.entry.name} test has no exact null distribution for {case.label} with "
                f'{case.plan.description}; use `method="auto"`.'
            )
    notes: dict[GofTest, list[str]] = {}
    for test in asked:
        told = diagnostics.data_notes(case, test.entry)
        notes[_without_infinite(test, case, told)] = told
    results: dict[GofTest, TestResult] = {}
    simulated: dict[FailureCount, list[GofTest]] = defaultdict(list)
    for test, told in notes.items():
        if test.has_law and method != "monte_carlo":
            law = Computed(test.parts[0].entry.law(test.parts[0], method), test.tail)
            results[test] = _result(case, test, law, told)
        else:
            simulated[case.failure_count(test.fewest_values)].append(test)
    for wanted, tests in simulated.items():
        tallies = tallies_of(tests, case.observed, partial(case.simulate, monte_carlo, wanted))
        results |= {test: _simulated_result(case, test, tallies, notes[test]) for test in tests}
    return {test.entry.name: result for test, result in results.items()}


def _without_infinite(test: GofTest, case: Case, notes: list[str]) -> GofTest:
    """An infinite statistic is an error alone, and is left out of a combination."""
    infinite = [part for part in test.parts if not np.isfinite(case.observed(part))]
    if not infinite:
        return test
    if not test.entry.needs_plan:
        raise too_little(case.label, "there are too few failures, or too few distinct times")
    causes = diagnostics.why_infinite(infinite, case)
    if test.shares is None:
        raise InputError(*causes.values())
    kept = dict(zip(test.parts, test.shares, strict=True))
    lost = sum(map(kept.pop, infinite))
    outcome = f"The {test.entry.name} test of {case.label} leaves out what is infinite."
    if lost and not any(part.entry.consistent and share for part, share in kept.items()):
        kept[Statistic.of(KolmogorovSmirnov(), case.setting, {})] = lost
        outcome += " The rest could miss a gross misfit, so the Kolmogorov-Smirnov test is added."
    notes += [warn(f"{cause} {outcome}", category) for category, cause in causes.items()]
    return replace(test, parts=tuple(kept), shares=tuple(kept.values()))


def _simulated_result(
    case: Case, test: GofTest, tallies: Mapping[GofTest, Simulated], notes: list[str]
) -> TestResult:
    if not tallies[test].total:
        raise FitError(f"No simulated sample has an estimate in {case.label}, so it has no test.")
    notes = notes + diagnostics.failure_notes(case, tallies[test])
    result = _result(case, test, tallies[test], notes)
    if test.shares is None:
        return result
    parts = {one.entry.name: _result(case, one, tallies[one], notes) for one in test.components}
    shares = {
        name: share / sum(test.shares) for name, share in zip(parts, test.shares, strict=True)
    }
    pvalues = {part: parts[part.entry.name].pvalue for part in test.parts}
    return replace(
        result,
        title=f"{test.entry.title} test of {', '.join(name for name in shares if shares[name])}",
        components={name: replace(part, notes=tuple(notes)) for name, part in parts.items()},
        shares=shares,
        departure=_departure(case, pvalues) if result.pvalue <= WORTH_TELLING else None,
    )


def _departure(case: Case, pvalues: Mapping[Statistic, float]) -> str:
    with np.errstate(all="ignore"):
        data = data_under(case.hypothesis.hazard_at, rows_of(case.sample))
    spline = fit_spline(data, case.family.n_params if case.family else 0)
    return describe_departure(spline, case.family is None, pvalues)


def _result(case: Case, test: GofTest, null: Computed | Simulated, notes: list[str]) -> TestResult:
    """A combination shows the options of its first statistic."""
    statistic, options = test.parts[0], test.parts[0].settings
    tally = null if isinstance(null, Simulated) else None
    value = case.observed(statistic) if tally is None else tally.observed
    pvalue = null.pvalue(value) if isinstance(null, Computed) else null.pvalue()
    claim = case.label if case.family is None else f"some {case.family.name} distribution"
    result = TestResult(
        name=test.entry.name,
        title=statistic.entry.describe(statistic),
        statistic=value,
        pvalue=pvalue.value,
        pvalue_is_bound=pvalue.is_bound,
        method=null.law.method if isinstance(null, Computed) else case.method,
        error=pvalue.error,
        standard_error=pvalue.standard_error,
        n_resamples=None if tally is None else tally.total,
        n_failed=0 if tally is None else tally.failed,
        alternative=null.tail,
        null_hypothesis=f"the data follow {claim}",
        alternative_hypothesis=statistic.entry.alternative_hypothesis(statistic),
        alpha=options.get("alpha"),
        estimator=options.get("estimator"),
        window=options.get("window"),
        n=case.sample.n,
        r=case.sample.r,
        scheme=case.sample.scheme if case.setting.has_design else None,
        fit=case.fit,
        components={},
        notes=(*notes, *diagnostics.advice(case, test.entry, pvalue.value)),
        options=options,
        replicates=null.replicates,
        probabilities=case.residuals.probabilities,
        plan=case.plan.description,
        _sample=case.sample,
    )
    if tally is None:
        vars(result)["_null"] = null
    return result
