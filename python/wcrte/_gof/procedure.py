"""A test as it will be run: its statistics, and their shares if there are several."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wcrte._gof.statistic import TESTS, CombinationEntry, Setting, Statistic
from wcrte._measures.definition import ALPHA
from wcrte._utils import checks
from wcrte._utils.entries import Given, Option, require_known
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown


@dataclass(frozen=True)
class Procedure:
    name: str
    parts: tuple[Statistic, ...]
    shares: tuple[float, ...] | None = None
    is_harmonic: bool = False

    @classmethod
    def of(cls, name: Any, setting: Setting, given: Given) -> "Procedure":
        entry = TESTS[checks.choice(name, "statistic", TESTS)]
        own = {option.name: option.value_in(given) for option in entry.options_in(given)}
        if not isinstance(entry, CombinationEntry):
            return cls(name, (Statistic.of(name, setting, own),))
        shares = entry.shares(setting)
        parts = tuple(Statistic.of(part, setting, own) for part in shares)
        return cls(name, parts, tuple(shares.values()), entry.is_harmonic(setting))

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
        return self.shares is None and self.parts[0].entry.has_law(self.parts[0].setting)


def all_options() -> dict[str, Option]:
    return {option.name: option for entry in TESTS.values() for option in entry.options_in(None)}


def require_use(names: Sequence[Any], grid: Sequence[Given]) -> None:
    """Refuse an option that none of the tests would look at in any case of the grid."""
    entries = [TESTS[checks.choice(name, "statistic", TESTS)] for name in names]
    known = all_options()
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
