"""Alternatives that the paper's test cannot see, against the claim that it is consistent."""

import math

import numpy as np
from scipy import integrate, optimize, stats

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell, calculated_cell
from validation.paper.printed import SIGNIFICANCE, Figure

_REPLICATES = 20_000


def consistency_cells() -> list[Cell]:
    """F(x) = x^j has the uniform's measure at one j besides 1; at alpha = 2 it is j = 2."""
    cells = []
    for alpha, source in ((2, "Lemma 6.2"), (1, "Section 6.1")):
        exponent = _twin_exponent(alpha)
        model, name = wcrte.distribution("beta", shape1=exponent, shape2=1), f"x^{exponent:.4g}"
        cells += [_power_cell(source, name, model, exponent, n, alpha) for n in (20, 200)]
        cells.append(
            calculated_cell(
                source,
                f"limit of the power against F = {name}, alpha = {alpha}",
                Figure.unrounded(1),
                _limiting_power(
                    wcrte.asymptotic_variance(wcrte.distribution("uniform"), alpha)
                    / wcrte.asymptotic_variance(model, alpha)
                ),
                _limiting_power(_variance(1, alpha) / _variance(exponent, alpha)),
            )
        )
    return cells


def _twin_exponent(alpha: int) -> float:
    def measure(j: float) -> float:
        return integrate.quad(lambda x: x * literal.kernel(np.float64(1 - x**j), alpha), 0, 1)[0]

    peak = optimize.minimize_scalar(lambda j: -measure(j), bounds=(0.2, 5), method="bounded").x
    bracket = (peak, 5) if peak > 1 else (0.2, peak)
    return optimize.brentq(lambda j: measure(j) - measure(1), *bracket)


def _variance(exponent: float, alpha: int) -> float:
    """Equation (20), with u = F(x)."""

    def weight(u: float) -> float:
        score = 2 * u - 1 if alpha == 2 else 1 + math.log1p(-u)
        return score * u ** (2 / exponent - 1) / exponent

    return integrate.dblquad(
        lambda u, w: 2 * u * (1 - w) * weight(u) * weight(w), 0, 1, 0, lambda w: w, epsabs=1e-12
    )[0]


def _limiting_power(variance_ratio: float) -> float:
    """Two normal laws with one centre; the ratio is the null's variance over the alternative's."""
    return float(2 * stats.norm.sf(stats.norm.isf(SIGNIFICANCE / 2) * math.sqrt(variance_ratio)))


def _power_cell(source: str, name: str, model: object, exponent: float, n: int, alpha: int) -> Cell:
    ours = wcrte.power(n, model, alpha=alpha)["power"].item()
    low, high = wcrte.null_distribution(n, alpha).ppf([SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
    samples = literal.uniform_samples(n, _REPLICATES, literal.generator("blind", n, alpha))
    values = literal.statistic(samples ** (1 / exponent), n, alpha)
    return calculated_cell(
        source,
        f"power against F = {name}, alpha = {alpha}, n = {n}",
        None,
        ours,
        np.mean((values < low) | (values > high)),
        independent_error=math.sqrt(ours * (1 - ours) / _REPLICATES),
    )
