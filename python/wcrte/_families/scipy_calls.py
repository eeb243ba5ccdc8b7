"""The functions of a SciPy family at loc 0 and scale 1, without their slow general cases."""

from typing import Any

import numpy as np
from scipy import stats

from wcrte._utils.arrays import Floats

_INVERSES_THAT_WARN = ("beta", "betaprime", "invgauss", "ncf", "nct", "ncx2", "skewnorm", "wald")


def _overrides(scipy_family: Any, method: str) -> bool:
    return getattr(type(scipy_family), method) is not getattr(stats.rv_continuous, method)


def has_quiet_inverse(scipy_family: Any) -> bool:
    """SciPy's general inverse takes one value at a time."""
    return _overrides(scipy_family, "_ppf") and scipy_family.name not in _INVERSES_THAT_WARN


def log_pdf(scipy_family: Any, x: Floats, shapes: list[Any]) -> Floats:
    """Inside the support, the method that subclasses define is faster than the public one."""
    lower, upper = scipy_family.support(*shapes)
    if _overrides(scipy_family, "logpdf") or not np.all((x > lower) & (x < upper)):
        return np.asarray(scipy_family.logpdf(x, *shapes))
    arguments = np.broadcast_arrays(x, *shapes)
    logs = scipy_family._logpdf(*(part.ravel() for part in arguments))
    return np.broadcast_to(logs, arguments[0].size).reshape(arguments[0].shape)


def log_survival(scipy_family: Any, x: Floats, shapes: list[Floats]) -> Floats:
    """SciPy's general logsf seeks the median for each value, and gains no digits by it."""
    if _overrides(scipy_family, "_logsf"):
        return np.asarray(scipy_family.logsf(x, *shapes))
    return np.asarray(np.log(scipy_family.sf(x, *shapes)))
