import ast
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path
from types import FunctionType, MethodType

import pytest

import wcrte

PACKAGE = Path(wcrte.__file__).parent
# As in docs/code-map.md. A folder may import from itself and from the rows below it.
LAYERS = [
    ["_cli", "_rbridge", "_stored"],
    ["_analysis", "_planning", "_plotting"],
    ["_estimation", "_gof"],
    ["_fitting", "_exact"],
    ["_measures", "_reading", "_censoring"],
    ["_samples"],
    ["_distributions", "_simulation"],
    ["_families"],
    ["_utils"],
]
ROWS = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}
# Sample(table) is public, and must ask the reader what the columns mean.
DEFERRED = {"sample.py": {"_reading"}}


def documented():
    """The public functions, classes and methods, by name."""
    for module in (wcrte, wcrte.plots, wcrte.datasets):
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value) and not (isinstance(value, type) and issubclass(value, Exception)):
                yield pytest.param(value, id=name)
                for member in vars(value) if isinstance(value, type) else ():
                    method = getattr(value, member, None)
                    if member[0] != "_" and isinstance(method, FunctionType | MethodType):
                        yield pytest.param(method, id=f"{name}.{member}")


def described_in(docstring, heading):
    """The names that a section of a numpydoc docstring describes."""
    section = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", docstring, re.M | re.S)
    lines = re.findall(r"^\S[^:\n]*", section[1] if section else "", re.M)
    return {word for line in lines for word in re.findall(r"\w+", line)}


def is_trivial(value):
    """A method that one line can describe: it takes nothing, or one value with no default."""
    if isinstance(value, type) or "." not in value.__qualname__:
        return False
    parameters = [p for p in inspect.signature(value).parameters.values() if p.name != "self"]
    return len(parameters) <= 1 and all(p.default is p.empty for p in parameters)


@pytest.mark.parametrize("value", list(documented()))
def test_a_public_name_has_a_docstring_that_suits_it(value):
    docstring = inspect.getdoc(value)
    if is_trivial(value):
        assert docstring
        return
    assert "Examples\n--------\n" in docstring
    if isinstance(value, type):
        described = described_in(docstring, "Attributes") | described_in(docstring, "Parameters")
        fields = getattr(value, "__dataclass_fields__", {})
        assert {name for name in fields if name[0] != "_"} <= described
        own = {name: member for name, member in vars(value).items() if name[0] != "_"}
        methods = [name for name in own.keys() - fields.keys() if hasattr(own[name], "__get__")]
        assert [name for name in methods if not inspect.getdoc(getattr(value, name))] == []
    else:
        parameters = set(inspect.signature(value).parameters) - {"self"}
        assert parameters <= described_in(docstring, "Parameters")
        assert described_in(docstring, "Returns")


def test_an_unknown_name_is_an_attribute_error():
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
        for other in set(imported_folders(path)) - {folder} - DEFERRED.get(path.name, set()):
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
