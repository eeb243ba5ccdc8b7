"""The tests of the fluid data, when the estimation of the rate is allowed for."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell, calculated_cell
from validation.paper.fluid import printed_times
from validation.paper.literal import Floats
from validation.paper.printed import SIGNIFICANCE, Figure, read_results

_REPLICATES = 200_000
_WEIBULL_REPLICATES = 20_000


def size_cells() -> list[Cell]:
    """How often the paper's test rejects exponential data, with the rate estimated from them."""
    n, printed, cells = len(printed_times()), read_results(), []
    times = wcrte.Scheme([0] * n).sample(wcrte.distribution("exponential"), _REPLICATES, rng=1)
    ours = -np.expm1(-times / times.mean(axis=1, keepdims=True))
    independent = _exponential_transform(_exponential_samples("size", n, _REPLICATES))
    for alpha in (1, 2):
        low, high = (printed[f"{side}_{alpha}"].value for side in ("lower", "upper"))
        rates = [
            np.mean((values <= low) | (values >= high))
            for values in (
                wcrte.estimate(ours, alpha, axis=1).value,
                literal.statistic(independent, n, alpha),
            )
        ]
        error = math.sqrt(np.mean(rates) * (1 - np.mean(rates)) / _REPLICATES)
        cells.append(
            calculated_cell(
                "Section 6.3",
                f"size of the test with an estimated rate, alpha = {alpha}",
                Figure.unrounded(SIGNIFICANCE),
                *rates,
                our_error=error,
                independent_error=error,
            )
        )
    return cells


def pvalue_cells() -> list[Cell]:
    """Only the KS p-value has a printed counterpart."""
    n = len(printed_times())
    tests: list[tuple[str, str, dict[str, object], Callable[[Floats], Floats]]] = [
        ("exponential", f"alpha = {a}", {"alpha": a}, partial(literal.statistic, design=n, alpha=a))
        for a in (1, 2)
    ]
    tests += [
        (family, name, {"statistic": name.lower()}, partial(literal.classical_statistic, name=name))
        for family, name in [*(("exponential", t) for t in ("KS", "CvM", "AD")), ("weibull", "AD")]
    ]
    cells = []
    for family, name, options, statistic in tests:
        count = _WEIBULL_REPLICATES if family == "weibull" else _REPLICATES
        ours = wcrte.gof_test(printed_times(), family, n_resamples=count - 1, rng=2, **options)
        transform = _weibull_transform if family == "weibull" else _exponential_transform
        null = statistic(transform(_exponential_samples(name, n, count)))
        above = np.mean(null >= statistic(transform(printed_times())))
        cells.append(
            calculated_cell(
                "Section 4.1" if name == "KS" else "Section 6.3",
                f"p-value with refitting, {family}, {name}",
                read_results()["ks_pvalue"] if name == "KS" else None,
                ours.pvalue,
                2 * min(above, 1 - above) if "alpha" in options else above,
                our_error=ours.standard_error,
                independent_error=ours.standard_error,
            )
        )
    return cells


def _exponential_samples(purpose: str, n: int, count: int) -> Floats:
    """After a refit, any member of either family gives the same law."""
    return np.sort(literal.generator("refit", purpose).exponential(size=(count, n)), axis=1)


def _exponential_transform(x: Floats) -> Floats:
    return -np.expm1(-x / x.mean(axis=-1, keepdims=True))


def _weibull_transform(x: Floats) -> Floats:
    """Bisect the likelihood equation for the shape; x^shape is then exponential."""
    logs = np.log(x) - np.log(x).mean(axis=-1, keepdims=True)
    low, high = 0.1, 10.0
    for _ in range(30):
        shape = (low + high) / np.full((*x.shape[:-1], 1), 2.0)
        powers = np.exp(shape * logs)
        too_large = (powers * (shape * logs - 1)).sum(axis=-1, keepdims=True) > 0
        low, high = np.where(too_large, low, shape), np.where(too_large, shape, high)
    return _exponential_transform(powers)
