"""The data put through the tested distribution, with the rules for ties and ends."""

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._gof.statistics import STATISTICS, Statistic, Uniforms, window_ends
from wcrte._measures.weights import largest_window
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.checks import shown
from wcrte._utils.errors import BoundaryWarning, InputError, TiesWarning, WcrteWarning, warn


class Observed:
    """`notes` collects the warnings that were given, so that results can repeat them."""

    def __init__(self, times: Floats, design: Design, model: Continuous) -> None:
        outside = (times < model.lower) | (times > model.upper)
        if outside.any():
            raise InputError(
                f"`x` holds {shown(times[outside][0])}, outside the support [{model.lower:g}, "
                f"{model.upper:g}] of {model.label}. That refutes the distribution without a "
                "test; if it should not, check the parameters and the unit."
            )
        self.times = times
        self.uniforms = Uniforms(
            np.maximum.accumulate(model.hazard(times)), design, model.log_cdf(times)
        )
        self.notes: list[str] = []
        if repeats := int(np.sum(times[1:] == times[:-1])):
            self._warn(
                f"`x` has ties ({repeats} repeated value(s), such as {self._most_tied()}). The "
                "p-value assumes continuous data, and coarse rounding makes it too small.",
                TiesWarning,
            )

    def usable(self, parts: tuple[Statistic, ...], is_omnibus: bool) -> tuple[Statistic, ...]:
        """An infinite statistic is an error alone, and is left out of the omnibus."""
        kept = []
        for part in parts:
            if np.isfinite(part(self.uniforms)):
                kept.append(part)
                continue
            cause, category = self._why_infinite(part)
            if not is_omnibus:
                raise InputError(cause)
            title = STATISTICS[part.name].title
            self._warn(f"{cause} The omnibus test leaves its {title} component out.", category)
        return tuple(kept)

    def _why_infinite(self, statistic: Statistic) -> tuple[str, type[WcrteWarning]]:
        r = len(self.times)
        high, low = window_ends(r, statistic.window or 1)
        tied = np.unique(self.times[high][self.times[high] == self.times[low]])
        if statistic.name == "entropy" and tied.size:
            _, counts = np.unique(self.times, return_counts=True)
            smallest = max(counts[0], counts[-1], (counts.max() + 1) // 2)
            mend = (
                f"The smallest window that works is `window={smallest}`."
                if smallest <= largest_window(r)
                else "No window is wide enough; use another `statistic`."
            )
            return (
                f"The ties at {', '.join(f'{value:g}' for value in tied[:5])} give the entropy "
                f"statistic a zero spacing at window {statistic.window}. {mend}"
            ), TiesWarning
        at_end = np.isinf(self.uniforms.hazards) | np.isinf(self.uniforms.log_v)
        where = f"{self.times[at_end][0]:.15g}, where" if at_end.any() else "values between which"
        what = "is 0 or 1" if at_end.any() else "is constant"
        return (
            f"`x` holds {where} the distribution function {what}, so the "
            f"{STATISTICS[statistic.name].title} statistic is infinite. Give the value with more "
            "digits, or use the wcrte, ks or cvm `statistic`."
        ), BoundaryWarning

    def _most_tied(self) -> str:
        values, counts = np.unique(self.times, return_counts=True)
        return f"{values[counts.argmax()]:g}"

    def _warn(self, message: str, category: type[WcrteWarning]) -> None:
        self.notes.append(message)
        warn(message, category)
