"""Array types and block sizes shared by every floor."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Integers: TypeAlias = NDArray[np.signedinteger[Any]]
Booleans: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

CACHED_CELLS = 2**15  # a few temporaries of this many doubles stay in the processor's cache

# Freeing one large block makes glibc keep smaller ones for reuse. Otherwise it returns every
# temporary to the system, and simulations spend most of their time on page faults.
np.empty(2**21)


def blocks(count: int, width: int = 1, cells: int = CACHED_CELLS) -> Iterator[slice]:
    """Split `count` rows of `width` values into slices of about `cells` values."""
    step = max(1, cells // width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def tail_sums(values: Floats) -> Floats:
    """The sum of each entry and those after it, along the last axis."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def groups_of(values: Integers) -> list[Integers]:
    """The places of each distinct value."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order])) + 1)


def unwrapped(values: Any) -> float | Floats:
    """A Python scalar in place of a zero-dimensional array."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array
