"""What a test declares, and the test that it becomes with its options, in one setting."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from wcrte._censoring.sampling import SamplingPlan
from wcrte._exact.law import Law
from wcrte._families.family import Family
from wcrte._gof.residuals import Residuals
from wcrte._measures.definition import ALPHA
from wcrte._samples.design import Design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Entry, Given, Option, Registry, require_known
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

TAILS = ("two-sided", "less", "greater")


@dataclass(frozen=True)
class Setting:
    """Where a test is used: the plan, the fitted family if any, and the design of the residuals."""

    plan: SamplingPlan
    family: Family | None
    design: Design

    @property
    def has_design(self) -> bool:
        """Whether the times are exact, and the numbers at risk were fixed in advance."""
        return self.plan.design is not None

    @property
    def is_classical(self) -> bool:
        """Whether V is exactly a uniform sample under the null."""
        return self.family is None and self.has_design


class TestEntry(Entry, ABC):
    """A name that `statistic` can take. Each is in a file of the folder statistics/."""

    __test__ = False  # not a test case, whatever pytest makes of the name
    title: ClassVar[str]
    # Whether it may take tied times as rounded, and group very many.
    adapts: ClassVar[bool] = False
    # Whether it takes only exact times that are complete or progressively censored.
    needs_design: ClassVar[bool] = False
    # Without this, it has a p-value for any sample, from the likelihood alone.
    needs_plan: ClassVar[bool] = True
    # What to say where it is known to be weak.
    advice: ClassVar[str] = ""

    def options_in(self, given: Given | None) -> tuple[Option, ...]:
        """The options that it looks at, given these; with None, all that it ever might."""
        return self.options

    def fewest_values(self, given: Given) -> int:
        """The size of the smallest complete sample that it takes."""
        return 2

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other)

    def __hash__(self) -> int:
        return hash(type(self))


class StatisticEntry(TestEntry):
    # Which values speak against the null: "less", "greater" or "two-sided".
    tail: ClassVar[str] = "greater"
    # Whether it detects every departure from the null, given enough data.
    consistent: ClassVar[bool] = False
    # The departure that it suggests when it sees more than the other components do.
    sign: ClassVar[str] = ""

    @abstractmethod
    def compute(self, sample: Residuals, spec: "Statistic") -> Floats:
        """The statistic of each sample along the last axis."""

    def resolve_options(self, setting: Setting, given: Given) -> dict[str, Any]:
        """Its options, checked and with their defaults; an InputError for data it does not suit."""
        return {option.name: option.value_in(given) for option in self.options}

    def has_law(self, setting: Setting) -> bool:
        return False

    def law(self, spec: "Statistic", method: str) -> Law:
        """The null distribution, where `has_law`. `method` is "auto" or "exact"."""
        raise NotImplementedError

    def describe(self, spec: "Statistic") -> str:
        return ", ".join([f"{self.title} test", *(f"{k} {v}" for k, v in spec.own)])

    def alternative_hypothesis(self, spec: "Statistic") -> str:
        return "they do not"

    def ties_advice(self, spec: "Statistic", times: Floats) -> str | None:
        """If ties are what makes it infinite, why, and what to do."""
        return None


class CombinationEntry(TestEntry):
    """Its statistic comes from its components' p-values, each over its share of the level."""

    @abstractmethod
    def shares(self, setting: Setting) -> dict[type[StatisticEntry], float]:
        """A component with no share is only reported."""

    def is_harmonic(self, setting: Setting) -> bool:
        """Whether to take their harmonic mean, in which evidence adds up, and not their least."""
        return False


TESTS: Registry[TestEntry] = Registry("wcrte._gof.statistics")


@dataclass(frozen=True)
class Statistic:
    """A statistic in one setting. `own` has its options, and `chosen` names those that were set.

    A default may follow the size of each sample, so it differs from the same value when set.
    """

    entry: StatisticEntry
    setting: Setting
    own: tuple[tuple[str, Any], ...]
    chosen: tuple[str, ...]
    given: Given = field(compare=False)

    @classmethod
    def of(cls, entry: StatisticEntry, setting: Setting, given: Given) -> "Statistic":
        own = tuple(entry.resolve_options(setting, given).items())
        chosen = tuple(option.name for option in entry.options_in(given) if option.is_set(given))
        return cls(entry, setting, own, chosen, given)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that give this statistic again."""
        return dict(self.own)

    @property
    def tail(self) -> str:
        return str(self.settings.get("alternative", self.entry.tail))

    def __call__(self, sample: Residuals) -> Floats:
        """A sample of another size has the options resolved again, for its own."""
        spec = self
        if sample.design.r != self.setting.design.r:
            spec = Statistic.of(self.entry, replace(self.setting, design=sample.design), self.given)
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.entry.compute(sample, spec)


@dataclass(frozen=True)
class GofTest:
    """A test as it will be run: its statistics, and their shares if it combines several."""

    entry: TestEntry
    parts: tuple[Statistic, ...]
    fewest_values: int
    shares: tuple[float, ...] | None = None
    is_harmonic: bool = False

    @classmethod
    def of(cls, entry: TestEntry, setting: Setting, given: Given) -> "GofTest":
        own = {option.name: option.value_in(given) for option in entry.options_in(given)}
        if entry.needs_design and not setting.has_design:
            raise InputError(
                f"The {entry.name} test needs exact times, complete or progressively censored. Use "
                '`statistic="km_ad"` or `statistic="auto"`.'
            )
        if isinstance(entry, StatisticEntry):
            return cls(entry, (Statistic.of(entry, setting, own),), entry.fewest_values(own))
        assert isinstance(entry, CombinationEntry)
        shares = entry.shares(setting)
        parts = tuple(Statistic.of(part(), setting, own) for part in shares)
        fewest = entry.fewest_values(own)
        return cls(entry, parts, fewest, tuple(shares.values()), entry.is_harmonic(setting))

    @property
    def components(self) -> list["GofTest"]:
        """A combination's statistics, each as a test on the same replicates."""
        parts = self.parts if self.shares else ()
        return [GofTest(part.entry, (part,), self.fewest_values) for part in parts]

    @property
    def setting(self) -> Setting:
        return self.parts[0].setting

    @property
    def tail(self) -> str:
        return self.parts[0].tail if self.shares is None else "less"

    @property
    def settings(self) -> dict[str, Any]:
        """Where two statistics share an option, the first one's value."""
        merged = {name: value for part in self.parts[::-1] for name, value in part.own}
        return merged | {"alternative": self.tail}

    @property
    def has_law(self) -> bool:
        return self.shares is None and self.parts[0].entry.has_law(self.setting)


def statistics_of(tests: Iterable[GofTest]) -> tuple[Statistic, ...]:
    """Each once, so that tests on the same samples share their work."""
    return tuple(dict.fromkeys(part for test in tests for part in test.parts))


def table_of(statistics: Sequence[Statistic], sample: Residuals) -> Floats:
    """A column for each statistic. A sample that could not be fitted gives a row of NaN."""
    table = np.stack([statistic(sample) for statistic in statistics], axis=-1)
    table[sample.is_unfitted] = np.nan
    return table


def entry_named(name: Any) -> TestEntry:
    return TESTS[checks.choice(name, "statistic", TESTS)]


def all_options() -> dict[str, Option]:
    return {option.name: option for entry in TESTS.values() for option in entry.options_in(None)}


def require_use(entries: Sequence[TestEntry], grid: Sequence[Given]) -> None:
    """Refuse an option that none of the tests would look at in any case of the grid."""
    known, names = all_options(), list(dict.fromkeys(entry.name for entry in entries))
    used = {ALPHA.name} | {
        option.name for entry in entries for given in grid for option in entry.options_in(given)
    }
    for given in grid:
        require_known(given, known)
        for name in given:
            if name not in used and known[name].is_set(given):
                possible = any(known[name] in entry.options_in(None) for entry in entries)
                raise InputError(
                    f"`{name}` is {shown(given[name])}, but the {joined(names, 'or')} test has no "
                    f"such option{' with this `estimator`' if possible else ''}. Leave it out."
                )
