"""A report's notes: one for each cause, which names the families that it concerns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from wcrte._utils.errors import FitError, InputError, WcrteWarning, holding_warnings, warn
from wcrte._utils.messages import joined

_SUBJECT = "\0"  # marks the place of "the weibull family" in a message


@dataclass
class _Cause:
    families: list[str] = field(default_factory=list)
    category: type[WcrteWarning] | None = None


class Notes:
    """Messages that differ only in their family have one cause."""

    def __init__(self, first: Iterable[str]) -> None:
        self._causes: dict[str, _Cause] = {}
        self.add(*first)

    def add(
        self, *texts: str, family: str | None = None, category: type[WcrteWarning] | None = None
    ) -> None:
        for text in texts:
            key = text if family is None else text.replace(f"the {family} family", _SUBJECT)
            cause = self._causes.setdefault(key, _Cause())
            cause.category = cause.category or category
            if family is not None and family not in cause.families:
                cause.families.append(family)

    @contextmanager
    def collecting(self, family: str | None = None) -> Iterator[None]:
        """Warnings become notes, and so does a refusal, which ends the block."""
        with holding_warnings() as held:
            try:
                yield
            except (InputError, FitError) as error:
                self.add(str(error), family=family)
        for text, category in held.items():
            self.add(text, family=family, category=category)

    def told(self) -> tuple[str, ...]:
        """The notes. Those that were warnings are given as such, once each."""
        notes = []
        for text, cause in self._causes.items():
            if names := cause.families:
                kind = "family" if len(names) == 1 else "families"
                text = text.replace(_SUBJECT, f"the {joined(names)} {kind}")
            notes.append(text if cause.category is None else warn(text, cause.category))
        return tuple(notes)
