"""Null hypotheses, fixed or fitted, and how samples are simulated under them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from wcrte._distributions.catalogue import is_complete_name
from wcrte._distributions.continuous import Continuous
from wcrte._families.family import FAMILIES, Family
from wcrte._fitting.batches import progressive_batch
from wcrte._fitting.choice import family_named
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import InputError


def as_null(distribution: Any, argument: str) -> Family | Continuous:
    """A family's name is fitted; a distribution is fixed."""
    if isinstance(distribution, str) and not is_complete_name(distribution):
        return family_named(distribution, argument)
    if isinstance(distribution, stats.rv_continuous) and hasattr(stats, distribution.name):
        raise InputError(
            f"`{argument}` is SciPy's whole {distribution.name} family. To test one member, pass "
            f"{distribution.name}(...) with its parameters. To fit a family, pass its name: "
            f"{', '.join(FAMILIES)}."
        )
    return Continuous(distribution, argument)


def as_fixed(null: Any, reason: str) -> Continuous:
    model = as_null(null, "null")
    if not isinstance(model, Continuous):
        raise InputError(
            f"`null` is the whole {model.name} family, but must be one fixed distribution, with "
            f"its parameters. {reason}"
        )
    return model


def tested_design(null: Family | Continuous, design: Design) -> Design:
    if isinstance(null, Continuous):
        return design
    if design.r <= null.n_params:
        raise InputError(
            f"Testing the {null.name} family needs at least {null.n_params + 1} failures, and "
            f"there are {design.r}."
        )
    return design.after_first() if null.starts_at_first_failure else design


def simulation_method(null: Family | Continuous) -> str:
    if isinstance(null, Continuous):
        return "monte_carlo"
    return "pivotal_monte_carlo" if null.pivotal else "parametric_bootstrap"


@dataclass(frozen=True)
class NullDraw:
    """Draws a summary of each sample under the null: uniform, or from `family` and refitted."""

    summary: Callable[[Uniforms], Floats]
    design: Design
    family: Family | None = None
    theta: Floats | None = None

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        if self.family is None:
            return self.summary(Uniforms(self.design.simulate_hazards(count, rng), self.design))
        # A pivotal family's own shape would change nothing but the rounding.
        theta = self.family.standard if self.family.pivotal else self.theta
        return self.refitted(self.drawn(count, rng, theta))

    def drawn(self, count: int, rng: np.random.Generator, theta: Any) -> Floats:
        assert self.family is not None
        design = self.design
        z = None if design.censored else self.family.draw_complete(count, design.r, rng, theta)
        return self.family.quantile(design.simulate_hazards(count, rng), theta) if z is None else z

    def refitted(self, z: Floats) -> Floats:
        assert self.family is not None
        theta = self.family.solve(progressive_batch(z, self.design))
        tested = tested_design(self.family, self.design)
        hazards = self.family.hazard(z[:, -tested.r :], theta[:, :, None])
        return self.summary(Uniforms(hazards, tested))
