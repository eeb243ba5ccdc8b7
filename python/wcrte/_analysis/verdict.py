"""What a report does and does not show, in words."""

import math
from typing import Any

import numpy as np
import pandas as pd

from wcrte._analysis.families import best_row
from wcrte._estimation.estimates import estimate
from wcrte._fitting.fits import Fit, family_of
from wcrte._gof.unstated_rounding import UnstatedRounding
from wcrte._measures.definition import Measure
from wcrte._samples.sample import rows_of
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import AccuracyError, InputError, holding_warnings
from wcrte._utils.messages import joined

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
    fit = fits[best_row(table).get("family") or [*unrejected, *table["family"]][0]]
    rivals = rounding.rivals(family_of(fit), fit.sample, is_rejected)
    if not rivals:
        return []
    labels = ["estimate"] if is_rejected else ["B10 life", Measure.of(measure).name]
    if is_rejected and fit.n > fit.r:  # estimates can be compared only up to one limit
        samples = [fit.sample, *(rival.sample for rival in rivals)]
        until = min(rows_of(sample).upper.max() for sample in samples)
        labels, measure = [f"estimate up to {until:g} of"], measure | {"until": until}
    own, *others = (
        [_answer(label, one, measure, seed) for label in labels]
        for one in [fit, *(rival.fit for rival in rivals)]
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log([own, *others])
        matters = np.abs(logs[1:, :, 0] - logs[0, :, 0]) > _NOTABLE_SHIFT * np.ptp(logs[0], axis=1)
    if not matters.any():
        return []

    def told(answers: list[list[float]]) -> str:
        pairs = zip(labels, answers, strict=True)
        return " and ".join(f"{k} {with_interval(*v)}" for k, v in pairs if not math.isnan(v[0]))

    alternatives = [
        f"were they {rival.words}, {told(answers)}"
        for rival, answers, shifts in zip(rivals, others, matters, strict=True)
        if shifts.any()
    ]
    subject = "the survival curve" if is_rejected else f"the {fit.family} fit"
    return [
        "The data do not show for certain how the times were rounded, and it matters. As they were "
        f"read, {subject} gives, with 95% intervals, {told(own)}; {'; '.join(alternatives)}."
    ]


def _answer(label: str, fit: Any, measure: dict[str, Any], seed: Seed) -> list[float]:
    """A value, and the ends of its interval."""
    try:
        if label.startswith("estimate"):
            with holding_warnings():  # the report has those of its own estimate
                found = estimate(fit.sample, **measure)
                return [found.value, *found.confidence_interval(rng=seed)]
        if label == "B10 life":
            return [fit.quantile(0.1), *fit.quantile_interval(0.1)]
        return [fit.measure(**measure), *fit.measure_interval(**measure)]
    except (AccuracyError, InputError):
        return [math.nan] * 3


def with_interval(value: float, low: float, high: float) -> str:
    """With three digits for the ends, or as many as show the interval's width."""
    digits = 3
    while digits < 9 and 0 < high - low < abs(high) * 10.0 ** (2 - digits):
        digits += 1
    return f"{value:.{digits + 1}g} ({low:.{digits}g}, {high:.{digits}g})"
