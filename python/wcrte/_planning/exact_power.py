"""Exact power of the WCRTE test of a fixed null, from the laws under it and an alternative."""

from collections.abc import Sequence

import numpy as np

from wcrte._exact.exact import exact_law
from wcrte._exact.law import require_resolved
from wcrte._exact.population import Population
from wcrte._measures.estimator import Estimator
from wcrte._utils.arrays import Floats

POWER_ERROR = 1e-4


def exact_powers(spec: Estimator, levels: Floats, populations: Sequence[Population]) -> Floats:
    """Powers and estimated errors, on the axes (power or error, population, row of `levels`).

    Each row of `levels` holds the probabilities of rejecting below and above.
    """
    at_risk, weights, power = spec.design.at_risk, spec.spacing_weights, spec.measure.power
    used, targets = levels > 0, np.abs(np.array([0, 1]) - levels)
    results = np.full((2, len(populations), len(levels)), np.inf)
    # An alternative can magnify the error of a critical value; then the null is redone more finely.
    for tolerance in (2e-5, 1e-6, 1e-7):
        if tolerance > max(levels[used].min() / 100, 1e-7):
            continue
        null = exact_law(at_risk, weights, Population(power), tolerance)
        critical = null.ppf(targets[used])
        doubt = null.error_at(critical)
        require_resolved(levels[used], doubt, "significance")
        points = np.append(
            critical, null.ppf(np.append(targets[used] - doubt, targets[used] + doubt))
        )
        for index in np.flatnonzero(results[1].max(axis=1) > POWER_ERROR).tolist():
            law = exact_law(
                at_risk, weights, populations[index].raised_to(power), POWER_ERROR / 5, points
            )
            middle, below, above = law.cdf(points).reshape(3, -1)
            tails, errors = np.tile([0.0, 1.0], (len(levels), 1)), np.zeros(levels.shape)
            tails[used] = middle
            errors[used] = law.error_at(critical) + np.maximum(
                abs(above - middle), abs(middle - below)
            )
            results[:, index] = tails[:, 0] + 1 - tails[:, 1], errors.sum(axis=1)
        if results[1].max() <= POWER_ERROR:
            break
    return results
