"""An example of a new family. Its axis is z = log(time / unit), and theta[0] its log scale."""

from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families.batch import Batch
from wcrte._families.family import FAMILIES, Family, Theta


@FAMILIES.add
class HalfNormal(Family):
    name = "halfnormal"

    def distribution(self, scale: float = 1) -> Any:
        return stats.halfnorm(scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"scale": unit * np.exp(theta[0])}

    def hazard(self, z: np.ndarray, theta: Theta) -> np.ndarray:
        return -np.log(2) - special.log_ndtr(-np.exp(z - theta[0]))

    def log_density(self, z: np.ndarray, theta: Theta) -> np.ndarray:
        return np.log(2 / np.pi) / 2 + z - theta[0] - np.exp(2 * (z - theta[0])) / 2

    def start(self, batch: Batch) -> np.ndarray:
        return batch.centre[None, :]
