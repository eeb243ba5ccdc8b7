"""The groups of comparisons, and their report."""

from collections.abc import Callable, Iterable
from string import Template

import numpy as np

import wcrte
from validation.against_r import (
    classical,
    curves,
    entropy,
    estimators,
    fits,
    generator,
    goftest_error,
    km_gofcens,
    km_surpyval,
    late_entry,
    life_test,
    measures,
    pakyari,
    r_package,
)
from validation.against_r.comparison import RISK, Comparison
from validation.against_r.goftest_error import REPLICATES, TITLES, Tail
from validation.against_r.session import HERE, call, version
from validation.report import markdown_table

# The names are also the places of their tables in report_template.md.
GROUPS: dict[str, Callable[[], list[Comparison]]] = {
    "classical": classical.comparisons,
    "null_laws": goftest_error.comparisons,
    "pakyari": pakyari.comparisons,
    "surpyval": km_surpyval.comparisons,
    "gofcens": km_gofcens.comparisons,
    "entropy": entropy.comparisons,
    "generator": generator.comparisons,
    "life_test": life_test.comparisons,
    "fits": fits.comparisons,
    "estimators": estimators.comparisons,
    "curves": curves.comparisons,
    "late_entry": late_entry.comparisons,
    "measures": measures.comparisons,
    "r_package": r_package.comparisons,
}


def report(groups: dict[str, list[Comparison]]) -> str:
    rows = [row for group in groups.values() for row in group]
    far = np.array([0.2, 0.7, 1.1, 2, 40])
    template = Template((HERE / "report_template.md").read_text(encoding="utf-8"))
    return template.substitute(
        {name: _comparison_table(group) for name, group in groups.items()},
        passed=sum(row.passes for row in rows),
        rows=len(rows),
        cases=f"{sum(row.cases for row in rows):,}",
        r_version=version("base"),
        risk=f"{RISK:.1%}",
        replicates=f"{REPLICATES:,}",
        disputed=_disputed_table(),
        far_ours=f"{classical.statistic_of(far, wcrte.distribution('exponential'), 'ad'):.6f}",
        far_goftest=call("classical_test", "ad", far, "pexp")[0],
    )


def _comparison_table(rows: list[Comparison]) -> str:
    return _markdown(
        "Ours | Against | Package | Run | Cases | Largest difference | Tolerance | Scale | Result",
        (
            f"{row.subject} | {row.reference} | {row.package} | "
            f"{'live' if row.live else 'recorded'} | {row.cases} | {row.difference:.2g} | "
            f"{row.tolerance:.2g} | {row.scale} | {'pass' if row.passes else '**FAIL**'}"
            for row in rows
        ),
    )


def disputed_tails() -> list[Tail]:
    """For each test and size, the point of the widest gap and that of the smallest tail."""
    cases: dict[tuple[str, int], list[Tail]] = {}
    for tail in goftest_error.tails():
        cases.setdefault((tail.name, tail.n), []).append(tail)
    return [
        tail
        for tails in cases.values()
        for tail in (
            max(tails, key=lambda tail: abs(tail.ours - tail.goftest)),
            min(tails, key=lambda tail: tail.ours),
        )
    ]


def _disputed_table() -> str:
    return _markdown(
        "Test | n | Statistic | Our p-value | goftest's | Simulated | Our deviation | goftest's",
        (
            f"{TITLES[tail.name]} | {tail.n} | {tail.point:.4f} | {tail.ours:.6f} | "
            f"{tail.goftest:.6f} | {tail.exceedances / REPLICATES:.6f} | "
            f"{_deviation_text(tail, tail.ours)} | {_deviation_text(tail, tail.goftest)}"
            for tail in dict.fromkeys(disputed_tails())
        ),
    )


def _deviation_text(tail: Tail, probability: float) -> str:
    deviation = tail.deviation(probability)
    return f"{deviation:.1f}" if deviation < 30 else "over 30"


def _markdown(header: str, rows: Iterable[str]) -> str:
    return markdown_table(header.split(" | "), (row.split(" | ") for row in rows))
