"""The window of spacings, which some estimators and the entropy statistic share."""

from wcrte._utils import checks
from wcrte._utils.entries import Given, Option
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown

WINDOW = Option("window", None, "whole", "the window of spacings; below half the sample size")


def largest_window(r: int) -> int:
    return (r - 1) // 2


def fewest_for_window(given: Given) -> int:
    window = WINDOW.value_in(given)
    return 3 if window is None else 2 * checks.whole(window, "window") + 1


def resolve_window(given: Given, r: int, default: float) -> int:
    window = WINDOW.value_in(given)
    if largest_window(r) < 1:
        raise InputError(f"A window needs at least 3 failures, and there are {r}.")
    if window is None:
        return min(max(1, round(default)), largest_window(r))
    size = checks.real(window, "window")
    if not size.is_integer() or not 1 <= size <= largest_window(r):
        raise InputError(
            f"`window` must be a whole number from 1 to {largest_window(r)}, below half of the "
            f"{r} failures, not {shown(window)}."
        )
    return int(size)
