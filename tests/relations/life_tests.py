"""Samples and plans of every kind. The samples are drawn here, without the package's samplers."""

from dataclasses import dataclass, replace
from functools import cache
from types import SimpleNamespace

import numpy as np
from scipy import stats

from tests.relations.features import FIXED, lacks_option, member_of, parameters_of, usual_families
from tests.relations.outcomes import outcome
from wcrte import Plan, Sample, Scheme, gof_test

_ROUND = {"up": np.ceil, "down": np.floor, "nearest": np.round}
# The units, and the failures after which the test stops.
_SIZES = {"few": (60, 9), "some": (80, 60), "many": (800, 600), "a tenth": (300, 30)}

TIMED = ["complete", "progressive", "type-I", "random", "cohorts"]
INSPECTED = ["common inspections", "single inspections", "overlapping intervals"]
# Left censoring among exact values, and late entry. No plan draws such samples.
UNPLANNED = ["detection limits", "late entry", "late entry and inspections"]
IN_INTERVALS = [*INSPECTED, "detection limits", "late entry and inspections"]
STATED = [f"stated {direction}" for direction in _ROUND]
UNSTATED = [f"unstated {direction}" for direction in _ROUND]
SAMPLES = {
    "censoring": [*TIMED, *INSPECTED, *UNPLANNED],
    "rounding": ["exact", *STATED, *UNSTATED],
    "size": ["few", "some", "many"],
    "rows": ["repeated", "counted"],
}
PLANS = {
    "plan": [
        *("complete", "scheme", "limit", "inspections"),
        *("losses", "losses and limit", "losses and inspections"),
    ],
    "rounding": ["exact", *STATED],
    "size": ["few", "some"],
}


def conflict(case):
    """Whether some features of a case, which may still lack others, cannot go together."""
    is_inspected = case.get("censoring") in IN_INTERVALS or "inspections" in case.get("plan", "")
    return (is_inspected and case.get("rounding", "exact") != "exact") or lacks_option(case)


@dataclass(frozen=True)
class Records:
    """A row for each unit, and how they are handed over. A survivor's upper end is infinite."""

    lower: np.ndarray
    upper: np.ndarray
    removals: np.ndarray | None = None
    step: float | None = None
    stated: str | None = None  # the direction of rounding, if the user gives it
    is_counted: bool = False
    entry: np.ndarray | None = None

    def in_unit(self, unit):
        """As a file would have them: 0.3, where three steps of 0.1 make a little more."""
        written = np.vectorize(lambda time: float(f"{time * unit:.15g}"))
        step = self.step and self.step * unit
        ends = {"lower": written(self.lower), "upper": written(self.upper)}
        entry = None if self.entry is None else written(self.entry)
        return replace(self, **ends, step=step, entry=entry)

    def in_spells(self, rng):
        """Each unit that was seen alive after its entry has two rows, one after the other."""
        entry = np.zeros(len(self.lower)) if self.entry is None else self.entry
        spans = np.maximum(self.lower - (self.step or 0) - entry, 0)
        breaks = entry + spans * rng.uniform(0.1, 0.9, len(entry))
        is_split = spans > 0
        return replace(
            self,
            lower=np.append(self.lower, breaks[is_split]),
            upper=np.append(self.upper, np.full(is_split.sum(), np.inf)),
            entry=np.append(breaks, entry[is_split]),
        )

    def call(self, order=None):
        """A constructor of `Sample`, and its arguments. The seed `order` shuffles the rows."""
        entry = [] if self.entry is None else [self.entry]
        rows, counts = np.column_stack([self.lower, self.upper, *entry]), None
        if self.is_counted:
            rows, counts = np.unique(rows, axis=0, return_counts=True)
        places = np.arange(len(rows))
        if order is not None:
            np.random.default_rng(order).shuffle(places)
        lower, upper, *entry = rows[places].T
        failed = np.isfinite(upper)
        given = {"counts": counts[places]} if self.is_counted else {}
        given |= {"entry": entry[0]} if entry else {}
        if np.any(lower[failed] < upper[failed]):
            return Sample.from_intervals, given | {"lower": lower, "upper": upper}
        if self.stated:
            given |= {"resolution": self.step, "rounding": self.stated}
        if failed.all() and not entry:
            return Sample, given | {"times": lower}
        if self.removals is None:
            return Sample.from_status, given | {"times": lower, "status": failed}
        if self.is_counted:
            given["censoring"] = "progressive"
            return Sample.from_status, given | {"times": lower, "status": failed}
        return Sample, given | {"times": np.sort(lower[failed]), "scheme": self.removals}

    def sample(self, order=None):
        constructor, arguments = self.call(order)
        return constructor(**arguments)


def records_of(case, lifetimes, group=0):
    rng, (n, r) = np.random.default_rng([case.seed, group]), _SIZES[case.size]
    x = lifetimes.ppf(rng.random(r if case.censoring == "complete" else n))
    step = _step(np.median(np.sort(x)[:r]))
    entry = None
    if case.censoring.startswith("late entry"):
        # In half of the cases no unit is watched from age 0.
        entry = step * np.maximum(rng.integers(-3, 5, n), case.seed % 2)
    if case.censoring in IN_INTERVALS:
        ends = _inspected(case.censoring, x, _stop(x, r, step), rng)
        return _entered(Records(*ends, is_counted=case.rows == "counted"), entry)
    how, _, direction = case.rounding.partition(" ")

    def recorded(times):
        return _ROUND[direction](times / step) * step if direction else times

    removals = None
    if case.censoring == "progressive":
        removals = rng.multinomial(n - r, np.ones(r) / r)
        failures = _progressive(x, removals, rng)
        survivors = recorded(np.repeat(failures, removals))
    else:
        left = np.full(len(x), np.inf if case.censoring == "complete" else _stop(x, r, step))
        if case.censoring == "cohorts":
            left = np.ceil(left * rng.uniform(0.2, 1.6, n) / step) * step
        if case.censoring in ("random", "late entry"):
            left = left * rng.uniform(0.2, 1.6, n)
        failures, survivors = x[x <= left], left[x > left]
        # Only the times of random losses are rounded; the others were set on the grid.
        survivors = recorded(survivors) if case.censoring == "random" else survivors
    records = Records(
        np.append(recorded(failures), survivors),
        np.append(recorded(failures), np.full(len(survivors), np.inf)),
        removals,
        step if direction else None,
        direction if how == "stated" else None,
        case.rows == "counted",
    )
    return _entered(records, entry)


def _entered(records, entry):
    """The units that were still there after their ages at entry."""
    if entry is None:
        return records
    kept = np.where(np.isfinite(records.upper), records.upper, records.lower) > entry
    return replace(records, lower=records.lower[kept], upper=records.upper[kept], entry=entry[kept])


def _step(median):
    """A power of two, so that its multiples are exact."""
    return 2.0 ** np.round(np.log2(median / 5))


def _stop(x, r, step):
    return step * np.ceil(np.sort(x)[r - 1] / step)


def _progressive(x, removals, rng):
    alive, failures = np.sort(x), []
    for count in removals:
        failures.append(alive[0])
        alive = np.delete(alive[1:], rng.choice(len(alive) - 1, count, replace=False))
    return np.array(failures)


def _inspected(kind, x, stop, rng):
    if kind == "detection limits":
        limits = np.median(x) * rng.choice([0.25, 0.5, 1], len(x))
        return np.where(x < limits, 0, x), np.maximum(x, limits)
    if kind == "common inspections":
        visits = np.tile(stop * np.array([0.15, 0.3, 0.4, 0.6, 0.75, 1]), (len(x), 1))
    elif kind == "single inspections":
        visits = stop * rng.integers(1, 9, (len(x), 1)) / 6
    else:
        visits = np.sort(stop * rng.integers(1, 25, (len(x), 4)) / 20, axis=1)
    before = visits < x[:, None]
    return np.where(before, visits, 0).max(axis=1), np.where(before, np.inf, visits).min(axis=1)


def plan_arguments(case, lifetimes):
    """With "few", about four failures are expected wherever their number is random."""
    n, share = {"few": (20, 0.2), "some": (40, 0.75)}[case.size]
    end, r = lifetimes.ppf(share), max(round(n * share), 9)
    step = _step(lifetimes.ppf(share / 2))
    end, given = step * np.ceil(end / step), {"design": r if case.plan == "complete" else n}
    if case.plan == "scheme":
        given["design"] = Scheme([3, *[0] * (r - 2), n - r - 3])
    if "losses" in case.plan:
        given["censoring_times"] = stats.uniform(0, 2 * end)
    if "limit" in case.plan:
        given["limit"] = end
    if "inspections" in case.plan:
        given["inspections"] = end * np.array([0.15, 0.3, 0.4, 0.6, 0.75, 1])
    if case.rounding != "exact":
        given |= {"resolution": step, "rounding": case.rounding.removeprefix("stated ")}
    return given


def plan_of(case, lifetimes):
    return Plan(**plan_arguments(case, lifetimes))


@cache
def _accepts(statistic, feature, kind, rounding):
    case = SimpleNamespace(
        **{feature: kind}, rounding=rounding, size="some", rows="counted", seed=0
    )
    null = member_of("fixed weibull")
    sample = (
        plan_of(case, null).sample(null, 0)
        if feature == "plan"
        else records_of(case, null).sample()
    )
    return not outcome(gof_test, sample, null, statistic=statistic, n_resamples=19, rng=0).refusal


def needs_exact_times(statistic):
    return not _accepts(statistic, "censoring", "complete", "stated up")


def untestable(case):
    """Whether a statistic of this case refuses even an ordinary sample of its kind."""
    feature = "plan" if "plan" in case else "censoring"
    rounding = "stated up" if case.get("rounding") in STATED else "exact"
    names = [case[name] for name in ("statistic", "other") if name in case]
    return not all(
        _accepts(name, feature, case.get(feature, "complete"), rounding) for name in names
    )


def too_slow_for_power(case):
    """Three parameters take minutes where each simulated life test must be fitted by itself."""
    if parameters_of(case.get("null", "weibull")) < 3:
        return False
    quick = {"plan": ["complete", "scheme"], "rounding": ["exact"], "options": ["defaults"]}
    quick |= {"statistic": ["auto", "ad"], "other": ["auto", "ad"]}
    return any(case[name] not in quick[name] for name in quick.keys() & case)


def is_slow(case):
    """Families beyond the usual ones take seconds in a study, or where data say little of them."""
    if case.get("null", case.get("family")) in [*FIXED, *usual_families()]:
        return False
    return "plan" in case or case["size"] == "few" or case["censoring"] in [*INSPECTED, *UNPLANNED]
