"""Vasicek's estimate of the entropy of V, the statistic of Dudewicz and van der Meulen."""

import math
from typing import Any

import numpy as np

from wcrte._gof.residuals import Residuals, log_difference
from wcrte._gof.statistic import TESTS, Setting, Statistic, StatisticEntry
from wcrte._measures.windows import WINDOW, fewest_for_window, largest_window, resolve_window
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.entries import Given


def window_ends(r: int, window: int) -> tuple[Integers, Integers]:
    places = np.arange(r)
    return np.minimum(places + window, r - 1), np.maximum(places - window, 0)


@TESTS.add
class Entropy(StatisticEntry):
    name, rank, title, tail = "entropy", 5, "Entropy", "less"
    options = (WINDOW,)
    consistent = True
    sign = "times that cluster or leave gaps, as in a mixture"

    def fewest_values(self, given: Given) -> int:
        return fewest_for_window(given)

    def resolve_options(self, setting: Setting, given: Given) -> dict[str, Any]:
        r = setting.design.r
        return {"window": resolve_window(given, r, default=math.sqrt(r))}

    def compute(self, sample: Residuals, spec: Statistic) -> Floats:
        r, m = sample.design.r, spec.settings["window"]
        high, low = window_ends(r, m)
        spacings = sample.v.take(high, axis=-1) - sample.v.take(low, axis=-1)
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(spacings)
        if not spacings.min() > 1e-8:
            # In a far tail V has rounded to 0 or 1, but its logarithms are still apart.
            *rows, places = np.nonzero(~(spacings > 1e-8))
            above, below = (*rows, high[places]), (*rows, low[places])
            logs[(*rows, places)] = np.where(
                sample.v[above] < 0.5,
                log_difference(sample.log_v[above], sample.log_v[below]),
                log_difference(-sample.v_hazards[below], -sample.v_hazards[above]),
            )
        return np.asarray(logs.mean(axis=-1) + np.log(r / (2 * m)))

    def ties_advice(self, spec: Statistic, times: Floats) -> str | None:
        window = spec.settings["window"]
        high, low = window_ends(len(times), window)
        tied = np.unique(times[high][times[high] == times[low]])
        if not tied.size:
            return None
        _, counts = np.unique(times, return_counts=True)
        smallest = max(counts[0], counts[-1], (counts.max() + 1) // 2)
        advice = (
            f"The smallest window that works is `window={smallest}`."
            if smallest <= largest_window(len(times))
            else "No window is wide enough; use another `statistic`."
        )
        return (
            f"The ties at {', '.join(f'{value:g}' for value in tied[:5])} give the entropy "
            f"statistic a zero spacing at window {window}. {advice}"
        )
