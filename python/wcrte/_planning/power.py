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
from wcrte._families.family import Family
from wcrte._gof.hypothesis import as_null, simulation_method, tested_design
from wcrte._gof.procedure import Procedure, require_use
from wcrte._gof.statistic import Setting
from wcrte._gof.statistics.wcrte import Wcrte
from wcrte._gof.tails import tail_levels
from wcrte._measures.estimator import (
    Estimator,
)
from wcrte._planning import grid
from wcrte._planning.exact_power import POWER_ERROR, exact_powers
from wcrte._planning.simulated_power import PowerSimulation, SimulatedTest
from wcrte._samples.design import Design, as_design
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyWarning, ConvergenceWarning, InputError, warn

# Past this error the series has not converged, and even the error is in doubt; "auto" simulates.
_UNTRUSTED = 1e-3


@dataclass(frozen=True)
class _Cell:
    design: Design
    null: Family | Continuous
    name: str
    test: SimulatedTest

    def columns(self, against: str) -> dict[str, Any]:
        settings = dict.fromkeys(("alpha", "estimator", "window")) | self.test.procedure.settings
        return grid.design_columns(self.design) | {
            "null": self.null.label
            if isinstance(self.null, Continuous)
            else f"fitted {self.null.name}",
            "against": against,
            "statistic": self.name,
            **{name: settings[name] for name in ("alpha", "estimator", "window", "alternative")},
            "significance": self.test.significance,
        }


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
    positions: str = "auto",
    alternative: Any = "two-sided",
    significance: Any = 0.05,
    method: str = "auto",
    n_resamples: int = 10_000,
    rng: Seed = None,
    workers: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The probability that a test of `null` rejects data from `against`, one row for each case.

    `design` is a sample size or a Scheme. `null` is a distribution (fixed) or a family's name
    (fitted). A list in any argument from `design` to `significance`, `positions` aside, makes a
    grid; `against` may also be a dict from labels to distributions. WCRTE tests of a fixed null are
    exact, with the bound `error`. Others are simulated, with a `standard_error` that includes the
    noise of their critical values.

    >>> power(20, ["A1.5", "B2"])["power"].round(4).tolist()
    [0.3174, 0.5019]
    """
    checks.choice(method, "method", ("auto", "exact", "monte_carlo"))
    count, seed, runner = check_resamples(n_resamples), draw_seed(rng), Runner(workers, executor)
    truths = grid.labelled(against, "against")
    nulls = [as_null(value, "null") for value in checks.listed(null, "null")]
    for hypothesis in nulls:
        for truth in truths.values():
            if isinstance(hypothesis, Continuous):
                Alternative(truth, hypothesis)
            else:
                truth.require_lifetimes("against")
    cells = _cells(
        grid.combinations(
            design=design,
            null=nulls,
            statistic=statistic,
            alpha=[checks.order_of_test(value) for value in checks.listed(alpha, "alpha")],
            estimator=estimator,
            window=window,
            positions=[positions],
            alternative=alternative,
            significance=significance,
            **options,
        )
    )
    grid.require_small_grid(len(cells) * len(truths))
    exact = [cell for cell in cells if _is_exact(cell, method)]
    outcomes = _compute(exact, truths, runner)
    if method == "auto":
        outcomes = {key: found for key, found in outcomes.items() if found["error"] < _UNTRUSTED}
    worst = max((outcome["error"] for outcome in outcomes.values()), default=0)
    if worst > POWER_ERROR:
        warn(f"Some exact powers may err by {worst:.1g}; see the column error.", AccuracyWarning)
    rest = [cell for cell in cells if any((cell, label) not in outcomes for label in truths)]
    outcomes = _simulate(rest, truths, count, seed, runner) | outcomes
    return grid.table(
        [cell.columns(label) | outcomes[cell, label] for cell in cells for label in truths]
    )


def _cells(cases: list[dict[str, Any]]) -> list[_Cell]:
    """The distinct tests: an option that a test lacks does not repeat it."""
    cells, all_options = [], []
    for case in cases:
        design, null, name = as_design(case.pop("design")), case.pop("null"), case.pop("statistic")
        level, options = checks.probability(case.pop("significance"), "significance"), case
        setting = Setting(tested_design(null, design), null if isinstance(null, Family) else None)
        test = SimulatedTest(Procedure.of(name, setting, options), level)
        cells.append(_Cell(design, null, name, test))
        all_options.append(options)
    require_use(list(dict.fromkeys(cell.name for cell in cells)), all_options)
    return list(dict.fromkeys(cells))


def _is_exact(cell: _Cell, method: str) -> bool:
    possible = cell.test.procedure.has_law and isinstance(cell.test.procedure.parts[0].entry, Wcrte)
    if method == "exact" and not possible:
        raise InputError(
            'Power is exact only for WCRTE tests of a fixed null; use `method="auto"`.'
        )
    return method == "exact" or (
        possible and method == "auto" and cell.design.r <= MAX_EXACT_FAILURES
    )


def _exact_task(task: tuple[Estimator, Floats, list[Population]]) -> Floats:
    return exact_powers(*task)


def _compute(cells: list[_Cell], truths: dict[str, Continuous], runner: Runner) -> _Outcomes:
    groups: dict[Any, list[_Cell]] = defaultdict(list)
    for cell in cells:
        require_exact_size(cell.design.r)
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
                outcomes[cell, label] = _outcome(
                    value, simulation_method(null), None, error, failed
                )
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
