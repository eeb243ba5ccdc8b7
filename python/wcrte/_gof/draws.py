"""Replicates: samples that are drawn under a plan, refitted, and summarised."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcrte._families.batch import Batch
from wcrte._gof.exposure import uniforms_of
from wcrte._gof.hypothesis import Fixed, Hazards, Hypothesis
from wcrte._gof.uniforms import DrawnUniforms, Uniforms
from wcrte._samples.samplers.progressive import ProgressiveSampler
from wcrte._samples.samplers.sampler import Failures, Lifetimes, Sampler
from wcrte._utils.arrays import Floats


@dataclass(frozen=True)
class Replicates:
    """A row of `summary` for each sample. They come from the `truth`, or else the hypothesis."""

    summary: Callable[[Uniforms], Floats]
    sampler: Sampler
    hypothesis: Hypothesis
    failures: Failures
    truth: Lifetimes | None = None

    def __call__(self, count: int, rng: np.random.Generator) -> Floats:
        sampler, is_plain = self.sampler, self.truth is None and isinstance(self.hypothesis, Fixed)
        if is_plain and type(sampler) is ProgressiveSampler and not sampler.design.censored:
            return self.summary(DrawnUniforms(sampler.design, count, rng))
        batches = sampler.draw(self.truth or self.hypothesis, count, rng, self.failures)
        return np.concatenate([self.summarise(batch) for batch in batches])

    def summarise(self, batch: Batch) -> Floats:
        return np.concatenate([self.summary(group) for group in self.uniforms(batch)])

    def uniforms(self, batch: Batch, hazards: Hazards | None = None) -> Iterator[Uniforms]:
        family = self.hypothesis.family
        skips_first = family is not None and family.starts_at_first_failure
        return uniforms_of(
            batch, hazards or self.hypothesis.refit(batch), self.sampler, skips_first
        )


def keeps_failures(r: Any, n: int, hypothesis: Hypothesis) -> Any:
    """Whether the replicates of a sample with r failures among n units all have r failures too.

    Unless censoring is light, the estimates all but fix that number, so a test is nearly exact
    given it. Otherwise it bears on the fit's quality too, and must be left to vary.
    """
    free = hypothesis.family.n_params if hypothesis.family else 0
    return 2 * free * (n - r) >= n
