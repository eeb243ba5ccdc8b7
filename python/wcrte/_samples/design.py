"""A design: a sample size or a scheme, behind one interface."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from wcrte._samples.scheme import MAX_FAILURES, Scheme, hazards_from
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError


@dataclass(frozen=True)
class Design:
    """Without a scheme nothing is removed, and the plotting positions are i/n."""

    r: int
    scheme: Scheme | None = None

    @property
    def n(self) -> int:
        return self.r if self.scheme is None else self.scheme.n

    @property
    def censored(self) -> bool:
        return self.n > self.r

    @property
    def public(self) -> int | Scheme:
        """The form in which users give a design."""
        return self.r if self.scheme is None else self.scheme

    @cached_property
    def at_risk(self) -> Floats:
        if self.scheme is None:
            return np.arange(self.r, 0, -1.0)
        return self.scheme.at_risk.astype(float)

    @cached_property
    def removals(self) -> Floats:
        return -np.diff(self.at_risk, append=0) - 1

    def position_hazards(self, failures: slice) -> Floats:
        """-log(1 - position) at some of the first r - 1 failures."""
        if self.scheme is None:
            return -np.log1p(np.arange(failures.start + 1.0, failures.stop + 1) / -self.r)
        return self.expected_hazards[failures]

    @cached_property
    def expected_hazards(self) -> Floats:
        """-log(1 - E(U_i))."""
        return np.cumsum(np.log1p(1 / self.at_risk))

    def simulate_hazards(self, count: int, rng: np.random.Generator) -> Floats:
        if count < 8 * self.r:
            return hazards_from(rng.standard_exponential((count, self.r)), self.at_risk)
        # Stored failure by failure, short samples give NumPy long inner loops in all that follows.
        hazards = rng.random((self.r, count))
        np.log(hazards, out=hazards)
        hazards *= -1 / self.at_risk[:, None]
        for earlier, later in pairwise(hazards):
            later += earlier
        return hazards.T

    def after_first(self) -> "Design":
        """The design of the later failures, given the first."""
        return Design(self.r - 1, None if self.scheme is None else Scheme(self.removals[1:]))

    def __str__(self) -> str:
        if self.scheme is None:
            return f"complete, n = {self.n}"
        removals = str(self.scheme)
        removals = removals if len(removals) <= 60 else removals[:57] + "..."
        return f"n = {self.n}, r = {self.r} failures, removals ({removals})"


def as_design(design: Any) -> Design:
    if isinstance(design, Scheme | str):
        scheme = Scheme(design)
        if scheme.r < 2:
            raise InputError(
                f"`design` is the scheme ({scheme}), with one failure; at least 2 are needed. "
                "Give a sample size as a number."
            )
        return Design(scheme.r, scheme)
    if isinstance(design, list | tuple | np.ndarray):
        raise InputError("`design` must be a sample size or a scheme; wrap removals in `Scheme`.")
    return Design(checks.whole(design, "design", minimum=2, limit=MAX_FAILURES))
