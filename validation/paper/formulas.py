"""The paper's formulas and claims, each evaluated as printed on a case that tests it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import integrate, optimize

import wcrte
from validation.paper import literal
from validation.paper.cell import Cell, calculated_cell
from validation.paper.fluid import printed_times
from validation.paper.printed import SIGNIFICANCE, Figure, read_results

_Survival = Callable[[float], float]
_UNIFORM = wcrte.distribution("uniform")


def _integral(survival: _Survival, alpha: float, low: float = 0, high: float = math.inf) -> float:
    """Equation (9) by adaptive quadrature."""
    return integrate.quad(
        lambda x: x * literal.kernel(np.float64(survival(x)), alpha), low, high, epsabs=1e-12
    )[0]


def measure_cells() -> list[Cell]:
    """Table 1, with a parameter other than 1 wherever a power of it could be wrong."""
    cells = []
    for a in (2, 3):
        for name, model, formula, integral in (
            (
                "U(0,3)",
                wcrte.distribution("uniform", max=3),
                9 * (a + 4) / (6 * (a + 1) * (a + 2)),
                _integral(lambda x: 1 - x / 3, a, high=3),
            ),
            (
                "Exp(2)",
                wcrte.distribution("exponential", rate=2),
                (a + 1) / (a * 4),
                _integral(lambda x: math.exp(-2 * x), a),
            ),
            (
                "RA(3)",
                wcrte.distribution("rayleigh", scale=3),
                9 / a,
                _integral(lambda x: math.exp(-(x**2) / 18), a),
            ),
            (
                "PA(5,3)",
                wcrte.distribution("pareto", shape=5, scale=3),
                _pareto_formula(5, 3, a),
                _integral(lambda x: (3 / x) ** 5, a, low=3),
            ),
            (
                "WE(3,2)",
                wcrte.distribution("weibull", shape=3, scale=1 / 2),
                math.gamma(2 / 3) * (1 - a ** (-2 / 3)) / (3 * 4 * (a - 1)),
                _integral(lambda x: math.exp(-((2 * x) ** 3)), a),
            ),
        ):
            label, ours = f"{name}, alpha = {a}", wcrte.measure(model, a)
            cells.append(
                calculated_cell("Table 1", label, Figure.unrounded(formula), ours, integral)
            )
    return cells


def _pareto_formula(shape: float, scale: float, alpha: float) -> float:
    return shape * scale**2 / ((shape - 2) * (shape * alpha - 2))


def pareto_cells() -> list[Cell]:
    """A case that the printed condition admits, delta < 2 with alpha < 1."""
    shape, alpha = 1.5, 0.5
    decades = [_integral(lambda x: x**-shape, alpha, 10.0**k, 10.0 ** (k + 1)) for k in range(6)]
    return [
        calculated_cell(
            "Table 1",
            f"PA({shape},1), alpha = {alpha}",
            Figure.unrounded(_pareto_formula(shape, 1, alpha)),
            wcrte.measure(wcrte.distribution("pareto", shape=shape), alpha),
            _sum_of_decades(decades),
        )
    ]


def _sum_of_decades(integrals: list[float]) -> float:
    """A power-law integrand diverges if each decade adds more than the one before."""
    return math.inf if np.all(np.diff(integrals) > 0) else sum(integrals)


def variance_cells() -> list[Cell]:
    """The limiting variance on uniform data, and the two estimators of it."""
    n, replicates, cells = 2_000, 4_000, []
    samples = literal.uniform_samples(n, replicates, literal.generator("variance"))
    for alpha, theorem, score in (
        (2, "Theorem 3.2", lambda x: 2 * x - 1),
        (1, "Theorem 3.4", lambda x: 1 + math.log1p(-x)),
    ):

        def integrand(x: float, y: float, score: _Survival = score) -> float:
            return 2 * x * y * x * (1 - y) * score(x) * score(y)

        whole, ordered = (
            integrate.dblquad(integrand, 0, 1, 0, top, epsabs=1e-12)[0] for top in (1, lambda y: y)
        )
        ours = wcrte.asymptotic_variance(_UNIFORM, alpha)
        simulated = n * literal.statistic(samples, n, alpha).var(ddof=1)
        # Evenly spaced data stand for a large sample, without its noise.
        even = np.arange(1, 10**6 + 1) / (10**6 + 1)
        cells += [
            calculated_cell(
                theorem,
                f"limiting variance for U(0,1), alpha = {alpha}",
                Figure.unrounded(round(whole, 12) + 0.0 if alpha == 2 else ordered),
                ours,
                ordered,
            ),
            calculated_cell(
                theorem,
                f"estimator of that variance on a large sample, alpha = {alpha}",
                Figure.parse(f"{literal.variance_estimate(even, alpha):.3g}"),
                len(even) * wcrte.estimate(even, alpha).standard_error ** 2,
                simulated,
                independent_error=simulated * math.sqrt(2 / replicates),
            ),
        ]
    return cells


def fourth_moment_cells() -> list[Cell]:
    """A case that Theorem 3.2 admits: the measure is finite, and E X^4 is not."""
    shape = 3

    def integrand(x: float, y: float) -> float:
        cdf, survival = 1 - x**-shape, y**-shape
        return 2 * x * y * cdf * survival * (2 * cdf - 1) * (1 - 2 * survival)

    decades = [
        integrate.dblquad(integrand, 10.0**k, 10.0 ** (k + 1), 1, lambda y: y)[0] for k in range(4)
    ]
    return [
        calculated_cell(
            "Theorem 3.2",
            f"limiting variance for PA({shape},1), alpha = 2",
            None,
            wcrte.asymptotic_variance(wcrte.distribution("pareto", shape=shape)),
            _sum_of_decades(decades),
        )
    ]


def diagonal_cells() -> list[Cell]:
    """In a small sample the terms with i = j matter too."""
    times = printed_times()
    return [
        calculated_cell(
            "Theorem 3.2",
            "estimator of the variance on the fluid data, alpha = 2",
            Figure.unrounded(literal.variance_estimate(times, 2)),
            len(times) * wcrte.estimate(times).standard_error ** 2,
            literal.variance_estimate(times, 2, diagonal=True) / 4,
        )
    ]


def estimator_cells() -> list[Cell]:
    """Equation (22) on the fluid data."""
    times = printed_times()
    n = len(times)
    with np.errstate(divide="ignore"):
        printed, mended = (
            -(times**2) @ (1 + np.log(1 - np.arange(1, n + 1) / d)) / (2 * n) for d in (n, n + 1)
        )
    ours = wcrte.estimate(times, 1, estimator="lstat").value
    label = "L for WCRE on the fluid data"
    return [calculated_cell("Equation (22)", label, Figure.unrounded(printed), ours, mended)]


def bound_cells() -> list[Cell]:
    """Section 6.1's bounds, from the largest weight that the statistic gives to a spacing."""
    printed, n = read_results(), 100_000
    ours = -wcrte.weights(n, 1).cumsum().min()
    search = optimize.minimize_scalar(lambda s: s * math.log(s), bounds=(0.1, 1), method="bounded")
    peak = -search.fun

    def central_order(measure: Callable[[float], float]) -> float:
        return optimize.brentq(lambda a: measure(a) - a ** (-a / (a - 1)) / 4, 2, 20)

    return [
        calculated_cell("Lemma 6.3", "maximum of -s log s", Figure.unrounded(0.5), 2 * ours, peak),
        calculated_cell("Lemma 6.3", "bound on WCRE", printed["wcre_bound"], ours, peak / 2),
        calculated_cell(
            "Section 6.1",
            "order at which the null value is mid-range",
            printed["central_order"],
            central_order(partial(wcrte.measure, _UNIFORM)),
            central_order(lambda a: _integral(lambda x: 1 - x, a, high=1)),
        ),
    ]


def critical_region_cells() -> list[Cell]:
    """The size of Section 6.2's region, with its two subscripts as printed and exchanged."""
    scheme, replicates = "10,0*9", 50_000
    law = wcrte.null_distribution(wcrte.Scheme(scheme))
    low, high = law.ppf([SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
    values = literal.statistic(
        literal.uniform_samples(scheme, replicates, literal.generator("region")), scheme
    )
    return [
        calculated_cell(
            "Section 6.2",
            f"size of the critical region under ({scheme})",
            Figure.unrounded(np.mean((values <= high) | (values >= low))),
            law.cdf(low) + law.sf(high),
            np.mean((values <= low) | (values >= high)),
            independent_error=math.sqrt(SIGNIFICANCE * (1 - SIGNIFICANCE) / replicates),
        )
    ]
