"""Where the data leave a model, in words. It guides the next model, and is not a further test."""

from collections.abc import Mapping

import numpy as np

from wcrte._gof.spline import SplineFit, basis, failure_quantiles
from wcrte._gof.statistic import Statistic
from wcrte._utils.messages import joined

WORTH_TELLING = 0.1  # the largest p-value that has a departure
_LEVELS = np.array([0.02, 0.5, 0.98])  # among the failures: the lower tail, the middle, the upper
_CLEAR = 1.5  # standard errors; at 1, three times as many tails are told backwards
# Where the spline's hazard is below the model's, and where it is above.
_THROUGHOUT = "lifetimes that are longer throughout", "lifetimes that are shorter throughout"
_TAILS = (
    ("a lighter lower tail (fewer early failures)", "a heavier lower tail (more early failures)"),
    (
        "a heavier upper tail (the oldest units last longer)",
        "a lighter upper tail (the oldest units fail sooner)",
    ),
)


def describe_departure(
    spline: SplineFit | None, is_fixed: bool, parts: Mapping[Statistic, float]
) -> str:
    """From the spline, and from the p-values of a combination's `parts`."""
    found = [] if spline is None else _of_tails(spline, is_fixed)
    if parts:
        strongest, *others = sorted(parts, key=parts.__getitem__)
        sign = strongest.entry.sign
        if sign and not (found and others and parts[others[0]] == parts[strongest]):
            found.insert(0, sign)
    return joined(found or ["a departure in the middle of the distribution"])


def _of_tails(spline: SplineFit, is_fixed: bool) -> list[str]:
    if not np.isfinite(spline.information).all():
        return []
    # Adding the slope turns a ratio of cumulative hazards into one of hazard rates. Those speak of
    # the oldest units alone, and are all that late entry shows of the youngest.
    values, slopes = basis(spline.knots, failure_quantiles(spline.data, _LEVELS))
    rows = values + slopes * [spline.data.has_entry, 0, 1]
    covariance = np.linalg.pinv(spline.information, hermitian=True)
    errors = np.sqrt(np.abs(np.sum(rows * (covariance @ rows), axis=0)))
    low, middle, high = spline.coefficients @ rows / np.maximum(errors, 1e-300)
    if is_fixed and abs(middle) > _CLEAR and min(low * middle, high * middle) > 0:
        return [_THROUGHOUT[int(middle > 0)]]
    least = max(_CLEAR, abs(low) / 3, abs(high) / 3)
    scores = zip(_TAILS, (low, high), strict=True)
    return [words[int(score > 0)] for words, score in scores if abs(score) >= least]
