"""The distances between the empirical distribution of V and the uniform."""

import numpy as np

from wcrte._exact.classical_laws import LARGEST_EXACT, KolmogorovLaw, QuadraticLaw
from wcrte._exact.law import Law
from wcrte._gof.residuals import Residuals
from wcrte._gof.statistic import TESTS, Setting, Statistic, StatisticEntry
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError


def _midpoints(r: int) -> Floats:
    return (np.arange(r) + 0.5) / r


class _Classical(StatisticEntry):
    consistent = True

    def has_law(self, setting: Setting) -> bool:
        return setting.is_classical

    def law(self, spec: Statistic, method: str) -> Law:
        return quadratic_law(self.name, spec.setting.design.r, self.name, method)


def quadratic_law(form: str, size: int, test: str, method: str) -> Law:
    law = QuadraticLaw(form, size)
    if method == "exact" and law.method != "exact":
        raise InputError(
            f"The {test} test is exact up to {LARGEST_EXACT} values, and there are {size}. "
            '`method="auto"` is within 0.00001 of exact.'
        )
    return law


@TESTS.add
class KolmogorovSmirnov(_Classical):
    name, rank, title = "ks", 2, "Kolmogorov-Smirnov"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        r = sample.design.r
        return np.asarray(np.abs(sample.v - _midpoints(r)).max(axis=-1) + 0.5 / r)

    def law(self, spec: Statistic, method: str) -> Law:
        return KolmogorovLaw(spec.setting.design.r)


@TESTS.add
class CramerVonMises(_Classical):
    name, rank, title = "cvm", 3, "Cramer-von Mises"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        r = sample.design.r
        gaps = sample.v - _midpoints(r)
        return np.asarray(np.einsum("...i,...i->...", gaps, gaps) + 1 / (12 * r))


@TESTS.add
class AndersonDarling(_Classical):
    name, rank, title = "ad", 4, "Anderson-Darling"

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        return anderson_darling(sample.log_v, sample.v_hazards)


def anderson_darling(log_u: Floats, hazards: Floats) -> Floats:
    """Of sorted uniforms U, given log U and -log(1 - U)."""
    middle = _midpoints(log_u.shape[-1])
    upper = np.einsum("...i,i->...", hazards, 1 - middle)
    return np.asarray(2 * (upper - np.einsum("...i,i->...", log_u, middle)) - len(middle))
