"""Checks of single arguments, made once in the public function."""

import math
import numbers
import sys
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from wcrte._utils.arrays import Seed
from wcrte._utils.errors import InputError, LimitError, OrderWarning, warn
from wcrte._utils.messages import phrase, shown


def real(value: Any, name: str) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64)
    if not (is_number and abs(value) <= sys.float_info.max):
        raise InputError(f"`{name}` must be one finite number, not {shown(value)}.")
    return float(value)


def positive(value: Any, name: str) -> float:
    number = real(value, name)
    if number <= 0:
        raise InputError(f"`{name}` must be greater than 0, not {shown(value)}.")
    return number


def probability(value: Any, name: str) -> float:
    number = real(value, name)
    if not 0 < number < 1:
        raise InputError(
            f"`{name}` must lie strictly between 0 and 1, not {shown(value)}; "
            "write a percentage as a fraction."
        )
    return number


def whole(value: Any, name: str, minimum: int = 1, limit: int | None = None) -> int:
    number = real(value, name)
    if not number.is_integer() or number < minimum:
        raise InputError(
            f"`{name}` must be a whole number of at least {minimum}, not {shown(value)}."
        )
    if limit is not None and number > limit:
        raise LimitError(f"`{name}` is {int(value):,}, past the limit of {limit:,}.")
    return int(value)


def choice(value: Any, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(shown(option).replace("'", '"') for option in options)
        raise InputError(f"`{name}` must be one of {listed}, not {shown(value)}.")
    return str(value)


def order_of_test(alpha: Any) -> float:
    """The Tsallis order of a test, where it is easily taken for the level."""
    order = positive(alpha, "alpha")
    if any(math.isclose(order, level, rel_tol=1e-6) for level in (0.01, 0.05, 0.1)):
        warn(
            f"`alpha` is the Tsallis order, and {order:g} looks like a level. "
            "The level of a test is `significance`.",
            OrderWarning,
        )
    return order


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"`rng` must be a non-negative whole number or a NumPy Generator, not {shown(rng)}."
        ) from None


def listed(value: Any, name: str) -> list[Any]:
    """The values of a grid argument: those of a list, or the one value given."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    values = list(value)
    if not values:
        raise InputError(
            f"`{name}` is {phrase('an empty list', r='empty')}; give at least one value."
        )
    return values
