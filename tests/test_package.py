import ast
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import wcrte

FLOORS = ["_faces", "_studies", "_inference", "_engines", "_ground"]


def test_every_public_name_exists_and_is_documented():
    for name in wcrte.__all__:
        assert getattr(wcrte, name).__doc__, name
    with pytest.raises(AttributeError, match="no attribute 'nothing'"):
        wcrte.nothing  # noqa: B018


@pytest.mark.parametrize("floor", FLOORS[1:])
def test_imports_point_down(floor):
    above = tuple(f"wcrte.{name}" for name in FLOORS[: FLOORS.index(floor)])
    files = list((Path(wcrte.__file__).parent / floor).rglob("*.py"))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.module.startswith(above), f"{path.name} imports {node.module}"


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
