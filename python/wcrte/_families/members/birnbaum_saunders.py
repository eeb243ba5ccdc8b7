"""The Birnbaum-Saunders family of fatigue lives. `theta` is (log scale, log shape)."""

from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._families.members.lognormal import Lognormal
from wcrte._utils.arrays import Floats


@FAMILIES.add
class BirnbaumSaunders(Family):
    name = "birnbaum_saunders"
    rank = 10
    by_default = False
    aliases = ("fatiguelife", "bisa")
    shifts = has_fast_quantile = True
    n_shapes = 2  # at a large shape the scale may be tiny or huge, so a slice has two parts
    without_maximum = "It keeps rising as the shape grows, and the scale goes to 0 or infinity."
    scipy_twins = (
        ScipyTwin(stats.fatiguelife, {"loc": 0}, lambda shape, scale: {"c": shape, "scale": scale}),
    )

    def distribution(self, shape: float, scale: float = 1) -> Any:
        return stats.fatiguelife(shape, scale=scale)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"shape": np.exp(theta[1]), "scale": np.exp(theta[0] + np.log(unit))}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(-special.log_ndtr(-_normal(z, theta)))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        slope = np.log(np.cosh((z - theta[0]) / 2)) - theta[1]
        return np.asarray(slope - (_normal(z, theta) ** 2 + np.log(2 * np.pi)) / 2)

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        return np.asarray(theta[0] - 2 * np.arcsinh(np.exp(theta[1]) * special.ndtri_exp(-w) / 2))

    def start(self, batch: Batch) -> Floats:
        """From the lognormal fit, and from the failures alone, which no early one rules out.

        The second is the modified moment estimate, from their arithmetic and harmonic means.
        """
        (mu, log_slope), (z, counts) = Lognormal().solve(batch), batch.failure_points
        high, low = (s * np.log(total(np.exp(s * z), counts) / batch.failures) for s in (1, -1))
        moments = [(high + low) / 2, np.log(2 * np.expm1((high - low) / 2)) / 2]
        return np.stack([[mu, -log_slope], moments], axis=1)


def _normal(z: Floats, theta: Theta) -> Floats:
    return np.asarray(2 * np.exp(-theta[1]) * np.sinh((z - theta[0]) / 2))
