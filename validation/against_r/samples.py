"""Seeded samples, awkward ones included."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

import wcrte
from validation.against_r.session import Floats

SCHEMES = ("5,0*8,5", "0,0,3,0,3,0,0,5", "1*6", "7,0,0", "0,0,197", "0*5", "20,0*28,10")


def unit_samples(n: int, repeats: int) -> Iterator[Floats]:
    """Unsorted samples inside (0, 1): uniform, skewed, bunched, tied, and with extreme values."""
    rng = np.random.default_rng(n)
    for _ in range(repeats):
        yield rng.random(n)
        yield rng.beta(1, 2, n)
        yield rng.beta(4, 4, n)
        yield (rng.integers(10, size=n) + 0.5) / 10
        ends = [10 ** -rng.uniform(5, 40), 1 - 10 ** -rng.uniform(5, 15)]
        yield np.append(rng.random(n - 2), ends)


def lifetimes(n: int, repeats: int) -> Iterator[Floats]:
    """Unsorted samples: light and heavy tails, ties and zeros, and very small and large units."""
    rng = np.random.default_rng(n)
    for _ in range(repeats):
        yield rng.exponential(size=n)
        yield rng.lognormal(0, 3, n)
        yield np.append(rng.integers(4, size=n - 1), 4.0)
        yield rng.weibull(2, n) * 1e-60
        yield rng.weibull(2, n) * 1e60


@contextmanager
def ties_expected() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcrte.TiesWarning)
        yield
