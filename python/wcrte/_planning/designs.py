"""The `design` of a power study: a sample size, a scheme, a plan, or a sample's plan."""

from dataclasses import dataclass
from typing import Any

from wcrte._families.family import Family
from wcrte._gof.case import require_failures
from wcrte._gof.hypothesis import Null
from wcrte._gof.statistic import Setting
from wcrte._planning import grid
from wcrte._samples.design import Design, as_design
from wcrte._samples.plan import Plan, sampler_of
from wcrte._samples.sample import Sample, design_of
from wcrte._samples.samplers.choice import sampler_for
from wcrte._samples.samplers.progressive import ProgressiveSampler
from wcrte._samples.samplers.sampler import MOST_POINTS, Lifetimes, Sampler


@dataclass(frozen=True)
class Progressive:
    design: Design

    @property
    def columns(self) -> dict[str, Any]:
        return grid.design_columns(self.design)

    def sampler(self, model: Lifetimes) -> Sampler:
        return ProgressiveSampler(self.design)

    def setting(self, null: Null, model: Lifetimes) -> Setting:
        require_failures(null, self.design.r)
        family = null if isinstance(null, Family) else None
        skips = family is not None and family.starts_at_first_failure
        return Setting(self.design.after_first() if skips else self.design, family)


@dataclass(frozen=True, eq=False)
class Planned:
    """Any other design. Its number of failures is not known in advance."""

    plan: Plan | Sample

    @property
    def columns(self) -> dict[str, Any]:
        text = self.plan.description
        text = f"as in a sample ({text})" if isinstance(self.plan, Sample) else text
        return {"n": self.plan.n, "r": None, "scheme": None, "plan": text}

    def sampler(self, model: Lifetimes) -> Sampler:
        if isinstance(self.plan, Plan):
            return sampler_of(self.plan, model)
        return sampler_for(self.plan, model)[0]

    def setting(self, null: Null, model: Lifetimes) -> Setting:
        """For checking the options. Each sample then has them settled for its own size."""
        require_failures(null, self.plan.n)
        family = null if isinstance(null, Family) else None
        return Setting(Design(min(self.plan.n, MOST_POINTS)), family, self.sampler(model).kind)


def study_design(design: Any) -> Progressive | Planned:
    if isinstance(design, Sample):
        fixed = design_of(design) if design.resolution is None else None
        return Planned(design) if fixed is None else Progressive(fixed)
    if isinstance(design, Plan):
        return (
            Progressive(as_design(design.design))
            if design == Plan(design.design)
            else Planned(design)
        )
    return Progressive(as_design(design))
