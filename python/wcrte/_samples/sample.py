"""The one type of sample, and the kind of censoring that its rows show."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wcrte._samples.design import Design
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import (
    Rows,
    checked_counts,
    checked_entry,
    checked_intervals,
    checked_status,
    checked_times,
    fault_at,
)
from wcrte._samples.scheme import MAX_FAILURES, Scheme, is_unranked, unranked
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown, spelled
from wcrte._utils.results import Storable, described, note_lines

KINDS = ("none", "progressive", "type_i", "random")
_MOST_LISTED = 10**6
_LAST_CELL_NOTE = (
    "The life test stopped at an unknown time inside its last cell, so that cell's failures count "
    "as survivors at its start."
)
_LARGE_BLOCK = 0.25  # of the units
_BLOCK_NOTE = (
    "Many of the units were withdrawn at unknown times inside one cell, so the results can be off "
    "by more than their intervals show, and a test can reject too often. That holds above all for "
    "rows with a status, which say less than the scheme itself."
)
_STORED = ("censoring", "resolution", "rounding", "notes")


class Sample(Storable):
    """Lifetimes, however they were censored, counted or rounded. Pass it wherever `x` is asked for.

    Parameters
    ----------
    times : array_like, DataFrame, scipy.stats.CensoredData or Sample
        Failure times, or data that describe their own censoring.
    scheme : Scheme, str or array_like, optional
        The number of units withdrawn at each failure of a progressive type-II test.
    counts : array_like, optional
        The number of units that failed at each time.
    resolution : float, optional
        The step to which the failure times were rounded. Each then stands for an interval.
    rounding : {"nearest", "up", "down"}
        The direction in which they were rounded.

    Attributes
    ----------
    censoring : {"none", "progressive", "type_i", "random", "interval"}
    resolution : float or None
    rounding : str
    notes : tuple of str
        What was assumed or left out when the data were read.

    See Also
    --------
    Sample.from_status, Sample.from_intervals, read_sample

    Examples
    --------
    >>> Sample([2, 3, 5], scheme=[0, 0, 7]).n
    10
    >>> Sample([1, 2, 3], counts=[40, 25, 10], resolution=1, rounding="up").description
    'complete, n = 75, rounded up in steps of 1'
    """

    censoring: str
    resolution: float | None
    rounding: str
    notes: tuple[str, ...]
    _recorded: Rows
    _scheme: Scheme | None
    _grid: Rounding | None
    _as_given: "Sample | None"

    def __init__(
        self,
        times: Any,
        scheme: Any = None,
        *,
        counts: Any = None,
        resolution: float | None = None,
        rounding: str = "nearest",
    ) -> None:
        from wcrte._reading.intake import as_sample  # which makes samples in its turn

        if counts is None:
            sample = as_sample(times, scheme)
        elif scheme is None:
            values = checked_times(times, "times")
            sample = Sample.from_status(values, np.ones(len(values)), counts=counts)
        else:
            raise InputError("Give `scheme` or `counts`, not both; `from_status` takes any counts.")
        if resolution is not None or rounding != "nearest":
            sample = rounded(sample, resolution, rounding)
        vars(self).update(vars(sample))

    @classmethod
    def from_status(
        cls,
        times: Any,
        status: Any,
        *,
        counts: Any = None,
        censoring: str = "auto",
        resolution: float | None = None,
        rounding: str = "nearest",
        entry: Any = None,
    ) -> "Sample":
        """A right-censored sample, from times and whether each is a failure.

        Parameters
        ----------
        times : array_like
            The time of each failure or withdrawal, in any order.
        status : array_like
            1 or True for a failure, and 0 or False for a unit that was still alive.
        counts : array_like, optional
            The number of units that each row stands for.
        censoring : {"auto", "progressive", "type_i", "random", "none"}
            How the units came to be censored, which tests need. "auto" is "progressive" if units
            left at failures only, "type_i" if all left at the end, and otherwise "random".
        resolution, rounding
            As in `Sample`.
        entry : float or array_like, optional
            The age at which observation of each unit began, if one that had failed earlier would
            not be in the data: late entry, or left truncation. The censoring is then "random".

        Returns
        -------
        Sample

        Examples
        --------
        >>> Sample.from_status([10, 20, 50], [1, 1, 0], counts=[1, 2, 97]).description
        'n = 100, r = 3 failures, type-I censoring at 50'
        """
        values = checked_times(times, "time")
        upper = np.where(checked_status(status, values), values, np.inf)
        entry = checked_entry(entry, values, upper)
        rows = Rows.of(values, upper, checked_counts(counts, values), entry)
        scheme = stated_scheme(rows, censoring)
        return _enough(assembled(rows, censoring, scheme, resolution, rounding, kind=cls))

    @classmethod
    def from_intervals(
        cls, lower: Any, upper: Any, *, counts: Any = None, entry: Any = None
    ) -> "Sample":
        """A sample whose failures are known to lie between two times, as inspections give it.

        Parameters
        ----------
        lower : array_like
            The last time at which the unit was seen alive; 0 or missing if it never was.
        upper : array_like
            The first time at which it had failed; infinite or missing for a survivor. A row whose
            two ends are equal is an exact failure.
        counts : array_like, optional
            The number of units that each row stands for.
        entry : float or array_like, optional
            As in `from_status`. An interval that starts before its unit's entry is cut short there.

        Returns
        -------
        Sample

        Examples
        --------
        >>> Sample.from_intervals([0, 10, 20], [10, 20, None], counts=[4, 7, 9]).description
        'n = 20, r = 11 failures, interval censoring'
        """
        low, high = checked_intervals(lower, upper)
        rows = Rows.of(low, high, checked_counts(counts, low), checked_entry(entry, low, high))
        return _enough(assembled(rows, kind=cls))

    @property
    def n(self) -> int:
        """The number of units."""
        return recorded_rows(self).n

    @property
    def r(self) -> int:
        """The number of units known to have failed."""
        return recorded_rows(self).r

    @cached_property
    def times(self) -> Floats:
        """The sorted failure times as they were recorded, one for each failure."""
        rows = recorded_rows(self)
        if not rows.is_exact:
            raise InputError(
                "This needs failure times, but the sample has only intervals for some."
            )
        if rows.r == len(rows.lower):
            return rows.lower
        times = np.repeat(rows.lower, _expandable(rows).counts)
        times.flags.writeable = False
        return times

    @cached_property
    def scheme(self) -> Scheme | None:
        """The removals at each failure, under progressive censoring."""
        if self.censoring != "progressive":
            return None
        return given_scheme(self) or scheme_of(_expandable(recorded_rows(self)))

    @cached_property
    def _placed(self) -> Rows:
        """The rows of a rounded scheme, which take a pass over all its failures."""
        assert self._grid is not None
        return self._grid.with_withdrawals_placed(self._recorded, design_as_run(self))

    @property
    def description(self) -> str:
        """The units, the failures, the censoring and the rounding, in a line."""
        text = f"n = {self.n}, r = {self.r} failures, "
        if self.censoring == "none" or (self.censoring == "progressive" and is_listable(self)):
            text = str(design_of(self))
        elif self.censoring == "type_i":
            text += f"type-I censoring at {recorded_rows(self).last:g}"
        else:
            is_censored = self.n > self.r or self.censoring == "interval"
            text += f"{self.censoring if is_censored else 'no'} censoring"
        text += ", late entry" * has_late_entry(self)
        return text if self.resolution is None else f"{text}, {rounding_of(self)}"

    def to_frame(self) -> pd.DataFrame:
        """The columns lower, upper and count, as `from_intervals` takes them.

        A rounded time is given as its interval, and a survivor has an infinite upper end. With late
        entry there is also a column `entry`.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> Sample.from_status([10, 50], [1, 0], counts=[3, 97]).to_frame()
           lower  upper  count
        0   10.0   10.0      3
        1   50.0    inf     97
        """
        return pd.DataFrame(_columns(_in_cells(self)))

    def to_dict(self) -> dict[str, Any]:
        """What kind of sample this is, in built-in types. The data are in `to_frame`.

        `first_entry` is the first age at which a unit was watched, or None without late entry.
        """
        names = "n r censoring resolution rounding notes"
        first = rows_of(self).first_entry if has_late_entry(self) else None
        return described(self, names, scheme=listed_scheme(self), first_entry=first)

    def _state(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in _STORED} | _columns(self._recorded)
        return state | {"scheme": self._scheme, "as_given": self._as_given}

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> "Sample":
        rows = Rows.of(state["lower"], state["upper"], state["count"], state.get("entry"))
        stored = {name: state[name] for name in (*_STORED, "scheme")}
        return assembled(rows, **stored, as_given=state.get("as_given"), kind=cls)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Sample cannot be changed; make a new one.")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Sample)
            and recorded_rows(self) == recorded_rows(other)
            and (self.censoring, rounding_of(self)) == (other.censoring, rounding_of(other))
            # Without a given scheme the rows decide it, and need not be expanded.
            and (not (given_scheme(self) or given_scheme(other)) or self.scheme == other.scheme)
            and (self.resolution is None or lacks_ranks(self) == lacks_ranks(other))
        )

    def __repr__(self) -> str:
        rows = recorded_rows(self)
        first = min(rows.lower.min(initial=np.inf), rows.survivors.min(initial=np.inf))
        lines = [f"Sample ({self.description})", f"  times from {first:g} to {rows.last:g}"]
        return "\n".join(lines + note_lines(self.notes))


def _columns(rows: Rows) -> dict[str, Any]:
    columns = dict(zip(("lower", "upper", "count"), rows.table(), strict=True))
    return columns if rows.entry is None else columns | {"entry": rows.entry}


def assembled(
    rows: Rows,
    censoring: Any = "auto",
    scheme: Scheme | None = None,
    resolution: Any = None,
    rounding: Any = "nearest",
    notes: tuple[str, ...] = (),
    as_given: Sample | None = None,
    kind: type[Sample] = Sample,
) -> Sample:
    """A sample of any size, from checked rows as they were recorded.

    `as_given` is the user's sample, where the rounding was found and not stated.
    """
    if resolution is not None and not rows.is_exact:
        raise InputError("`resolution` is for recorded times, but these failures are intervals.")
    grid = Rounding.checked(resolution, rounding, rows.lower)
    sample = object.__new__(kind)
    vars(sample).update(
        censoring="progressive" if scheme else kind_of(rows, censoring, grid is not None),
        resolution=grid.step if grid else None,
        rounding=rounding,
        notes=notes,
        _recorded=rows,
        _scheme=scheme,
        _grid=grid,
        _as_given=as_given,
    )
    for note, applies in ((_LAST_CELL_NOTE, stops_inside_cell), (_BLOCK_NOTE, has_large_block)):
        if applies(sample) and note not in notes:
            sample = noted(sample, note)
    return sample


def rounded(sample: Sample, resolution: Any, rounding: Any = "nearest") -> Sample:
    """The times that were given, under another resolution or under none."""
    sample = as_given(sample)
    notes = tuple(note for note in sample.notes if note not in (_LAST_CELL_NOTE, _BLOCK_NOTE))
    censoring = "auto" if resolution and only_looks_progressive(sample) else sample.censoring
    return assembled(sample._recorded, censoring, sample._scheme, resolution, rounding, notes)


def noted(sample: Sample, note: str) -> Sample:
    copy = object.__new__(type(sample))
    vars(copy).update(vars(sample), notes=(*sample.notes, spelled(note)))
    return copy


def recorded_rows(sample: Sample) -> Rows:
    """With rounded times as they were written."""
    return sample._recorded


def given_scheme(sample: Sample) -> Scheme | None:
    """The scheme, if it was stated rather than found from the rows."""
    return sample._scheme


def rounding_of(sample: Sample) -> Rounding | None:
    return sample._grid


def as_given(sample: Sample) -> Sample:
    """Without any rounding that was found rather than stated."""
    return sample._as_given or sample


def has_found_rounding(sample: Sample) -> bool:
    """Whether its rounding was found, and so is only the likeliest."""
    return sample._as_given is not None


def rows_of(sample: Sample, mid_cell: bool = False) -> Rows:
    """The rows that every number is computed from."""
    return _in_cells(sample, mid_cell).watched


def has_late_entry(sample: Sample) -> bool:
    return sample._recorded.entry is not None


def _in_cells(sample: Sample, mid_cell: bool = False) -> Rows:
    """With rounded times as the intervals that they stand for.

    A scheme's withdrawals were made at failures, and so inside their cells: where their ranks put
    them, unless `mid_cell`.
    """
    rows, grid = sample._recorded, sample._grid
    if grid is None:
        return rows
    if sample.censoring != "progressive":
        return grid.intervals(rows)
    is_placed = is_listable(sample) and not mid_cell
    moved = sample._placed if is_placed else grid.with_survivors_rounded(rows)
    return grid.intervals(grid.without_last_cell(moved) if stops_inside_cell(sample) else moved)


def stops_inside_cell(sample: Sample) -> bool:
    """Whether a rounded scheme's last cell is left out, as watched for an unknown time."""
    rows = sample._recorded
    if sample._grid is None or sample.censoring != "progressive" or len(rows.lower) < 2:
        return False
    is_stopped = rows.survivors.size and rows.survivors[-1] == rows.lower[-1]
    return bool(is_stopped and stop_matters(rows.counts[-1], rows.counts[-2], rows.r))


def stop_matters(in_last_cell: Any, in_cell_before: Any, r: int) -> Any:
    """Where a test stopped in a cell matters once its failures outnumber the total's deviation."""
    return np.maximum(in_last_cell, in_cell_before) >= max(10, math.sqrt(r))


def has_large_block(sample: Sample) -> bool:
    """Whether it matters when a rounded scheme's withdrawals were made among a cell's ties.

    That is so for a large share of the units, or once they would have had more failures in half a
    cell than the total's standard deviation.
    """
    rows = sample._recorded
    if sample._grid is None or sample.censoring != "progressive":
        return False
    ties = rows.counts[np.searchsorted(rows.lower, rows.survivors)]
    blocks = rows.survivor_counts * ((ties > 1) & (rows.survivors < rows.last))
    is_large = (blocks > _LARGE_BLOCK * rows.n) | (blocks * (ties / rows.n) / 2 > rows.r**0.5)
    return bool(is_large.any())


def has_design(sample: Sample) -> bool:
    """Whether the numbers at risk were fixed in advance, as in a complete or progressive sample."""
    return sample.censoring in ("none", "progressive")


def design_of(sample: Sample) -> Design | None:
    return Design(sample.r, sample.scheme) if has_design(sample) else None


def only_looks_progressive(sample: Sample) -> bool:
    """Whether that kind was found and not stated. It is never found in rounded times."""
    return sample.censoring == "progressive" and sample._scheme is None and sample._grid is None


def has_ranks(sample: Sample) -> bool:
    """Whether a scheme was given that says at which failure each withdrawal was made."""
    return sample._scheme is not None and not is_unranked(sample._scheme)


def lacks_ranks(sample: Sample) -> bool:
    """Whether it was said to be progressive, by rows that tie withdrawals with several failures."""
    return not only_looks_progressive(sample) and is_unranked(listed_scheme(sample))


def design_as_run(sample: Sample) -> Design:
    """Rows with a status do not show at which of a cell's failures its withdrawals were made.

    They list them all at the last. Under rounding they are spread evenly instead, but for those
    that end the test.
    """
    design, rows = Design(sample.r, sample.scheme), sample._recorded
    if sample._grid is None or not is_unranked(sample.scheme):
        return design
    ends = np.cumsum(rows.counts)
    knots, gone = np.append(0, ends[:-1]), np.append(0, np.cumsum(design.removals))
    gone[: knots[-1]] = np.round(np.interp(np.arange(knots[-1]), knots, gone[knots]))
    return Design(design.r, Scheme(np.diff(gone)))


def is_listable(sample: Sample, most: int = _MOST_LISTED) -> bool:
    """Whether to take the failures one by one unasked. A few rows can count very many of them."""
    return sample._scheme is not None or _are_few(sample._recorded, most)


def _are_few(rows: Rows, most: int = _MOST_LISTED) -> bool:
    return rows.r <= max(most, 2 * len(rows.lower))


def listed_scheme(sample: Sample) -> Scheme | None:
    """The scheme that a result shows."""
    return sample.scheme if is_listable(sample) else None


def kind_of(rows: Rows, asked: Any, is_rounded: bool = False) -> str:
    """The kind that was asked for if the rows allow it, or for "auto" the narrowest that fits."""
    checks.choice(asked, "censoring", ("auto", *KINDS, "interval"))
    if not rows.is_exact or asked == "interval":
        if asked not in ("auto", "interval") or rows.is_exact:
            held = "no failure is" if rows.is_exact else "some failures are"
            raise InputError(f'`censoring` is "{asked}", but {held} known only within an interval.')
        return "interval"
    if rows.entry is not None:
        if asked not in ("auto", "random"):
            raise InputError(
                f'`censoring` is "{asked}", but with late entry the numbers at risk are random. '
                "Leave `censoring` out."
            )
        return "random"
    if not rows.survivors.size:
        return "none"
    stray = rows.survivors[~np.isin(rows.survivors, rows.lower)]
    early = rows.survivors[rows.survivors < rows.last]
    if asked == "auto":
        # On a grid, withdrawals meet failures by chance.
        if not stray.size and rows.r > 1 and not is_rounded:
            return "progressive"
        return "random" if early.size else "type_i"
    objections = {
        "none": (rows.survivors, ""),
        "progressive": (stray, ", when none failed: this is not progressive type-II censoring"),
        "type_i": (early, f", before the test ended at {rows.last:g}"),
    }
    times, reason = objections.get(asked, (stray[:0], ""))
    if times.size:
        raise fault_at(
            times[0],
            False,
            f'`censoring` is "{asked}", but a unit is censored at {shown(times[0])}{reason}. '
            'Give `censoring="random"`, or leave it out.',
        )
    return str(asked)


def stated_scheme(rows: Rows, censoring: Any) -> Scheme | None:
    """Rows that the user calls progressive give a scheme, which outlasts any later rounding."""
    is_stated = censoring == "progressive" and kind_of(rows, censoring) == "progressive"
    return scheme_of(rows) if is_stated and _are_few(rows) else None


def scheme_of(rows: Rows) -> Scheme:
    """Among tied failures the withdrawals follow the last, as in survival analysis at large."""
    removals = np.zeros(rows.r)
    cells = np.searchsorted(rows.lower, rows.survivors)
    removals[np.cumsum(rows.counts)[cells] - 1] = rows.survivor_counts
    is_tied = (rows.counts[cells] > 1) & (rows.survivors < rows.last)
    return unranked(removals) if is_tied.any() else Scheme(removals)


def _enough(sample: Sample) -> Sample:
    if sample.n < 2:
        raise InputError(f"The sample has {sample.n} unit(s); at least 2 are needed.")
    return sample


def _expandable(rows: Rows) -> Rows:
    if rows.r > max(MAX_FAILURES, len(rows.lower)):
        raise LimitError(
            f"This needs each of the {rows.r:,} failures in turn, and the limit is "
            f'{MAX_FAILURES:,}. Give the `resolution` of the times, and `censoring="random"`.'
        )
    return rows
