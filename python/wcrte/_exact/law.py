"""What a test needs of a null distribution that is computed rather than simulated."""

from typing import Protocol

from wcrte._utils.arrays import Floats


class Law(Protocol):
    """All methods take and return one-dimensional arrays."""

    @property
    def method(self) -> str: ...

    def cdf(self, x: Floats) -> Floats: ...

    def sf(self, x: Floats) -> Floats:
        return 1 - self.cdf(x)

    def ppf(self, q: Floats) -> Floats: ...

    def error_at(self, x: Floats) -> Floats:
        """A bound on the absolute error of `cdf` and `sf`."""
        ...
