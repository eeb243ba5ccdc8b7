"""The smoothed bootstrap: samples from a curve that has a tail beyond the last failure.

An ordinary resample holds nothing larger than the data, so it cannot show how far the estimate
falls short when the largest lifetimes happen to be missing. That is how most intervals miss.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from wcrte._estimation.integrals import Integral
from wcrte._estimation.steps import Steps
from wcrte._measures.definition import Measure
from wcrte._samples.scheme import hazards_from
from wcrte._simulation.montecarlo import replicates
from wcrte._simulation.runner import Runner
from wcrte._utils.arrays import Floats

_FAR = 1e6  # stands for an infinite pivot, so that pivots can be interpolated


@dataclass(frozen=True)
class _Population:
    """The root of a lifetime as a broken line in the cumulative hazard, rising on at `slope`."""

    hazards: Floats
    roots: Floats
    slope: float

    @classmethod
    def of(cls, steps: Steps, age: float) -> "_Population":
        """Each failure lies at its expected hazard; the last sqrt(r) give the slope of the tail."""
        hazards, roots, r = np.cumsum(1 / steps.at_risk), np.sqrt(steps.times), steps.r
        few = math.ceil(math.sqrt(r))
        last = max(min(r - 1 - few, int(np.searchsorted(roots, roots[-1])) - 1), 0)
        exposure = steps.at_risk[last + 1 :] @ np.diff(roots[last:])
        exposure += steps.exit_counts @ (np.sqrt(steps.exits) - roots[-1])
        slope = float(exposure / (r - 1 - last))
        first = min(few, r - 1)
        start = roots[0] - hazards[0] * (roots[first] - roots[0]) / (hazards[first] - hazards[0])
        kept = slice(last + 1)
        return cls(
            np.append(0, hazards[kept]), np.append(max(start, math.sqrt(age)), roots[kept]), slope
        )

    def times(self, hazards: Floats) -> Floats:
        beyond = self.slope * np.maximum(hazards - self.hazards[-1], 0)
        return np.asarray((np.interp(hazards, self.hazards, self.roots) + beyond) ** 2)

    def integrals(self, measure: Measure, until: float) -> tuple[Floats, Floats]:
        """Hazards, and the true integral up to each of them or to `until`."""
        far = self.hazards[-1] + (40 + 8 * measure.power) / measure.decay
        grid = np.union1d(self.hazards, np.geomspace(self.hazards[1] / 1000, far, 3000))
        widths = measure.spacings(np.minimum(self.times(grid), until))
        return grid[1:], np.cumsum(widths * measure.kernel((grid[1:] + grid[:-1]) / 2))


def smoothed_pivots(integral: Integral, steps: Steps, count: int, seed: int, stream: int) -> Floats:
    """The replicates' errors in the log estimate, each over its own standard error, in order.

    `steps` has one for each failure. Replicates keep its numbers at risk, failure by failure.
    """
    unit = min(float(steps.times[-1]), integral.until) or integral.until
    steps = replace(steps, times=steps.times / unit, exits=steps.exits / unit)
    measure, until = integral.target.measure, integral.until / unit
    population = _Population.of(steps, integral.target.age / unit)
    at_risk = _at_risk_past(steps, until)
    design = Steps(steps.times, at_risk, np.ones(len(at_risk)), steps.is_expected)
    with np.errstate(over="ignore", invalid="ignore"):
        grid, truths = population.integrals(measure, until)
    ends_at_last_failure = until == np.inf and not integral.is_whole

    def pivots(size: int, rng: np.random.Generator) -> Floats:
        hazards = hazards_from(rng.standard_exponential((size, len(at_risk))), at_risk)
        truth = np.interp(hazards[:, -1], grid, truths) if ends_at_last_failure else truths[-1]
        with np.errstate(all="ignore"):
            samples = replace(design, times=population.times(hazards))
            values, errors = samples.value_and_error(measure, until)
            ratios = np.log(values / truth) * values / errors
        # A replicate without spread lies infinitely far below.
        return np.clip(np.where(np.isnan(ratios), -_FAR, ratios), -_FAR, _FAR)

    chunks = replicates(pivots, count, len(at_risk), seed, Runner(), stream)
    return np.sort(np.concatenate(list(chunks)))


def _at_risk_past(steps: Steps, until: float) -> Floats:
    """The numbers at risk at as many failures as a replicate can have before `until`."""
    if until == np.inf:
        return steps.at_risk
    seen = int(np.searchsorted(steps.times, until, side="right"))
    most = seen + math.ceil(6 * math.sqrt(seen)) + 12
    left = steps.at_risk[-1] - 1 - steps.exit_counts[steps.exits < until].sum()
    return np.append(steps.at_risk, left - np.arange(min(left, most)))[:most]
