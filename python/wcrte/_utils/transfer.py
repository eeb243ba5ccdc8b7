"""Proof that a user's object reached another process unchanged.

Pickling can lose parameters in silence: SciPy 1.17 unpickles every `Normal` as the standard one.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError

ADVICE = "Use `workers`, whose threads share it, in place of `executor`."


class PickleChecked(ABC):
    """Travels with its answers at a few points, and refuses all use if they change on the way."""

    @property
    @abstractmethod
    def label(self) -> str:
        """Its name in messages."""

    @abstractmethod
    def probes(self) -> Floats:
        """The points."""

    @abstractmethod
    def answers(self, probes: Floats) -> Floats:
        """Values that depend on all that matters in the user's object."""

    @cached_property
    def _sent(self) -> tuple[str, Floats, Floats]:
        probes = self.probes()
        return self.label, probes, self.answers(probes)

    def __getstate__(self) -> dict[str, Any]:
        return {"_sent": self._sent} | vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        label, probes, answers = self._sent
        try:
            is_same = np.allclose(self.answers(probes), answers, 1e-9, 0, equal_nan=True)
        except Exception:  # it may have lost anything
            is_same = False
        if not is_same:
            # An error raised here would only kill the worker, without a word to the user.
            vars(self).clear()
            vars(self)["_spoilt"] = label

    def _refuse(self, name: str) -> Any:
        if "_spoilt" in vars(self):
            raise InputError(
                f"{vars(self)['_spoilt']} changes when it is pickled, so a worker would compute "
                f"with another distribution. {ADVICE}"
            )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    if not TYPE_CHECKING:
        __getattr__ = _refuse
