"""The quantity that is estimated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wcrte._measures.definition import Measure
from wcrte._measures.measure import checked_range
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError


@dataclass(frozen=True)
class Target:
    """The measure of the units alive at `age`, up to `until`.

    With `until` None, the integral of a censored sample ends at its last failure.
    """

    measure: Measure
    age: float = 0.0
    until: float | None = None

    @classmethod
    def of(cls, measure: Measure, age: Any, until: Any) -> "Target":
        start, end = checked_range(age, until)
        return cls(measure, start, None if until is None else end)

    def end(self, last: float, reaches_zero: bool) -> float:
        """`until`, or inf without one, for a curve that is known up to the time `last`."""
        if self.until is not None and self.until > last and not reaches_zero:
            raise InputError(
                f"`until` is {self.until:.10g}, but the data say nothing of the lifetimes beyond "
                f"{last:.10g}. Give an `until` no later than that, or extrapolate with a fitted "
                "family."
            )
        return np.inf if self.until is None else self.until

    def require_range(self, largest: Floats | float) -> None:
        times = np.minimum(np.ravel(largest), self.until or np.inf)
        times = times[times > 0]
        digits = self.measure.power * np.log10(times)
        if (extreme := times[(digits > 300) | (digits < -280)]).size:
            raise InputError(
                f"`x` reaches {extreme[0]:g}, whose power {self.measure.power:g} is beyond "
                "floating point. Change the unit."
            )

    def __str__(self) -> str:
        age = f" at age {self.age:g}" if self.age else ""
        until = "" if self.until in (None, np.inf) else f" up to {self.until:g}"
        return f"{self.measure}{age}{until}"
