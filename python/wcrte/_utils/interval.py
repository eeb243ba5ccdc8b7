"""A confidence interval that unpacks as (low, high) and says how it was made."""

from typing import TYPE_CHECKING, Any, Generic

from wcrte._utils.results import Storable, described, note_lines, supported

# A float, or for a batch an array or a Series. Only checkers need the default, which `typing`
# has from Python 3.13.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Value = TypeVar("Value", default=float)
else:
    from typing import TypeVar

    Value = TypeVar("Value")


class Interval(Storable, tuple[Value, Value], Generic[Value]):
    """A confidence interval: the pair (low, high), which also says how it was made.

    Parameters
    ----------
    low, high : float
        The two ends; arrays or Series for a batch. `high` may be `inf`.
    confidence_level : float
    method : str
        The method, in words.
    notes : tuple of str
        Any reasons why it may cover less often than it states.
    simulation_errors : tuple, optional
        The Monte Carlo standard errors of the two ends, if they were simulated. The ends are then
        printed with the digits that those support. More replicates give more digits.

    Examples
    --------
    >>> interval = Interval(1.5, 4.0, 0.95, "an example")
    >>> low, high = interval
    >>> interval
    95% interval (1.5, 4): an example
    """

    confidence_level: float
    method: str
    notes: tuple[str, ...] = ()
    simulation_errors: tuple[Value, Value] | None = None

    def __new__(
        cls,
        low: Value,
        high: Value,
        confidence_level: float,
        method: str,
        notes: tuple[str, ...] = (),
        simulation_errors: tuple[Value, Value] | None = None,
    ) -> "Interval[Value]":
        interval = super().__new__(cls, (low, high))
        interval.confidence_level, interval.method, interval.notes = confidence_level, method, notes
        interval.simulation_errors = simulation_errors
        return interval

    def to_dict(self) -> dict[str, Any]:
        """The interval in built-in types."""
        return described(self, "low high confidence_level method notes simulation_errors")

    def _state(self) -> dict[str, Any]:
        return {"low": self.low, "high": self.high} | vars(self)

    @property
    def low(self) -> Value:
        """The lower end; an array or Series for a batch."""
        return self[0]

    @property
    def high(self) -> Value:
        """The upper end, which may be `inf`."""
        return self[1]

    def __repr__(self) -> str:
        ends = printed_ends(self)
        low, high = (f"{end:.6g}" if isinstance(end, float) else str(end) for end in ends)
        line = f"{100 * self.confidence_level:g}% interval ({low}, {high}): {self.method}"
        return "\n".join([line, *note_lines(self.notes)])


def printed_ends(interval: Interval[Any]) -> tuple[Any, ...]:
    errors = interval.simulation_errors
    return tuple(interval if errors is None else map(supported, interval, errors))
