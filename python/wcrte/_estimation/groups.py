"""Comparing groups by their measures."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from wcrte._estimation import intervals
from wcrte._estimation.doubts import doubts
from wcrte._estimation.equality import Scores, least_sum_of_squares, ratio_limits
from wcrte._estimation.group_comparison import GroupComparison
from wcrte._estimation.integrals import FEWEST_FAILURES, Integral, OfIntervals, integral_of_curve
from wcrte._estimation.resampling import tail_rank
from wcrte._estimation.target import Target
from wcrte._measures.definition import Measure
from wcrte._reading.intake import as_sample
from wcrte._samples.curves import curve_rows
from wcrte._samples.sample import Sample
from wcrte._simulation.montecarlo import KEPT_REPLICATES, draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import InputError
from wcrte._utils.messages import phrase, shown, spelled

_COLUMNS = ["group", "n", "r", "value", "standard_error", "low", "high"]
_COLUMNS += ["ratio", "ratio_low", "ratio_high", "method"]
_LEFT_OUT = "It has too few failures, or no spread in them, and is left out of the comparison."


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
        The measure, as in `estimate`.
    until : float, optional
        The common upper limit of the integral. By default it is the last time at which every
        censored group has 5 units at risk, or a fifth of a group under 25. If none is censored,
        the whole measures are compared.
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
    if until is None:
        target = _common_target(groups, target)
    reach = float(special.ndtri((1 + level) / 2))

    rows: list[dict[str, Any]] = []
    compared: list[tuple[dict[str, Any], Scores]] = []
    remarks: dict[str, list[str]] = {}
    for stream, (label, sample) in enumerate(groups.items()):
        row: dict[str, Any] = {"group": label, "n": sample.n, "r": sample.r}
        rows.append(row)
        notes = list(sample.notes)
        if integral := _integral(label, sample, target):
            row["value"], row["standard_error"] = map(float, integral.plug_in)
        if integral and row["standard_error"] > 0:
            if (method := intervals.best_method(integral)) == "smoothed":
                tail_rank(count, level)
            limits = intervals.limits_of(integral, method, count, seed, stream)
            ends = intervals.holding_range(limits(np.array([-reach, reach])), integral)
            row |= {"low": ends[0], "high": ends[1], "method": method}
            compared.append((row, Scores.of(limits)))
            notes += doubts([integral]) + _placing_notes(integral)
        else:
            notes.append(_LEFT_OUT)
        for note in notes:
            remarks.setdefault(note, []).append(shown(label))
    if len(compared) < 2:
        raise InputError(
            f"A comparison needs two groups with at least {FEWEST_FAILURES} failures each, some of "
            f"them within the range of the {target}, and some spread. That is not so for "
            f"{', '.join(remarks[_LEFT_OUT])}."
        )

    (first, reference), *others = compared
    first["ratio"] = 1.0
    for row, scores in others:
        row["ratio"] = row["value"] / first["value"]
        row["ratio_low"], row["ratio_high"] = ratio_limits(scores, reference, reach)
    statistic = least_sum_of_squares([scores for _, scores in compared])
    return GroupComparison(
        table=pd.DataFrame(rows, columns=_COLUMNS),
        statistic=statistic,
        df=len(others),
        pvalue=float(special.chdtrc(len(others), statistic)),
        reference=first["group"],
        until=None if target.until == math.inf else target.until,
        age=None if age is None else target.age,
        confidence_level=level,
        notes=tuple(
            note if len(labels) == len(groups) else f"Group {', '.join(labels)}: {note}"
            for note, labels in remarks.items()
        ),
        **asdict(measure),
    )


def _checked_groups(samples: Any, nan_policy: str) -> dict[Hashable, Sample]:
    if not isinstance(samples, Mapping) or len(samples) < 2:
        raise InputError(
            f"`samples` must be {phrase('a dict', r='a named list', shell='a file')} of at least "
            "two groups, each with its label."
        )
    groups = {}
    for label, x in samples.items():
        try:
            groups[label] = as_sample(x, nan_policy=nan_policy)
        except InputError as error:
            raise type(error)(f"Group {shown(label)}: {error}") from None
    return groups


def _has_failures(sample: Sample, age: float) -> bool:
    rows = curve_rows(sample)
    return bool(rows.counts[rows.upper > (age or -1)].sum() >= FEWEST_FAILURES)


def _common_target(groups: dict[Hashable, Sample], target: Target) -> Target:
    censored = [s for s in groups.values() if s.n > s.r and _has_failures(s, target.age)]
    until = min((_last_well_observed(sample, target.age) for sample in censored), default=None)
    return Target(target.measure, target.age, until)


def _last_well_observed(sample: Sample, age: float) -> float:
    """The last time with 5 units at risk, or a fifth of fewer than 25. Later, S is mostly noise."""
    rows = curve_rows(sample)
    times = np.append(rows.upper, rows.survivors)
    order = np.argsort(-times)[: np.sum(times > (age or -1))]
    at_risk = np.cumsum(np.append(rows.counts, rows.survivor_counts)[order])
    enough = np.clip(at_risk[-1] // 5, 1, 5)
    return float(times[order[np.searchsorted(at_risk, enough)]])


def _integral(label: Hashable, sample: Sample, target: Target) -> Integral | None:
    try:
        return integral_of_curve(sample, target) if _has_failures(sample, target.age) else None
    except InputError as error:
        raise type(error)(f"Group {shown(label)}: {error}") from None


def _placing_notes(integral: Integral) -> tuple[str, ...]:
    if not isinstance(integral, OfIntervals):
        return ()
    note = (
        "The ratios and the test take failures to be spread evenly within their intervals. "
        "`estimate` gives the range that other placings allow."
    )
    return (spelled(note),)
