"""The Monte Carlo engine.

Replicates come in chunks whose size and random stream depend on the request alone, so one
seed gives one result whoever computes them.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed

Draw: TypeAlias = Callable[[int, np.random.Generator], Floats]

KEPT_REPLICATES = 2**20  # later ones are counted, but not stored
_MOST_REPLICATES = 10**10
# Small chunks stay in the cache; large ones let threads run longer between turns at the GIL.
_SMALL_CHUNK, _LARGE_CHUNK, _LONG_RUN = 2**16, 2**18, 2**23


def check_resamples(n_resamples: Any, minimum: int = 1) -> int:
    return checks.whole(n_resamples, "n_resamples", minimum, _MOST_REPLICATES)


def draw_seed(rng: Seed) -> int:
    return int(checks.generator(rng).integers(2**63))


def reusable_seed(rng: Seed) -> Seed:
    """A seed for several calls, each of which then gives what it would give for `rng` alone."""
    seed = draw_seed(rng)
    has_state = isinstance(
        rng, np.random.Generator | np.random.BitGenerator | np.random.RandomState
    )
    return seed if rng is None or has_state else rng


def chunk_size(count: int, width: int) -> int:
    return max(1, (_SMALL_CHUNK if count * width < _LONG_RUN else _LARGE_CHUNK) // width)


def replicates(
    draw: Draw,
    count: int,
    width: int,
    seed: int,
    runner: Runner,
    stream: int = 0,
    size: int | None = None,
) -> Iterator[Floats]:
    """Chunks of `draw(size, rng)`, `count` rows in all, for samples of `width` values.

    Calls with the same seed, stream, count and width share their random numbers.
    """
    size = size or chunk_size(count, width)
    starts = range(0, count, size)
    tasks = ((start // size, min(size, count - start)) for start in starts)
    return runner.map(partial(_chunk, draw, seed, stream), tasks, len(starts), "Simulating")


def _chunk(draw: Draw, seed: int, stream: int, task: tuple[int, int]) -> Floats:
    index, size = task
    sequence = np.random.SeedSequence(seed, spawn_key=(stream, index))
    return draw(size, np.random.Generator(np.random.SFC64(sequence)))


def take_kept(chunks: Iterator[Floats]) -> Floats:
    """The first chunks, up to about KEPT_REPLICATES rows; the iterator goes on after them."""
    kept, rows = [], 0
    for chunk in chunks:
        kept.append(chunk)
        rows += len(chunk)
        if rows >= KEPT_REPLICATES:
            break
    return np.concatenate(kept)
