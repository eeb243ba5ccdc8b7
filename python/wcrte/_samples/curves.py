"""The survival curve of a sample: Kaplan-Meier, or Turnbull where failures are intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wcrte._samples.late_entry import RiskSets
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, rounding_of, rows_of
from wcrte._samples.turnbull import Coverings, innermost_intervals, likeliest_masses
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.errors import InputError


@dataclass(frozen=True, eq=False)
class SurvivalCurve:
    """Step j takes the curve down to `survival[j]`, somewhere in (lower[j], upper[j]].

    The two ends are equal at an exact failure time. Every step has some mass and a finite end.
    `hazards` is -log(survival), and `last` the last time observed; unless the curve has reached 0,
    it says nothing of later times. With late entry it is the curve of the units alive at `start`.

    Where it is known in which step each failure lies, as on a grid, the curve is a product of
    1 - `failures` / `at_risk`. Where intervals overlap, those two are None, and
    `variance_of` stands in for Greenwood's formula.
    """

    lower: Floats
    upper: Floats
    hazards: Floats
    last: float
    name: str
    at_risk: Floats | None = None
    failures: Floats | None = None
    variance_of: Callable[[Floats], float] | None = None
    start: float = 0.0

    @cached_property
    def survival(self) -> Floats:
        return np.exp(-self.hazards)

    @property
    def masses(self) -> Floats:
        before = np.append(0, self.hazards)[:-1]
        return np.asarray(np.exp(-before) * -np.expm1(before - self.hazards))

    @property
    def reaches_zero(self) -> bool:
        return bool(np.isinf(self.hazards[-1:]).any())

    def variance(self, gradient: Floats) -> float:
        """Of `gradient @ survival`, from the observed information."""
        inner = slice(len(self.upper) - self.reaches_zero)
        if self.variance_of is not None:
            return self.variance_of(gradient[inner])
        assert self.at_risk is not None
        assert self.failures is not None
        at_risk, failures = self.at_risk[inner], self.failures[inner]
        pulls = tail_sums((gradient * self.survival)[inner])
        return float(pulls**2 @ (failures / (at_risk * (at_risk - failures))))

    def at(self, times: ArrayLike) -> Floats:
        """P(X > t), with the mass of each step spread evenly. It stays level after the last."""
        times = np.asarray(times, dtype=float)
        passed = np.searchsorted(self.upper, times, side="right")
        lower, widths = np.append(self.lower, np.inf), np.append(self.upper - self.lower, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = np.where(times > lower[passed], (times - lower[passed]) / widths[passed], 0)
        return np.asarray(
            np.append(1, self.survival)[passed] - share * np.append(self.masses, 0)[passed]
        )


def survival_curve(sample: Sample, age: float | None = None) -> SurvivalCurve:
    """The nonparametric maximum likelihood estimate. Its cost follows the rows, not the units.

    With late entry it is given survival to `age`, by default the first entry.
    """
    sets = risk_sets(sample, age)
    return curve_of(sets.unbroken() if sets else curve_rows(sample))


def risk_sets(sample: Sample, age: float | None = None) -> RiskSets | None:
    """Those of a sample with late entry, from `age` or else from its first entry."""
    return None if rows_of(sample).entry is None else RiskSets.of(curve_rows(sample), age)


def usable_age(*samples: Sample) -> float:
    """The latest first entry, or a later age if too few are then at risk. Without late entry, 0."""
    age, later = -1.0, max(rows_of(sample).first_entry for sample in samples)
    while later > age:
        age, found = later, [risk_sets(sample, later) for sample in samples]
        later = max((sets.usable_age for sets in found if sets), default=age)
    return age


def curve_rows(sample: Sample, is_actuarial: bool = False) -> Rows:
    """The rows that the curve is made from.

    In a rounded sample, a survivor inside a cell with failures moves to the nearer end of the cell.
    Left in place, the last survivors of a test would all be made to fail in the rest of that cell.
    From the middle, half go to each end, as in an actuarial life table. But where the failures are
    recorded there too, all go up unless `is_actuarial`: failures come first, as in Kaplan-Meier.
    Otherwise a scheme's withdrawals are shared between the ends, so as to keep their mean time.
    """
    rows, grid = rows_of(sample, mid_cell=sample.rounding == "nearest"), rounding_of(sample)
    if rows.entry is not None and not rows.is_exact:
        raise InputError(
            "With late entry, a survival curve needs exact failure times, and so does any estimate "
            "or plot that rests on it. Fit a family instead"
            + (", or leave out the `resolution`." if grid else ".")
        )
    if grid is None or not (rows.r and rows.survivors.size):
        return rows
    times, counts = rows.survivors, rows.survivor_counts
    cell = np.minimum(np.searchsorted(rows.upper, times), len(rows.upper) - 1)
    is_inside = (rows.lower[cell] < times) & (times < rows.upper[cell])
    low, high = (np.where(is_inside, ends[cell], times) for ends in (rows.lower, rows.upper))
    before_middle = (high - times) / grid.step - 0.5
    halves = counts // 2 if is_actuarial or grid.direction != "nearest" else 0 * counts
    going_down = np.where(np.abs(before_middle) <= 1e-6, halves, counts * (before_middle > 0))
    if sample.censoring == "progressive" and grid.direction != "nearest":
        going_down = np.ceil(counts * np.round(before_middle + 0.5, 6) - 0.5).astype(np.int64)
    return Rows.of(
        np.concatenate([rows.lower, low, high]),
        np.append(rows.upper, np.full(2 * len(times), np.inf)),
        np.concatenate([rows.counts, going_down, counts - going_down]),
    )


def curve_of(rows: Rows) -> SurvivalCurve:
    if rows.is_exact:
        return _product_limit(rows, rows.lower, rows.upper, rows.counts * 1.0, "Kaplan-Meier")
    lower, upper, coverings = innermost_intervals(rows)
    steps = upper < np.inf
    if (failures := _failures_by_step(coverings, rows, len(lower))) is not None:
        return _product_limit(rows, lower[steps], upper[steps], failures[steps], "Turnbull")
    masses = likeliest_masses(coverings, len(lower))
    steps &= masses > 0
    with np.errstate(divide="ignore"):
        hazards = np.cumsum(np.log1p(masses[steps] / np.append(tail_sums(masses)[1:], 0)[steps]))
    held = np.flatnonzero(masses)

    def variance_of(slopes: Floats) -> float:
        return float(slopes @ coverings.among(held).solve(masses[held], slopes)) / rows.n

    return SurvivalCurve(
        lower[steps], upper[steps], hazards, rows.last, "Turnbull", variance_of=variance_of
    )


def _failures_by_step(coverings: Coverings, rows: Rows, count: int) -> Floats | None:
    first, stop = coverings.first[: len(rows.lower)], coverings.stop[: len(rows.lower)]
    return np.bincount(first, rows.counts, count) * 1.0 if np.all(stop - first == 1) else None


def _product_limit(
    rows: Rows, lower: Floats, upper: Floats, failures: Floats, name: str
) -> SurvivalCurve:
    at_risk = tail_sums(failures) + rows.net_exits(upper)
    with np.errstate(divide="ignore"):
        hazards = np.cumsum(-np.log1p(-failures / at_risk))
    return SurvivalCurve(
        lower, upper, hazards, rows.last, name, at_risk, failures, start=rows.first_entry
    )
