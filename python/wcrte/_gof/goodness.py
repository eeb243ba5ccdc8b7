"""Goodness-of-fit tests, for a fixed distribution or a fitted family."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcrte._distributions.catalogue import standard_uniform
from wcrte._distributions.continuous import Continuous
from wcrte._families.family import Family
from wcrte._fitting.fits import fit_family, fitted_point
from wcrte._gof.battery import Battery, Scorer
from wcrte._gof.hypothesis import NullDraw, as_null, simulation_method, tested_design
from wcrte._gof.observed import Observed
from wcrte._gof.procedure import Procedure, require_use
from wcrte._gof.pvalues import Computed, PValue, Simulated
from wcrte._gof.result import TestResult
from wcrte._gof.statistic import TESTS, Setting, Statistic
from wcrte._samples.design import Design
from wcrte._samples.intake import one_sample
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import check_resamples, draw_seed, replicates, take_kept
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.entries import Given
from wcrte._utils.errors import ConvergenceWarning, InputError, warn
from wcrte._utils.messages import shown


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
    **options: Any,
) -> Any:
    """Test whether a sample, complete or progressively censored, is uniform on [0, 1].

    The options and the result are those of `gof_test`.

    >>> round(uniformity_test([0.1, 0.15, 0.2, 0.3, 0.35, 0.4]).statistic, 6)
    0.015278
    """
    times, design = one_sample(x, scheme, nan_policy)
    if times[-1] > 1:
        raise InputError(
            f"`x` holds {shown(times[-1])}, outside [0, 1]. To test lifetimes against a "
            "distribution or a family, use `gof_test`."
        )
    options |= {"alpha": checks.order_of_test(alpha), "estimator": estimator, "window": window}
    options |= {"positions": positions, "alternative": alternative}
    run = _Run(method, check_resamples(n_resamples), draw_seed(rng), Runner(workers))
    return _run(times, design, Continuous(standard_uniform()), statistic, options, run)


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
    **options: Any,
) -> Any:
    """Test lifetimes against a fixed distribution, or against a family given by its name.

    A family is fitted to the data, and again to each simulated sample. A distribution must have
    been chosen without looking at the data, or the p-value is too large.

    `statistic` is "wcrte", "ks", "cvm", "ad", "entropy" or "omnibus", and gives a TestResult. A
    list of them gives a dict of results from one set of replicates. `window` serves whichever
    statistic has one. `alternative` ("two-sided", "less" or "greater") names the tail of the WCRTE
    statistic that rejects. `method` is "exact", "monte_carlo" or "auto", which computes the null
    distribution where it can.

    >>> from wcrte import datasets
    >>> gof_test(datasets.insulating_fluid(), "weibull", statistic="ad", rng=1).method
    'pivotal_monte_carlo'
    """
    null = as_null(distribution, "distribution")
    options |= {"alpha": checks.order_of_test(alpha), "estimator": estimator, "window": window}
    options |= {"positions": positions, "alternative": alternative}
    run = _Run(method, check_resamples(n_resamples), draw_seed(rng), Runner(workers))
    return _run(*one_sample(x, scheme, nan_policy), null, statistic, options, run)


@dataclass(frozen=True)
class _Run:
    method: str
    n_resamples: int
    seed: int
    runner: Runner

    def computes(self, test: Procedure, null: Family | Continuous) -> bool:
        checks.choice(self.method, "method", ("auto", "exact", "monte_carlo"))
        name, has_law = test.name, test.has_law
        if self.method == "exact" and not has_law:
            subject = f"The {name} test" if isinstance(null, Continuous) else "A fitted family"
            raise InputError(f'{subject} has no exact null distribution; use `method="auto"`.')
        return has_law and self.method != "monte_carlo"


def _run(
    times: Floats,
    design: Design,
    null: Family | Continuous,
    statistic: Any,
    options: Given,
    run: _Run,
) -> Any:
    names = checks.listed(statistic, "statistic")
    require_use(names, [options])
    case = _Case(times, design, null)
    setting = Setting(case.tested, null if isinstance(null, Family) else None)
    tests = {name: case.observed.usable(Procedure.of(name, setting, options)) for name in names}
    computed = [name for name in names if run.computes(tests[name], null)]
    results = {name: case.compute(tests[name].parts[0], run.method) for name in computed}
    if simulated := {name: parts for name, parts in tests.items() if name not in results}:
        results |= case.simulate(simulated, run)
    return (
        results[statistic]
        if isinstance(statistic, str)
        else {name: results[name] for name in names}
    )


class _Case:
    """One sample and one null hypothesis."""

    def __init__(self, times: Floats, design: Design, null: Family | Continuous) -> None:
        self.design, self.null = design, null
        if isinstance(null, Continuous):
            self.fit, model = None, null
        else:
            self.fit = fit_family(null, Sample(times, design.scheme))
            model = Continuous(self.fit.distribution)
        self.tested = tested_design(null, design)
        self.observed = Observed(times, self.tested, model)
        if self.tested.r < design.r:
            self.observed.notes.append(
                "The first failure estimates the scale, so the test is of the later ones."
            )

    def compute(self, statistic: Statistic, method: str) -> TestResult:
        null = Computed(statistic.entry.law(statistic, method), statistic.tail)
        value = float(statistic(self.observed.uniforms))
        return self._result(statistic, value, null.pvalue(value), null, null.law.method)

    def simulate(self, tests: dict[str, Procedure], run: _Run) -> dict[str, TestResult]:
        battery = Battery.of(tests.values())
        draw = NullDraw(battery, self.design)
        if isinstance(self.null, Family) and self.fit is not None:
            draw = replace(draw, family=self.null, theta=fitted_point(self.fit)[2])
        chunks = replicates(draw, run.n_resamples, self.design.r, run.seed, run.runner)
        observed, kept = battery(self.observed.uniforms)[None, :], take_kept(chunks)
        singles = {part: Procedure(part.name, (part,)) for part in battery.statistics}
        # Ranked together, the data and the replicates are exchangeable under the null.
        pool = np.vstack([observed, kept])
        scorers = {
            test: Scorer(battery, test, pool) for test in (*singles.values(), *tests.values())
        }
        tallies = {
            test: Simulated(score(observed).item(), test.tail, score(kept))
            for test, score in scorers.items()
        }
        failed = int(np.isnan(kept[:, 0]).sum())
        for chunk in chunks:
            failed += int(np.isnan(chunk[:, 0]).sum())
            for key, tally in tallies.items():
                tally.add(scorers[key](chunk))
        if failed:
            self.observed.notes.append(
                f"{failed} of {run.n_resamples} simulated samples could not be fitted. They "
                "count as extreme, so the p-value may be too large."
            )
            warn(self.observed.notes[-1], ConvergenceWarning)

        def result(statistic: Statistic, tally: Simulated) -> TestResult:
            method = simulation_method(self.null)
            single = self._result(statistic, tally.observed, tally.pvalue(), tally, method)
            return replace(single, n_resamples=tally.total, n_failed=failed)

        results = {name: result(test.parts[0], tallies[test]) for name, test in tests.items()}
        for name, test in tests.items():
            if test.shares is not None:
                parts = {part.name: result(part, tallies[singles[part]]) for part in test.parts}
                title = f"{TESTS[name].title} test of {', '.join(parts)}"
                results[name] = replace(results[name], name=name, title=title, components=parts)
        return results

    def _result(
        self,
        statistic: Statistic,
        value: float,
        pvalue: PValue,
        null: Computed | Simulated,
        method: str,
    ) -> TestResult:
        if isinstance(self.null, Continuous):
            claim = f"the data follow {self.null.label}"
        else:
            claim = f"the data follow some {self.null.name} distribution"
        return TestResult(
            name=statistic.name,
            title=statistic.entry.describe(statistic),
            statistic=value,
            pvalue=pvalue.value,
            pvalue_is_bound=pvalue.is_bound,
            method=method,
            error=pvalue.error,
            standard_error=pvalue.standard_error,
            n_resamples=None,
            n_failed=0,
            alternative=null.tail,
            null_hypothesis=claim,
            alternative_hypothesis=statistic.entry.alternative_hypothesis(statistic),
            alpha=statistic.settings.get("alpha"),
            estimator=statistic.settings.get("estimator"),
            window=statistic.settings.get("window"),
            n=self.design.n,
            r=self.design.r,
            scheme=self.design.scheme,
            fit=self.fit,
            components={},
            notes=tuple(self.observed.notes),
            options=statistic.settings,
            replicates=null.replicates,
            probabilities=np.stack(
                [-np.expm1(-self.tested.expected_hazards), self.observed.uniforms.u]
            ),
        )
