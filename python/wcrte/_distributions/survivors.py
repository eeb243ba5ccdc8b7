"""The lifetimes of the units that have survived to an age."""

import math

import numpy as np

from wcrte._distributions.continuous import Continuous, log_cdf_at
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, InputError

_DEEPEST = 1e6  # the hazard since the age is a difference, which keeps ten digits up to here


class Survivors(Continuous):
    """X given X > age. Time still counts from 0."""

    def __init__(self, whole: Continuous, age: float) -> None:
        if age >= whole.upper:
            raise InputError(
                f"`age` is {age:g}, but no unit of {whole.label} survives beyond {whole.upper:g}."
            )
        self.whole, self.start = whole, float(whole.hazard(np.array([age]))[0])
        if not self.start < _DEEPEST:
            raise AccuracyError(
                f"`age` is {age:g}, too far out in the tail of {whole.label} for floating point."
            )
        self.family, self.shapes, self.loc, self.scale = None, (), 0.0, 1.0
        self.lower, self.upper = age, whole.upper
        self.label = f"{whole.label} beyond age {age:g}"

    def log_pdf(self, x: Floats) -> Floats:
        return np.where(x < self.lower, -math.inf, self.whole.log_pdf(x) + self.start)

    def log_cdf(self, x: Floats) -> Floats:
        return log_cdf_at(self.hazard(x))

    def hazard(self, x: Floats) -> Floats:
        return np.asarray(np.maximum(self.whole.hazard(x) - self.start, 0))

    def quantile(self, hazard: Floats) -> Floats:
        return np.asarray(np.maximum(self.whole.quantile(hazard + self.start), self.lower))
