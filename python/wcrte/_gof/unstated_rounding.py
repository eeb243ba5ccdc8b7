"""The one step that decides whether times are rounded, and how, when nobody has said so.

The grid can be seen in the times. The direction often cannot, and neither can whether a survivor's
time is exact, as a cohort's age is, or was rounded like the failures'. So the likelihood ranks
all such interpretations of the data.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._fitting.fits import Fit, fit_family, fitted_point
from wcrte._gof.replicates import Fitted, Fixed, Hypothesis, Null
from wcrte._samples.rounding import DIRECTIONS, find_step
from wcrte._samples.rows import Rows
from wcrte._samples.sample import (
    Sample,
    as_given,
    assembled,
    given_scheme,
    recorded_rows,
    rounded,
    rounding_of,
    rows_of,
)
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.messages import spelled

_MANY_TIES = 0.1  # the share of failures that repeat an earlier time
_BY_CHANCE = 1e-3  # a coarser grid is believed if the times would fit it less often than this
_DIGIT_SLACK = 0.7  # half of the last digit, and the error of the step that is fitted
# The rest are in log-likelihood. So far behind another, one has odds of 1 in 20.
_UNLIKELY = 3.0
_REFUTED = 6.0
_TIE = 0.1


@dataclass(frozen=True)
class Interpretation:
    """One way in which the times may have been rounded, and how well it suits a null.

    `handicap` is the lead that it needs over the usual interpretations in order to be chosen.
    """

    sample: Sample
    words: str = ""
    handicap: float = 0
    fit: Fit | None = None
    loglik: float = -math.inf

    @property
    def score(self) -> float:
        return self.loglik - self.handicap


class UnstatedRounding:
    def __init__(self, candidates: list[Interpretation]) -> None:
        self._candidates = candidates
        self._ranked: dict[Null, list[Interpretation]] = {}

    def under(self, null: Null) -> list[Interpretation]:
        """The likeliest first."""
        if null not in self._ranked:
            found = (_weighed(one, null) for one in self._candidates)
            self._ranked[null] = sorted(found, key=lambda one: -one.score)
        return self._ranked[null]

    def likeliest(self, nulls: Iterable[Null]) -> Sample:
        """By Akaike's criterion, over these nulls."""
        best = (self.under(null)[0] for null in nulls)
        return max(best, key=lambda one: one.score - _n_params(one)).sample

    def to_test(self, null: Null) -> list[Interpretation]:
        """The likeliest, and the next unless the data refute it."""
        first, second, *_ = self.under(null)
        return [first, second] if second.loglik > first.loglik - _REFUTED else [first]

    def rivals(self, null: Null, chosen: Sample) -> list[Interpretation]:
        """The others that the data do not rule out in favour of the one that was chosen."""
        (own,) = [one for one in self.under(null) if one.sample is chosen]
        least = own.loglik - _UNLIKELY
        return [one for one in self.under(null) if one is not own and one.loglik > least]


def find_rounding(sample: Sample) -> UnstatedRounding | None:
    """None if the rounding is stated, or the times do not look rounded."""
    sample = as_given(sample)
    rows = recorded_rows(sample)
    if sample.resolution is not None or not (rows.r and rows.is_exact):
        return None
    if (step := _step(rows, given_scheme(sample) is not None)) is None:
        return None
    has_zero, candidates, on_grid = rows.lower[0] == 0, [], sample
    if coarser := _step_behind_digits(rows.lower, step):
        on_grid, step = _moved_onto_grid(sample, coarser, step), coarser
    for direction in DIRECTIONS:
        try:
            stated = rounded(on_grid, step, direction)
        except InputError:  # a grid too fine to matter, or a 0 that was not rounded up
            continue
        # Without a 0, rounding down is only a small shift, which a family's shape can mimic.
        handicap = {"nearest": 0, "up": _TIE, "down": _TIE if has_zero else _UNLIKELY}[direction]
        candidates.append(_interpretation(sample, stated, handicap))
        if direction != "nearest" and _has_survivors_on_grid(stated):
            candidates.append(
                _interpretation(sample, stated, handicap + _UNLIKELY, moves_survivors=True)
            )
    return UnstatedRounding(candidates) if candidates else None


def _step(rows: Rows, has_scheme: bool) -> float | None:
    """Many ties or a time of 0 show rounding, and so do units that fill most of a grid's points."""
    failures, of_all = rows.lower, None
    if rows.survivors.size and not has_scheme:
        times = np.union1d(failures, rows.survivors)
        found = find_step(times) if 5 <= len(times) <= rows.n / 2 else None
        of_all = found if found and times[-1] <= 2 * found * len(times) else None
    if not (of_all or failures[0] == 0 or rows.r - len(failures) >= max(2, _MANY_TIES * rows.r)):
        return None
    # Any two or three times lie on some grid, so theirs must pass through 0.
    step = find_step(np.union1d(0, failures) if 1 < len(failures) < 4 else failures)
    is_chance = of_all and (not step or rows.r * math.log(of_all / step) > math.log(_BY_CHANCE))
    return of_all if is_chance else step


def _step_behind_digits(times: Floats, digit: float) -> float | None:
    """That of a coarser grid whose points were rounded again, as months are in 0.08, 0.17, 0.25."""
    gaps = np.diff(np.union1d(0, times))
    if not gaps.size or gaps.min() < 3 * digit:
        return None
    rough = gaps[gaps < 1.5 * gaps.min()].mean()
    times, cells = times[times > 0], np.cumsum(np.round(gaps / rough))
    step = float(times @ cells / (cells @ cells))
    fits = np.abs(times - cells * step).max() <= _DIGIT_SLACK * digit
    is_chance = (2 * _DIGIT_SLACK * digit / step) ** (len(times) - 1) > _BY_CHANCE
    return float(f"{step:.5g}") if fits and not is_chance else None


def _moved_onto_grid(sample: Sample, step: float, digit: float) -> Sample:
    """The survivors are moved too if they are all as near to it as the failures are."""
    rows, scheme = recorded_rows(sample), given_scheme(sample)
    lower, upper, counts = rows.table()
    moved, is_alive = np.round(lower / step) * step, upper == np.inf
    if scheme is None and np.abs(moved - lower).max() > digit:
        moved = np.where(is_alive, lower, moved)
    rows = Rows.of(moved, np.where(is_alive, upper, moved), counts)
    censoring = "random" if sample.censoring == "random" else "auto"
    return assembled(rows, censoring, scheme, notes=sample.notes)


def _has_survivors_on_grid(stated: Sample) -> bool:
    """Those of a scheme left at failures, and stay with them."""
    grid, times = rounding_of(stated), recorded_rows(stated).survivors
    return bool(grid and times.size and not given_scheme(stated) and grid.holds(times))


def _interpretation(
    given: Sample, stated: Sample, handicap: float, moves_survivors: bool = False
) -> Interpretation:
    rows, grid, censoring = recorded_rows(stated), rounding_of(stated), stated.censoring
    assert grid is not None
    words, more = str(grid), ""
    if moves_survivors:
        lower, upper, counts = rows.table()
        middles = np.maximum(lower + (0.5 - DIRECTIONS[grid.direction]) * grid.step, 0)
        rows = Rows.of(np.where(upper == np.inf, middles, lower), upper, counts)
        censoring = "random" if censoring == "random" else "auto"
        words += ", the survivors' too"
        more = ", which are moved to the middles of their cells"
    note = spelled(
        f"The times lie on a coarse grid, so they are taken as {words}{more}. If you know how "
        "they were rounded, give `resolution` and `rounding` with the sample."
    )
    notes = (*given.notes, note)
    sample = assembled(
        rows, censoring, given_scheme(given), grid.step, grid.direction, notes, as_given=given
    )
    return Interpretation(sample, words, handicap)


def _n_params(interpretation: Interpretation) -> int:
    return (
        0
        if interpretation.fit is None
        else len(interpretation.fit.params) - len(interpretation.fit.known_params)
    )


def _weighed(interpretation: Interpretation, null: Null) -> Interpretation:
    model: Hypothesis
    if isinstance(null, Continuous):
        model, fit = Fixed(null), None
    else:
        try:
            fit = fit_family(null, interpretation.sample)
        except FitError:
            return interpretation
        model = Fitted(*fitted_point(fit))
    loglik = _joint_loglik(rows_of(interpretation.sample), model)
    return Interpretation(
        interpretation.sample, interpretation.words, interpretation.handicap, fit, loglik
    )


def _joint_loglik(rows: Rows, model: Hypothesis) -> float:
    """That of the lifetimes and of the censoring times together.

    A fit leaves the second part out. But the interpretations differ in which failures came before a
    censoring time, so only the whole can be compared between them. At each such time, s units
    leave, m are known to last longer, and d fail in the cell around it, of which the model puts
    the share w after it. The chance q of leaving is set to maximise q^s (1 - q)^m (1 - qw)^d.
    """
    lower, upper, at = (model.hazard_at(t) for t in (rows.lower, rows.upper, rows.survivors))
    s, later = rows.survivor_counts * 1.0, np.searchsorted(rows.lower, rows.survivors)
    m = np.append(tail_sums(rows.counts * 1.0), 0)[later] + tail_sums(s) - s
    cell = np.maximum(later - 1, 0)
    d = rows.counts[cell] * ((later > 0) & (rows.survivors < rows.upper[cell]))
    with np.errstate(divide="ignore", invalid="ignore"):
        masses = cdf_at(upper - lower)
        lifetimes = rows.counts @ (np.log(masses) - lower) - s @ at
        w = np.where(d > 0, 1 - cdf_at(at - lower[cell]) / masses[cell], 0)
        b = s * (1 + w) + m + d * w
        q = np.minimum(2 * s / (b + np.sqrt(np.maximum(b * b - 4 * w * s * (s + m + d), 0))), 1)
        leaving = special.xlogy(s, q) + special.xlog1py(m, -q) + special.xlog1py(d, -q * w)
    total = float(lifetimes + leaving.sum())
    return -math.inf if math.isnan(total) else total
