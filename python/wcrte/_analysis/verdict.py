"""What a report does and does not show, in words."""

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
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import AccuracyError, InputError, holding_warnings
from wcrte._utils.messages import joined, spelled

# From so many failures on, the size of a departure says more than its p-value.
LARGE_SAMPLE = 2000
# A bias of half a standard error, an eighth of a 95% interval's width, makes it cover only 92%.
_NOTABLE_SHIFT = 1 / 8
_FEW_FAILURES = 30


def verdict_on(table: pd.DataFrame, level: float, failures: int, statistic: str) -> str:
    tested = table[table["rejected"].notna()]
    if tested.empty:
        return "No family was tested; see the notes."
    rejected, kept = tested[tested["rejected"]], tested[~tested["rejected"]]
    opening = f"At level {level:g} the {statistic} test rejects"
    if kept.empty:
        return " ".join(
            [
                f"{opening} every family tested ({joined(rejected['family'])}).",
                *_on_best(rejected),
                "Rely on the estimate without a model, or try other families, and look for mixed "
                "populations or rounding.",
                *_on_size(rejected, failures),
            ]
        )
    if rejected.empty:
        sentences = [f"{opening} none of the families tested ({joined(kept['family'])})."]
    else:
        sentences = [
            f"{opening} {joined(rejected['family'])}. It does not reject {joined(kept['family'])}."
        ]
    if len(untested := table[table["rejected"].isna()]):
        sentences.append(f"It could not test {joined(untested['family'])}.")
    sentences.append(
        "Not rejected does not mean true: "
        + (
            f"with {failures} failures the test misses many real departures."
            if failures < _FEW_FAILURES
            else "other distributions may fit these data as well."
        )
    )
    if len(kept) > 1:
        best, *close = kept.loc[kept["aic"] <= kept["aic"].min() + 2, "family"]
        rivals = (
            f", but {joined(close)} {'is' if len(close) == 1 else 'are'} within 2 of it"
            if close
            else ""
        )
        sentences.append(f"Of those not rejected, {best} has the lowest AIC{rivals}.")
        if not kept["measure"].max() <= 2 * kept["measure"].min() < math.inf:
            sentences.append("They disagree widely on the measure, which depends on the far tail.")
    return " ".join(sentences + (_on_size(rejected, failures) if len(rejected) else []))


def _on_best(rejected: pd.DataFrame) -> list[str]:
    best = rejected.iloc[0]
    if not isinstance(best["departure"], str):
        return []
    return [
        f"Against {best['family']}, which has the lowest AIC, the data suggest {best['departure']}."
    ]


def _on_size(rejected: pd.DataFrame, failures: int) -> list[str]:
    if failures < LARGE_SAMPLE:
        return []
    nearest = rejected.sort_values("largest_gap").iloc[0]
    return [
        f"With {failures:,} failures a test rejects departures too small to matter, so judge by "
        "the largest gap between the fitted and the observed survival curve: for "
        f"{nearest['family']}, the closest of those rejected, it is {nearest['largest_gap']:.2g}."
    ]


def doubt_about_rounding(
    rounding: UnstatedRounding,
    table: pd.DataFrame,
    fits: dict[str, Fit],
    measure: dict[str, Any],
    seed: Seed,
) -> list[str]:
    """How far the answers move under the other roundings that the data allow.

    They are the best family's or, if every family is rejected, the estimate without a model.
    """
    is_rejected = bool(table["rejected"].fillna(False).all())
    unrejected = table[~table["rejected"].fillna(False).astype(bool)]["family"]
    name = best_row(table).get("family") or [*unrejected, *table["family"]][0]
    fit, row = fits[name], table.set_index("family").loc[name]
    rivals = rounding.rivals(family_of(fit), fit.sample, is_rejected)
    if not rivals:
        return []
    if is_rejected:
        subject, advice = "the survival curve", "Its interval assumes the first"
        answers = _estimates([fit.sample, *(rival.sample for rival in rivals)], measure, seed)
    else:
        subject, advice = f"the {fit.family} fit", "The intervals allow for each"
        others = (fit_family(family_of(fit), rival.sample, rounding) for rival in rivals)
        answers = _predictions([fit, *others], measure, tuple(row[["measure_low", "measure_high"]]))
    alternatives = [
        f"were they {rival.words}, {' and '.join(one.under(place) for one in answers)}"
        for place, rival in enumerate(rivals, 1)
        if any(one.moves(place) for one in answers)
    ]
    if not alternatives:
        return []
    own = " and ".join(f"{one.label} {with_interval(one.values[0], *one.ends)}" for one in answers)
    text = (
        "The data do not show for certain how the times were rounded, and it matters. As they were "
        f"read, {subject} gives, with 95% intervals, {own}; {'; '.join(alternatives)}. {advice}; "
        "state the `rounding` to remove the doubt."
    )
    return [spelled(text)]


@dataclass(frozen=True)
class _Answer:
    """A quantity as the data were read, with its interval, and then under each other rounding."""

    label: str
    values: list[float]
    ends: tuple[float, ...]

    def under(self, place: int) -> str:
        return f"{self.label} {self.values[place]:.4g}"

    def moves(self, place: int) -> bool:
        with np.errstate(divide="ignore", invalid="ignore"):
            own, other, low, high = np.log([self.values[0], self.values[place], *self.ends])
            return bool(abs(other - own) > _NOTABLE_SHIFT * (high - low))


def _predictions(fits: list[Fit], measure: dict[str, Any], ends: tuple[Any, ...]) -> list[_Answer]:
    """`ends` are those of the measure's interval, which the table has already."""
    answers = []
    with suppress(AccuracyError, InputError):  # the table's notes give the cause
        lives = [fit.quantile(0.1) for fit in fits]
        answers.append(_Answer("B10 life", lives, fits[0].quantile_interval(0.1)))
        values, name = [fit.measure(**measure) for fit in fits], Measure.of(measure).name
        answers.append(_Answer(name, values, ends))
    return answers


def _estimates(samples: list[Sample], measure: dict[str, Any], seed: Seed) -> list[_Answer]:
    label = "estimate"
    if samples[0].n > samples[0].r:  # estimates can be compared only up to one limit
        until = min(rows_of(sample).upper.max() for sample in samples)
        label, measure = f"estimate up to {until:g} of", measure | {"until": until}
    # The report has the warnings and the refusals of its own estimate.
    with suppress(AccuracyError, InputError), holding_warnings():
        found = [estimate(sample, **measure) for sample in samples]
        ends = found[0].confidence_interval(rng=seed)
        return [_Answer(label, [one.value for one in found], ends)]
    return []


def with_interval(value: float, low: float, high: float) -> str:
    """With three digits for the ends, or as many as show the interval's width."""
    digits = 3
    while digits < 9 and 0 < high - low < abs(high) * 10.0 ** (2 - digits):
        digits += 1
    return f"{value:.{digits + 1}g} ({low:.{digits}g}, {high:.{digits}g})"
