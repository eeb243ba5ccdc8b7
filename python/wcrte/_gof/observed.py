"""The data put through the tested distribution, with the rules for ties and ends."""

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._gof.procedure import Procedure
from wcrte._gof.statistic import Statistic
from wcrte._gof.uniforms import Uniforms
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import BoundaryWarning, InputError, TiesWarning, WcrteWarning, warn
from wcrte._utils.messages import shown


class Observed:
    """`notes` collects the warnings that were given, so that results can repeat them."""

    def __init__(self, every: Floats, design: Design, model: Continuous) -> None:
        times = every[len(every) - design.r :]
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
        if repeats := int(np.sum(every[1:] == every[:-1])):
            self._warn(
                f"`x` has ties ({repeats} repeated value(s), such as {self._most_tied(every)}). "
                "The p-value assumes continuous data, and coarse rounding makes it too small.",
                TiesWarning,
            )

    def usable(self, test: Procedure) -> Procedure:
        """An infinite statistic is an error alone, and is left out of a combination."""
        kept = {}
        for part, share in zip(test.parts, test.shares or [1.0], strict=True):
            if np.isfinite(part(self.uniforms)):
                kept[part] = share
                continue
            cause, category = self._why_infinite(part)
            if test.shares is None:
                raise InputError(cause)
            self._warn(
                f"{cause} The {test.name} test leaves its {part.entry.title} component out.",
                category,
            )
        return Procedure(test.name, tuple(kept), test.shares and tuple(kept.values()))

    def _why_infinite(self, statistic: Statistic) -> tuple[str, type[WcrteWarning]]:
        if advice := statistic.entry.ties_advice(statistic, self.times):
            return advice, TiesWarning
        at_end = np.isinf(self.uniforms.hazards) | np.isinf(self.uniforms.log_v)
        where = f"{self.times[at_end][0]:.15g}, where" if at_end.any() else "values between which"
        what = "is 0 or 1" if at_end.any() else "is constant"
        return (
            f"`x` holds {where} the distribution function {what}, so the "
            f"{statistic.entry.title} statistic is infinite. Give the value with more "
            "digits, or use the wcrte, ks or cvm `statistic`."
        ), BoundaryWarning

    def _most_tied(self, times: Floats) -> str:
        values, counts = np.unique(times, return_counts=True)
        return f"{values[counts.argmax()]:g}"

    def _warn(self, message: str, category: type[WcrteWarning]) -> None:
        self.notes.append(warn(message, category))
