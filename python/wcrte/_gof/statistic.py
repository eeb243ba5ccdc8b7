"""What a test declares: one statistic, or a combination of several."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from wcrte._exact.law import Law
from wcrte._families.family import Family
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.entries import Entry, Given, Option, Registry


@dataclass(frozen=True)
class Setting:
    """Where a test is used: the design of the uniforms, and the family that is fitted, if any.

    `data` is the `kind` of the plan's sampler.
    """

    design: Design
    family: Family | None = None
    data: str = "progressive"

    @property
    def is_classical(self) -> bool:
        """Whether V is exactly a uniform sample under the null."""
        return self.family is None and self.data == "progressive"


class TestEntry(Entry, ABC):
    """A name that `statistic` can take. Each is in a file of the folder statistics/."""

    __test__ = False  # not a test case, whatever pytest makes of the name
    title: ClassVar[str]
    # Whether it may take tied times as rounded, and group very many.
    adapts: ClassVar[bool] = False
    advice_when_fitted: ClassVar[str] = ""

    def options_in(self, given: Given | None) -> tuple[Option, ...]:
        """The options that it looks at, given these; with None, all that it ever might."""
        return self.options

    def fewest_failures(self, given: Given) -> int:
        return 2


class StatisticEntry(TestEntry):
    # Which values speak against the null: "less", "greater" or "two-sided".
    tail: ClassVar[str] = "greater"
    # Whether it detects every departure from the null, given enough data.
    consistent: ClassVar[bool] = False
    # The departure that it suggests when it sees more than the other components do.
    sign: ClassVar[str] = ""

    @abstractmethod
    def compute(self, sample: Uniforms, spec: "Statistic") -> Floats:
        """The statistic of each sample along the last axis."""

    def settle(self, setting: Setting, given: Given) -> dict[str, Any]:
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
    def shares(self, setting: Setting) -> dict[str, float]:
        """A component with no share is only reported."""

    def is_harmonic(self, setting: Setting) -> bool:
        """Whether to take their harmonic mean, in which evidence adds up, and not their least."""
        return False


TESTS: Registry[TestEntry] = Registry("wcrte._gof.statistics")


@dataclass(frozen=True)
class Statistic:
    """A statistic with its options settled, in one setting."""

    name: str
    setting: Setting
    own: tuple[tuple[str, Any], ...]
    given: Given = field(compare=False)

    @classmethod
    def of(cls, name: str, setting: Setting, given: Given) -> "Statistic":
        return cls(
            name, setting, tuple(statistic_entry(name).settle(setting, given).items()), given
        )

    @property
    def entry(self) -> StatisticEntry:
        return statistic_entry(self.name)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that give this statistic again."""
        return dict(self.own)

    @property
    def tail(self) -> str:
        return str(self.settings.get("alternative", self.entry.tail))

    def __call__(self, sample: Uniforms) -> Floats:
        """A sample of another size has the options settled again, for its own."""
        spec = self
        if sample.design.r != self.setting.design.r:
            spec = Statistic.of(self.name, replace(self.setting, design=sample.design), self.given)
        return self.entry.compute(sample, spec)


def statistic_entry(name: str) -> StatisticEntry:
    entry = TESTS[name]
    assert isinstance(entry, StatisticEntry)
    return entry
