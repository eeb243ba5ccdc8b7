"""The inverse Gaussian family: the time at which a Brownian motion with drift first hits a level.

`theta` is (log shape, arcsinh drift), where the drift is shape / mean.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families.batch import Batch, total
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._families.members.lognormal import Lognormal
from wcrte._utils.arrays import Floats

# Past a root of the time so large, only the limit without drift has survivors: a share c / root.
_LARGEST_LOG = 600.0


@FAMILIES.add
class InverseGaussian(Family):
    name = "invgauss"
    rank = 9
    by_default = False
    aliases = ("inverse gaussian", "inverse normal", "wald")
    shifts, limit = True, 1
    without_maximum = "It keeps rising as the mean grows: too many units outlive the failures."
    scipy_twins = (
        ScipyTwin(
            stats.invgauss, {"loc": 0}, lambda mean, shape: {"mu": mean / shape, "scale": shape}
        ),
    )

    def distribution(self, mean: float = 1, shape: float = 1) -> Any:
        return stats.invgauss(mean / shape, scale=shape)

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        shape = np.exp(theta[0] + np.log(unit))
        return {"mean": shape / np.sinh(theta[1]), "shape": shape}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            log_root, drift = (z - theta[0]) / 2, np.sinh(theta[1])
            root = np.exp(np.minimum(log_root, _LARGEST_LOG))
            a, b = drift * root - 1 / root, drift * root + 1 / root
            hazard = np.asarray(
                -np.log1p(-special.ndtr(a) - np.exp(2 * drift + special.log_ndtr(-b)))
            )
            if np.any(late := (a > -5) & ~(hazard < 3)):
                gap = _mills_gap(a[late], 2 / np.broadcast_to(root, a.shape)[late])
                hazard[late] = a[late] ** 2 / 2 - np.log(gap / 2)
        return np.where(np.isinf(z), np.maximum(z, 0), hazard + (log_root - _LARGEST_LOG).clip(0))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        t = z - theta[0]
        root = np.exp(np.minimum(t / 2, _LARGEST_LOG))
        return np.asarray(-((np.sinh(theta[1]) * root - 1 / root) ** 2 + t + np.log(2 * np.pi)) / 2)

    def start(self, batch: Batch) -> Floats:
        """From the lognormal fit, and from the failures alone, which no early one rules out."""
        mu, log_slope = Lognormal().solve(batch)
        drift = np.exp(2 * log_slope)
        near = np.stack([np.minimum(mu, batch.centre) + 2 * log_slope, np.arcsinh(drift)])
        return np.stack([near, _fit_to_times(*batch.failure_points)], axis=1)

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        if batch.has_right or batch.has_intervals:
            return super().maximize(batch, start)
        return _fit_to_times(batch.exact, batch.exact_counts)

    def to_working(self, theta: Floats, centre: Floats) -> Floats:
        """The normal score of the first term of F at the centre, and the drift's part in it."""
        root = np.exp((centre - theta[0]) / 2)
        part = np.sinh(theta[1]) * root
        return np.stack([part - 1 / root, np.arcsinh(part)])

    def from_working(self, point: Floats, centre: Floats) -> Floats:
        part = np.sinh(point[1])
        inverse_root = part - point[0]
        return np.stack([centre + 2 * np.log(inverse_root), np.arcsinh(part * inverse_root)])


def _fit_to_times(z: Floats, counts: Floats | None) -> Floats:
    """The closed form for complete samples."""
    last, r = z.max(axis=1), total(np.ones(z.shape[1]), counts)
    log_mean = last + np.log1p(total(np.expm1(z - last[:, None]), counts) / r)
    drift = r / total(4 * np.sinh((z - log_mean[:, None]) / 2) ** 2, counts)
    return np.stack([log_mean + np.log(drift), np.arcsinh(drift)])


def _mills_gap(a: Floats, width: Floats) -> Floats:
    """erfcx(a / sqrt 2) - erfcx((a + width) / sqrt 2), without the loss of a plain difference."""
    middle, constant = a + width / 2, np.sqrt(2 / np.pi)
    plain = special.erfcx(a / np.sqrt(2)) - special.erfcx((a + width) / np.sqrt(2))
    narrow = width * (constant - middle * special.erfcx(middle / np.sqrt(2)))
    far = width * constant / (a * (a + width) + 3)
    return np.asarray(np.where(a > 1e3, far, np.where(width < 1e-4, narrow, plain)))
