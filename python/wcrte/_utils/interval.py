"""A confidence interval that unpacks as (low, high) and says how it was made."""

from typing import Any

from wcrte._utils.results import Storable, described


class Interval(Storable, tuple[float, float]):
    """The pair (low, high), with its `confidence_level` and `method`."""

    confidence_level: float
    method: str

    def __new__(cls, low: object, high: object, confidence_level: float, method: str) -> "Interval":
        interval = super().__new__(cls, (low, high))  # type: ignore[arg-type]
        interval.confidence_level, interval.method = confidence_level, method
        return interval

    def to_dict(self) -> dict[str, Any]:
        """The two ends, the level and the method, in built-in types."""
        return described(self, "low high confidence_level method")

    def _state(self) -> dict[str, Any]:
        return {"low": self.low, "high": self.high} | vars(self)

    @property
    def low(self) -> float:
        """The lower end; an array or Series for a batch."""
        return self[0]

    @property
    def high(self) -> float:
        """The upper end, which may be `inf`."""
        return self[1]

    def __repr__(self) -> str:
        low, high = (f"{end:.6g}" if isinstance(end, float) else str(end) for end in self)
        return f"{100 * self.confidence_level:g}% interval ({low}, {high}): {self.method}"
