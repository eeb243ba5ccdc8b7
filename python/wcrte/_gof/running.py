"""Runs tests on one case: by their computed laws, or on one set of replicates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._gof.battery import Battery, Scorer
from wcrte._gof.case import Case
from wcrte._gof.departure import describe_departure
from wcrte._gof.observed import floor_notes, ties_notes, usable
from wcrte._gof.positions import probabilities
from wcrte._gof.procedure import Procedure
from wcrte._gof.pvalues import Computed, PValue, Simulated
from wcrte._gof.result import TestResult
from wcrte._gof.statistic import TESTS, Statistic
from wcrte._simulation.montecarlo import replicates, take_kept
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given
from wcrte._utils.errors import ConvergenceWarning, FitError, InputError, warn


@dataclass(frozen=True)
class Effort:
    """How the p-values are to be found."""

    method: str
    n_resamples: int
    seed: int
    runner: Runner

    def __post_init__(self) -> None:
        checks.choice(self.method, "method", ("auto", "exact", "monte_carlo"))


def run_tests(
    case: Case, names: Sequence[str], given: Given, effort: Effort
) -> dict[str, TestResult]:
    asked = {name: Procedure.of(name, case.setting, given) for name in names}
    for name, test in asked.items():
        if effort.method == "exact" and not test.has_law:
            raise InputError(
                f"The {name} test has no exact null distribution for the {case.label} with "
                f'{case.sampler.description}; use `method="auto"`.'
            )
    run = _Run(case, given, effort, all(TESTS[name].adapts for name in names))
    tests = {name: usable(test, case, given, run.notes) for name, test in asked.items()}
    computes = effort.method != "monte_carlo"
    results = {name: run.compute(test) for name, test in tests.items() if computes and test.has_law}
    if simulated := {name: test for name, test in tests.items() if name not in results}:
        results |= run.simulate(simulated)
    return results


class _Run:
    def __init__(self, case: Case, given: Given, effort: Effort, adapts: bool) -> None:
        self.case, self.given, self.effort = case, given, effort
        self.notes = [*case.sample.notes, *ties_notes(case, adapts), *floor_notes(case)]
        self.probabilities = probabilities(case.uniforms)
        family = case.hypothesis.family
        if family and family.starts_at_first_failure and case.uniforms.cells is None:
            self.notes.append(
                "The first failure estimates the scale, so the test is of the later ones."
            )

    def compute(self, test: Procedure) -> TestResult:
        (statistic,) = test.parts
        null = Computed(statistic.entry.law(statistic, self.effort.method), statistic.tail)
        value = float(statistic(self.case.uniforms))
        pvalue = null.pvalue(value)
        result = self._result(statistic, value, pvalue, null, null.law.method)
        vars(result)["_null"] = null
        return result

    def simulate(self, tests: dict[str, Procedure]) -> dict[str, TestResult]:
        singles = {
            part: Procedure(part.name, (part,)) for test in tests.values() for part in test.parts
        }
        tallies, failed = self._tally([*singles.values(), *tests.values()])

        def result(test: Procedure) -> TestResult:
            tally = tallies[test]
            single = self._result(
                test.parts[0], tally.observed, tally.pvalue(), tally, self.case.method
            )
            single = replace(single, n_resamples=tally.total, n_failed=failed)
            if test.shares is None:
                return single
            parts = {part.name: result(singles[part]) for part in test.parts}
            shares = {name: share for name, share in zip(parts, test.shares, strict=True) if share}
            return replace(
                single,
                name=test.name,
                title=f"{TESTS[test.name].title} test of {', '.join(shares)}",
                components=parts,
                shares={name: shares.get(name, 0) / sum(test.shares) for name in parts},
                departure=describe_departure(self.case, single.pvalue, parts),
            )

        return {name: result(test) for name, test in tests.items()}

    def _tally(self, tests: list[Procedure]) -> tuple[dict[Procedure, Simulated], int]:
        case, effort, battery = self.case, self.effort, Battery.of(tests)
        fewest = max(TESTS[test.name].fewest_failures(self.given) for test in tests)
        size = case.sampler.chunk_size(effort.n_resamples, case.r)
        # Replicates are refused just as data would be, and survivors may add a step of their own.
        extra_steps = case.uniforms.design.r - case.uniforms.failures.shape[-1]
        draw = case.replicates(battery, max(fewest - extra_steps, 2))
        chunks = replicates(draw, effort.n_resamples, case.r, effort.seed, effort.runner, size=size)
        failed = 0

        def screened(table: Floats) -> Floats:
            nonlocal failed
            is_lost = np.isnan(table[:, 0])
            failed += int(is_lost.sum())
            return table[~is_lost] if self._leaves_out and is_lost.any() else table

        observed, kept = np.atleast_2d(battery(case.uniforms)), screened(take_kept(chunks))
        if not len(kept):
            raise FitError(
                f"No simulated sample has an estimate in the {case.label}, so it cannot be tested."
            )
        # Ranked together, the data and the replicates are exchangeable under the null.
        pool = np.vstack([observed, kept]) if any(test.shares for test in tests) else kept
        scorers = {test: Scorer(battery, test, pool) for test in tests}
        tallies = {
            test: Simulated(score(observed).item(), test.tail, score(kept))
            for test, score in scorers.items()
        }
        for chunk in map(screened, chunks):
            for test, tally in tallies.items():
                tally.add(scorers[test](chunk))
        self._note_failures(failed)
        return tallies, failed

    @property
    def _leaves_out(self) -> bool:
        """Whether a sample can lack an estimate. The data have one, so their peers must too."""
        family = self.case.hypothesis.family
        return self.case.sampler.kind != "progressive" or not (
            family is None or family.always_has_maximum
        )

    def _note_failures(self, failed: int) -> None:
        if not failed:
            return
        count = f"{failed} of {self.effort.n_resamples} simulated samples"
        if self._leaves_out:
            self.notes.append(
                f"{count} had no estimate, and were left out, as such data would have been."
            )
        else:
            message = (
                f"{count} could not be fitted. They count as extreme, so the p-value may be too "
                "large."
            )
            self.notes.append(warn(message, ConvergenceWarning))

    def _result(
        self,
        statistic: Statistic,
        value: float,
        pvalue: PValue,
        null: Computed | Simulated,
        method: str,
    ) -> TestResult:
        case, entry, options = self.case, statistic.entry, statistic.settings
        is_fixed = isinstance(case.null, Continuous)
        claim = (
            case.label if is_fixed else f"some {case.label.removesuffix(' family')} distribution"
        )
        return TestResult(
            name=statistic.name,
            title=entry.describe(statistic),
            statistic=value,
            pvalue=pvalue.value,
            pvalue_is_bound=pvalue.is_bound,
            method=method,
            error=pvalue.error,
            standard_error=pvalue.standard_error,
            n_resamples=None,
            n_failed=0,
            alternative=null.tail,
            null_hypothesis=f"the data follow {claim}",
            alternative_hypothesis=entry.alternative_hypothesis(statistic),
            alpha=options.get("alpha"),
            estimator=options.get("estimator"),
            window=options.get("window"),
            n=case.sample.n,
            r=case.sample.r,
            scheme=case.sample.scheme if case.sampler.kind == "progressive" else None,
            fit=case.fit,
            components={},
            notes=tuple(self.notes),
            options=options,
            replicates=null.replicates,
            probabilities=self.probabilities,
            plan=case.sampler.description,
        )
