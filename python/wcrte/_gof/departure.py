"""In words, how the data depart from the model."""

import math
from collections.abc import Mapping

import numpy as np

from wcrte._gof.case import Case
from wcrte._gof.result import TestResult
from wcrte._gof.statistic import statistic_entry
from wcrte._utils.messages import joined

_WORTH_TELLING = 0.1
# Long steps of exposure mean that failures come more slowly than the model has them.
_WORDS = {
    "all": ("lifetimes that are shorter throughout", "lifetimes that are longer throughout"),
    "early": (
        "a heavier lower tail (more early failures)",
        "a lighter lower tail (fewer early failures)",
    ),
    "late": (
        "a lighter upper tail (the oldest units fail sooner)",
        "a heavier upper tail (the oldest units last longer)",
    ),
}


def describe_departure(case: Case, pvalue: float, parts: Mapping[str, TestResult]) -> str | None:
    """It is a description to guide the next model, and not a further test."""
    if pvalue > _WORTH_TELLING:
        return None
    steps = np.minimum(case.uniforms.steps.ravel(), 1e100)
    mean, quarter = steps.mean(), max(len(steps) // 4, 1)
    # Normal scores, roughly: the logarithm of a mean of m steps has the variance 1 / m.
    with np.errstate(divide="ignore"):
        scores = {
            "all": 0.0 if case.fit else float(np.log(mean)) * math.sqrt(case.r),
            "early": float(np.log(steps[:quarter].mean() / mean)) * math.sqrt(case.r / 3),
            "late": float(np.log(steps[-quarter:].mean() / mean)) * math.sqrt(case.r / 3),
        }
    largest = max(map(abs, scores.values()))
    found = [
        _WORDS[zone][score > 0]
        for zone, score in scores.items()
        if abs(score) >= max(largest / 2, 1)
    ]
    strongest, *others = sorted(parts.values(), key=lambda part: part.pvalue)
    sign = statistic_entry(strongest.name).sign
    if sign and not (found and others and others[0].pvalue == strongest.pvalue):
        found.insert(0, sign)
    return joined(found or ["a departure in the middle of the distribution"])
