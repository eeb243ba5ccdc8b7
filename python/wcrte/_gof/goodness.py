"""Goodness-of-fit tests, for a fixed distribution or a fitted family."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, overload

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.named import StandardUniform
from wcrte._fitting.fits import Fit
from wcrte._fitting.models import as_model
from wcrte._gof.case import Case
from wcrte._gof.hypothesis import Null
from wcrte._gof.procedure import require_use
from wcrte._gof.result import TestResult
from wcrte._gof.rounding import as_rounded
from wcrte._gof.running import Effort, run_tests
from wcrte._gof.statistic import TESTS
from wcrte._reading.intake import as_sample
from wcrte._samples.sample import Sample, recorded_rows
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.entries import Given
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown, spelled

GROUPED_FROM = 20_000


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
        the null and the data, and treats many ties on a grid as rounding. The default, "wcrte", is
        the paper's test. The others are "ks", "cvm", "ad", "entropy", "omnibus", "spacings",
        "spacings_ad", "wang", "km_ks", "km_cvm", "km_ad", "pb_ks", "pb_cvm", "pb_ad" and the score
        tests "score_trend", "score_bend" and "score_tail". A list shares one set of replicates.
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
    that `plan`. Intervals that overlap do not show their inspections, and cannot be tested.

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
    effort = Effort(method, check_resamples(n_resamples), draw_seed(rng), Runner(workers, executor))
    names = checks.listed(statistic, "statistic")
    require_use(names, [options])
    results = run_on_sample(as_sample(x, scheme, nan_policy), null, names, options, effort)
    if isinstance(statistic, str) and not isinstance(null, Continuous):
        return _with_advice(results[statistic])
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


def run_on_sample(
    sample: Sample,
    null: Null,
    names: Sequence[str],
    given: Given,
    effort: Effort,
    fit: Fit | None = None,
) -> dict[str, TestResult]:
    """Tests that adapt to the data may see them as rounded or grouped; the others, as they are."""
    adapting = [name for name in names if TESTS[name].adapts]
    adapted = as_rounded(sample, [null]) if adapting else sample
    in_cells = bool(adapting) and sample.r > GROUPED_FROM
    if adapted is sample and not in_cells:
        adapting = []
    results: dict[str, TestResult] = {}
    if plain := [name for name in names if name not in adapting]:
        results |= run_tests(Case(sample, null, fit=fit), plain, given, effort)
    if adapting:
        case = Case(adapted, null, in_cells, fit if adapted is sample else None)
        results |= run_tests(case, adapting, given, effort)
    return {name: results[name] for name in names}


def _with_advice(result: TestResult) -> TestResult:
    if advice := TESTS[result.name].advice_when_fitted:
        return replace(result, notes=(*result.notes, spelled(advice)))
    return result
