from dataclasses import replace
from functools import cache

import pytest

from validation.against_r import __main__ as command
from validation.against_r import (
    entropy,
    generator,
    goftest_error,
    pakyari,
    r_package,
    report,
    session,
)
from validation.against_r.comparison import compare

# One worker, so that each group is computed once.
pytestmark = pytest.mark.xdist_group("against_r")

GROUPS = {name: cache(compute) for name, compute in report.GROUPS.items()}


@pytest.mark.parametrize("group", GROUPS)
def test_agrees_with_r(group):
    rows = GROUPS[group]()
    assert rows
    assert [row for row in rows if not row.passes] == []


@pytest.mark.parametrize("name", goftest_error.TITLES)
def test_simulation_sides_with_us_where_goftest_differs_most(name):
    limit = GROUPS["null_laws"]()[0].tolerance
    disputed = [tail for tail in report.disputed_tails() if tail.name == name and tail.n <= 3]
    assert disputed
    for tail in disputed:
        assert tail.deviation(tail.ours) < limit < tail.deviation(tail.goftest)


@pytest.mark.parametrize("module", [entropy, generator, pakyari])
def test_recordings_serve_without_the_optional_packages(module, monkeypatch):
    monkeypatch.setattr(module, "is_installed", lambda package: False)
    rows = [row for row in module.comparisons() if "SciPy" not in row.package]
    assert rows
    assert all(row.passes and not row.live for row in rows)


def test_the_command_writes_every_row(monkeypatch, tmp_path):
    monkeypatch.setattr(command, "GROUPS", GROUPS)
    assert command.main(["--output", str(tmp_path / "report.md")]) == 0
    text = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert text.count("| pass |") == sum(len(compute()) for compute in GROUPS.values())


def test_the_command_fails_with_a_row(monkeypatch, tmp_path):
    row = GROUPS["measures"]()[0]
    failing = {"measures": lambda: [replace(row, difference=2 * row.tolerance)]}
    monkeypatch.setattr(command, "GROUPS", GROUPS | failing)
    assert command.main(["--output", str(tmp_path / "report.md")]) == 1
    assert "**FAIL**" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_a_missing_debian_package_is_a_failure(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(session, "is_installed", lambda package: package != "survival")
    monkeypatch.setattr(command, "GROUPS", {"fits": report.GROUPS["fits"]})
    assert command.main(["--output", str(tmp_path / "report.md")]) == 1
    assert "survival is not installed" in capsys.readouterr().err


@pytest.mark.parametrize("differences", [[], [0.0, float("nan")], [[float("nan"), 0.0]]])
def test_a_row_without_numbers_fails(differences):
    assert not compare("ours", "theirs", "R", differences, 1.0).passes


def test_an_export_without_a_comparison_fails():
    in_r, in_python = r_package.both_sides()
    rows = r_package.compare_exports(in_r | {"exports": [*in_r["exports"], "new"]}, in_python)
    assert [row.subject for row in rows if not row.passes] == ["`new`"]


@pytest.mark.parametrize("change", [lambda v: v[::-1], lambda v: v[1:], lambda v: v * (1 + 1e-8)])
def test_a_difference_between_the_packages_fails(change):
    in_r, in_python = r_package.both_sides()
    weights = {case: change(values) for case, values in in_python["wcrte_weights"].items()}
    rows = r_package.compare_exports(in_r, in_python | {"wcrte_weights": weights})
    assert [row.subject for row in rows if not row.passes] == ["`wcrte_weights`"]
