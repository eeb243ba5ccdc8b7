import ast
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import wcrte

PACKAGE = Path(wcrte.__file__).parent
# As in docs/code-map.md. A folder may import from itself and from the rows below it.
LAYERS = [
    ["_cli", "_rbridge", "_stored"],
    ["_analysis", "_planning", "_plotting"],
    ["_estimation", "_gof"],
    ["_fitting", "_exact"],
    ["_measures", "_reading"],
    ["_samples"],
    ["_distributions", "_simulation"],
    ["_families"],
    ["_utils"],
]
ROWS = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}


def test_every_public_name_exists_and_is_documented():
    for name in wcrte.__all__:
        assert getattr(wcrte, name).__doc__, name
    with pytest.raises(AttributeError, match="no attribute 'nothing'"):
        wcrte.nothing  # noqa: B018


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "wcrte" and len(name) > 1)


@pytest.mark.parametrize("folder", sorted(p.parent.name for p in PACKAGE.glob("_*/__init__.py")))
def test_imports_point_down(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for other in set(imported_folders(path)) - {folder}:
            # The public names, which come from every row, are for the top row alone.
            assert ROWS.get(other, 0.5) > ROWS[folder], f"{path.name} imports {other}"


def test_importing_the_package_loads_no_dependency():
    code = "import sys, wcrte; print(sorted({'numpy', 'scipy', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_results_are_frozen_and_survive_pickling(censored_fluid):
    results = [
        censored_fluid,
        censored_fluid.scheme,
        wcrte.estimate(censored_fluid),
        wcrte.fit(censored_fluid, "gamma"),
        wcrte.null_distribution(10),
        wcrte.gof_test(censored_fluid, "weibull", statistic="omnibus", n_resamples=99, rng=1),
    ]
    for result in results:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        with pytest.raises(AttributeError):
            result.n = 3
    interval = results[2].confidence_interval(rng=1)
    assert repr(pickle.loads(pickle.dumps(interval))) == repr(interval)
