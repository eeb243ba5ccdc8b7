"""The values that the shape parameters of a SciPy family may take."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from wcrte._utils.errors import InputError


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
