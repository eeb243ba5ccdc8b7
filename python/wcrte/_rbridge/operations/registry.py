"""The operations by name."""

from collections.abc import Callable
from typing import Any, TypeVar

OPERATIONS: dict[str, Callable[..., Any]] = {}

_Function = TypeVar("_Function", bound=Callable[..., Any])


def operation(function: _Function) -> _Function:
    OPERATIONS[function.__name__] = function
    return function
