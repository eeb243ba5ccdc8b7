"""Power over a grid of designs, tests and alternatives."""

from collections import defaultdict
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._distributions.continuous import Continuous
from wcrte._exact.estimator_law import require_exact_size
from wcrte._exact.exact import MAX_EXACT_FAILURES
from wcrte._exact.population import Alternative, Population
from wcrte._fitting.models import as_model
from wcrte._gof.hypothesis import Null, Truth
from wcrte._gof.procedure import Procedure, all_options, require_use
from wcrte._gof.statistic import TESTS
from wcrte._gof.statistics.wcrte import Wcrte
from wcrte._gof.tails import tail_levels
from wcrte._measures.estimator import (
    Estimator,
)
from wcrte._planning import grid
from wcrte._planning.designs import Planned, Progressive, study_design
from wcrte._planning.exact_power import POWER_ERROR, exact_powers
from wcrte._planning.simulated_power import PowerSimulation, SimulatedTest, untested
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyWarning, ConvergenceWarning, InputError, warn

# Past this error the series has not converged, and even the error is in doubt; "auto" simulates.
_UNTRUSTED = 1e-3
_ALWAYS_SHOWN = ("alpha", "estimator", "window", "alternative")


@dataclass(frozen=True)
class _Cell:
    design: Progressive | Planned
    null: Null
    test: SimulatedTest
    # The options as the table shows them.
    options: tuple[tuple[str, Any], ...]

    def columns(self, against: str) -> dict[str, Any]:
        null = (
            self.null.short_label
            if isinstance(self.null, Continuous)
            else f"fitted {self.null.name}"
        )
        case = {"null": null, "against": against, "statistic": self.test.procedure.name}
        options = {name: dict(self.options).get(name) for name in _ALWAYS_SHOWN}
        return self.design.columns | case | options | {"significance": self.test.significance}

    def extra_columns(self) -> dict[str, Any]:
        return {name: value for name, value in self.options if name not in _ALWAYS_SHOWN}


_Outcomes = dict[tuple[_Cell, str], dict[str, Any]]


def power(
    design: Any,
    against: Any,
    *,
    null: Any = "uniform",
    statistic: Any = "wcrte",
    alpha: Any = 2,
    estimator: Any = "empirical",
    window: Any = None,
    positions: Any = "auto",
    alternative: Any = "two-sided",
    significance: Any = 0.05,
    method: str = "auto",
    n_resamples: int = 10_000,
    rng: Seed = None,
    workers: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The probability that a test of `null` rejects data from `against`.

    A list in any argument from `design` to `significance` makes a grid.

    Parameters
    ----------
    design : int, Scheme, Plan or Sample
        A sample size, a progressive scheme, or any other `Plan`. A sample stands for its own plan.
    against : distribution, list or dict
        The data's true distribution. The keys of a dict become its labels.
    null : distribution or family
        What is tested, as in `gof_test`: a fixed distribution, or a family to fit.
    statistic, alpha, estimator, window, positions, alternative, **options
        The test, as in `gof_test`.
    significance : float
        Its level.
    method : {"auto", "exact", "monte_carlo"}
        "auto" is exact for the WCRTE test of a fixed null, on exact times under a scheme or none.
    n_resamples : int
        The samples drawn from each alternative. Critical values take ten times as many.
    rng, workers, executor
        The seed and who does the work, as in `gof_test`.

    Returns
    -------
    DataFrame
        A row for each case, with its `power` and `method`. An exact power has an estimated `error`,
        and a simulated one a `standard_error` that includes the noise of its critical values.

    Notes
    -----
    Where the number of failures is random, the power is that among samples with enough failures to
    be tested. Where a test is a parametric bootstrap, its power is approximate.

    Examples
    --------
    >>> power(20, ["A1.5", "B2"])["power"].round(4).tolist()
    [0.3174, 0.5019]
    """
    checks.choice(method, "method", ("auto", "exact", "monte_carlo"))
    count, seed, runner = check_resamples(n_resamples), draw_seed(rng), Runner(workers, executor)
    truths = grid.labelled(against, "against")
    nulls = [as_model(value, "null") for value in checks.listed(null, "null")]
    for hypothesis in nulls:
        for truth in truths.values():
            if isinstance(hypothesis, Continuous):
                Alternative(truth, hypothesis)
            else:
                truth.require_lifetimes("against")
    designs = [study_design(cell["design"]) for cell in grid.combinations(design=design)]
    cells = _cells(
        next(iter(truths.values())),
        grid.combinations(
            design=designs,
            null=nulls,
            statistic=statistic,
            alpha=[checks.order_of_test(value) for value in checks.listed(alpha, "alpha")],
            estimator=estimator,
            window=window,
            positions=positions,
            alternative=alternative,
            significance=significance,
            **options,
        ),
    )
    grid.require_small_grid(len(cells) * len(truths))
    exact = [cell for cell in cells if _is_exact(cell, method)]
    outcomes = _compute(exact, truths, runner)
    if method == "auto":
        outcomes = {key: found for key, found in outcomes.items() if found["error"] < _UNTRUSTED}
    worst = max((outcome["error"] for outcome in outcomes.values()), default=0)
    if worst > POWER_ERROR:
        message = f"An exact power has an estimated error of {worst:.1g}; see the column error."
        warn(message, AccuracyWarning)
    rest = [cell for cell in cells if any((cell, label) not in outcomes for label in truths)]
    outcomes = _simulate(rest, truths, count, seed, runner) | outcomes
    return grid.table(
        [
            cell.columns(label) | outcomes[cell, label] | cell.extra_columns()
            for cell in cells
            for label in truths
        ]
    )


def _cells(truth: Continuous, cases: list[dict[str, Any]]) -> list[_Cell]:
    """The distinct tests: an option that a test lacks does not repeat it."""
    cells, known = [], all_options()
    tests = [
        {name: case.pop(name) for name in ("design", "null", "statistic", "significance")}
        for case in cases
    ]
    require_use(
        list(dict.fromkeys(checks.choice(test["statistic"], "statistic", TESTS) for test in tests)),
        cases,
    )
    changed = {name for name, option in known.items() if any(map(option.is_set, cases))}
    for test, given in zip(tests, cases, strict=True):
        design, null, name = test["design"], test["null"], test["statistic"]
        procedure = Procedure.of(
            name, design.setting(null, Truth(truth, untested(null, truth))), given
        )
        level = checks.probability(test["significance"], "significance")
        options = {
            key: value
            for key, value in procedure.settings.items()
            if key in _ALWAYS_SHOWN or key in changed
        }
        if isinstance(design, Planned) and not known["window"].is_set(given):
            options.pop("window", None)  # the default follows each sample's size
        simulated = SimulatedTest(procedure, level, TESTS[name].fewest_failures(given))
        cells.append(_Cell(design, null, simulated, tuple(options.items())))
    return list(dict.fromkeys(cells))


def _is_exact(cell: _Cell, method: str) -> bool:
    possible = cell.test.procedure.has_law and isinstance(cell.test.procedure.parts[0].entry, Wcrte)
    if method == "exact" and not possible:
        raise InputError(
            'Power is exact only for WCRTE tests of a fixed null; use `method="auto"`.'
        )
    return method == "exact" or (
        possible
        and method == "auto"
        and cell.test.procedure.parts[0].setting.design.r <= MAX_EXACT_FAILURES
    )


def _exact_task(task: tuple[Estimator, Floats, list[Population]]) -> Floats:
    return exact_powers(*task)


def _compute(cells: list[_Cell], truths: dict[str, Continuous], runner: Runner) -> _Outcomes:
    groups: dict[Any, list[_Cell]] = defaultdict(list)
    for cell in cells:
        require_exact_size(cell.test.procedure.parts[0].setting.design.r)
        groups[Wcrte().estimator(cell.test.procedure.parts[0]), cell.null].append(cell)
    tasks: Any = (
        (
            spec,
            np.array(
                [tail_levels(cell.test.procedure.tail, cell.test.significance) for cell in group]
            ),
            [Alternative(truth, null) for truth in truths.values()],
        )
        for (spec, null), group in groups.items()
    )
    outcomes: _Outcomes = {}
    results = runner.map(_exact_task, tasks, len(groups), "Exact power")
    for group, (powers, errors) in zip(groups.values(), results, strict=True):
        for row, label in enumerate(truths):
            for column, cell in enumerate(group):
                outcomes[cell, label] = _outcome(powers[row, column], "exact", errors[row, column])
    return outcomes


def _simulate(
    cells: list[_Cell], truths: dict[str, Continuous], count: int, seed: int, runner: Runner
) -> _Outcomes:
    groups: dict[Any, list[_Cell]] = defaultdict(list)
    for cell in cells:
        groups[cell.design, cell.null].append(cell)
    outcomes: _Outcomes = {}
    for (design, null), group in runner.track(groups.items(), len(groups), "Simulated power"):
        simulation = PowerSimulation(design, null, [c.test for c in group], count, seed, runner)
        for label, truth in truths.items():
            powers, errors, failed = simulation.against(truth)
            for cell, value, error in zip(group, powers, errors, strict=True):
                outcomes[cell, label] = _outcome(value, simulation.method, None, error, failed)
    if any(outcome["n_failed"] for outcome in outcomes.values()):
        warn(
            "Some simulated samples could not be fitted, and count as not rejected; see the "
            "column n_failed.",
            ConvergenceWarning,
        )
    return outcomes


def _outcome(
    value: float, method: str, error: Any, standard_error: Any = None, n_failed: int = 0
) -> dict[str, Any]:
    return {
        "power": min(max(value, 0.0), 1.0),
        "error": error,
        "standard_error": standard_error,
        "method": method,
        "n_failed": n_failed,
    }
