"""Timing with cold caches, and peak memory."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple

Work = Callable[[], object]

_SECONDS_EACH = 2.0
_MOST_REPEATS = 100
# A first call may import modules, so work is repeated unless it takes longer than this.
_LONG_SECONDS = 5.0


class Trace(NamedTuple):
    """One run under `tracemalloc`, which slows it: compare its time only with another such."""

    seconds: float
    megabytes: float


def clear_caches() -> None:
    """Empty every memoised function of the package."""
    for name, module in list(sys.modules.items()):
        if name.startswith("wcrte."):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def _once(work: Work) -> float:
    clear_caches()
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def seconds(work: Work) -> float:
    """The fastest of as many cold runs as fit in a few seconds."""
    times = [_once(work)]
    if times[0] < _LONG_SECONDS:
        times.append(_once(work))
    while sum(times) < _SECONDS_EACH and len(times) < _MOST_REPEATS:
        times.append(_once(work))
    return min(times)


def trace(work: Work) -> Trace:
    """The time of one cold run, and the most that it holds at once beyond what was held before."""
    tracemalloc.start()
    try:
        return Trace(_once(work), tracemalloc.get_traced_memory()[1] / 1e6)
    finally:
        tracemalloc.stop()


def duration(value: float) -> str:
    if value >= 1:
        return f"{value:.3g} s" if value < 999.5 else f"{value:,.0f} s"
    return f"{value * 1e3:.3g} ms"
