"""Power over a grid of designs, tests and alternatives."""

from collections import defaultdict
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.plan import sampling_plan
from wcrte._censoring.sampling import SamplingPlan
from wcrte._distributions.continuous import Continuous
from wcrte._exact.estimator_law import require_exact_size
from wcrte._exact.exact import MAX_EXACT_FAILURES
from wcrte._exact.population import Alternative, Population
from wcrte._fitting.models import Null, as_model
from wcrte._gof.case import require_failures
from wcrte._gof.pvalues import tail_levels
from wcrte._gof.replicates import MonteCarlo, enough_failures, setting_of
from wcrte._gof.statistic import GofTest, all_options, entry_named, require_use
from wcrte._gof.statistics.wcrte import Wcrte
from wcrte._measures.estimator import Estimator
from wcrte._planning import grid
from wcrte._planning.exact_power import POWER_ERROR, exact_powers
from wcrte._planning.simulated_power import PowerSimulation
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import check_resamples, draw_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyWarning, InputError, warn

# Past this error the series has not converged, and even the error is in doubt; "auto" simulates.
_UNTRUSTED = 1e-3
_MOSTLY_TESTABLE = 0.9
_ALWAYS_SHOWN = ("alpha", "estimator", "window", "alternative")


@dataclass(frozen=True)
class _Design:
    plan: SamplingPlan
    columns: tuple[tuple[str, Any], ...]

    @classmethod
    def of(cls, given: Any) -> "_Design":
        plan = sampling_plan(given)
        if plan.design is not None:
            return cls(plan, tuple(grid.design_columns(plan.design).items()))
        text = given.description
        text = f"as in a sample ({text})" if isinstance(given, Sample) else text
        return cls(plan, (("n", plan.n), ("r", None), ("scheme", None), ("plan", text)))


@dataclass(frozen=True)
class _Cell:
    """A row of the table, but for its alternative. `options` are as the table shows them."""

    null: Null
    test: GofTest = field(compare=False)
    name: str
    design: _Design
    significance: float
    options: tuple[tuple[str, Any], ...]

    def columns(self, against: str) -> dict[str, Any]:
        null = self.null.label if isinstance(self.null, Continuous) else f"fitted {self.null.name}"
        case = {"null": null, "against": against, "statistic": self.name}
        options = {name: dict(self.options).get(name) for name in _ALWAYS_SHOWN}
        return dict(self.design.columns) | case | options | {"significance": self.significance}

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
    The power is that among the samples that `gof_test` would accept. The column `testable` gives
    their share, with a warning if it is below 0.9: the others have too few failures or occupied
    cells, or no estimate. Where a test is a parametric bootstrap, its power is approximate.

    Examples
    --------
    >>> power(20, ["A1.5", "B2"])["power"].round(4).tolist()
    [0.3174, 0.5019]
    """
    checks.choice(method, "method", ("auto", "exact", "monte_carlo"))
    runner = Runner(workers, executor)
    monte_carlo = MonteCarlo(check_resamples(n_resamples), draw_seed(rng), runner)
    truths = grid.labelled(against, "against")
    nulls = [as_model(value, "null") for value in checks.listed(null, "null")]
    for hypothesis in nulls:
        for truth in truths.values():
            if isinstance(hypothesis, Continuous):
                Alternative(truth, hypothesis)
            else:
                truth.require_lifetimes("against")
    designs = [_Design.of(cell["design"]) for cell in grid.combinations(design=design)]
    cells = _cells(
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
    outcomes = _simulate(rest, truths, monte_carlo) | outcomes
    _warn_if_seldom_testable(outcomes)
    return grid.table(
        [
            cell.columns(label) | outcomes[cell, label] | cell.extra_columns()
            for cell in cells
            for label in truths
        ]
    )


def _cells(cases: list[dict[str, Any]]) -> list[_Cell]:
    """The distinct tests: an option that a test lacks does not repeat it."""
    cells, known = [], all_options()
    entries = [entry_named(case.pop("statistic")) for case in cases]
    rest = [[case.pop(name) for name in ("design", "null", "significance")] for case in cases]
    require_use(list(dict.fromkeys(entries)), cases)
    changed = {name for name, option in known.items() if any(map(option.is_set, cases))}
    for entry, given, (design, null, significance) in zip(entries, cases, rest, strict=True):
        plan = design.plan
        require_failures(null, plan.design.r if plan.design else plan.n)
        family = None if isinstance(null, Continuous) else null
        test = GofTest.of(entry, setting_of(family, plan), given)
        options = {
            key: value
            for key, value in test.settings.items()
            if key in _ALWAYS_SHOWN or key in changed
        }
        if plan.design is None and not known["window"].is_set(given):
            options.pop("window", None)  # the default follows each sample's size
        level = checks.probability(significance, "significance")
        cells.append(_Cell(null, test, entry.name, design, level, tuple(options.items())))
    return list(dict.fromkeys(cells))


def _is_exact(cell: _Cell, method: str) -> bool:
    possible = cell.test.has_law and isinstance(cell.test.entry, Wcrte)
    if method == "exact" and not possible:
        raise InputError(
            'Power is exact only for WCRTE tests of a fixed null; use `method="auto"`.'
        )
    is_quick = cell.test.setting.design.r <= MAX_EXACT_FAILURES
    return method == "exact" or (possible and method == "auto" and is_quick)


def _exact_task(task: tuple[Estimator, Floats, list[Population]]) -> Floats:
    return exact_powers(*task)


def _compute(cells: list[_Cell], truths: dict[str, Continuous], runner: Runner) -> _Outcomes:
    groups: dict[Any, list[_Cell]] = defaultdict(list)
    for cell in cells:
        require_exact_size(cell.test.setting.design.r)
        groups[Wcrte().estimator(cell.test.parts[0]), cell.null].append(cell)
    tasks: Any = (
        (
            spec,
            np.array([tail_levels(cell.test.tail, cell.significance) for cell in group]),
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
    cells: list[_Cell], truths: dict[str, Continuous], monte_carlo: MonteCarlo
) -> _Outcomes:
    groups: dict[tuple[_Design, Null, FailureCount], list[_Cell]] = defaultdict(list)
    for cell in cells:
        wanted = enough_failures(
            cell.test.setting.family, cell.design.plan, cell.test.fewest_values
        )
        groups[cell.design, cell.null, wanted].append(cell)
    outcomes: _Outcomes = {}
    tracked = monte_carlo.runner.track(groups.items(), len(groups), "Simulated power")
    for (_, null, wanted), group in tracked:
        tests = [(cell.test, cell.significance) for cell in group]
        simulation = PowerSimulation(null, tests, wanted, monte_carlo)
        for label, truth in truths.items():
            for cell, (value, *rest) in zip(group, simulation.against(truth), strict=True):
                outcomes[cell, label] = _outcome(value, simulation.method, None, *rest)
    return outcomes


def _outcome(
    value: float,
    method: str,
    error: Any,
    standard_error: Any = None,
    n_failed: float = 0,
    testable: float = 1.0,
) -> dict[str, Any]:
    return {
        "power": float(np.clip(value, 0, 1)),
        "error": error,
        "standard_error": standard_error,
        "method": method,
        "n_failed": n_failed,
        "testable": testable,
    }


def _warn_if_seldom_testable(outcomes: _Outcomes) -> None:
    (cell, label), least = min(outcomes.items(), key=lambda item: item[1]["testable"])
    if least["testable"] < _MOSTLY_TESTABLE:
        warn(
            f"Only {100 * least['testable']:.2g}% of the life tests against {label} could be "
            f"given the {cell.name} test; the others have too few failures, or no estimate. The "
            "power is that among those that can be tested; see the column testable.",
            AccuracyWarning,
        )
