"""Tests on normalised spacings, whose running shares are a uniform sample under the null.

That is exact, whatever the parameters, where a fit only rescales the hazard. It is nearly so for
the spacings of log time in a family with a shape and a scale, and for the steps of exposure
elsewhere.
"""

from functools import lru_cache

import numpy as np

from wcrte._exact.classical_laws import ChiSquareLaw, UniformMeanLaw
from wcrte._exact.law import Law
from wcrte._exact.moments import expected_spacings
from wcrte._families.family import Family
from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TESTS, Setting, Statistic, StatisticEntry
from wcrte._gof.statistics.classical import anderson_darling, quadratic_law
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats, tail_sums


@lru_cache(maxsize=64)
def _expected(family: Family, design: Design) -> Floats:
    return expected_spacings(lambda w: family.quantile(w, family.standard), design.at_risk)


def _spacings(sample: Residuals, setting: Setting) -> Floats:
    family = setting.family
    if not setting.has_design or family is None or _is_exact(setting) or not family.pivotal:
        return sample.steps
    with np.errstate(divide="ignore"):
        standard = family.quantile(sample.failures, family.standard)
    return np.diff(standard) / _expected(family, setting.design)


def _is_exact(setting: Setting) -> bool:
    family = setting.family
    return setting.has_design and (family is None or family.has_exponential_spacings)


class _OnSpacings(StatisticEntry):
    def has_law(self, setting: Setting) -> bool:
        return _is_exact(setting)

    def shares(self, sample: Residuals, spec: Statistic) -> Floats:
        running = np.cumsum(_spacings(sample, spec.setting), axis=-1)
        return running[..., :-1] / running[..., -1:]

    def ties_advice(self, spec: Statistic, times: Floats) -> str | None:
        if times[0] != times[1] and times[-2] != times[-1]:
            return None
        tied = times[0] if times[0] == times[1] else times[-1]
        return (
            f"The ties at {tied:g}, an end of the sample, make the {self.title} statistic infinite."
        )


@TESTS.add
class Spacings(_OnSpacings):
    """The mean of the shares (Tiku and Singh; Balakrishnan, Ng and Kannan)."""

    name, rank, title, tail = "spacings", 10, "Normalised spacings", "two-sided"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return np.asarray(self.shares(sample, spec).mean(axis=-1))

    def law(self, spec: Statistic, method: str) -> Law:
        return UniformMeanLaw(spec.setting.design.r - 1)


@TESTS.add
class SpacingsAndersonDarling(_OnSpacings):
    """Lockhart, O'Reilly and Stephens's test."""

    name, rank, title = "spacings_ad", 11, "Spacings Anderson-Darling"
    consistent = True

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        spacings = _spacings(sample, spec.setting)
        later = tail_sums(spacings)
        with np.errstate(divide="ignore"):
            log_total = np.log(later[..., :1])
            log_shares = np.log(np.cumsum(spacings[..., :-1], axis=-1)) - log_total
            return anderson_darling(log_shares, log_total - np.log(later[..., 1:]))

    def law(self, spec: Statistic, method: str) -> Law:
        return quadratic_law("ad", spec.setting.design.r - 1, self.name, method)


@TESTS.add
class Wang(_OnSpacings):
    """Minus twice the sum of the shares' logarithms; standardised where their number is random."""

    name, rank, title, tail = "wang", 12, "Wang", "two-sided"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(self.shares(sample, spec))
        total, count = np.asarray(-2 * logs.sum(axis=-1)), logs.shape[-1]
        return total if spec.setting.has_design else (total - 2 * count) / (2 * count**0.5)

    def law(self, spec: Statistic, method: str) -> Law:
        return ChiSquareLaw(2 * spec.setting.design.r - 2)
