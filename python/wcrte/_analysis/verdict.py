"""What a report does and does not show, in words."""

import math

import pandas as pd

from wcrte._fitting.fits import Fit, family_of
from wcrte._fitting.quantities import failures_needed
from wcrte._utils.messages import joined

# From so many failures on, the size of a departure says more than its p-value.
LARGE_SAMPLE = 2000
_FEW_FAILURES = 30


def verdict_on(
    table: pd.DataFrame, fits: dict[str, Fit], level: float, failures: int, statistic: str
) -> str:
    text = _on_tests(table, level, failures, statistic)
    if scant := [name for name, fit in fits.items() if failures < failures_needed(family_of(fit))]:
        text += (
            f" With so few failures, the intervals of {joined(scant)} can cover less often than "
            "they state."
        )
    return text


def _on_tests(table: pd.DataFrame, level: float, failures: int, statistic: str) -> str:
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
                "populations or rounding."
                if table["largest_gap"].notna().any()  # otherwise there is no curve to rely on
                else "Try other families, and look for mixed populations.",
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
    if failures < LARGE_SAMPLE or rejected["largest_gap"].isna().all():
        return []
    nearest = rejected.sort_values("largest_gap").iloc[0]
    return [
        f"With {failures:,} failures a test rejects departures too small to matter, so judge by "
        "the largest gap between the fitted and the observed survival curve: for "
        f"{nearest['family']}, the closest of those rejected, it is {nearest['largest_gap']:.2g}."
    ]
