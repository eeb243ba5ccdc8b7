"""Pickles of format 1, which held each object's private attributes as they were."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np

import wcrte
from wcrte._distributions import stephens
from wcrte._utils import errors, extras

_State = dict[str, Any]


class _Private:
    """A private part of an old result. Only its attributes are kept."""


@cache
def stand_in(name: str) -> Any:
    """The class that an old pickle gets for this name."""
    for module in (errors, extras, stephens):
        if hasattr(module, name):
            return getattr(module, name)
    if name == "Interval":
        return wcrte.Interval
    if name not in _MIGRATIONS:
        return _Private

    def become_current(self: Any, state: _State) -> None:
        current = _MIGRATIONS[name](state)
        self.__class__ = type(current)
        vars(self).update(vars(current))

    return type(name, (), {"__setstate__": become_current})


def _rebuilt(kind: Any, state: _State, **added: Any) -> Any:
    kept = {field.name: state[field.name] for field in fields(kind) if field.name in state}
    return kind._from_state(kept | added)


def _options(estimator: Any) -> _State:
    options = {"alpha": estimator.alpha, "estimator": estimator.name}
    options |= {"window": estimator.window} if estimator.window else {}
    return options | ({"positions": estimator.positions} if estimator.name == "lstat" else {})


def _estimate(state: _State) -> Any:
    batch = state["_batch"]
    data = {"times": batch.rows, "sizes": batch.sizes, "shape": batch.shape, "labels": batch.labels}
    return _rebuilt(wcrte.Estimate, state, _data=data)


def _fit(state: _State) -> Any:
    logs = state["_likelihood"].z
    times = np.where(logs > -700, np.exp(logs + state["_log_unit"]), 0)
    return _rebuilt(wcrte.Fit, state, sample=wcrte.Sample(times, state["scheme"]))


def _null_distribution(state: _State) -> Any:
    spec = state["_spec"]
    design = spec.design.scheme or spec.design.r
    return _rebuilt(wcrte.NullDistribution, state, design=design, options=_options(spec))


def _test(state: _State) -> Any:
    null, tested = state["_null"], state["_tested"]
    options = {name: state[name] for name in ("alpha", "estimator", "window") if state[name]}
    scheme = tested.scheme or wcrte.Scheme(f"0*{tested.r}")
    result = _rebuilt(
        wcrte.TestResult,
        state,
        options=options | {"alternative": state["alternative"]},
        plan="progressive type-II censoring" if state["n"] > state["r"] else "no censoring",
        replicates=getattr(null, "kept", None),
        probabilities=np.stack([scheme.expected_uniforms(), state["_uniforms"]]),
    )
    # Only the title kept these.
    if state["estimator"] == "lstat" and ", positions " in state["title"]:
        result.options["positions"] = state["title"].rpartition(", positions ")[2]
    return result


def _analysis(state: _State) -> Any:
    sample = state["sample"]
    upper_limit = float(sample.times[-1]) if sample.n > sample.r else None
    return _rebuilt(wcrte.Analysis, state, upper_limit=upper_limit)


_MIGRATIONS: dict[str, Callable[[_State], Any]] = {
    "Scheme": lambda state: wcrte.Scheme(state["_counts"]),
    "Sample": lambda state: wcrte.Sample(state["times"], state["scheme"]),
    "Estimate": _estimate,
    "Fit": _fit,
    "NullDistribution": _null_distribution,
    "TestResult": _test,
    "Analysis": _analysis,
}
