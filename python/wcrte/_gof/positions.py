"""Where each failure would be expected on the scale of probability, and where it is."""

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._gof.exposure import InspectedUniforms
from wcrte._gof.uniforms import Uniforms
from wcrte._utils.arrays import Floats


def expected_hazards(sample: Uniforms) -> Floats:
    """-log(1 - E(U_i)) given the numbers at risk: a smooth form of the Kaplan-Meier curve."""
    if isinstance(sample, InspectedUniforms):
        return sample.design.expected_hazards
    return np.cumsum(np.log1p(1 / sample.at_risk), axis=-1)


def observed_hazards(sample: Uniforms) -> Floats:
    """Single inspections show no failure's time, so their complete equivalents stand in."""
    return sample.hazards if isinstance(sample, InspectedUniforms) else sample.failures


def probabilities(sample: Uniforms) -> Floats:
    """Of one sample: the expected values of F at its failures, and F itself."""
    return cdf_at(np.stack([expected_hazards(sample).ravel(), observed_hazards(sample).ravel()]))
