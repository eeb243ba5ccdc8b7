"""Times that were rounded to a grid, and the intervals that they stand for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcrte._samples.design import Design
from wcrte._samples.rows import Rows, fault_at
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError

# Where a recorded time lies in its interval, in steps above the lower end.
DIRECTIONS = {"nearest": 0.5, "up": 1.0, "down": 0.0}
_SLACK = 2e-3  # of a step, so that 0.0833 passes for a twelfth


@dataclass(frozen=True)
class Rounding:
    """Times are recorded as `origin` plus a whole number of steps."""

    step: float
    direction: str = "nearest"
    origin: float = 0.0

    @classmethod
    def checked(cls, resolution: Any, rounding: Any, times: Floats) -> "Rounding | None":
        """The rounding of these distinct, sorted failure times; None without a resolution."""
        direction = checks.choice(rounding, "rounding", DIRECTIONS)
        if resolution is None:
            if direction != "nearest":
                raise InputError(f'`rounding` is "{direction}", so give the step as `resolution`.')
            return None
        step = checks.positive(resolution, "resolution")
        if times.size and times[-1] > 1e12 * step:
            raise InputError(f"`resolution` is {step:g}, too fine to matter. Leave it out.")
        # Class midpoints such as 5, 15 and 25 lie on a grid too, though not on one through 0.
        fits, origin = _on_grid(times / step), 0.0
        if not fits.any() and times.size:
            origin = float(times[0] % step)
            fits = _on_grid((times - origin) / step)
        if not fits.all():
            raise fault_at(
                times[~fits][0],
                True,
                f"`resolution` is {step:g}, but the failure times {times[fits][0]:.10g} and "
                f"{times[~fits][0]:.10g} are not a whole number of such steps apart.",
            )
        if direction == "up" and times.size and times[0] == 0:
            raise fault_at(
                0.0,
                True,
                'A time of 0 cannot have been rounded up; give `rounding="nearest"` or '
                '`rounding="down"`.',
            )
        return cls(step, direction, origin)

    @classmethod
    def behind(cls, rows: Rows) -> "Rounding | None":
        """The grid whose cells these intervals are, if they are equally wide and in step."""
        step = float(rows.upper[-1] - rows.lower[-1])
        # The first cell may be cut short by 0.
        lower = np.where(rows.lower > 0, rows.lower, np.minimum(rows.upper - step, 0))
        origin = 0.0 if _on_grid(rows.upper[-1] / step) else float(rows.upper[-1] % step)
        is_even = np.abs((rows.upper - lower) / step - 1) <= _SLACK
        fits = is_even.all() and _on_grid((rows.upper - origin) / step).all()
        return cls(step, "up", origin) if fits else None

    def holds(self, times: Floats) -> bool:
        """Whether these times all lie on the grid."""
        return bool(_on_grid((times - self.origin) / self.step).all())

    def opening_edge(self, time: float) -> float:
        """The edge at this time, or else the one below it."""
        steps = (time - self.origin) / self.step + DIRECTIONS[self.direction]
        return float(self.edges(np.floor(np.asarray(steps + _SLACK))))

    def closing_edge(self, time: float) -> float:
        """The edge at this time, or else the one above it."""
        below = self.opening_edge(time)
        return time if time - below <= _SLACK * self.step else self.opening_edge(time + self.step)

    def edges(self, cells: Floats) -> Floats:
        """The lower end of each numbered cell."""
        return np.maximum(self.origin + (cells - DIRECTIONS[self.direction]) * self.step, 0)

    def cells(self, times: Floats) -> Floats:
        """The numbers of the cells that hold these unrounded times."""
        steps = (times - self.origin) / self.step
        return (
            np.ceil(steps)
            if self.direction == "up"
            else np.floor(steps + DIRECTIONS[self.direction])
        )

    def recorded(self, times: Floats) -> Floats:
        """Rounded times, without the noise of a step such as 0.1."""
        exact = self.origin + self.cells(times) * self.step
        return np.round(exact, 12 - int(np.log10(max(exact.max(initial=0), self.step))))

    def middles(self, recorded: Floats) -> Floats:
        """Those of the cells that these rounded times stand for."""
        shift = (0.5 - DIRECTIONS[self.direction]) * self.step
        return np.asarray(np.maximum(recorded + shift, 0))

    def with_survivors_rounded(self, recorded: Rows) -> Rows:
        """If their times were rounded like the failures', they left mid-cell on average."""
        return replace(recorded, survivors=self.middles(recorded.survivors))

    def withdrawal_times(
        self, design: Design, cells: Floats, opening: Integers, closing: Integers
    ) -> Floats:
        """The mean time of a scheme's withdrawals at each cell's failures, `opening:closing`.

        Ties show how far through the cell they were made, since failures come at gaps in proportion
        to 1 / (the units at risk). In the last cell, which may be cut short, they stay mid-cell.
        """
        reached = np.append(0, np.cumsum(1 / design.at_risk))
        gone, totals = (np.append(0, np.cumsum(design.removals * w)) for w in (1, reached[1:]))
        withdrawn = gone[closing] - gone[opening]
        mean = (totals[closing] - totals[opening]) / np.maximum(withdrawn, 1)
        span = reached.take(closing + 1, mode="clip") - reached[opening]
        shares = (mean - reached[opening]) / np.where(span > 0, span, 1)
        placed = (1 - shares) * self.edges(cells) + shares * self.edges(cells + 1)
        is_shown = (closing - opening > 1) & (closing < design.r) & (withdrawn > 0)
        return np.where(is_shown, placed, self.middles(self.origin + self.step * cells))

    def with_withdrawals_placed(self, recorded: Rows, design: Design) -> Rows:
        ranks = np.append(0, np.cumsum(recorded.counts))
        rows = np.searchsorted(recorded.lower, recorded.survivors)
        cells = np.round((recorded.survivors - self.origin) / self.step)
        times = self.withdrawal_times(design, cells, ranks[rows], ranks[rows + 1])
        return replace(recorded, survivors=times)

    def without_last_cell(self, recorded: Rows) -> Rows:
        """Whoever reached the last cell with failures becomes a survivor at its lower edge."""
        cells = np.round((recorded.lower - self.origin) / self.step)
        return recorded.ended_at(float(self.edges(cells[-1])), cells == cells[-1])

    def intervals(self, recorded: Rows) -> Rows:
        """Censoring and entry stay where they are, but 0.3 is the edge at three steps of 0.1."""
        times, upper, counts = recorded.table()
        failed, cells = upper < np.inf, np.round((times - self.origin) / self.step)
        lower = self.edges(cells)
        lower[~failed] = self._near_edges(times[~failed])
        upper, entry = np.where(failed, self.edges(cells + 1), np.inf), recorded.entry
        if entry is not None:  # an entry moves with the unit's exit if the two are equal
            near = np.minimum(self._near_edges(entry), times)
            is_inside = near < np.where(failed, np.minimum(upper, times), np.inf)
            entry = np.where(entry == times, lower, np.where(is_inside, near, entry))
        return Rows.of(lower, upper, counts, entry)

    def _near_edges(self, times: Floats) -> Floats:
        steps = (times - self.origin) / self.step + DIRECTIONS[self.direction]
        slack = _SLACK if _on_grid(steps).all() else 1e-6
        is_at_edge = np.abs(steps - np.round(steps)) <= slack
        return np.where(is_at_edge, self.edges(np.round(steps)), times)

    def __str__(self) -> str:
        way = "to the nearest" if self.direction == "nearest" else f"{self.direction} in steps of"
        return f"rounded {way} {self.step:g}"


def _on_grid(steps: Floats) -> Any:
    return np.abs(steps - np.round(steps)) <= _SLACK


def find_step(times: Floats) -> float | None:
    """The widest grid that holds these distinct, sorted times, if it is more than their digits."""
    if len(times) < 2:
        return None
    gaps = np.diff(times)
    span = times[-1] - times[0]
    smallest = span / max(round(span / gaps.min()), 1)
    if span < 1e6 * smallest and _on_grid((times - times[0]) / smallest).all():
        return float(f"{smallest:.10g}")
    for digits in range(-int(np.log10(times[-1])), 9 - int(np.log10(times[-1]))):
        scaled = times * 10.0**digits
        if np.all(np.abs(scaled - np.round(scaled)) < 1e-6) and gaps.min() * 10.0**digits > 0.5:
            whole = np.gcd.reduce(np.diff(np.round(scaled).astype(np.int64)))
            return float(f"{whole}e{-digits}")
    return None
