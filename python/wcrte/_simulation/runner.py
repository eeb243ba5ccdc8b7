"""Long work: in order, with bounded memory, a progress bar, and a clean Ctrl-C."""

import os
import pickle
import re
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextvars import Context, copy_context
from functools import partial
from importlib import import_module
from importlib.util import find_spec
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
_BAR = "{l_bar}{bar}| {remaining} left"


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
        """Pass the items on, with a progress bar if they take long and someone is watching."""
        bar = _progress_bar() if total > 1 and _is_watched() else None
        if bar is None:
            yield from items
            return
        # With miniters=1 tqdm never writes from its own thread, which R's console does not survive.
        with bar(
            total=total, desc=label, delay=_QUIET_SECONDS, leave=False, bar_format=_BAR, miniters=1
        ) as progress:
            for item in items:
                yield item
                progress.update()

    def _on_threads(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        with ThreadPoolExecutor(self.workers) as pool:
            yield from _in_order(
                pool, partial(_in_context, copy_context(), function), tasks, 2 * self.workers
            )


def _is_watched() -> bool:
    """On a terminal, in a notebook or in RStudio, whose consoles are no terminals."""
    is_terminal = bool(getattr(sys.stderr, "isatty", bool)())
    return is_terminal or "ipykernel" in sys.modules or os.environ.get("RSTUDIO") == "1"


def _progress_bar() -> Any:
    """None without tqdm, which the Python of an R user may lack."""
    # Asking for a notebook's widget without ipywidgets would give a warning.
    module = "tqdm.auto" if find_spec("ipywidgets") else "tqdm"
    try:
        return import_module(module).tqdm
    except ImportError:
        return None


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
