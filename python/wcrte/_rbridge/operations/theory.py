"""What needs no data: distributions, the measure, null laws and studies."""

import inspect
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from wcrte._distributions import named
from wcrte._distributions.continuous import Continuous
from wcrte._families.family import FAMILIES
from wcrte._gof.statistic import all_options
from wcrte._planning import grid
from wcrte._rbridge import r_results
from wcrte._rbridge.r_distribution import require_settled_tail
from wcrte._utils import checks
from wcrte._utils.arrays import Floats


def is_catalogued(name: str) -> bool:
    return named.is_catalogued(name)


def label(distribution: Any) -> str:
    return Continuous(distribution).label


def option_names(family: str | None) -> list[str]:
    """Those that the statistics and estimators declare, but for the parameters of `family`."""
    entry = None if family is None else FAMILIES.get(named.canonical(family))
    taken = inspect.signature(entry.distribution).parameters if entry else ()
    return [name for name in all_options() if name not in taken]


def functional(name: str, distribution: Any, alpha: Any, **options: Any) -> Floats:
    """`measure`, `lower_bound` or `asymptotic_variance`, at each order."""
    function = getattr(wcrte, name)
    return np.array(
        [
            require_settled_tail(function, distribution, order, **options)
            for order in checks.listed(alpha, "alpha")
        ]
    )


def weights(**arguments: Any) -> Floats:
    return wcrte.weights(**arguments)


def null_distribution(**arguments: Any) -> dict[str, Any]:
    return r_results.of_null(wcrte.null_distribution(**arguments))


def null_density(x: Any, **arguments: Any) -> Any:
    return wcrte.null_distribution(**arguments).pdf(x)


def null_probability(x: Any, lower_tail: bool, **arguments: Any) -> Any:
    law = wcrte.null_distribution(**arguments)
    return law.cdf(x) if lower_tail else law.sf(x)


def null_quantile(q: Any, lower_tail: bool, **arguments: Any) -> Any:
    # A level outside [0, 1] goes on unchanged, for the refusal to quote it.
    levels = q if lower_tail else np.where((q < 0) | (q > 1), q, 1 - q)
    return wcrte.null_distribution(**arguments).ppf(levels)


def study(name: str, **arguments: Any) -> pd.DataFrame:
    """`power`, `sample_size` or `search_schemes`."""
    if "design" in arguments:
        arguments["design"] = _with_samples(arguments["design"])
    table: pd.DataFrame = getattr(wcrte, name)(**arguments)
    if "alternative" in table:
        table["alternative"] = table["alternative"].str.replace("-", ".")
    return table


def _with_samples(design: Any) -> Any:
    if isinstance(design, list):
        return list(map(_with_samples, design))
    return wcrte.Sample(design) if isinstance(design, pd.DataFrame) else design


def compare_estimators(distribution: Any, alpha: Any, **arguments: Any) -> pd.DataFrame:
    lists = {"alpha": alpha} | {
        key: arguments[key] for key in ("weight", "kind") if key in arguments
    }
    for model in grid.labelled(distribution, "distribution").values():
        if hasattr(model.frozen, "with_shorter_tail"):
            for member in grid.combinations(**lists):
                require_settled_tail(wcrte.measure, model.frozen, **member)
    return wcrte.compare_estimators(distribution=distribution, alpha=alpha, **arguments)
