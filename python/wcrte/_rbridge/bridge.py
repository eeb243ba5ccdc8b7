"""One request from R, and one reply. No exception crosses over, so R never shows a traceback."""

import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wcrte._rbridge.encoding import Decoder, Encoder
from wcrte._rbridge.operations import OPERATIONS
from wcrte._rbridge.r_dialect import RDialect, condition
from wcrte._rbridge.r_distribution import CallR, RFunctionError
from wcrte._simulation.runner import Runner
from wcrte._utils.messages import speaking


class Bridge:
    """`call_r(index, points, lower_tail, log)` evaluates one of the current request's R functions.

    It is given once and kept. Were each function handed over by itself, Python's garbage collector
    could release it on a worker thread, which R does not survive.
    """

    def __init__(self, call_r: CallR) -> None:
        self._call_r, self._thread = call_r, threading.get_ident()

    def answer(self, operation: str, arguments: Any, spellings: Any) -> dict[str, Any]:
        """A `value` and its `tables`, or an `error`, with `warnings`; or why it `stopped`."""
        encode = Encoder()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for category in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
                warnings.simplefilter("ignore", category)
            try:
                with _interrupts_in_python(), speaking(RDialect(spellings)):
                    reply = {
                        "value": encode(self._run(operation, arguments)),
                        "tables": encode.tables,
                    }
            except KeyboardInterrupt:
                return {"stopped": "interrupt"}
            except RFunctionError:
                return {"stopped": "function"}
            except Exception as error:
                reply = {"error": condition(error)}
        distinct = {str(item.message): item.message for item in caught}.values()
        return reply | {"warnings": [condition(item) for item in distinct]}

    def _run(self, operation: str, arguments: dict[str, Any]) -> Any:
        decode = Decoder(self._call_on_main_thread)
        decoded = {name: decode(value) for name, value in arguments.items()}
        if decode.calls_r and "workers" in decoded:
            Runner(decoded["workers"])  # still refuses a bad value
            decoded["workers"] = 1  # results do not depend on it
        return OPERATIONS[operation](**decoded)

    def _call_on_main_thread(self, index: int, points: bytearray, lower: bool, log: bool) -> Any:
        if threading.get_ident() != self._thread:
            raise RuntimeError("An R function cannot be called from a worker thread.")
        return self._call_r(index, points, lower, log)


def _signals() -> Any:
    return sys.modules.get("rpytools.signals")


def handler_asks_r() -> bool:
    return getattr(_signals(), "_callback", None) is not None


@contextmanager
def _interrupts_in_python() -> Iterator[None]:
    """Ctrl-C under old versions of reticulate.

    Their Python signal handler calls R to ask whether an interrupt is pending. If R notices it
    during that call, it jumps out over Python's frames and the process can crash. So with those
    versions R suspends its interrupts for a request, and the handler is kept from asking.
    """
    if not handler_asks_r():
        yield
        return
    ask_r = _signals()._callback
    try:
        _signals()._callback = lambda reset: True
        yield
    finally:
        _signals()._callback = ask_r
