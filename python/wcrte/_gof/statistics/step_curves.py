"""Distances between a step estimate of the distribution of F(X) and the uniform.

The km statistics take the Kaplan-Meier curve up to the largest value. The pb statistics, of Pakyari
and Balakrishnan, take the failures' expected values under the scheme, up to the last failure.
"""

from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TESTS, Setting, Statistic, StatisticEntry
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Given
from wcrte._utils.errors import InputError


class _Steps(NamedTuple):
    """It rises from `before` to `after` at each of `hazards`, and stops at the hazard `end`."""

    hazards: Floats
    before: Floats
    after: Floats
    end: Floats
    n: Any

    @classmethod
    def of(cls, hazards: Floats, after: Floats, end: Floats, n: Any) -> "_Steps":
        before = np.concatenate([np.zeros_like(after[..., :1]), after[..., :-1]], axis=-1)
        return cls(hazards, before, after, end, n)

    def kolmogorov_smirnov(self) -> Floats:
        u = cdf_at(self.hazards)
        inside = np.maximum(self.after - u, u - self.before).max(axis=-1)
        return np.asarray(np.maximum(inside, -np.expm1(-self.end) - self.after[..., -1]))

    def cramer_von_mises(self) -> Floats:
        u, last = cdf_at(self.hazards), -np.expm1(-self.end) - self.after[..., -1]
        arriving, leaving = u - self.before, u - self.after
        cubes = arriving * arriving * arriving - leaving * leaving * leaving
        return np.asarray(self.n * (cubes.sum(axis=-1) + last**3) / 3)

    def anderson_darling(self) -> Floats:
        """The integral, summed by parts."""
        rises, sums = self.after - self.before, self.after + self.before
        level, stop = self.after[..., -1], -np.expm1(-self.end)
        with np.errstate(divide="ignore"):
            terms = (2 - sums) * self.hazards - sums * np.log(cdf_at(self.hazards))
            last = level**2 * np.log(stop) + (1 - level) ** 2 * np.where(level < 1, self.end, 0)
        return np.asarray(self.n * (np.einsum("...i,...i->...", rises, terms) + last - stop))


class _Distance(StatisticEntry):
    consistent = True

    @abstractmethod
    def steps(self, sample: Residuals) -> _Steps: ...


class _KaplanMeier(_Distance):
    def resolve_options(self, setting: Setting, given: Given) -> dict[str, Any]:
        if setting.plan.is_inspected_once:
            raise InputError(
                f"The {self.name} test needs a Kaplan-Meier curve, which single inspections do not "
                'give. Use `statistic="auto"`.'
            )
        return {}

    def steps(self, sample: Residuals) -> _Steps:
        after = 1 - np.cumprod(1 - 1 / sample.at_risk, axis=-1)
        hazards, counts = sample.survivors
        censored = np.where(counts > 0, hazards, 0).max(axis=-1, initial=0)
        end = np.where(after[..., -1] < 1, np.maximum(sample.failures[..., -1], censored), np.inf)
        return _Steps.of(sample.failures, after, end, sample.n)


class _PakyariBalakrishnan(_Distance):
    needs_design = True

    def steps(self, sample: Residuals) -> _Steps:
        after = cdf_at(sample.design.expected_hazards)
        return _Steps.of(sample.failures, after, sample.failures[..., -1], sample.n)


@TESTS.add
class KaplanMeierKS(_KaplanMeier):
    name, rank, title = "km_ks", 20, "Kaplan-Meier Kolmogorov-Smirnov"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return self.steps(sample).kolmogorov_smirnov()


@TESTS.add
class KaplanMeierCvM(_KaplanMeier):
    name, rank, title = "km_cvm", 21, "Kaplan-Meier Cramer-von Mises"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return self.steps(sample).cramer_von_mises()


@TESTS.add
class KaplanMeierAD(_KaplanMeier):
    name, rank, title = "km_ad", 22, "Kaplan-Meier Anderson-Darling"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return self.steps(sample).anderson_darling()


@TESTS.add
class PakyariBalakrishnanKS(_PakyariBalakrishnan):
    name, rank, title = "pb_ks", 23, "Pakyari-Balakrishnan Kolmogorov-Smirnov"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return np.asarray(np.abs(sample.u - self.steps(sample).after).max(axis=-1))


@TESTS.add
class PakyariBalakrishnanCvM(_PakyariBalakrishnan):
    name, rank, title = "pb_cvm", 24, "Pakyari-Balakrishnan Cramer-von Mises"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return self.steps(sample).cramer_von_mises()


@TESTS.add
class PakyariBalakrishnanAD(_PakyariBalakrishnan):
    name, rank, title = "pb_ad", 25, "Pakyari-Balakrishnan Anderson-Darling"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return self.steps(sample).anderson_darling()
