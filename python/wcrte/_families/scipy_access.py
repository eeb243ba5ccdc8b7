"""What a SciPy family is, the domains of its shapes, and its functions without the slow cases."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

_INVERSES_THAT_WARN = ("beta", "betaprime", "invgauss", "ncf", "nct", "ncx2", "skewnorm", "wald")


def is_same_family(one: Any, other: Any) -> bool:
    """By their classes and supports. A user's subclass may borrow the name of one of SciPy's."""
    return type(one) is type(other) and (one.a, one.b) == (other.a, other.b)


def name_in_scipy(scipy_family: Any) -> str | None:
    """Where `scipy.stats` holds this family; None for a user's own."""
    # Its own name comes first only because SciPy holds a few families under two.
    for name in (str(scipy_family.name), *vars(stats)):
        if is_same_family(vars(stats).get(name), scipy_family):
            return name
    return None


def own_name(scipy_family: Any) -> str:
    is_unnamed = scipy_family.name == "Distribution"
    return type(scipy_family).__name__ if is_unnamed else str(scipy_family.name)


@dataclass(frozen=True)
class Domain:
    low: float
    high: float

    def value(self, point: Any) -> Any:
        """The parameter that a point of the whole line stands for."""
        if math.isinf(self.high):
            return np.sinh(point) if math.isinf(self.low) else self.low + np.exp(point)
        if math.isinf(self.low):
            return self.high - np.exp(point)
        return self.low + (self.high - self.low) * special.expit(point)

    @property
    def trials(self) -> tuple[float, ...]:
        """Points from which to choose a start."""
        if math.isinf(self.low) and math.isinf(self.high):
            return (0.1, -0.1, 0.45, -0.45, 0.9, -0.9, 1.5, -1.5, 2.5, -2.5)
        return (0.1, 0.7, -0.7, 1.4, -1.6, 2.5, -3.0, 4.0)


def shape_names(scipy_family: Any) -> list[str]:
    return [name.strip() for name in (scipy_family.shapes or "").split(",") if name]


def domains_of(scipy_family: Any, known: dict[str, float]) -> dict[str, Domain]:
    """As `scipy.stats.fit` finds them; a family that does not say is asked about signs."""
    names = shape_names(scipy_family)
    if not hasattr(scipy_family, "_shape_info"):
        return {name: _probed(scipy_family, name, known) for name in names}
    infos = scipy_family._shape_info()
    for name, info in zip(names, infos, strict=True):
        if info.integrality and name not in known:
            raise InputError(
                f"The parameter {name} of {scipy_family.name} is a whole number, which cannot be "
                "fitted. Give it in `known_params`."
            )
    # SciPy moves an open end inwards by the least amount.
    return {
        name: Domain(*(_rounded(end) for end in getattr(info, "endpoints", info.domain)))
        for name, info in zip(names, infos, strict=True)
    }


def _rounded(end: float) -> float:
    return math.copysign(math.inf, end) if abs(end) > 1e300 else round(float(end), 12)


def _probed(scipy_family: Any, name: str, known: dict[str, float]) -> Domain:
    def allows(value: float) -> bool:
        names = shape_names(scipy_family)
        return any(
            not np.isnan(scipy_family.support(*[shapes[own] for own in names])[0])
            for shapes in (
                dict.fromkeys(names, other) | known | {name: value} for other in (0.5, 2)
            )
        )

    return Domain(-math.inf if allows(-0.5) else 0, math.inf)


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
