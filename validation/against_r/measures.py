"""The measure against stats::integrate."""

from itertools import product
from math import inf

import wcrte
from validation.against_r.comparison import Comparison, compare
from validation.against_r.session import call, version

_ORDERS = (0.5, 0.999, 1, 2, 3.5, 10)
_INTEGRATION_ERROR = 1e-10
# The family, its parameters, and the points at which to split the integral.
_CASES = (
    ("uniform", {"min": 0, "max": 1}, (0, 1)),
    ("uniform", {"min": 2, "max": 5}, (2, 5)),
    ("exponential", {"rate": 1}, (0, 1, inf)),
    ("exponential", {"rate": 250}, (0, 0.004, 0.1, inf)),
    ("rayleigh", {"scale": 3}, (0, 3, inf)),
    ("weibull", {"shape": 0.6, "scale": 2}, (0, 2, 100, inf)),
    ("weibull", {"shape": 8, "scale": 40}, (0, 40, 80, inf)),
    ("lognormal", {"meanlog": 0.5, "sdlog": 0.8}, (0, 2, 100, inf)),
    ("loglogistic", {"shape": 8, "scale": 2}, (0, 2, inf)),
    ("gamma", {"shape": 0.4, "rate": 2}, (0, 1, inf)),
    ("gamma", {"shape": 30, "rate": 1}, (0, 30, 100, inf)),
    ("pareto", {"shape": 6, "scale": 3}, (3, 6, inf)),
    ("beta", {"shape1": 0.5, "shape2": 2.5}, (0, 0.5, 1)),
    *((family, {"j": j}, (0, 0.5, 1)) for family in "ABC" for j in (1.5, 2, 3)),
)
# Those of the other members; the integral runs from `age` to `until`.
_LIMITED_CASES = (
    ("uniform", {"min": 2, "max": 5}, (2, 5)),
    ("exponential", {"rate": 1}, (0, 1, inf)),
    ("weibull", {"shape": 0.6, "scale": 2}, (3, 100, inf)),
    ("lognormal", {"meanlog": 0.5, "sdlog": 0.8}, (0, 2, 7)),
    ("gamma", {"shape": 3, "rate": 2}, (0.5, 1, 4)),
    ("pareto", {"shape": 1, "scale": 3}, (3, 6, 50)),
)


def comparisons() -> list[Comparison]:
    return [*_of_the_paper(), _of_other_members()]


def _of_other_members() -> Comparison:
    gaps = []
    for (family, params, breaks), alpha, weight, kind in product(
        _LIMITED_CASES, (0.5, 1, 3), (0, 1.5), ("residual", "past")
    ):
        member = {"weight": weight, "kind": kind}
        model = wcrte.distribution(family, **params)
        ours = wcrte.measure(model, alpha, age=breaks[0], until=breaks[-1], **member)
        theirs = call(
            "integrated_measure", family, params, alpha, breaks, _INTEGRATION_ERROR, **member
        )
        gaps.append(ours / theirs - 1)
    subject = "`measure` with `weight`, `kind`, `age` and `until`"
    return compare(
        subject, "stats::integrate", version("stats"), gaps, _INTEGRATION_ERROR, "relative"
    )


def _of_the_paper() -> list[Comparison]:
    differences: dict[str, list[float]] = {"auto": [], "quadrature": []}
    for (family, params, breaks), alpha in product(_CASES, _ORDERS):
        if "j" in params:
            model = wcrte.distribution(f"{family}{params['j']}")
        else:
            model = wcrte.distribution(family, **params)
        theirs = call("integrated_measure", family, params, alpha, breaks, _INTEGRATION_ERROR)
        for method, gaps in differences.items():
            gaps.append(wcrte.measure(model, alpha, method=method) / theirs - 1)
    return [
        compare(
            f'`measure`, method "{method}"',
            "stats::integrate",
            version("stats"),
            gaps,
            _INTEGRATION_ERROR,
            "relative",
        )
        for method, gaps in differences.items()
    ]
