"""The one step that decides whether times are rounded, and how, when nobody has said so.

The grid can be seen in the times. The direction often cannot, and neither can whether a survivor's
time is exact, as a cohort's age is, or was rounded like the failures'. So the likelihood ranks
all such interpretations of the data.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._families.family import Family
from wcrte._fitting.likelihood import Likelihood
from wcrte._fitting.maximum import maximized
from wcrte._fitting.models import Null
from wcrte._samples.rounding import find_step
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
    stops_inside_cell,
)
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import Floats, tail_sums
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.messages import spelled

_MANY_TIES = 0.1  # the share of failures that repeat an earlier time
_COARSE = 4  # failures for each distinct time
_BY_CHANCE = 1e-3  # a coarser grid is believed if the times would fit it less often than this
_DIGIT_SLACK = 0.7  # half of the last digit, and the error of the step that is fitted
# The rest are in log-likelihood. The truth is so far behind a given other in under 1% of samples.
_UNLIKELY = 3.0
_REFUTED = 6.0
# The lead that "up" or "down" needs. In censored records it only settles ties. Complete data are
# more often measurements, which are mostly rounded to the nearest.
_LEAD_IF_CENSORED, _LEAD_IF_COMPLETE = 0.1, 1.0
_MISFIT = 1e-4  # the level at which the best model is too wrong for its likelihood to be a guide


@dataclass(frozen=True)
class Interpretation:
    """One way in which the times may have been rounded, and how well it suits a null.

    `handicap` is the lead in `loglik` that it needs over rounding to the nearest. `maximum` is
    what `maximized` gives, if the null is a family that can be fitted.
    """

    sample: Sample
    words: str
    handicap: float
    maximum: tuple[Likelihood, float] | None = None
    loglik: float = -math.inf

    @property
    def score(self) -> float:
        return self.loglik - self.handicap

    @property
    def n_params(self) -> int:
        return 0 if self.maximum is None else self.maximum[0].family.n_params


class UnstatedRounding:
    """The first of the `candidates` is plain rounding to the nearest."""

    def __init__(self, step: float, candidates: list[Interpretation]) -> None:
        self.step, self._candidates = step, candidates
        self._ranked: dict[Null, list[Interpretation]] = {}

    def under(self, null: Null) -> list[Interpretation]:
        """The likeliest first."""
        if null not in self._ranked:
            found = (_weighed(one, null) for one in self._candidates)
            self._ranked[null] = sorted(found, key=lambda one: -one.score)
        return self._ranked[null]

    def choices(self, nulls: Iterable[Null]) -> tuple[Sample, Sample]:
        """The likeliest by Akaike's criterion, and the one to take if no null passes its test.

        They differ if even the best null is far from the counts, since its likelihood may then
        favour a direction only to make up for a wrong shape.
        """
        best = max((self.under(null)[0] for null in nulls), key=lambda b: b.score - b.n_params)
        return best.sample, self._candidates[0].sample if self._misfits(best) else best.sample

    def to_test(self, null: Null) -> dict[str, Sample]:
        """The likeliest, and the next unless the data refute it, by their words."""
        first, second, *_ = self.under(null)
        kept = [first, second] if second.loglik > first.loglik - _REFUTED else [first]
        return {one.words: one.sample for one in kept}

    def rivals(self, null: Null, chosen: Sample, is_rejected: bool = False) -> list[Interpretation]:
        """The others that the data do not rule out. A null that is rejected rules out none."""
        found = self.under(null)
        least = -math.inf if is_rejected else max(one.loglik for one in found) - _UNLIKELY
        return [one for one in found if one.loglik > least and one.sample != chosen]

    def maximum(self, family: Family, sample: Sample) -> tuple[Likelihood, float] | None:
        """The fit that was made to rank this interpretation."""
        return next((one.maximum for one in self.under(family) if one.sample is sample), None)

    def same_as(self, stated: Sample) -> Sample:
        """The interpretation with these rows and this rounding, if there is one."""
        return next((one.sample for one in self._candidates if one.sample == stated), stated)

    def _misfits(self, best: Interpretation) -> bool:
        """By the deviance from the observed shares, with a degree of freedom for every cell."""
        rows = recorded_rows(self._candidates[0].sample)
        counts = np.append(rows.counts, rows.survivor_counts)
        deviance = 2 * (counts @ np.log(counts / rows.n) - best.loglik)
        return bool(special.chdtrc(rows.last / self.step + 1, deviance) < _MISFIT)


def find_rounding(sample: Sample) -> UnstatedRounding | None:
    """None if the rounding is stated, or the times do not look rounded."""
    given = as_given(sample)
    rows = recorded_rows(given)
    if given.resolution is not None or not (rows.r and rows.is_exact and rows.last):
        return None
    if rows.entry is not None:  # as intervals, such times would have no survival curve
        return None
    sample = _without_noise(given)
    rows = recorded_rows(sample)
    if (step := _step(rows, given_scheme(sample) is not None)) is None:
        return None
    if coarser := step_behind_digits(rows.lower, step):
        sample, step = _on_grid(sample, coarser, step), coarser
    lead, candidates = _LEAD_IF_CENSORED if rows.survivors.size else _LEAD_IF_COMPLETE, []
    # Without a 0, rounding down is only a small shift, which a family's shape can mimic.
    leads = {"nearest": 0, "up": lead, "down": lead if rows.lower[0] == 0 else _UNLIKELY}
    for direction, handicap in leads.items():
        with suppress(InputError):  # a grid too fine to matter, or a 0 that was not rounded up
            candidates += _interpretations(given, rounded(sample, step, direction), handicap)
    return UnstatedRounding(step, candidates) if candidates else None


def exactness_notes(sample: Sample) -> tuple[str, ...]:
    """For a result that took times as exact, though they look rounded."""
    rows, step = recorded_rows(sample), None
    if sample.resolution is None and (rounding := find_rounding(sample)):
        step = rounding.step
    elif sample.resolution is None and rows.entry is not None and rows.is_exact:
        step = find_step(rows.lower) if rows.r >= _COARSE * len(rows.lower) else None
    if step is None:
        return ()
    finder = ", or use `analyze`, which finds them" * (rows.entry is None)
    text = (
        f"The times look rounded in steps of {step:g}, but are taken as exact. Give their "
        f"`resolution` and `rounding`{finder}."
    )
    return (spelled(text),)


def _step(rows: Rows, has_scheme: bool) -> float | None:
    """Many ties or a time of 0 show rounding, and so do units that fill most of a grid's points."""
    failures, of_all = rows.lower, None
    if rows.survivors.size and not has_scheme:
        times = np.union1d(failures, rows.survivors)
        found = find_step(times) if 5 <= len(times) <= rows.n / 2 else None
        of_all = found if found and times[-1] <= 2 * found * len(times) else None
    has_zero = failures[0] == 0 and rows.counts[1:].sum() > 1
    if not (of_all or has_zero or rows.r - len(failures) >= max(2, _MANY_TIES * rows.r)):
        return None

    def is_chance(coarse: float | None, fine: float) -> bool:
        return not coarse or rows.r * math.log(fine / coarse) > math.log(_BY_CHANCE)

    step = find_step(failures)
    # Any two or three times lie on some grid, so theirs must pass through 0, or hold midpoints.
    if 1 < len(failures) < 4 and (through_zero := find_step(np.union1d(0, failures))) != step:
        are_midpoints = through_zero and step and math.isclose(step, 2 * through_zero)
        step = step if are_midpoints and not is_chance(2, 1) else through_zero
    return of_all if of_all and is_chance(step, of_all) else step


def step_behind_digits(times: Floats, digit: float) -> float | None:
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


def _on_grid(sample: Sample, step: float, digit: float) -> Sample:
    """The survivors are moved too if they are all as near to it as the failures are."""
    times, upper, _ = recorded_rows(sample).table()
    moved = np.round(times / step) * step
    is_near = np.abs(moved - times).max() <= digit
    return _with_times(sample, np.where(is_near | (upper < np.inf), moved, times))


def _without_noise(sample: Sample) -> Sample:
    """Ages that were computed, as an end less a start, tie but for their last binary digits."""
    rows = recorded_rows(sample)
    gaps, noise = np.diff(rows.lower), 1e-12 * rows.last
    if np.sum((gaps < noise) & (gaps < 1e-9 * rows.lower[1:])) < max(2, _MANY_TIES * len(gaps)):
        return sample
    return _with_times(sample, np.round(rows.table()[0], -math.ceil(math.log10(noise)) - 1))


def _with_times(sample: Sample, times: Floats) -> Sample:
    """In place of those of its rows, in the order of their table."""
    _, upper, counts = recorded_rows(sample).table()
    rows = Rows.of(times, np.where(upper < np.inf, times, upper), counts)
    censoring = "random" if sample.censoring == "random" else "auto"
    return assembled(rows, censoring, given_scheme(sample))


def _interpretations(given: Sample, stated: Sample, handicap: float) -> list[Interpretation]:
    """The `stated` rounding, and what else may be true of survivors whose times are on its grid."""
    rows, grid, scheme = recorded_rows(stated), rounding_of(stated), given_scheme(stated)
    assert grid is not None

    def noted(rows: Rows, censoring: str, scheme: Scheme | None, note: str) -> Sample:
        notes = (*given.notes, spelled(f"The times lie on a coarse grid, so they are taken {note}"))
        return assembled(rows, censoring, scheme, grid.step, grid.direction, notes, given)

    advice = "If you know how they were rounded, give `resolution` and `rounding` with the sample."
    if not grid.holds(recorded_rows(given).lower):
        advice = f"Their last digits are moved onto it, as they must be to state it. {advice}"
    sample = noted(rows, stated.censoring, scheme, f"as {grid}. {advice}")
    found = [Interpretation(sample, str(grid), handicap)]
    if not (rows.survivors.size and grid.holds(rows.survivors)):
        return found
    censoring = "random" if stated.censoring == "random" else "auto"
    if rows.survivors[0] == rows.lower[-1] == rows.last and len(rows.lower) > 1:
        if stops_inside_cell(stated):
            return found
        # The test may have stopped anywhere in its last cell, as one does at its r-th failure.
        words = f"{grid}, up to a stop inside the last cell"
        note = f"as {words}. Its {rows.counts[-1]:,} failure(s) count as survivors at its start."
        sample = noted(grid.without_last_cell(rows), censoring, None, note)
        found.append(Interpretation(sample, words, handicap + _UNLIKELY))
    elif grid.direction != "nearest" and scheme is None:
        words = f"{grid}, the survivors' too"
        note = (
            f"as {words}, which are moved to the middles of their cells. To state this, move them "
            "so yourself, and give `resolution` and `rounding` with the sample."
        )
        sample = noted(grid.with_survivors_rounded(rows), censoring, None, note)
        found.append(Interpretation(sample, words, handicap + _UNLIKELY))
    return found


def _weighed(candidate: Interpretation, null: Null) -> Interpretation:
    rows, maximum = rows_of(candidate.sample), None
    if isinstance(null, Continuous):
        loglik = _joint_loglik(rows, null.hazard)
    else:
        try:
            maximum = maximized(null, rows)
        except FitError:
            return candidate
        loglik = _joint_loglik(rows, maximum[0].hazard_at)
    if left_out := as_given(candidate.sample).r - rows.r:
        # Any share of those that reached the last cell may fail in it, by when the test stopped.
        split = np.array([left_out, rows.survivor_counts[-1] - left_out])
        loglik += special.xlogy(split, split / split.sum()).sum()
    return replace(candidate, maximum=maximum, loglik=loglik)


def _joint_loglik(rows: Rows, hazard_at: Callable[[Floats], Floats]) -> float:
    """That of the lifetimes and of the censoring times together.

    A fit leaves the second part out. But the interpretations differ in which failures came before a
    censoring time, so only the whole can be compared between them. At each such time, s units
    leave, m are known to last longer, and d fail in the cell around it, of which the model puts
    the share w after it. The chance q of leaving is set to maximise q^s (1 - q)^m (1 - qw)^d.
    """
    lower, upper, at = map(hazard_at, (rows.lower, rows.upper, rows.survivors))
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
        # A cell's failures go unseen if they come after any one of the times inside it.
        staying = np.append(0, np.cumsum(np.log1p(-q)))[:-1]
        first = np.searchsorted(rows.survivors, rows.lower[cell], side="right").clip(max=len(s) - 1)
        unseen = np.where(d > 0, np.exp(staying - staying[first]) * q * w, 0)
        seen = rows.counts @ np.log1p(-np.bincount(cell, unseen, len(rows.counts)))
        leaving = special.xlogy(s, q) + special.xlog1py(m, -q)
    total = float(lifetimes + seen + leaving.sum())
    return -math.inf if math.isnan(total) else total
