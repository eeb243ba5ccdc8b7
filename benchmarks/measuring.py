"""Timing with cold caches, and peak memory."""

import sys
import time
import tracemalloc
from collections.abc import Callable

Work = Callable[[], object]

_SECONDS_EACH = 3.0
_MOST_REPEATS = 15


def clear_caches() -> None:
    """Empty every memoised function of the package."""
    for name, module in list(sys.modules.items()):
        if name.startswith("wcrte."):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def seconds(work: Work) -> float:
    """The fastest of as many cold runs as fit in a few seconds."""
    times: list[float] = []
    while sum(times) < _SECONDS_EACH and len(times) < _MOST_REPEATS:
        clear_caches()
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def peak_megabytes(work: Work) -> float:
    """The most that one cold run holds at once, beyond what was held before it."""
    clear_caches()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def duration(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{value * 1e3:.3g} ms"
