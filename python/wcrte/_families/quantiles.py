"""Quantiles of families whose cumulative hazard has no quick inverse."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._utils.arrays import Floats

if TYPE_CHECKING:
    from wcrte._families.family import Family

_FIRST, _LAST, _STEP = -20.0, 3.25, 1 / 48  # the table's grid, in the log of the hazard
_TOLERANCE = 1e-9


def inverted(family: "Family", w: Floats, theta: Any) -> Floats:
    """Newton's method on the log of the hazard, kept inside a bracket that it widens at need."""
    hazards, *members = np.broadcast_arrays(w, *theta)
    found = np.where(hazards == 0, -np.inf, np.where(hazards == np.inf, np.inf, np.nan)).ravel()
    places = np.flatnonzero((hazards > 0) & (hazards < np.inf) & np.isfinite(sum(members)))
    goal, point = hazards.ravel()[places], np.array([part.ravel()[places] for part in members])
    z = point[0] if family.shifts else np.zeros(len(places))
    low, high = np.full((2, len(places)), [[-np.inf], [np.inf]])
    with np.errstate(all="ignore"):
        for attempt in range(300):
            if not len(places):
                break
            hazard = family.hazard(z, point)
            miss = np.log(hazard / goal)
            low, high = np.where(miss < 0, z, low), np.where(miss < 0, high, z)
            reach = 2.0 ** min(attempt, 1000)
            step = miss * hazard * np.exp(-hazard - family.log_density(z, point))
            newton = z - np.clip(step, -reach, reach)
            close = np.abs(miss) < 1e-8
            useful = (newton > low) & (newton < high) & (attempt < 8 or attempt % 2 == 0)
            halved = np.clip((low + high) / 2, z - reach, z + reach)
            z = np.where(useful | (close & np.isfinite(newton)), newton, halved)
            done = close | (high - low <= 4e-16 * np.abs(z))
            found[places[done]] = z[done]
            places, goal, z, low, high = (part[~done] for part in (places, goal, z, low, high))
            point = point[:, ~done]
    return found.reshape(hazards.shape)


def completed(z: Floats, family: "Family", w: Floats, theta: Any) -> Floats:
    """The quantiles z, with those that a formula left as NaN found by iteration."""
    z = np.asarray(z)
    if np.any(missing := np.isnan(z)):
        w, *members = (np.broadcast_to(part, z.shape)[missing] for part in (w, *theta))
        z[missing] = inverted(family, w, members)
    return z


class QuantileTable:
    """Hermite cubics in the log of the hazard.

    Each is checked at its middle, where it is worst. The family's own function serves for those
    that fail, and beyond the ends.
    """

    def __init__(self, family: "Family", theta: Any) -> None:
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
