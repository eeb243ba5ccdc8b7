"""The page's text, with a check on each claim that it makes in words."""

from pathlib import Path
from string import Template

import pandas as pd

from validation.open_questions.results import REPLICATES, SEVEN, Results
from validation.report import markdown_table

_PAPERS_CHOICE = ("empirical", 0, 2)


def require(holds: object, claim: str) -> None:
    if not holds:
        raise AssertionError(f"The results contradict the page's claim that {claim}.")


def _estimators(results: Results) -> dict[str, object]:
    rows = results.estimators.fillna({"window": 0})
    powers = rows.pivot_table("power", ["estimator", "window", "alpha"], "against", sort=False)
    best = powers.idxmax()
    require(powers[SEVEN].mean(axis=1).idxmax() == _PAPERS_CHOICE, "the paper's choice is best")
    require(best["A2"][2] >= 5 and best["B2"][2] == 1, "A2 and B2 want those orders")
    table = [
        [against, name, window or "", f"{alpha:g}"]
        + [
            f"{powers.loc[choice, against]:.3f}"
            for choice in ((name, window, alpha), _PAPERS_CHOICE)
        ]
        for against, (name, window, alpha) in best.items()
    ]
    header = ["Against", "Best estimator", "Window", "Order", "Its power", "The paper's choice"]
    return {"choices": len(powers), "estimators": markdown_table(header, table)}


def _searches(results: Results) -> dict[str, object]:
    best = {label: found.iloc[0] for label, found in results.searches.items()}
    for objective in ("mean", "worst"):
        winner = best[f"(20, 10), {objective} of the seven"]["scheme"]
        require(winner == "10,0*9", "type-III censoring is best")
    require(
        all(best[f"(20, 10), {name}"]["duration"] < 0.55 for name in ("A2", "C2")),
        "A2 and C2 are quick",
    )
    table = [
        [label, f"`{row['scheme']}`", f"{row['power']:.3f}", f"{row['duration']:.3f}"]
        for label, row in best.items()
    ]
    blind = results.censored_orders.query("scheme == '0*9,10' and against == 'B3' and alpha == 2")
    require(blind["power"].item() < 0.05, "type-II censoring is blind to family B")
    header = ["(n, r), and against what", "Best scheme", "Power", "Duration"]
    return {
        "searches": markdown_table(header, table),
        "blind_power": f"{blind['power'].item():.3f}",
    }


def _tests(results: Results) -> dict[str, object]:
    rows = results.tests
    names = [
        f"wcrte, order {alpha:g}" if name == "wcrte" else name
        for name, alpha in zip(rows["statistic"], rows["alpha"], strict=True)
    ]
    powers = rows.assign(test=names).pivot_table("power", "against", "test", sort=False)
    singles = powers.drop(columns="omnibus")
    gaps: pd.Series = powers.rsub(singles.max(axis=1), axis=0).max()
    require(gaps.idxmin() == "omnibus", "the omnibus is the safest test")
    omnibus_map = results.beta_map.query("statistic == 'omnibus'")
    require(
        (omnibus_map["power"] + 3 * omnibus_map["standard_error"] > 0.05).all(),
        "the omnibus has no valley",
    )
    table = [[against, *(f"{value:.2f}" for value in row)] for against, row in powers.iterrows()]
    table.append(["**Largest shortfall**", *(f"**{gap:.2f}**" for gap in gaps)])
    return {
        "tests": markdown_table(["Against", *powers.columns], table),
        "omnibus_gap": f"{gaps['omnibus']:.2f}",
        "single_gap": f"{gaps.drop('omnibus').min():.2f}",
        "replicates": f"{REPLICATES:,}",
        "largest_error": f"{rows['standard_error'].max():.3f}",
    }


def page(results: Results) -> str:
    template = Template(Path(__file__).with_name("page_template.md").read_text(encoding="utf-8"))
    return template.substitute(_estimators(results) | _searches(results) | _tests(results))
