"""The distribution of an estimator on uniform data: exact, or approximated in a large design."""

from functools import lru_cache

from wcrte._exact.approximation import (
    EXACT_FAILURES,
    GOOD_ENOUGH,
    ApproximateLaw,
    approximate_law,
)
from wcrte._exact.exact import MAX_EXACT_FAILURES, exact_law
from wcrte._exact.piecewise import ExactLaw
from wcrte._exact.population import Population
from wcrte._measures.estimator import Estimator
from wcrte._utils.errors import AccuracyWarning, InputError, LimitError, warn

_ALWAYS_EXACT = 2000


def estimator_law(spec: Estimator, method: str) -> ExactLaw | ApproximateLaw:
    r = spec.design.r
    if method == "approximation" and r <= EXACT_FAILURES:
        raise InputError(
            f"The approximation is for more than {EXACT_FAILURES:,} failures, and there are {r}; "
            'use `method="exact"`.'
        )
    if method == "approximation" or (method == "auto" and r > _ALWAYS_EXACT):
        approximate = approximate_law(spec.design.at_risk, spec.spacing_weights, spec.measure.power)
        if method == "approximation" or approximate.error <= GOOD_ENOUGH or r > MAX_EXACT_FAILURES:
            return approximate
    require_exact_size(r)
    law = _exact_null(spec)
    if law.error > _promised_error(r):
        warn(
            f"The null distribution's estimated error is {law.error:.1g} in this design, more "
            f"than the usual {_promised_error(r):g}.",
            AccuracyWarning,
        )
    return law


def require_exact_size(r: int) -> None:
    if r > MAX_EXACT_FAILURES:
        raise LimitError(
            f"This needs the exact distribution, which is limited to {MAX_EXACT_FAILURES:,} "
            f'failures, and there are {r:,}. A test or study can use `method="monte_carlo"`.'
        )


def _promised_error(r: int) -> float:
    return 1e-6 if r >= 5 else 1e-4


@lru_cache(maxsize=128)
def _exact_null(spec: Estimator) -> ExactLaw:
    tolerance = 0.8 * min(_promised_error(spec.design.r), 2e-5)
    population = Population(spec.measure.power)
    return exact_law(spec.design.at_risk, spec.spacing_weights, population, tolerance)
