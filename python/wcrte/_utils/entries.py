"""Statistics, estimators and families declare themselves, each in a file of its own folder."""

import pkgutil
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, TypeAlias, TypeVar

from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown

# Options as the user gave them. Those that are absent have their defaults.
Given: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Option:
    """`kind` is "whole", "number" or "name"."""

    name: str
    default: Any
    kind: str
    help: str

    def value_in(self, given: Given) -> Any:
        return given.get(self.name, self.default)

    def is_set(self, given: Given) -> bool:
        value = self.value_in(given)
        return not (isinstance(value, str | int | float | None) and value == self.default)


class Entry:
    """Entries are listed by rank, and then by name."""

    name: str
    rank: ClassVar[int] = 100
    options: ClassVar[tuple[Option, ...]] = ()


_Entry = TypeVar("_Entry", bound=Entry)
_Class = TypeVar("_Class", bound=type[Entry])


class Registry(Mapping[str, _Entry]):
    """The entries in the modules of one package, which are imported on first use."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._added: dict[str, Any] = {}

    def add(self, entry: _Class) -> _Class:
        """A class decorator."""
        self._added[entry.name] = entry()
        return entry

    @cached_property
    def _entries(self) -> dict[str, _Entry]:
        for module in pkgutil.iter_modules(import_module(self._package).__path__):
            import_module(f"{self._package}.{module.name}")
        return dict(sorted(self._added.items(), key=lambda item: (item[1].rank, item[0])))

    @property
    def options(self) -> dict[str, Option]:
        """Every option that some entry has."""
        return {option.name: option for entry in self.values() for option in entry.options}

    def having(self, option: str) -> list[str]:
        return [name for name in self if any(own.name == option for own in self[name].options)]

    def __getitem__(self, name: str) -> _Entry:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def require_known(given: Given, known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            listed = joined([f"`{option}`" for option in known])
            raise InputError(f"There is no argument {shown(name)}. The options are {listed}.")
