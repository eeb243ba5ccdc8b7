"""Comparing independent groups by their measures, from the confidence limits of each.

A group's limits turn any value of its measure into a normal score: the studentised distance from
its estimate, corrected for skewness and for few data. Nothing is pooled, so the groups may differ
in shape, size and censoring.
"""

import math
import textwrap
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from wcrte._estimation import intervals
from wcrte._estimation.integrals import (
    FEWEST_FAILURES,
    Integral,
    OfIntervals,
    Target,
    actuarial_integral,
    integral_of_curve,
    spread_integral,
)
from wcrte._estimation.resampling import Limits
from wcrte._estimation.tied_groups import is_coarser, readings_of_ties
from wcrte._fitting.unstated_rounding import exactness_notes
from wcrte._measures.definition import Measure
from wcrte._reading.batches import warn_of_columns_as_groups
from wcrte._reading.intake import as_sample
from wcrte._samples.curves import curve_rows, risk_sets
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, rows_of
from wcrte._simulation.montecarlo import KEPT_REPLICATES, draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyWarning, InputError, warn
from wcrte._utils.messages import phrase, shown, spelled
from wcrte._utils.results import WIDTH, Storable, described, note_lines, supported

_COLUMNS = ["group", "n", "r", "value", "standard_error", "low", "high"]
_COLUMNS += ["ratio", "ratio_low", "ratio_high", "method"]
_ENDS = ["low", "high", "ratio_low", "ratio_high"]
_LEFT_OUT = "It has too few failures, or they show no spread, and is left out of the comparison."
_FROM_ENTRY = (
    "Some group was not watched before {:g}, so all are compared by the units that outlived that "
    "age."
)
_HEAPED = (
    "The failures are heaped beside gaps in which another group's lie, and with late entry they "
    "are taken as exact. Unless all groups' times were recorded alike, the test can reject too "
    "often: compare fitted families instead."
)
# Limits jump at a score of 0, across the `range`.
_SCORES = np.union1d(np.arange(-160, 161) / 20, [-1e-9, 1e-9])
_LOG_RANGE = 1e4  # stands for the logarithm of a limit of 0 or of infinity


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Storable):
    """Several groups' measures and a test of their equality, as `compare_groups` returns them.

    Attributes
    ----------
    table : DataFrame
        A row for each `group`: its `n` units and `r` failures; its measure's `value`,
        `standard_error` and interval from `low` to `high`; its `ratio` to the reference, with the
        interval from `ratio_low` to `ratio_high`; and the `method` of its interval.
    statistic : float
        Chi-squared with `df` degrees of freedom if the measures are equal.
    df : int
    pvalue : float
    reference
        The label of the first group that could be compared.
    until : float or None
        The common upper limit; None for the whole measure.
    name : str
    alpha, weight, kind, age, confidence_level
        As they were given. With late entry, `age` is by default the latest first entry.
    notes : tuple of str
    simulation_errors : DataFrame or None
        The Monte Carlo standard errors of the table's four ends, if any were simulated. The ends
        are printed with the digits that those support.

    Examples
    --------
    >>> result = compare_groups({"A": range(1, 31), "B": range(2, 62, 2)}, weight=0, rng=1)
    >>> result.table[["group", "ratio"]]
      group  ratio
    0     A    1.0
    1     B    2.0
    """

    table: pd.DataFrame
    statistic: float
    df: int
    pvalue: float
    reference: Hashable
    until: float | None
    alpha: float
    weight: float
    kind: str
    age: float | None
    confidence_level: float
    notes: tuple[str, ...]
    simulation_errors: pd.DataFrame | None = None

    @property
    def name(self) -> str:
        """The measure's name in the literature, such as "WCRTE", "CRE" or "WCPE"."""
        return Measure(self.alpha, self.weight, self.kind).name

    def to_dict(self) -> dict[str, Any]:
        """The comparison in built-in types."""
        return described(
            self,
            "name alpha weight kind age until confidence_level table reference statistic df pvalue "
            "notes simulation_errors",
        )

    def __repr__(self) -> str:
        target = Target(Measure(self.alpha, self.weight, self.kind), self.age or 0, self.until)
        numbers = self.table.drop(columns="method")
        if self.simulation_errors is not None:
            numbers[_ENDS] = supported(numbers[_ENDS], self.simulation_errors)
        table = numbers.to_string(index=False, float_format="{:.4g}".format, na_rep="")
        methods = "; ".join(
            intervals.METHODS[name] for name in self.table["method"].dropna().unique()
        )
        basis = (
            f"Ratios are to {self.reference}. The {100 * self.confidence_level:g}% intervals and "
            f"the test rest on each group's own limits: {methods}."
        )
        lines = [
            f"{target}, by group",
            textwrap.indent(table, "  "),
            f"  Test of equal measures: chi-squared {self.statistic:.4g} on {self.df} degree(s) of "
            f"freedom, p-value {self.pvalue:.3g}",
            textwrap.fill(basis, WIDTH, initial_indent="  ", subsequent_indent="  "),
        ]
        return "\n".join(lines + note_lines(self.notes))


def compare_groups(
    samples: Mapping[Any, Any],
    alpha: float = 2,
    *,
    weight: float = 1,
    kind: str = "residual",
    age: float | None = None,
    until: float | None = None,
    confidence_level: float = 0.95,
    n_resamples: int = 1999,
    rng: Seed = None,
    nan_policy: str = "raise",
) -> GroupComparison:
    """Estimate the measure in independent groups, and test whether it is the same in all.

    Parameters
    ----------
    samples : dict
        From each label to a sample of any kind, as `read_groups` gives. Ratios are to the first.
    alpha, weight, kind, age
        The measure, as in `estimate`. With late entry all groups are measured from one `age`, by
        default the latest of their first entries.
    until : float, optional
        The common upper limit of the integral. By default it is the last time at which every
        censored group has 5 units at risk, or a fifth of a group under 25. If none is censored,
        the whole measures are compared. With late entry it stops before a dip in the numbers at
        risk.
    confidence_level : float
        Of each interval by itself; there is no adjustment for their number.
    n_resamples : int
        For a group whose lifetimes all end before `until`, which needs the smoothed bootstrap.
    rng : int or numpy.random.Generator, optional
    nan_policy : {"raise", "omit"}

    Returns
    -------
    GroupComparison
        A group with too few failures keeps its row, but is left out of the test with a note.

    Notes
    -----
    Each measure comes from the Kaplan-Meier curve, or from Turnbull's. A group's confidence limits
    give the normal score z(t) at which its limit would be t. The statistic is the least sum of
    z(t)^2 over a common t, which in large samples is Wald's. So it is studentised, and does not
    assume that the groups have one distribution. A ratio's interval inverts the test of its pair.
    For rounded and interval data the score is 0 throughout the estimate's `range`.

    Examples
    --------
    >>> result = compare_groups({"A": range(1, 31), "B": range(2, 62, 2)}, weight=0, rng=1)
    >>> result.name, result.pvalue < 0.01
    ('CRTE', True)
    """
    measure = Measure.of({"alpha": checks.order_of_test(alpha), "weight": weight, "kind": kind})
    target = Target.of(measure, age, until)
    level = checks.probability(confidence_level, "confidence_level")
    count, seed = checks.whole(n_resamples, "n_resamples", limit=KEPT_REPLICATES), draw_seed(rng)
    groups = _checked_groups(samples, checks.choice(nan_policy, "nan_policy", ("raise", "omit")))
    remarks: dict[str, list[str]] = {}
    if age is None and (entry := _latest_first_entry(groups)):
        age, target = entry, target.from_entry(entry)
        remarks[_FROM_ENTRY.format(entry)] = list(map(shown, groups))
    dips: dict[str, list[str]] = {}
    if until is None:
        target, dips = _common_target(groups, target)
    remarks |= dips

    integrals = {label: _integral(label, sample, target) for label, sample in groups.items()}
    usable = [groups[label] for label, one in integrals.items() if one and one.plug_in[1] > 0]

    rows: list[dict[str, Any]] = []
    compared: list[tuple[dict[str, Any], _ScoredLimits]] = []
    for stream, (label, sample) in enumerate(groups.items()):
        row: dict[str, Any] = {"group": label, "n": sample.n, "r": sample.r}
        rows.append(row)
        notes = list(sample.notes)
        if integral := integrals[label]:
            row["value"], row["standard_error"] = map(float, integral.plug_in)
        if integral and row["standard_error"] > 0:
            method = intervals.Method(intervals.best_method(integral), level, count, seed, stream)
            readings, reasons = _other_readings(sample, integral, usable)
            limits = method.limits([integral, *readings])
            (row["low"], row["high"]), errors = method.ends(limits, integral)
            row |= {"method": method.name, "low_error": errors[0], "high_error": errors[1]}
            compared.append((row, _ScoredLimits.of(limits)))
            notes += [*reasons, *intervals.accuracy_notes([integral])]
        else:
            notes += [*intervals.unresolved_notes(integral), _LEFT_OUT]
        for note in notes:
            remarks.setdefault(note, []).append(shown(label))
    if len(compared) < 2:
        raise InputError(
            f"A comparison needs two groups with at least {FEWEST_FAILURES} failures each, some of "
            f"them within the range of the {target}, and some spread. That is not so for "
            f"{', '.join(remarks[_LEFT_OUT])}.{''.join(f' {text}' for text in dips)}"
        )

    said = {
        note: note if len(labels) == len(groups) else f"Group {', '.join(labels)}: {note}"
        for note, labels in remarks.items()
    }
    cautions = {spelled(text) for one in integrals.values() if one for text in one.cautions}
    for note in filter({*cautions, _HEAPED}.__contains__, said):
        warn(said[note], AccuracyWarning)

    (first, reference), *others = compared
    first["ratio"], reach = 1.0, float(special.ndtri((1 + level) / 2))
    for row, scores in others:
        row["ratio"] = row["value"] / first["value"]
        row["ratio_low"], row["ratio_high"] = _ratio_limits(scores, reference, reach)
        for end, opposite in (("low", "high"), ("high", "low")):
            share = math.hypot(_relative_error(row, end), _relative_error(first, opposite))
            row[f"ratio_{end}_error"] = share and share * row[f"ratio_{end}"]
    statistic = _least_sum_of_squares([scores for _, scores in compared])
    simulated = pd.DataFrame([{end: row.get(f"{end}_error", 0.0) for end in _ENDS} for row in rows])
    return GroupComparison(
        table=pd.DataFrame(rows, columns=_COLUMNS),
        statistic=statistic,
        df=len(others),
        pvalue=float(special.chdtrc(len(others), statistic)),
        reference=first["group"],
        until=None if target.until == math.inf else target.until,
        age=None if age is None else target.age,
        confidence_level=level,
        notes=tuple(said.values()),
        simulation_errors=simulated if (simulated > 0).any(axis=None) else None,
        **asdict(measure),
    )


@contextmanager
def _about(label: Hashable) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"Group {shown(label)}: {error}") from None


def _checked_groups(samples: Any, nan_policy: str) -> dict[Hashable, Sample]:
    if not isinstance(samples, Mapping) or len(samples) < 2:
        raise InputError(
            f"`samples` must be {phrase('a dict', r='a named list', shell='a file')} of at least "
            "two groups, each with its label."
        )
    groups = {}
    for label, x in samples.items():
        with _about(label):
            groups[label] = as_sample(x, nan_policy=nan_policy)
            curve_rows(groups[label])  # for its refusal of a sample that has no curve
    warn_of_columns_as_groups(samples)
    return groups


def _has_failures(sample: Sample, age: float) -> bool:
    rows = curve_rows(sample)
    return bool(rows.counts[rows.upper > (age or -1)].sum() >= FEWEST_FAILURES)


def _latest_first_entry(groups: dict[Hashable, Sample]) -> float:
    compared = (sample for sample in groups.values() if _has_failures(sample, 0))
    return max((rows_of(sample).first_entry for sample in compared), default=0.0)


def _common_target(
    groups: dict[Hashable, Sample], target: Target
) -> tuple[Target, dict[str, list[str]]]:
    """With a note, and its groups, if a dip in their numbers at risk sets its end."""
    ends, dips = [], {}
    for label, sample in groups.items():
        if _has_failures(sample, target.age):
            with _about(label):
                sets = risk_sets(sample, target.age)
                rows = sets.unbroken() if sets else curve_rows(sample)
            if rows.is_censored or (sets.is_broken if sets else sample.n > sample.r):
                ends.append(_last_well_observed(rows, target.age))
            if sets and (dip := sets.dip()):
                ends.append(dip[0])
                dips[shown(label)] = dip
    until = min(ends, default=None)
    notes: dict[str, list[str]] = {}
    for name, (start, end) in dips.items():
        if start == until:
            note = (
                f"The comparison stops at {start:g}, since few are at risk from there to {end:g}."
            )
            notes.setdefault(note, []).append(name)
    return Target(target.measure, target.age, until), notes


def _last_well_observed(rows: Rows, age: float) -> float:
    """The last time with 5 units at risk, or a fifth of fewer than 25. Later, S is mostly noise."""
    ages, entering = rows.entries
    # Going back in time, the units that enter at an age go before those that leave then come.
    times = np.concatenate([ages, rows.upper, rows.survivors])
    order = np.argsort(-times, kind="stable")[: np.sum(times > (age or -1))]
    at_risk = np.cumsum(np.concatenate([-entering, rows.counts, rows.survivor_counts])[order])
    enough = np.clip(at_risk.max() // 5, 1, 5)
    return float(times[order[np.argmax(at_risk >= enough)]])


def _integral(label: Hashable, sample: Sample, target: Target) -> Integral | None:
    with _about(label):
        return integral_of_curve(sample, target) if _has_failures(sample, target.age) else None


def _other_readings(
    sample: Sample, integral: Integral, others: list[Sample]
) -> tuple[list[Integral], list[str]]:
    """What else a group's records may mean, which its limits must hold, and the notes on that."""
    if isinstance(integral, OfIntervals):
        actuarial = actuarial_integral(sample, integral)
        note = (
            "The value spreads failures evenly within the steps of Turnbull's curve. The intervals "
            "and the test allow for other placings, and for that curve's bias, so wide steps can "
            "hide a difference that fitted families would show."
        )
        return [actuarial] if actuarial else [], [*intervals.actuarial_notes(actuarial), note]
    sets = integral.late_entry
    own, start = (sets.rows, sets.start) if sets else (rows_of(sample), 0.0)
    note = (
        "The intervals and the test allow for the few at risk while units still enter, which "
        "makes them cautious."
    )
    notes = [note] if spread_integral(integral) else []
    if not any(is_coarser(own, rows_of(other), start) for other in others):
        return [], notes or list(exactness_notes(sample))
    if sets:
        return [], [_HEAPED, *notes]
    found = (integral_of_curve(one, integral.target) for one in readings_of_ties(sample, others))
    note = (
        "The failures are heaped beside gaps in which another group's lie. The value takes them "
        "as exact, and the intervals and the test let each lie anywhere in the gaps beside it. "
        "Give their `resolution` and `rounding`, or their intervals."
    )
    return [one for one in found if one.plug_in[1] > 0], [spelled(note)]


def _relative_error(row: dict[str, Any], end: str) -> float:
    return float(row[f"{end}_error"] / row[end]) if 0 < row[end] < math.inf else 0.0


@dataclass(frozen=True)
class _ScoredLimits:
    """One group's log limits at each of a range of normal scores."""

    logs: Floats

    @classmethod
    def of(cls, limits: Limits) -> "_ScoredLimits":
        with np.errstate(divide="ignore"):
            return cls(np.clip(np.log(limits(_SCORES)), -_LOG_RANGE, _LOG_RANGE))

    def log_limits(self, scores: Floats) -> Floats:
        return np.interp(scores, _SCORES, self.logs)

    def at(self, logs: Floats) -> Floats:
        """Beyond the table a score grows as fast as it does near the estimate."""
        near = float(np.ptp(self.log_limits(np.array([-1.0, 1.0])))) / 2
        outside = (logs - np.clip(logs, self.logs[0], self.logs[-1])) / max(near, 1e-15)
        return np.asarray(np.interp(logs, self.logs, _SCORES) + outside)


def _least_sum_of_squares(groups: list[_ScoredLimits]) -> float:
    """Of the groups' scores, over their common measure. It is chi-squared if they have one."""
    centres = [group.log_limits(np.zeros(1))[0] for group in groups]
    low, high = min(centres), max(centres)
    # The sum need not be convex, so each round searches a grid around the last round's best.
    for _ in range(4):
        grid, step = np.linspace(low, high, 401, retstep=True)
        sums = np.sum([group.at(grid) ** 2 for group in groups], axis=0)
        low, high = grid[sums.argmin()] - step, grid[sums.argmin()] + step
    return round(float(sums.min()), 12)


def _ratio_limits(group: _ScoredLimits, reference: _ScoredLimits, reach: float) -> Floats:
    """The ratios at which two groups' least sum of squares is `reach` squared."""
    angles = np.linspace(0, np.pi / 2, 401)
    own, other = reach * np.cos(angles), reach * np.sin(angles)
    low = np.min(group.log_limits(-own) - reference.log_limits(other))
    high = np.max(group.log_limits(own) - reference.log_limits(-other))
    with np.errstate(over="ignore"):
        return np.asarray(np.exp([low, high]))
