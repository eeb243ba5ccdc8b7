"""One figure of the paper beside ours and an independent one."""

from dataclasses import dataclass

from validation.paper.noise import mean_deviation
from validation.paper.printed import Figure


@dataclass(frozen=True)
class Cell:
    """`ours` comes from the package, and `independent` from a route that does not use it.

    The deviations are those of `printed` and of `independent` from `ours`, in standard errors.
    `our_error` is the standard error of `ours`, and 0 unless it was simulated. `printed` is None
    for a figure that supports a correction and has no counterpart in the paper.
    """

    source: str
    label: str
    printed: Figure | None
    ours: float
    independent: float
    printed_deviation: float
    independent_deviation: float
    our_error: float = 0.0

    @property
    def key(self) -> tuple[str, str]:
        return self.source, self.label


def calculated_cell(
    source: str,
    label: str,
    printed: Figure | None,
    ours: float,
    independent: float,
    *,
    our_error: float = 0.0,
    independent_error: float = 0.0,
) -> Cell:
    """For a figure that the paper did not simulate, so that it has no error but its rounding."""
    both_errors = (our_error**2 + independent_error**2) ** 0.5
    return Cell(
        source,
        label,
        printed,
        float(ours),
        float(independent),
        mean_deviation(printed, ours, our_error) if printed else 0.0,
        mean_deviation(Figure.unrounded(independent), ours, both_errors),
        our_error,
    )
