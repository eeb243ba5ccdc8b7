"""The statistics of one or more tests, computed together on each sample."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcrte._gof.statistics import STATISTICS, Statistic, Uniforms
from wcrte._measures.weights import WINDOWED, check_window, largest_window, make_estimator
from wcrte._samples.design import Design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

TESTS = (*STATISTICS, "omnibus")
# Each component's share of the level. WCRTE and AD overlap, while the entropy test alone sees
# peaked alternatives well; with equal shares the omnibus trails it by up to 0.17 at n = 20.
OMNIBUS = {"wcrte": 0.2, "ad": 0.3, "entropy": 0.5}
TAILS = ("two-sided", "less", "greater")


@dataclass(frozen=True)
class Options:
    """A test's options as the user gave them, with `alpha` checked."""

    alpha: float = 2.0
    estimator: str = "empirical"
    window: Any = None
    positions: str = "auto"
    alternative: str = "two-sided"


def require_use(names: list[str], grid: list[Options]) -> None:
    """Refuse an option that none of the tests would look at."""
    for name in names:
        checks.choice(name, "statistic", TESTS)
    has_wcrte = "wcrte" in names or "omnibus" in names
    has_window = "entropy" in names or "omnibus" in names
    has_window |= has_wcrte and any(options.estimator in WINDOWED for options in grid)
    for options in grid:
        checks.choice(options.alternative, "alternative", TAILS)
        unused = {
            "alternative": options.alternative != "two-sided" and "wcrte" not in names,
            "estimator": options.estimator != "empirical" and not has_wcrte,
            "positions": options.positions != "auto" and not has_wcrte,
            "window": options.window is not None and not has_window,
        }
        for option in (option for option, is_unused in unused.items() if is_unused):
            subject = f"the {' or '.join(names)} test"
            if option == "window" and has_wcrte:
                subject = f"the {options.estimator} estimator"
            raise InputError(
                f"`{option}` is {checks.shown(getattr(options, option))}, but {subject} has no "
                "such option. Leave it out."
            )


def statistics_of(name: str, design: Design, options: Options) -> tuple[Statistic, ...]:
    """The one statistic of a test, or the components of the omnibus."""
    if name != "omnibus":
        tail = STATISTICS[name].tail
        if name == "wcrte":
            tail = checks.choice(options.alternative, "alternative", TAILS)
        return (_statistic(name, tail, design, options),)
    parts = [part for part in OMNIBUS if part != "entropy" or largest_window(design.r) > 0]
    return tuple(_statistic(part, STATISTICS[part].tail, design, options) for part in parts)


def _statistic(name: str, tail: str, design: Design, options: Options) -> Statistic:
    if name == "entropy":
        window = check_window(options.window, design.r, default=math.sqrt(design.r))
        return Statistic(name, tail, window=window)
    if name != "wcrte":
        return Statistic(name, tail)
    asked = options.window if options.estimator in WINDOWED else None
    spec = make_estimator(design, options.alpha, options.estimator, asked, options.positions)
    return Statistic(name, tail, spec, spec.window)


@dataclass(frozen=True)
class Battery:
    """Distinct statistics, as the columns of one table."""

    statistics: tuple[Statistic, ...]

    @classmethod
    def of(cls, tests: Any) -> "Battery":
        return cls(tuple(dict.fromkeys(statistic for parts in tests for statistic in parts)))

    def columns(self, parts: tuple[Statistic, ...]) -> list[int]:
        return [self.statistics.index(part) for part in parts]

    def __call__(self, sample: Uniforms) -> Floats:
        """A sample that could not be fitted gives a row of NaN."""
        with np.errstate(invalid="ignore"):
            table = np.stack([statistic(sample) for statistic in self.statistics], axis=-1)
        table[np.isnan(sample.hazards[..., -1])] = np.nan
        return table


def tail_probability(tail: str, lower: Any, upper: Any) -> Any:
    """A p-value from the two one-sided ones; two-sided doubles the smaller."""
    if tail == "two-sided":
        return np.minimum(2 * np.minimum(lower, upper), 1)
    return lower if tail == "less" else upper


def tail_levels(tail: str, significance: float) -> Floats:
    """The probabilities of rejecting below and above."""
    shares = {"two-sided": [0.5, 0.5], "less": [1, 0], "greater": [0, 1]}[tail]
    return np.asarray(significance * np.array(shares, dtype=float))


class Scorer:
    """Turns a battery's table into one test's statistic.

    For the omnibus that is the least p-value over share, with p-values ranked within `reference`.
    """

    def __init__(
        self, battery: Battery, parts: tuple[Statistic, ...], reference: Floats | None
    ) -> None:
        self.parts, self.columns = parts, battery.columns(parts)
        self.tail = parts[0].tail if reference is None else "less"
        self._sorted = None
        if reference is not None:
            usable = reference[~np.isnan(reference[:, 0])]
            self._sorted = [np.sort(usable[:, column]) for column in self.columns]

    def __call__(self, table: Floats) -> Floats:
        if self._sorted is None:
            return table[:, self.columns[0]]
        pvalues = []
        for part, column, ranked in zip(self.parts, self.columns, self._sorted, strict=True):
            lower = np.searchsorted(ranked, table[:, column], side="right")
            upper = len(ranked) - np.searchsorted(ranked, table[:, column], side="left")
            pvalues.append(tail_probability(part.tail, lower / len(ranked), upper / len(ranked)))
        shares = np.array([[OMNIBUS[part.name]] for part in self.parts])
        floored = np.maximum(pvalues, 0.5 / len(ranked)) * (shares.max() / shares)
        # Ranks tie often. The other components break the ties, which keeps the size exact.
        scores = floored.min(axis=0) * (1 + 1e-8 * floored.mean(axis=0))
        return np.where(np.isnan(table[:, 0]), np.nan, scores)
