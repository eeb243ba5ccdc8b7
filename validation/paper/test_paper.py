import csv
import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import wcrte
from validation.paper import __main__ as command
from validation.paper import critical_values, fluid, moments, noise, powers, printed
from validation.paper.audit import Erratum, run_audit
from validation.paper.page import PAGE
from validation.paper.printed import Figure, read_table

# One worker, so that the audit runs once.
pytestmark = pytest.mark.xdist_group("paper")

FIGURES_IN_A_ROW = {
    "bias_mse": 2,
    "censored_moments": 2,
    "critical_values": 2,
    "censored_critical_values": 2,
    "power": 1,
    "censored_power": 1,
}


@pytest.fixture(scope="module")
def audit():
    return run_audit()


def with_cells(audit, fresh):
    by_key = {cell.key: cell for cell in fresh}
    sections = {
        name: [by_key.get(cell.key, cell) for cell in cells]
        for name, cells in audit.sections.items()
    }
    return replace(audit, sections=sections)


def test_exactly_the_listed_errata_disagree(audit):
    assert audit.failures() == []


def test_every_row_of_the_tables_is_compared(audit):
    rows = {name: len(read_table(name)) for name in FIGURES_IN_A_ROW}
    assert sum(rows.values()) == 805
    assert len(audit.sections["tables"]) == sum(rows[n] * k for n, k in FIGURES_IN_A_ROW.items())
    assert len({cell.key for cell in audit.cells}) == len(audit.cells)


def test_the_command_passes_and_writes_its_files(audit, monkeypatch, tmp_path):
    monkeypatch.setattr(command, "run_audit", lambda: audit)
    page, cells = tmp_path / "errata.md", tmp_path / "cells.csv"
    assert command.main(["--page", str(page), "--cells", str(cells)]) == 0
    assert len(list(csv.DictReader(cells.read_text().splitlines()))) == len(audit.cells)
    for path in (page, PAGE):
        text = path.read_text(encoding="utf-8").replace("\\", "")
        text = text.replace("\N{GREEK SMALL LETTER ALPHA}", "alpha")
        assert [key for key in audit.errata if "| {} | {} |".format(*key) not in text] == []


def test_the_command_fails_on_an_unlisted_erratum(audit, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(command, "run_audit", lambda: replace(audit, errata={}))
    assert command.main(["--page", str(tmp_path / "errata.md")]) == 1
    assert capsys.readouterr().err.count("unexplained") == len(audit.errata)
    assert not (tmp_path / "errata.md").exists()


@pytest.mark.parametrize(
    ("key", "ours", "message"),
    [
        (("Table 7", "n = 20, alpha = 2: lower point"), "0.05545", "but it agrees"),
        (("Table 7", "n = 21, alpha = 2: lower point"), "0.05545", "no such figure"),
        (("Table 9", "(0*9,20): upper point"), "0.018795", "give our value as"),
    ],
)
def test_a_wrong_entry_in_the_errata_fails(audit, key, ours, message):
    errata = audit.errata | {key: Erratum(Figure.parse(ours), "Invented")}
    (failure,) = replace(audit, errata=errata).failures()
    assert message in failure


@pytest.mark.parametrize(
    ("name", "row", "altered", "compute"),
    [
        ("censored_moments", "0.02271,0.00010", "0.02371,0.00010", moments.censored_cells),
        ("critical_values", "20,2,0.05553,", "20,2,0.05753,", critical_values.complete_cells),
        ("censored_power", '",A1.5,0.154', '",A1.5,0.214', powers.censored_cells),
    ],
)
def test_an_altered_figure_fails(audit, monkeypatch, tmp_path, name, row, altered, compute):
    tables = shutil.copytree(printed.TABLES, tmp_path / "tables")
    header, *lines = (tables / f"{name}.csv").read_text().splitlines()
    (line,) = (line for line in lines if row in line)
    (tables / f"{name}.csv").write_text(f"{header}\n{line.replace(row, altered)}\n")
    monkeypatch.setattr(printed, "TABLES", tables)
    (failure,) = with_cells(audit, compute()).failures()
    assert "unexplained" in failure


def test_an_error_of_ours_cannot_hide_behind_an_erratum(audit, monkeypatch):
    estimate = wcrte.estimate

    def with_a_narrower_window(x, *, estimator, window=None):
        return estimate(x, estimator=estimator, window=window and max(window - 1, 1))

    monkeypatch.setattr(wcrte, "estimate", with_a_narrower_window)
    failures = with_cells(audit, fluid.estimation_cells()).failures()
    assert any("estimate V, window 9" in text and "independent" in text for text in failures)


def test_a_value_that_is_not_a_number_fails(audit):
    cell = audit.sections["tables"][0]
    deviation = noise.mean_deviation(cell.printed, math.nan, 1)
    assert with_cells(audit, [replace(cell, printed_deviation=deviation)]).failures()


def test_the_deviations_of_honest_studies_are_standard_normal():
    """Studies of a normal mean, whose critical point and power are known in closed form."""
    rng, replicates, studies, shift = np.random.default_rng(1), 5000, 500, 1.5
    points = np.quantile(rng.normal(size=(studies, replicates)), 0.975, axis=1)
    rates = rng.binomial(replicates, stats.norm.sf(points - shift)) / replicates
    point = stats.norm.ppf(0.975)
    power, slope = stats.norm.sf(point - shift), math.exp(shift * point - shift**2 / 2)
    variance = slope**2 * 0.025 * 0.975 / replicates
    for deviations in (
        [
            noise.quantile_deviation(Figure.unrounded(x), stats.norm.cdf, 0.975, replicates)
            for x in points
        ],
        [noise.power_deviation(Figure.unrounded(p), power, variance, replicates) for p in rates],
    ):
        assert abs(np.mean(deviations)) < 4 / math.sqrt(studies)
        assert abs(np.std(deviations) - 1) < 4 / math.sqrt(2 * studies)
