"""How far a report's answers move under the other roundings that the data allow."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wcrte._analysis.families import best_row
from wcrte._estimation.estimates import estimate
from wcrte._fitting.fits import Fit, family_of, fit_family
from wcrte._fitting.unstated_rounding import UnstatedRounding
from wcrte._measures.definition import Measure
from wcrte._samples.sample import Sample, rows_of
from wcrte._utils.errors import AccuracyError, InputError, holding_warnings
from wcrte._utils.messages import joined, spelled

# In standard errors. Such a bias makes a 95% interval cover only 92%.
_NOTABLE_SHIFT = 0.5


@dataclass(frozen=True)
class _Answer:
    """A quantity as the data were read, and then under each other rounding."""

    label: str
    values: list[float]
    relative_error: float

    def text(self, place: int) -> str:
        return "none" if math.isnan(self.values[place]) else f"{self.values[place]:.4g}"

    def moves(self, place: int) -> bool:
        with np.errstate(divide="ignore", invalid="ignore"):
            shift = np.log(self.values[place]) - np.log(self.values[0])
        return bool(abs(shift) > _NOTABLE_SHIFT * self.relative_error)


def doubt_about_rounding(
    rounding: UnstatedRounding, table: pd.DataFrame, fits: dict[str, Fit], measure: dict[str, Any]
) -> list[str]:
    """The best family says which roundings the data allow; all of them, if it is rejected."""
    kept = table[~table["rejected"].fillna(False).astype(bool)].to_dict("records")
    row = best_row(table) or [*kept, *table.to_dict("records")][0]
    fit = fits[row["family"]]
    rivals = rounding.rivals(family_of(fit), fit.sample, is_rejected=not kept)
    if not rivals:
        return []
    samples = [fit.sample, *(rival.sample for rival in rivals)]
    answers = _estimates(samples, measure)
    if kept:
        each = [fit_family(family_of(fit), sample, rounding) for sample in samples]
        answers = _predictions(each, measure, row) + answers
    alternatives = [
        f"were they {rival.words}, they would give {joined([one.text(place) for one in answers])}"
        for place, rival in enumerate(rivals, 1)
        if any(one.moves(place) for one in answers)
    ]
    if not alternatives:
        return []
    own = joined([f"{one.label} of {one.text(0)}" for one in answers])
    text = (
        "The data do not show for certain how the times were rounded, and it matters. As they were "
        f"read, they give {own}; {'; '.join(alternatives)}. Only the fits' intervals allow for "
        "this. To remove the doubt, state the `resolution` and the `rounding`."
    )
    return [spelled(text)]


def _predictions(fits: list[Fit], measure: dict[str, Any], row: dict[Any, Any]) -> list[_Answer]:
    answers, family = [], f"the {fits[0].family} fit's"
    with suppress(AccuracyError, InputError):  # the table's notes give the cause
        error = _relative_error(*fits[0].quantile_interval(0.1))
        answers.append(_Answer(f"{family} B10 life", [fit.quantile(0.1) for fit in fits], error))
        error = _relative_error(row["measure_low"], row["measure_high"])
        values = [row["measure"], *(_measure_or_nan(fit, measure) for fit in fits[1:])]
        answers.append(_Answer(f"its {Measure.of(measure).name}", values, error))
    return answers


def _measure_or_nan(fit: Fit, measure: dict[str, Any]) -> float:
    with suppress(AccuracyError, InputError):
        return fit.measure(**measure)
    return math.nan


def _relative_error(low: float, high: float) -> float:
    """From the ends of a 95% interval."""
    return math.log(high / low) / (2 * 1.96) if low > 0 else math.inf


def _estimates(samples: list[Sample], measure: dict[str, Any]) -> list[_Answer]:
    label = "an estimate without a model"
    if any(rows_of(sample).survivors.size for sample in samples):
        # Estimates can be compared only up to one limit.
        until = min(rows_of(sample).upper.max() for sample in samples)
        label, measure = f"{label}, up to {until:g},", measure | {"until": until}
    # The report has the warnings and the refusals of its own estimate.
    with suppress(AccuracyError, InputError), holding_warnings():
        found = [estimate(sample, **measure) for sample in samples]
        if found[0].value > 0:
            error = found[0].standard_error / found[0].value
            return [_Answer(label, [one.value for one in found], error)]
    return []
