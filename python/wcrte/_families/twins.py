"""A SciPy family that is one of the named families is fitted as that one, under SciPy's names.

So the two spellings give one fit, one interval and one test.
"""

from functools import cache
from typing import Any

from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._families.scipy_access import is_same_family
from wcrte._families.scipy_family import InScipyTerms, ScipyFamily


def from_scipy(scipy_family: Any, known: dict[str, float]) -> Family:
    for named in FAMILIES.values():
        # A subclass is another family, so it does not inherit the twins.
        for twin in vars(type(named)).get("scipy_twins", ()):
            if twin.known == known and is_same_family(twin.family, scipy_family):
                return _renamed(type(named))(scipy_family, known, twin)
    return ScipyFamily(scipy_family, known)


class _Renamed(InScipyTerms):
    """Goes before a named family's class, from which all but the names then comes."""

    def __init__(self, scipy_family: Any, known: dict[str, float], twin: ScipyTwin) -> None:
        super().__init__(scipy_family, known)
        self._twin = twin

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        named = super().params(theta, unit)  # type: ignore[safe-super]
        values = self._twin.params(**named) | self._known
        return {name: values[name] for name in self._names}

    def __reduce__(self) -> tuple[Any, ...]:
        return from_scipy, (self.scipy_family, self._known)


@cache
def _renamed(named: type[Family]) -> type[_Renamed]:
    return type(f"{named.__name__}InScipyTerms", (_Renamed, named), {})
