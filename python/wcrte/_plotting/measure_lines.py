"""Estimates with their bands, and models' values, along one argument of the measure."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._measures.measure import measure
from wcrte._plotting.canvas import (
    axes_or_new,
    colour,
    group_label,
    key,
    model_style,
)
from wcrte._plotting.numbers.subjects import Model, Subject
from wcrte._samples.sample import Sample
from wcrte._utils import checks
from wcrte._utils.arrays import Floats
from wcrte._utils.errors import AccuracyError, FitError, InputError, holding_warnings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_RESAMPLED = 500
_MOST_BANDS = 4


@dataclass(frozen=True)
class MeasureLines:
    """The argument `along` runs through `places`, and the others are `fixed`."""

    along: str
    places: Floats
    fixed: dict[str, Any]
    level: float
    seed: int

    def draw(
        self, ax: "Axes | None", subjects: list[Subject], models: list[Model]
    ) -> tuple["Axes", list[tuple[Any, str]]]:
        checks.probability(self.level, "confidence_level")
        is_grouped = len(subjects) > 1 or any(subject.group for subject in subjects)
        found = [self._estimates(one.sample, len(subjects), is_grouped) for one in subjects]
        owned = [(i, model) for i, one in enumerate(subjects) for model in one.models]
        valued = [(i, m.label, self._values(m.distribution)) for i, m in owned]
        valued += [(0, model.label, self._values(model.distribution)) for model in models]
        ax, legend = axes_or_new(ax), []
        keys: dict[str, Any] = {}
        for index, (subject, (values, limits, end)) in enumerate(zip(subjects, found, strict=True)):
            own = colour(index) if is_grouped else "black"
            (line,) = ax.plot(self.places, values, color=own, linewidth=2)
            label = group_label(subject) if is_grouped else "empirical estimate"
            if end is not None:
                stop = f"estimate up to the last failure, {end:g}: not the whole measure"
                label = f"{label}, up to {end:g}" if is_grouped else stop
            legend.append((line, label))
            if np.isfinite(limits).all(axis=0).any():
                band = ax.fill_between(self.places, *limits, color=own, alpha=0.1, linewidth=0)
                keys.setdefault(f"{100 * self.level:g}% pointwise interval", band)
        labels = list(dict.fromkeys(label for _, label, _ in valued))
        for index, label, values in valued:
            style = model_style(labels.index(label), index if is_grouped else None)
            style["marker"] = "" if np.isfinite(values).sum() > 1 else "o"
            (line,) = ax.plot(self.places, np.where(np.isfinite(values), values, np.nan), **style)
            if np.isinf(values).any():
                label += " (infinite)" if np.isinf(values).all() else " (infinite where not drawn)"
            elif np.isnan(values).all():
                label += " (could not be computed)"
            keys.setdefault(label, key(**style | {"color": "black"}) if is_grouped else line)
        return ax, legend + [(handle, label) for label, handle in keys.items()]

    @property
    def _cases(self) -> list[dict[str, Any]]:
        return [self.fixed | {self.along: place} for place in self.places.tolist()]

    def _values(self, model: Continuous) -> Floats:
        model.require_lifetimes()
        values = np.full(len(self.places), np.nan)
        for place, case in enumerate(self._cases):
            with suppress(AccuracyError):  # finite, but past the largest double
                if (case["age"] or 0) < model.upper:
                    values[place] = measure(model.frozen, **case)
        return values

    def _estimates(
        self, sample: Sample, groups: int, is_grouped: bool
    ) -> tuple[Floats, Floats, float | None]:
        """The values, their limits, and the last failure if that is where the integral stops."""
        found, end, refusal = np.full((3, len(self.places)), np.nan), None, None
        method = "auto" if sample.r <= _LARGEST_RESAMPLED else "log"
        for place, case in enumerate(self._cases):
            try:
                result = estimate(sample, **case)
            except InputError as error:  # as at an age that too few units reached
                refusal = refusal or error
                continue
            found[0, place], end = result.value, None if result.until else result.upper_limit
            if result.alpha > 0.5 and groups <= _MOST_BANDS:
                # Too few distinct times have no interval. A warning would come at every point.
                with suppress(InputError, FitError), holding_warnings():
                    found[1:, place] = result.confidence_interval(self.level, method, self.seed)
        if refusal and np.isnan(found[0]).all() and not is_grouped:
            raise refusal
        return found[0], found[1:], end
