"""Long work: in order, with bounded memory, a progress bar on a terminal, and a clean Ctrl-C."""

import os
import pickle
import re
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextvars import Context, copy_context
from functools import partial
from typing import Any, TypeVar

from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown
from wcrte._utils.transfer import ADVICE

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_MOST_WORKERS = 1024
_QUEUED_ON_EXECUTOR = 256
_PICKLING = re.compile("pickle|local object")
_QUIET_SECONDS = 1.0
_BAR_WIDTH, _LINE_WIDTH = 30, 72


class Runner:
    """Runs tasks here, on `workers` threads (-1 for every core), or on the caller's executor."""

    def __init__(self, workers: Any = 1, executor: Executor | None = None) -> None:
        if isinstance(workers, Executor):
            raise InputError("`workers` is a number of threads; pass an Executor as `executor`.")
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"`executor` must be a concurrent.futures.Executor, not {shown(executor)}. "
                "For a Dask client, pass client.get_executor()."
            )
        count = (os.cpu_count() or 1) if workers == -1 else workers
        self.workers, self.executor = checks.whole(count, "workers", 1, _MOST_WORKERS), executor
        if executor is not None and workers != 1:
            raise InputError("Give `workers` or `executor`, not both.")

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task], total: int, label: str
    ) -> Iterator[_Result]:
        if self.executor is not None:
            results = _in_order(self.executor, function, tasks, _QUEUED_ON_EXECUTOR)
        elif self.workers > 1 and total > 1:
            results = self._on_threads(function, tasks)
        else:
            results = map(function, tasks)
        return self.track(results, total, label)

    def track(self, items: Iterable[_Task], total: int, label: str) -> Iterator[_Task]:
        """Pass the items on, with a progress bar if they take long and stderr is a terminal."""
        stream, started = sys.stderr, time.monotonic()
        on_terminal = total > 1 and bool(getattr(stream, "isatty", bool)())
        due, line = started + _QUIET_SECONDS, ""
        try:
            for done, item in enumerate(items, start=1):
                yield item
                if on_terminal and (now := time.monotonic()) >= due:
                    bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH)
                    left = (now - started) * (total - done) / done
                    line = f"{label} [{bar}] {done / total:4.0%}, {left:.0f} s left"
                    print(f"\r{line:<{_LINE_WIDTH}}", end="", file=stream, flush=True)
                    due = now + 0.2
        finally:
            if line:
                print("\r" + " " * _LINE_WIDTH + "\r", end="", file=stream, flush=True)

    def _on_threads(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        with ThreadPoolExecutor(self.workers) as pool:
            yield from _in_order(
                pool, partial(_in_context, copy_context(), function), tasks, 2 * self.workers
            )


def _in_context(context: Context, function: Callable[[_Task], _Result], task: _Task) -> _Result:
    """A worker thread holds warnings and spells messages as its caller does."""
    return context.copy().run(function, task)


def _in_order(
    executor: Executor, function: Callable[[_Task], _Result], tasks: Iterable[_Task], ahead: int
) -> Iterator[_Result]:
    """Unlike Executor.map, submit only a few tasks ahead of the reader."""
    pending: deque[Future[_Result]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(function, task))
            if len(pending) >= ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if not (isinstance(error, pickle.PicklingError) or _PICKLING.search(str(error))):
            raise
        raise InputError(f"The work cannot be sent to a worker: {error}. {ADVICE}") from error
    finally:
        for future in pending:
            future.cancel()
