"""What the tests of the families do and do not show, in words."""

import math
from typing import Any

import pandas as pd

_FEW_FAILURES = 30


def verdict_on(table: pd.DataFrame, level: float, failures: int) -> str:
    tested = table[table["rejected"].notna()]
    if tested.empty:
        return "No family was tested; see the notes."
    rejected, kept = tested[tested["rejected"]], tested[~tested["rejected"]]
    opening = f"At level {level:g} the omnibus test rejects"
    if kept.empty:
        return (
            f"{opening} every family tested ({_and(rejected['family'])}). Rely on the estimate "
            "without a model; look for mixed populations or rounding, and remember that a large "
            "sample detects departures too small to matter."
        )
    if rejected.empty:
        sentences = [f"{opening} none of the families tested ({_and(kept['family'])})."]
    else:
        sentences = [
            f"{opening} {_and(rejected['family'])}. It does not reject {_and(kept['family'])}."
        ]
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
            f", but {_and(close)} {'is' if len(close) == 1 else 'are'} within 2 of it"
            if close
            else ""
        )
        sentences.append(f"Of those not rejected, {best} has the lowest AIC{rivals}.")
        if not kept["measure"].max() <= 2 * kept["measure"].min() < math.inf:
            sentences.append("They disagree widely on the measure, which depends on the far tail.")
    return " ".join(sentences)


def _and(names: Any) -> str:
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else str(last)
