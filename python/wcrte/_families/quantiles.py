"""Quantiles of families whose cumulative hazard has no quick inverse."""

from typing import Any, Protocol

import numpy as np

from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.roots import find_roots

_FIRST, _LAST, _STEP = -20.0, 3.25, 1 / 48  # the table's grid, in the log of the hazard
_TOLERANCE = 1e-9
# Past this hazard its sum with the log density, which gives the slope, has lost its digits.
_STEEPEST = 1e13


class _Functions(Protocol):
    """The part of a `Family` that its quantiles follow from."""

    shifts: bool

    def hazard(self, z: Floats, theta: Any) -> Floats: ...
    def log_density(self, z: Floats, theta: Any) -> Floats: ...
    def quantile(self, w: Floats, theta: Any) -> Floats: ...


def invert_hazard(family: _Functions, w: Floats, theta: Any) -> Floats:
    """By Newton's method on the log of the hazard."""
    hazards, *members = np.broadcast_arrays(w, *theta)
    found = np.where(hazards == 0, -np.inf, np.where(hazards == np.inf, np.inf, np.nan)).ravel()
    places = np.flatnonzero((hazards > 0) & (hazards < np.inf) & np.isfinite(sum(members)))
    goal, point = hazards.ravel()[places], np.array([part.ravel()[places] for part in members])

    def misses(z: Floats, numbers: Integers) -> tuple[Floats, Floats]:
        member = point[:, numbers]
        hazard = family.hazard(z, member)
        slopes = np.exp(hazard + family.log_density(z, member)) / hazard
        slopes[hazard > _STEEPEST] = np.nan
        return np.log(hazard / goal[numbers]), slopes

    start = point[0] if family.shifts else np.zeros(len(places))
    found[places] = find_roots(misses, start, near=1e-8)
    return found.reshape(hazards.shape)


def completed(z: Floats, family: _Functions, w: Floats, theta: Any) -> Floats:
    """The quantiles z, with those that a formula left as NaN found by iteration."""
    z = np.asarray(z)
    if np.any(missing := np.isnan(z)):
        w, *members = (np.broadcast_to(part, z.shape)[missing] for part in (w, *theta))
        z[missing] = invert_hazard(family, w, members)
    return z


class QuantileTable:
    """Hermite cubics in the log of the hazard.

    Each is checked at its middle, where it is worst. The family's own function serves for those
    that fail, and beyond the ends.
    """

    def __init__(self, family: _Functions, theta: Any) -> None:
        self._family, self._theta = family, theta
        w = np.exp(_FIRST + _STEP / 2 * np.arange(2 * round((_LAST - _FIRST) / _STEP) + 1))
        with np.errstate(all="ignore"):
            z = family.quantile(w, theta)
            slopes = _STEP * w * np.exp(-w - family.log_density(z, theta))
            rise, left, right = np.diff(z[::2]), slopes[:-1:2], slopes[2::2]
            cubics = np.stack(
                [left + right - 2 * rise, 3 * rise - 2 * left - right, left, z[:-1:2]]
            )
            errors = np.abs(np.polyval(cubics, 0.5) - z[1::2])
            cubics[:, ~(errors < _TOLERANCE * np.abs(rise) / _STEP)] = np.nan
        self._cubics = np.pad(cubics, [(0, 0), (1, 1)], constant_values=np.nan)

    def __call__(self, w: Floats) -> Floats:
        if w.ndim == 2 and w.flags.f_contiguous and not w.flags.c_contiguous:
            return self(w.T).T
        with np.errstate(all="ignore"):
            place = np.log(w) / _STEP + (1 - _FIRST / _STEP)
            cell = place.astype(np.intp)
            place -= cell
            z: Floats = self._cubics[0].take(cell, mode="clip")
            for coefficients in self._cubics[1:]:
                z *= place
                z += coefficients.take(cell, mode="clip")
        if np.any(untabled := np.isnan(z)):
            z[untabled] = self._family.quantile(w[untabled], self._theta)
        return z
