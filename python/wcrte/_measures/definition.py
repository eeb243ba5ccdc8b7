"""Which measure is meant."""

from dataclasses import dataclass

from wcrte._utils import checks
from wcrte._utils.entries import Given, Option

ALPHA = Option("alpha", 2, "number", "the Tsallis order, not a level; 1 is WCRE")
MEASURE_OPTIONS = (ALPHA,)


@dataclass(frozen=True)
class Measure:
    """The fields are those of MEASURE_OPTIONS."""

    alpha: float = 2.0

    @classmethod
    def of(cls, given: Given) -> "Measure":
        return cls(checks.positive(ALPHA.value_in(given), "alpha"))

    @property
    def name(self) -> str:
        return "WCRE" if self.alpha == 1 else "WCRTE"

    def __str__(self) -> str:
        return f"{self.name} (alpha = {self.alpha:g})"
