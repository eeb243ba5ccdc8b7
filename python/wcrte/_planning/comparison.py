"""Bias, variance and mean squared error of the estimators."""

import math
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.log_axis import LogAxis
from wcrte._exact.moments import exact_moments, finite_moments
from wcrte._measures.definition import Measure, power_spacings
from wcrte._measures.estimator import (
    ESTIMATORS,
    Estimator,
    estimator_options,
    make_estimator,
    share_options,
    suited_estimators,
)
from wcrte._measures.measure import measure_of
from wcrte._planning import grid
from wcrte._samples.design import Design, as_design
from wcrte._simulation.montecarlo import check_resamples, draw_seed, replicates
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import LimitError

_MOST_WEIGHTS = 2_000_000  # failures times estimators: every window up to n = 1,150


@dataclass(frozen=True)
class _Comparison:
    label: str
    model: Continuous
    specs: list[Estimator]
    given: list[dict[str, Any]]  # the options that each was made from

    @property
    def design(self) -> Design:
        return self.specs[0].design

    @property
    def measure(self) -> Measure:
        return self.specs[0].measure

    def weights(self) -> Floats:
        return np.array([spec.spacing_weights for spec in self.specs])


def compare_estimators(
    design: Any,
    distribution: Any,
    alpha: Any = 2,
    *,
    weight: Any = 1,
    kind: Any = "residual",
    estimator: Any = None,
    window: Any = None,
    positions: str = "auto",
    method: str = "exact",
    n_resamples: int = 100_000,
    rng: Seed = None,
    workers: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The exact mean, bias, variance and mean squared error of the estimators.

    A list in any argument from `design` to `window` makes a grid.

    Parameters
    ----------
    design : int, Scheme or str
        A sample size, or a progressive censoring scheme.
    distribution : SciPy distribution, str or dict
        The distribution of the lifetimes; the keys of a dict become labels.
    alpha, weight, kind
        Which measure, as in `measure`.
    estimator : str, optional
        By default, every estimator that suits the design and the measure.
    window : int, optional
        By default, every window.
    positions, **options
        Further options of the estimators, as in `estimate`.
    method : {"exact", "monte_carlo"}
        Simulation is a cross-check. It adds the column `standard_error`, that of the mean.
    n_resamples, rng
        The number of simulated samples, and their seed or generator.
    workers, executor
        The number of threads, or an executor to run the work on. The result is the same.

    Returns
    -------
    DataFrame
        One row for each case. `bias` is against the whole `measure`, so under censoring it includes
        the part beyond the last failure. A moment that does not exist is `inf`. `best_window` marks
        each estimator's smallest finite `mse`. Other options, such as `weight` and `kind`, get a
        column at the end if some row does not have their default.

    Examples
    --------
    >>> rows = compare_estimators(10, "exponential", estimator="empirical")
    >>> round(rows["bias"].item(), 8)
    -0.075
    >>> rows = compare_estimators(10, "exponential", weight=[0, 1], estimator="unbiased")
    >>> rows[["weight", "mean"]].round(6).values.tolist()
    [[0.0, 0.5], [1.0, 0.75]]
    """
    checks.choice(method, "method", ("exact", "monte_carlo"))
    count, seed = check_resamples(n_resamples, minimum=2), draw_seed(rng)
    runner, models = Runner(workers, executor), grid.labelled(distribution, "distribution")
    options |= {"window": window, "positions": positions}
    cases = []
    for case in grid.combinations(
        design=design, distribution=list(models), alpha=alpha, weight=weight, kind=kind
    ):
        label, checked = case.pop("distribution"), as_design(case.pop("design"))
        variants = _variants(checked, estimator, options | asdict(Measure.of(case)))
        specs = [make_estimator(checked, given) for given in variants]
        cases.append(_Comparison(label, models[label], specs, variants))
    if method == "exact":
        results = runner.map(_exact, cases, len(cases), "Exact moments")
    else:
        results = runner.track(
            (_simulated(case, count, seed, runner) for case in cases), len(cases), "Moments"
        )
    frames = [_frame(case, result, method) for case, result in zip(cases, results, strict=True)]
    table = pd.concat(frames, ignore_index=True)
    return grid.with_options(table, estimator_options(), [g for case in cases for g in case.given])


def _variants(design: Design, names: Any, given: dict[str, Any]) -> list[dict[str, Any]]:
    """Each estimator runs through the values given for its options, or through its own."""
    names = suited_estimators(design, given) if names is None else checks.listed(names, "estimator")
    grids = []
    for own in share_options(names, given):
        variants = ESTIMATORS[own["estimator"]].variants(design)
        values = {key: checks.listed(value, key) for key, value in own.items()}
        grids.append(
            values | {key: every for key, every in variants.items() if own.get(key) is None}
        )
    if design.r * sum(math.prod(map(len, own.values())) for own in grids) > _MOST_WEIGHTS:
        raise LimitError(
            f"With {design.r:,} failures that is past the limit of {_MOST_WEIGHTS:,} weights. "
            "Name fewer with `estimator` and `window`."
        )
    return [case for own in grids for case in grid.combinations(**own)]


def _exact(case: _Comparison) -> dict[str, Floats]:
    moments = exact_moments(case.model, case.design.at_risk, case.weights(), case.measure.power)
    return {"mean": moments.mean, "variance": moments.variance}


@dataclass(frozen=True)
class _SumsDraw:
    """Each chunk's sums of T and T^2 about a typical value, which keeps their digits."""

    model: Continuous
    design: Design
    weights: Floats
    power: float
    centre: Floats

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        times = self.model.quantile(self.design.simulate_hazards(count, rng))
        spacings = np.hstack([times[:, :1] ** self.power, power_spacings(times, self.power)])
        values = spacings @ self.weights.T - self.centre
        return np.stack([values.sum(axis=0), (values**2).sum(axis=0)])


def _simulated(case: _Comparison, count: int, seed: int, runner: Runner) -> dict[str, Floats]:
    weights, design, power = case.weights(), case.design, case.measure.power
    finite = finite_moments(LogAxis(case.model), design.at_risk, power)
    mean, variance = np.copysign(np.inf, weights[:, -1]), np.full(len(weights), np.inf)
    if finite:
        centre = weights @ power_spacings(
            np.append(0, case.model.quantile(design.expected_hazards)), power
        )
        draw = _SumsDraw(case.model, design, weights, power, centre)
        sums = np.zeros((2, len(weights)))
        for chunk in replicates(draw, count, design.r, seed, runner):
            sums += chunk
        mean = centre + sums[0] / count
        if finite == 2:
            variance = (sums[1] - sums[0] ** 2 / count) / (count - 1)
    return {"mean": mean, "variance": variance, "standard_error": np.sqrt(variance / count)}


def _frame(case: _Comparison, moments: dict[str, Floats], method: str) -> pd.DataFrame:
    alpha = case.specs[0].measure.alpha
    target = measure_of(case.model, case.measure)
    shared = grid.design_columns(case.design) | {"distribution": case.label, "alpha": alpha}
    frame = grid.table(
        [shared | {"estimator": s.name, "window": s.option("window")} for s in case.specs]
    )
    with np.errstate(invalid="ignore"):
        bias = moments["mean"] - target
    mse = np.where(np.isfinite(bias), bias**2 + moments["variance"], np.inf)
    frame = frame.assign(
        measure=target, mean=moments["mean"], bias=bias, variance=moments["variance"], mse=mse
    )
    but_for_window = np.array([repr(given | {"window": None}) for given in case.given])
    best = (mse == frame["mse"].groupby(but_for_window).transform("min")) & np.isfinite(mse)
    extra = {name: values for name, values in moments.items() if name not in frame}
    return frame.assign(best_window=best, method=method, **extra)
