"""Reasons to distrust a standard error and an interval."""

import numpy as np

from wcrte._estimation.integrals import Integral
from wcrte._utils.arrays import Floats
from wcrte._utils.messages import spelled

_ENOUGH_FAILURES = 5


def infinite_variance(integral: Integral) -> str | None:
    """The message, not yet spelled, where the kernel is too steep at an open end."""
    measure = integral.target.measure
    if measure.is_past and measure.alpha < 0.5:
        return (
            "Below `alpha` = 0.5 the limiting variance of a past measure is infinite if early "
            "failures are very rare, so the standard error and the interval are then too small."
        )
    if integral.is_whole and measure.decay <= 0.5:
        return (
            "At `alpha` <= 0.5 the estimators' limiting variance is infinite unless lifetimes are "
            "bounded, so the standard error and the interval are then too small."
        )
    return None


def _tail_share(integral: Integral) -> Floats:
    """What the estimate would lose if its longest lifetimes were cut back to the next."""
    value = np.atleast_1d(integral.plug_in[0])
    return integral.beyond(_few(integral)) / np.where(value > 0, value, 1)


def _few(integral: Integral) -> int:
    return int(np.clip(integral.units // 10, 1, 3))


def doubts(integrals: list[Integral]) -> tuple[str, ...]:
    """Notes on one sample, or on a batch."""
    failures = np.concatenate([np.atleast_1d(part.failures_within()) for part in integrals])
    scant = failures < _ENOUGH_FAILURES
    shares = np.concatenate([_tail_share(part) for part in integrals])
    dominated = (shares > 0.5) & ~scant
    notes = [spelled(text) for text in [infinite_variance(integrals[0])] if text]
    if len(shares) > 1 and (count := (scant | dominated).sum()):
        notes.append(
            f"In {count} of the {len(shares)} samples a few values dominate the estimate, so "
            "their standard errors and intervals cannot be trusted."
        )
    elif scant[0]:
        notes.append(
            f"The estimate rests on {failures[0]:g} failure(s), so its standard error and its "
            "interval cannot be trusted."
        )
    elif dominated[0]:
        few = _few(integrals[0])
        which = "longest lifetime gives" if few == 1 else f"{few} longest lifetimes give"
        notes.append(
            spelled(
                f"The {which} {shares[0]:.0%} of the estimate, so its standard error and its "
                "interval cannot be trusted. An earlier `until` or a lower `weight` gives a "
                "steadier measure."
            )
        )
    return tuple(notes)
