"""Stephens's (1974) alternatives to uniformity, for any j > 0, as SciPy distributions."""

from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._utils.arrays import Floats
from wcrte._utils.results import stored_as


class _Stephens(stats.rv_continuous):  # type: ignore[misc]
    def __reduce__(self) -> tuple[Any, ...]:
        return stored_as("stephens", {"letter": self.name[-1]})


class _Symmetric(_Stephens):
    """A distribution symmetric about 1/2, given by its lower half on doubled axes."""

    def _half_cdf(self, z: Floats, j: Floats) -> Any:
        raise NotImplementedError

    def _cdf(self, x: Floats, j: Floats) -> Floats:
        near_end = self._half_cdf(2 * np.minimum(x, 1 - x), j) / 2
        return np.asarray(np.where(x <= 0.5, near_end, 1 - near_end))

    def _sf(self, x: Floats, j: Floats) -> Floats:
        return self._cdf(1 - x, j)

    def _ppf(self, q: Floats, j: Floats) -> Floats:
        return self._cdf(q, 1 / j)

    def _isf(self, q: Floats, j: Floats) -> Floats:
        return 1 - self._ppf(q, j)


class _Peaked(_Symmetric):
    """Family B: for j > 1, values gather at 1/2."""

    def _half_cdf(self, z: Floats, j: Floats) -> Any:
        return z**j

    def _pdf(self, x: Floats, j: Floats) -> Any:
        return j * np.exp(special.xlogy(j - 1, 2 * np.minimum(x, 1 - x)))


class _Hollow(_Symmetric):
    """Family C: for j > 1, values gather at 0 and 1."""

    def _half_cdf(self, z: Floats, j: Floats) -> Any:
        return -np.expm1(special.xlog1py(j, -z))

    def _pdf(self, x: Floats, j: Floats) -> Any:
        return j * np.exp(special.xlogy(j - 1, np.abs(2 * x - 1)))


class _Skewed(_Stephens):
    """Family A: for j > 1, values gather at 0."""

    def _logsf(self, x: Floats, j: Floats) -> Any:
        return special.xlog1py(j, -x)

    def _sf(self, x: Floats, j: Floats) -> Any:
        return np.exp(self._logsf(x, j))

    def _cdf(self, x: Floats, j: Floats) -> Any:
        return -np.expm1(self._logsf(x, j))

    def _ppf(self, q: Floats, j: Floats) -> Any:
        return self._cdf(q, 1 / j)

    def _isf(self, q: Floats, j: Floats) -> Any:
        return 1 - q ** (1 / j)

    def _pdf(self, x: Floats, j: Floats) -> Any:
        return j * np.exp(special.xlog1py(j - 1, -x))


def stephens(letter: str, j: float, mirror: bool) -> Any:
    """The distribution of X, or of 1 - X if `mirror`; that changes family A alone."""
    if letter == "A" and mirror:
        return stats.powerlaw(j)
    return stephens_family(letter)(j)


def stephens_family(letter: str) -> Any:
    family: Any = {"A": _Skewed, "B": _Peaked, "C": _Hollow}[letter]
    return family(a=0.0, b=1.0, name=f"stephens_{letter}", shapes="j")
