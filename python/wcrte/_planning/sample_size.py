"""The smallest sample that reaches a wanted power."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from functools import cache
from typing import Any

import pandas as pd

from wcrte._distributions.continuous import Continuous
from wcrte._fitting.models import as_model
from wcrte._gof.replicates import least_failures
from wcrte._gof.statistic import entry_named, require_use
from wcrte._planning import grid
from wcrte._planning.power import power as power_table
from wcrte._samples.scheme import Scheme
from wcrte._simulation.montecarlo import draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import InputError, LimitError

_LOOK_BACK = 2
_OWN = ("null", "statistic", "significance", "censored", "power", "against")  # no test's options


def sample_size(
    against: Any,
    power: Any = 0.8,
    *,
    null: Any = "uniform",
    statistic: Any = "wcrte",
    alpha: Any = 2,
    estimator: Any = "empirical",
    window: Any = None,
    alternative: Any = "two-sided",
    significance: Any = 0.05,
    censored: Any = 0,
    max_n: int = 2000,
    n_resamples: int = 10_000,
    rng: Seed = None,
    workers: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The smallest n, up to `max_n`, at which a test reaches the wanted `power`.

    Parameters
    ----------
    against : distribution, list or dict
        The data's true distribution.
    power : float or list
        The power that is wanted.
    null, statistic, alpha, estimator, window, alternative, significance, **options
        The test, as in `power`. `options` may hold `positions`, `weight` and `kind`.
    censored : float
        The share of units still alive when the test stops (type-II censoring), rounded down to
        whole units.
    max_n : int
        The largest sample to try.
    n_resamples, rng, workers, executor
        As in `power`.

    Returns
    -------
    DataFrame
        The rows of `power` at the sizes that were found, with the column `wanted`.

    Examples
    --------
    >>> int(sample_size("A2", 0.8)["n"].item())
    23
    """
    limit, seed = checks.whole(max_n, "max_n", minimum=2), draw_seed(rng)
    truths = grid.labelled(against, "against")
    run = {"n_resamples": n_resamples, "rng": seed, "workers": workers, "executor": executor}
    cases = grid.combinations(
        null=null,
        statistic=statistic,
        alpha=alpha,
        estimator=estimator,
        window=window,
        alternative=alternative,
        significance=significance,
        censored=censored,
        power=power,
        against=list(truths),
        **options,
    )
    varied = [name for name in options if len({case[name] for case in cases}) > 1]
    entries = [entry_named(case["statistic"]) for case in cases]
    of_tests = [{name: case[name] for name in case if name not in _OWN} for case in cases]
    require_use(list(dict.fromkeys(entries)), of_tests)
    rows = []
    for entry, case in zip(entries, cases, strict=True):
        # As in a grid of `power`, an option goes to the tests that have it.
        own = [option.name for option in entry.options_in(case)]
        case = {name: case[name] for name in case if name in own or name in _OWN}
        wanted, label = checks.probability(case.pop("power"), "power"), case.pop("against")
        share = checks.real(case.pop("censored"), "censored")
        if not 0 <= share < 1:
            raise InputError(f"`censored` must be a share from 0 to below 1, not {share:g}.")
        arguments = case | run | {"against": {label: truths[label].frozen}}
        row = _smallest(arguments, wanted, share, limit)
        # A row that keeps the default of an option that varies still shows it.
        defaults = {name: case[name] for name in varied if name in own and name not in row}
        rows.append(row.assign(**defaults, wanted=wanted))
    return pd.concat(rows, ignore_index=True).drop_duplicates(ignore_index=True)


def _smallest(options: dict[str, Any], wanted: float, share: float, limit: int) -> pd.DataFrame:
    def failures(n: int) -> int:
        return n - int(share * n + 1e-9)

    @cache
    def row(n: int) -> pd.DataFrame:
        return power_table(Scheme.type_ii(n, failures(n)) if share else n, **options)

    fewest = _fewest_failures(options)
    start = next((n for n in range(fewest, limit + 1) if failures(n) >= fewest), None)
    if start is None:
        raise InputError(f"`max_n` is {limit}, too small for this test's {fewest} failures.")
    # Power dips where a default window steps, and each time that one more unit is censored.
    period = _LOOK_BACK + math.ceil(1 / (1 - share))
    found = _first_success(lambda n: bool(row(n)["power"].item() >= wanted), start, limit, period)
    if found is None:
        raise LimitError(
            f"Against {next(iter(options['against']))} the power is only "
            f"{row(limit)['power'].item():.3f} at `max_n` = {limit}, short of {wanted:g}. Raise "
            "`max_n`, or try another `statistic`: the test may be blind to this alternative."
        )
    return row(found)


def _fewest_failures(options: dict[str, Any]) -> int:
    null, entry = as_model(options["null"], "null"), entry_named(options["statistic"])
    family = None if isinstance(null, Continuous) else null
    return least_failures(family, entry.fewest_values(options))


def _first_success(
    succeeds: Callable[[int], bool], start: int, limit: int, period: int
) -> int | None:
    low, high = start - 1, min(max(start, 8), limit)
    while not succeeds(high):
        if high == limit:
            return None
        low, high = high, min(2 * high, limit)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if succeeds(middle) else (middle, high)
    while earlier := [n for n in range(max(start, high - period), high) if succeeds(n)]:
        high = earlier[0]
    return high
