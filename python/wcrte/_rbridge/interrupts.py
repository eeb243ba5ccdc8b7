"""Ctrl-C under old versions of reticulate.

Their Python signal handler calls R to ask whether an interrupt is pending. If R notices it during
that call, it jumps out over Python's frames and the process can crash. So with those versions R
suspends its interrupts for a request, and the handler is kept from asking.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def _signals() -> Any:
    return sys.modules.get("rpytools.signals")


def handler_asks_r() -> bool:
    return getattr(_signals(), "_callback", None) is not None


@contextmanager
def handled_in_python() -> Iterator[None]:
    if not handler_asks_r():
        yield
        return
    ask_r = _signals()._callback
    try:
        _signals()._callback = lambda reset: True
        yield
    finally:
        _signals()._callback = ask_r
