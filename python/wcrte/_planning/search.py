"""The search for the most powerful censoring schemes."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from wcrte._exact.exact import require_exact_weight
from wcrte._exact.moments import duration_function
from wcrte._exact.population import Alternative
from wcrte._gof.pvalues import tail_levels
from wcrte._gof.replicates import as_fixed
from wcrte._gof.statistic import TAILS
from wcrte._measures.definition import MEASURE_OPTIONS, Measure
from wcrte._planning import grid, schemes
from wcrte._planning.exact_power import POWER_ERROR
from wcrte._planning.ranking import Ranker
from wcrte._samples.scheme import check_sizes
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Integers, Seed
from wcrte._utils.errors import AccuracyWarning, InputError, LimitError, warn

_OBJECTIVES: dict[str, Any] = {"mean": np.mean, "worst": np.min}
_MOST_UNITS, _MOST_FAILURES = 1_000_000, 500
# In schemes times failures.
_EXHAUSTIVE_BY_DEFAULT, _EXHAUSTIVE_AT_MOST = 3_000_000, 100_000_000
_MOST_LISTED = 100_000
_CLIMBING_POINTS = 2**14
_CLIMBING_BUDGET = 600_000
_NOTABLE_DOUBT = 0.02

_Filter = Callable[[Integers], Integers]


def search_schemes(
    n: Any,
    r: Any,
    against: Any,
    *,
    null: Any = "uniform",
    alpha: Any = 2,
    weight: Any = 1,
    kind: Any = "residual",
    alternative: str = "two-sided",
    significance: Any = 0.05,
    objective: str = "mean",
    max_duration: Any = None,
    top: int | None = 10,
    method: str = "auto",
    rng: Seed = 0,
    workers: int = 1,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The progressive censoring schemes under which the WCRTE test has the most exact power.

    A list in `n`, `r`, `alpha`, `weight`, `kind`, `significance` or `max_duration` makes a grid,
    with one search for each case.

    Parameters
    ----------
    n, r : int
        The number of units on test, and of failures to observe.
    against : SciPy distribution, str, list or dict
        The alternatives to detect; the keys of a dict become labels.
    null : SciPy distribution or str
        The distribution under test, with all its parameters fixed.
    alpha, weight, kind
        Which measure the test uses, as in `measure`.
    alternative : {"two-sided", "less", "greater"}
        The tail that rejects.
    significance : float
        The level of the test.
    objective : {"mean", "worst"}
        How the powers against several alternatives become one.
    max_duration : float, optional
        A cap on the expected time of the last failure under `null`.
    top : int or None
        How many schemes to list; None lists all.
    method : {"auto", "exhaustive", "local"}
        "auto" covers every scheme unless there are too many, and then searches locally.
    rng : int or Generator
        The seed of a local search.
    workers, executor
        The number of threads, or an executor to run the work on. The result is the same.

    Returns
    -------
    DataFrame
        The schemes, best first, with their `power`, its estimated `error` and their expected
        `duration`. Several alternatives have a column each. `exhaustive` says which search ran.
        Schemes are first screened by a quick approximation, and `doubt` estimates by how much
        power one that was dropped might beat the last one listed; it is usually 0. `weight` and
        `kind` get a column at the end if some row does not have their default.

    Examples
    --------
    >>> search_schemes(6, 4, "A2", top=1)["scheme"].item()
    '0*3,2'
    """
    checks.choice(method, "method", ("auto", "exhaustive", "local"))
    combine = _OBJECTIVES[checks.choice(objective, "objective", _OBJECTIVES)]
    checks.choice(alternative, "alternative", TAILS)
    model = as_fixed(null, "The search ranks by exact power, which a fitted family lacks.")
    truths = grid.labelled(against, "against")
    model.require_lifetimes("null")
    populations = [Alternative(truth, model) for truth in truths.values()]
    runner, generator, frames = Runner(workers, executor), checks.generator(rng), []
    cases = grid.combinations(
        n=n,
        r=r,
        alpha=alpha,
        weight=weight,
        kind=kind,
        significance=significance,
        max_duration=max_duration,
    )
    members = []
    for case in cases:
        units, failures = _check_sizes(case["n"], case["r"])
        exhaustive, listed = _plan(units, failures, method, top)
        measure = Measure.of(case | {"alpha": checks.order_of_test(case["alpha"])})
        require_exact_weight(measure.weight)
        level = checks.probability(case["significance"], "significance")
        durations = duration_function(model, units, failures)
        allowed = _within(case["max_duration"], durations, units, failures)
        ranker = Ranker(populations, measure, tail_levels(alternative, level), combine, runner)
        if exhaustive:
            rows, doubt = ranker.best(allowed(schemes.all_schemes(units, failures)), listed)
        else:
            rows, doubt = _search_locally(ranker, allowed, units, failures, listed, generator)
        powers, errors = np.moveaxis(ranker.exact(rows), 1, 0)
        columns = {
            "scheme": [str(schemes.scheme_of(row)) for row in rows],
            "power": combine(powers, axis=-1).clip(0, 1),
            "duration": durations(rows),
        }
        if len(truths) > 1:
            columns |= {f"power_{name}": powers[:, i].clip(0, 1) for i, name in enumerate(truths)}
        columns |= {"n": units, "r": failures, "alpha": measure.alpha, "significance": level}
        if max_duration is not None:
            columns["max_duration"] = case["max_duration"]
        columns |= {"error": errors.max(axis=1), "doubt": doubt, "exhaustive": exhaustive}
        frames.append(pd.DataFrame(columns))
        members += [asdict(measure)] * len(rows)
    result = grid.with_options(pd.concat(frames, ignore_index=True), MEASURE_OPTIONS, members)
    if result["doubt"].max() > _NOTABLE_DOUBT or result["error"].max() > POWER_ERROR:
        warn(
            "Some powers or ranks are less certain than usual; see the columns error and doubt.",
            AccuracyWarning,
        )
    return result


def _check_sizes(n: Any, r: Any) -> tuple[int, int]:
    return check_sizes(
        checks.whole(n, "n", 2, _MOST_UNITS), checks.whole(r, "r", 2, _MOST_FAILURES)
    )


def _plan(n: int, r: int, method: str, top: Any) -> tuple[bool, int]:
    """Whether to cover every scheme, and how many to list."""
    total = schemes.count_schemes(n, r)
    shown = f"{total:,}" if total < 10**18 else f"over 1e{len(str(total)) - 1}"
    if method == "exhaustive" and total * r > _EXHAUSTIVE_AT_MOST:
        raise LimitError(
            f"There are {shown} schemes, past the limit of {_EXHAUSTIVE_AT_MOST // r:,} for an "
            f'exhaustive search with {r} failures. Use `method="local"`.'
        )
    exhaustive = method == "exhaustive" or (
        method == "auto" and total * r <= _EXHAUSTIVE_BY_DEFAULT
    )
    if top is None and (total > _MOST_LISTED or not exhaustive):
        raise LimitError(
            f"Only an exhaustive search of up to {_MOST_LISTED:,} schemes can list them all, and "
            f"there are {shown}. Give `top` a number."
        )
    listed = total if top is None else checks.whole(top, "top", limit=_MOST_LISTED)
    return exhaustive or total == 1, listed


def _within(max_duration: Any, durations: Callable[[Integers], Any], n: int, r: int) -> _Filter:
    if max_duration is None:
        return lambda rows: rows
    cap = checks.positive(max_duration, "max_duration") * (1 + 1e-9)
    shortest = durations(np.arange(n, n - r, -1)[None, :]).item()
    if shortest > cap:
        raise InputError(
            f"`max_duration` is {max_duration:g}, but even the shortest scheme, type-II "
            f"censoring, is expected to last {shortest:.6g}."
        )
    return lambda rows: rows[durations(rows) <= cap]


def _search_locally(
    ranker: Ranker, allowed: _Filter, n: int, r: int, top: int, rng: np.random.Generator
) -> tuple[Integers, float]:
    """Climb from several starts on screened power, then from the winner on exact power."""
    seen: dict[tuple[int, ...], float] = {}

    def visit(rows: Integers) -> list[tuple[int, ...]]:
        keys = [tuple(row) for row in allowed(rows).tolist()]
        if new := [key for key in keys if key not in seen]:
            scores = ranker.screened(np.array(new, dtype=np.int32), _CLIMBING_POINTS)
            seen.update(zip(new, scores.tolist(), strict=True))
        return sorted(keys, key=seen.__getitem__, reverse=True)

    starts = visit(schemes.starting_schemes(n, r, 500, rng))
    for here in starts[:3] + starts[3 :: max(len(starts) // 12, 1)]:
        while len(seen) * r < _CLIMBING_BUDGET:
            there = max(
                [here, *visit(schemes.neighbours(np.array(here), rng))], key=seen.__getitem__
            )
            if there == here:
                break
            here = there
    rows, doubt = ranker.best(np.array(list(seen), dtype=np.int32), top)
    for _ in range(10):
        leader = rows[0]
        nearby = np.unique(np.vstack([rows, allowed(schemes.neighbours(leader, rng))]), axis=0)
        rows, doubt = ranker.best(nearby, top)
        if np.array_equal(rows[0], leader):
            break
    return rows, doubt
