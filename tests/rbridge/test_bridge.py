"""The Python side of the R package, with Python functions standing in for R's."""

import math
import re
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wcrte
from wcrte._rbridge import Bridge
from wcrte._rbridge.encoding import Decoder, Encoder
from wcrte._rbridge.from_cdf import find_support, first_reaching
from wcrte._rbridge.r_dialect import RDialect, condition
from wcrte._rbridge.r_distribution import r_distribution
from wcrte._utils.extras import MissingExtraError, require_extra
from wcrte._utils.messages import shown, speaking, spelled

ROOT = Path(__file__).parents[2]
R_NA = bytes.fromhex("a20700000000f07f")
OWN_FUNCTION = {
    ".kind": "function",
    "label": "own",
    "p": [1, False, False],
    "q": None,
    "d": None,
    "support": None,
}


def as_r(cdf):
    def call_r(index, points, lower, log):
        with np.errstate(all="ignore"):
            return bytearray(cdf(np.frombuffer(points)).tobytes())

    return call_r


def from_formula(cdf):
    return r_distribution(as_r(cdf), "own", [1, False, False], None, None, None)


def encode(value):
    return Encoder()(value)


def doubles(encoded):
    return np.frombuffer(encoded["data"])


def leaves(value):
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from leaves(item)
    else:
        yield value


def test_only_built_in_types_go_to_r():
    x = {".kind": "array", "data": bytearray(np.arange(1.0, 9).tobytes()), "dim": [8]}
    params = {".kind": "mapping", "names": ["rate"], "values": [0.2]}
    null = {".kind": "named", "name": "exponential", "params": params}
    arguments = {"x": x, "families": "weibull", "null": null, "n_resamples": 99.0}
    reply = Bridge(None).answer("analyze", arguments | {"rng": 1.0}, [])
    assert "value" in reply
    assert set(map(type, leaves(reply))) == {str, float, int, bool, bytearray, type(None)}


def test_matrices_cross_in_column_order():
    data = bytearray(np.arange(6.0).tobytes())
    matrix = Decoder(None)({".kind": "array", "data": data, "dim": [2, 3]})
    assert matrix.tolist() == [[0, 2, 4], [1, 3, 5]]
    assert doubles(encode(np.array([[0, 2, 4], [1, 3, 5]]))).tolist() == [0, 1, 2, 3, 4, 5]


def test_r_na_becomes_a_quiet_nan():
    values = Decoder(None)({".kind": "array", "data": bytearray(R_NA), "dim": [1]})
    with np.errstate(invalid="raise"):
        assert np.isnan(values + 1).all()


def test_integers_past_r_range_go_as_doubles():
    assert [type(encode(n)) for n in (2**31 - 1, 2**31, -(2**31))] == [int, float, float]
    assert encode(np.array([1, 2**31]))["mode"] == "double"


def test_nullable_columns_keep_their_type():
    frame = pd.DataFrame({"count": pd.array([2, None]), "flag": pd.array([None, True])})
    encoder = Encoder()
    assert encoder(frame) == encoder(frame)
    ((count, flag),) = (table["columns"] for table in encoder.tables)
    assert (count["mode"], flag["mode"]) == ("integer", "logical")
    np.testing.assert_array_equal([doubles(count), doubles(flag)], [[2, np.nan], [np.nan, 1]])


@pytest.mark.parametrize(
    ("python", "r"),
    [
        ("Raise `n_resamples`.", "Raise `B`."),
        ('use `nan_policy="omit"`', "use `na.rm = TRUE`"),
        ('use `method="auto"` or `top=None`', 'use `method = "auto"` or `top = NULL`'),
        (
            "Use `gof_test` for the `distribution`.",
            "Use `wcrte_gof_test()` for the `distribution`.",
        ),
        ("Cannot read runs/inf/None 'a'.csv", "Cannot read runs/inf/None 'a'.csv"),
    ],
)
def test_only_the_marked_parts_of_a_message_are_respelled(python, r):
    with speaking(RDialect()):
        assert spelled(python) == r


@pytest.mark.parametrize(
    ("value", "r"),
    [
        ('5" pipe', r'"5\" pipe"'),
        ("None", '"None"'),
        (np.array([1, 2.5, np.nan, -np.inf]), "c(1, 2.5, NA, -Inf)"),
        (np.arange(99.0), "c(0, 1, 2, 3, 4, 5, ...)"),
        ({"loc": True}, "list(loc = TRUE)"),
    ],
)
def test_values_are_shown_as_r_writes_them(value, r):
    with speaking(RDialect()):
        assert shown(value) == r


def test_the_functions_that_messages_name_are_exported():
    exports = (ROOT / "r-wrapper" / "NAMESPACE").read_text()
    named = re.findall(r"(\w+)\(\)", " ".join(RDialect().name(n, False) for n in wcrte.__all__))
    assert len(named) > 10
    assert [name for name in named if f"export({name})" not in exports] == []


def test_exceptions_keep_their_hierarchy():
    classes = condition(wcrte.LimitError("Too much."))["classes"]
    assert classes[:3] == ["wcrte_limit_error", "wcrte_input_error", "wcrte_error"]
    assert condition(MemoryError())["classes"][0] == "wcrte_python_error"
    with speaking(RDialect()), pytest.raises(MissingExtraError) as caught:
        require_extra("absent_module", "excel", "Reading")
    assert "pip" not in condition(caught.value)["message"]


def test_r_is_called_on_its_own_thread_alone():
    threads, call_r = set(), as_r(lambda x: x**2)

    def watched(*arguments):
        threads.add(threading.get_ident())
        return call_r(*arguments)

    arguments = {"name": "power", "design": [5.0, 6.0], "against": OWN_FUNCTION, "workers": 2.0}
    assert "value" in Bridge(watched).answer("study", arguments, [])
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize(("reply", "reason"), [("error", "function"), ("interrupt", "interrupt")])
def test_a_failure_in_r_stops_the_request(reply, reason):
    answer = Bridge(lambda *_: reply).answer("label", {"distribution": OWN_FUNCTION}, [])
    assert answer == {"stopped": reason}


def test_old_reticulate_s_signal_handler_does_not_ask_r_during_a_request(monkeypatch):
    def ask_r(reset):
        raise AssertionError("R was asked")

    signals = SimpleNamespace(_callback=ask_r)
    monkeypatch.setitem(sys.modules, "rpytools.signals", signals)

    def call_r(*_):
        if signals._callback(False):
            raise KeyboardInterrupt

    answer = Bridge(call_r).answer("label", {"distribution": OWN_FUNCTION}, [])
    assert answer == {"stopped": "interrupt"}
    assert signals._callback is ask_r


def test_bisection_finds_the_exact_double_at_any_scale():
    targets = np.array([-1e200, -math.pi, 5e-324, 1e-200, 1 / 3, 1e299])
    found = first_reaching(lambda x: x >= targets, -math.inf, math.inf, targets.shape)
    assert found.tolist() == targets.tolist()


@pytest.mark.parametrize(
    ("cdf", "support"),
    [
        (lambda x: x**2, (0, 1)),
        (lambda x: 1 - (1 - x) ** 3, (0, 1)),
        (lambda x: 2 * x - x**2, (0, 1)),
        (lambda x: (x - 2) / 5, (2, 7)),
        (lambda x: 1 - x**-3.0, (1, math.inf)),
        (lambda x: 1 - np.exp(-(x**20)), (0, math.inf)),
        (lambda x: sum(w * np.clip(x, 0, 1) for w in (0.7, 0.2, 0.1)), (0, 1)),
        (stats.norm(3).cdf, (-math.inf, math.inf)),
    ],
)
def test_the_support_of_a_formula_is_found(cdf, support):
    with np.errstate(all="ignore"):
        assert find_support(cdf, "own") == support


@pytest.mark.parametrize(
    "truth", [stats.weibull_min(1.5, scale=1e6), stats.lognorm(1, scale=1e-6), stats.fisk(4)]
)
def test_a_bare_cdf_gives_the_other_functions(truth):
    derived, tails = from_formula(truth.cdf), np.array([0.99, 0.5, 1e-3, 1e-6, 1e-9])
    x = truth.isf(tails)
    np.testing.assert_allclose(derived.isf(tails), x, rtol=1e-6)
    np.testing.assert_allclose(derived.sf(x), tails, rtol=1e-5)
    np.testing.assert_allclose(derived.pdf(x), truth.pdf(x), rtol=1e-4)


def test_r_and_python_declare_the_same_version_and_requirements():
    description = " ".join((ROOT / "DESCRIPTION").read_text().split())
    project = (ROOT / "pyproject.toml").read_text()
    r_source = (ROOT / "r-wrapper" / "R" / "python.R").read_text()
    assert f"Version: {wcrte.__version__} " in description
    required = re.search(r"^dependencies = \[(.*?)\]", project, re.MULTILINE | re.DOTALL)[1]
    in_r = re.findall(r"^(?:python_packages|progress_package) <- .*", r_source, re.MULTILINE)
    assert re.findall(r'"(.*?)"', required) == re.findall(r'"(.*?)"', " ".join(in_r))
